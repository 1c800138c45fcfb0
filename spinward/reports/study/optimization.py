"""The section of a search: its Pareto front, and how it converged."""

from typing import Any

from spinward.reports import style
from spinward.reports.components import PageSection, TerminalBlock
from spinward.reports.kind_report import Finding, KindReport, ReportContext
from spinward.reports.study import pareto
from spinward.reports.study.recommendation import decide
from spinward.studies.storage.results import Results


def convergence(results: Results) -> Any:
    """The hypervolume of the front so far, against the designs tried."""
    history = results.tables["convergence.csv"]
    figure = style.figure("Designs tried", "Hypervolume [% of the last]", 280)
    last = history["hypervolume"].iloc[-1]
    shares = 100 * history["hypervolume"] / (last or history["hypervolume"].max())
    line = {"color": style.BLUE, "shape": "hv"}
    figure.add_scatter(
        x=history["evaluations"], y=shares, mode="lines+markers", line=line, marker={"size": 3}
    )
    return figure.update_layout(showlegend=False, margin={"t": 10})


def _section(context: ReportContext) -> PageSection | None:
    results = context.results
    search = results.summary["optimize"]
    has_front = "recommended" in search and len(search["objectives"]) > 1
    return PageSection(
        "study/optimization.html",
        {
            "alerts": context.alerts,
            "decision": decide(results),
            "front": pareto.explored(results) if has_front else None,
            "nearest": results.tables["nearest.csv"].to_dict("records")
            if "nearest" in search
            else [],
            "growth": convergence(results) if "recommended" in search else None,
        },
    )


def _terminal(context: ReportContext) -> list[TerminalBlock]:
    _summary, _names = context.results.summary, context.quantities
    return []


def _findings(context: ReportContext) -> list[Finding]:
    summary, names = context.results.summary, context.quantities
    size = summary["optimize"]["front_size"]
    findings = [Finding("optimize.front_size", size, f"{size:,}")]
    if verdict := summary["optimize"].get("recommended"):
        for name in verdict["intervals"]:
            findings.append(Finding(name, verdict["values"][name], names.estimate(name, verdict)))
    return findings


REPORT = KindReport(_section, _terminal, _findings, position=50)
