"""The first section of one design's page: its main outputs, and its drawing."""

from collections.abc import Sequence
from dataclasses import dataclass

from spinward import units as u
from spinward.reports.components import PageSection, Panel
from spinward.reports.design.figures.drawing import DRAWING_NOTE, machine_drawings
from spinward.reports.design.sections.labelled_values import LabelledValue, output_values
from spinward.reports.formatting import Quantities
from spinward.studies.design.record import DesignRecord, stored_machine
from spinward.studies.storage.results import Results

MAIN_OUTPUTS = (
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
    "crash.movement",
    "machine.mass",
    "load.rcf",
    "balancer.settling_time",
    "swing.level_speed",
    "drive.run_up_time",
    "rotor.mass",
)


@dataclass(frozen=True)
class MainResults:
    """The view of `design/main_results.html`."""

    values: Sequence[LabelledValue]
    drawing: Panel


def main_results_section(
    results: Results, design: DesignRecord, quantities: Quantities
) -> PageSection:
    """The section, for the one `design` in the `results` of an analysis."""
    values = output_values(design, quantities, MAIN_OUTPUTS)
    top_speed = design["inputs"].get("operation.speed")
    if top_speed is not None:
        values.insert(0, LabelledValue("Top running speed", u.show(top_speed, u.SPEED)))

    drawings = machine_drawings(stored_machine(results), {"starting": design})
    view = MainResults(
        values=values,
        drawing=Panel("drawing.starting", "The machine", drawings["starting"], DRAWING_NOTE),
    )
    return PageSection("design/main_results.html", view)
