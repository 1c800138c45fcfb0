"""From a rotor and its mesh to the `System` that every solver works on."""

import numpy as np

from spinward.arrays import Floats, Ints
from spinward.models.dynamics.modal import ritz_basis
from spinward.models.dynamics.modal.damping_transform import StrainDamping, damping_in_strains
from spinward.models.dynamics.modal.prestress import prestress
from spinward.models.dynamics.modal.system import Dampers, Forcing, Reactions, ShaftRows, System
from spinward.models.dynamics.structure.assembly import Assembly, assemble, split_by_element
from spinward.models.dynamics.structure.elements import deflection_and_stress_rows
from spinward.models.dynamics.structure.excitations import Excitations, Growth, Load
from spinward.models.dynamics.structure.mesh import Mesh
from spinward.models.dynamics.structure.rotor import Rotor
from spinward.models.dynamics.structure.springs import Route, Springs
from spinward.models.dynamics.structure.strain_coordinates import (
    StrainCoordinates,
    strain_coordinates,
)

# With more unknowns than this, a basis of slow motions is cheaper than all modes.
LONG_SHAFT_UNKNOWNS = 80
# That is, unless there are many springs. Each adds about this many columns to its work.
_COLUMNS_PER_SPRING = 6
# What that basis leaves out of a deflection.
_TOLERANCE = 1e-8


def diagonalise(
    rotor: Rotor, mesh: Mesh, with_shaft: bool = False, up_to: Floats | None = None
) -> System:
    """Find the modes Φ with ΦᵀKΦ = I and Φᵀ(M − G)Φ diagonal, and express everything in them.

    The motions T of orthonormal strains have TᵀKT = I already. So Φ = T V, where V holds the
    eigenvectors of the symmetric matrix Tᵀ(M − G)T.

    Parameters
    ----------
    rotor, mesh
        Designs in which the same springs are rigid, and the same ones damped, and their mesh.
    with_shaft
        Also build the rows for the deflection and the stress along the shaft.
    up_to
        In rad/s, (designs,). If given, a long shaft keeps only what speeds and frequencies up to
        this one need.
    """
    springs = rotor.supports.springs
    assembly = assemble(rotor, mesh)
    seat_stiffness = rotor.seats.stiffness[:, rotor.seats.elastic]
    all_stiffness = np.concatenate([springs.stiffness, seat_stiffness], axis=1)
    coordinates = strain_coordinates(assembly, mesh.positions, all_stiffness)
    prestressed = None
    if assembly.elements.geometric is not None:
        coordinates, prestressed = prestress(coordinates, assembly.elements.geometric)
    damping = damping_in_strains(rotor, mesh, assembly, coordinates)
    basis = None
    long_shaft = max(LONG_SHAFT_UNKNOWNS, _COLUMNS_PER_SPRING * springs.stiffness.shape[1])
    if up_to is not None and coordinates.size > long_shaft:
        basis = _slow_basis(assembly, coordinates, damping, mesh, up_to, prestressed)
    if basis is None:
        basis = coordinates.complete_basis() if prestressed is None else prestressed

    motions = coordinates.motions(basis)  # T
    mass_motions, gyroscopic_motions = assembly.inertia_times(motions)  # M T and G T
    eigenvalues, eigenvectors = np.linalg.eigh(motions.mT @ (mass_motions - gyroscopic_motions))
    modes = motions @ eigenvectors  # Φ
    gyroscopic_modes = gyroscopic_motions @ eigenvectors  # G Φ

    is_rigid = np.isinf(springs.stiffness[0])
    rigid_springs = np.flatnonzero(is_rigid)
    stiffness = np.where(is_rigid, 0, springs.stiffness)
    elastic_count = len(coordinates.elastic_springs)
    spring_strains = basis[:, :elastic_count] @ eigenvectors
    spring_rows = _stretches(assembly, coordinates, rigid_springs, modes, spring_strains)
    of_supports = slice(stiffness.shape[1])  # The seats' springs follow.
    spring_rows = spring_rows[:, of_supports]

    settlements = coordinates.settlement_motions  # ψ of `Reactions`
    settlement_strains = coordinates.settlement_strains[:, :elastic_count]
    stretches = _stretches(assembly, coordinates, rigid_springs, settlements, settlement_strains)
    reactions = Reactions(
        springs=tuple(rigid_springs.tolist()),
        unbalances=assembly.unbalances @ settlements,
        mass=settlements.mT @ mass_motions @ eigenvectors,
        gyroscopic=settlements.mT @ gyroscopic_modes,
        stretches=stretches[:, of_supports],
    )

    absolute_modes = assembly.absolute_motions(modes)
    shaft_unknowns = 2 * mesh.positions.shape[1]
    pedestal_unknowns = range(shaft_unknowns, shaft_unknowns + rotor.pedestals_at.shape[1])
    shaft_damping = None if damping is None else damping.in_modes(basis @ eigenvectors, modes)
    route = Route(springs.route[0])
    if shaft_damping is not None and shaft_damping.fixed is not None:
        # It acts through every mode, and not through a few rows.
        route = max(route, Route.CIRCULAR)
    return System(
        eigenvalues=eigenvalues,
        gyroscopic=modes.mT @ gyroscopic_modes,
        dampers=_dampers(springs, stiffness, spring_rows),
        # Two real products are cheaper than one that first makes Φ complex.
        unbalances=assembly.unbalances.real @ modes + 1j * (assembly.unbalances.imag @ modes),
        stiffness=stiffness,
        spring_rows=spring_rows,
        probe_rows=absolute_modes[:, [*_probe_unknowns(mesh), *pedestal_unknowns]],
        route=route,
        springs=springs,
        reactions=reactions,
        shaft=_shaft_rows(rotor, mesh, assembly, absolute_modes) if with_shaft else None,
        forcing=_forcing(rotor.excitations, assembly),
        shaft_damping=shaft_damping,
        unloaded_flexibility=_unloaded_flexibility(rotor, assembly, coordinates),
    )


