"""Sampled distributions for people."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from scipy.special import ndtri

from spinward.reports import style
from spinward.reports.components import PageSection, Table, TerminalBlock
from spinward.reports.design import life
from spinward.reports.formatting import Quantities, Stored
from spinward.reports.kind_report import Finding, KindReport, ReportContext
from spinward.studies.monte_carlo.run import LEVELS

_PERCENTS = np.array([0.01, 0.1, 1, 10, 50, 90, 99, 99.9, 99.99])


def distribution(name: str, runs: Mapping[str, Mapping[str, Any]], names: Quantities) -> Any:
    """Each design's distribution of an output, on paper where a normal one is a straight line."""
    figure = style.figure(names.axis(name), "Share at or below [%]", log_x=names.logarithmic(name))
    for role, run in runs.items():
        curve = run["outputs"][name]["curve"]
        figure.add_scatter(
            x=names.shown(name, curve["value"]),
            y=ndtri(curve["probability"]),
            customdata=100 * np.array(curve["probability"]),
            hovertemplate="%{customdata:.3g} % at or below %{x:.3g}",
            mode="lines",
            line=style.line(role, len(runs)),
            name=style.ROLES[role][0],
        )
    if names.logarithmic(name):
        values = np.concatenate([np.asarray(trace.x, float) for trace in figure.data])
        figure.update_xaxes(**style.decades(values))
    ticks = {"tickvals": ndtri(_PERCENTS / 100), "ticktext": [f"{p:g}" for p in _PERCENTS]}
    return figure.update_yaxes(**ticks)


def monte_carlo_runs(summary: Mapping[str, Any]) -> dict[str, Any]:
    """The Monte Carlo results of each design, the starting one first."""
    if "monte_carlo" not in summary:
        return {}
    section = summary["monte_carlo"]
    return {"starting": section.get("starting"), summary["studied_design"]: section}


def estimate(names: Quantities, name: str, quantile: Mapping[str, Any]) -> tuple[str, str]:
    """A sampled quantile and its interval. The samples may fix neither."""

    def text(value: Stored) -> str:
        return "unknown" if value is None else names.text(name, value)

    return text(quantile["value"]), " to ".join(text(end) for end in quantile["interval"])


def _section(context: ReportContext) -> PageSection | None:
    results = context.results
    runs = monte_carlo_runs(results.summary)
    return PageSection(
        "study/monte_carlo.html",
        {
            "alerts": context.alerts,
            "life": life,
            "runs": runs,
            "distribution_figure": partial(distribution, runs=runs, names=context.quantities),
            "estimate": partial(estimate, context.quantities),
        },
    )


def _terminal(context: ReportContext) -> list[TerminalBlock]:
    summary, names = context.results.summary, context.quantities
    outputs = summary["monte_carlo"]["outputs"]
    rows = [["", *outputs]]
    for key, level in LEVELS.items():
        cells = (estimate(names, name, found[key]) for name, found in outputs.items())
        rows.append([f"{100 * level:g} %", *(f"{value} ({ends})" for value, ends in cells)])
    title = f"Quantiles of the {summary['studied_design']} design, with 95 % intervals:"
    blocks: list[TerminalBlock] = [title, Table(rows, text_columns=len(rows[0]))]
    for name, found in outputs.items():
        if "causes" in found:
            blocks += ["", f"What ends {name}:", Table(life.causes(found["causes"]))]
    return blocks


def _findings(context: ReportContext) -> list[Finding]:
    summary, names = context.results.summary, context.quantities
    findings = []
    for name, found in summary["monte_carlo"]["outputs"].items():
        for key in ("B1", "median", "B99"):
            value, ends = found[key]["value"], names.interval(name, found[key]["interval"])
            text = "unknown" if value is None else f"{names.text(name, value)} ({ends})"
            findings.append(Finding(f"{key} of {name}", value, text))
    return findings


REPORT = KindReport(_section, _terminal, _findings, position=120)
