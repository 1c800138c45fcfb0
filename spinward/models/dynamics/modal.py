"""The fast route: one symmetric eigensolve that diagonalises the undamped synchronous response."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.models.dynamics.assembly import assemble
from spinward.models.dynamics.mesh import Mesh
from spinward.models.dynamics.rotor import Rotor


@dataclass(frozen=True)
class Dampers:
    """The springs that dissipate: their rows, (designs, dampers, modes), their c, and their ηk."""

    springs: tuple[int, ...]
    rows: Floats
    viscous: Floats
    hysteretic: Floats

    def matrix(self, coefficients: Floats | Complexes) -> Complexes:
        """Σ coefficient · row rowᵀ, for coefficients of shape (designs, dampers)."""
        return np.asarray((self.rows.mT * coefficients[:, None].astype(complex)) @ self.rows)


@dataclass(frozen=True)
class Reactions:
    """For each rigid spring, what its force takes from the unbalance, inertia and dampers."""

    springs: tuple[int, ...]
    unbalance: Complexes
    inertia: Floats
    dampers: Floats


@dataclass(frozen=True)
class System:
    """Designs of one topology, in the coordinates where K = I and M − G is diagonal.

    Attributes:
        eigenvalues: That diagonal: 1/Ω² of each undamped forward critical, where it is positive.
        gyroscopic: G, (designs, modes, modes).
        unbalance: u, (designs, modes).
        stiffness: Each spring's stiffness, with 0 for a rigid one.
        spring_rows: The rows that give each spring's stretch.
        probe_rows: The rows that give the deflection at each probe, relative to the ground.
    """

    eigenvalues: Floats
    gyroscopic: Floats
    unbalance: Complexes
    stiffness: Floats
    spring_rows: Floats
    probe_rows: Floats
    dampers: Dampers
    reactions: Reactions

    def __len__(self) -> int:
        return len(self.eigenvalues)

    @property
    def mass(self) -> Floats:
        return self.gyroscopic + self.eigenvalues[:, None] * np.eye(self.eigenvalues.shape[1])


def diagonalise(rotor: Rotor, mesh: Mesh) -> System:
    """The modal form of designs in which the same springs are rigid, and the same ones damped."""
    matrices, springs = assemble(rotor, mesh), rotor.springs
    unknowns, size = np.array(matrices.springs, dtype=int), matrices.mass.shape[1]
    is_rigid = np.isinf(springs.stiffness[0])
    stiffness = np.where(is_rigid, 0, springs.stiffness)
    hysteretic = stiffness * springs.loss_factor
    damped = np.flatnonzero(~is_rigid & (springs.damping[0] + hysteretic[0] > 0))
    held = unknowns[is_rigid]
    free = np.setdiff1d(np.arange(size), held)
    count = len(free)

    # The QR factor of S is the Cholesky factor of K = SᵀS. Never forming K saves half the digits
    # that a very short element would cost, as when a search moves one station past another.
    factor = np.asarray(np.linalg.qr(matrices.strain[:, :, np.concatenate([free, held])], mode="r"))
    inverse = np.zeros((len(rotor), size, count))
    inverse[:, free] = np.linalg.inv(factor[:, :count, :count])
    inertia = matrices.mass - matrices.gyroscopic
    eigenvalues, vectors = np.linalg.eigh(inverse.mT @ inertia @ inverse)
    shapes = inverse @ vectors

    # A rigid support takes of each load the deflection there when that support alone moves by 1.
    influence = -inverse @ factor[:, :count, count:]
    influence[:, held, np.arange(len(held))] = 1
    return System(
        eigenvalues=eigenvalues,
        gyroscopic=shapes.mT @ matrices.gyroscopic @ shapes,
        unbalance=(matrices.unbalance[..., None] * shapes).sum(1),
        stiffness=stiffness,
        spring_rows=shapes[:, unknowns],
        probe_rows=matrices.deflection[:, list(mesh.topology.probes)] @ shapes,
        dampers=Dampers(
            tuple(damped.tolist()),
            shapes[:, unknowns[damped]],
            springs.damping[:, damped],
            hysteretic[:, damped],
        ),
        reactions=Reactions(
            tuple(np.flatnonzero(is_rigid).tolist()),
            (matrices.unbalance[..., None] * influence).sum(1),
            influence.mT @ inertia @ shapes,
            influence[:, unknowns[damped]],
        ),
    )
