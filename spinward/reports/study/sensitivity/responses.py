"""The stored effect of one input on one output, and whether it matters."""

import math
from dataclasses import dataclass
from functools import cached_property

from spinward.reports.study.sensitivity.names import SCATTER_SUFFIX
from spinward.reports.study.sensitivity.shares import Share, shares_of
from spinward.reports.study.sensitivity.targets import (
    Target,
    computed_points,
    has_sign,
    interval_of,
)
from spinward.studies.sensitivity.summary import (
    CurvePoint,
    EffectInput,
    InputEffects,
    sensitivity_summary,
)
from spinward.studies.storage.json_values import number
from spinward.studies.storage.results import Results

# A narrow scatter makes a short bar of any input, so this much of its mean is tried as well.
_SHIFT_OF_THE_MEAN = 0.1


@dataclass(frozen=True)
class Response:
    """What one input does to one target.

    Attributes
    ----------
    over
        What the study varies: "scatter", "variables" or "both".
    shares
        The input's indices for the outputs that the target rests on. Those of its range as a
        design variable and of its scatter are both here.
    is_range_checked
        All those outputs have an index for its range, so it has been moved with the other inputs.
    is_unseen
        It would move the target in a real machine, and the model does not see that.
    """

    target: Target
    path: str
    given: EffectInput
    effects: InputEffects
    over: str
    shares: tuple[Share, ...] = ()
    is_range_checked: bool = False
    is_unseen: bool = False

    @property
    def is_variable(self) -> bool:
        """Whether the study lets the designer set it."""
        return self.given["role"] in ("variable", "both")

    @property
    def has_range(self) -> bool:
        """Whether its bar spans its range as a design variable, and not its scatter."""
        return self.is_variable and self.over != "scatter"

    @cached_property
    def points(self) -> list[CurvePoint]:
        """Every computed point that has a value, in the input's order, with the design's own."""
        points = computed_points(self.effects)
        mean = self.given["mean"]
        if not self.effects["curve"] and mean is not None:
            points.append(CurvePoint(input=mean, output=self.target.value))
            points.sort(key=lambda point: float(point["input"]))
        return [point for point in points if not math.isnan(number(point["output"]))]

    def offset(self, point: CurvePoint) -> float:
        """The target's `offset` at one of the points."""
        return self.target.offset(number(point["output"]))

    def sure_offset(self, point: CurvePoint) -> float:
        """As much of that as the point's interval leaves no doubt of."""
        return self.target.least_offset(*interval_of(point))

    @cached_property
    def reach(self) -> float:
        """The largest offset of any point, either way."""
        return max((abs(self.offset(point)) for point in self.points), default=0.0)

    @cached_property
    def bar_length(self) -> float:
        """The span of the offsets. An end without a value counts as long as the other."""
        offsets = [0.0, *map(self.offset, self.points)]
        ends = (self.effects["at_low"], self.effects["at_high"])
        lacks_an_end = any(end and math.isnan(self.offset(end)) for end in ends)
        return (max(offsets) - min(offsets)) * (2 if lacks_an_end else 1)

    @cached_property
    def has_clear_bar(self) -> bool:
        """Whether some point surely differs from the design by more than a little."""
        return any(abs(self.sure_offset(point)) > self.target.small for point in self.points)

    @property
    def is_by_name(self) -> bool:
        """Whether the input is a choice among names, which have no order."""
        return any(isinstance(point["input"], str) for point in self.points)

    @cached_property
    def turn(self) -> tuple[CurvePoint, CurvePoint, CurvePoint] | None:
        """The points before, at and after the clearest peak or dip, if there is one."""
        if self.is_by_name:
            return None
        clearest = None
        depth = self.target.small
        ends = [[self.target.offset(number(end)) for end in interval_of(p)] for p in self.points]
        for sign in (1, -1):
            floors = [min(sign * low, sign * high) for low, high in ends]
            ceilings = [max(sign * low, sign * high) for low, high in ends]
            for middle in range(1, len(ends) - 1):
                before = min(range(middle), key=ceilings.__getitem__)
                after = min(range(middle + 1, len(ends)), key=ceilings.__getitem__)
                prominence = floors[middle] - max(ceilings[before], ceilings[after])
                if prominence > depth:
                    depth = prominence
                    clearest = (self.points[before], self.points[middle], self.points[after])
        return clearest

    def by_slope(self, slope: float, shift: float) -> float:
        """The size of the offset that a slope predicts for a shift of the input."""
        change = abs(slope * shift)
        return change / self.target.value if self.target.logarithmic else change

    @cached_property
    def mean_matters(self) -> bool:
        """Whether the input's value surely moves the target by more than a little."""
        if self.given["role"] == "built-in":
            return False
        if self.has_clear_bar:
            return True
        slope = self.effects["slope"]
        if slope is None or not has_sign(slope):
            return False
        return max(self.reach, self._by_shifted_mean(slope["value"])) > self.target.small

    @cached_property
    def halving_matters(self) -> bool:
        """Whether half the input's scatter surely moves the target by more than a little."""
        halved = self.effects["halved_scatter"]
        if halved is None or not has_sign(halved, about=self.target.value):
            return False
        return abs(self.target.offset(number(halved["value"]))) > self.target.small

    @cached_property
    def offset_by_scatter_slope(self) -> float:
        """For a probability that half the scatter leaves too rare to count, or else 0.

        It is the offset of that halving by the scatter's elasticity, if that surely matters.
        """
        elasticity = self.effects["scatter_elasticity"]
        is_probability = self.target.effects["statistic"] == "probability"
        if not is_probability or self.effects["halved_scatter"] is not None:
            return 0.0
        if elasticity is None or not has_sign(elasticity):
            return 0.0
        offset = -math.log(2) * number(elasticity["value"])
        return offset if abs(offset) > self.target.small else 0.0

    @cached_property
    def share_of_scatter(self) -> Share | None:
        """The index of the input's scatter, if the target is a plain output and it is not small.

        A group's index counts only for a member that has an effect of its own.
        """
        for share in self.shares:
            is_its_own = len(share.factors) == 1 or self.has_clear_bar or self.halving_matters
            is_of_target = share.output == self.target.name and share.is_of_scatter
            if is_of_target and is_its_own and share.stands_out:
                return share
        return None

    @cached_property
    def is_small(self) -> bool:
        """Whether all that was computed of this input alone is surely small."""
        ends = (self.effects["at_low"], self.effects["at_high"])
        points = [*ends, *self.effects["curve"]]
        if any(point is None or math.isnan(number(point["output"])) for point in points):
            return False
        largest = self.target.largest_offset
        sizes = [largest(point["output"], *interval_of(point)) for point in self.points]
        slope = self.effects["slope"]
        if slope is not None:
            sizes += [self._by_shifted_mean(slope["low"]), self._by_shifted_mean(slope["high"])]
        halved = self.effects["halved_scatter"]
        if halved is not None:
            sizes.append(largest(halved["value"], halved["low"], halved["high"]))
        elif self.given["std"] and self.over != "variables":
            return False
        return all(size <= self.target.small for size in sizes)

    def _by_shifted_mean(self, slope: float) -> float:
        """A design variable has its range instead."""
        shift = 0.0 if self.has_range else _SHIFT_OF_THE_MEAN * (self.given["mean"] or 0.0)
        return self.by_slope(number(slope), shift)


