"""Figures of the auto-balancer, of buckets that swing, and of the drive."""

from typing import Any

import numpy as np

from spinward import units as u
from spinward.reports import style
from spinward.reports.design.free_vibration import Portrait, mark_running_range
from spinward.reports.formatting import in_units

_OURS, _OTHER = {"color": style.BLUE}, {"color": style.RED, "dash": "dash"}
Axis = tuple[str, str, u.Kind]


def _lines(curves: Portrait, x: Axis, y: tuple[str, u.Kind], **names: str) -> Any:
    """One line or two. `x` is a key, a title and a kind, and `names` label the other keys."""
    figure = style.figure(f"{x[1]} [{x[2].shown}]", f"{y[0]} [{y[1].shown}]")
    along = in_units(curves[x[0]], x[2])
    for (key, name), line in zip(names.items(), (_OURS, _OTHER), strict=False):
        values = in_units(curves[key], y[1])
        figure.add_scatter(x=along, y=values, line=line, name=name, showlegend=len(names) > 1)
    return figure.update_traces(mode="lines")


_TIME, _SPEEDS = ("time", "Time", u.TIME), ("speeds", "Speed", u.SPEED)


def decay(design: Portrait) -> Any:
    curves = design["balancer"]
    names = {"decay_rate": "Full equations", "paper_decay_rate": "Honcharov"}
    figure = _lines(curves, _SPEEDS, ("Slowest decay", u.RATE), **names)
    # Below a critical the growth can be far faster than any decay, and would flatten the rest.
    rates = np.array([in_units(curves[key], u.RATE) for key in names])
    if (most := np.fmax.reduce(rates, axis=None)) > 0:
        figure.update_yaxes(range=[max(np.nanmin(rates), -0.4 * most) - 0.1 * most, 1.1 * most])
    mark_running_range(figure, design)
    return figure.update_yaxes(zeroline=True).update_xaxes(rangemode="tozero")


def receptance(design: Portrait) -> Any:
    figure = _lines(design["balancer"], _SPEEDS, ("Real receptance", u.RECEPTANCE), receptance="H")
    mark_running_range(figure, design)
    return figure.update_yaxes(zeroline=True).update_xaxes(rangemode="tozero")


def orbit(release: Portrait) -> Any:
    figure = _lines(release, _TIME, ("Orbit radius of the plane", u.LENGTH), orbit="Orbit")
    return figure.update_yaxes(rangemode="tozero")


def weights(release: Portrait) -> Any:
    figure = style.figure("Time [s]", "Angle from the unbalance [deg]")
    time = in_units(release["time"], u.TIME)
    for angles in release["angles"]:
        y = in_units(angles, u.ANGLE)
        y -= 360 * np.floor(y[-1] / 360)
        figure.add_scatter(x=time, y=y, mode="lines", line=_OURS, showlegend=False)
    return figure


def swing_angle(swing: Portrait) -> Any:
    figure = _lines(swing, _SPEEDS, ("Angle from the vertical", u.ANGLE), angles="Steady")
    return figure.update_yaxes(dtick=15)


def swing_out(run: Portrait) -> Any:
    names = {"angle": "Bucket", "steady": "Steady angle at that speed"}
    return _lines(run, _TIME, ("Angle from the vertical", u.ANGLE), **names).update_yaxes(dtick=15)


def step_speeds(step: Portrait) -> Any:
    return _lines(step, _TIME, ("Speed", u.SPEED), load_speed="Load", motor_speed="Motor")


def step_torques(step: Portrait) -> Any:
    return _lines(step, _TIME, ("Torque", u.MOMENT), shaft_torque="Shaft", motor_torque="Motor")


def run_up(run: Portrait) -> Any:
    return _lines(run, _TIME, ("Speed", u.SPEED), speed="At full torque and power")
