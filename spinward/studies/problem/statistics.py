"""Objectives and requirements of many designs, with the same random numbers for each."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from spinward.arrays import Floats, Ints, Texts, blank_texts, chunks
from spinward.errors import InputError
from spinward.models.batch import Batch
from spinward.models.evaluation import CHUNK, Evaluation, evaluate_batch
from spinward.models.machine import Machine
from spinward.studies.problem.design_variables import Designs, alike, design_at
from spinward.studies.problem.expressions import Measure
from spinward.studies.uncertainty.joint_distribution import Scatter, scattered
from spinward.studies.uncertainty.random_samples import power_of_two

# Samples expected beyond a quantile: by default, and at the least.
_IN_TAIL, _FEWEST_IN_TAIL = 40, 5
_FOR_MOMENTS, _FOR_PROBABILITIES, _MOST_SAMPLES = 256, 8192, 2**20


def sample_size(measure: Measure, given: int | None) -> int:
    """How many samples a statistic gets. A quantile that they cannot see is refused."""
    if measure.statistic == "probability":
        return power_of_two(max(given or _FOR_PROBABILITIES, _FOR_MOMENTS))
    if measure.statistic != "quantile":
        return power_of_two(given or _FOR_MOMENTS)
    tail = min(measure.level, 1 - measure.level)
    if tail * _MOST_SAMPLES < _FEWEST_IN_TAIL:
        raise InputError(
            f"a quantile of {tail:.3g} is too rare for sampling to see; allowed: at least "
            f"{_FEWEST_IN_TAIL / _MOST_SAMPLES:.1g}. Limit a probability(…) instead."
        )
    size = power_of_two(given or min(max(_IN_TAIL / tail, _FOR_MOMENTS), _MOST_SAMPLES))
    if tail * size < _FEWEST_IN_TAIL:
        raise InputError(
            f"{given} samples cannot see a probability of {tail:.3g}. Set optimize.samples to at "
            f"least {power_of_two(_FEWEST_IN_TAIL / tail)}, or leave it out."
        )
    return size


@dataclass(frozen=True)
class Sample:
    """Statistics that share random numbers, and those as scores: (samples, uncertain inputs).

    Each estimate gets a margin of so many standard `errors` on either side.
    """

    measures: tuple[Measure, ...]
    scatter: Scatter
    scores: Floats
    errors: float

    def estimates(self, result: Evaluation) -> dict[str, Floats] | None:
        """None if they are not to be had, because a sample failed."""
        if result.failed.any():
            return None
        return {m.name: statistic(m, result.values[str(m.of)], self.errors) for m in self.measures}


@dataclass(frozen=True)
class Measured:
    """Each measure of each design, and why a design has NaN for some.

    `estimates[name]` is (designs, 3): the least that it may be, the value, and the most.
    """

    estimates: dict[str, Floats]
    reasons: Texts

    def column(self, index: int) -> dict[str, Floats]:
        return {name: estimate[:, index] for name, estimate in self.estimates.items()}

    def take(self, rows: Ints) -> "Measured":
        return Measured({n: each[rows] for n, each in self.estimates.items()}, self.reasons[rows])

    @staticmethod
    def join(parts: Sequence["Measured"]) -> "Measured":
        names = parts[0].estimates
        estimates = {n: np.concatenate([part.estimates[n] for part in parts]) for n in names}
        return Measured(estimates, np.concatenate([part.reasons for part in parts]))


def nominal(machine: Machine, designs: Designs, count: int, outputs: Sequence[str]) -> Measured:
    """Some `outputs` without scatter. A design that cannot run fails, even if there are none."""
    estimates, reasons = {name: np.full((count, 3), np.nan) for name in outputs}, blank_texts(count)
    for rows, chosen, numbers in alike(machine, designs, count):
        found = evaluate_batch(Batch(chosen, numbers, len(rows)), outputs, must_run=True)
        reasons[rows] = found.reasons
        for name, column in found.values.items():
            estimates[name][rows] = column[:, None]
    return Measured(estimates, reasons)


def statistics(
    machine: Machine, designs: Designs, count: int, samples: Sequence[Sample]
) -> Measured:
    """The measures of some `samples`."""
    names = [each.name for sample in samples for each in sample.measures]
    estimates, reasons = {name: np.full((count, 3), np.nan) for name in names}, blank_texts(count)
    for (rows, chosen, numbers), sample in product(alike(machine, designs, count), samples):
        for row, result in zip(rows, _sampled(chosen, numbers, len(rows), sample), strict=True):
            if (found := sample.estimates(result)) is None:
                reasons[row] = reasons[row] or result.failures("samples")
            for name, estimate in (found or {}).items():
                estimates[name][row] = estimate
    return Measured(estimates, reasons)


def _sampled(
    machine: Machine, designs: Designs, count: int, sample: Sample
) -> Iterator[Evaluation]:
    """Each design on the sample. Several share a batch where it is small."""
    needed = list(dict.fromkeys(name for each in sample.measures for name in each.outputs))
    size, drawn = len(sample.scores), dict[tuple[str, bytes], Floats]()
    for group in chunks(count, max(CHUNK // size, 1)):
        each = [
            scattered(machine, design_at(designs, row), sample.scatter, sample.scores, None, drawn)
            for row in range(group.start, group.stop)
        ]
        # What depends on a design's own value would only pile up.
        drawn = {k: v for k, v in drawn.items() if v is each[-1].columns[k[0]]}
        result = evaluate_batch(Batch.joined(each), needed)
        yield from (result.take(rows) for rows in chunks(size * len(each), size))


def statistic(measure: Measure, sample: Floats, errors: float) -> Floats:
    """The estimate, between the standard `errors` that independent samples would have."""
    steps, count = errors * np.array([-1, 0, 1]), len(sample)
    if measure.statistic == "quantile":
        error = math.sqrt(measure.level * (1 - measure.level) / count)
        ranks = ((measure.level + steps * error) * count).astype(int).clip(0, count - 1)
        return np.asarray(np.sort(sample)[ranks])
    mean, std = moments(sample)
    if math.isinf(std):
        return np.full(3, np.inf)
    if measure.statistic == "mean":
        return np.asarray(mean + steps * std / math.sqrt(count))
    return np.asarray(std * (1 + steps / math.sqrt(2 * count)))


def moments(sample: Floats) -> tuple[float, float]:
    """Mean and standard deviation, scaled so that the square of an absurd life cannot overflow."""
    scale = float(abs(sample).max()) or 1.0
    if not math.isfinite(scale):
        return scale, scale
    return scale * float((sample / scale).mean()), scale * float((sample / scale).std(ddof=1))
