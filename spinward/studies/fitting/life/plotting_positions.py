"""Where tests with run-outs stand on a probability plot."""

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.studies.fitting.life import random_fatigue_limit
from spinward.studies.fitting.life.censored_regression import LifeFit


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


def lives_at_reference_stress(fit: LifeFit) -> Floats:
    """Move each test to the fit's reference stress S₀, at an equal probability of failure.

    For a line, in closed form, that is N (S₀ / S)^slope.

    Returns
    -------
    The lives, shape (rows,), in the unit of the tests.
    """
    data = fit.data
    if fit.distribution != random_fatigue_limit.NAME:
        return np.asarray(data.life * (fit.reference_stress / data.stress) ** fit.slope)
    probabilities = random_fatigue_limit.failure_probability(
        fit.parameters, fit.reference_stress, data.stress, data.life
    )
    stress = np.array([fit.reference_stress])
    log_lives = [
        random_fatigue_limit.log_life_quantile(fit.parameters, fit.reference_stress, stress, share)
        for share in probabilities
    ]
    return np.exp(np.concatenate(log_lives))
