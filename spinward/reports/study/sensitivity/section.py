"""The sensitivity section of a page: the lists of inputs, each output's charts, and the indices."""

from collections.abc import Sequence
from dataclasses import dataclass

from spinward import units as u
from spinward.reports.components import Label, PageSection, Panel, Table
from spinward.reports.kind_report import ReportContext
from spinward.reports.study.sensitivity.advice import Action, Advice, Entry, advice_of
from spinward.reports.study.sensitivity.charts import curve_panel, target_label, tornado_panel
from spinward.reports.study.sensitivity.names import Names
from spinward.reports.study.sensitivity.responses import Response
from spinward.reports.study.sensitivity.sentences import output_text
from spinward.reports.study.sensitivity.share_charts import SharesView, shares_view
from spinward.reports.study.sensitivity.targets import Target
from spinward.studies.sensitivity.summary import Effect, sensitivity_summary
from spinward.studies.storage.json_values import number
from spinward.studies.storage.results import Results

_MEANINGS = {
    Action.CHANGE: "The designer sets these.",
    Action.CONTROL: "These scatter in manufacture or in use.",
    Action.MEASURE: "These are not well known. Tests narrow them, and may move them either way.",
    Action.NARROW: (
        "These belong to your own model, so only you know whether they scatter or are not well "
        "known, and whether you can set them."
    ),
    Action.UNDECIDED: "The study cannot show that these are harmless.",
    Action.IGNORE: "Only for the outputs of this study, and at this design.",
}
_SLOPES_NOTE = (
    "An effect of a small step is the slope at this design, and does not scale to a large step: "
    "see the curves for that. A halved scatter is computed in full."
)
_MOST_BARS = 15
_MOST_SENTENCES = 4


@dataclass(frozen=True)
class InputList:
    """The inputs under one action."""

    heading: str
    meaning: str
    entries: Sequence[Entry]


@dataclass(frozen=True)
class TargetView:
    """One output's charts, and the numbers behind the sentences."""

    label: Label
    value: str
    tornado: Panel | None
    curves: Sequence[Panel]
    curves_note: str
    numbers: Table
    notes: Sequence[str]


@dataclass(frozen=True)
class SensitivityView:
    """The view of `study/sensitivity.html`."""

    title: str
    lists: Sequence[InputList]
    lists_note: str
    targets: Sequence[TargetView]
    shares: SharesView | None


def section_title(results: Results) -> str:
    """It says which design the section is about."""
    summary = sensitivity_summary(results)
    if summary["over"] == "scatter" or "effects" in summary:
        return f"Sensitivity of the {results.summary['studied_design']} design"
    if summary["over"] == "stored":
        return "Sensitivity in the stored samples"
    return "Sensitivity across designs"


def sensitivity_section(context: ReportContext) -> PageSection | None:
    """The section, or None if no output has effects or indices."""
    summary = sensitivity_summary(context.results)
    advice = advice_of(context)
    targets = [_target_view(advice, each) for each in advice.targets if advice.responses[each.name]]
    shares = shares_view(summary, advice.names)
    if not (targets or shares):
        return None
    lists = []
    for action, entries in advice.lists.items():
        lists.append(InputList(action.value, _MEANINGS[action], list(map(_shortened, entries))))
    view = SensitivityView(section_title(context.results), lists, _SLOPES_NOTE, targets, shares)
    return PageSection("study/sensitivity.html", view)


def _shortened(entry: Entry) -> Entry:
    left_out = len(entry.sentences) - _MOST_SENTENCES
    if left_out <= 1:
        return entry
    rest = f"Its {left_out} other effects are in the tables below."
    return Entry(entry.label, [*entry.sentences[:_MOST_SENTENCES], rest])


def _target_view(advice: Advice, target: Target) -> TargetView:
    names = advice.names
    responses = list(advice.responses[target.name].values())
    mattering = [each for each in responses if each.mean_matters or each.has_clear_bar]
    curves = [curve_panel(each, names) for each in mattering if each.effects["curve"]]
    curves_note = f"Each curve is {target.words} against one input. The diamond is this design."
    if len(curves) < len(mattering):
        curves_note += f" Of the {len(mattering)} inputs that matter, these have the longest bars."
    notes = []
    for response in responses:
        if response.effects["note"]:
            notes.append(f"{names.quantities.label(response.path)}: {response.effects['note']}")
    return TargetView(
        target_label(target),
        output_text(target, target.value, names),
        tornado_panel(responses, names, _MOST_BARS),
        curves,
        curves_note,
        _numbers(responses, names),
        notes,
    )


def _numbers(responses: Sequence[Response], names: Names) -> Table:
    rows = [["Input", "Mean", "Elasticity", "Scatter elasticity", "With half its scatter"]]
    for response in responses:
        effects = response.effects
        halved = effects["halved_scatter"]
        rows.append(
            [
                names.quantities.label(response.path),
                names.quantities.text(response.path, response.given["mean"])
                if response.given["mean"] is not None
                else "–",
                _derivative(response, effects["elasticity"], effects["slope"], names),
                _derivative(
                    response, effects["scatter_elasticity"], effects["scatter_slope"], names
                ),
                output_text(response.target, number(halved["value"]), names) if halved else "–",
            ]
        )
    return Table(rows)


def _derivative(
    response: Response, elasticity: Effect | None, slope: Effect | None, names: Names
) -> str:
    """The elasticity with its interval, or where there is none, the slope in its units."""
    if elasticity is not None:
        return _with_interval(elasticity, 1.0)
    if slope is None:
        return "–"
    quantities = names.quantities
    output = response.target.name
    scale = quantities.in_units(output, [1.0])[0] / quantities.in_units(response.path, [1.0])[0]
    unit = f"{quantities.unit(output)} per {quantities.unit(response.path) or 'unit'}"
    return f"slope {_with_interval(slope, float(scale))} {unit.strip()}"


def _with_interval(effect: Effect, scale: float) -> str:
    estimates = (effect["value"], effect["low"], effect["high"])
    value, low, high = (u.digits(scale * number(each), 3) for each in estimates)
    text = value if low == high else f"{value} ({low} to {high})"
    if not effect["converged"]:
        text += ", not converged"
    return text.replace("-", "−").replace("e−", "e-")
