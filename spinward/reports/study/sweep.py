"""The report of a sweep: its counts, the range of each output, and an explorer of its designs."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from spinward.reports.components import Alerts, PageSection, Table, TerminalBlock
from spinward.reports.explorer import Explorer, explorer_data, initial_figure
from spinward.reports.formatting import Quantities
from spinward.reports.kind_report import Finding, KindReport, ReportContext
from spinward.studies.storage.results import Results
from spinward.studies.sweep.summary import ROW_COLUMN, SweepSummary, sweep_summary

_SAMPLING_NAMES = {
    "table": "the rows of the table",
    "grid": "a full grid",
    "lhs": "a Latin hypercube",
    "sobol": "scrambled Sobol' points",
    "random": "random points",
}
# How many of each have an axis in the parallel coordinates.
_PARALLEL_INPUTS = 6
_PARALLEL_OUTPUTS = 4


@dataclass(frozen=True)
class SweepSection:
    """The view of `study/sweep.html`. It has no `explorer` if every design failed."""

    lead: str
    alerts: Alerts | None
    tables: Sequence[Table]
    explorer: Explorer | None
    note: str


def _section(context: ReportContext) -> PageSection:
    results = context.results
    sweep = sweep_summary(results)
    designs = results.tables.get("sweep-sample.csv")
    if designs is None:
        designs = results.sweep

    tables = []
    if sweep["missed"]:
        tables.append(_constraints_table(sweep))
    if sweep["reasons"]:
        tables.append(_failures_table(sweep))
    explorer = None
    if sweep["failed"] < sweep["designs"]:
        tables.append(_ranges_table(sweep, context.quantities))
        explorer = _explorer(sweep, designs, context.quantities)

    note = "Every design is in sweep.csv, where they count from 1 under the heading."
    if len(designs) < sweep["designs"]:
        note = (
            f"The figures show {len(designs):,} designs: the best of the table above, and others "
            f"drawn at random. {note}"
        )
    view = SweepSection(_lead(results), context.alerts, tables, explorer, note)
    return PageSection("study/sweep.html", view)


def _terminal(context: ReportContext) -> list[TerminalBlock]:
    sweep = sweep_summary(context.results)
    ranges = _ranges_table(sweep, context.quantities)
    blocks: list[TerminalBlock] = [_lead(context.results), "", ranges]
    if sweep["missed"]:
        blocks += ["", _constraints_table(sweep)]
    return blocks


def _findings(context: ReportContext) -> list[Finding]:
    sweep = sweep_summary(context.results)
    counts = {"designs": sweep["designs"], "meeting": sweep["meeting"], "failed": sweep["failed"]}
    return [Finding(f"sweep.{key}", count, f"{count:,}") for key, count in counts.items()]


def _lead(results: Results) -> str:
    sweep = sweep_summary(results)
    noun = "designs" if sweep["designs"] > 1 else "design"
    sampling = _SAMPLING_NAMES[sweep["sampling"]]
    sentences = [f"The sweep has {sweep['designs']:,} {noun}: {sampling}."]
    if sweep["missed"]:
        verb = "meets" if sweep["meeting"] == 1 else "meet"
        sentences.append(f"{sweep['meeting']:,} of them {verb} every requirement.")
    if sweep["failed"]:
        sentences.append(f"{sweep['failed']:,} could not be evaluated.")
    if results.warnings and not results.summary["model"]:
        role = results.summary["studied_design"]
        sentences.append(f"Warnings about the models are for the {role} design.")
    return " ".join(sentences)


def _ranges_table(sweep: SweepSummary, quantities: Quantities) -> Table:
    """Designs count from 1, as the rows of sweep.csv do under its heading."""
    feasible = " that meets" if sweep["missed"] else ""
    rows = [["", "Median", f"Least{feasible}", "Design", f"Most{feasible}", "Design"]]
    for name, output in sweep["outputs"].items():
        row = [name, quantities.text(name, output.get("median"))]
        for extreme in (output.get("least"), output.get("most")):
            if extreme:
                row += [quantities.text(name, extreme["value"]), f"{extreme['row'] + 1:,}"]
            else:
                row += ["–", "–"]
        rows.append(row)
    return Table(rows)


def _constraints_table(sweep: SweepSummary) -> Table:
    rows = [["Requirement", "Designs that miss it"]]
    for text, count in sweep["missed"].items():
        rows.append([text, f"{count:,}"])
    return Table(rows)


def _failures_table(sweep: SweepSummary) -> Table:
    rows = [["Why designs failed, commonest first", "Designs", "The first"]]
    for failure in sweep["reasons"]:
        rows.append([failure["reason"], f"{failure['designs']:,}", f"{failure['first'] + 1:,}"])
    return Table(rows)


def _explorer(sweep: SweepSummary, designs: pd.DataFrame, quantities: Quantities) -> Explorer:
    """Two outputs against each other, or with one input or one output, an output over an input."""
    inputs = sweep["inputs"]
    outputs = list(sweep["outputs"])
    shows_trade_off = len(inputs) > 1 and len(outputs) > 1
    data = explorer_data(
        designs,
        quantities,
        titles=[f"Design {row + 1:,}" for row in designs.get(ROW_COLUMN, designs.index)],
        groups={
            "Inputs": inputs,
            "Notes": [*sweep["extra_columns"], "misses", "reason"],
            "Outputs": outputs,
        },
        axes=outputs[:2] if shows_trade_off else [inputs[0], outputs[0]],
        parallel=[*inputs[:_PARALLEL_INPUTS], *outputs[:_PARALLEL_OUTPUTS]],
    )
    data["missing"] = (~designs["meets"]).tolist()
    data["sampled"] = len(designs) if len(designs) < sweep["designs"] else 0
    return Explorer("sweep", data, initial_figure(data))


REPORT = KindReport(_section, _terminal, _findings, position=10)
