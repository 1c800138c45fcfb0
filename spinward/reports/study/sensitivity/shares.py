"""Sensitivity indices for people, by whichever method. They rank inputs, with no direction."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

from spinward.reports.study.sensitivity.names import Names, capitalized
from spinward.studies.sensitivity.summary import (
    MethodTitle,
    OutputSensitivity,
    SensitivitySummary,
)
from spinward.studies.storage.json_values import number


@dataclass(frozen=True)
class Presentation:
    """How one method's indices are shown.

    Attributes
    ----------
    main_index, main_indices
        The key of the index that ranks the inputs, and such indices in words.
    bars
        The label of each bar by its index's key: the lesser one, and then the main one.
    axis
        The axis's title, with a place for what the indices are of.
    scale
        From an index to the axis's unit.
    heading, meaning
        Of the section's part, and of one main index.
    """

    description: str
    main_index: str
    main_indices: str
    bars: Mapping[str, str]
    axis: str
    scale: float
    heading: str
    meaning: str


PRESENTATIONS: dict[MethodTitle, Presentation] = {
    "Sobol'": Presentation(
        description="Sobol' indices, first-order and total",
        main_index="ST",
        main_indices="total Sobol' indices",
        bars={"S1": "Alone", "ST": "With interactions"},
        axis="Share of {}'s variance [%]",
        scale=100,
        heading="Shares of the variance",
        meaning="Share of the variance",
    ),
    "Morris": Presentation(
        description=(
            "Morris's elementary effects, which screen inputs and do not share out variance"
        ),
        main_index="mu_star",
        main_indices="Morris effects",
        bars={"sigma": "Scatter of the effect, σ", "mu_star": "Mean effect, μ*"},
        axis="Effect on {} [standard deviations]",
        scale=1,
        heading="Screening of the inputs",
        meaning="Mean effect in standard deviations",
    ),
    "PAWN": Presentation(
        description=(
            "PAWN indices, the distance between the output's distribution with and without an "
            "input fixed (the dashed line is what chance gives)"
        ),
        main_index="median",
        main_indices="PAWN indices",
        bars={"maximum": "Largest", "median": "Median"},
        axis="Shift of the distribution [%]",
        scale=100,
        heading="Shifts of the distribution",
        meaning="Shift of the distribution",
    ),
}
# A total Sobol' index below the first is small, and so is a Morris effect below the second share
# of the largest. A PAWN index is small if it is within what chance gives.
_SMALL_SHARE_OF_VARIANCE = 0.01
_SMALL_SHARE_OF_LARGEST_EFFECT = 0.05
# Interactions are mentioned if they add this much to an input's share.
_NOTABLE_INTERACTIONS = 0.1
# A share with a wider half interval is given as a range.
_WIDEST_INTERVAL_OF_A_NUMBER = 0.1


@dataclass(frozen=True)
class Share:
    """The main index of one input or group, for one output.

    Attributes
    ----------
    name, factors
        The name of the index, and the factors that share it.
    low, high
        The ends of its 95 % interval.
    stands_out, is_small
        Whether it is surely more than small, and whether it is surely not. It may be neither.
    is_of_logarithm
        Whether the output's logarithm was analysed.
    is_across_designs
        Whether the design variables were varied over their ranges.
    is_of_scatter
        It is that of an input's scatter, and not of its range as a design variable.
    """

    method: MethodTitle
    output: str
    name: str
    factors: tuple[str, ...]
    value: float
    low: float
    high: float
    stands_out: bool
    is_small: bool
    has_interactions: bool
    is_of_logarithm: bool
    is_across_designs: bool
    is_of_scatter: bool = False

    @property
    def text(self) -> str:
        """Such as "42 %". Noise can put an estimate beyond what an index can be."""
        if self.method == "Morris":
            return f"{self.value:.2f}"
        return f"{100 * min(max(self.value, 0.0), 1.0):.0f} %"

    @property
    def meaning(self) -> str:
        """What the `text` is."""
        return PRESENTATIONS[self.method].meaning

    def of_input(self, path: str, has_range: bool) -> Self:
        """The same, knowing whether it is of an input's range or of its scatter."""
        is_of_range = has_range and path in self.factors
        return replace(self, is_of_scatter=not is_of_range)


def main_indices(method: MethodTitle, sensitivity: OutputSensitivity) -> dict[str, float]:
    """The index by which the inputs are ranked, for each input."""
    key = PRESENTATIONS[method].main_index
    return {path: number(indices[key]) for path, indices in sensitivity["indices"].items()}


def shares_of(summary: SensitivitySummary, output: str) -> list[Share]:
    """An output's main indices, the largest first. Empty if it has none."""
    if output not in summary["outputs"]:
        return []
    method = summary["method"]
    sensitivity = summary["outputs"][output]
    values = main_indices(method, sensitivity)
    small = {
        "Sobol'": _SMALL_SHARE_OF_VARIANCE,
        "Morris": _SMALL_SHARE_OF_LARGEST_EFFECT * max(values.values()),
        "PAWN": sensitivity.get("by_chance", 0.0),
    }[method]
    shares = []
    for name, indices in sensitivity["indices"].items():
        value = values[name]
        half_width = number(indices[f"{PRESENTATIONS[method].main_index}_conf"])
        # What chance gives is one draw of the same noise, so PAWN's interval counts twice.
        stands_out = value - (2 if method == "PAWN" else 1) * half_width > small
        is_small = value + half_width <= small
        if method == "PAWN":
            is_small = sensitivity["converged"] and not stands_out
        share = Share(
            method,
            output,
            name,
            tuple(summary["groups"].get(name, [name])),
            value,
            value - half_width,
            value + half_width,
            stands_out,
            is_small,
            has_interactions=value - number(indices.get("S1")) > _NOTABLE_INTERACTIONS,
            is_of_logarithm=sensitivity["of"] == "logarithm",
            is_across_designs=summary["over"] in ("variables", "both"),
        )
        shares.append(share)
    return sorted(shares, key=lambda share: -share.value)


def share_sentence(share: Share, names: Names) -> str:
    """An index that stands out, in words."""
    subject = capitalized(names.the_index(share.name))
    output = names.the(share.output)
    if share.is_across_designs:
        output += " across the designs"
    if share.method == "PAWN":
        return f"{subject} shapes the distribution of {output}: its index is {share.value:.2f}."
    if share.is_of_logarithm:
        output += ", on a log scale"
    if share.method == "Morris":
        return f"{subject} has a mean effect of {share.text} standard deviations on {output}."
    verb = "has a part in" if share.has_interactions else "causes"
    amount = f"about {share.text}"
    if share.high - share.value > _WIDEST_INTERVAL_OF_A_NUMBER:
        amount = f"{100 * min(share.low, 0.99):.0f} to {100 * min(share.high, 1.0):.0f} %"
    return f"{subject} {verb} {amount} of the variance of {output}."
