"""The targets after large changes: half of a scatter, the ends of a bar, the points of a curve.

Each is evaluated on a part of the sample, and compared with that same part as it was. So most of
the noise cancels, and the precise value of the whole sample anchors the result.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from spinward.arrays import Floats
from spinward.studies.sensitivity.effects.sampler import Change, Sampler
from spinward.studies.sensitivity.effects.samples import (
    Estimate,
    Sample,
    effective_count,
    quantiles,
)
from spinward.studies.sensitivity.effects.slopes import Sampled
from spinward.studies.sensitivity.effects.tails import relocated_sample
from spinward.studies.sensitivity.effects.targets import Target, ranked

# A quantile is averaged over these scores around its own, so that no single sample decides.
_AROUND = np.linspace(-0.3, 0.3, 7)
# A probability that changes by more than this factor has left the sample behind.
_LARGEST_FACTOR = 20.0
_FEWEST_FAILURES = 10
_SMALLEST_PROBABILITY = 1e-100
_FORM_STARTS = 3


@dataclass(frozen=True)
class Changed:
    """The statistic of a response after a change, with its 95 % interval. NaN if it is unknown."""

    value: float
    low: float
    high: float


_UNKNOWN = Changed(math.nan, math.nan, math.nan)


class FiniteChanges:
    """Evaluates the targets of one sample under changes, on about `count` of its points."""

    def __init__(
        self,
        sampler: Sampler,
        sample: Sample,
        sampled: Sequence[Sampled],
        count: int,
        random: np.random.Generator,
    ) -> None:
        self._sampler = sampler
        self._random = random
        self._part, rows = sample.first(count)
        self._before = [Sampled(each.target, each.response[rows]) for each in sampled]
        self._values = {
            each.target.name: Estimate(each.target.estimate(each.response, sample))
            for each in sampled
        }

    def under(self, changes: Sequence[Change]) -> dict[str, list[Changed]]:
        """For each target by its name, its statistic under each change."""
        [results] = self._sampler.run([(self._part.scores, changes)])
        changed: dict[str, list[Changed]] = {}
        for before in self._before:
            target = before.target
            changed[target.name] = [
                self._compare(before, change, target.response(result))
                for change, result in zip(changes, results, strict=True)
            ]
        return changed

    def _compare(self, before: Sampled, change: Change, after: Floats) -> Changed:
        target = before.target
        value = self._values[target.name]
        if np.array_equal(before.response, after, equal_nan=True):
            return _around(value.value, value.half_width)
        if np.isnan(after).mean() > 0.5:
            return _UNKNOWN
        if target.statistic == "probability":
            return self._probability(before, change, after)

        both = np.concatenate([before.response, after])
        has_one_sign = target.statistic == "std" or not ((both < 0).any() and (both > 0).any())
        old, new = self._statistics(target, before.response, after, has_one_sign)
        if not np.isfinite(new[0]):
            # Failed samples rank below all others, so such a quantile is one of theirs.
            is_failed = np.isnan(after).any() and not new[0] > 0
            return _UNKNOWN if is_failed else Changed(new[0], new[0], new[0])
        if has_one_sign and old.all() and np.isfinite(old).all():
            ratio = Estimate(new / old)
            errors = (ratio.half_width * value.value, ratio.value * value.half_width)
            return _around(ratio.value * value.value, math.hypot(*errors))
        rise = Estimate(new - old)
        return _around(value.value + rise.value, math.hypot(rise.half_width, value.half_width))

    def _statistics(
        self, target: Target, before: Floats, after: Floats, has_one_sign: bool
    ) -> tuple[Floats, Floats]:
        """A quantile is averaged in logarithms only where the two are then compared as a ratio."""
        part = self._part
        if not target.is_by_rank:
            return target.estimate(before, part), target.estimate(after, part)
        levels = ndtr(ndtri(target.level) + _AROUND)[None]
        around = np.array(
            [quantiles(ranked(each), part.shares, levels) for each in (before, after)]
        )
        if not (np.isfinite(around).all() and around.all()):
            old, new = around[:, :, len(_AROUND) // 2]
        elif has_one_sign:
            old, new = np.sign(around[:, :, 0]) * np.exp(np.log(abs(around)).mean(axis=2))
        else:
            old, new = around.mean(axis=2)
        return old, new

    def _probability(self, before: Sampled, change: Change, after: Floats) -> Changed:
        target = before.target
        part = self._part
        value = self._values[target.name]
        old = target.estimate(before.response, part)
        new = target.estimate(after, part)
        is_near = 1 / _LARGEST_FACTOR < new[0] / old[0] < _LARGEST_FACTOR
        is_seen = min(_failures(part, before.response), _failures(part, after)) >= len(part) / 32
        if is_near and is_seen and old.all() and new.all():
            if part.mixture is None:
                rise = Estimate(new - old, allowance=1 / len(part))
                half_width = math.hypot(rise.half_width, value.half_width)
                if value.value + rise.value > 2 * half_width:
                    return _probability_around(value.value + rise.value, half_width)
            else:
                ratio = Estimate(new / old)
                probability = ratio.value * value.value
                errors = (ratio.half_width * value.value, ratio.value * value.half_width)
                if probability < 0.2:
                    return _probability_around(probability, math.hypot(*errors))
        return self._relocated_probability(before, change)

    def _relocated_probability(self, before: Sampled, change: Change) -> Changed:
        """A new estimate, by importance sampling around the design points after the change."""
        target = before.target
        failures = self._part.scores[ranked(before.response) < 0]
        likeliest = failures[np.argsort((failures**2).sum(axis=1))[:_FORM_STARTS]]
        starts = np.vstack([np.zeros(self._sampler.inputs), likeliest])
        sample = relocated_sample(self._sampler, target, change, self._part, starts, self._random)
        response = target.response(self._sampler.at(sample.scores, change))
        estimate = Estimate(target.estimate(response, sample))
        if estimate.value > 0.5:
            estimate = Estimate(1 - sample.shares @ (response >= 0), allowance=1 / len(sample))
        if _failures(sample, response) < _FEWEST_FAILURES or estimate.value < _SMALLEST_PROBABILITY:
            return _UNKNOWN
        return _probability_around(estimate.value, estimate.half_width)


def _failures(sample: Sample, response: Floats) -> float:
    return effective_count(sample.weights[ranked(response) < 0])


def _around(value: float, half_width: float) -> Changed:
    return Changed(value, value - half_width, value + half_width)


def _probability_around(value: float, half_width: float) -> Changed:
    """The interval is even in the logarithm, since estimates of a small probability are skewed."""
    factor = math.exp(min(half_width / value, 100))
    return Changed(min(value, 1.0), min(value / factor, 1.0), min(value * factor, 1.0))
