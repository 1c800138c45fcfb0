"""The rotor's balancing holes, and the split of a correction between two of them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.errors import InputError
from spinward.studies.fitting.balancing.correction import angle_of

# In rad: a correction this near a hole goes into it alone, and holes this near to half a turn
# apart count as opposite.
_AT_A_HOLE = 1e-4
_NEARLY_OPPOSITE = 1e-3


@dataclass(frozen=True)
class HoleMass:
    """A mass in kg, in the hole at an angle in rad."""

    mass: float
    angle: float

    @property
    def vector(self) -> complex:
        """The mass at its angle, as a complex number in kg."""
        return complex(self.mass * np.exp(1j * self.angle))


def hole_angles(count: int | None, angles: Sequence[float]) -> Floats | None:
    """The angles of the holes, from the options `--holes` and `--hole`.

    Parameters
    ----------
    count
        The number of evenly spaced holes, or None if `angles` lists them all.
    angles
        In rad. With a `count`, at most one: that of the first hole, which is 0 by default.

    Returns
    -------
    The angles in [0, 2π), in rising order, or None if there are no holes.
    """
    if count:
        if len(angles) > 1:
            raise InputError(
                "--holes: takes one --hole at most, which is where the first one lies."
            )
        first = angles[0] if angles else 0.0
        angles = list(first + 2 * np.pi * np.arange(count) / count)
    if not angles:
        return None
    return np.sort([angle_of(np.exp(1j * angle)) for angle in angles])


def split_between_holes(mass: complex, holes: Floats) -> list[HoleMass]:
    """Masses in the holes on either side of a correction, whose vector sum is the correction.

    By the law of sines, with one hole α behind the correction C and the other β ahead of it:

        behind = |C| sin β / sin(α + β)      ahead = |C| sin α / sin(α + β)

    Parameters
    ----------
    mass
        The correction, in kg.
    holes
        The holes' angles in rad, shape (holes,).

    Returns
    -------
    Two masses, or one if the correction lies at a hole. None at all if the holes on either side are
    half a turn or more apart, since then no positive masses make the correction.
    """
    offsets = np.angle(np.exp(1j * (holes - np.angle(mass))))
    nearest = abs(offsets).argmin()
    if abs(offsets[nearest]) < _AT_A_HOLE:
        return [HoleMass(abs(mass), float(holes[nearest]))]
    offsets %= 2 * np.pi
    behind = offsets.argmax()
    ahead = offsets.argmin()
    alpha = 2 * np.pi - offsets[behind]
    beta = offsets[ahead]
    if alpha + beta > np.pi - _NEARLY_OPPOSITE:
        return []
    factor = abs(mass) / np.sin(alpha + beta)
    return [
        HoleMass(float(factor * np.sin(beta)), float(holes[behind])),
        HoleMass(float(factor * np.sin(alpha)), float(holes[ahead])),
    ]
