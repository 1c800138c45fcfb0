"""The probability of a failure, and its design points, for people."""

import math
from dataclasses import dataclass

from spinward import units as u
from spinward.reports.components import FirstScreen, PageSection, Table, TerminalBlock
from spinward.reports.formatting import Quantities, format_probability
from spinward.reports.kind_report import Finding, KindReport, ReportContext
from spinward.reports.study.first_screens.reliability import reliability_screen
from spinward.studies.reliability.summary import (
    DesignPointRecord,
    ReliabilitySummary,
    reliability_summary,
)
from spinward.studies.storage.json_values import number
from spinward.studies.storage.results import Results

_METHODS = {
    "form": "FORM",
    "importance": "importance sampling",
    "subset": "subset simulation",
    "monte_carlo": "Monte Carlo sampling",
}
# A way to fail is described by at most so many inputs, each with at least this importance.
_MOST_DRIVERS = 4
_LEAST_IMPORTANCE = 0.05
_SMALL_PROBABILITY = 0.01


@dataclass(frozen=True)
class ReliabilityView:
    """The view of `study/reliability.html`. There are `regions` if there are several."""

    finding: str
    method: str
    design_point: Table | None
    regions: Table | None


def probability_sentence(results: Results) -> str:
    """The probability of failure, with its interval."""
    summary = reliability_summary(results)
    role = results.summary["studied_design"]
    subject = f"For the {role} design, the probability of “{summary['failure']}”"
    if summary["probability"] is None:
        return f"{subject} is unknown."
    probability = number(summary["probability"])
    text = format_probability(probability)
    if summary["is_upper_bound"]:
        return f"{subject} is below {text}."
    if 1e-15 < probability < 0.1:
        one_in = float(f"{1 / probability:.2g}")
        text += f", or 1 in {one_in:,.0f}"
    if summary["method"] == "form":
        return f"{subject} is, to first order, {text}."
    return f"{subject} is {text}. Its 95 % interval is {_interval(summary)}."


def _interval(summary: ReliabilitySummary) -> str:
    return " to ".join(format_probability(number(end)) for end in summary["interval"])


def _method_sentences(summary: ReliabilitySummary) -> str:
    """How the probability was found. Empty if it is unknown."""
    if summary["probability"] is None:
        return ""
    method = f"By {_METHODS[summary['method']]}, in {summary['evaluations']:,} evaluations"
    if summary["is_upper_bound"]:
        if summary["design_points"]:
            return f"{method}. Only the exploration met a failure, and the estimate's samples none."
        return f"{method}, which saw no failure."
    if summary["method"] == "form":
        return f"{method}."
    probability = number(summary["probability"])
    replicates = summary["replicates"]
    if replicates > 1:
        sentences = [f"{method}, with {replicates} independent replicates."]
    else:
        sentences = [f"{method}, in a single run."]
    if probability < 1:
        index = u.digits(number(summary["reliability_index"]), 3)
        sentences.append(f"The reliability index is {index}.")
    if summary.get("fails_at_median"):
        sentences.append("It fails even with every input at its median.")
    limits = "The interval covers the error of sampling alone: not that of the models, nor of the "
    if probability < _SMALL_PROBABILITY:
        limits += (
            "assumed scatter, whose far tails decide a small probability, nor a small, isolated "
            "failure region that no sample met."
        )
    else:
        limits += "assumed scatter."
    return " ".join([*sentences, limits])


def _importance_by_rank(point: DesignPointRecord) -> dict[str, float]:
    """Each input's importance factor, the largest first."""
    factors = {path: number(factor) for path, factor in point["importance"].items()}
    return dict(sorted(factors.items(), key=lambda item: -item[1]))


def _design_point_table(point: DesignPointRecord, quantities: Quantities) -> Table:
    title = "Likeliest failure" if point["converged"] else "Likeliest failure sampled"
    if point.get("unsolved"):
        title += ", which cannot be evaluated"
    rows = [[title, "Value", "Normal score", "Importance"]]
    for path, factor in _importance_by_rank(point).items():
        value = quantities.text(path, point["inputs"][path])
        score = f"{point['scores'][path]:+z.2f}".replace("-", "−").replace("+0.00", "0.00")
        importance = "unknown" if math.isnan(factor) else f"{100 * factor:.1f} %"
        rows.append([path, value, score, importance])
    return Table(rows)


def _regions_table(points: list[DesignPointRecord]) -> Table:
    """Each way to fail that was found, with the inputs that drive it."""
    rows = [["Ways to fail", "Distance in standard deviations"]]
    for point in points:
        drivers = []
        for path, factor in _importance_by_rank(point).items():
            if factor > _LEAST_IMPORTANCE:
                direction = "high" if point["scores"][path] > 0 else "low"
                drivers.append(f"{direction} {path}")
        description = ", ".join(drivers[:_MOST_DRIVERS]) or "many inputs together"
        if point.get("unsolved"):
            description += " (cannot be evaluated)"
        rows.append([description, f"{point['index']:.2f}"])
    return Table(rows)


def _view(context: ReportContext) -> ReliabilityView:
    summary = reliability_summary(context.results)
    # A failure at the median inputs has no direction, and so no importance factors.
    points = [point for point in summary["design_points"] if point["index"] > 0]
    return ReliabilityView(
        finding=probability_sentence(context.results),
        method=_method_sentences(summary),
        design_point=_design_point_table(points[0], context.quantities) if points else None,
        regions=_regions_table(points) if len(points) > 1 else None,
    )


def _section(context: ReportContext) -> PageSection:
    return PageSection("study/reliability.html", _view(context))


def _first_screen(context: ReportContext) -> FirstScreen:
    finding, _, _ = probability_sentence(context.results).partition(" Its 95 % interval is ")
    return reliability_screen(context, finding)


def _terminal(context: ReportContext) -> list[TerminalBlock]:
    view = _view(context)
    blocks: list[TerminalBlock] = [view.finding]
    if view.method:
        blocks.append(view.method)
    if view.design_point:
        blocks += ["", view.design_point]
    return blocks


def _findings(context: ReportContext) -> list[Finding]:
    summary = reliability_summary(context.results)
    text = format_probability(number(summary["probability"]))
    if summary["probability"] is None:
        text = "unknown"
    elif summary["is_upper_bound"]:
        text = f"below {text}"
    elif summary["method"] == "form":
        text += " (to first order)"
    else:
        text += f" ({_interval(summary)})"
    return [Finding(f"probability({summary['failure']})", summary["probability"], text)]


REPORT = KindReport(_section, _terminal, _findings, position=30, first_screen=_first_screen)
