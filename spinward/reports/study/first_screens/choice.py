"""Which part of a study gives its page the first screen."""

from dataclasses import replace

from spinward.reports.components import FirstScreen, KeyFigure, PlainSection
from spinward.reports.design.first_screen import design_figures, design_panel
from spinward.reports.formatting import listed
from spinward.reports.kind_report import KindReport, ReportContext, reports_of
from spinward.reports.opening import MOST_KEY_FIGURES
from spinward.reports.study.first_screens.next_step import next_step, obstacle
from spinward.reports.study.first_screens.search import infeasible_screen, recommended_screen
from spinward.reports.study.first_screens.shell import shell_screen
from spinward.studies.design.record import design_records
from spinward.studies.optimization.summary import optimization_summary
from spinward.studies.verdict import unfit_verdict


def study_screen(context: ReportContext) -> FirstScreen:
    """What to build, if the study asks that. Otherwise the screen of its first kind to have one."""
    results = context.results
    search = optimization_summary(results)
    if search and "nearest" in search:
        return infeasible_screen(context, search)
    if results.summary.get("shell"):
        return shell_screen(context)
    if search:
        return recommended_screen(context, search)
    reports = reports_of(results)
    for report in reports.values():
        screen = report.first_screen(context)
        if screen is not None and unfit_verdict(results):
            return replace(screen, next_step=obstacle(results))
        if screen is not None:
            return screen
    return _general_screen(context, reports)


def _general_screen(context: ReportContext, reports: dict[str, KindReport]) -> FirstScreen:
    """From what the sections show anyway, and else from the design that was studied."""
    results = context.results
    sections = [report.section(replace(context, alerts=None)) for report in reports.values()]
    views = [each.view for each in sections if each and isinstance(each.view, PlainSection)]
    leads = [view.lead for view in views if view.lead]
    panels = [panel for view in views for panel in view.panels]
    figures = [
        KeyFigure(finding.name, finding.text)
        for report in reports.values()
        for finding in report.findings(context)
    ]

    note = ""
    if "cases" not in results.summary and not (figures and panels):
        design = design_records(results)[results.summary["studied_design"]]
        own_figures = [] if figures else design_figures(design, context.quantities)
        own_panel = None if panels else design_panel(results, design)
        figures += own_figures
        panels += [own_panel] if own_panel else []
        if own_figures:
            note = "The key figures are those of the machine as its file has it."

    if reports:
        names = listed([f"[{key}]" for key in reports])
        finding = leads[0] if leads else f"This study has results for {names}."
        action = f"read the results of {names} below"
    else:
        finding = "This study has no result."
        action = "check the study file, and run it again"
    panel = panels[0] if panels else None
    return FirstScreen(finding, next_step(context, action), figures[:MOST_KEY_FIGURES], panel, note)
