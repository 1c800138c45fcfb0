"""Solve a xᵖ + b xᵠ = total, to which strain-life, the cyclic curve and relaxation all come."""

from typing import NamedTuple

import numpy as np

from spinward.arrays import Floats

_TOLERANCE = 1e-11  # In ln x.
_MOST_ITERATIONS = 50
# A term that is smaller than the other by this much in its logarithm adds nothing to their sum.
_NEGLIGIBLE_LOG_RATIO = 40


class PowerTerm(NamedTuple):
    """a xᵖ, as ln a and p > 0."""

    log_coefficient: Floats
    exponent: Floats


def solve_power_sum(first: PowerTerm, second: PowerTerm, log_total: Floats) -> Floats:
    """Find x where a xᵖ + b xᵠ = total, by Newton's method on the logarithms.

    The sum's logarithm is convex in ln x, so the steps fall monotonically onto the root from the
    point where one term alone makes the total. That takes a few steps and no bracket.
    `scipy.optimize.elementwise.find_root` takes 9 to 30 times as long, and this is the inner loop
    of every fatigue life.

    Parameters
    ----------
    first, second
        a xᵖ and b xᵠ. All arrays broadcast against each other.
    log_total
        ln of their sum.

    Returns
    -------
    ln x, or NaN where the steps do not converge.
    """
    p = first.exponent
    q = second.exponent
    log_a = first.log_coefficient - log_total
    log_b = second.log_coefficient - log_total
    log_x: Floats = np.minimum(-log_a / p, -log_b / q)
    # A total that is exactly 0 leaves ln x infinite, and nothing to correct.
    is_infinite = np.isinf(log_x)

    # Newton's error is at most the square of its step times this, which ends it a step sooner.
    error_constant = (p - q) ** 2 / (8 * np.minimum(p, q))
    converged_step = np.sqrt(_TOLERANCE / np.maximum(error_constant, 1e-3)).clip(1e-7)
    for _ in range(_MOST_ITERATIONS):
        # The sum is the first term times (1 + ratio), which takes one exponential a step. A first
        # term that is too small to count is raised a little, so that the ratio cannot overflow.
        log_second = log_b + q * log_x
        log_first = np.maximum(log_a + p * log_x, log_second - _NEGLIGIBLE_LOG_RATIO)
        ratio = np.exp(log_second - log_first)
        sum_over_first = 1 + ratio
        step = (log_first + np.log(sum_over_first)) * sum_over_first / (p + q * ratio)
        step[is_infinite] = 0
        log_x -= step
        if not (step > converged_step).any():
            return log_x
    return np.where(step > converged_step, np.nan, log_x)
