"""What a sample says about an output: moments, quantiles with intervals, and causes of failure."""

from collections.abc import Mapping
from functools import reduce

import numpy as np
from scipy.special import ndtr, stdtrit
from scipy.stats import binom

from spinward.arrays import Bools, Floats
from spinward.models.life.rotor import LONGEST_LIFE
from spinward.studies.monte_carlo.summary import (
    QUANTILE_LEVELS,
    DistributionCurve,
    OutputDistribution,
    Quantile,
)
from spinward.studies.problem.statistics import moments
from spinward.studies.storage.json_values import number
from spinward.studies.uncertainty.rare_events.estimators import FEWEST_FAILURES

_CURVE_LEVELS = ndtr(np.linspace(-4, 4, 81))
_FEWEST_BEYOND_CURVE = 5
_ROUNDING = 1e-9


def describe_sample(
    values: Floats, higher_is_better: bool, replicate_size: int = 0
) -> OutputDistribution:
    """Moments, quantiles with 95 % intervals, and points of the distribution function.

    A failed sample is ranked at the unfavourable end, and each interval allows for it being at
    either. A quantile that falls among failed samples is NaN, and so are the moments.

    Parameters
    ----------
    values
        An output in SI, of shape (samples,), with NaN where a sample failed.
    higher_is_better
        Which end is the favourable one.
    replicate_size
        If not 0, the samples are independent only in blocks of this size.
    """
    sample = _OrderStatistics(values, higher_is_better, replicate_size)
    quantiles = {
        name: Quantile(value=sample.quantile(level), interval=sample.interval(level))
        for name, level in QUANTILE_LEVELS.items()
    }
    samples_beyond = np.minimum(_CURVE_LEVELS, 1 - _CURVE_LEVELS) * len(values)
    levels = _CURVE_LEVELS[samples_beyond >= _FEWEST_BEYOND_CURVE].tolist()
    curve = DistributionCurve(probability=levels, value=list(map(sample.quantile, levels)))
    mean, std = moments(values)
    return OutputDistribution(
        mean=mean,
        std=std,
        B1=quantiles["B1"],
        B10=quantiles["B10"],
        median=quantiles["median"],
        B90=quantiles["B90"],
        B99=quantiles["B99"],
        curve=curve,
    )


class _OrderStatistics:
    def __init__(self, values: Floats, higher_is_better: bool, replicate_size: int) -> None:
        self._values = values
        self._ordered = np.sort(values)
        self._count = len(values)
        self._failed = int(np.isnan(values).sum())
        self._higher_is_better = higher_is_better
        self._replicate_size = replicate_size

    def quantile(self, level: float) -> float:
        # Fewer samples do not reach the quantile: their extreme would pass for it.
        if self._count * min(level, 1 - level) < 1 - _ROUNDING:
            return np.nan
        rank = np.ceil(level * self._count - _ROUNDING)
        return self._at_rank(rank, failed_below=self._failed if self._higher_is_better else 0)

    def interval(self, level: float) -> list[float]:
        """Two order statistics that enclose the true quantile in 95 % of samples."""
        has_many_in_tail = self._count * min(level, 1 - level) >= FEWEST_FAILURES
        if self._replicate_size and not self._failed and has_many_in_tail:
            half_width = self._half_width_from_replicates(level)
            low = np.floor(level * self._count - half_width)
            high = np.ceil(level * self._count + half_width)
        else:
            # The number of samples below a true quantile is binomial, whatever the distribution.
            low = float(binom.ppf(0.025, self._count, level))
            high = float(binom.ppf(0.975, self._count, level))
        lower = self._at_rank(low, failed_below=self._failed)
        upper = self._at_rank(high + 1, failed_below=0)
        return [lower, upper]

    def _half_width_from_replicates(self, level: float) -> float:
        """Student's, in ranks, from the share of each replicate that lies below the quantile."""
        whole = self._count - self._count % self._replicate_size
        replicates = self._values[:whole].reshape(-1, self._replicate_size)
        shares = (replicates <= self.quantile(level)).mean(axis=1)
        half_width = stdtrit(len(shares) - 1, 0.975) * shares.std(ddof=1) / np.sqrt(len(shares))
        # Each replicate can be off by a point, even where all of them agree.
        return float(max(half_width * self._count, np.sqrt(len(shares))))

    def _at_rank(self, rank: float, failed_below: int) -> float:
        """The value of a rank from 1, if so many failed samples come first."""
        index = int(rank) - 1 - failed_below
        return float(self._ordered[index]) if 0 <= index < self._count else np.nan


def quantile_precision(outputs: Mapping[str, OutputDistribution]) -> float:
    """The widest half interval of any quantile, as a share of it. Infinite if one is unknown."""
    widest = 0.0
    for distribution in outputs.values():
        quantiles = [distribution[name] for name in QUANTILE_LEVELS]
        values = np.array([number(quantile["value"]) for quantile in quantiles])
        low = np.array([number(quantile["interval"][0]) for quantile in quantiles])
        high = np.array([number(quantile["interval"][1]) for quantile in quantiles])
        with np.errstate(all="ignore"):
            # An output that takes both signs can have a quantile of 0, so its spread is the scale.
            takes_both_signs = values[0] <= 0 <= values[-1]
            least_scale = (values[-1] - values[0]) / 2 if takes_both_signs else 0.0
            scale = np.maximum(abs(values), least_scale)
            half_widths = np.where(low == high, 0, (high - low) / 2 / scale)
        widest = max(widest, np.nan_to_num(half_widths, nan=np.inf, posinf=np.inf).max())
    return float(widest)


def failure_cause_shares(lives: Mapping[str, Floats]) -> dict[str, dict[str, float]]:
    """How often each of some competing lives is the shortest.

    Lives that tie share a sample. A sample that never fails counts for none.

    Parameters
    ----------
    lives
        By output name, in runs, each of shape (samples,).

    Returns
    -------
    For each name, its share of `all` samples, and of the tenth that fail `early`.
    """
    shortest = reduce(np.minimum, lives.values())
    ties = reduce(np.add, ((life == shortest).astype(np.uint8) for life in lives.values()))
    ever_fails = shortest < 0.999 * LONGEST_LIFE
    is_early = shortest <= np.quantile(shortest, 0.1, method="inverted_cdf")
    every_sample = np.ones(len(shortest), bool)

    def share(life: Floats, among: Bools) -> float:
        is_cause = (life == shortest) & ever_fails & among
        return float((1 / ties[is_cause]).sum() / among.sum())

    return {
        name: {"all": share(life, every_sample), "early": share(life, is_early)}
        for name, life in lives.items()
    }
