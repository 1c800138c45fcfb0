"""The page of one design, and the sections that a study's page has about its designs."""

from collections.abc import Iterable, Mapping

from markupsafe import Markup

from spinward.models.containment import SCREENING
from spinward.reports.components import Alerts, Figure, Page, PageSection, alerts
from spinward.reports.design.first_screen import design_screen
from spinward.reports.design.sections.assumptions import assumptions_section
from spinward.reports.design.sections.devices import device_sections
from spinward.reports.design.sections.forced_response import (
    large_angle_section,
    order_responses_section,
    ramps_section,
    steady_response_section,
)
from spinward.reports.design.sections.free_vibration import (
    critical_speeds_section,
    mode_shapes_section,
)
from spinward.reports.design.sections.life import life_section
from spinward.reports.design.sections.machine import drawings_section, vibration_section
from spinward.reports.design.sections.main_results import main_results_section
from spinward.reports.design.shell_evidence import evidence_view
from spinward.reports.formatting import Quantities
from spinward.reports.html import fill
from spinward.reports.opening import opening_section
from spinward.studies.design.analysis import analysis_summary
from spinward.studies.design.fitness import service_demand, unfit_population_sentence
from spinward.studies.design.record import DesignRecord, design_records, stored_machine
from spinward.studies.storage.results import Results
from spinward.studies.storage.stored_caveats import OUTPUTS_FAILED


def render_design_page(results: Results, drawn: dict[str, Figure] | None = None) -> str:
    """The page of `spinward analyze --out`.

    Parameters
    ----------
    results
        Those of an analysis.
    drawn
        If given, it receives each figure of the page under its name.

    Returns
    -------
    The HTML, with a section for each thing that the design has.
    """
    quantities = Quantities(results.summary)
    designs = design_records(results)
    design = designs["starting"]
    unfit = unfit_population_sentence(design.get("lives", {}), service_demand(design["inputs"]))
    page_alerts = _alerts(results, design)
    screen = design_screen(results, design, quantities, page_alerts, is_unfit=bool(unfit))
    sections = [
        opening_section(screen, page_alerts, results.caveats, unfit),
        main_results_section(results, design, quantities),
        evidence_view(design["shell_evidence"]).on_page() if "shell_evidence" in design else None,
        life_section(design),
        *device_sections(design, quantities),
        critical_speeds_section(design),
        mode_shapes_section(design),
        steady_response_section(design),
        order_responses_section(design),
        ramps_section(design),
        large_angle_section(design, quantities),
        assumptions_section(results, designs, quantities),
    ]
    machine_name = results.summary["machine"]
    page = Page(
        title=machine_name,
        heading=machine_name,
        subtitle=_subtitle(analysis_summary(results)["analysis"]["settings"]),
        sections=_present(sections),
    )
    return fill("page.html", drawn, quantities, page=page)


def machine_sections(results: Results) -> list[PageSection]:
    """The shell's evidence, drawings, mode shapes, vibration and devices on a study's page."""
    designs = design_records(results)
    studied_role = results.summary["studied_design"]
    studied = designs[studied_role]
    # A shell study shows the evidence for the shell that it chooses.
    evidence = None
    if "shell_evidence" in studied and "shell" not in results.summary:
        title = f"Evidence for the shell of the {studied_role} design"
        evidence = evidence_view(studied["shell_evidence"], title).on_page()
    sections = [
        evidence,
        drawings_section(stored_machine(results), designs, studied_role),
        vibration_section(designs, studied_role),
        *device_sections(studied, Quantities(results.summary), studied_role),
    ]
    return _present(sections)


def closing_sections(results: Results) -> list[PageSection]:
    """The assumptions and warnings, and the footer, of a study's page."""
    return [assumptions_section(results, design_records(results), Quantities(results.summary))]


def _alerts(results: Results, design: DesignRecord) -> Alerts:
    # The reason of a failure is shown as a problem, so its warning would only repeat it.
    caveats = [caveat for caveat in results.caveats if caveat.code != OUTPUTS_FAILED.code]
    screening_notice = SCREENING if SCREENING in design["assumptions"] else ""
    return alerts(caveats, results.problems, screening_notice)


def _present(sections: Iterable[PageSection | None]) -> list[PageSection]:
    return [section for section in sections if section is not None]


def _subtitle(settings: Mapping[str, str]) -> str:
    """With each change to the machine file set as code. `Markup.format` escapes the user's text."""
    subtitle = "Spinward analysis of one design"
    if not settings:
        return subtitle
    changes = [Markup("<code>{} = {}</code>").format(*setting) for setting in settings.items()]
    return Markup("{}, with {}").format(subtitle, Markup(" and ").join(changes))
