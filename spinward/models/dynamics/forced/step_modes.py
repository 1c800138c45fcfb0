"""The modes of z' = A(x) z within one step of time, and their free vibration.

x runs from −1 to 1 within the step, and A is taken per unit of x. It is a parabola through its
values at the step's three nodes: its start, its middle and its end. All designs take a step at
once, so arrays lead with an axis of designs.
"""

from dataclasses import dataclass
from math import factorial

import numpy as np
from numpy.polynomial.polynomial import polyval

from spinward.arrays import Bools, Complexes, Floats

# Modes that still drive each other by more than this share are solved for anew.
_MOST_COUPLING = 0.02
# So are those whose exponents that coupling leaves in doubt, by this much and this share of the
# decay.
_EXPONENT_TOLERANCE = 1e-3
# Two modes whose exponents differ by less than this exchange their motion by a series.
_CLOSE_EXPONENTS = 1.0
_SERIES_TERMS = 6
# Beyond this, the first order of the mixing means nothing.
_MOST_MIXING = 0.3
# Within a step a mode's decay changes by at most this. Any more would only overflow.
_LARGEST_DECAY_CHANGE = 1.0


@dataclass(frozen=True)
class StepModes:
    """Coordinates a, with z = V a, in which the mean of A over a step is all but diagonal.

    Attributes
    ----------
    shapes, inverse
        V, with columns of unit length, and V⁻¹: (designs, states, states).
    mean
        The mean of V⁻¹AV, of the same shape. Its diagonal holds the modes' exponents μ.
    """

    shapes: Complexes
    inverse: Complexes
    mean: Complexes


def diagonal(matrices: Complexes) -> Complexes:
    """The diagonals of a stack of matrices, as a view that can be written to."""
    return np.asarray(np.einsum("...ii->...i", matrices))


def exact_modes(mean_matrix: Complexes) -> StepModes:
    """The modes of the mean of A, (designs, states, states), by an eigensolve."""
    _, shapes = np.linalg.eig(mean_matrix)
    return _in_coordinates(mean_matrix, shapes)


def followed_modes(mean_matrix: Complexes, previous: StepModes) -> StepModes:
    """The modes of the mean of A, from those of the step before by first-order perturbation.

    That takes a fifth of the time of an eigensolve, which only the designs get where it fails.
    """
    turn = _turn(previous.inverse @ mean_matrix @ previous.shapes)
    shapes = previous.shapes + previous.shapes @ turn
    shapes *= 1 / np.linalg.norm(shapes, axis=1, keepdims=True)
    modes = _in_coordinates(mean_matrix, shapes)

    remaining_turn = _turn(modes.mean)
    coupling = abs(remaining_turn).max(axis=1)
    exponent_error = coupling * abs(np.einsum("djk,dkj->dj", modes.mean, remaining_turn))
    allowed_error = _EXPONENT_TOLERANCE * (1 + abs(diagonal(modes.mean).real))
    is_followed = (coupling < _MOST_COUPLING) & (exponent_error < allowed_error)
    lost = np.flatnonzero(~is_followed.all(axis=1))
    if len(lost):
        exact = exact_modes(mean_matrix[lost])
        modes.shapes[lost] = exact.shapes
        modes.inverse[lost] = exact.inverse
        modes.mean[lost] = exact.mean
    return modes


def _in_coordinates(mean_matrix: Complexes, shapes: Complexes) -> StepModes:
    inverse = np.asarray(np.linalg.inv(shapes), complex)
    return StepModes(shapes, inverse, inverse @ mean_matrix @ shapes)


def _gaps(matrix: Complexes) -> Complexes:
    """μₖ − μⱼ in the row j and the column k."""
    exponents = diagonal(matrix).copy()
    return exponents[:, None] - exponents[..., None]


def _turn(matrix: Complexes) -> Complexes:
    """How much of each mode the others take on: Eⱼₖ/(μₖ − μⱼ), fading to 0 for close modes."""
    gaps = _gaps(matrix)
    return np.asarray(matrix * gaps.conj() * (1 / (gaps.real**2 + gaps.imag**2 + 1)))


def mode_mixing(parabola: Complexes, mean: Complexes) -> tuple[Complexes, Bools]:
    """X(x), such that the entries of b in a = (I + X) b vibrate on their own.

    To first order in the entries E(x) beside the diagonal, X' + gX = E with the gap g = μₖ − μⱼ.
    For distinct modes X = E/g − E'/g² + E''/g³. For close ones it is the solution with X(0) = 0,

        X = E₀ x φ₁(−gx) + E₁ x² φ₂(−gx) + 2 E₂ x³ φ₃(−gx),    φₖ(y) = Σ yⁿ/(n + k)!

    Parameters
    ----------
    parabola
        The coefficients of 1, x and x² in V⁻¹AV, (3, designs, states, states).
    mean
        As in `StepModes`.

    Returns
    -------
    mixing
        X at the three nodes, (3, designs, states, states). An entry that is too large is left out.
    is_entangled
        The modes that lost such an entry, (designs, states). Their free vibration is unknown.
    """
    gaps = _gaps(mean)
    squared_gaps = gaps.real**2 + gaps.imag**2
    is_close = squared_gaps < _CLOSE_EXPONENTS**2
    reciprocals = gaps.conj() * (~is_close / np.maximum(squared_gaps, _CLOSE_EXPONENTS**2))
    quadratic = parabola[2] * reciprocals
    linear = (parabola[1] - 2 * quadratic) * reciprocals
    constant = (parabola[0] - linear) * reciprocals
    even = constant + quadratic
    mixing = np.stack([even - linear, constant, even + linear])

    close = np.nonzero(is_close & ~np.eye(mean.shape[1], dtype=bool))
    if len(close[0]):
        x = np.array([[-1.0], [1.0]])
        at_ends = np.zeros((2, len(close[0])), complex)
        for power, coefficient in enumerate(parabola):
            series = [factorial(power) / factorial(n + power + 1) for n in range(_SERIES_TERMS)]
            at_ends += coefficient[close] * x ** (power + 1) * polyval(-gaps[close] * x, series)
        mixing[0][close] = at_ends[0]
        mixing[2][close] = at_ends[1]

    is_too_large = abs(mixing[::2]).max(axis=0) > _MOST_MIXING
    mixing[:, is_too_large] = 0
    return mixing, is_too_large.any(axis=1)


def free_vibration(
    start: Complexes, exponents: Complexes, slopes: Complexes, count: int
) -> Complexes:
    """b(x) of b' = (μ + νx) b, at evenly spaced x from just after the step's start to its end.

    From one x to the next, b grows by a factor that itself grows by a constant one. Those products
    take a tenth of the time of as many exponentials.

    Parameters
    ----------
    start, exponents, slopes
        b(−1), μ and ν, each (designs, states).
    count
        How many values of x.

    Returns
    -------
    b, (designs, count, states).
    """
    spacing = 2 / count
    decay_slopes: Floats = slopes.real.clip(-_LARGEST_DECAY_CHANGE, _LARGEST_DECAY_CHANGE)
    slopes = decay_slopes + 1j * slopes.imag
    factor = np.exp((exponents + slopes * (spacing / 2 - 1)) * spacing)
    factor_growth = np.exp(slopes * spacing**2)
    motion = np.empty((count, *start.shape), complex)
    previous = start
    for reading in motion:
        previous = np.multiply(previous, factor, out=reading)
        factor *= factor_growth
    return motion.swapaxes(0, 1)
