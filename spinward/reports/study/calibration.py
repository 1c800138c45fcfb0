"""A calibration for people: the fitted inputs, and how well they meet each measurement."""

import sys
from collections.abc import Mapping
from typing import Any

from spinward.reports.components import PageSection, Table, TerminalBlock
from spinward.reports.formatting import Quantities
from spinward.reports.kind_report import Finding, KindReport, ReportContext
from spinward.studies.storage.results import number


def inputs(summary: Mapping[str, Any]) -> list[list[str]]:
    names, rows = Quantities(summary), [["Input", "Starting", "Fitted", "95 % interval"]]
    for path, found in summary["calibrate"]["inputs"].items():
        low, high = (names.text(path, end) for end in found["interval"])
        ends = (
            low + " or less" * (not found["bounded"][0]),
            high + " or more" * (not found["bounded"][1]),
        )
        rows.append(
            [
                path,
                names.text(path, found["starting"]),
                names.text(path, found["value"]),
                " to ".join(ends),
            ]
        )
    return rows


def measurements(summary: Mapping[str, Any]) -> list[list[str]]:
    names = Quantities(summary)
    rows = [["Measurement", "Measured", "Standard error", "Starting", "Fitted", "Miss in errors"]]
    for name, found in summary["calibrate"]["measured"].items():
        settings = (f", {path} = {names.text(path, value)}" for path, value in found["set"].items())
        miss = (number(found["fitted"]) - found["value"]) / found["error"]
        cells = (
            names.text(name, found[key], 2 if key == "error" else 5)
            for key in ("value", "error", "starting", "fitted")
        )
        rows.append(
            [names.label(name) + "".join(settings), *cells, f"{miss:z.2f}".replace("-", "−")]
        )
    return rows


def _section(context: ReportContext) -> PageSection | None:
    results = context.results  # noqa: F841
    return PageSection(
        "study/calibration.html", {"alerts": context.alerts, "me": sys.modules[__name__]}
    )


def _terminal(context: ReportContext) -> list[TerminalBlock]:
    summary, _names = context.results.summary, context.quantities
    return [Table(inputs(summary)), "", Table(measurements(summary))]


def _findings(context: ReportContext) -> list[Finding]:
    summary, names = context.results.summary, context.quantities
    findings = []
    for path, fitted in summary["calibrate"]["inputs"].items():
        text = f"{names.text(path, fitted['value'])} ({names.interval(path, fitted['interval'])})"
        findings.append(Finding(f"fitted {path}", fitted["value"], text))
    return findings


REPORT = KindReport(_section, _terminal, _findings, position=40)
