"""The inertia, the unbalances and the springs of designs that share a mesh.

The unknowns are each node's deflection and tilt and each pedestal's deflection, all relative to the
housing, and then the housing's own deflection and tilt at the mounts. No matrix of the whole
machine is formed, so the work is linear in the number of elements.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from spinward.arrays import Complexes, Floats
from spinward.models.dynamics.structure.elements import Elements, elements
from spinward.models.dynamics.structure.mesh import Mesh
from spinward.models.dynamics.structure.restraint import stretches
from spinward.models.dynamics.structure.rotor import Rotor


@dataclass(frozen=True)
class Assembly:
    """Motions and forces are columns: (designs, unknowns, count).

    Attributes:
        inertia: M and G of each element, with the bodies at its ends: (2, designs, elements, 4, 4).
        carried: How the other unknowns move with the housing's. It has no columns without one.
        unbalances: Each unbalance's share of u, (designs, unbalances, unknowns).
        springs: The rows that give each spring's stretch, the same for all designs.
    """

    elements: Elements
    inertia: Floats
    pedestal_masses: Floats
    housing_mass: Floats
    carried: Floats
    unbalances: Complexes
    springs: Floats

    def absolute(self, motions: Floats) -> Floats:
        """The shaft's and the pedestals' unknowns, relative to the ground."""
        size = self.carried.shape[1]
        if size == motions.shape[1]:
            return motions
        return motions[:, :size] + self.carried @ motions[:, size:]

    def times(self, motions: Floats) -> Floats:
        """M and G, times the motions: (2, designs, unknowns, count)."""
        moved, shaft = self.absolute(motions), 2 * self.inertia.shape[2] + 2
        size, (designs, _, count) = moved.shape[1], motions.shape
        ends = self.inertia @ at_elements(moved[:, :shaft])
        forces = np.zeros((2, *motions.shape))
        forces[:, :, : shaft - 2] = ends[..., :2, :].reshape(2, designs, -1, count)
        forces[:, :, 2:shaft] += ends[..., 2:, :].reshape(2, designs, -1, count)
        forces[0, :, shaft:size] = self.pedestal_masses[..., None] * moved[:, shaft:]
        if self.carried.shape[2]:
            forces[:, :, size:] = self.carried.mT @ forces[:, :, :size]
            forces[0, :, size:] += self.housing_mass @ motions[:, size:]
        return forces


def at_elements(motions: Floats) -> Floats:
    """The shaft's motions as each element has them: (designs, elements, 4, count)."""
    return sliding_window_view(motions, 4, axis=1)[:, ::2].mT


def assemble(rotor: Rotor, mesh: Mesh) -> Assembly:
    """Join the shaft, the bodies, the pedestals, the springs and the housing."""
    blocks, shaft = elements(rotor.sections, mesh), 2 * mesh.positions.shape[1]
    designs, size, bodies = len(rotor), shaft + rotor.pedestals_at.shape[1], rotor.bodies
    inertia = np.stack([blocks.mass, blocks.gyroscopic])
    unbalances = np.zeros((designs, 2 * len(mesh.topology.bodies), size), complex)
    for index, node in enumerate(mesh.topology.bodies):
        element, w = (node - 1, 2) if node else (0, 0)
        inertia[0, :, element, w, w] += bodies.mass[:, index]
        inertia[0, :, element, w + 1, w + 1] += bodies.diametral[:, index]
        inertia[1, :, element, w + 1, w + 1] += bodies.polar[:, index]
        unbalances[:, 2 * index, 2 * node] = bodies.static[:, index]
        unbalances[:, 2 * index + 1, 2 * node + 1] = bodies.couple[:, index]
    present = unbalances.any(axis=(0, 2))
    unbalances = unbalances[:, present] if present.any() else np.zeros((designs, 1, size), complex)

    at_bearings = [2 * node + tilt for node in mesh.topology.bearings for tilt in (0, 1)]
    springs = stretches(rotor.supports, np.equal.outer(at_bearings, np.arange(shaft)) * 1.0)
    carried, housing = np.zeros((designs, size, 0)), np.zeros((designs, 0, 0))
    if rotor.housing is not None:
        carried, deflections = np.zeros((designs, size, 2)), np.r_[0:shaft:2, shaft:size]
        places = np.concatenate([mesh.positions, rotor.pedestals_at], axis=1)
        carried[:, deflections, 0] = carried[:, 1:shaft:2, 1] = 1
        carried[:, deflections, 1] = places - rotor.housing.mounts_at[:, None]
        unbalances = np.concatenate([unbalances, unbalances @ carried], axis=2)
        springs, housing = np.pad(springs, (0, 2)), rotor.housing.mass
        springs[-2:, -2:] = np.eye(2)
    return Assembly(blocks, inertia, rotor.pedestal_masses, housing, carried, unbalances, springs)
