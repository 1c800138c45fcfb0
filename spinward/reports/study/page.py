"""A study's page: which sections it has, in what order, and which of them leads."""

from dataclasses import replace

from spinward.reports.components import Alerts, Figure, Page, PageSection, alerts
from spinward.reports.design.page import closing_sections, machine_sections
from spinward.reports.formatting import Quantities
from spinward.reports.html import fill
from spinward.reports.kind_report import MACHINE_POSITION, ReportContext, reports_of
from spinward.reports.opening import opening_section
from spinward.reports.screening_notice import screening_notice
from spinward.reports.study.cases import cases_section, first_case_notice
from spinward.reports.study.executive_summary import executive_answers
from spinward.reports.study.first_screens.choice import study_screen
from spinward.reports.study.recommendation import decision_section
from spinward.reports.study.saving import saving_section
from spinward.reports.study.stress import stress_sections
from spinward.studies.storage.results import Results
from spinward.studies.verdict import unfit_verdict

_DECISION = "decision"


def render_study_page(results: Results, drawn: dict[str, Figure] | None = None) -> str:
    """The HTML. Its figures are also put into `drawn`, by name."""
    summary = results.summary
    title = summary["machine"]
    if summary["name"] != summary["machine"]:
        title = f"{summary['name']}: {title}"
    subtitle = f"Spinward study: {summary['name']}"
    if summary["model"]:
        subtitle += f", on the model {summary['model']}"
    page = Page(title, summary["machine"], subtitle, _sections(results))
    return fill("page.html", drawn, Quantities(summary), page=page)


def _sections(results: Results) -> list[PageSection]:
    """The first screen, the answer in full, the findings, the machine, and then the detail."""
    answers = executive_answers(results)
    context = ReportContext(results, Quantities(results.summary), bool(answers))
    reports = reports_of(results)
    findings = [key for key, report in reports.items() if report.position < MACHINE_POSITION]
    details = [key for key, report in reports.items() if report.position >= MACHINE_POSITION]
    if not findings:
        # What the first screen is about does not wait behind the machine.
        findings = details[:1]
        details = details[1:]

    page_alerts = _alerts(results)
    screen = study_screen(replace(context, alerts=page_alerts))
    sections = [opening_section(screen, page_alerts, results.caveats, unfit_verdict(results))]
    if answers:
        sections.append(PageSection("study/executive_summary.html", answers))
    # These follow the first finding, which is the section that has chosen the shell.
    followers = [each for each in (cases_section(results), saving_section(results)) if each]
    for key in _with_decision(results, findings, bool(answers)):
        if key == _DECISION:
            sections += _old_shell_notice(results)
        build_section = decision_section if key == _DECISION else reports[key].section
        section = build_section(context)
        if section is not None:
            sections += [section, *followers]
            followers = []
    sections += followers
    sections += first_case_notice(results)
    sections += stress_sections(results)
    sections += machine_sections(results)
    for key in details:
        section = reports[key].section(context)
        if section is not None:
            sections.append(section)
    return sections + closing_sections(results)


def _with_decision(results: Results, keys: list[str], has_executive_summary: bool) -> list[str]:
    """The order of the findings, with the table of the recommended design among them.

    The shell comes first, unless a search found no feasible design to put it on. Otherwise that
    table does, unless there is no design to recommend and another section has a finding.
    """
    search = results.summary.get("optimize", {})
    if "shell" in keys and "nearest" not in search:
        before = ["shell"]
    elif search or has_executive_summary:
        before = []
    else:
        before = keys[:1]
    after = [key for key in keys if key not in before]
    return [*before, _DECISION, *after]


def _alerts(results: Results) -> Alerts:
    return alerts(results.caveats, results.problems, screening_notice(results))


def _old_shell_notice(results: Results) -> list[PageSection]:
    if results.summary.get("shell", {}).get("to_build") != "chosen":
        return []
    role = results.summary["studied_design"]
    text = f"From here on, the page describes the {role} design with its old shell."
    return [PageSection("caution.html", text)]
