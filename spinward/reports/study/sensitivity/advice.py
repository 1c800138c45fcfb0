"""Sort the inputs by what a designer does about them. The manual states the rule."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum

from spinward.reports.components import Label
from spinward.reports.kind_report import ReportContext
from spinward.reports.study.sensitivity.names import Names, Nature, capitalized, some_of
from spinward.reports.study.sensitivity.responses import Response, responses_of
from spinward.reports.study.sensitivity.sentences import halving_sentence, mean_sentence
from spinward.reports.study.sensitivity.shares import share_sentence
from spinward.reports.study.sensitivity.targets import Target, targets_of
from spinward.studies.sensitivity.summary import sensitivity_summary


class Action(Enum):
    """What to do about an input. The value is the heading of its list."""

    CHANGE = "To change"
    CONTROL = "To control"
    MEASURE = "To measure better"
    NARROW = "To control, or to measure better"
    UNDECIDED = "Not safe to ignore"
    IGNORE = "Can be ignored"


_ACTION_ON_SCATTER = {
    Nature.SETTING: Action.CONTROL,
    Nature.USE: Action.CONTROL,
    Nature.PARTS: Action.CONTROL,
    Nature.KNOWLEDGE: Action.MEASURE,
    Nature.UNKNOWN: Action.NARROW,
}


@dataclass(frozen=True)
class Entry:
    """An input in one of the lists, and why it is there, in sentences."""

    label: Label
    sentences: Sequence[str]


@dataclass(frozen=True)
class Advice:
    """All that the effects say.

    Attributes
    ----------
    responses
        By the target's name, and then by the input's, with the longest bar first.
    lists
        The inputs under each action that has any, in the order of `Action`. One may be both to
        change and to control, and one that the model does not see is also not safe to ignore.
    """

    names: Names
    targets: Sequence[Target]
    responses: Mapping[str, Mapping[str, Response]]
    lists: Mapping[Action, Sequence[Entry]]


def advice_of(context: ReportContext) -> Advice:
    """The advice. It has no targets if the results have no effects."""
    summary = sensitivity_summary(context.results)
    names = Names(context)
    targets = targets_of(context.results, names)
    responses = {target.name: responses_of(context.results, target) for target in targets}
    without_effects = [name for name in summary.get("asked", {}) if name not in responses]

    lists: dict[Action, list[Entry]] = {action: [] for action in Action}
    for path in _by_importance(responses):
        own = [each[path] for each in responses.values() if path in each]
        reasons = _reasons_to_act(own, names)
        unseen = [response.target.words for response in own if response.is_unseen]
        if unseen:
            reasons[Action.UNDECIDED] = [
                f"The model of {some_of(unseen)} does not see it. In a real machine it has an "
                "effect, which this study cannot show."
            ]
        if not reasons:
            doubt = _doubt(own, without_effects, names)
            reasons = {Action.UNDECIDED: [doubt]} if doubt else {Action.IGNORE: []}
        for action, sentences in reasons.items():
            lists[action].append(Entry(context.quantities.label(path), sentences))
    filled = {action: entries for action, entries in lists.items() if entries}
    return Advice(names, targets, responses, filled)


def is_lever(response: Response, names: Names) -> bool:
    """Whether the designer sets the input's value."""
    return response.is_variable or names.nature(response.path) is Nature.SETTING


def scatter_sentences(response: Response, names: Names) -> list[str]:
    """What the input's scatter does to the target, where that surely matters."""
    sentences = [halving_sentence(response, names)]
    if response.share_of_scatter:
        sentences.append(share_sentence(response.share_of_scatter, names))
    return [sentence for sentence in sentences if sentence]


def _by_importance(responses: Mapping[str, Mapping[str, Response]]) -> list[str]:
    """The inputs by their best place in any target's tornado chart."""
    places: dict[str, int] = {}
    for by_input in responses.values():
        for place, path in enumerate(by_input):
            places[path] = min(place, places.get(path, place))
    return sorted(places, key=places.__getitem__)


def _reasons_to_act(own: Sequence[Response], names: Names) -> dict[Action, list[str]]:
    """The lists that an input belongs in for its sure effects, from its response to each target."""
    on_scatter = _ACTION_ON_SCATTER[names.nature(own[0].path)]
    on_mean = Action.CHANGE if is_lever(own[0], names) else on_scatter
    reasons: dict[Action, list[str]] = {on_mean: [], on_scatter: []}
    # Target by target, since a long list is cut, and the decision rests on the first.
    for response in own:
        reasons[on_scatter] += scatter_sentences(response, names)
        if response.mean_matters:
            reasons[on_mean].append(mean_sentence(response, names))
    # A plain output and its mean give the same sentences.
    return {action: list(dict.fromkeys(each)) for action, each in reasons.items() if each}


def _doubt(own: Sequence[Response], without_effects: Sequence[str], names: Names) -> str:
    """Why an input without a sure effect still cannot be ignored, or nothing if it can."""
    unresolved = [response for response in own if not response.is_small]
    if unresolved:
        outputs = some_of([response.target.words for response in unresolved])
        doubts = [each.effects.get("doubt", each.effects["note"]) for each in unresolved]
        cure = next(filter(None, doubts), "More samples may settle it.")
        return f"Its effect on {outputs} is not resolved. {cure}"

    shares = [share for response in own for share in response.shares if not share.is_small]
    for share in shares:
        output = names.the(share.output)
        if share.stands_out and len(share.factors) > 1:
            return (
                f"Alone it does little, but {names.the_index(share.name)} matters for {output}, "
                "and its index is not shared out."
            )
        if share.stands_out:
            return (
                "Moved alone it does little, but it acts together with other inputs, or between "
                f"the points that were tried. {share_sentence(share, names)}"
            )
    if shares:
        output = names.the(shares[0].output)
        return f"Its index for {output} is not resolved. More samples may settle it."

    if without_effects:
        outputs = some_of([names.the(name) for name in without_effects])
        return f"{capitalized(outputs)} got no effects, so what it does there is not known."
    if own[0].over == "variables" and own[0].given["std"]:
        return 'Its scatter was not varied. To try that too, set over = "both".'
    if own[0].is_variable and not own[0].has_range:
        return 'Its range as a variable was not tried. To try that too, set over = "both".'
    if any(response.has_range and not response.is_range_checked for response in own):
        return (
            "Moved alone it does little. To try it together with the other variables, list the "
            "plain outputs beside their statistics."
        )
    return ""
