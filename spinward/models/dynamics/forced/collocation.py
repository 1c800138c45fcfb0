"""A polynomial p(x) that solves a' = B(x) a + f(x) within one step, where B is nearly diagonal.

x runs from −1 to 1, and the equation is met at Chebyshev's points. A slow mode, whose free
vibration a polynomial can follow, starts from its true value. A fast mode gets no starting value,
and so follows its load without vibrating (Levin's collocation). The rest is free vibration.
"""

import numpy as np
from numpy.polynomial import chebyshev

from spinward.arrays import Complexes, Floats

_DEGREE = 10
# A mode is slow if its exponent is under this.
_SLOW_EXPONENT = 4.0
_ITERATIONS = 4

POINTS = chebyshev.chebpts2(_DEGREE + 1)
"""The values of x at which p is given, ascending."""

# These matrices act on a row of values at the points. They are complex so that no product converts.
_POWERS = np.vander(POINTS, increasing=True).T.astype(complex)
# It gives p, xp and x²p side by side, faster than broadcasting does.
_TIMES_POWERS = np.hstack([np.diag(power) for power in _POWERS[:3]])
_TO_COEFFICIENTS = np.linalg.inv(_POWERS)
_DERIVATIVE = (_TO_COEFFICIENTS[:, 1:] * np.arange(1, _DEGREE + 1)) @ _POWERS[:-1]
# With the first value held at 0, differentiation has eigenvalues, and is a product with them.
_RATES, _RATE_VECTORS = np.linalg.eig(_DERIVATIVE[1:, 1:])
_TO_RATES = np.pad(_RATE_VECTORS, ((1, 0), (0, 0)))
_FROM_RATES = np.pad(np.linalg.inv(_RATE_VECTORS), ((0, 0), (1, 0)))
_LAST_CHEBYSHEV_TERM = np.linalg.inv(chebyshev.chebvander(POINTS, _DEGREE))[-1].astype(complex)


def interpolation(x: Floats) -> Complexes:
    """The matrix that takes a row of values at the `POINTS` to those at x: (points, len(x))."""
    return np.asarray(_TO_COEFFICIENTS @ np.vander(x, _DEGREE + 1, increasing=True).T)


def forced_motion(
    matrix: Complexes, load: Complexes, exponents: Complexes, start: Complexes
) -> tuple[Complexes, Floats]:
    """Find p by correcting it again and again, each mode as if it stood alone.

    Parameters
    ----------
    matrix, load
        The coefficients of 1, x and x² in B, (3, designs, states, states), and in f, (3, designs,
        states).
    exponents
        The mean of B's diagonal, (designs, states).
    start
        a(−1), (designs, states).

    Returns
    -------
    motion
        p at the `POINTS`, (designs, states, points).
    error
        An estimate of each mode's, (designs, states).
    """
    designs, states = start.shape
    # From here on, a row is one mode of one design.
    exponents = exponents.ravel()
    slow = np.flatnonzero(abs(exponents) < _SLOW_EXPONENT)
    slow_gains = 1 / (_RATES - exponents[slow, None])
    reciprocals: Complexes = np.zeros_like(exponents)
    np.divide(1, exponents, out=reciprocals, where=abs(exponents) >= _SLOW_EXPONENT)
    # A fast mode's response falls as its exponent rises within the step.
    local_exponents = np.einsum("pdii->dip", matrix).reshape(-1, 3) @ _POWERS[:3]
    local_ratios = local_exponents * reciprocals[:, None]
    local_gains = 1 / np.where(local_ratios.real > 1 / 2, local_ratios, 1)

    loads = load.reshape(3, -1).T @ _POWERS[:3]
    interleaved = matrix.transpose(1, 2, 3, 0).reshape(designs, states, 3 * states)

    def residual_of(motion: Complexes) -> Complexes:
        times_powers = (motion @ _TIMES_POWERS).reshape(designs, 3 * states, -1)
        residual: Complexes = (interleaved @ times_powers).reshape(motion.shape)
        residual += loads
        residual -= motion @ _DERIVATIVE
        return residual

    motion = np.zeros_like(loads)
    motion[slow] = start.reshape(-1, 1)[slow]
    for _ in range(_ITERATIONS):
        residual = residual_of(motion)
        correction = _without_vibration(residual * local_gains, reciprocals)
        correction[slow] = (residual[slow] @ _TO_RATES * slow_gains) @ _FROM_RATES
        motion += correction

    error = abs(residual_of(motion)[:, 1:]).mean(axis=1) / np.maximum(abs(exponents), 1)
    error += abs(motion @ _LAST_CHEBYSHEV_TERM)
    return motion.reshape(designs, states, -1), error.reshape(designs, states)


def _without_vibration(loads: Complexes, reciprocals: Complexes) -> Complexes:
    """The polynomial with p' = μp + f, highest power first, from f (rows, points) and 1/μ."""
    coefficients = _TO_COEFFICIENTS.T @ loads.T
    coefficients *= -reciprocals
    for power in range(_DEGREE, 0, -1):
        coefficients[power - 1] += power * reciprocals * coefficients[power]
    return np.asarray(coefficients.T @ _POWERS)
