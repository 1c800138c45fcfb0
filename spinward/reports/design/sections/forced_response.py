"""The sections on the steady response to unbalance, the run-up, and large-angle motion."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from spinward import units as u
from spinward.models.dynamics.diagrams.steady_response import Resonance
from spinward.models.dynamics.structure.excitations import order_label
from spinward.reports.components import PageSection, Panel, PlainSection
from spinward.reports.design.figures import forced_response as figures
from spinward.reports.design.figures.shaft import deflection_figure
from spinward.reports.formatting import Quantities
from spinward.studies.design.record import DesignRecord

_MARGINS_NOTE = (
    "A negative separation lies inside the running range. Under a factor of 2.5, none is required."
)


@dataclass(frozen=True)
class ResonanceRow:
    """A row of the table of separation margins. `outcome` is "met" or "missed", and a CSS class."""

    speed: str
    amplification_factor: str
    separation: str
    required_separation: str
    outcome: str


@dataclass(frozen=True)
class SteadyResponseSection:
    """The view of `design/steady_response.html`."""

    curves: Sequence[Panel]
    resonances: Sequence[ResonanceRow]
    resonances_note: str
    deflected_shapes: Sequence[Panel]


def steady_response_section(design: DesignRecord) -> PageSection | None:
    """The section, if the design has a response to unbalance."""
    if "response" not in design:
        return None
    orbit = figures.steady_response_figure(design, "displacement")
    force = figures.steady_response_figure(design, "transmitted_force")
    stress = figures.steady_response_figure(design, "bending_stress")
    view = SteadyResponseSection(
        curves=[
            Panel("response", "Orbit", orbit, "Zero to peak, along the orbit's long axis."),
            Panel("response.phase", "Phase", figures.phase_figure(design), "A lag is negative."),
            Panel("response.force", "Force", force),
            Panel("response.stress", "Stress", stress),
        ],
        resonances=[_resonance_row(resonance) for resonance in design["response"]["resonances"]],
        resonances_note=_MARGINS_NOTE,
        deflected_shapes=_deflected_shape_panels(design),
    )
    return PageSection("design/steady_response.html", view)


def order_responses_section(design: DesignRecord) -> PageSection | None:
    """The section on excitations of orders other than 1, if the design has any."""
    if "order_responses" not in design:
        return None
    panels = []
    for curves in design["order_responses"]:
        label = order_label(curves["order"])
        orbit = figures.order_response_figure(design, curves, "displacement")
        force = figures.order_response_figure(design, curves, "transmitted_force")
        panels.append(Panel(f"response_{label}", f"Orbit at {label}", orbit))
        panels.append(Panel(f"response_{label}.force", f"Force at {label}", force))
    lead = (
        "Each curve is the steady response to the excitations of one order, zero to peak, against "
        "the shaft's speed. It comes on top of the vibration at the running speed. The run-up and "
        "the lives leave it out."
    )
    return PlainSection("orders", "Response at other orders", lead=lead, panels=panels).on_page()


def ramps_section(design: DesignRecord) -> PageSection | None:
    """The section on the run-up and the run-down, if the design has either."""
    if "passages" not in design or "response" not in design:
        return None
    note = "The ripples are beats with the free vibration that each resonance leaves behind."
    panels = [
        Panel("passage", "Orbit", figures.ramp_figure(design, "displacement"), note),
        Panel("passage.force", "Force", figures.ramp_figure(design, "transmitted_force")),
    ]
    return PlainSection("passage", "Run-up and run-down", panels=panels).on_page()


def large_angle_section(design: DesignRecord, quantities: Quantities) -> PageSection | None:
    """The section on the motion after a large tilt, if the design has one."""
    if "large_angle" not in design:
        return None

    def output_text(name: str) -> str:
        return quantities.text(name, design["outputs"][name], digits=3)

    initial_tilt = quantities.text("large_angle.tilt", design["inputs"]["large_angle.tilt"])
    lead = (
        f"Let go at a tilt of {initial_tilt} at its top speed, the machine swings between "
        f"{output_text('large_angle.least_tilt')} and {output_text('large_angle.largest_tilt')} "
        f"every {output_text('large_angle.period')}, if nothing damps it."
    )
    history = design["large_angle"]
    panels = [
        Panel("large_angle.tilt", "Tilt", figures.tilt_figure(history)),
        Panel("large_angle.path", "Seen from above", figures.axis_path_figure(history)),
    ]
    return PlainSection("large-angle", "Large-angle motion", lead=lead, panels=panels).on_page()


def _resonance_row(resonance: Resonance) -> ResonanceRow:
    required_margin = resonance["required_margin"]
    needs_no_margin = math.isnan(required_margin)
    is_met = needs_no_margin or resonance["margin"] >= required_margin
    return ResonanceRow(
        speed=u.show(resonance["speed"], u.SPEED),
        amplification_factor=u.digits(resonance["amplification_factor"], 3),
        separation=u.show(resonance["margin"], u.SHARE, 3),
        required_separation="none" if needs_no_margin else u.show(required_margin, u.SHARE, 3),
        outcome="met" if is_met else "missed",
    )


def _deflected_shape_panels(design: DesignRecord) -> list[Panel]:
    if "snapshots" not in design:
        return []
    shapes = design["snapshots"]
    panels = [
        Panel(
            "orbits",
            "Orbits at the highest body",
            figures.orbit_figure(shapes),
            "At the top speed, and at any higher peak on the way. The dot is where the phases "
            "count from.",
        ),
        Panel(
            "shaft_stress",
            "Stress along the shaft",
            figures.shaft_stress_figure(shapes),
            "Nominal: a notch or a step raises it.",
        ),
    ]
    for shape_number, shape in enumerate(shapes, start=1):
        title = f"Deflected shape at {u.show(shape['speed'], u.SPEED)}"
        panels.append(Panel(f"deflection.{shape_number}", title, deflection_figure(design, shape)))
    return panels
