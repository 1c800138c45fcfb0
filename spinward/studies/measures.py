"""Objectives and requirements of many designs, with the same random numbers for each."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats, Texts
from spinward.errors import InputError
from spinward.models.batch import Batch
from spinward.models.evaluation import evaluate_batch
from spinward.models.machine import Machine
from spinward.studies.conditions import holds
from spinward.studies.expressions import Condition, Measure, comparisons
from spinward.studies.uncertainty import Scatter, scattered

# Samples expected beyond a quantile or a limit on probability: by default, and at the least.
_IN_TAIL, _FEWEST_IN_TAIL = 40, 5
_FOR_MOMENTS, _MOST_SAMPLES = 256, 2**20


def power_of_two(count: float) -> int:
    """The least power of two that is at least `count`: Sobol' points are balanced only there."""
    return 1 << math.ceil(math.log2(count))


def sample_size(measure: Measure, requirements: Sequence[Condition], given: int | None) -> int:
    """How many samples a statistic gets. A tail that they cannot see is refused."""
    if measure.statistic in ("mean", "std"):
        return power_of_two(given or _FOR_MOMENTS)
    levels = [measure.level] if measure.statistic == "quantile" else []
    for each in (each for requirement in requirements for each in comparisons(requirement)):
        if measure.statistic == "probability" and measure in (each.lesser, each.greater):
            levels += [side for side in (each.lesser, each.greater) if isinstance(side, float)]
    tail = min((min(level, 1 - level) for level in levels), default=0.01)
    if tail * _MOST_SAMPLES < _FEWEST_IN_TAIL:
        raise InputError(
            f"a probability of {tail:.3g} is too rare for sampling to see; allowed: at least "
            f"{_FEWEST_IN_TAIL / _MOST_SAMPLES:.1g}."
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
    """Statistics that share random numbers, and those as scores: (samples, uncertain inputs)."""

    measures: tuple[Measure, ...]
    scatter: Scatter
    scores: Floats


@dataclass(frozen=True)
class Measured:
    """Each measure of each design, and why a design has NaN for some.

    `estimates[name]` is (designs, 3): a standard error below the value, the value, and one above.
    """

    estimates: dict[str, Floats]
    reasons: Texts

    def column(self, index: int) -> dict[str, Floats]:
        return {name: estimate[:, index] for name, estimate in self.estimates.items()}

    @staticmethod
    def join(parts: Sequence["Measured"]) -> "Measured":
        names = parts[0].estimates
        estimates = {n: np.concatenate([part.estimates[n] for part in parts]) for n in names}
        return Measured(estimates, np.concatenate([part.reasons for part in parts]))


def measure(
    machine: Machine,
    designs: Mapping[str, Floats],
    outputs: Sequence[str],
    samples: Sequence[Sample],
) -> Measured:
    """Nominal `outputs`, and the statistics of `samples`. One failed sample fails its design."""
    count = len(next(iter(designs.values())))
    nominal = evaluate_batch(Batch(machine, designs, count), outputs, must_run=True)
    estimates = {name: column[:, None].repeat(3, axis=1) for name, column in nominal.values.items()}
    reasons = nominal.reasons
    for sample in samples:
        names = list(dict.fromkeys(name for each in sample.measures for name in each.outputs))
        estimates |= {each.name: np.full((count, 3), np.nan) for each in sample.measures}
        for row in range(count):
            design = {path: column[row] for path, column in designs.items()}
            batch = scattered(machine, design, sample.scatter, sample.scores)
            result = evaluate_batch(batch, names)
            if result.failed.any():
                reasons[row] = reasons[row] or result.failures("samples")
                continue
            for each in sample.measures:
                estimates[each.name][row] = statistic(each, result.values)
    return Measured(estimates, reasons)


def statistic(measure: Measure, values: Mapping[str, Floats]) -> Floats:
    """The estimate, between the standard errors that independent samples would have."""
    steps = np.array([-1, 0, 1])
    if not isinstance(measure.of, str):
        event = holds(measure.of, values)
        count, share = len(event), float(event.mean())
        # Wilson's interval, which is not empty where the event was never seen.
        half = math.sqrt(share * (1 - share) / count + 0.25 / count**2)
        wilson = (share + 0.5 / count + steps * half) / (1 + 1 / count)
        return np.where(steps == 0, share, wilson.clip(0, 1))
    sample = values[measure.of]
    count = len(sample)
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
