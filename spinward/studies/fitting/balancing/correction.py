"""A correction mass with its confidence region."""

from dataclasses import dataclass

import numpy as np

from spinward import units as u
from spinward.arrays import Complexes, Floats

GRAMS = u.Kind("mass", "kg", "g", 1e-3)
CONFIDENCE = 0.95
CHI_SQUARE_LIMIT = -2 * np.log(1 - CONFIDENCE)
"""The rise of χ² that bounds a region of that confidence in a plane, with 2 degrees of freedom."""
UNIT_CIRCLE = np.exp(2j * np.pi * np.arange(180) / 180)
"""The directions in which a confidence region's outline is sampled."""


@dataclass(frozen=True)
class Correction:
    """The mass to add in one plane.

    Attributes
    ----------
    mass
        In kg, as a complex number.
    outline
        The border of a region about it that holds the true correction with `CONFIDENCE`, shape
        (points,). It is empty if the readings set no bound.
    """

    mass: complex
    outline: Complexes

    @property
    def uncertainty(self) -> float:
        """The most unbalance that may be left once the mass is fitted, as a mass in kg."""
        if not self.outline.size:
            return np.inf
        return float(abs(self.outline - self.mass).max())

    @property
    def mass_interval(self) -> list[float]:
        """The least and the greatest size in the region, in kg."""
        sizes = abs(self.outline)
        if self._allows_any_angle():
            return [0.0, max(sizes, default=np.inf)]
        return [sizes.min(), sizes.max()]

    @property
    def angle_interval(self) -> list[float]:
        """The least and the greatest angle in the region, in rad. It may pass 0 or 2π."""
        angle = angle_of(self.mass)
        if self._allows_any_angle():
            return [angle - np.pi, angle + np.pi]
        offsets = self._angle_offsets()
        return [angle + offsets.min(), angle + offsets.max()]

    def _angle_offsets(self) -> Floats:
        """The outline's angles from that of the mass, without jumps."""
        turned_outline = self.outline * np.exp(-1j * angle_of(self.mass))
        return np.asarray(np.unwrap(np.angle(turned_outline)))

    def _allows_any_angle(self) -> bool:
        """Whether the region is unbounded, or reaches all round the rotor's axis."""
        if not self.outline.size:
            return True
        offsets = self._angle_offsets()
        encloses_axis = abs(offsets[-1] - offsets[0]) > np.pi
        return bool(encloses_axis or np.ptp(offsets) >= 2 * np.pi)


def angle_of(vector: complex) -> float:
    """The angle of a complex number in [0, 2π). What lies below 0 by rounding alone is 0."""
    angle = float(np.angle(vector)) % (2 * np.pi)
    return 0.0 if angle > 2 * np.pi - 1e-7 else angle


def format_mass(mass: complex) -> str:
    """A mass in kg with its angle, as in "3 g at 70 deg"."""
    degrees = round(np.degrees(angle_of(mass)), 1) % 360
    return f"{u.show(abs(mass), GRAMS)} at {degrees:g} deg"
