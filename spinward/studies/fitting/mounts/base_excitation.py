"""A mass m on a mount whose base is shaken, and the mount's complex stiffness K = k(1 + iη).

The mass moves T = K/(K − mΩ²) times as far as the base, and the mount stretches by T − 1. With
T − 1 = V·exp(−iα), that is Bobyr et al. (2017), (2.98) and (2.99): K = mΩ²(1 + exp(iα)/V).
"""

from dataclasses import dataclass, replace

import numpy as np

from spinward.arrays import Bools, Complexes, Floats


@dataclass(frozen=True)
class Readings:
    """Complex ratios to the base's motion, at frequencies in rad/s. A lag is a negative angle.

    Attributes:
        relative: Whether they are T − 1, and not T.
        errors: The standard error of each one's logarithm.
        assumed: Whether those errors are only a guess.
    """

    frequencies: Floats
    ratios: Complexes
    relative: bool
    errors: Floats
    mass: float
    assumed: bool = False

    def __len__(self) -> int:
        return len(self.frequencies)

    def only(self, rows: Bools) -> "Readings":
        return replace(
            self,
            frequencies=self.frequencies[rows],
            ratios=self.ratios[rows],
            errors=self.errors[rows],
        )

    @property
    def inertia(self) -> Floats:
        return self.mass * self.frequencies**2

    @property
    def stiffness(self) -> Complexes:
        """K from each reading alone. A mass that moves just as the base does gives NaN."""
        stretch = self.ratios if self.relative else self.ratios - 1
        with np.errstate(all="ignore"):
            return np.where(abs(stretch) > 1e-12, self.inertia * (1 + 1 / stretch), np.nan)

    def expected(self, stiffness: Complexes) -> Complexes:
        """The readings that a mount of this K gives."""
        return np.asarray((self.inertia if self.relative else stiffness) / self._gap(stiffness))

    def sensitivity(self, stiffness: Complexes) -> Complexes:
        """d ln(reading) / d ln K. Where it is small, a reading says little of the mount."""
        return np.asarray(-(stiffness if self.relative else self.inertia) / self._gap(stiffness))

    def _gap(self, stiffness: Complexes) -> Complexes:
        gap = stiffness - self.inertia
        return np.asarray(np.where(gap == 0, 1e-15 * self.inertia, gap))


def lags(readings: Readings) -> bool:
    """Whether the readings lag on the whole, as those of any mount that absorbs energy do."""
    return bool(np.sin(np.angle(readings.ratios)).sum() <= 0)
