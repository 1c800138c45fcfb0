"""Estimates of a probability from independent replicates, until they are precise enough."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy.special import betaincinv, stdtrit

from spinward.arrays import Floats
from spinward.studies.uncertainty.random_samples import Plan, power_of_two
from spinward.studies.uncertainty.rare_events.form import DesignPoint
from spinward.studies.uncertainty.rare_events.gaussian_mixture import Mixture, centred
from spinward.studies.uncertainty.rare_events.limit_state import Event
from spinward.studies.uncertainty.rare_events.subset_simulation import FLOOR, Descent, descend

_REPLICATES, _SMALLEST, _LARGEST = 32, 64, 4096
_DESCENTS, _LEVEL = 16, 2000
# A run is planned for this share of the target, so that chance seldom makes it fall short.
_AIM = 0.8
# With fewer failures than this, the scatter of the replicates says too little.
FEW = 30


@dataclass(frozen=True)
class Estimate:
    """A probability with its 95 % interval.

    Attributes:
        interval: NaN for FORM, whose error is not one of sampling.
        cov: The standard error over the probability.
        is_bound: No failure was seen, and `probability` is an upper bound.
        unsolved: The part of the probability that is due to points that could not be solved.
        effective: The number of equally weighted failures that the estimate rests on.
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


def bound(method: str, upper: float) -> Estimate:
    return Estimate(method, upper, (0.0, upper), is_bound=True)


def below(descent: Descent) -> float:
    """A bound from a descent that saw no failure: its last level, of which it saw no share."""
    return float(max(descent.reached, FLOOR))


def weighted(
    event: Event,
    mixture: Mixture,
    variance: float,
    cov: float,
    plan: Plan,
    random: np.random.Generator,
) -> Estimate:
    """Importance sampling. `variance` is the relative one of a sample, as a trial showed it."""
    wanted = variance / (_AIM * cov) ** 2
    size = int(np.clip(power_of_two(max(wanted / _REPLICATES, 1)), _SMALLEST, _LARGEST))
    size = max(min(size, power_of_two(event.left / _REPLICATES + 1) // 2), 1)

    def run(count: int) -> Floats:
        points = np.vstack([mixture.draw(plan, size, random) for _ in range(count)])
        margins, weights = event(points), np.zeros(len(points))
        weights[margins < 0] = mixture.weights(points[margins < 0])
        columns = [weights, weights * np.isneginf(margins), weights**2]
        return np.asarray(np.reshape(columns, (3, count, size)).mean(axis=2).T)

    first = max(_REPLICATES, math.ceil(min(wanted, event.left) / size))
    rows = _repeated(run, first, lambda: min(event.left // size, 2**16 // size), cov)
    total, square = len(rows) * size, rows[:, 2].mean()
    if square == 0:
        return bound("importance", float(betaincinv(1, total, 0.975)))
    return _summed("importance", rows, total * rows[:, 0].mean() ** 2 / square)


def plain(
    event: Event, guess: float, cov: float, plan: Plan, random: np.random.Generator
) -> Estimate:
    """Monte Carlo. Where the event or its opposite is seldom seen, the interval is binomial."""
    before = event.evaluations
    found = weighted(event, centred(event.inputs), (1 - guess) / guess, cov, plan, random)
    total = event.evaluations - before
    if found.is_bound:
        return bound("monte_carlo", found.probability)
    seen, (low, high) = round(found.probability * total), found.interval
    # Replicates of balanced points can all agree, and still be off by a point.
    low, high = min(low, (seen - 1) / total), max(high, (seen + 1) / total)
    if min(seen, total - seen) < FEW:
        low = float(betaincinv(seen, total - seen + 1, 0.025))
        high = float(betaincinv(seen + 1, total - seen, 0.975)) if seen < total else 1.0
    details = found.cov, found.replicates, False, found.unsolved
    return Estimate("monte_carlo", found.probability, (low, high), *details)


def subsets(event: Event, cov: float, random: np.random.Generator) -> Estimate:
    """The mean of whole runs of subset simulation. One run cannot know its own error."""
    count = int(np.clip(event.left // (_DESCENTS * 8), 20, _LEVEL))
    runs: list[Descent] = []

    def run(_: int) -> Floats:
        runs.append(last := descend(event, count, event.left, random))
        return np.array([[last.probability, last.reached * last.unsolved]])

    def affordable() -> int:
        # A run that the budget cut short would count as 0.
        needed = count * (max(each.levels for each in runs) + 2) if runs else count
        hopeless = len(runs) >= 4 and not any(each.share for each in runs)
        return int(event.left >= needed and not hopeless)

    rows = _repeated(run, _DESCENTS, affordable, cov)
    if not rows[:, 0].any():
        return bound("subset", max(map(below, runs)))
    return _summed("subset", rows, math.inf)


def _repeated(
    run: Callable[[int], Floats], first: int, affordable: Callable[[], int], cov: float
) -> Floats:
    """Rows of replicates: `first`, and then as many more as their scatter asks for."""
    rows, wanted = list[Floats](), first
    while (count := min(wanted - len(rows), affordable())) > 0:
        rows += list(run(count))
        if len(rows) == wanted and (found := _cov(np.array(rows)[:, 0])) > cov:
            wanted = math.ceil(wanted * min((found / (_AIM * cov)) ** 2, 4))
    return np.array(rows)


def _cov(values: Floats) -> float:
    if len(values) < 2 or not values.any():
        return math.inf
    return float((values / values.mean()).std(ddof=1) / math.sqrt(len(values)))


def _summed(method: str, rows: Floats, effective: float) -> Estimate:
    """Student's interval of the logarithm, since estimates of a small probability are skewed."""
    mean, cov = min(float(rows[:, 0].mean()), 1.0), _cov(rows[:, 0])
    factor = math.exp(min(float(stdtrit(max(len(rows) - 1, 1), 0.975)) * cov, 300))
    interval = mean / factor, min(mean * factor, 1.0)
    return Estimate(method, mean, interval, cov, len(rows), False, rows[:, 1].mean(), effective)
