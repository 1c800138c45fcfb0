"""The page of one design, and the sections that a study's page has about its designs."""

from collections.abc import Mapping
from typing import Any

from spinward.reports import legacy
from spinward.reports.components import PageSection
from spinward.reports.design import devices, drawing, forced_response, free_vibration, life
from spinward.reports.html import fill
from spinward.studies.storage.results import Results

_HEADLINES = (
    "critical.first",
    "separation.margin",
    "api684.margin",
    "stability.log_decrement",
    "vibration.displacement",
    "vibration.peak_displacement",
    "run_up.peak_displacement",
    "run_down.peak_displacement",
    "vibration.transmitted_force",
    "vibration.peak_bending_stress",
    "life.cycles",
    "life.machine_cycles",
    "disc.burst_speed",
    "containment.margin",
    "containment.mass",
    "balancer.settling_time",
    "swing.level_speed",
    "drive.run_up_time",
    "rotor.mass",
)


def render_design_page(results: Results, drawn: dict[str, Any] | None = None) -> str:
    """The page of `spinward analyze --out`."""
    summary = results.summary
    warnings = [t for t in summary["warnings"] if not t.endswith(tuple(summary["problems"]))]
    more = {"forced": forced_response, "headlines": _HEADLINES, "warnings": warnings}
    return fill("design/analysis.html", drawn, **legacy.values(results), **_common(results), **more)


def machine_sections(results: Results) -> list[PageSection]:
    """The drawings, mode shapes, vibration and devices on a study's page."""
    old = legacy.values(results)
    studied = old["studied"]
    responses = {role: design for role, design in old["designs"].items() if "response" in design}
    view = _common(results) | {
        "campbell": free_vibration.campbell(studied) if "campbell" in studied else None,
        "response": forced_response.comparison(responses) if responses else None,
    }
    return [PageSection("design/machine.html", view)]


def closing_sections(results: Results) -> list[PageSection]:
    """The assumptions and warnings, and the footer."""
    materials = _materials(results.designs, legacy.values(results)["studied"])
    return [PageSection("design/closing.html", {"materials": materials})]


def _common(results: Results) -> dict[str, Any]:
    old = legacy.values(results)
    roles = list(old["designs"])
    sections = drawing.drawings(results.designs, roles) if results.designs["parts"] else []
    return {
        "free": free_vibration,
        "drawings": dict(zip(roles, sections, strict=False)),
        "drawing_note": drawing.NOTE,
        "materials": _materials(results.designs, old["studied"]),
        "life": life,
        "devices": devices,
    }


def _materials(designs: Mapping[str, Any], design: Mapping[str, Any]) -> list[tuple[str, Any, str]]:
    origins = designs["origins"].items()
    return [
        (path, design["inputs"][path], source)
        for path, source in origins
        if path in design["inputs"]
    ]
