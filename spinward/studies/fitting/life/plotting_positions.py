"""Where censored tests stand on a probability plot."""

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.studies.fitting.life import random_fatigue_limit
from spinward.studies.fitting.life.censored_regression import LifeFit
from spinward.studies.fitting.life.life_data import LifeData

# Turnbull's iteration ends when no share moves by more than the first. A step below the second
# is none.
_SETTLED = 1e-9
_NO_STEP = 1e-5
_MOST_ITERATIONS = 5000


def plotting_positions(data: LifeData) -> tuple[Floats, Floats]:
    """Lives, and the share that has failed at each, without any model. The stress is ignored."""
    if data.is_interval.any():
        return turnbull_positions(data)
    return kaplan_meier_positions(data.life, data.failed, data.count)


def turnbull_positions(data: LifeData) -> tuple[Floats, Floats]:
    """Plotting positions for lives in intervals, from Turnbull's self-consistent estimator.

    Each specimen is shared among the steps that its interval holds, in proportion to their sizes,
    until those settle. An inspection stands at the top of its step, and an exact life halfway up.

    Returns
    -------
    The lives at which the estimate rises and stays below 1, and the share that has failed at each.
    """
    is_exact = data.failed & ~data.is_interval
    greatest_life = np.where(data.failed, data.life, np.inf)
    times = np.unique(greatest_life)
    end = np.searchsorted(times, greatest_life, "right")
    start = np.where(is_exact, end - 1, np.searchsorted(times, data.least_life, "right"))
    steps = np.full(len(times), 1 / len(times))
    for _ in range(_MOST_ITERATIONS):
        cumulative = np.append(0, steps.cumsum())
        weights = data.count / data.count.sum() / (cumulative[end] - cumulative[start])
        entering = np.bincount(start, weights, minlength=len(cumulative))
        leaving = np.bincount(end, weights, minlength=len(cumulative))
        previous = steps
        steps = steps * (entering - leaving).cumsum()[:-1]
        if abs(steps - previous).max() < _SETTLED:
            break
    shares = steps.cumsum() - np.isin(times, data.life[is_exact]) * steps / 2
    is_drawn = (steps > _NO_STEP) & (shares < 1 - _NO_STEP)
    return times[is_drawn], shares[is_drawn]


def kaplan_meier_positions(life: Floats, failed: Bools, count: Floats) -> tuple[Floats, Floats]:
    """Plotting positions at the middle of each step of Kaplan and Meier's estimator.

    With d failures among n specimens at risk at each time, the survival is R = Π (1 − d / n), and
    the position is 1 − (R before + R after) / 2.

    Parameters
    ----------
    life, failed, count
        As in `LifeData`, shape (rows,).

    Returns
    -------
    The distinct lives at which there was a failure, and the share that has failed at each.
    """
    times, time_index = np.unique(life, return_inverse=True)
    leaving = np.bincount(time_index, weights=count)
    failing = np.bincount(time_index, weights=count * failed)
    at_risk = leaving[::-1].cumsum()[::-1]
    survival_after = np.cumprod(1 - failing / at_risk)
    survival_before = np.append(1, survival_after[:-1])
    positions = 1 - (survival_before + survival_after) / 2
    return times[failing > 0], positions[failing > 0]


def move_to_reference_stress(fit: LifeFit) -> LifeData:
    """Move each test to the fit's reference stress S₀, at an equal probability of failure.

    For a line, in closed form, a life N becomes N (S₀ / S)^slope.
    """
    data = fit.data
    life = _moved_lives(fit, data.stress, data.life)
    last_intact = np.where(data.is_interval, 0, life)
    rows = data.is_interval & (data.least_life > 0)
    if rows.any():
        last_intact[rows] = _moved_lives(fit, data.stress[rows], data.least_life[rows])
    stress = np.full(len(life), fit.reference_stress)
    return LifeData(stress, life, data.failed, data.count, last_intact)


def _moved_lives(fit: LifeFit, stress: Floats, life: Floats) -> Floats:
    """The lives at the reference stress that match these, all of shape (rows,)."""
    if fit.distribution != random_fatigue_limit.NAME:
        return np.asarray(life * (fit.reference_stress / stress) ** fit.slope)
    probabilities = random_fatigue_limit.failure_probability(
        fit.parameters, fit.reference_stress, stress, life
    )
    target = np.array([fit.reference_stress])
    log_lives = [
        random_fatigue_limit.log_life_quantile(fit.parameters, fit.reference_stress, target, share)
        for share in probabilities
    ]
    return np.exp(np.concatenate(log_lives))
