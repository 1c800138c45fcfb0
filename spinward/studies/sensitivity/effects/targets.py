"""The statistics whose effects are sought, each as a function of one response of the samples."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from spinward.arrays import Floats
from spinward.models.evaluation import Evaluation
from spinward.studies.problem.expressions import Measure
from spinward.studies.problem.failure_event import Failure
from spinward.studies.sensitivity.effects.samples import Sample, quantiles

Statistic = Literal["nominal", "mean", "median", "std", "quantile", "probability"]

# `Failure.margins` gives an unbounded margin as the largest number.
_UNBOUNDED = 1e300


@dataclass(frozen=True)
class Target:
    """One entry of `outputs`.

    The response is the output, or for a probability the margin, which is negative where the event
    happens. An upper quantile is found as a lower one of the negative output, and a probability
    near 1 from the opposite event, so the tail that matters is always the lower.

    Attributes
    ----------
    name
        As the study file spells it.
    is_mirrored
        Whether the response is that of the negative output, or of the opposite event.
    scales
        For a probability, the spread of each comparison's margin, which makes them comparable.
    """

    name: str
    measure: Measure
    statistic: Statistic
    is_mirrored: bool = False
    failure: Failure | None = None
    scales: Floats | float = 1.0

    @property
    def is_by_rank(self) -> bool:
        """Whether it needs only the samples' order, in which a failed one has a place."""
        return self.statistic in ("median", "quantile", "probability")

    @property
    def level(self) -> float:
        """For a quantile, the share of the response that lies below it."""
        if self.statistic == "median":
            return 0.5
        return min(self.measure.level, 1 - self.measure.level)

    def response(self, result: Evaluation) -> Floats:
        """Of shape (samples,), and NaN where a sample failed."""
        if self.failure is None:
            values = result.values[str(self.measure.of)]
            return -values if self.is_mirrored else values
        margins = self.failure.margins(result)
        bounded = np.where(abs(margins) > _UNBOUNDED, np.sign(margins) * np.inf, margins)
        # Dividing must not round a margin to 0, which would lose its sign.
        scaled = np.copysign(np.maximum(abs(bounded) / self.scales, 1e-300), margins)
        of_cut_sets = [scaled[:, cut_set].max(axis=1) for cut_set in self.failure.cut_sets]
        return np.asarray(np.min(of_cut_sets, axis=0))

    def estimate(self, response: Floats, sample: Sample) -> Floats:
        """The statistic of the response, as the jackknife has it."""
        shares = sample.shares
        if self.statistic == "probability":
            return np.asarray(shares @ (ranked(response) < 0))
        if self.is_by_rank:
            return quantiles(ranked(response), shares, np.array([[self.level]]))[:, 0]
        if not np.isfinite(response).all():
            return np.full(len(shares), response.sum() if self.statistic != "std" else np.nan)
        # About one of the samples, a constant output stays exact, and scaled no square overflows.
        deviations = response - response[0]
        if self.statistic != "std":
            return np.asarray(response[0] + shares @ deviations)
        scale = abs(deviations).max() or 1.0
        centred = (deviations - deviations.mean()) / scale
        variance = shares @ centred**2 - (shares @ centred) ** 2
        return np.asarray(scale * np.sqrt(variance.clip(0)))

    def named(self, estimate: Floats) -> Floats:
        """What the study names, from the statistic of the response."""
        if not self.is_mirrored:
            return estimate
        return 1 - estimate if self.failure else -estimate


def ranked(response: Floats) -> Floats:
    """A response with its failed samples at the far end of the tail that matters."""
    return np.where(np.isnan(response), -np.inf, response)


def target_of(name: str, measure: Measure, has_scatter: bool) -> Target:
    """The target of an entry of `outputs`. A probability still needs its `scales`."""
    if not isinstance(measure.of, str):
        return Target(name, measure, "probability", failure=Failure(measure.of))
    if measure.statistic == "quantile":
        is_upper = measure.level > 0.5
        if measure.level == 0.5:
            is_upper = not measure.output.higher_is_better
        return Target(name, measure, "quantile", is_upper)
    if measure.statistic:
        return Target(name, measure, "std" if measure.statistic == "std" else "mean")
    return Target(name, measure, "mean" if has_scatter else "nominal")


def settled(target: Target, result: Evaluation) -> Target:
    """A plain output stands for its median, where its mean would mislead or does not exist."""
    if target.measure.statistic or target.statistic == "nominal":
        return target
    output = target.measure.output
    if output.logarithmic or not np.isfinite(target.response(result)).all():
        return replace(target, statistic="median", is_mirrored=not output.higher_is_better)
    return target
