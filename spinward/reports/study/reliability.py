"""The probability of a failure, and its design point, for people."""

import sys
from collections.abc import Mapping
from typing import Any

from spinward import units as u
from spinward.reports.components import PageSection, Table, TerminalBlock
from spinward.reports.formatting import Quantities, chance
from spinward.reports.kind_report import Finding, KindReport, ReportContext
from spinward.studies.storage.results import number

_METHODS = {
    "form": "FORM",
    "importance": "importance sampling",
    "subset": "subset simulation",
    "monte_carlo": "Monte Carlo sampling",
}


def sentences(summary: Mapping[str, Any]) -> list[str]:
    """The result, and then how it was found."""
    found = summary["reliability"]
    value, (low, high) = number(found["probability"]), map(number, found["interval"])
    start = f"For the {summary['studied_design']} design, the probability of “{found['failure']}”"
    how = f"By {_METHODS[found['method']]}, in {found['evaluations']:,} evaluations"
    if found["probability"] is None:
        return [f"{start} is unknown."]
    if found["is_upper_bound"]:
        return [f"{start} is below {chance(value)}.", f"{how}, which saw no failure."]
    odds = f", or 1 in {float(f'{1 / value:.2g}'):,.0f}" if 1e-15 < value < 0.1 else ""
    if found["method"] == "form":
        return [f"{start} is, to first order, {chance(value)}{odds}.", f"{how}."]
    index = number(found["reliability_index"])
    beta = f" The reliability index is {u.digits(index, 3)}." if value < 1 else ""
    return [
        f"{start} is {chance(value)}{odds}. Its 95 % interval is {chance(low)} to {chance(high)}.",
        f"{how}, with {found['replicates']} independent replicates.{beta} The interval covers the "
        "error of sampling alone: not that of the models, nor of the assumed scatter, whose far "
        "tails decide a small probability, nor a small, isolated failure region that no sample "
        "met.",
    ]


def point(summary: Mapping[str, Any]) -> list[list[str]]:
    """The inputs of the likeliest failure, the most important first."""
    names, (first, *_) = Quantities(summary), summary["reliability"]["design_points"]
    title = "Likeliest failure" if first["converged"] else "Likeliest failure sampled"
    shares = {path: number(share) for path, share in first["importance"].items()}
    rows = [
        [
            path,
            names.text(path, first["inputs"][path]),
            f"{first['scores'][path]:+z.2f}".replace("-", "−").replace("+0.00", "0.00"),
            f"{100 * shares[path]:.1f} %",
        ]
        for path in sorted(shares, key=lambda path: -shares[path])
    ]
    return [[title, "Value", "Normal score", "Importance"], *rows]


def regions(summary: Mapping[str, Any]) -> list[list[str]]:
    """Each way to fail that was found, with the inputs that drive it."""
    rows = [["Ways to fail", "Distance in standard deviations"]]
    for each in summary["reliability"]["design_points"]:
        shares = {path: number(share) for path, share in each["importance"].items()}
        main = [p for p in sorted(shares, key=lambda p: -shares[p]) if shares[p] > 0.05][:4]
        words = (f"{'high' if each['scores'][path] > 0 else 'low'} {path}" for path in main)
        rows.append([", ".join(words) or "many inputs together", f"{each['index']:.2f}"])
    return rows


def _section(context: ReportContext) -> PageSection | None:
    results = context.results  # noqa: F841
    return PageSection(
        "study/reliability.html", {"alerts": context.alerts, "me": sys.modules[__name__]}
    )


def _terminal(context: ReportContext) -> list[TerminalBlock]:
    summary, _names = context.results.summary, context.quantities
    blocks: list[TerminalBlock] = [*sentences(summary)]
    if summary["reliability"]["design_points"]:
        blocks += ["", Table(point(summary))]
    return blocks


def _findings(context: ReportContext) -> list[Finding]:
    summary, _names = context.results.summary, context.quantities
    found = summary["reliability"]
    ends = " to ".join(chance(number(e)) for e in found["interval"])
    text = chance(number(found["probability"]))
    text = f"below {text}" if found["is_upper_bound"] else f"{text} ({ends})"
    return [Finding(f"probability({found['failure']})", found["probability"], text)]


REPORT = KindReport(_section, _terminal, _findings, position=30)
