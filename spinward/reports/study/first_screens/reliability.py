"""The first screen of a reliability study: how likely the failure is, and what drives it."""

import math

from spinward import units as u
from spinward.reports import style
from spinward.reports.components import FirstScreen, KeyFigure, Panel
from spinward.reports.formatting import Quantities, format_probability
from spinward.reports.kind_report import ReportContext
from spinward.reports.labels.labeller import in_a_sentence
from spinward.reports.study.first_screens.next_step import next_step, obstacle
from spinward.studies.reliability.summary import (
    DesignPointRecord,
    ReliabilitySummary,
    reliability_summary,
)
from spinward.studies.shell.paths import MARGIN
from spinward.studies.storage.json_values import number

_MOST_BARS = 8


def reliability_screen(context: ReportContext, finding: str) -> FirstScreen:
    """The screen, under the `finding` on the probability."""
    summary = reliability_summary(context.results)
    # A failure at the median inputs has no direction, and so no importance factors.
    point = next((point for point in summary["design_points"] if point["index"] > 0), None)
    shares = _importance(point) if point else {}
    panel: Panel | None
    if point and shares:
        panel = _importance_panel(point, shares, context.quantities)
    else:
        panel = _probability_panel(summary)
    note = "The probability allows for the scatter that the study states, and for no other error."
    if MARGIN in summary["failure"] and not context.results.summary["model"]:
        note += " The containment margin takes a burst as given."
    return FirstScreen(
        finding=finding,
        next_step=_next_step(context, summary, shares),
        key_figures=_key_figures(summary),
        panel=panel,
        note=note,
    )


def _importance(point: DesignPointRecord) -> dict[str, float]:
    """The importance factors that are known, the largest first."""
    factors = {path: number(factor) for path, factor in point["importance"].items()}
    known = [path for path, factor in factors.items() if factor >= 0]
    return {path: factors[path] for path in sorted(known, key=lambda path: -factors[path])}


def _next_step(
    context: ReportContext, summary: ReliabilitySummary, shares: dict[str, float]
) -> str:
    if obstacle(context.results):
        return obstacle(context.results)
    if summary["method"] == "form":
        return 'Confirm that estimate by sampling, with method = "auto" in [reliability].'
    if summary["is_upper_bound"]:
        action = "check that this bound is low enough. If not, raise reliability.budget"
    elif summary.get("fails_at_median"):
        action = "change the design itself: it fails even with every input at its median"
    elif shares:
        path = next(iter(shares))
        label = in_a_sentence(context.quantities.label(path))
        action = (
            "compare that with the risk that you accept. To lower it, add margin, or narrow the "
            f"scatter of the input that drives it most: {label}"
        )
    else:
        action = "compare that with the risk that you accept, and add margin if it is higher"
    return next_step(context, action)


def _key_figures(summary: ReliabilitySummary) -> list[KeyFigure]:
    probability = number(summary["probability"])
    value = format_probability(probability)
    note = ""
    if summary["is_upper_bound"]:
        value = f"below {value}"
        note = "A bound from the number of samples"
    elif summary["method"] == "form":
        note = "To first order only"
    elif not math.isnan(probability):
        ends = " to ".join(format_probability(number(end)) for end in summary["interval"])
        note = f"95 % interval: {ends}"
    figures = [KeyFigure("Probability of failure", value, note)]
    index = number(summary["reliability_index"])
    if math.isfinite(index) and not summary["is_upper_bound"]:
        figures.append(KeyFigure("Reliability index", u.digits(index, 3), "Higher is safer"))
    failed = summary["failed_samples"]
    note = f"{failed:,} could not be evaluated" if failed else ""
    return [*figures, KeyFigure("Evaluations", f"{summary['evaluations']:,}", note)]


def _importance_panel(
    point: DesignPointRecord, shares: dict[str, float], quantities: Quantities
) -> Panel:
    paths = list(shares)[:_MOST_BARS]
    sides = ["high" if point["scores"][path] > 0 else "low" for path in paths]
    values = [quantities.text(path, point["inputs"][path]) for path in paths]
    figure = style.figure("Importance [%]", "")
    figure.add_bar(
        x=[100 * shares[path] for path in paths],
        y=list(range(len(paths))),
        orientation="h",
        marker_color=style.BLUE,
        text=[f"{side}: {value}" for side, value in zip(sides, values, strict=True)],
        textposition="auto",
        hoverinfo="x",
    )
    figure.update_yaxes(
        tickvals=list(range(len(paths))),
        ticktext=[style.wrapped(quantities.label(path)) for path in paths],
        autorange="reversed",
    )
    figure.update_layout(showlegend=False, margin_t=10, xaxis_range=[0, 100])
    note = "Each bar gives its input's value in that failure, and whether that is high or low."
    return Panel("reliability.importance", "What drives the likeliest failure", figure, note)


def _probability_panel(summary: ReliabilitySummary) -> Panel | None:
    """The estimate on a scale of decades, or a bound as an arrow that points down that scale."""
    probability = number(summary["probability"])
    if not probability > 0:
        return None
    ends = [number(end) for end in summary["interval"] if number(end) > 0]
    figure = style.figure("Probability of failure", "", log_x=True)
    is_bound = summary["is_upper_bound"]
    if len(ends) == 2 and not is_bound:
        figure.add_scatter(x=ends, y=[0, 0], mode="lines", line_width=4, name="95 % interval")
    marker = {"size": 16, "color": style.BLUE, "symbol": "triangle-left" if is_bound else "circle"}
    name = "Upper bound" if is_bound else "Estimate"
    figure.add_scatter(x=[probability], y=[0], mode="markers", marker=marker, name=name)
    lowest = math.floor(math.log10(min([probability, *ends]))) - 2
    figure.update_xaxes(range=[lowest, 0.1], dtick=math.ceil(-lowest / 8))
    figure.update_yaxes(visible=False)
    return Panel("reliability.probability", "Where the probability lies", figure)
