"""The shell's `model_factor`, from burst tests that it held or that breached it.

A test's demand is its fragment's energy over the formulas' capacity, and the shell holds if its own
factor is above that. The factor is lognormal from test to test. A handful of tests has no maximum
likelihood, so its median and its scatter are weighed on a grid, from wide assumptions.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import log_ndtr, ndtr, ndtri

from spinward.arrays import Bools, Floats

# Before any test: the median is 1 within this factor, and the scatter that cov within that factor,
# each as one standard deviation.
MEDIAN_WITHIN, COV, COV_WITHIN = 2.0, 0.15, 1.5
_TAIL = 0.01


@dataclass(frozen=True)
class Calibration:
    """The factor of one more shell, as a lognormal law with its `median` and 1 % quantile."""

    median: float
    log_std: float

    @property
    def mean(self) -> float:
        return self.median * float(np.exp(self.log_std**2 / 2))

    @property
    def cov(self) -> float:
        return float(np.sqrt(np.expm1(self.log_std**2)))

    @property
    def low(self) -> float:
        return self.median * float(np.exp(ndtri(_TAIL) * self.log_std))


def calibrate(demand: Floats, held: Bools, count: Floats) -> Calibration:
    """If nothing breached, the median is at most 1 or the highest demand: no test shows more."""
    x, prior = np.log(demand), np.log(MEDIAN_WITHIN)
    spans = [(min(x.min(), 0) - 6 * prior, max(x.max(), 0) + 6 * prior), (-6.0, 6.0)]
    for _ in range(2):  # The second grid covers only what the first has left possible.
        medians, scores = np.linspace(*spans[0], 601), np.linspace(*spans[1], 101)
        median, scatter = medians[:, None], np.sqrt(np.log1p(COV**2)) * COV_WITHIN**scores
        log_weight = -((median / prior) ** 2) / 2 - scores**2 / 2
        for at, sign, times in zip(x, np.where(held, 1, -1), count, strict=True):
            log_weight += times * log_ndtr(sign * (median - at) / scatter)
        weight = np.exp(log_weight - log_weight.max())
        weight /= weight.sum()
        spans = [_support(medians, weight.sum(axis=1)), _support(scores, weight.sum(axis=0))]

    def quantile(level: float) -> float:
        def excess(at: float) -> float:
            return float((weight * ndtr((at - median) / scatter)).sum()) - level

        return float(brentq(excess, median[0, 0] - 5, median[-1, 0] + 5))

    middle = min(quantile(0.5), max(x.max(), 0) if held[count > 0].all() else np.inf)
    least = float(weight.sum(axis=0) @ scatter)
    log_std = max((quantile(_TAIL) - middle) / float(ndtri(_TAIL)), least)
    return Calibration(float(np.exp(middle)), log_std)


def _support(grid: Floats, weight: Floats) -> tuple[float, float]:
    possible, step = grid[weight > 1e-9], grid[1] - grid[0]
    return possible[0] - step, possible[-1] + step
