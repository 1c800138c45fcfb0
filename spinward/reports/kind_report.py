"""The interface of a kind of study's report: its section of the page, and its lines elsewhere."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import cast

from spinward.reports.components import Alerts, FirstScreen, PageSection, TerminalBlock
from spinward.reports.formatting import Quantities
from spinward.studies.registry import KINDS
from spinward.studies.storage.results import Results

MACHINE_POSITION = 100
"""Where the drawings and diagrams of the machine stand among the sections of a page."""


@dataclass(frozen=True)
class ReportContext:
    """What a report is built from. It never computes: all of it comes from stored results.

    Attributes
    ----------
    results
        `results.summary[section]` is what the kind's `run` returned as its summary.
    quantities
        Labels and units, to show any stored number.
    has_executive_summary
        Whether the executive summary already says what to build.
    alerts
        The problems and warnings, given only to `first_screen`. The page itself shows them.
    """

    results: Results
    quantities: Quantities
    has_executive_summary: bool = False
    alerts: Alerts | None = None


@dataclass(frozen=True)
class Finding:
    """A row of `spinward compare`: a name, a value in SI for JSON, and that value for people."""

    name: str
    value: object
    text: str


def _no_findings(context: ReportContext) -> Sequence[Finding]:
    return ()


def _no_first_screen(context: ReportContext) -> FirstScreen | None:
    return None


@dataclass(frozen=True)
class KindReport:
    """How one kind of study is shown. Its functions are called only if the study has the section.

    Attributes
    ----------
    section
        Builds its section of the page, or None if it has nothing to show.
    terminal
        What `spinward run` prints of it. A blank line is printed before that.
    findings
        Its rows in `spinward compare`.
    position
        Sections stand in this order, on the page, in the terminal and in a comparison. On a page
        with no design to recommend, the first section before `MACHINE_POSITION` leads.
    first_screen
        What the page opens with, unless the study recommends a design or a shell, or a section
        before this one has a screen.
    """

    section: Callable[[ReportContext], PageSection | None]
    terminal: Callable[[ReportContext], Sequence[TerminalBlock]]
    findings: Callable[[ReportContext], Sequence[Finding]] = _no_findings
    position: int = 60
    first_screen: Callable[[ReportContext], FirstScreen | None] = _no_first_screen


def reports_of(results: Results) -> dict[str, KindReport]:
    """The report of each section that the results have, by section, in order of position."""
    reports = {}
    for section, folder in KINDS.items():
        if results.summary.get(section):
            module = import_module(f"spinward.reports.study.{folder}")
            reports[section] = cast(KindReport, module.REPORT)
    return dict(sorted(reports.items(), key=lambda item: item[1].position))
