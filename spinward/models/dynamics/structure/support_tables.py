"""A support's coefficients against speed or frequency."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats, Ints


@dataclass(frozen=True)
class Curve:
    """Polynomials, (designs, pieces, powers, coefficients), with the highest power first.

    One piece lies below the knots, one between each two, and one above. A constant has no knots.
    """

    knots: tuple[float, ...]
    by_frequency: bool
    pieces: Floats

    def at(self, rows: Ints, speed: Floats, frequency: Floats) -> Floats:
        """The coefficients of some designs, each at its own speed and frequency."""
        if not self.knots:
            return np.asarray(self.pieces[rows, 0, 0])
        point = frequency if self.by_frequency else speed
        piece = np.searchsorted(self.knots, point, side="right")
        offset = (point - np.array(self.knots)[np.maximum(piece - 1, 0)])[:, None]
        value = np.zeros(1)
        for term in self.pieces[rows, piece].swapaxes(0, 1):
            value = value * offset + term
        return value


def through(knots: tuple[float, ...], values: Floats, linear: bool, levels_off: bool) -> Floats:
    """The `pieces` of the curve through `values`, (designs, knots or 1, coefficients).

    Beyond its ends it goes on along its tangent, unless it `levels_off` at the end values.
    """
    if not knots:
        return values[:, :, None]
    from scipy.interpolate import PchipInterpolator  # Slow to import, and seldom needed.

    pieces = np.zeros((len(values), len(knots) + 1, 4, values.shape[2]))
    if linear:
        slopes = np.diff(values, axis=1) / np.diff(knots)[:, None]
        pieces[:, 1:-1, 2], tangents = slopes, slopes[:, [0, -1]]
    else:
        spline = PchipInterpolator(knots, values, axis=1)
        pieces[:, 1:-1] = np.asarray(spline.c).transpose(2, 1, 0, 3)
        tangents = spline(np.array([knots[0], knots[-1]]), nu=1)
    pieces[:, 0, 3], pieces[:, 1:, 3] = values[:, 0], values
    pieces[:, [0, -1], 2] = 0 if levels_off else tangents
    return pieces
