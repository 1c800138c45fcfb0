"""Bayesian estimate of the shell's model uncertainty factor from burst tests.

A test's *demand* is its fragment's energy over the predicted capacity. The shell holds if its own
factor is above the demand. The factor is lognormal from test to test: ln(factor) is normal, with
the mean μ and the standard deviation σ. A handful of tests has no maximum likelihood, so the
posterior of μ and σ is computed on a grid, from wide priors.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import log_ndtr, ndtr, ndtri

from spinward.arrays import Bools, Floats

ASSUMED_COV = 0.15
"""The factor's coefficient of variation from test to test, before any test."""

LOW_QUANTILE = 0.01
"""The probability below `LognormalFactor.low`."""

# The priors of μ and of ln σ are normal. One standard deviation is a factor of 2 about a median of
# 1, and a factor of 1.5 about the σ of ASSUMED_COV.
_PRIOR_STD_OF_LOG_MEDIAN = np.log(2.0)
_PRIOR_LOG_STD = np.sqrt(np.log1p(ASSUMED_COV**2))
_PRIOR_FACTOR_ON_LOG_STD = 1.5

# The first grid reaches this many prior standard deviations each way.
_GRID_REACH = 6.0
_LOG_MEDIAN_POINTS = 601
_LOG_STD_POINTS = 101
_NEGLIGIBLE_WEIGHT = 1e-9
# A quantile of ln(factor) is sought this far beyond the grid of μ.
_QUANTILE_REACH = 5


@dataclass(frozen=True)
class LognormalFactor:
    """A lognormal model uncertainty factor. `log_std` is the standard deviation of its log."""

    median: float
    log_std: float

    @property
    def mean(self) -> float:
        """median × exp(σ²/2)."""
        return self.median * float(np.exp(self.log_std**2 / 2))

    @property
    def cov(self) -> float:
        """The coefficient of variation, √(exp(σ²) − 1)."""
        return float(np.sqrt(np.expm1(self.log_std**2)))

    @property
    def low(self) -> float:
        """The 1 % quantile."""
        return self.median * float(np.exp(ndtri(LOW_QUANTILE) * self.log_std))


def estimate_model_factor(demands: Floats, held: Bools, counts: Floats) -> LognormalFactor:
    """The model uncertainty factor of one more shell, given burst tests of its material.

    By Bayes' theorem, with the likelihood Φ((μ − ln demand) / σ) for a test that held, and 1 less
    that for a breach. The result is the lognormal law with the median and the 1 % quantile of the
    posterior predictive distribution, and with no less scatter than the posterior mean of σ.
    If nothing was breached, the median is at most 1 or the highest demand: no test shows more.

    Parameters
    ----------
    demands
        The fragment's energy over the predicted capacity, (rows,).
    held
        Whether the shell held, (rows,).
    counts
        How many tests each row stands for, (rows,).

    Returns
    -------
    The factor, which has no unit.
    """
    log_demands = np.log(demands)
    highest_log_demand = max(log_demands.max(), 0)
    reach = _GRID_REACH * _PRIOR_STD_OF_LOG_MEDIAN
    log_median_range = (min(log_demands.min(), 0) - reach, highest_log_demand + reach)
    coarse = _posterior(log_demands, held, counts, log_median_range, (-_GRID_REACH, _GRID_REACH))
    # The second grid covers only what the first has left possible.
    posterior = _posterior(log_demands, held, counts, *coarse.support())

    log_median = posterior.predictive_quantile(0.5)
    if held[counts > 0].all():
        log_median = min(log_median, highest_log_demand)
    log_low = posterior.predictive_quantile(LOW_QUANTILE)
    log_std = (log_low - log_median) / float(ndtri(LOW_QUANTILE))
    return LognormalFactor(float(np.exp(log_median)), max(log_std, posterior.mean_log_std()))


@dataclass(frozen=True)
class _Posterior:
    """The posterior of μ and σ on a grid.

    Attributes
    ----------
    log_medians
        The values of μ, (m,).
    log_std_scores
        The values of σ, as standard normal scores of its prior, (s,).
    weights
        The probability of each pair, (m, s). They sum to 1.
    """

    log_medians: Floats
    log_std_scores: Floats
    weights: Floats

    def support(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """The ranges of μ and of σ's score outside which the weight is negligible."""
        return (
            _range_with_weight(self.log_medians, self.weights.sum(axis=1)),
            _range_with_weight(self.log_std_scores, self.weights.sum(axis=0)),
        )

    def mean_log_std(self) -> float:
        """The posterior mean of σ."""
        return float(self.weights.sum(axis=0) @ _log_std_at(self.log_std_scores))

    def predictive_quantile(self, probability: float) -> float:
        """The ln(factor) that one more shell falls below with this probability."""
        log_stds = _log_std_at(self.log_std_scores)

        def excess_probability(log_factor: float) -> float:
            below = ndtr((log_factor - self.log_medians[:, None]) / log_stds)
            return float((self.weights * below).sum()) - probability

        lowest = self.log_medians[0] - _QUANTILE_REACH
        highest = self.log_medians[-1] + _QUANTILE_REACH
        return float(brentq(excess_probability, lowest, highest))


def _posterior(
    log_demands: Floats,
    held: Bools,
    counts: Floats,
    log_median_range: tuple[float, float],
    log_std_score_range: tuple[float, float],
) -> _Posterior:
    """The prior times the likelihood of the tests, on a grid over these ranges."""
    log_medians = np.linspace(*log_median_range, _LOG_MEDIAN_POINTS)
    scores = np.linspace(*log_std_score_range, _LOG_STD_POINTS)
    mu = log_medians[:, None]
    sigma = _log_std_at(scores)

    log_weights = -((mu / _PRIOR_STD_OF_LOG_MEDIAN) ** 2) / 2 - scores**2 / 2
    signs = np.where(held, 1, -1)
    for log_demand, sign, count in zip(log_demands, signs, counts, strict=True):
        log_weights += count * log_ndtr(sign * (mu - log_demand) / sigma)
    weights = np.exp(log_weights - log_weights.max())
    return _Posterior(log_medians, scores, weights / weights.sum())


def _log_std_at(scores: Floats) -> Floats:
    """σ at standard normal scores of its prior."""
    return np.asarray(_PRIOR_LOG_STD * _PRIOR_FACTOR_ON_LOG_STD**scores)


def _range_with_weight(grid: Floats, weights: Floats) -> tuple[float, float]:
    """The part of an even grid that has weight, and one step more each way."""
    possible = grid[weights > _NEGLIGIBLE_WEIGHT]
    step = grid[1] - grid[0]
    return possible[0] - step, possible[-1] + step
