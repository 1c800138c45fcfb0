"""From a rotor and its mesh to the `System` that every solver works on."""

import numpy as np

from spinward.arrays import Floats
from spinward.models.dynamics.modal import ritz_basis
from spinward.models.dynamics.modal.system import Dampers, Reactions, Shaft, System
from spinward.models.dynamics.structure.assembly import Assembly, assemble, at_elements
from spinward.models.dynamics.structure.elements import gauges
from spinward.models.dynamics.structure.mesh import Mesh
from spinward.models.dynamics.structure.rotor import Rotor
from spinward.models.dynamics.structure.strain_coordinates import Strains, strains_of
from spinward.models.dynamics.structure.supports import Route

# With more unknowns than this, a basis of slow motions is cheaper than all modes.
LONG = 80
# What that basis leaves out of a deflection.
_TOLERANCE = 1e-8


def diagonalise(
    rotor: Rotor, mesh: Mesh, with_shaft: bool = False, up_to: Floats | None = None
) -> System:
    """The modal form of designs in which the same springs are rigid, and the same ones damped.

    With `up_to`, a long shaft keeps only what speeds and frequencies up to that one need.
    """
    assembly, springs = assemble(rotor, mesh), rotor.supports.springs
    strains = strains_of(assembly, mesh.positions, springs.stiffness)
    basis = None if up_to is None or strains.size <= LONG else _slow(assembly, strains, mesh, up_to)
    basis = strains.every() if basis is None else basis
    motions = strains.motions(basis)
    mass, gyroscopic = assembly.times(motions)
    eigenvalues, vectors = np.linalg.eigh(motions.mT @ (mass - gyroscopic))
    shapes, gyroscopic = motions @ vectors, gyroscopic @ vectors

    is_rigid = np.isinf(springs.stiffness[0])
    stiffness = np.where(is_rigid, 0, springs.stiffness)
    hysteretic = stiffness * springs.loss_factor
    damped = np.flatnonzero(~is_rigid & (springs.damping[0] + hysteretic[0] > 0))

    def stretches(moved: Floats, of_springs: Floats) -> Floats:
        """From a spring's own strain, which keeps its digits however stiff it is."""
        rows = assembly.springs @ moved
        rows[:, strains.elastic], rows[:, is_rigid] = strains.compliance[..., None] * of_springs, 0
        return rows

    count, nodes, absolute = (
        len(strains.elastic),
        mesh.positions.shape[1],
        assembly.absolute(shapes),
    )
    spring_rows, shaft = stretches(shapes, basis[:, :count] @ vectors), None
    probes = [*(2 * node for node in mesh.topology.probes), *range(2 * nodes, absolute.shape[1])]
    if with_shaft:
        positions, blocks = gauges(rotor.sections, mesh, assembly.elements)
        rows = blocks @ at_elements(absolute[:, : 2 * nodes])[:, None]
        rows = rows.reshape(len(rotor), 4, positions.shape[1], -1)
        shaft = Shaft(positions, rows[:, 0], rows[:, 1:])
    # A rigid support takes of each load the deflection there when that support alone moves by 1.
    influence, settled = strains.settled
    return System(
        eigenvalues=eigenvalues,
        gyroscopic=shapes.mT @ gyroscopic,
        dampers=Dampers(
            tuple(damped.tolist()),
            *(each[:, damped] for each in (spring_rows, stiffness, springs.damping, hysteretic)),
        ),
        unbalances=assembly.unbalances.real @ shapes + 1j * (assembly.unbalances.imag @ shapes),
        stiffness=stiffness,
        spring_rows=spring_rows,
        probe_rows=absolute[:, probes],
        route=Route(springs.route[0]),
        springs=springs,
        reactions=Reactions(
            tuple(np.flatnonzero(is_rigid).tolist()),
            assembly.unbalances @ influence,
            influence.mT @ mass @ vectors,
            influence.mT @ gyroscopic,
            stretches(influence, settled[:, :count]),
        ),
        shaft=shaft,
    )


def _slow(assembly: Assembly, strains: Strains, mesh: Mesh, frequency: Floats) -> Floats | None:
    """None where all modes must be solved for after all."""

    def inertia(columns: Floats) -> Floats:
        forces = assembly.times(strains.motions(columns))
        return frequency[:, None, None] ** 2 * strains.under(forces)

    if (slow := ritz_basis.slow_modes(inertia, len(frequency), strains.size)) is None:
        return None
    unbalances, probes = assembly.unbalances, [2 * node for node in mesh.topology.probes]
    springs = np.broadcast_to(assembly.springs, (len(frequency), *assembly.springs.shape))
    # A device may push at a probe.
    pushes = np.zeros((len(frequency), len(probes), springs.shape[2]))
    pushes[:, np.arange(len(probes)), probes] = 1
    pushes[..., assembly.carried.shape[1] :] = assembly.carried[:, probes]
    loads = strains.under(np.hstack([springs, pushes, unbalances.real, unbalances.imag]).mT)
    return ritz_basis.completed(slow, loads, inertia, _TOLERANCE, strains.barred)
