"""Sensitivity indices for people, by whichever method."""

import sys
from collections.abc import Mapping
from typing import Any

from spinward.reports import style
from spinward.reports.components import PageSection, Table, TerminalBlock
from spinward.reports.kind_report import Finding, KindReport, ReportContext
from spinward.studies.storage.results import number

RANKED_BY = {
    "Sobol'": ("ST", "total Sobol' indices"),
    "Morris": ("mu_star", "Morris effects"),
    "PAWN": ("median", "PAWN indices"),
}
# For each method: the axis, its scale, and the key and the name of the lesser and the main bar.
_BARS = {
    "Sobol'": ("Share of {} variance [%]", 100, {"S1": "Alone", "ST": "With interactions"}),
    "Morris": (
        "Effect on {} [standard deviations]",
        1,
        {"sigma": "Scatter of the effect, σ", "mu_star": "Mean effect, μ*"},
    ),
    "PAWN": ("Shift of the distribution [%]", 100, {"maximum": "Largest", "median": "Median"}),
}
_METHODS = {
    "Sobol'": "Sobol' indices, first-order and total",
    "Morris": "Morris's elementary effects, which screen inputs and do not share out variance",
    "PAWN": "PAWN indices, the distance between the output's distribution with and without an "
    "input fixed (the dashed line is what chance gives)",
}
_OVER = {
    "scatter": "over the scatter listed under assumptions",
    "variables": "over the ranges of the variables",
    "both": "over the ranges of the variables and the scatter listed under assumptions",
    "stored": "over stored samples",
}
_MOST_PAIRS = 5


def title(summary: Mapping[str, Any]) -> str:
    over = summary["sensitivity"]["over"]
    if over == "scatter":
        return f"Sensitivity of the {summary['studied_design']} design"
    return "Sensitivity in the stored samples" if over == "stored" else "Sensitivity across designs"


def note(summary: Mapping[str, Any]) -> str:
    section = summary["sensitivity"]
    text = (
        f"{_METHODS[section['method']]}, {_OVER[section['over']]}, from "
        f"{section['evaluations']:,} evaluations. Whiskers are 95 % intervals."
    )
    for group, members in section["groups"].items():
        text += f' "{group}" is {", ".join(members)}.' if group != " + ".join(members) else ""
    if any("_score" in name for each in section["outputs"].values() for name in each["indices"]):
        text += " A score is a part's own scatter of life, or an error of a fitted law."
    return text


def figure(method: str, entry: Mapping[str, Any]) -> Any:
    """The indices of one output, the largest on top."""
    indices = sorted(entry["indices"].items(), key=lambda item: item[1][RANKED_BY[method][0]])
    axis, scale, bars = _BARS[method]
    subject = "its logarithm" if entry["of"] == "logarithm" else "the output"
    subject = f"{subject}'s" if method == "Sobol'" else subject
    found = style.figure(axis.format(subject), "", 110 + 30 * len(indices))
    for (key, name), colour in zip(bars.items(), (style.SKY, style.BLUE), strict=True):
        widths = [scale * number(index.get(f"{key}_conf")) for _, index in indices]
        found.add_bar(
            y=[
                style.text(path).replace(" + ", " +<br>" if len(path) > 30 else " + ")
                for path, _ in indices
            ],
            x=[scale * number(index[key]) for _, index in indices],
            error_x={"array": widths, "thickness": 1, "width": 2},
            orientation="h",
            marker_color=colour,
            name=name,
        )
    if "by_chance" in entry:
        found.add_vline(scale * entry["by_chance"], line={"color": style.GREY, "dash": "dash"})
    found.update_layout(legend_traceorder="reversed")
    return found.update_yaxes(type="category", showgrid=False, ticksuffix=" ")


def interactions(entry: Mapping[str, Any]) -> list[list[str]]:
    """The strongest pairs."""
    pairs = sorted(entry["interactions"], key=lambda pair: -pair["S2"])[:_MOST_PAIRS]
    rows = [
        [f"{p['input']} with {p['other']}", f"{100 * p['S2']:z.1f} ± {100 * p['S2_conf']:.1f} %"]
        for p in pairs
    ]
    return [["Strongest pairs", "Share of the variance"], *rows]


def _section(context: ReportContext) -> PageSection | None:
    results = context.results  # noqa: F841
    return PageSection(
        "study/sensitivity.html", {"alerts": context.alerts, "me": sys.modules[__name__]}
    )


def _terminal(context: ReportContext) -> list[TerminalBlock]:
    summary, _names = context.results.summary, context.quantities
    section = summary["sensitivity"]
    if not section["outputs"]:
        return []
    key, words = RANKED_BY[section["method"]]
    rows = []
    for name, entry in section["outputs"].items():
        ranked = sorted(((i[key], path) for path, i in entry["indices"].items()), reverse=True)
        rows.append((name, ", ".join(f"{path} {index:.2f}" for index, path in ranked[:3])))
    return [f"{title(summary)}, the largest {words}:", Table(rows, text_columns=2)]


def _findings(context: ReportContext) -> list[Finding]:
    _summary, _names = context.results.summary, context.quantities
    return []


REPORT = KindReport(_section, _terminal, _findings, position=110)
