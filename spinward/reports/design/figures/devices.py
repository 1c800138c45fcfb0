"""Figures of the auto-balancer, of buckets that swing, and of the drive."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.models.devices.balancer.diagram import BalancerRelease
from spinward.models.devices.drive.diagram import DriveRunUp, StepHistory
from spinward.models.devices.swing.diagram import SwingDiagram, SwingOutHistory
from spinward.reports import style
from spinward.reports.components import Figure
from spinward.reports.design.figures.running_range import mark_running_range
from spinward.reports.formatting import in_units
from spinward.studies.design.record import DesignRecord


class _Axis(NamedTuple):
    label: str
    kind: u.Kind

    @property
    def title(self) -> str:
        return f"{self.label} [{self.kind.shown}]"


_TIME = _Axis("Time", u.TIME)
_SPEED = _Axis("Speed", u.SPEED)
_SWING_ANGLE = _Axis("Angle from the vertical", u.ANGLE)
_FIRST_LINE = {"color": style.BLUE}
_SECOND_LINE = {"color": style.RED, "dash": "dash"}


def balancer_decay_figure(design: DesignRecord) -> Figure:
    """The slowest decay of the weights' motion against speed, by both methods."""
    diagram = design["balancer"]
    curves = {"Full equations": diagram["decay_rate"], "Honcharov": diagram["paper_decay_rate"]}
    figure = _line_figure(_SPEED, diagram["speeds"], _Axis("Slowest decay", u.RATE), curves)

    # Below a critical the growth can be far faster than any decay, and would flatten the rest.
    rates = np.array([in_units(curve, u.RATE) for curve in curves.values()])
    fastest_decay = np.fmax.reduce(rates, axis=None)
    if fastest_decay > 0:
        lowest_shown = max(np.nanmin(rates), -0.4 * fastest_decay)
        padding = 0.1 * fastest_decay
        figure.update_yaxes(range=[lowest_shown - padding, fastest_decay + padding])
    return _with_running_range(figure, design)


def balancer_receptance_figure(design: DesignRecord) -> Figure:
    """The real part of the receptance at the balancer's plane against speed."""
    diagram = design["balancer"]
    y_axis = _Axis("Real receptance", u.RECEPTANCE)
    figure = _line_figure(_SPEED, diagram["speeds"], y_axis, {"H": diagram["receptance"]})
    return _with_running_range(figure, design)


def balancer_orbit_figure(release: BalancerRelease) -> Figure:
    """The orbit radius of the balancer's plane after the weights are let go."""
    y_axis = _Axis("Orbit radius of the plane", u.LENGTH)
    figure = _line_figure(_TIME, release["time"], y_axis, {"Orbit": release["orbit"]})
    return figure.update_yaxes(rangemode="tozero")


def balancer_weights_figure(release: BalancerRelease) -> Figure:
    """The angle of each weight against time, shifted by whole turns to end within 0 to 360°."""
    figure = style.figure("Time [s]", "Angle from the unbalance [deg]")
    time = in_units(release["time"], u.TIME)
    for angles in release["angles"]:
        degrees = in_units(angles, u.ANGLE)
        degrees -= 360 * np.floor(degrees[-1] / 360)
        figure.add_scatter(x=time, y=degrees, mode="lines", line=_FIRST_LINE, showlegend=False)
    return figure


def swing_angle_figure(diagram: SwingDiagram) -> Figure:
    """The steady angle of the buckets against speed."""
    figure = _line_figure(_SPEED, diagram["speeds"], _SWING_ANGLE, {"Steady": diagram["angles"]})
    return figure.update_yaxes(dtick=15)


def swing_out_figure(history: SwingOutHistory) -> Figure:
    """The angle of the buckets during the run-up."""
    curves = {"Bucket": history["angle"], "Steady angle at that speed": history["steady"]}
    figure = _line_figure(_TIME, history["time"], _SWING_ANGLE, curves)
    return figure.update_yaxes(dtick=15)


def drive_run_up_figure(run_up: DriveRunUp) -> Figure:
    """The speed against time in the fastest run-up."""
    curves = {"At full torque and power": run_up["speed"]}
    return _line_figure(_TIME, run_up["time"], _SPEED, curves)


def step_speed_figure(step: StepHistory) -> Figure:
    """The speeds of the load and of the motor after a step."""
    curves = {"Load": step["load_speed"], "Motor": step["motor_speed"]}
    return _line_figure(_TIME, step["time"], _SPEED, curves)


def step_torque_figure(step: StepHistory) -> Figure:
    """The torques in the shaft and of the motor after a step."""
    curves = {"Shaft": step["shaft_torque"], "Motor": step["motor_torque"]}
    return _line_figure(_TIME, step["time"], _Axis("Torque", u.MOMENT), curves)


def _line_figure(x_axis: _Axis, x: Floats, y_axis: _Axis, curves: Mapping[str, Floats]) -> Figure:
    """One or two curves of SI values, by name. Only two get a legend."""
    figure = style.figure(x_axis.title, y_axis.title)
    for (name, y), line in zip(curves.items(), (_FIRST_LINE, _SECOND_LINE), strict=False):
        figure.add_scatter(
            x=in_units(x, x_axis.kind),
            y=in_units(y, y_axis.kind),
            mode="lines",
            line=line,
            name=name,
            showlegend=len(curves) > 1,
        )
    return figure


def _with_running_range(figure: Figure, design: DesignRecord) -> Figure:
    """A balancer's figure against speed, on which the sign of the curve matters."""
    mark_running_range(figure, design)
    figure.update_xaxes(rangemode="tozero")
    return figure.update_yaxes(zeroline=True)
