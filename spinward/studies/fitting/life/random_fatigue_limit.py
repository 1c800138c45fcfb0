"""The random fatigue limit of Pascual and Meeker (1999): each specimen has a limit g of its own.

ln N = b0 + b1 ln(S − g) + noise, where the noise and ln g are normal.
"""

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtr

from spinward.arrays import Floats
from spinward.errors import InputError, SolveError
from spinward.studies.fitting.life.censored_regression import (
    LifeFit,
    Tests,
    log_terms,
    require_enough,
)
from spinward.studies.fitting.life.maximum_likelihood import maximise

NAME = "random-fatigue-limit"

# The limit is integrated over this many standard deviations each way, on Gauss points.
_REACH, _POINTS = 7.0, 160


def fit(tests: Tests) -> LifeFit:
    require_enough(tests, 6, slope_is_free=True)
    broken = tests.at(tests.failed)
    if len(np.unique(np.round(np.log(broken.stress), 3))) < 3:
        raise InputError("has failures at two stress levels; a fatigue limit needs three or more.")
    lowest, y = broken.stress.min(), np.log(broken.life)
    pivot = float(np.exp(np.average(np.log(broken.stress), weights=broken.count)))
    rule, starts = np.polynomial.legendre.leggauss(_POINTS), []
    for share in (0.4, 0.7, 0.9):
        limit = share * lowest
        x, bend = np.log((broken.stress - limit) / (pivot - limit)), limit / (pivot - limit)
        slope, life = np.polyfit(x, y, 1)
        logs = np.log([max(0.7 * (y - life - slope * x).std(), 1e-3), bend, 0.04 * bend])
        starts.append(np.array([life, slope * (1 + bend), *logs]))

    def log_likelihood(parameters: Floats, rule: tuple[Floats, Floats] = rule) -> float:
        location, log_weights, top = _locations(parameters, pivot, tests.stress, rule)
        residual = np.log(tests.life)[:, None] - location
        terms = log_terms("lognormal", residual, parameters[2], tests.failed[:, None])
        total = logsumexp(terms + log_weights, axis=1)
        # A specimen whose limit is above its stress runs out for certain.
        return float(
            tests.count @ np.where(tests.failed, total, np.logaddexp(total, log_ndtr(-top)))
        )

    unclear = SolveError(
        "These tests do not fix a random fatigue limit: they cannot tell its scatter from that of "
        "life, or show no limit at all. Fit a lognormal or Weibull line, or test at lower stresses."
    )
    try:
        found = maximise(log_likelihood, starts)
    except SolveError:
        raise unclear from None
    # Where a scale shrinks towards 0, the quadrature itself can make a maximum.
    finer = log_likelihood(found.parameters, np.polynomial.legendre.leggauss(3 * _POINTS))
    if abs(finer - found.log_likelihood) > 2e-3 or found.covariance.diagonal()[2:].max() > 4:
        raise unclear
    return LifeFit(NAME, pivot, found.parameters, found.covariance, found.log_likelihood, tests)


def published(parameters: Floats, pivot: float) -> tuple[Floats, Floats, Floats, Floats]:
    """b0 and b1 in the units of the tests, the median limit, and the scale of its logarithm."""
    life, slope, _, log_bend, log_spread = parameters
    bend = np.exp(log_bend)
    power = slope / (1 + bend)
    intercept = life - power * np.log(pivot / (1 + bend))
    return intercept, power, pivot * bend / (1 + bend), np.exp(log_spread - log_bend)


def probability(parameters: Floats, pivot: float, stress: Floats, life: Floats) -> Floats:
    """The share that has failed by each life, at its stress."""
    rule = np.polynomial.legendre.leggauss(_POINTS)
    location, log_weights, _ = _locations(parameters, pivot, stress, rule)
    scores = (np.log(life)[:, None] - location) / np.exp(parameters[2])
    return np.asarray((np.exp(log_weights) * ndtr(scores)).sum(axis=1))


def log_quantile(parameters: Floats, pivot: float, stress: Floats, share: float) -> Floats:
    """ln of the life by which a share has failed. Infinite where too few specimens ever fail.

    Each row of `parameters` broadcasts with `stress`.
    """
    rule = np.polynomial.legendre.leggauss(_POINTS // 2)
    location, log_weights, top = _locations(parameters, pivot, stress, rule)
    scale, weights = np.asarray(np.exp(parameters[2])), np.exp(log_weights)
    low, high = location.min(axis=-1) - 8 * scale, location.max(axis=-1) + 8 * scale
    for _ in range(22):
        middle = (low + high) / 2
        failed = (weights * ndtr((middle[..., None] - location) / scale[..., None])).sum(axis=-1)
        low, high = np.where(failed < share, (middle, high), (low, middle))
    return np.where(ndtr(top) > share, (low + high) / 2, np.inf)


def _locations(
    parameters: Floats, pivot: float, stress: Floats, rule: tuple[Floats, Floats]
) -> tuple[Floats, Floats, Floats]:
    """At limits below each stress: ln of the median life, ln of its weight, and the top score."""
    intercept, power, limit, spread = (
        np.asarray(each)[..., None] for each in published(parameters, pivot)
    )
    top = np.log(stress[..., None] / limit) / spread
    end = np.minimum(top, _REACH)
    half = np.maximum(end + _REACH, 2) / 2
    score = end + half * (rule[0] - 1)
    excess = -stress[..., None] * np.expm1((score - top) * spread)
    log_weights = np.log(half * rule[1]) - score**2 / 2 - np.log(2 * np.pi) / 2
    return intercept + power * np.log(excess), log_weights, top[..., 0]
