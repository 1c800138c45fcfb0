"""The sections on critical speeds and stability, and on mode shapes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from spinward import units as u
from spinward.models.dynamics.diagrams.campbell import CampbellDiagram, CriticalSpeed
from spinward.reports.components import PageSection, Panel
from spinward.reports.design.figures.free_vibration import (
    campbell_figure,
    damping_figure,
    stiffness_map_figure,
)
from spinward.reports.design.figures.shaft import mode_shape_figure
from spinward.studies.design.record import DesignRecord

_SUPPORT_PLURALS = {"bearing": "bearings", "pedestal": "pedestals", "mounts": "mounts"}
# A zone that reaches this share of the diagram's highest speed ends only because the diagram does.
_END_OF_DIAGRAM = 0.999999


@dataclass(frozen=True)
class CriticalSpeedRow:
    """A row of the table of critical speeds. The `remark` follows the whirl in small print."""

    speed: str
    order: str
    log_decrement: str
    whirl: str
    remark: str


@dataclass(frozen=True)
class CriticalSpeedsSection:
    """The view of `design/critical_speeds.html`."""

    campbell: Panel
    damping: Panel
    criticals_title: str
    criticals: Sequence[CriticalSpeedRow]
    free_zones: Sequence[str]
    free_zones_note: str
    stiffness_maps: Sequence[Panel]


@dataclass(frozen=True)
class ModeShapes:
    """The view of `design/modes_section.html`, and of the macro in `design/mode_shapes.html`."""

    title: str
    panels: Sequence[Panel]


def critical_speeds_section(design: DesignRecord) -> PageSection | None:
    """The section, if the design has a Campbell diagram."""
    if "campbell" not in design:
        return None
    diagram = design["campbell"]
    campbell_note = (
        "Each line follows one mode by its shape, so lines may cross. It ends where the mode "
        "rises out of range, or is damped too much to vibrate."
    )
    damping_note = "Below 0, a mode grows by itself."
    separation = u.show(design["inputs"]["operation.separation"], u.SHARE, 3)
    view = CriticalSpeedsSection(
        campbell=Panel("campbell", "Campbell diagram", campbell_figure(design), campbell_note),
        damping=Panel("damping", "Damping of the same modes", damping_figure(design), damping_note),
        criticals_title=f"Critical speeds up to {u.show(diagram['speeds'][-1], u.SPEED)}",
        criticals=[_critical_speed_row(critical) for critical in diagram["criticals"]],
        free_zones=_free_zones(diagram),
        free_zones_note=(
            f"They keep {separation} from each critical speed that is excited. "
            f"{_onset_sentence(diagram['onset'])}{_unproven_sentence(diagram)}"
        ),
        stiffness_maps=_stiffness_map_panels(design),
    )
    return PageSection("design/critical_speeds.html", view)


def mode_shapes_section(design: DesignRecord) -> PageSection | None:
    """The section, if the design has modes."""
    view = mode_shapes(design, "Mode shapes")
    return None if view is None else PageSection("design/modes_section.html", view)


def mode_shapes(design: DesignRecord, subject: str) -> ModeShapes | None:
    """A panel for each mode, if there is any. The title is the `subject` and the speed."""
    if "modes" not in design or not design["modes"]["modes"]:
        return None
    panels = []
    for mode_number, mode in enumerate(design["modes"]["modes"], start=1):
        frequency = u.show(mode["frequency"], u.FREQUENCY)
        title = f"{frequency}, {mode['whirl']}, δ = {u.digits(mode['log_decrement'], 2)}"
        panels.append(Panel(f"mode.{mode_number}", title, mode_shape_figure(design, mode["shape"])))
    return ModeShapes(f"{subject} at {u.show(design['modes']['speed'], u.SPEED)}", panels)


def _critical_speed_row(critical: CriticalSpeed) -> CriticalSpeedRow:
    return CriticalSpeedRow(
        speed=u.show(critical["speed"], u.SPEED),
        order=f"{u.digits(critical['order'])}×",
        log_decrement=u.digits(critical["log_decrement"], 3),
        whirl=critical["whirl"],
        remark="" if critical["excited"] else ", not excited",
    )


def _free_zones(diagram: CampbellDiagram) -> list[str]:
    zones = []
    for start, end in diagram["free_zones"]:
        is_open_ended = end >= _END_OF_DIAGRAM * diagram["speeds"][-1]
        end_text = "the end of the diagram" if is_open_ended else u.show(end, u.SPEED)
        zones.append(f"{u.show(start, u.SPEED)} to {end_text}")
    return zones or ["None."]


def _onset_sentence(onset: float) -> str:
    if math.isinf(onset):
        return "No instability starts within the diagram."
    if onset > 0:
        return f"Instability starts at {u.show(onset, u.SPEED)}."
    return "The machine is unstable from rest."


def _unproven_sentence(diagram: CampbellDiagram) -> str:
    """With a space in front, or empty."""
    critical = diagram.get("unproven_above", math.inf)
    if math.isinf(critical):
        return ""
    return (
        " That is without rotating damping, which the machine file does not give. It could start "
        f"an instability at any speed above {u.show(critical, u.SPEED)}."
    )


def _stiffness_map_panels(design: DesignRecord) -> list[Panel]:
    speed = u.show(design["modes"]["speed"], u.SPEED) if "modes" in design else "speed"
    note = (
        "The axis gives the stiffest that is not rigid. The others, and the tilt stiffnesses, "
        "change in proportion. Each counts as the same in all directions, with its mean "
        f"stiffness at {speed}."
    )
    return [
        Panel(
            f"stiffness_map.{kind}",
            f"Criticals against the stiffness of the {_SUPPORT_PLURALS[kind]}",
            stiffness_map_figure(design, stiffness_map),
            note,
        )
        for kind, stiffness_map in design.get("stiffness_maps", {}).items()
    ]
