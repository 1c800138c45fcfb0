"""What was computed for one target, and what its samples say against using it."""

from dataclasses import dataclass, field

import numpy as np

from spinward.arrays import Floats
from spinward.studies.sensitivity.effects.finite_changes import Changed
from spinward.studies.sensitivity.effects.samples import Estimate, Sample
from spinward.studies.sensitivity.effects.slopes import Sampled, Slopes

# A plain output changes sign if this share of its samples has the other one.
_OTHER_SIGN = 0.05
# One sample that has more than this share of the variance makes the intervals of moments unsound.
_LARGEST_SHARE_OF_VARIANCE = 0.3
_FEWEST_TO_JUDGE_TAILS = 256


@dataclass
class Found:
    """All that was computed for one target.

    Attributes
    ----------
    halved, ends, between
        By each factor's name, the statistic with half its scatter, and at its positions.
    """

    sampled: Sampled
    sample: Sample
    slopes: Slopes
    halved: dict[str, Changed] = field(default_factory=dict)
    ends: dict[str, list[Changed]] = field(default_factory=dict)
    between: dict[str, list[Changed]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        target = self.sampled.target
        self.values: Floats = target.estimate(self.sampled.response, self.sample)

    def bar_length(self, name: str) -> float:
        """How far a factor moves the statistic: in decades, for a probability."""
        values = np.array([self.values[0], *(each.value for each in self.ends.get(name, ()))])
        if self.sampled.target.statistic == "probability":
            # One that was too small to find counts as long a bar as the other end's.
            decades = np.log10(values[~np.isnan(values)])
            return float(np.ptp(decades) * (2 if np.isnan(values).any() else 1))
        return float(np.ptp(values[~np.isnan(values)]))


def spread_of(response: Floats) -> float:
    """A standard deviation that extreme or missing samples do not spoil."""
    finite = response[np.isfinite(response)]
    return float(np.ptp(np.quantile(finite, [0.16, 0.84])) / 2)


def has_heavy_tail(found: Found) -> bool:
    """Whether a mean or a standard deviation rests on a few extreme samples."""
    response = found.sampled.response
    if found.sampled.target.is_by_rank or len(response) < _FEWEST_TO_JUDGE_TAILS:
        return False
    deviations = abs(response - np.median(response))
    if not deviations.any():
        return False
    return bool(1 / ((deviations / deviations.max()) ** 2).sum() > _LARGEST_SHARE_OF_VARIANCE)


def obstacle_to_elasticities(found: Found, value: Estimate) -> str:
    """Why the output has no logarithm to speak of, or nothing."""
    target = found.sampled.target
    if target.statistic == "probability":
        return ""
    response = found.sampled.response
    seen = response[~np.isnan(response)]
    if target.statistic == "nominal":
        seen = np.array([each.value for ends in found.ends.values() for each in ends])
    other_sign = float((seen * np.sign(found.values[0]) < 0).mean()) if len(seen) else 0.0
    is_rounding = abs(value.value) <= 1e-12 * spread_of(response)
    may_be_zero = other_sign > 0 and abs(value.value) <= 2 * value.half_width
    if is_rounding or not value.values.all() or (may_be_zero and target.statistic != "std"):
        return "The output is 0, as far as can be told, so only its slopes are given."
    if target.statistic == "std" or not other_sign:
        return ""
    moves = [abs(slope.value * step.origin) / 100 for step, slope in found.slopes.items()]
    is_crossed_by_one_percent = any(move > abs(value.value) for move in moves)
    if is_crossed_by_one_percent or (not target.measure.statistic and other_sign >= _OTHER_SIGN):
        return "The output changes sign, so only its slopes are given."
    return ""
