"""A balancing correction with its doubt, and its split between holes.

A mass on the rotor is a complex number: its size, in the direction of its angle.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Complexes, Floats

CONFIDENCE = 0.95
# The rise of χ² that bounds a region of that confidence in a plane.
LIMIT = -2 * np.log(1 - CONFIDENCE)
# A trial mass whose effect has less χ² than this, half a standard error, has shown none.
LEAST_EFFECT = 0.25
AROUND = np.exp(2j * np.pi * np.arange(180) / 180)
# No instrument reads a small vibration to a share of itself, so errors level off at this share.
_FLOOR = 0.1


@dataclass(frozen=True)
class Correction:
    """The mass to add, and a closed `outline` about it that holds the true one.

    The outline is empty if the readings set no bound.
    """

    mass: complex
    outline: Complexes

    @property
    def uncertainty(self) -> float:
        """The most unbalance that may be left once it is fitted, as a mass."""
        return float(abs(self.outline - self.mass).max()) if self.outline.size else np.inf

    def intervals(self) -> tuple[list[float], list[float]]:
        """The ranges of its size and of its angle. The second may reach below 0 or above 2π."""
        angle, sizes = direction(self.mass), abs(self.outline)
        turns = np.unwrap(np.angle(self.outline * np.exp(-1j * angle)))
        if not sizes.size or abs(turns[-1] - turns[0]) > np.pi or np.ptp(turns) >= 2 * np.pi:
            return [0.0, max(sizes, default=np.inf)], [angle - np.pi, angle + np.pi]
        return [sizes.min(), sizes.max()], [angle + turns.min(), angle + turns.max()]


def direction(mass: complex) -> float:
    """The angle in [0, 2π). What lies below 0 by rounding alone is 0."""
    angle = float(np.angle(mass)) % (2 * np.pi)
    return 0.0 if angle > 2 * np.pi - 1e-7 else angle


def standard_errors(amplitudes: Floats, error: float) -> Floats:
    """Those of readings, (runs, …), that are good to the share `error`."""
    return np.asarray(error * np.hypot(amplitudes, _FLOOR * amplitudes.max(axis=0)))


def widening(chi_square: float, spare: int) -> float:
    """The factor on the stated error, where `spare` readings show that it is too small."""
    return float(np.sqrt(max(1.0, chi_square / max(spare, 1))))


def split(mass: complex, holes: Floats) -> list[tuple[float, float]]:
    """Masses and angles, in the holes on either side, whose sum is `mass`.

    It is empty if those holes are half a turn or more apart, since then no such masses exist.
    """
    ahead = np.angle(np.exp(1j * (holes - np.angle(mass))))
    if abs(ahead).min() < 1e-4:
        return [(abs(mass), float(holes[abs(ahead).argmin()]))]
    ahead %= 2 * np.pi
    before, after = ahead.argmax(), ahead.argmin()
    back, forth = 2 * np.pi - ahead[before], ahead[after]
    if back + forth > np.pi - 1e-3:
        return []
    size = abs(mass) / np.sin(back + forth)
    return [
        (float(size * np.sin(forth)), float(holes[before])),
        (float(size * np.sin(back)), float(holes[after])),
    ]
