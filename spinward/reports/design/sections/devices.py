"""The sections on the auto-balancer, the swinging buckets and the drive."""

from collections.abc import Sequence
from dataclasses import dataclass

from spinward import units as u
from spinward.models.devices.balancer.diagram import BalancerDiagram
from spinward.models.devices.drive.diagram import StepHistory
from spinward.models.devices.swing.diagram import SwingDiagram
from spinward.reports.components import PageSection, Panel, Table
from spinward.reports.design.figures import devices as figures
from spinward.reports.design.sections.labelled_values import LabelledValue, output_values
from spinward.reports.formatting import Quantities
from spinward.studies.design.record import DesignRecord

_BALANCER_OUTPUTS = (
    "balancer.settling_time",
    "balancer.decay_rate",
    "balancer.paper_decay_rate",
    "balancer.capacity",
    "balancer.unbalance",
    "balancer.best_drag",
    "balancer.paper_best_drag",
    "balancer.total_mass",
)
_SWING_OUTPUTS = (
    "swing.level_speed",
    "swing.least_angle",
    "swing.level_time",
    "swing.largest_angle",
    "swing.decay_rate",
)
_DRIVE_OUTPUTS = (
    "drive.first_frequency",
    "drive.second_frequency",
    "drive.separation",
    "drive.run_up_time",
    "drive.peak_torque",
    "drive.overshoot",
    "drive.rise_time",
    "drive.speed_dip",
)


@dataclass(frozen=True)
class DeviceSection:
    """The view of `design/device.html`.

    Attributes
    ----------
    anchor
        Its `id` on the page.
    finding
        Whether the device works, in sentences. It may be empty.
    values_above, values_beside
        The device's outputs: above the two columns of figures, or in their first cell.
    table
        For the next cell.
    """

    anchor: str
    title: str
    panels: Sequence[Panel]
    finding: str = ""
    values_above: Sequence[LabelledValue] = ()
    values_beside: Sequence[LabelledValue] = ()
    table: Table | None = None


def device_sections(
    design: DesignRecord, quantities: Quantities, role: str = ""
) -> list[PageSection]:
    """A section for each device of the design. On a study's page, the titles name its `role`."""
    title_suffix = f" of the {role} design" if role else ""
    views = []
    if "balancer" in design:
        views.append(_balancer_view(design, quantities, f"Auto-balancer{title_suffix}"))
    if "swing" in design:
        views.append(_swing_view(design, quantities, f"Swinging buckets{title_suffix}"))
    if "drive" in design:
        views.append(_drive_view(design, quantities, f"Drive{title_suffix}"))
    return [PageSection("design/device.html", view) for view in views]


def _balancer_view(design: DesignRecord, quantities: Quantities, title: str) -> DeviceSection:
    verb = "balances" if design["outputs"]["balancer.balances"] == 1 else "does not balance"
    return DeviceSection(
        anchor="balancer",
        title=title,
        finding=f"It {verb} over the whole running range. {_bands_sentence(design['balancer'])}",
        values_above=output_values(design, quantities, _BALANCER_OUTPUTS),
        panels=_balancer_panels(design),
    )


def _bands_sentence(diagram: BalancerDiagram) -> str:
    if not diagram["bands"]:
        return "It works at no speed of the diagram."
    bands = []
    for band in diagram["bands"]:
        is_open_ended = band["to"] >= diagram["speeds"][-1]
        end = "the end of the diagram" if is_open_ended else u.show(band["to"], u.SPEED)
        bands.append(f"from {u.show(band['from'], u.SPEED)} to {end}")
    return f"It works {', and '.join(bands)}."


def _balancer_panels(design: DesignRecord) -> list[Panel]:
    panels = [
        Panel(
            "balancer.decay",
            "How fast the weights settle",
            figures.balancer_decay_figure(design),
            "For their worst spread. Below 0, they or a mode of the machine move ever farther "
            "from balance.",
        ),
        Panel(
            "balancer.receptance",
            "Where it can balance",
            figures.balancer_receptance_figure(design),
            "Only below 0, where the plane moves against the force on it.",
        ),
    ]
    if "balancer_release" in design:
        release = design["balancer_release"]
        panels += [
            Panel(
                "balancer.orbit",
                f"Orbit after release at {u.show(release['speed'], u.SPEED)}",
                figures.balancer_orbit_figure(release),
                "By the nonlinear equations, from evenly spaced weights.",
            ),
            Panel(
                "balancer.weights",
                "The weights meanwhile",
                figures.balancer_weights_figure(release),
                "They balance when their sum lies at 180°.",
            ),
        ]
    return panels


def _swing_view(design: DesignRecord, quantities: Quantities, title: str) -> DeviceSection:
    diagram = design["swing"]
    panels = [Panel("swing.angle", "Steady angle", figures.swing_angle_figure(diagram))]
    if "run_up" in diagram:
        figure = figures.swing_out_figure(diagram["run_up"])
        note = "The speed rises evenly. The curve ends once the buckets stay level."
        panels.append(Panel("swing.run_up", "Swing-out in the run-up", figure, note))
    verb = "are" if design["outputs"]["swing.stable"] == 1 else "are not"
    return DeviceSection(
        anchor="swing",
        title=title,
        finding=f"The buckets {verb} asymptotically stable in the running range.",
        values_beside=output_values(design, quantities, _SWING_OUTPUTS),
        table=_swing_roots_table(diagram),
        panels=panels,
    )


def _swing_roots_table(diagram: SwingDiagram) -> Table:
    rows = [["Roots at the top speed", "Frequency", "Decay [1/s]"]]
    for root in diagram["roots"]:
        motion = "All in step, with the spin" if root["in_step"] else "One against another"
        rows.append([motion, u.show(root["frequency"], u.FREQUENCY), u.digits(root["decay_rate"])])
    return Table(rows)


def _drive_view(design: DesignRecord, quantities: Quantities, title: str) -> DeviceSection:
    diagram = design["drive"]
    speed_step = diagram["speed_step"]
    load_step = diagram["load_step"]
    run_up = Panel(
        "drive.run_up",
        "Fastest run-up",
        figures.drive_run_up_figure(diagram["run_up"]),
        "At the motor's full torque and power.",
    )
    panels = [
        run_up,
        *_step_panels("drive.speed_step", speed_step, u.show(speed_step["size"], u.SPEED)),
        *_step_panels("drive.load_step", load_step, f"{u.digits(load_step['size'])} N·m of load"),
    ]
    return DeviceSection(
        anchor="drive",
        title=title,
        values_beside=output_values(design, quantities, _DRIVE_OUTPUTS),
        panels=panels,
    )


def _step_panels(name: str, step: StepHistory, size: str) -> list[Panel]:
    return [
        Panel(f"{name}.speeds", f"Speeds after a step of {size}", figures.step_speed_figure(step)),
        Panel(f"{name}.torques", "Torques after that step", figures.step_torque_figure(step)),
    ]
