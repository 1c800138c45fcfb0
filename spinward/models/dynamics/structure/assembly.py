"""The inertia, the unbalances and the springs of designs that share a mesh.

The unknowns are each node's deflection and tilt and each pedestal's deflection, all relative to the
housing, and then the housing's own deflection and tilt at the mounts. All but the housing's are
called the inner unknowns. No matrix of the whole machine is formed, so the work is linear in the
number of elements.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from spinward.arrays import Complexes, Floats
from spinward.models.dynamics.structure.elements import Elements, element_matrices
from spinward.models.dynamics.structure.mesh import Mesh
from spinward.models.dynamics.structure.restraint import stretch_rows
from spinward.models.dynamics.structure.rotor import Bodies, Housing, Rotor

# Along the first axis of `Assembly.inertia`.
_MASS = 0
_GYROSCOPIC = 1


@dataclass(frozen=True)
class Assembly:
    """The machine in SI. Motions and forces are columns: (designs, unknowns, columns).

    Attributes
    ----------
    elements
        The matrices of the bare shaft.
    inertia
        M and G of each element, with the bodies at its ends: (2, designs, elements, 4, 4).
    pedestal_masses
        (designs, pedestals).
    housing_mass
        Its mass matrix, (designs, 2, 2). Without a housing, (designs, 0, 0).
    housing_transfer
        How the inner unknowns move with the housing's: (designs, inner unknowns, 2 or 0).
    unbalances
        Each unbalance's share of u, (designs, unbalances, unknowns).
    spring_rows
        They give each spring's stretch, and are the same for all designs: (springs, unknowns).
    """

    elements: Elements
    inertia: Floats
    pedestal_masses: Floats
    housing_mass: Floats
    housing_transfer: Floats
    unbalances: Complexes
    spring_rows: Floats

    def absolute_motions(self, motions: Floats) -> Floats:
        """The inner unknowns of some motions, relative to the ground."""
        inner = self.housing_transfer.shape[1]
        if inner == motions.shape[1]:
            return motions
        return motions[:, :inner] + self.housing_transfer @ motions[:, inner:]

    def inertia_times(self, motions: Floats) -> Floats:
        """M q and G q, element by element.

        Parameters
        ----------
        motions
            q, in m and rad: (designs, unknowns, columns).

        Returns
        -------
        Both products, in kg·m and kg·m²: (2, designs, unknowns, columns).
        """
        designs, _, columns = motions.shape
        absolute = self.absolute_motions(motions)
        inner = absolute.shape[1]
        shaft = 2 * (self.inertia.shape[2] + 1)

        end_forces = self.inertia @ split_by_element(absolute[:, :shaft])
        forces = np.zeros((2, *motions.shape))
        forces[:, :, : shaft - 2] = end_forces[..., :2, :].reshape(2, designs, -1, columns)
        forces[:, :, 2:shaft] += end_forces[..., 2:, :].reshape(2, designs, -1, columns)
        forces[_MASS, :, shaft:inner] = self.pedestal_masses[..., None] * absolute[:, shaft:]
        if self.housing_transfer.shape[2]:
            forces[:, :, inner:] = self.housing_transfer.mT @ forces[:, :, :inner]
            forces[_MASS, :, inner:] += self.housing_mass @ motions[:, inner:]
        return forces


def split_by_element(shaft_motions: Floats) -> Floats:
    """A view of (designs, 2 × nodes, columns) as (designs, elements, 4, columns)."""
    return sliding_window_view(shaft_motions, 4, axis=1)[:, ::2].mT


def assemble(rotor: Rotor, mesh: Mesh) -> Assembly:
    """Join the shaft, the bodies, the pedestals, the springs and the housing.

    Parameters
    ----------
    rotor, mesh
        Designs that share a topology, and their mesh.
    """
    designs = len(rotor)
    shaft = 2 * mesh.positions.shape[1]
    inner = shaft + rotor.pedestals_at.shape[1]
    elements = element_matrices(rotor.sections, mesh)
    unbalances = _unbalance_vectors(rotor.bodies, mesh, inner)

    bearing_rows = np.zeros((2 * len(mesh.topology.bearings), shaft))
    for bearing, node in enumerate(mesh.topology.bearings):
        bearing_rows[2 * bearing, 2 * node] = 1
        bearing_rows[2 * bearing + 1, 2 * node + 1] = 1
    spring_rows = stretch_rows(rotor.supports, bearing_rows)

    if rotor.housing is None:
        housing_mass = np.zeros((designs, 0, 0))
        housing_transfer = np.zeros((designs, inner, 0))
    else:
        housing_mass = rotor.housing.mass_matrix
        housing_transfer = _housing_transfer(rotor.housing, mesh, rotor.pedestals_at)
        unbalances = np.concatenate([unbalances, unbalances @ housing_transfer], axis=2)
        # The mounts' two springs stretch by the housing's two unknowns.
        spring_rows = np.pad(spring_rows, (0, 2))
        spring_rows[-2:, -2:] = np.eye(2)
    return Assembly(
        elements=elements,
        inertia=_inertia_with_bodies(elements, rotor.bodies, mesh),
        pedestal_masses=rotor.pedestal_masses,
        housing_mass=housing_mass,
        housing_transfer=housing_transfer,
        unbalances=unbalances,
        spring_rows=spring_rows,
    )


def _inertia_with_bodies(elements: Elements, bodies: Bodies, mesh: Mesh) -> Floats:
    """`Assembly.inertia`. A body joins the element below its node, if there is one."""
    inertia = np.stack([elements.mass, elements.gyroscopic])
    for body, node in enumerate(mesh.topology.bodies):
        element = max(node - 1, 0)
        deflection = 2 * (node - element)
        tilt = deflection + 1
        inertia[_MASS, :, element, deflection, deflection] += bodies.mass[:, body]
        inertia[_MASS, :, element, tilt, tilt] += bodies.diametral_inertia[:, body]
        inertia[_GYROSCOPIC, :, element, tilt, tilt] += bodies.polar_inertia[:, body]
    return inertia


def _unbalance_vectors(bodies: Bodies, mesh: Mesh, inner: int) -> Complexes:
    """Each unbalance that some design has, or else one of zero: (designs, unbalances, inner)."""
    designs = len(bodies.at)
    unbalances = np.zeros((designs, 2 * len(mesh.topology.bodies), inner), complex)
    for body, node in enumerate(mesh.topology.bodies):
        unbalances[:, 2 * body, 2 * node] = bodies.static_unbalance[:, body]
        unbalances[:, 2 * body + 1, 2 * node + 1] = bodies.couple_unbalance[:, body]
    is_present = unbalances.any(axis=(0, 2))
    if not is_present.any():
        return np.zeros((designs, 1, inner), complex)
    return unbalances[:, is_present]


def _housing_transfer(housing: Housing, mesh: Mesh, pedestals_at: Floats) -> Floats:
    """`Assembly.housing_transfer`: the housing's w and θ deflect a point at the arm a by w + aθ."""
    shaft = 2 * mesh.positions.shape[1]
    inner = shaft + pedestals_at.shape[1]
    deflections = np.r_[0:shaft:2, shaft:inner]
    arms = np.concatenate([mesh.positions, pedestals_at], axis=1) - housing.mounts_at[:, None]
    transfer = np.zeros((len(arms), inner, 2))
    transfer[:, deflections, 0] = 1
    transfer[:, deflections, 1] = arms
    transfer[:, 1:shaft:2, 1] = 1
    return transfer
