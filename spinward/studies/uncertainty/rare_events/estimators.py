"""Estimates of a probability from independent replicates, until they are precise enough.

In each, `cov` is the coefficient of variation at which to stop, unless the budget ends first.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import betaincinv, stdtrit

from spinward.arrays import Floats
from spinward.studies.uncertainty.random_samples import SamplingMethod, power_of_two
from spinward.studies.uncertainty.rare_events.form import DesignPoint
from spinward.studies.uncertainty.rare_events.gaussian_mixture import Mixture, centred_mixture
from spinward.studies.uncertainty.rare_events.limit_state import Event
from spinward.studies.uncertainty.rare_events.subset_simulation import SubsetRun, subset_simulation

FEWEST_FAILURES = 30
"""With fewer failures than this, the scatter of the replicates says too little."""

_FEWEST_REPLICATES = 32
_SMALLEST_REPLICATE = 64
_LARGEST_REPLICATE = 4096
_MOST_POINTS_AT_ONCE = 2**16
_FEWEST_SUBSET_RUNS = 16
_USUAL_SUBSET_LEVELS = 8
_SMALLEST_SUBSET_LEVEL = 20
_LARGEST_SUBSET_LEVEL = 2000
# A run is planned for this share of the target, so that chance seldom makes it fall short.
_AIM = 0.8

# The columns of a table of replicates.
_PROBABILITY = 0
_UNSOLVED = 1
_SQUARED_WEIGHT = 2


@dataclass(frozen=True)
class Estimate:
    """A probability with its 95 % interval.

    Attributes
    ----------
    interval
        NaN for FORM, whose error is not one of sampling.
    cov
        The standard error over the probability.
    is_bound
        No failure was seen, and `probability` is an upper bound.
    unsolved
        The part of the probability that is due to points that could not be solved.
    effective
        The effective sample size: how many equally weighted failures the estimate is as good as.
    points
        The design points that were found.
    """

    method: str
    probability: float
    interval: tuple[float, float] = (math.nan, math.nan)
    cov: float = math.nan
    replicates: int = 0
    is_bound: bool = False
    unsolved: float = 0.0
    effective: float = math.inf
    points: list[DesignPoint] = field(default_factory=list)


def upper_bound(method: str, upper: float) -> Estimate:
    """The result of a method that saw no failure."""
    return Estimate(method, upper, (0.0, upper), is_bound=True)


def importance_sampling_estimate(
    event: Event,
    mixture: Mixture,
    variance: float,
    cov: float,
    sampling: SamplingMethod,
    random: np.random.Generator,
) -> Estimate:
    """The mean, over points drawn from the `mixture`, of the importance weight of each failure.

    `variance` is the relative one of a single sample, as a trial showed it. It sizes the run.
    """
    planned_samples = variance / (_AIM * cov) ** 2
    size = power_of_two(max(planned_samples / _FEWEST_REPLICATES, 1))
    size = int(np.clip(size, _SMALLEST_REPLICATE, _LARGEST_REPLICATE))
    affordable_size = power_of_two(event.left / _FEWEST_REPLICATES + 1) // 2
    size = max(min(size, affordable_size), 1)

    def run_replicates(count: int) -> Floats:
        points = np.vstack([mixture.draw(sampling, size, random) for _ in range(count)])
        margins = event(points)
        weights = np.zeros(len(points))
        weights[margins < 0] = mixture.weights(points[margins < 0])
        columns = [weights, weights * np.isneginf(margins), weights**2]
        return np.asarray(np.reshape(columns, (3, count, size)).mean(axis=2).T)

    def affordable() -> int:
        return min(event.left // size, _MOST_POINTS_AT_ONCE // size)

    planned = max(_FEWEST_REPLICATES, math.ceil(min(planned_samples, event.left) / size))
    replicates = _replicate_until_precise(run_replicates, planned, affordable, cov)
    total = len(replicates) * size
    mean_square = replicates[:, _SQUARED_WEIGHT].mean()
    if mean_square == 0:
        return upper_bound("importance", float(betaincinv(1, total, 0.975)))
    effective = total * replicates[:, _PROBABILITY].mean() ** 2 / mean_square
    return _combine_replicates("importance", replicates, effective)


def monte_carlo_estimate(
    event: Event, guess: float, cov: float, sampling: SamplingMethod, random: np.random.Generator
) -> Estimate:
    """Plain Monte Carlo, sized by a `guess` of the probability.

    Where the event or its opposite is seldom seen, the interval is the exact binomial one.
    """
    evaluations_before = event.evaluations
    variance = (1 - guess) / guess
    standard_normal = centred_mixture(event.inputs)
    estimate = importance_sampling_estimate(event, standard_normal, variance, cov, sampling, random)
    if estimate.is_bound:
        return upper_bound("monte_carlo", estimate.probability)
    total = event.evaluations - evaluations_before
    failures = round(estimate.probability * total)
    if min(failures, total - failures) < FEWEST_FAILURES:
        low = float(betaincinv(failures, total - failures + 1, 0.025))
        high = 1.0
        if failures < total:
            high = float(betaincinv(failures + 1, total - failures, 0.975))
    else:
        # Replicates of balanced points can all agree, and still be off by a point.
        low = min(estimate.interval[0], (failures - 1) / total)
        high = max(estimate.interval[1], (failures + 1) / total)
    return replace(estimate, method="monte_carlo", interval=(low, high), effective=math.inf)


def subset_estimate(event: Event, cov: float, random: np.random.Generator) -> Estimate:
    """The mean of whole runs of subset simulation. One run cannot know its own error."""
    level_size = event.left // (_FEWEST_SUBSET_RUNS * _USUAL_SUBSET_LEVELS)
    level_size = int(np.clip(level_size, _SMALLEST_SUBSET_LEVEL, _LARGEST_SUBSET_LEVEL))
    runs: list[SubsetRun] = []

    def run_one(_: int) -> Floats:
        run = subset_simulation(event, level_size, event.left, random)
        runs.append(run)
        return np.array([[run.probability, run.level_probability * run.unsolved_share]])

    def affordable() -> int:
        # A run that the budget cut short would count as 0.
        levels = max(run.levels for run in runs) + 2 if runs else 1
        is_hopeless = len(runs) >= 4 and not any(run.failed_share for run in runs)
        return int(event.left >= level_size * levels and not is_hopeless)

    replicates = _replicate_until_precise(run_one, _FEWEST_SUBSET_RUNS, affordable, cov)
    if not replicates[:, _PROBABILITY].any():
        return upper_bound("subset", max(run.upper_bound for run in runs))
    return _combine_replicates("subset", replicates, math.inf)


def _replicate_until_precise(
    run: Callable[[int], Floats], planned: int, affordable: Callable[[], int], cov: float
) -> Floats:
    """A row for each replicate: the `planned` ones, and as many more as their scatter asks for.

    `run` makes some replicates, and `affordable` says how many it may make in its next call.
    """
    rows: list[Floats] = []
    while True:
        count = min(planned - len(rows), affordable())
        if count <= 0:
            return np.array(rows)
        rows += list(run(count))
        if len(rows) == planned:
            reached = _cov_of_mean(np.array(rows)[:, _PROBABILITY])
            if reached > cov:
                growth = min((reached / (_AIM * cov)) ** 2, 4)
                planned = math.ceil(planned * growth)


def _cov_of_mean(values: Floats) -> float:
    if len(values) < 2 or not values.any():
        return math.inf
    return float((values / values.mean()).std(ddof=1) / math.sqrt(len(values)))


def _combine_replicates(method: str, replicates: Floats, effective: float) -> Estimate:
    """Student's interval of the logarithm, since estimates of a small probability are skewed."""
    mean = min(float(replicates[:, _PROBABILITY].mean()), 1.0)
    cov = _cov_of_mean(replicates[:, _PROBABILITY])
    student = float(stdtrit(max(len(replicates) - 1, 1), 0.975))
    factor = math.exp(min(student * cov, 300))
    return Estimate(
        method,
        mean,
        interval=(mean / factor, min(mean * factor, 1.0)),
        cov=cov,
        replicates=len(replicates),
        unsolved=replicates[:, _UNSOLVED].mean(),
        effective=effective,
    )
