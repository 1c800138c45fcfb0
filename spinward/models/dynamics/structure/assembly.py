"""The inertia, the unbalances and the springs of designs that share a mesh.

The unknowns are each node's deflection and tilt, each pedestal's deflection, and the deflection or
tilt of each body whose seat gives way, all relative to the housing. Then follow the housing's own
deflection and tilt at the mounts. All but the housing's are called the inner unknowns. No matrix of
the whole machine is formed, so the work is linear in the number of elements.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.models.dynamics.structure.elements import Elements, element_matrices
from spinward.models.dynamics.structure.excitations import Excitations
from spinward.models.dynamics.structure.mesh import Mesh
from spinward.models.dynamics.structure.restraint import stretch_rows
from spinward.models.dynamics.structure.rotor import Bodies, Housing, Rotor
from spinward.models.dynamics.structure.seats import Seats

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
    seated_inertia
        M and G of the body on each elastic spring of a seat: (2, designs, such springs).
    housing_mass
        Its mass matrix, (designs, 2, 2). Without a housing, (designs, 0, 0).
    housing_transfer
        How the inner unknowns move with the housing's: (designs, inner unknowns, 2 or 0).
    unbalances
        Each unbalance's share of u, and then each excitation's load: (designs, unbalances,
        unknowns).
    spring_rows
        They give each spring's stretch: (springs, unknowns) if they are the same for all designs,
        and else (designs, springs, unknowns). The elastic springs of the seats come last.
    """

    elements: Elements
    inertia: Floats
    pedestal_masses: Floats
    seated_inertia: Floats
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
        pedestals = slice(shaft, shaft + self.pedestal_masses.shape[1])
        seated = slice(pedestals.stop, inner)
        forces[_MASS, :, pedestals] = self.pedestal_masses[..., None] * absolute[:, pedestals]
        forces[:, :, seated] = self.seated_inertia[..., None] * absolute[:, seated]
        if self.housing_transfer.shape[2]:
            forces[:, :, inner:] = self.housing_transfer.mT @ forces[:, :, :inner]
            forces[_MASS, :, inner:] += self.housing_mass @ motions[:, inner:]
        return forces


def split_by_element(shaft_motions: Floats) -> Floats:
    """From (designs, 2 × nodes, columns) to (designs, elements, 4, columns)."""
    first_unknowns = np.arange(0, shaft_motions.shape[1] - 2, 2)
    return shaft_motions.take(first_unknowns[:, None] + np.arange(4), axis=1)


def element_forces(matrices: Floats, motions: Floats) -> Floats:
    """Element matrices, (designs, elements, 4, 4), times motions, (designs, unknowns, columns)."""
    designs, _, columns = motions.shape
    shaft = 2 * (matrices.shape[1] + 1)
    end_forces = matrices @ split_by_element(motions[:, :shaft])
    forces = np.zeros(motions.shape)
    forces[:, : shaft - 2] = end_forces[..., :2, :].reshape(designs, -1, columns)
    forces[:, 2:shaft] += end_forces[..., 2:, :].reshape(designs, -1, columns)
    return forces


def assemble(rotor: Rotor, mesh: Mesh) -> Assembly:
    """Join the shaft, the bodies, the pedestals, the springs and the housing.

    Parameters
    ----------
    rotor, mesh
        Designs that share a topology, and their mesh.
    """
    designs = len(rotor)
    shaft = 2 * mesh.positions.shape[1]
    first_seated = shaft + rotor.pedestals_at.shape[1]
    point_unknowns, under_seats = _point_unknowns(rotor.seats, mesh, first_seated)
    inner = first_seated + len(under_seats)
    elements = element_matrices(rotor.sections, mesh)
    unbalances = _unbalance_vectors(rotor.bodies, point_unknowns, inner)
    if rotor.excitations is not None:
        loads = _excitation_vectors(rotor.excitations, point_unknowns, inner)
        unbalances = np.concatenate([unbalances, loads], axis=1)
    inertia, seated_inertia = _inertia_with_bodies(elements, rotor.bodies, point_unknowns, inner)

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
        if under_seats:  # The housing carries a body as it does the node under it.
            housing_transfer = np.hstack([housing_transfer, housing_transfer[:, under_seats]])
        unbalances = np.concatenate([unbalances, unbalances @ housing_transfer], axis=2)
        # The mounts' two springs stretch by the housing's two unknowns.
        spring_rows = np.pad(spring_rows, (0, 2))
        spring_rows[-2:, -2:] = np.eye(2)
    if under_seats:
        spring_rows = _with_seat_rows(spring_rows, under_seats, first_seated)
    if rotor.supports.holds.shape[1] > 2 * rotor.supports.count:
        shared_rows = np.broadcast_to(spring_rows, (designs, *spring_rows.shape))
        of_supports, of_seats = np.split(shared_rows, [2 * rotor.supports.count], axis=1)
        further_rows = _further_rows(rotor, elements, housing_transfer)
        spring_rows = np.hstack([of_supports, further_rows, of_seats])
    return Assembly(
        elements=elements,
        inertia=inertia,
        pedestal_masses=rotor.pedestal_masses,
        seated_inertia=seated_inertia[..., first_seated - shaft :],
        housing_mass=housing_mass,
        housing_transfer=housing_transfer,
        unbalances=unbalances,
        spring_rows=spring_rows,
    )


