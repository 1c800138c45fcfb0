"""The charts and tables of the sensitivity indices."""

from collections.abc import Sequence
from dataclasses import dataclass

from spinward.reports import style
from spinward.reports.components import Panel, Table, TerminalBlock
from spinward.reports.study.sensitivity.charts import wrapped
from spinward.reports.study.sensitivity.names import Names
from spinward.reports.study.sensitivity.shares import PRESENTATIONS, shares_of
from spinward.studies.sensitivity.summary import Interaction, SensitivitySummary
from spinward.studies.storage.json_values import number

_WHAT_VARIES = {
    "scatter": "over the scatter listed under assumptions",
    "variables": "over the ranges of the variables",
    "both": "over the ranges of the variables and the scatter listed under assumptions",
    "stored": "over stored samples",
}
_MOST_PAIRS = 5
_INPUTS_IN_TERMINAL = 3


@dataclass(frozen=True)
class OutputShares:
    """One output's bar chart, and its strongest pairs of inputs."""

    panel: Panel
    interactions: Table | None


@dataclass(frozen=True)
class SharesView:
    """The part of the section that shows the indices."""

    heading: str
    outputs: Sequence[OutputShares]
    note: str


def shares_view(summary: SensitivitySummary, names: Names) -> SharesView | None:
    """None if no output has indices."""
    outputs = []
    for name, sensitivity in summary["outputs"].items():
        pairs = None
        if "interactions" in sensitivity:
            pairs = _strongest_pairs(sensitivity["interactions"], names)
        outputs.append(OutputShares(shares_panel(summary, name, names), pairs))
    if not outputs:
        return None
    return SharesView(PRESENTATIONS[summary["method"]].heading, outputs, _note(summary, names))


def shares_panel(
    summary: SensitivitySummary, output: str, names: Names, most_bars: int | None = None
) -> Panel:
    """The indices of one output, the largest on top."""
    presentation = PRESENTATIONS[summary["method"]]
    sensitivity = summary["outputs"][output]
    ranking = shares_of(summary, output)
    shown = [share.name for share in reversed(ranking[:most_bars])]
    indices = [sensitivity["indices"][name] for name in shown]
    subject = "its logarithm" if sensitivity["of"] == "logarithm" else "the output"
    figure = style.figure(presentation.axis.format(subject), "", height=110 + 36 * len(shown))
    scale = presentation.scale
    for (key, name), colour in zip(presentation.bars.items(), (style.SKY, style.BLUE), strict=True):
        half_widths = [scale * number(index.get(f"{key}_conf")) for index in indices]
        figure.add_bar(
            y=[style.escape_markup(name) for name in shown],
            x=[scale * number(index[key]) for index in indices],
            error_x={"array": half_widths, "thickness": 1, "width": 2},
            hovertext=[style.escape_markup(names.index_label(name).path) for name in shown],
            hovertemplate="%{hovertext}: %{x:.3g}",
            orientation="h",
            marker_color=colour,
            name=name,
        )
    if "by_chance" in sensitivity:
        line = {"color": style.GREY, "dash": "dash"}
        figure.add_vline(scale * sensitivity["by_chance"], line=line)
    figure.update_layout(legend_traceorder="reversed")
    figure.update_yaxes(
        type="category",
        tickvals=list(range(len(shown))),
        ticktext=[wrapped(names.index_label(name)) for name in shown],
        showgrid=False,
        ticklabelstandoff=6,
    )

    title: str = names.quantities.label(output)
    if not sensitivity["converged"]:
        title += " (not converged)"
    note = f"The largest {len(shown)} of {len(ranking)}." if len(shown) < len(ranking) else ""
    return Panel(f"sensitivity.{output}", title, figure, note)


def largest_indices(summary: SensitivitySummary) -> list[TerminalBlock]:
    """For the terminal, by their paths."""
    rows = []
    for name, sensitivity in summary["outputs"].items():
        ranking = shares_of(summary, name)[:_INPUTS_IN_TERMINAL]
        label = name if sensitivity["converged"] else f"{name} (not converged)"
        rows.append([label, ", ".join(f"{share.name} {share.value:.2f}" for share in ranking)])
    if not rows:
        return []
    indices = PRESENTATIONS[summary["method"]].main_indices
    return [f"The largest {indices}:", Table(rows, text_columns=2)]


def _note(summary: SensitivitySummary, names: Names) -> str:
    sentences = [
        f"{PRESENTATIONS[summary['method']].description}, {_WHAT_VARIES[summary['over']]}, from "
        f"{summary['evaluations']:,} evaluations. Whiskers are 95 % intervals."
    ]
    for group, members in summary["groups"].items():
        if group != " + ".join(members):
            sentences.append(f"“{group}” is: {'; '.join(map(names.index_label, members))}.")
    if "effects" not in summary:
        sentences.append("These results do not say which way an input acts.")
    return " ".join(sentences)


def _strongest_pairs(interactions: Sequence[Interaction], names: Names) -> Table:
    rows = [["Strongest pairs", "", "Share of the variance"]]
    for pair in sorted(interactions, key=lambda pair: -number(pair["S2"]))[:_MOST_PAIRS]:
        share = f"{100 * number(pair['S2']):z.1f} ± {100 * number(pair['S2_conf']):.1f} %"
        rows.append([names.index_label(pair["input"]), names.index_label(pair["other"]), share])
    return Table(rows, text_columns=2)
