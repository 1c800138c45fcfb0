"""A study's results, in short, for the terminal."""

from collections.abc import Iterable, Sequence

from spinward.caveats import Caveat, Severity
from spinward.reports.components import TerminalBlock
from spinward.reports.formatting import Quantities
from spinward.reports.kind_report import ReportContext, reports_of
from spinward.reports.screening_notice import screening_notice
from spinward.reports.study.cases import cases_terminal
from spinward.reports.study.executive_summary import executive_answers
from spinward.reports.study.recommendation import decision_terminal
from spinward.reports.study.saving import saving_terminal
from spinward.reports.study.stress import stress_sentences
from spinward.studies.storage.results import Results
from spinward.studies.verdict import unfit_verdict


def terminal_summary(results: Results) -> list[TerminalBlock]:
    """Any verdict of unfitness, the recommended design, the executive summary, and each section."""
    answers = executive_answers(results)
    context = ReportContext(results, Quantities(results.summary), bool(answers))
    verdict = unfit_verdict(results)
    parts: list[Sequence[TerminalBlock]] = [
        [verdict] if verdict else [],
        decision_terminal(context),
        [f"{question}: {text}" for question, text in answers.items()],
        cases_terminal(results),
        saving_terminal(results),
    ]
    for report in reports_of(results).values():
        parts.append(report.terminal(context))
    if not answers:
        parts.append(stress_sentences(results))
    notice = screening_notice(results)
    if notice:
        parts.append([notice])

    blocks: list[TerminalBlock] = []
    for part in parts:
        if part:
            blocks += ["", *part]
    return blocks


def not_yet_stated(caveats: Iterable[Caveat], summary: Iterable[TerminalBlock]) -> list[Caveat]:
    """The warnings, less those that a summary states word for word. A serious one is repeated."""
    lines = [block for block in summary if isinstance(block, str)]
    return [
        caveat
        for caveat in caveats
        if caveat.severity is Severity.SERIOUS or not any(caveat.text in line for line in lines)
    ]