def _unloaded_flexibility(
    rotor: Rotor, assembly: Assembly, coordinates: StrainCoordinates
) -> Floats | None:
    """`System.unloaded_flexibility`."""
    if assembly.elements.geometric is None or (rotor.sections.tubes.axial_force >= 0).all():
        return None
    strains = coordinates.strains_under(assembly.spring_rows.mT)
    return strains.mT @ strains


def _forcing(excitations: Excitations | None, assembly: Assembly) -> Forcing | None:
    """Each unbalance is a source of its own, and the excitations follow."""
    if excitations is None:
        return None
    count = assembly.unbalances.shape[1] - len(excitations.loads)
    unbalances = [Load(Growth.UNBALANCE, is_backward=False, source=n) for n in range(count)]
    others = [load._replace(source=count + load.source) for load in excitations.loads]
    return Forcing(excitations.order, (*unbalances, *others))


def _probe_unknowns(mesh: Mesh) -> list[int]:
    """The index of the deflection at each probe."""
    return [2 * node for node in mesh.topology.probes]


def _stretches(
    assembly: Assembly,
    coordinates: StrainCoordinates,
    rigid_springs: Ints,
    motions: Floats,
    spring_strains: Floats,
) -> Floats:
    """Each spring's stretch in some motions: (designs, springs, columns).

    That of an elastic spring comes from its own strain, which keeps its digits however stiff it is.
    """
    stretches = assembly.spring_rows @ motions
    elastic_stretches = coordinates.stretch_per_strain[..., None] * spring_strains
    stretches[:, coordinates.elastic_springs] = elastic_stretches
    stretches[:, rigid_springs] = 0
    return stretches


def _dampers(springs: Springs, stiffness: Floats, spring_rows: Floats) -> Dampers:
    """The springs that are not rigid, and have viscous damping or a loss factor."""
    hysteretic = stiffness * springs.loss_factor
    dissipates = springs.damping[0] + hysteretic[0] > 0
    damped = np.flatnonzero(dissipates & ~np.isinf(springs.stiffness[0]))
    return Dampers(
        springs=tuple(damped.tolist()),
        rows=spring_rows[:, damped],
        stiffness=stiffness[:, damped],
        viscous=springs.damping[:, damped],
        hysteretic=hysteretic[:, damped],
    )


def _shaft_rows(rotor: Rotor, mesh: Mesh, assembly: Assembly, absolute_modes: Floats) -> ShaftRows:
    """The deflection and the stress along the shaft, in each mode."""
    positions, element_rows = deflection_and_stress_rows(rotor.sections, mesh, assembly.elements)
    shaft_modes = absolute_modes[:, : 2 * mesh.positions.shape[1]]
    rows = element_rows @ split_by_element(shaft_modes)[:, None]
    rows = rows.reshape(len(rotor), 4, positions.shape[1], -1)
    return ShaftRows(positions, deflection=rows[:, 0], stress=rows[:, 1:])


def _slow_basis(
    assembly: Assembly,
    coordinates: StrainCoordinates,
    damping: StrainDamping | None,
    mesh: Mesh,
    frequency: Floats,
    prestressed: Floats | None,
) -> Floats | None:
    """A `ritz_basis` of strains, or None where all modes must be solved for after all.

    Under axial forces it is built from amounts of the `prestressed` strains, in which K = I.
    """
    designs = len(frequency)
    size = coordinates.size if prestressed is None else prestressed.shape[2]

    def to_strains(columns: Floats) -> Floats:
        return columns if prestressed is None else prestressed @ columns

    def from_strains(strains: Floats) -> Floats:
        return strains if prestressed is None else prestressed.mT @ strains

    def deflected_by(forces: Floats) -> Floats:
        return from_strains(coordinates.strains_under(forces))

    def inertia_times(columns: Floats) -> Floats:
        forces = assembly.inertia_times(coordinates.motions(to_strains(columns)))
        return frequency[:, None, None] ** 2 * deflected_by(forces)

    slow_modes = ritz_basis.find_slow_modes(inertia_times, designs, size)
    if slow_modes is None:
        return None
    spring_forces = np.broadcast_to(
        assembly.spring_rows, (designs, *assembly.spring_rows.shape[-2:])
    )
    # A device may push at a probe.
    probes = _probe_unknowns(mesh)
    inner = assembly.housing_transfer.shape[1]
    probe_forces = np.zeros((designs, len(probes), spring_forces.shape[2]))
    probe_forces[:, np.arange(len(probes)), probes] = 1
    probe_forces[..., inner:] = assembly.housing_transfer[:, probes]
    unbalances = assembly.unbalances
    forces = np.hstack([spring_forces, probe_forces, unbalances.real, unbalances.imag]).mT

    def forces_times(columns: Floats) -> Floats:
        if damping is None:
            return inertia_times(columns)
        terms = from_strains(damping.series_terms(to_strains(columns), frequency))
        return np.concatenate([inertia_times(columns), terms])

    excluded = coordinates.incompatible if prestressed is None else None
    basis = ritz_basis.augmented_basis(
        slow_modes, deflected_by(forces), forces_times, _TOLERANCE, excluded
    )
    return None if basis is None else to_strains(basis)
