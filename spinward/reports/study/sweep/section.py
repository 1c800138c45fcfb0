"""A sweep's first screen, its section of the page, and its lines in the terminal."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from spinward.reports.components import (
    Alerts,
    FirstScreen,
    PageSection,
    Panel,
    Table,
    TerminalBlock,
)
from spinward.reports.explorer import Explorer, explorer_data, initial_figure
from spinward.reports.kind_report import Finding, ReportContext, reports_of
from spinward.reports.study.sweep import answer, tables
from spinward.reports.study.sweep.charts import designs_panel
from spinward.reports.study.sweep.design_list import DesignList, design_list
from spinward.reports.study.sweep.feasible_map import map_panels
from spinward.reports.study.sweep.view import SweepView, counted, sweep_view
from spinward.studies.storage.results import Results
from spinward.studies.sweep.summary import ROW_COLUMN, sweep_summary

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
# A terminal would obey these.
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


@dataclass(frozen=True)
class SweepSection:
    """The view of `study/sweep.html`.

    Attributes
    ----------
    stops
        The tables of requirements and of failures.
    panels
        Those that are not on the first screen.
    ranges, explorer
        None if every design failed.
    """

    lead: str
    alerts: Alerts | None
    stops: Sequence[Table]
    best: Table | None
    ranking_note: str
    panels: Sequence[Panel]
    designs: DesignList
    ranges: Table | None
    explorer: Explorer | None
    explorer_note: str


def sweep_first_screen(context: ReportContext) -> FirstScreen:
    """How many designs pass, the best of them, and what stops the rest."""
    view = sweep_view(context)
    next_step = answer.next_step(view, has_own_model=bool(context.results.summary["model"]))
    panel = next(iter(_panels(view)), None)
    figures = answer.key_figures(view)
    note = answer.breach_sentence(view)
    return FirstScreen(answer.finding(view), next_step, figures, panel, note)


def sweep_section(context: ReportContext) -> PageSection:
    """The tables, the table of all designs, and the explorer."""
    results = context.results
    view = sweep_view(context)
    lead = _scope(results)
    panels = _panels(view)
    if _leads_page(context):
        panels = panels[1:]
    else:
        lead = f"{answer.finding(view)} {lead}"

    is_any_solved = view.summary["failed"] < view.summary["designs"]
    explorer = _explorer(view, results) if is_any_solved else None
    explorer_note = ""
    if explorer and explorer.data["sampled"]:
        explorer_note = (
            f"The two figures above show {explorer.data['sampled']:,} designs: the extremes of "
            "each output, and others drawn at random."
        )
    section = SweepSection(
        lead=lead,
        alerts=context.alerts,
        stops=_stops(view, as_paths=False),
        best=tables.best_table(view) if view.best else None,
        ranking_note=answer.ranking_note(view),
        panels=panels,
        designs=design_list(view),
        ranges=tables.ranges_table(view) if is_any_solved else None,
        explorer=explorer,
        explorer_note=explorer_note,
    )
    return PageSection("study/sweep.html", section)


def sweep_terminal(context: ReportContext) -> list[TerminalBlock]:
    """The finding, the best designs, what stops the rest, and the range of each output."""
    view = sweep_view(context)
    next_step = answer.next_step(view, has_own_model=bool(context.results.summary["model"]))
    blocks: list[TerminalBlock] = [answer.finding(view), f"Next: {next_step}"]
    if view.best:
        blocks += ["", tables.best_table(view, as_paths=True), answer.ranking_note(view)]
    for table in _stops(view, as_paths=True):
        blocks += ["", table]
    if view.summary["failed"] < view.summary["designs"]:
        blocks += ["", tables.ranges_table(view, as_paths=True)]
    blocks += ["", _scope(context.results)]
    return [_printable(block) for block in blocks]


def sweep_findings(context: ReportContext) -> list[Finding]:
    """The counts, for `spinward compare`."""
    sweep = sweep_summary(context.results)
    counts = {"designs": sweep["designs"], "meeting": sweep["meeting"], "failed": sweep["failed"]}
    return [Finding(f"sweep.{key}", count, f"{count:,}") for key, count in counts.items()]


def _leads_page(context: ReportContext) -> bool:
    """Whether the first screen is the sweep's. A search or a choice of shell comes before it."""
    sections = list(reports_of(context.results))
    is_outranked = context.has_executive_summary or "optimize" in sections or "shell" in sections
    return sections[0] == "sweep" and not is_outranked


def _scope(results: Results) -> str:
    sweep = sweep_summary(results)
    sampling = _SAMPLING_NAMES[sweep["sampling"]]
    text = f"The sweep has {counted(sweep['designs'], 'design')}: {sampling}."
    if results.warnings and not results.summary["model"]:
        text += (
            f" Warnings about the models are for the {results.summary['studied_design']} design."
        )
    return text


def _panels(view: SweepView) -> list[Panel]:
    """The one that says most comes first: the map, unless all of it has the same colour."""
    maps = map_panels(view)
    is_uniform = view.summary["meeting"] == view.summary["designs"]
    if maps and (not is_uniform or len(view.summary["inputs"]) == 1):
        return maps
    chart = designs_panel(view)
    return [chart, *maps[:1]] if chart else maps


def _stops(view: SweepView, as_paths: bool) -> list[Table]:
    stops = []
    if view.requirements and view.summary["failed"] < view.summary["designs"]:
        stops.append(tables.requirements_table(view, as_paths))
    if view.summary["failed"]:
        stops.append(tables.failures_table(view))
    return stops


def _printable(block: TerminalBlock) -> TerminalBlock:
    if isinstance(block, str):
        return _CONTROL_CHARACTERS.sub(" ", block)
    rows = [[_CONTROL_CHARACTERS.sub(" ", cell) for cell in row] for row in block.rows]
    return replace(block, rows=rows)


def _explorer(view: SweepView, results: Results) -> Explorer:
    """Two outputs against each other, or with one input or one output, an output over an input."""
    sweep = view.summary
    designs = results.tables.get("sweep-sample.csv")
    designs = results.sweep if designs is None else designs.set_index(ROW_COLUMN)
    inputs = sweep["inputs"]
    outputs = list(sweep["outputs"])
    shows_trade_off = len(inputs) > 1 and len(outputs) > 1
    data = explorer_data(
        designs,
        view.quantities,
        titles=view.titles(designs),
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
