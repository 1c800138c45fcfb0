"""Sensitivity indices for people, by whichever method."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from spinward.reports import style
from spinward.reports.components import Figure, PageSection, Panel, Table, TerminalBlock
from spinward.reports.kind_report import KindReport, ReportContext
from spinward.studies.sensitivity.summary import (
    Interaction,
    MethodTitle,
    OutputSensitivity,
    SensitivitySummary,
    sensitivity_summary,
)
from spinward.studies.storage.json_values import number
from spinward.studies.storage.results import Results


@dataclass(frozen=True)
class _Presentation:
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
    """

    description: str
    main_index: str
    main_indices: str
    bars: Mapping[str, str]
    axis: str
    scale: float


_PRESENTATIONS: dict[MethodTitle, _Presentation] = {
    "Sobol'": _Presentation(
        description="Sobol' indices, first-order and total",
        main_index="ST",
        main_indices="total Sobol' indices",
        bars={"S1": "Alone", "ST": "With interactions"},
        axis="Share of {}'s variance [%]",
        scale=100,
    ),
    "Morris": _Presentation(
        description=(
            "Morris's elementary effects, which screen inputs and do not share out variance"
        ),
        main_index="mu_star",
        main_indices="Morris effects",
        bars={"sigma": "Scatter of the effect, σ", "mu_star": "Mean effect, μ*"},
        axis="Effect on {} [standard deviations]",
        scale=1,
    ),
    "PAWN": _Presentation(
        description=(
            "PAWN indices, the distance between the output's distribution with and without an "
            "input fixed (the dashed line is what chance gives)"
        ),
        main_index="median",
        main_indices="PAWN indices",
        bars={"maximum": "Largest", "median": "Median"},
        axis="Shift of the distribution [%]",
        scale=100,
    ),
}
_WHAT_VARIES = {
    "scatter": "over the scatter listed under assumptions",
    "variables": "over the ranges of the variables",
    "both": "over the ranges of the variables and the scatter listed under assumptions",
    "stored": "over stored samples",
}
_MOST_PAIRS = 5
_INPUTS_IN_TERMINAL = 3
_LONGEST_LABEL_LINE = 30


@dataclass(frozen=True)
class OutputView:
    """One output's bar chart, and its strongest pairs of inputs."""

    panel: Panel
    interactions: Table | None


@dataclass(frozen=True)
class SensitivityView:
    """The view of `study/sensitivity.html`."""

    title: str
    outputs: Sequence[OutputView]
    note: str


def main_indices(method: MethodTitle, sensitivity: OutputSensitivity) -> dict[str, float]:
    """The index by which the inputs are ranked, for each input."""
    key = _PRESENTATIONS[method].main_index
    return {path: number(indices[key]) for path, indices in sensitivity["indices"].items()}


def _title(results: Results) -> str:
    over = sensitivity_summary(results)["over"]
    if over == "scatter":
        return f"Sensitivity of the {results.summary['studied_design']} design"
    return "Sensitivity in the stored samples" if over == "stored" else "Sensitivity across designs"


def _note(summary: SensitivitySummary) -> str:
    sentences = [
        f"{_PRESENTATIONS[summary['method']].description}, {_WHAT_VARIES[summary['over']]}, from "
        f"{summary['evaluations']:,} evaluations. Whiskers are 95 % intervals."
    ]
    for group, members in summary["groups"].items():
        if group != " + ".join(members):
            sentences.append(f'"{group}" is {", ".join(members)}.')
    inputs = [path for output in summary["outputs"].values() for path in output["indices"]]
    # A name without a dot is the user's own, whatever it ends in.
    if any("." in path and "_score" in path for path in inputs):
        sentences.append("A score is a part's own scatter of life, or an error of a fitted law.")
    return " ".join(sentences)


def _bar_chart(method: MethodTitle, sensitivity: OutputSensitivity) -> Figure:
    """The indices of one output, the largest on top."""
    presentation = _PRESENTATIONS[method]
    ranking = main_indices(method, sensitivity)
    paths = sorted(ranking, key=ranking.__getitem__)
    indices = [sensitivity["indices"][path] for path in paths]
    subject = "its logarithm" if sensitivity["of"] == "logarithm" else "the output"
    figure = style.figure(presentation.axis.format(subject), "", height=110 + 30 * len(paths))
    scale = presentation.scale
    for (key, name), colour in zip(presentation.bars.items(), (style.SKY, style.BLUE), strict=True):
        half_widths = [scale * number(index.get(f"{key}_conf")) for index in indices]
        figure.add_bar(
            y=[_bar_label(path) for path in paths],
            x=[scale * number(index[key]) for index in indices],
            error_x={"array": half_widths, "thickness": 1, "width": 2},
            orientation="h",
            marker_color=colour,
            name=name,
        )
    if "by_chance" in sensitivity:
        line = {"color": style.GREY, "dash": "dash"}
        figure.add_vline(scale * sensitivity["by_chance"], line=line)
    figure.update_layout(legend_traceorder="reversed")
    return figure.update_yaxes(type="category", showgrid=False, ticksuffix=" ")


def _bar_label(path: str) -> str:
    """A long group of inputs gets a line for each."""
    label = style.escape_markup(path)
    return label.replace(" + ", " +<br>") if len(path) > _LONGEST_LABEL_LINE else label


def _strongest_pairs(interactions: Sequence[Interaction]) -> Table:
    rows = [["Strongest pairs", "Share of the variance"]]
    for pair in sorted(interactions, key=lambda pair: -number(pair["S2"]))[:_MOST_PAIRS]:
        share = f"{100 * number(pair['S2']):z.1f} ± {100 * number(pair['S2_conf']):.1f} %"
        rows.append([f"{pair['input']} with {pair['other']}", share])
    return Table(rows)


def _section(context: ReportContext) -> PageSection | None:
    summary = sensitivity_summary(context.results)
    if not summary["outputs"]:
        return None
    outputs = []
    for name, sensitivity in summary["outputs"].items():
        title: str = context.quantities.label(name)
        if not sensitivity["converged"]:
            title += " (not converged)"
        panel = Panel(f"sensitivity.{name}", title, _bar_chart(summary["method"], sensitivity))
        pairs = None
        if "interactions" in sensitivity:
            pairs = _strongest_pairs(sensitivity["interactions"])
        outputs.append(OutputView(panel, pairs))
    view = SensitivityView(_title(context.results), outputs, _note(summary))
    return PageSection("study/sensitivity.html", view)


def _terminal(context: ReportContext) -> list[TerminalBlock]:
    summary = sensitivity_summary(context.results)
    if not summary["outputs"]:
        return []
    rows = []
    for name, sensitivity in summary["outputs"].items():
        ranking = main_indices(summary["method"], sensitivity)
        ranked = sorted(((index, path) for path, index in ranking.items()), reverse=True)
        largest = [f"{path} {index:.2f}" for index, path in ranked[:_INPUTS_IN_TERMINAL]]
        label = name if sensitivity["converged"] else f"{name} (not converged)"
        rows.append([label, ", ".join(largest)])
    indices = _PRESENTATIONS[summary["method"]].main_indices
    return [f"{_title(context.results)}, the largest {indices}:", Table(rows, text_columns=2)]


REPORT = KindReport(_section, _terminal, position=110)
