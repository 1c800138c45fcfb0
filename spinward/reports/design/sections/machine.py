"""The sections of a study's page that set its designs side by side: drawings, and vibration."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from spinward import units as u
from spinward.reports.components import PageSection, Panel, PlainSection
from spinward.reports.design.figures.drawing import DRAWING_NOTE, machine_drawings
from spinward.reports.design.figures.forced_response import response_comparison_figure
from spinward.reports.design.figures.free_vibration import campbell_figure
from spinward.reports.design.sections.free_vibration import ModeShapes, mode_shapes
from spinward.studies.design.record import DesignRecord
from spinward.studies.storage.summary import MachineRecord


@dataclass(frozen=True)
class DrawingsSection:
    """The view of `design/drawings.html`."""

    drawings: Sequence[Panel]
    note: str
    mode_shapes: ModeShapes | None


def drawings_section(
    machine: MachineRecord, designs: Mapping[str, DesignRecord], studied_role: str
) -> PageSection | None:
    """Each design's drawing, and the studied one's modes. None without a machine file."""
    if not machine["parts"]:
        return None
    drawings = [
        Panel(f"drawing.{role}", f"{role.capitalize()} design", figure)
        for role, figure in machine_drawings(machine, designs).items()
    ]
    shapes = mode_shapes(designs[studied_role], f"Mode shapes of the {studied_role} design")
    return PageSection("design/drawings.html", DrawingsSection(drawings, DRAWING_NOTE, shapes))


def vibration_section(designs: Mapping[str, DesignRecord], studied_role: str) -> PageSection | None:
    """The studied design's Campbell diagram and each design's response, where they exist."""
    panels = []
    if "campbell" in designs[studied_role]:
        panels.append(_campbell_panel(designs[studied_role], studied_role))
    with_response = {role: design for role, design in designs.items() if "response" in design}
    if with_response:
        figure = response_comparison_figure(with_response)
        note = "Steady and zero to peak, without scatter."
        panels.append(Panel("response", "Response to unbalance", figure, note))
    if not panels:
        return None
    return PlainSection("dynamics", "Vibration", panels=panels).on_page()


def _campbell_panel(design: DesignRecord, role: str) -> Panel:
    excited_speeds = [
        u.show(critical["speed"], u.SPEED)
        for critical in design["campbell"]["criticals"]
        if critical["excited"]
    ]
    listed_speeds = ", ".join(excited_speeds) or "none in this range"
    note = (
        f"Critical speeds that are excited: {listed_speeds}. "
        "Unbalance excites backward whirl only where the supports differ by direction."
    )
    title = f"Campbell diagram of the {role} design"
    return Panel("campbell", title, campbell_figure(design), note)
