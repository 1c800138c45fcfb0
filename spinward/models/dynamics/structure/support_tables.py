"""A support's coefficients against speed or frequency, as piecewise polynomials."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats, Ints

# Where a cubic's terms stand, with the highest power first.
_TERMS = 4
_LINEAR = 2
_CONSTANT = 3


@dataclass(frozen=True)
class Curve:
    """All coefficients of one support.

    Attributes
    ----------
    knots
        The table's speeds or frequencies, in rad/s. A constant support has none.
    by_frequency
        Whether the table is against the frequency of vibration, and not the speed.
    pieces
        Polynomials, (designs, pieces, powers, coefficients), with the highest power first. One
        piece lies below the knots, one between each two, and one above.
    """

    knots: tuple[float, ...]
    by_frequency: bool
    pieces: Floats

    def evaluate(self, designs: Ints, speed: Floats, frequency: Floats) -> Floats:
        """The coefficients of some designs, each at its own speed and frequency.

        Parameters
        ----------
        designs, speed, frequency
            Each (cases,): which design, and its speed and frequency in rad/s.

        Returns
        -------
        The coefficients in SI, (cases, coefficients).
        """
        if not self.knots:
            return np.asarray(self.pieces[designs, 0, 0])
        point = frequency if self.by_frequency else speed
        piece = np.searchsorted(self.knots, point, side="right")
        origin = np.array(self.knots)[np.maximum(piece - 1, 0)]
        offset = point - origin
        square = offset * offset
        powers = np.array([square * offset, square, offset, np.ones(len(offset))]).T
        return np.asarray(powers[:, None] @ self.pieces[designs, piece])[:, 0]


def polynomial_pieces(
    knots: tuple[float, ...], values: Floats, linear: bool, constant_outside: bool
) -> Floats:
    """The `Curve.pieces` that interpolate a table.

    Parameters
    ----------
    knots
        The table's speeds or frequencies, in rad/s, or none for a constant.
    values
        In SI, (designs, knots or 1, coefficients).
    linear
        Join the points by straight lines, and not by a shape-preserving cubic (PCHIP).
    constant_outside
        Keep the end values beyond the ends, and do not go on along the tangents.

    Returns
    -------
    The polynomials, (designs, pieces, powers, coefficients).
    """
    if not knots:
        return values[:, :, None]
    from scipy.interpolate import PchipInterpolator  # Slow to import, and seldom needed.

    pieces = np.zeros((len(values), len(knots) + 1, _TERMS, values.shape[2]))
    if linear:
        slopes = np.diff(values, axis=1) / np.diff(knots)[:, None]
        pieces[:, 1:-1, _LINEAR] = slopes
        end_slopes = slopes[:, [0, -1]]
    else:
        spline = PchipInterpolator(knots, values, axis=1)
        pieces[:, 1:-1] = np.asarray(spline.c).transpose(2, 1, 0, 3)
        end_slopes = spline(np.array([knots[0], knots[-1]]), nu=1)
    pieces[:, 0, _CONSTANT] = values[:, 0]
    pieces[:, 1:, _CONSTANT] = values
    pieces[:, [0, -1], _LINEAR] = 0 if constant_outside else end_slopes
    return pieces
