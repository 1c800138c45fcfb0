"""An output that has effects, and how large a change of it must be to matter."""

import math
from dataclasses import dataclass
from functools import cached_property

from spinward.reports.study.sensitivity.names import Names, opposite_words
from spinward.reports.study.sensitivity.preferences import merit_of
from spinward.studies.sensitivity.summary import (
    CurvePoint,
    Effect,
    InputEffects,
    OutputEffects,
    sensitivity_summary,
)
from spinward.studies.storage.json_values import Stored, number
from spinward.studies.storage.results import Results

# A change is small if it is under a share of the output, and under one of its longest bar.
_SMALL_SHARE_OF_VALUE = 0.01
_SMALL_SHARE_OF_LOGARITHMIC_VALUE = 0.05
_SMALL_SHARE_OF_LONGEST_BAR = 0.05
_ROUNDING = 1e-9


def has_sign(effect: Effect | None, about: float = 0.0) -> bool:
    """Whether an estimate is sure enough to act on, and surely above or below `about`."""
    if effect is None or not effect["converged"]:
        return False
    return number(effect["low"]) > about or number(effect["high"]) < about


def interval_of(point: CurvePoint) -> list[Stored]:
    """The ends of a point's interval. The design's own point is the origin of every offset."""
    return point.get("interval", [point["output"], point["output"]])


@dataclass(frozen=True)
class Target:
    """An output or a statistic that has effects.

    Attributes
    ----------
    words
        What it is called in a sentence, with any article.
    logarithmic
        Its changes are compared as ratios, like those of a life or a probability.
    merit
        1 if more is better, −1 if less is, and 0 if that is not known.
    """

    name: str
    effects: OutputEffects
    words: str
    logarithmic: bool
    merit: int

    @property
    def value(self) -> float:
        """At the design that is studied."""
        return number(self.effects["value"]["value"])

    @property
    def aim(self) -> int:
        """The `merit`, or for a probability without one, the way to its nearer end."""
        if self.merit or self.effects["statistic"] != "probability":
            return self.merit
        return -1 if self.value < 0.5 else 1

    def offset(self, output: float) -> float:
        """How far another value lies above its own, in ratios or in SI. NaN stays NaN."""
        if output == self.value:
            return 0.0
        if not self.logarithmic:
            return output - self.value
        return -math.inf if output <= 0 else math.log(output / self.value)

    @cached_property
    def small(self) -> float:
        """The largest `offset` that does not matter."""
        reaches = []
        for effects in self.effects["inputs"].values():
            reaches += [
                abs(self.offset(number(point["output"]))) for point in computed_points(effects)
            ]
        longest = max(filter(math.isfinite, reaches), default=0.0)
        limits = [_SMALL_SHARE_OF_LONGEST_BAR * longest]
        size = 1.0 if self.logarithmic else abs(self.value)
        if self.logarithmic:
            limits.append(_SMALL_SHARE_OF_LOGARITHMIC_VALUE)
        elif has_sign(self.effects["value"]):
            limits.append(_SMALL_SHARE_OF_VALUE * size)
        return max(min(limits), _ROUNDING * size if math.isfinite(size) else 0.0)

    def least_offset(self, low: Stored, high: Stored) -> float:
        """The offset nearest to 0 that an interval allows."""
        return max(self.offset(number(low)), 0.0) + min(self.offset(number(high)), 0.0)

    def largest_offset(self, output: Stored, low: Stored, high: Stored) -> float:
        """The largest size of offset that an interval allows.

        A changed output shares the samples of the target's own value, and its interval holds that
        value's noise. That noise is no part of the offset, so it is taken out.
        """
        if number(output) == self.value:
            return 0.0
        own = self.effects["value"]
        own_width = self.offset(number(own["high"])) - self.offset(number(own["low"]))
        width = self.offset(number(high)) - self.offset(number(low))
        paired_width = math.sqrt(max(width * width - own_width * own_width, 0.0))
        return abs(self.offset(number(output))) + paired_width / 2


def targets_of(results: Results, names: Names) -> list[Target]:
    """Each output that has effects, in the order in which the study asks for them.

    A probability near 1 is told as that of the opposite event: every change of it would look small.
    """
    summary = sensitivity_summary(results)
    targets = []
    outputs = summary["effects"]["outputs"] if "effects" in summary else {}
    for name, asked in outputs.items():
        words = names.statistic(name, asked)
        merit = merit_of(results.summary, name, asked)
        effects = asked.get("opposite", asked)
        if "opposite" in asked:
            words = opposite_words(words)
            merit = -merit
        spans_decades = effects["statistic"] == "probability" or names.quantities.logarithmic(name)
        logarithmic = spans_decades and 0 < number(effects["value"]["value"]) < math.inf
        targets.append(Target(name, effects, words, logarithmic, merit))
    return targets


def computed_points(effects: InputEffects) -> list[CurvePoint]:
    """An input's curve, or else the ends of its bar."""
    ends = [point for point in (effects["at_low"], effects["at_high"]) if point is not None]
    return list(effects["curve"]) or ends
