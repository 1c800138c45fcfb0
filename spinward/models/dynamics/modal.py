"""The coordinates that every solver works in: those in which K = I and M − G is diagonal.

One symmetric eigensolve finds them. They uncouple the undamped synchronous response on isotropic
supports, and all that real supports add to that acts through a few rows.
"""

from dataclasses import dataclass, replace

import numpy as np

from spinward.arrays import Bools, Complexes, Floats, Ints
from spinward.errors import SolveError
from spinward.models.dynamics.structure.assembly import assemble, spread
from spinward.models.dynamics.structure.elements import gauges
from spinward.models.dynamics.structure.mesh import Mesh
from spinward.models.dynamics.structure.rotor import Rotor
from spinward.models.dynamics.structure.supports import Route, Springs


@dataclass(frozen=True)
class Dampers:
    """The fast route's dampers: their rows, (designs, dampers, modes), their c, and their ηk."""

    springs: tuple[int, ...]
    rows: Floats
    viscous: Floats
    hysteretic: Floats

    def matrix(self, coefficients: Floats | Complexes) -> Complexes:
        """Σ coefficient · row rowᵀ, for coefficients of shape (designs, dampers)."""
        return np.asarray((self.rows.mT * coefficients[:, None].astype(complex)) @ self.rows)


@dataclass(frozen=True)
class Reactions:
    """What each rigid spring's force takes from each unbalance, from M and G, and each spring."""

    springs: tuple[int, ...]
    unbalances: Complexes
    mass: Floats
    gyroscopic: Floats
    stretches: Floats


@dataclass(frozen=True)
class Shaft:
    """Points along the shaft, with rows for their deflection and for their stress's K, M and G."""

    positions: Floats
    deflection: Floats
    stress: Floats


@dataclass(frozen=True)
class System:
    """Designs of one topology and one route.

    Attributes:
        eigenvalues: The diagonal of M − G: 1/Ω² of each undamped forward critical, if positive.
        gyroscopic: G, (designs, modes, modes).
        unbalances: Each unbalance's share of u, (designs, unbalances, modes).
        stiffness: Each spring's share of K, with 0 for a rigid one.
        spring_rows: The rows that give each spring's stretch.
        probe_rows: The rows for the deflection at each probe, and then of each pedestal.
        shaft: None unless it was asked for.
    """

    eigenvalues: Floats
    gyroscopic: Floats
    unbalances: Complexes
    stiffness: Floats
    spring_rows: Floats
    probe_rows: Floats
    route: Route
    springs: Springs
    dampers: Dampers
    reactions: Reactions
    shaft: Shaft | None

    def __len__(self) -> int:
        return len(self.eigenvalues)

    @property
    def mass(self) -> Floats:
        return self.gyroscopic + self.eigenvalues[:, None] * np.eye(self.eigenvalues.shape[1])

    @property
    def whole_shaft(self) -> Shaft:
        if self.shaft is None:
            raise ValueError("This system was diagonalised without its shaft's rows.")
        return self.shaft

    @property
    def slowest(self) -> Floats:
        """About the lowest natural frequency, as a scale. It is infinite if nothing has inertia."""
        inertia = np.trace(self.gyroscopic, axis1=1, axis2=2)
        with np.errstate(divide="ignore"):
            return np.asarray((abs(self.eigenvalues).max(axis=1, initial=0) + inertia) ** -0.5)


