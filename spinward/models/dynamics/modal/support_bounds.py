"""Bounds on what the supports add to a system's matrices, from their 2 × 2 coefficients alone.

A spring with the row b adds (coefficient · bᵀb) to a matrix. Since K = I, the product of a
stiffness with b bᵀ, the machine's flexibility at that spring, is a share of the whole stiffness.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats, Ints
from spinward.models.dynamics.modal.system import System


@dataclass(frozen=True)
class SupportSamples:
    """The `sampled_springs` of some cases.

    Attributes
    ----------
    stiffness, damping, mass
        Their coefficients in x and y, in SI: (cases, springs, 2, 2).
    typical_stiffness
        What the system's own K holds of each, (cases, springs).
    flexibilities
        bᵢ bⱼᵀ of their rows, (cases, springs, springs).
    """

    stiffness: Floats
    damping: Floats
    mass: Floats
    typical_stiffness: Floats
    flexibilities: Floats

    @property
    def own_flexibility(self) -> Floats:
        """b bᵀ of each spring, (cases, springs)."""
        return np.diagonal(self.flexibilities, axis1=1, axis2=2)

    def least_stiffness(self) -> Floats:
        """A lower bound on the eigenvalues of K's symmetric part, (cases,). It is at most 1."""
        shortfall = self.typical_stiffness - least_eigenvalue(self.stiffness)
        return 1 - self.norm_of_sum(shortfall.clip(0))

    def norm_of_sum(self, coefficients: Floats) -> Floats:
        """The norm of Σ coefficient · bᵀb, (cases,), for coefficients ≥ 0: (cases, springs)."""
        scale = np.sqrt(coefficients)
        scaled = scale[:, :, None] * self.flexibilities * scale[:, None]
        return np.asarray(np.linalg.eigvalsh(scaled)[:, -1])

    def dynamic_shares(self, radius: Floats) -> Floats:
        """A bound on each spring's part in s²M + sD + K − I, (cases, springs).

        It holds for |s| up to the `radius`, in 1/s, (cases,).
        """
        excess = self.stiffness - self.typical_stiffness[..., None, None] * np.eye(2)
        s = radius[:, None]
        dynamic_stiffness = norm(excess) + s * norm(self.damping) + s**2 * norm(self.mass)
        return np.asarray(dynamic_stiffness * self.own_flexibility)


def sampled_springs(system: System) -> list[int]:
    """The active springs, or the first one if none is, so that no table is empty."""
    return system.active_springs or [0]


def sample_supports(
    system: System, designs: Ints, speed: Floats, frequency: Floats
) -> SupportSamples:
    """Read the supports for some cases.

    Parameters
    ----------
    system, designs, speed, frequency
        As in `matrices.system_matrices`.
    """
    springs = sampled_springs(system)
    rows = system.spring_rows[:, springs]
    stiffness, damping, mass = system.springs.coefficients(designs, speed, frequency)[:, :, springs]
    return SupportSamples(
        stiffness=stiffness,
        damping=damping,
        mass=mass,
        typical_stiffness=system.stiffness[:, springs][designs],
        flexibilities=(rows @ rows.mT)[designs],
    )


def least_eigenvalue(matrices: Floats) -> Floats:
    """That of the symmetric part of 2 × 2 matrices, (…, 2, 2), in closed form."""
    (xx, xy), (yx, yy) = np.moveaxis(matrices, (-2, -1), (0, 1))
    return np.asarray((xx + yy - _length(xx - yy, xy + yx)) / 2)


def norm(matrices: Floats) -> Floats:
    """The largest singular value of 2 × 2 matrices, (…, 2, 2), in closed form."""
    (xx, xy), (yx, yy) = np.moveaxis(matrices, (-2, -1), (0, 1))
    return np.asarray((_length(xx + yy, xy - yx) + _length(xx - yy, xy + yx)) / 2)


def skew_part(matrices: Floats) -> Floats:
    """|xy − yx| / 2 of 2 × 2 matrices, (…, 2, 2). In a stiffness, it feeds one whirl."""
    return np.asarray(abs(matrices[..., 0, 1] - matrices[..., 1, 0]) / 2)


def _length(a: Floats, b: Floats) -> Floats:
    return np.sqrt(a * a + b * b)  # Several times as fast as `hypot`.