def responses_of(results: Results, target: Target) -> dict[str, Response]:
    """What each input does to a target, with the longest bar first."""
    summary = sensitivity_summary(results)
    asked = summary.get("asked", {}).get(target.name)
    sources = asked["rests_on"] if asked else [target.name]
    shares = [share for source in sources for share in shares_of(summary, source)]
    # Such an output has no indices, and no input moved it in any sample.
    constant: set[str] = set()
    for caveat in results.caveats:
        if caveat.code == "output-does-not-vary":
            constant.update(caveat.outputs)
    responses = {}
    for path, effects in target.effects["inputs"].items():
        factors = {path, path + SCATTER_SUFFIX}
        given = summary["effects"]["inputs"][path]
        has_range = given["role"] in ("variable", "both") and summary["over"] != "scatter"
        own_shares = []
        for share in shares:
            if factors.intersection(share.factors):
                own_shares.append(share.of_input(path, has_range))
        checked = {share.output for share in own_shares if not share.is_of_scatter}
        responses[path] = Response(
            target,
            path,
            given,
            effects,
            summary["over"],
            tuple(own_shares),
            is_range_checked=checked | constant >= set(sources),
            is_unseen=asked is not None and path in asked["blind_to"],
        )
    return dict(sorted(responses.items(), key=lambda item: -item[1].bar_length))