def diagonalise(rotor: Rotor, mesh: Mesh, with_shaft: bool = False) -> System:
    """The modal form of designs in which the same springs are rigid, and the same ones damped."""
    matrices, springs = assemble(rotor, mesh), rotor.supports.springs
    is_rigid = np.isinf(springs.stiffness[0])
    stiffness = np.where(is_rigid, 0, springs.stiffness)
    hysteretic = stiffness * springs.loss_factor
    damped = np.flatnonzero(~is_rigid & (springs.damping[0] + hysteretic[0] > 0))
    motions = _motions(matrices.springs, is_rigid)
    count = len(motions) - is_rigid.sum()

    # The QR factor of S is the Cholesky factor of K = SᵀS. Never forming K saves half the digits
    # that a very short element would cost, as when a search moves one station past another.
    factor = np.asarray(np.linalg.qr(matrices.strain @ motions, mode="r"))
    inverse = motions[:, :count] @ np.linalg.inv(factor[:, :count, :count])
    eigenvalues, vectors = np.linalg.eigh(
        inverse.mT @ (matrices.mass - matrices.gyroscopic) @ inverse
    )
    shapes = inverse @ vectors
    # A rigid support takes of each load the deflection there when that support alone moves by 1.
    influence = motions[:, count:] - inverse @ factor[:, :count, count:]

    nodes, size = mesh.positions.shape[1], matrices.absolute.shape[1]
    probes = [*(2 * node for node in mesh.topology.probes), *range(2 * nodes, size)]
    shaft, spring_rows = None, matrices.springs @ shapes
    if with_shaft:
        positions, blocks = gauges(rotor.sections, mesh, matrices.elements)
        rows = spread(blocks, size) @ (matrices.absolute @ shapes)[:, None]
        shaft = Shaft(positions, rows[:, 0], rows[:, 1:])
    return System(
        eigenvalues=eigenvalues,
        gyroscopic=shapes.mT @ matrices.gyroscopic @ shapes,
        unbalances=matrices.unbalances @ shapes,
        stiffness=stiffness,
        spring_rows=spring_rows,
        probe_rows=matrices.absolute[:, probes] @ shapes,
        route=Route(springs.route[0]),
        springs=springs,
        dampers=Dampers(
            tuple(damped.tolist()),
            spring_rows[:, damped],
            springs.damping[:, damped],
            hysteretic[:, damped],
        ),
        reactions=Reactions(
            tuple(np.flatnonzero(is_rigid).tolist()),
            matrices.unbalances @ influence,
            influence.mT @ matrices.mass @ shapes,
            influence.mT @ matrices.gyroscopic @ shapes,
            matrices.springs @ influence,
        ),
        shaft=shaft,
    )


def _motions(springs: Floats, is_rigid: Bools) -> Floats:
    """Columns that stretch no rigid spring, and then one for each that stretches it alone, by 1."""
    held = springs[is_rigid]
    remaining, pivots = held.copy(), list[int]()
    for row in remaining:
        if not row.any():
            raise SolveError(
                "Rigid supports hold the same position twice, so their forces are undefined."
            )
        pivots.append(int(np.flatnonzero(row)[0]))
        remaining -= np.outer(remaining[:, pivots[-1]], row / row[pivots[-1]])
    free: Ints = np.delete(np.arange(springs.shape[1]), pivots)
    return np.asarray(np.linalg.inv(np.concatenate([np.eye(springs.shape[1])[free], held])))


def project(system: System, basis: Floats, spin_ratio: float = 1.0) -> System:
    """The system within orthonormal columns `basis`, diagonalised anew, with G scaled."""
    gyroscopic = spin_ratio * system.gyroscopic
    eigenvalues, vectors = np.linalg.eigh(basis.mT @ (system.mass - gyroscopic) @ basis)
    basis, shaft, reactions = basis @ vectors, system.shaft, system.reactions
    return replace(
        system,
        eigenvalues=eigenvalues,
        gyroscopic=basis.mT @ gyroscopic @ basis,
        unbalances=system.unbalances @ basis,
        spring_rows=system.spring_rows @ basis,
        probe_rows=system.probe_rows @ basis,
        dampers=replace(system.dampers, rows=system.dampers.rows @ basis),
        reactions=replace(
            reactions, mass=reactions.mass @ basis, gyroscopic=reactions.gyroscopic @ basis
        ),
        shaft=shaft
        and Shaft(shaft.positions, shaft.deflection @ basis, shaft.stress @ basis[:, None]),
    )
