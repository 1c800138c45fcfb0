"""Objectives and constraints of many designs, with common random numbers for their statistics."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats, Ints, Texts, blank_texts, chunks
from spinward.errors import InputError
from spinward.models.batch import Batch
from spinward.models.evaluation import CHUNK, Evaluation, evaluate_batch
from spinward.models.machine import Machine
from spinward.studies.problem.design_variables import Designs, design_at, group_by_choices
from spinward.studies.problem.expressions import Measure
from spinward.studies.uncertainty.joint_distribution import Scatter, sample_design
from spinward.studies.uncertainty.random_samples import power_of_two

_SAMPLES_FOR_MOMENTS = 256
_SAMPLES_FOR_PROBABILITIES = 8192
_MOST_SAMPLES = 2**20
# How many samples are expected beyond a quantile.
_USUAL_IN_TAIL = 40
_FEWEST_IN_TAIL = 5


def sample_size(measure: Measure, given: int | None) -> int:
    """How many samples a statistic gets: `given` or the usual number, up to a power of two.

    Raises
    ------
    InputError
        For a quantile that so few samples cannot see.
    """
    if measure.statistic == "probability":
        return power_of_two(max(given or _SAMPLES_FOR_PROBABILITIES, _SAMPLES_FOR_MOMENTS))
    if measure.statistic != "quantile":
        return power_of_two(given or _SAMPLES_FOR_MOMENTS)
    tail = min(measure.level, 1 - measure.level)
    if tail * _MOST_SAMPLES < _FEWEST_IN_TAIL:
        raise InputError(
            f"a quantile of {tail:.3g} is too rare for sampling to see; allowed: at least "
            f"{_FEWEST_IN_TAIL / _MOST_SAMPLES:.1g}. Limit a probability(…) instead."
        )
    usual = min(max(_USUAL_IN_TAIL / tail, _SAMPLES_FOR_MOMENTS), _MOST_SAMPLES)
    size = power_of_two(given or usual)
    if tail * size < _FEWEST_IN_TAIL:
        raise InputError(
            f"{given} samples cannot see a probability of {tail:.3g}. Set optimize.samples to at "
            f"least {power_of_two(_FEWEST_IN_TAIL / tail)}, or leave it out."
        )
    return size


@dataclass(frozen=True)
class CommonSample:
    """Statistics that share their random numbers, with each other and between designs.

    Attributes
    ----------
    measures
        Means, standard deviations and quantiles.
    scores
        Standard normal scores of the `scatter`, of shape (samples, uncertain inputs).
    errors
        How many standard errors each estimate's interval reaches to either side.
    """

    measures: tuple[Measure, ...]
    scatter: Scatter
    scores: Floats
    errors: float

    def estimates(self, result: Evaluation) -> dict[str, Floats] | None:
        """Each measure of one design, as `estimate_statistic` gives it. None if a sample failed."""
        if result.failed.any():
            return None
        return {
            measure.name: estimate_statistic(measure, result.values[str(measure.of)], self.errors)
            for measure in self.measures
        }


@dataclass(frozen=True)
class Estimates:
    """Each measure of each design.

    Attributes
    ----------
    estimates
        By name, in SI, of shape (designs, 3): the interval's lower end, the value, the upper end.
    reasons
        Why a design has NaN for some, of shape (designs,).
    """

    estimates: dict[str, Floats]
    reasons: Texts

    def column(self, index: int) -> dict[str, Floats]:
        """The lower ends (0), the values (1) or the upper ends (2) of every measure."""
        return {name: estimate[:, index] for name, estimate in self.estimates.items()}

    def take(self, rows: Ints) -> "Estimates":
        """Those of some designs."""
        estimates = {name: estimate[rows] for name, estimate in self.estimates.items()}
        return Estimates(estimates, self.reasons[rows])

    @staticmethod
    def join(parts: Sequence["Estimates"]) -> "Estimates":
        """Those of all the parts' designs, in order."""
        estimates = {}
        for name in parts[0].estimates:
            estimates[name] = np.concatenate([part.estimates[name] for part in parts])
        return Estimates(estimates, np.concatenate([part.reasons for part in parts]))


