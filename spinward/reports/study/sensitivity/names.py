"""What inputs and outputs are called in a sentence, and what kind of thing each input is."""

import re
from enum import Enum

from spinward.models.case_names import split_case
from spinward.reports.components import Label
from spinward.reports.formatting import listed, shortened
from spinward.reports.kind_report import ReportContext
from spinward.reports.labels.labeller import in_a_sentence
from spinward.studies.sensitivity.summary import OutputEffects, sensitivity_summary

SCATTER_SUFFIX = " (scatter)"
"""Ends the name of the second index of an input that is a design variable and uncertain."""


class Nature(Enum):
    """What an uncertain input is, and so what can be done about it."""

    SETTING = "the designer sets its mean, and manufacture scatters it"
    USE = "it differs from run to run, or from part to part"
    PARTS = "it is a standard normal score for the parts' own scatter of life"
    KNOWLEDGE = "it has one true value, which is not well known"
    UNKNOWN = "it belongs to the user's own model or table"


# The first pattern that matches a machine's path decides. Any other path is a setting.
_NATURES = {
    r".*\.fit\.\w+|.*\.surface_score": Nature.KNOWLEDGE,
    r".*[._]score": Nature.PARTS,
    r"materials\..*|.*_factor|.*_stress_ratio|.*\.stress_(scale|empty|loaded)": Nature.KNOWLEDGE,
    r".*\.(concentration|triaxiality|friction|net_section|weibull_shape)": Nature.KNOWLEDGE,
    r".*(damping|stiffness_scale|_drag|added_mass)[a-z_]*|.*\.reference\.\w+": Nature.KNOWLEDGE,
    r"containment\.(contact_diameter|stretch_strain|active_share|plug_strength)": Nature.KNOWLEDGE,
    r"(duty|unbalance|large_angle)\..*|operation\.(hold|runs_per_year)": Nature.USE,
    r".*\.(load|load_mismatch|load_radius|load_torque|fill_density|overspeed)": Nature.USE,
    r".*\.(eccentricity|grade|tilt)(_phase)?": Nature.USE,
}
_LIVES = {"life.cycles": "life", "life.machine_cycles": "machine life"}
_COMPARISON = re.compile("[<>]=?|[≤≥]")
_OPPOSITES = {"<": "≥", "<=": ">", "≤": ">", ">": "≤", ">=": "<", "≥": "<"}
_MOST_MEMBERS_NAMED = 3
_LONGEST_NAME = 60


class Names:
    """The words for the names in one study's results."""

    def __init__(self, context: ReportContext) -> None:
        self.quantities = context.quantities
        self._entries = context.results.summary["quantities"]
        self._groups = sensitivity_summary(context.results)["groups"]

    def is_users_own(self, name: str) -> bool:
        """Whether Spinward knows nothing of it but the name that the user gave it."""
        if name in self._entries:
            return bool(self._entries[name]["description"] == name)
        return self.quantities.label(name) == name

    def nature(self, path: str) -> Nature:
        """What kind of thing an uncertain input is."""
        if self.is_users_own(path):
            return Nature.UNKNOWN
        _, own_path = split_case(path)
        for pattern, nature in _NATURES.items():
            if re.fullmatch(pattern, own_path):
                return nature
        return Nature.SETTING

    def words(self, name: str) -> str:
        """Its label within a sentence, such as "top running speed". A user's name is quoted."""
        if self.is_users_own(name):
            return f"“{shortened(name, _LONGEST_NAME)}”"
        return in_a_sentence(self.quantities.label(name))

    def the(self, name: str) -> str:
        """The same with its article."""
        words = self.words(name)
        return words if self.is_users_own(name) else f"the {words}"

    def value_label(self, path: str) -> Label:
        """The label of an input whose value is moved.

        A part's score is labelled as a scatter. Its value is where a part lies within that scatter.
        """
        label = self.quantities.label(path)
        if self.nature(path) is not Nature.PARTS:
            return label
        quantity = re.sub("[Ss]catter of ", "", self.words(path), count=1)
        return Label(f"Weak or strong part: {quantity}", path)

    def the_value(self, path: str) -> str:
        """The same within a sentence, with its article."""
        if self.nature(path) is not Nature.PARTS:
            return self.the(path)
        return f"a {in_a_sentence(self.value_label(path))}"

    def members(self, index_name: str) -> list[str]:
        """The factors that share an index."""
        return self._groups.get(index_name, [index_name])

    def index_label(self, index_name: str) -> Label:
        """The label of what has an index: an input, its scatter, or a group."""
        members = self.members(index_name)
        if index_name != " + ".join(members):
            return Label(index_name, ", ".join(members))
        labels = []
        for member in members:
            path = member.removesuffix(SCATTER_SUFFIX)
            labels.append(self.quantities.label(path) + member.removeprefix(path))
        return Label(" + ".join(labels), index_name)

    def the_index(self, index_name: str) -> str:
        """The same within a sentence, with its article."""
        members = self.members(index_name)
        if index_name != " + ".join(members):
            return f"the group “{index_name}”"
        phrases = []
        for member in members:
            path = member.removesuffix(SCATTER_SUFFIX)
            phrases.append(self.the(path) if path == member else f"the scatter of {self.the(path)}")
        return phrases[0] if len(phrases) == 1 else f"the group of {some_of(phrases)}"

    def statistic(self, name: str, effects: OutputEffects) -> str:
        """What the effects are of, with any article, such as "B1 life" or "the mean shell mass"."""
        statistic = effects["statistic"]
        if statistic == "probability":
            return f"the {self.words(name)}"
        if statistic == "nominal":
            return self.the(name)
        of = effects["of"]
        if statistic == "quantile":
            percent = f"{100 * (effects['level'] or 0):.10g}"
            case, output = split_case(of)
            if is_b_life(effects):
                return f"B{percent} {_LIVES[output]}" + (f" in case {case}" if case else "")
            return f"the {percent} % quantile of {self.the(of)}"
        if statistic == "std":
            return f"the standard deviation of {self.the(of)}"
        return f"the {statistic} {self.words(of)}"


def is_b_life(effects: OutputEffects) -> bool:
    """Whether they are of a quantile of life in runs, which has a name such as "B1 life"."""
    _, output = split_case(effects["of"])
    return effects["statistic"] == "quantile" and output in _LIVES


def opposite_words(probability: str) -> str:
    """From words such as "the probability that g > 0", those for the opposite event."""
    if len(_COMPARISON.findall(probability)) == 1:
        return _COMPARISON.sub(lambda sign: _OPPOSITES[sign[0]], probability)
    opening, that, condition = probability.partition(" that ")
    if not that:
        return f"the complement of {probability}"
    return f"{opening} that ({condition}) does not hold"


def capitalized(text: str) -> str:
    """With a capital first letter, and the rest as it is."""
    return text[:1].upper() + text[1:]


def some_of(items: list[str]) -> str:
    """As in "a, b, c and 4 more"."""
    if len(items) <= _MOST_MEMBERS_NAMED + 1:
        return listed(items)
    return listed([*items[:_MOST_MEMBERS_NAMED], f"{len(items) - _MOST_MEMBERS_NAMED} more"])
