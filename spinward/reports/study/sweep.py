"""A sweep in sentences and tables, for the page and the terminal."""

import sys
from collections.abc import Mapping
from typing import Any

from spinward.reports.components import PageSection, Table, TerminalBlock
from spinward.reports.explorer import explorer
from spinward.reports.formatting import Quantities
from spinward.reports.kind_report import Finding, KindReport, ReportContext
from spinward.studies.storage.results import Results

_PLANS = {
    "table": "the rows of the table",
    "grid": "a full grid",
    "lhs": "a Latin hypercube",
    "sobol": "scrambled Sobol' points",
    "random": "random points",
}
Rows = list[list[str]]


def sentences(summary: Mapping[str, Any]) -> list[str]:
    found = summary["sweep"]
    count, failed = found["designs"], found["failed"]
    said = [f"The sweep has {count:,} design{'s' * (count > 1)}: {_PLANS[found['sampling']]}."]
    if found["missed"]:
        said.append(f"{found['meeting']:,} of them meet every requirement.")
    if failed:
        said.append(f"{failed:,} could not be evaluated.")
    if summary["warnings"] and not summary["model"]:
        said.append(f"Warnings about the models are for the {summary['studied_design']} design.")
    return said


def ranges(summary: Mapping[str, Any]) -> Rows:
    """Designs count from 1, as the rows of sweep.csv do under its heading."""
    names, found = Quantities(summary), summary["sweep"]
    among = " that meets" * bool(found["missed"])
    rows = [["", "Median", f"Least{among}", "Design", f"Most{among}", "Design"]]
    for name, entry in found["outputs"].items():
        rows.append([name, names.text(name, entry.get("median"))])
        for end in (entry.get("least"), entry.get("most")):
            rows[-1] += (
                [names.text(name, end["value"]), f"{end['row'] + 1:,}"] if end else ["–"] * 2
            )
    return rows


def missed(summary: Mapping[str, Any]) -> Rows:
    counts = summary["sweep"]["missed"].items()
    return [["Requirement", "Designs that miss it"], *([text, f"{n:,}"] for text, n in counts)]


def reasons(summary: Mapping[str, Any]) -> Rows:
    found = summary["sweep"]["reasons"]
    rows = ([each["reason"], f"{each['designs']:,}", f"{each['first'] + 1:,}"] for each in found)
    return [["Why designs failed, commonest first", "Designs", "The first"], *rows]


def explored(results: Results) -> dict[str, Any]:
    found = results.summary["sweep"]
    table = results.tables.get("sweep-sample.csv")
    table = results.sweep if table is None else table
    inputs, outputs = found["inputs"], list(found["outputs"])
    groups = {"Inputs": inputs, "Notes": [*found["extra_columns"], "misses", "reason"]}
    groups["Outputs"] = outputs
    axes = [inputs[0], outputs[0]] if len(outputs) < 2 or len(inputs) < 2 else outputs[:2]
    view = explorer(table, Quantities(results.summary), groups, axes, [*inputs[:6], *outputs[:4]])
    rows = table.get("sweep.row", table.index)
    return view | {
        "titles": [f"Design {row + 1:,}" for row in rows],
        "missing": (~table["meets"]).tolist(),
        "sampled": len(table) if len(table) < found["designs"] else 0,
    }


def _section(context: ReportContext) -> PageSection | None:
    results = context.results  # noqa: F841
    return PageSection("study/sweep.html", {"alerts": context.alerts, "me": sys.modules[__name__]})


def _terminal(context: ReportContext) -> list[TerminalBlock]:
    summary, _names = context.results.summary, context.quantities
    blocks: list[TerminalBlock] = [" ".join(sentences(summary)), "", Table(ranges(summary))]
    if summary["sweep"]["missed"]:
        blocks += ["", Table(missed(summary))]
    return blocks


def _findings(context: ReportContext) -> list[Finding]:
    summary, _names = context.results.summary, context.quantities
    counts = {key: summary["sweep"][key] for key in ("designs", "meeting", "failed")}
    return [Finding(f"sweep.{key}", count, f"{count:,}") for key, count in counts.items()]


REPORT = KindReport(_section, _terminal, _findings, position=10)