def _unknown(names: Sequence[str], count: int) -> Estimates:
    return Estimates({name: np.full((count, 3), np.nan) for name in names}, blank_texts(count))


def evaluate_nominal(
    machine: Machine, designs: Designs, count: int, outputs: Sequence[str]
) -> Estimates:
    """The `outputs` of `count` designs without scatter. One that cannot run always fails."""
    nominal = _unknown(outputs, count)
    for rows, variant, numbers in group_by_choices(machine, designs, count):
        result = evaluate_batch(Batch(variant, numbers, len(rows)), outputs, must_run=True)
        nominal.reasons[rows] = result.reasons
        for name, column in result.values.items():
            nominal.estimates[name][rows] = column[:, None]
    return nominal


def evaluate_statistics(
    machine: Machine, designs: Designs, count: int, samples: Sequence[CommonSample]
) -> Estimates:
    """The measures of the `samples`, for each of `count` designs."""
    names = [measure.name for sample in samples for measure in sample.measures]
    sampled = _unknown(names, count)
    for rows, variant, numbers in group_by_choices(machine, designs, count):
        for sample in samples:
            results = _evaluate_on_sample(variant, numbers, len(rows), sample)
            for row, result in zip(rows, results, strict=True):
                estimates = sample.estimates(result)
                if estimates is None:
                    sampled.reasons[row] = sampled.reasons[row] or result.failures("samples")
                    continue
                for name, estimate in estimates.items():
                    sampled.estimates[name][row] = estimate
    return sampled


def _evaluate_on_sample(
    machine: Machine, designs: Designs, count: int, sample: CommonSample
) -> Iterator[Evaluation]:
    """Each design's outputs on the sample. Several designs share a batch where it is small."""
    outputs = list(dict.fromkeys(name for measure in sample.measures for name in measure.outputs))
    size = len(sample.scores)
    # The values of an uncertain input, by its path and its centre, are drawn only once.
    drawn: dict[tuple[str, bytes], Floats] = {}
    for group in chunks(count, max(CHUNK // size, 1)):
        batches = [
            sample_design(
                machine, design_at(designs, row), sample.scatter, sample.scores, None, drawn
            )
            for row in range(group.start, group.stop)
        ]
        # Those that are centred on a design's own value would only pile up.
        last_columns = batches[-1].columns
        drawn = {key: values for key, values in drawn.items() if values is last_columns[key[0]]}
        result = evaluate_batch(Batch.joined(batches), outputs)
        for rows in chunks(size * len(batches), size):
            yield result.take(rows)


def estimate_statistic(measure: Measure, sample: Floats, errors: float) -> Floats:
    """A mean, a standard deviation or a quantile, with its interval.

    For n independent samples, the standard errors are σ/√n for the mean, σ/√(2n) for the standard
    deviation of a normal output, and √(p (1 − p) / n) in the level p of a quantile (closed forms).

    Parameters
    ----------
    sample
        The output's values in SI, of shape (n,).
    errors
        How many standard errors the interval reaches to either side.

    Returns
    -------
    Shape (3,), in the sample's unit: the lower end, the estimate and the upper end.
    """
    count = len(sample)
    offsets = errors * np.array([-1, 0, 1])
    if measure.statistic == "quantile":
        level_error = math.sqrt(measure.level * (1 - measure.level) / count)
        levels = measure.level + offsets * level_error
        ranks = (levels * count).astype(int).clip(0, count - 1)
        return np.asarray(np.sort(sample)[ranks])
    mean, std = moments(sample)
    if math.isinf(std):
        return np.full(3, np.inf)
    if measure.statistic == "mean":
        return np.asarray(mean + offsets * std / math.sqrt(count))
    return np.asarray(std * (1 + offsets / math.sqrt(2 * count)))


def moments(sample: Floats) -> tuple[float, float]:
    """A sample's mean, and its standard deviation over n − 1.

    The sample is scaled first, so that the square of an absurdly long life cannot overflow.
    """
    scale = float(abs(sample).max()) or 1.0
    if not math.isfinite(scale):
        return scale, scale
    scaled = sample / scale
    return scale * float(scaled.mean()), scale * float(scaled.std(ddof=1))
