"""A mass m on a mount whose base is shaken, and the mount's complex stiffness K = k(1 + iη).

The mass moves T = K/(K − mΩ²) times as far as the base, and the mount stretches by T − 1. With
T − 1 = V·exp(−iα), that is Bobyr et al. (2017), (2.98) and (2.99): K = mΩ²(1 + exp(iα)/V).
"""

from dataclasses import dataclass, replace

import numpy as np

from spinward.arrays import Bools, Complexes, Floats


@dataclass(frozen=True)
class Readings:
    """The readings of a shaker test. Every array has the shape (readings,).

    Attributes
    ----------
    frequencies
        Ω, in rad/s.
    ratios
        Complex ratios to the base's motion. A lag is a negative angle.
    is_relative
        Whether they are the mount's stretch T − 1, and not the transmissibility T.
    errors
        The standard error of each one's logarithm.
    mass
        m, in kg.
    errors_are_assumed
        Whether those errors are only a guess, and not measured from records.
    """

    frequencies: Floats
    ratios: Complexes
    is_relative: bool
    errors: Floats
    mass: float
    errors_are_assumed: bool = False

    def __len__(self) -> int:
        return len(self.frequencies)

    def select(self, rows: Bools) -> "Readings":
        """The readings in these rows."""
        return replace(
            self,
            frequencies=self.frequencies[rows],
            ratios=self.ratios[rows],
            errors=self.errors[rows],
        )

    def conjugated(self) -> "Readings":
        """The same readings with the other sign of the phase."""
        return replace(self, ratios=self.ratios.conj())

    @property
    def frequency_count(self) -> int:
        """The number of distinct frequencies."""
        return len(np.unique(self.frequencies))

    @property
    def lag_on_the_whole(self) -> bool:
        """Whether Σ sin(phase) ≤ 0, as it is for any mount that absorbs energy."""
        return bool(np.sin(np.angle(self.ratios)).sum() <= 0)

    @property
    def inertial_stiffness(self) -> Floats:
        """mΩ², in N/m."""
        return self.mass * self.frequencies**2

    @property
    def pointwise_stiffness(self) -> Complexes:
        """K = mΩ²(1 + 1/(T − 1)) from each reading alone, in N/m. NaN where T is 1."""
        stretch = self.ratios if self.is_relative else self.ratios - 1
        with np.errstate(all="ignore"):
            stiffness = self.inertial_stiffness * (1 + 1 / stretch)
        return np.where(abs(stretch) > 1e-12, stiffness, np.nan)

    def predict(self, stiffness: Complexes) -> Complexes:
        """The ratios that a mount gives: T = K/(K − mΩ²), or T − 1 = mΩ²/(K − mΩ²).

        `stiffness` is K at each reading's frequency, in N/m.
        """
        numerator = self.inertial_stiffness if self.is_relative else stiffness
        return np.asarray(numerator / self._dynamic_stiffness(stiffness))

    def sensitivity(self, stiffness: Complexes) -> Complexes:
        """d ln(ratio) / d ln K: −mΩ²/(K − mΩ²) for T, and −K/(K − mΩ²) for T − 1.

        `stiffness` is K at each reading's frequency, in N/m. Where the sensitivity is small, a
        reading says little of the mount.
        """
        numerator = stiffness if self.is_relative else self.inertial_stiffness
        return np.asarray(-numerator / self._dynamic_stiffness(stiffness))

    def _dynamic_stiffness(self, stiffness: Complexes) -> Complexes:
        """K − mΩ², kept off 0 at an undamped resonance."""
        inertial_stiffness = self.inertial_stiffness
        difference = stiffness - inertial_stiffness
        return np.asarray(np.where(difference == 0, 1e-15 * inertial_stiffness, difference))


def loss_factor(stiffness: Complexes) -> Floats:
    """η = Im K / Re K, in the shape of K. Not finite where K is NaN or has no real part."""
    with np.errstate(all="ignore"):
        return np.asarray(stiffness.imag / stiffness.real)
