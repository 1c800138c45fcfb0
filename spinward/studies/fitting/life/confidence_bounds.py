"""Confidence bounds of a life fit, from the same errors that a Monte Carlo run draws."""

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

from spinward.arrays import Bools, Floats
from spinward.models.life.parameter_uncertainty import errors
from spinward.models.life.sn_curve import noise
from spinward.studies.fitting.life import random_fatigue_limit
from spinward.studies.fitting.life.censored_regression import LifeFit


def possible_parameters(fit: LifeFit, count: int = 2**14) -> Floats:
    """Sets of parameters, each as likely as another to be the true one: (parameters, sets)."""
    points = qmc.Sobol(len(fit.parameters), scramble=False).random(count) + 0.5 / count
    drawn = errors(fit.covariance, fit.tests.total, fit.tests.failures, ndtri(points).T)
    return np.asarray(fit.parameters[:, None] + drawn)


def interval(values: Floats, confidence: float) -> Floats:
    """The two-sided interval over the last axis, which holds the sets of parameters."""
    tails = [(1 - confidence) / 2, (1 + confidence) / 2]
    return np.asarray(np.quantile(values, tails, axis=-1, method="inverted_cdf"))


def lives(fit: LifeFit, stress: Floats, probability: float, confidence: float) -> Floats:
    """The life by which a share fails at each stress, then its two bounds: (3, stresses)."""
    has_limit = fit.distribution == random_fatigue_limit.NAME
    sets = np.column_stack([fit.parameters, possible_parameters(fit, 2**9 if has_limit else 2**14)])
    if has_limit:
        logs = random_fatigue_limit.log_quantile(sets, fit.pivot, stress[:, None], probability)
    else:
        offset = noise(fit.distribution, ndtri(np.array(probability)))
        logs = sets[0] + sets[1] * np.log(stress[:, None] / fit.pivot) + np.exp(sets[2]) * offset
    with np.errstate(over="ignore"):
        return np.exp(np.vstack([logs[:, 0], interval(logs[:, 1:], confidence)]))


def lives_at_pivot(fit: LifeFit) -> Floats:
    """Each test's life, moved to the pivot stress without changing how likely it is."""
    tests = fit.tests
    if fit.distribution != random_fatigue_limit.NAME:
        return np.asarray(tests.life * (fit.pivot / tests.stress) ** fit.parameters[1])
    shares = random_fatigue_limit.probability(fit.parameters, fit.pivot, tests.stress, tests.life)
    at = np.array([fit.pivot])
    logs = [random_fatigue_limit.log_quantile(fit.parameters, fit.pivot, at, p)[0] for p in shares]
    return np.exp(logs)


def plotting_positions(life: Floats, failed: Bools, count: Floats) -> tuple[Floats, Floats]:
    """Each distinct failure time, and the middle of Kaplan and Meier's step there."""
    times, inverse = np.unique(life, return_inverse=True)
    leaving, failing = np.bincount(inverse, count), np.bincount(inverse, count * failed)
    surviving = np.cumprod(1 - failing / leaving[::-1].cumsum()[::-1])
    middle = 1 - (np.append(1, surviving[:-1]) + surviving) / 2
    return times[failing > 0], middle[failing > 0]
