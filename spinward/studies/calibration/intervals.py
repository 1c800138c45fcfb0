"""Confidence intervals of the fitted inputs, from the profile of χ² (profile likelihood).

An input's *profile* is the least χ² at each of its values, with the other inputs fitted anew. Its
interval holds the values at which that rises by less than some Δχ² above the best fit. All values
are shares of the inputs' ranges, as in `fit`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.optimize import brentq
from scipy.special import chdtrc, stdtrit

from spinward.arrays import Floats
from spinward.studies.calibration.fit import Fit, Residuals, jacobian, minimize_chi_square
from spinward.studies.execution.parallel import Workers

CONFIDENCE = 0.95
# The two-sided interval of that confidence ends at this quantile, and so at this normal score.
_UPPER_QUANTILE = 0.975
_NORMAL_SCORE = 1.96

# A misfit that chance would give less often than this is the model's.
_SIGNIFICANCE = 0.01
# A fit that lies further than this outside the best one's intervals is a separate minimum.
_SEPARATION = 1e-3

# The walk along a profile. Its first step overshoots the linear estimate a little.
_OVERSHOOT = 1.1
_SHORTEST_FIRST_STEP = 1e-9
_LONGEST_FIRST_STEP = 0.1
_LONGEST_STEP = 0.25
_TOLERANCE_PER_STEP = 2e-3


@dataclass(frozen=True)
class Intervals:
    """The confidence interval of each input.

    Attributes
    ----------
    lower, upper
        The ends, (inputs,). One that is 0 or 1 is the end of the input's range.
    other_minima
        Separate points that fit about as well as the best, (minima, inputs). The intervals span
        them too.
    """

    lower: Floats
    upper: Floats
    other_minima: Floats


def is_poor_fit(chi_square: float, degrees_of_freedom: int) -> bool:
    """Whether chance would give so large a χ² less than once in a hundred times."""
    return bool(chdtrc(max(degrees_of_freedom, 1), chi_square) < _SIGNIFICANCE)


def allowed_chi_square_rise(chi_square: float, degrees_of_freedom: int) -> float:
    """The Δχ² at the ends of a 95 % interval.

    It is 1.96² if the stated errors explain the best fit's χ². Where χ² exceeds its degrees of
    freedom ν, the errors are larger than stated, and Δχ² is scaled by χ²/ν. For a poor fit they are
    estimated from the residuals alone, so Student's t replaces 1.96, as in linear regression.
    """
    if degrees_of_freedom <= 0 or chi_square <= degrees_of_freedom:
        return _NORMAL_SCORE**2
    score = _NORMAL_SCORE
    if is_poor_fit(chi_square, degrees_of_freedom):
        score = float(stdtrit(degrees_of_freedom, _UPPER_QUANTILE))
    return chi_square / degrees_of_freedom * score**2


def confidence_intervals(
    residuals: Residuals,
    best: Fit,
    fits: Sequence[Fit],
    rise: float,
    workers: Workers,
    advance: Callable[[int], None],
) -> Intervals:
    """Follow each input's profile both ways, from the best fit and from any other good minimum.

    Parameters
    ----------
    residuals
        The function that was fitted.
    best, fits
        The best fit, and those from all starts.
    rise
        The Δχ² at which an interval ends.
    workers, advance
        They find the ends, and `advance` is called with 1 for each of the best fit's.
    """
    inputs = len(best.point)
    tasks = (
        (residuals, best, index, bound, rise) for index, bound in product(range(inputs), (0.0, 1.0))
    )
    ends = []
    for end in workers.map(profile_end, tasks):
        ends.append(end)
        advance(1)
    lower, upper = np.reshape(ends, (inputs, 2)).T

    good_points = np.array([fit.point for fit in fits if fit.chi_square < best.chi_square + rise])
    is_outside = (good_points < lower - _SEPARATION) | (good_points > upper + _SEPARATION)
    other_minima = good_points[is_outside.any(axis=1)]
    if len(other_minima) == 0:
        return Intervals(lower, upper, other_minima)

    for index in range(inputs):
        ordered = other_minima[other_minima[:, index].argsort()]
        # The rise counts from the best χ², whichever minimum the walk starts at.
        lowest = Fit(ordered[0], best.chi_square)
        highest = Fit(ordered[-1], best.chi_square)
        lower[index] = min(lower[index], profile_end(residuals, lowest, index, 0.0, rise))
        upper[index] = max(upper[index], profile_end(residuals, highest, index, 1.0, rise))
    return Intervals(lower, upper, other_minima)


def profile_end(residuals: Residuals, best: Fit, index: int, bound: float, rise: float) -> float:
    """Find how far one input goes towards a bound before its profile has risen by Δχ².

    It walks out in growing steps, so that the other inputs follow the valley, and then closes in by
    Brent's method. The ends are not found in one batch by `scipy.optimize.elementwise.find_root`:
    each value of a profile is a least-squares fit of its own, which starts from the one before.

    Parameters
    ----------
    residuals
        The function that was fitted.
    best
        Where the walk starts, and the χ² from which the rise counts.
    index
        Which input.
    bound
        The end of its range to walk towards: 0 or 1.
    rise
        Δχ².

    Returns
    -------
    The input's share of its range. It is `bound` if the profile does not rise enough before that.
    """
    profile = {float(best.point[index]): best}

    def excess(share: float) -> float:
        """√(the profile's rise / Δχ²) − 1, which is nearly linear, and 0 at the interval's end."""
        if share not in profile:
            further_in = [known for known in profile if abs(known - bound) >= abs(share - bound)]
            nearest = min(further_in, key=lambda known: abs(known - share))
            start = profile[nearest].point.copy()
            start[index] = share
            profile[share] = minimize_chi_square(residuals, start, fixed=index)
        risen = max(profile[share].chi_square - best.chi_square, 0)
        return float(np.sqrt(risen / rise) - 1)

    inside = float(best.point[index])
    step = _first_step(residuals, best, index, rise)
    while inside != bound:
        remaining = bound - inside
        outside = bound if abs(remaining) <= step else inside + np.sign(remaining) * step
        if excess(outside) > 0:
            return float(brentq(excess, inside, outside, xtol=_TOLERANCE_PER_STEP * step))
        inside = outside
        step = min(2 * step, _LONGEST_STEP)
    return bound


def _first_step(residuals: Residuals, best: Fit, index: int, rise: float) -> float:
    """A little more than the interval's half-width in a linear model, √(Δχ² × variance)."""
    derivatives = jacobian(residuals, best.point)
    # The identity says that each share is known to ±1 anyway, which keeps the matrix regular.
    covariance = np.linalg.inv(derivatives.T @ derivatives + np.eye(len(best.point)))
    half_width = np.sqrt(rise * abs(covariance[index, index]))
    return float(np.clip(_OVERSHOOT * half_width, _SHORTEST_FIRST_STEP, _LONGEST_FIRST_STEP))