def _further_rows(rotor: Rotor, elements: Elements, housing_transfer: Floats) -> Floats:
    """The rows of the springs beyond the machine's supports: (designs, springs, unknowns)."""
    supports = rotor.supports
    designs, inner, housing = housing_transfer.shape
    rows = np.zeros((designs, supports.holds.shape[1] - 2 * supports.count, inner + housing))
    coupling_rows = supports.couplings.stretch_rows(supports.couplings.ends)
    for index, element in enumerate(elements.couplings):
        rows[:, 2 * index : 2 * index + 2, 2 * element : 2 * element + 4] = coupling_rows[:, index]
    # A pedestal's excess mass acts on its deflection relative to the ground.
    first_pedestal = 2 * (elements.mass.shape[1] + 1)
    for index, pedestal in enumerate(supports.uneven_pedestals, start=len(elements.couplings)):
        rows[:, 2 * index, first_pedestal + pedestal] = 1
        rows[:, 2 * index, inner:] = housing_transfer[:, first_pedestal + pedestal]
    return rows


def _point_unknowns(
    seats: Seats, mesh: Mesh, first_seated: int
) -> tuple[list[list[int]], list[int]]:
    """The unknowns of each point's deflection and tilt, and the shaft's under each seat spring."""
    point_unknowns = [[2 * node, 2 * node + 1] for node in mesh.topology.bodies]
    under_seats: list[int] = []
    for spring in seats.elastic:
        seat, direction = divmod(spring, 2)
        points = seats.points[seat]
        own_unknown = first_seated + len(under_seats)
        under_seats.append(point_unknowns[points[0]][direction])
        for point in points:
            point_unknowns[point][direction] = own_unknown
    return point_unknowns, under_seats


def _with_seat_rows(support_rows: Floats, under_seats: list[int], first_seated: int) -> Floats:
    """`Assembly.spring_rows`. A seat stretches by its body's motion, less that of the shaft."""
    count = len(under_seats)
    support_rows = np.insert(support_rows, [first_seated] * count, 0, axis=1)
    seat_rows = np.eye(count, support_rows.shape[1], first_seated)
    seat_rows[np.arange(count), under_seats] = -1
    return np.vstack([support_rows, seat_rows])


def _inertia_with_bodies(
    elements: Elements, bodies: Bodies, point_unknowns: list[list[int]], inner: int
) -> tuple[Floats, Floats]:
    """`Assembly.inertia`, and the bodies' M and G on each inner unknown beyond the shaft's.

    A body on the shaft itself joins the element below its node, if there is one.
    """
    inertia = np.array([elements.mass, elements.gyroscopic])
    shaft = 2 * (inertia.shape[2] + 1)
    beyond_shaft = np.zeros((2, len(bodies.at), inner - shaft))

    def add(matrix: int, unknown: int, value: Floats) -> None:
        if unknown >= shaft:
            beyond_shaft[matrix, :, unknown - shaft] += value
            return
        element = max(unknown // 2 - 1, 0)
        within_element = unknown - 2 * element
        inertia[matrix, :, element, within_element, within_element] += value

    for body, (deflection, tilt) in enumerate(point_unknowns):
        add(_MASS, deflection, bodies.mass[:, body])
        add(_MASS, tilt, bodies.diametral_inertia[:, body])
        add(_GYROSCOPIC, tilt, bodies.polar_inertia[:, body])
    return inertia, beyond_shaft


def _excitation_vectors(
    excitations: Excitations, point_unknowns: list[list[int]], inner: int
) -> Complexes:
    """Each load's force and moment, which act at the last points: (designs, loads, inner)."""
    designs, count = excitations.at.shape
    vectors = np.zeros((designs, count, inner), complex)
    for load, (deflection, tilt) in enumerate(point_unknowns[-count:]):
        vectors[:, load, deflection] = excitations.force[:, load]
        vectors[:, load, tilt] = excitations.moment[:, load]
    return vectors


def _unbalance_vectors(bodies: Bodies, point_unknowns: list[list[int]], inner: int) -> Complexes:
    """Each unbalance that some design has, or else one of zero: (designs, unbalances, inner)."""
    designs = len(bodies.at)
    unbalances = np.zeros((designs, 2 * len(point_unknowns), inner), complex)
    for body, (deflection, tilt) in enumerate(point_unknowns):
        unbalances[:, 2 * body, deflection] = bodies.static_unbalance[:, body]
        unbalances[:, 2 * body + 1, tilt] = bodies.couple_unbalance[:, body]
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
