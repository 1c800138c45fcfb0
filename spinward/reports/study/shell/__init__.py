"""The report of a `[shell]` study.

`section` assembles its part of the page from `tables`, `figures` and `sentences`, which show
numbers through `formatting`. `burst_tests` is what `spinward fit-shell` prints.
"""

from spinward.reports.components import TerminalBlock
from spinward.reports.design.shell_evidence import governing_sentence
from spinward.reports.kind_report import Finding, KindReport, ReportContext
from spinward.reports.study.shell import sentences
from spinward.reports.study.shell.formatting import mass_text, runs_text, shell_name
from spinward.reports.study.shell.section import shell_section
from spinward.reports.study.shell.tables import selected_shells, shell_table
from spinward.studies.shell.paths import MASS
from spinward.studies.shell.summary import shell_summary
from spinward.studies.verdict import has_unfit_rotor


def _terminal(context: ReportContext) -> list[TerminalBlock]:
    """The selected shells in a table, with the sentences that no executive summary has said."""
    summary = shell_summary(context.results)
    table = shell_table(summary, selected_shells(context.results))
    choice = []
    retirement = []
    if not context.has_executive_summary:
        choice = sentences.choice_sentences(summary)
        is_unfit = has_unfit_rotor(context.results)
        retirement = sentences.retirement_sentences(summary, is_unfit)
    governing = [governing_sentence(summary["evidence"])] if "evidence" in summary else []
    return [
        *choice,
        table,
        "",
        *governing,
        *retirement,
        *sentences.risk_basis_sentences(summary),
        *sentences.value_of_information_sentences(summary),
        *sentences.burst_test_sentences(summary),
    ]


def _findings(context: ReportContext) -> list[Finding]:
    summary = shell_summary(context.results)
    if "chosen" in summary:
        name = shell_name(summary["chosen"])
        mass = summary["chosen"][MASS]
        findings = [Finding("chosen shell", name, name), Finding("its mass", mass, mass_text(mass))]
    else:
        text = "only the present one holds" if summary["present"]["holds"] else "none holds"
        findings = [Finding("chosen shell", None, text)]
    if "retirement" in summary:
        limit = summary["retirement"]["limit"]
        findings.append(Finding("retirement limit", limit, f"{runs_text(limit)} runs"))
    return findings


REPORT = KindReport(shell_section, _terminal, _findings, position=20)
