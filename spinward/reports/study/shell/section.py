"""The shell decision's section of a study's page."""

from collections.abc import Sequence
from dataclasses import dataclass

from spinward import units as u
from spinward.reports.components import PageSection, Panel, PlainSection, Table
from spinward.reports.design.shell_evidence import evidence_view
from spinward.reports.formatting import Quantities
from spinward.reports.kind_report import ReportContext
from spinward.reports.study.shell import sentences, tables
from spinward.reports.study.shell.burst_tests import calibration_table
from spinward.reports.study.shell.figures import candidates_figure, tradeoff_figure
from spinward.studies.shell.summary import MassLifeTradeoff, ShellSummary, shell_summary
from spinward.studies.storage.results import Results
from spinward.studies.verdict import has_unfit_rotor


@dataclass(frozen=True)
class TradeoffView:
    """The mass-life trade-off. The note under its table has `resized_input` in the middle."""

    finding: str
    table: Table
    note_start: str
    resized_input: str
    note_end: str
    panels: Sequence[Panel]


@dataclass(frozen=True)
class ShellView:
    """The view of `study/shell.html`, in the order of the page. An empty text is left out.

    Attributes
    ----------
    lead
        The choice and the retirement limit, unless an executive summary has given them.
    selected, selected_note
        The table of the chosen shell and of those to compare it with, and its small print.
    risk_basis
        What the risk basis allows.
    calibrations
        The model uncertainty factors, if there are burst tests.
    burst_test
        Which thinner shell is worth testing.
    """

    title: str
    lead: str
    selected: Table
    selected_note: str
    risk_basis: str
    candidates_panel: Panel
    formula_comparison: Table
    calibrations: Table | None
    all_candidates: Table
    evidence: PlainSection | None
    burst_test: str
    tradeoff: TradeoffView | None


def shell_section(context: ReportContext) -> PageSection:
    """Build the section from a study's stored results."""
    results = context.results
    summary = shell_summary(results)
    selected = tables.selected_shells(results)
    chosen_row = 1 if "chosen" in summary else None
    fragments = summary["fragment"].replace(" or ", "s or ")
    lead = []
    if not context.has_executive_summary:
        is_unfit = has_unfit_rotor(results)
        lead += sentences.choice_sentences(summary)
        lead += sentences.retirement_sentences(summary, is_unfit)
    view = ShellView(
        title=_title(results, summary),
        lead=" ".join(lead),
        selected=tables.shell_table(summary, selected, highlighted_row=chosen_row),
        selected_note=(
            "The choice is on the accident basis: the shell must hold however long the rotor "
            f'lasts. "Breached" is the share of lost {fragments}s that get through.'
        ),
        risk_basis=" ".join(sentences.risk_basis_sentences(summary)),
        candidates_panel=candidates_panel(results, summary),
        formula_comparison=tables.formula_comparison_table(selected),
        calibrations=calibration_table(summary["calibrations"]),
        all_candidates=tables.shell_table(summary, tables.all_candidates(results)),
        evidence=evidence_view(summary["evidence"]) if "evidence" in summary else None,
        burst_test=" ".join(sentences.burst_test_sentences(summary)),
        tradeoff=_tradeoff_view(summary, context.quantities),
    )
    return PageSection("study/shell.html", view)


def _title(results: Results, summary: ShellSummary) -> str:
    title = "The shell" if "chosen" in summary else "No candidate shell holds"
    if "chosen" not in summary and summary["present"]["holds"]:
        title = "Only the present shell holds"
    if results.summary.get("optimize"):
        title += f", for the {results.summary['studied_design']} design"
    return title


def candidates_panel(results: Results, summary: ShellSummary) -> Panel:
    """Each candidate's breach probability against its mass."""
    note = (
        f"The 95 % upper bound from {summary['samples']:,} samples, which levels off where none "
        "was a breach. A candidate under the dashed line holds."
    )
    figure = candidates_figure(results.shell, summary["confidence"])
    return Panel("shell.candidates", "The candidates", figure, note)


def _tradeoff_view(summary: ShellSummary, quantities: Quantities) -> TradeoffView | None:
    if "worth" not in summary:
        return None
    tradeoff = summary["worth"]
    retirement = summary["retirement"]
    size_range = quantities.interval(tradeoff["resized"], tradeoff["range"], digits=3)
    allowed = u.show(retirement["failure_probability"], u.SHARE, 3)
    return TradeoffView(
        finding=" ".join(sentences.value_of_information_sentences(summary)),
        table=tables.tradeoff_table(tradeoff),
        note_start=f"Shell mass in {tradeoff['material']} of any thickness, on the accident basis.",
        resized_input=tradeoff["resized"],
        note_end=(
            f"is set, from {size_range}, so that at most {allowed} of rotors fail before the "
            "limit. Only the parts' own scatter of life changes between the cases. Tests can show "
            "that it is smaller than assumed, or larger. A resized rotor needs its own stress and "
            "vibration check."
        ),
        panels=_tradeoff_panels(tradeoff, retirement["in_use"]),
    )


def _tradeoff_panels(tradeoff: MassLifeTradeoff, limit_in_use: float) -> list[Panel]:
    """A panel for each basis that has something to draw."""
    accident_basis = Panel(
        "shell.accident",
        "Accident basis: the rotor is resized",
        tradeoff_figure(tradeoff["accident"], limit_in_use),
        "A surer life allows a lighter rotor, whose fragment has less energy. The dotted line is "
        "the limit in use.",
    )
    risk_basis = Panel(
        "shell.risk",
        "Risk basis, for comparison only: the rotor as it is",
        tradeoff_figure(tradeoff["risk"], limit_in_use),
        "The later it retires, the likelier it fails, and the more surely the shell must hold.",
    )
    return [panel for panel in (accident_basis, risk_basis) if panel.figure is not None]
