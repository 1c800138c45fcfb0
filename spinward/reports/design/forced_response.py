"""Figures of forced motion: response curves, orbits, bent shafts, run-ups and large angles."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from spinward import units as u
from spinward.reports import style
from spinward.reports.design.free_vibration import (
    Portrait,
    add_shaft,
    amplitudes,
    mark_running_range,
)
from spinward.reports.formatting import in_units

QUANTITIES = {
    "displacement": ("Orbit radius at the highest body", u.LENGTH),
    "transmitted_force": ("Force into the frame", u.FORCE),
    "bending_stress": ("Largest bending stress", u.STRESS),
}
_COLOURS = (style.BLUE, style.RED)


def _against_speed(quantity: str) -> Any:
    title, kind = QUANTITIES[quantity]
    figure = style.figure("Speed [rpm]", f"{title} [{kind.shown}]", 420)
    return figure.update_yaxes(rangemode="tozero").update_xaxes(rangemode="tozero")


def _add(figure: Any, curves: Portrait, key: str, kind: u.Kind, name: str, **line: Any) -> None:
    x, y = in_units(curves["speeds"], u.SPEED), in_units(curves[key], kind)
    figure.add_scatter(x=x, y=y, mode="lines", line=line, name=name)


def comparison(designs: Mapping[str, Portrait]) -> Any:
    """The orbit of each design, of which the last gives the running range."""
    figure = _against_speed("displacement")
    for role, design in designs.items():
        line, name = style.line(role, len(designs)), style.ROLES[role][0]
        _add(figure, design["response"], "displacement", u.LENGTH, name, **line)
    mark_running_range(figure, design)
    return figure


def steady(design: Portrait, quantity: str) -> Any:
    figure, curves, kind = _against_speed(quantity), design["response"], QUANTITIES[quantity][1]
    _add(figure, curves, quantity, kind, "Phases as given", color=style.BLUE)
    given, worst = (in_units(curves[key], kind) for key in (quantity, f"worst_{quantity}"))
    if (worst > 1.001 * given).any():
        _add(
            figure, curves, f"worst_{quantity}", kind, "Worst phases", color=style.RED, dash="dash"
        )
    mark_running_range(figure, design)
    return figure


def phases(design: Portrait) -> Any:
    figure = style.figure("Speed [rpm]", "Phase at the highest body [deg]", 420)
    curves = design["response"]
    for axis, colour, dash in zip("xy", _COLOURS, ("solid", "dash"), strict=True):
        unwrapped = {**curves, "phase": np.unwrap(in_units(curves[f"{axis}_phase"], u.NUMBER))}
        _add(figure, unwrapped, "phase", u.ANGLE, axis, color=colour, dash=dash)
    mark_running_range(figure, design)
    return figure.update_yaxes(dtick=90).update_xaxes(rangemode="tozero")


def orbits(snapshots: Sequence[Portrait]) -> Any:
    figure, turn = style.figure("x [mm]", "y [mm]", 380), np.exp(1j * np.linspace(0, 2 * np.pi, 97))
    for each, colour in zip(snapshots, _COLOURS, strict=False):
        x, y = np.outer(amplitudes(each["orbit"]), turn).real / u.LENGTH.factor
        marker = {"size": [9] + [0] * (len(turn) - 1), "opacity": 1, "line_width": 0}
        name = u.show(each["speed"], u.SPEED)
        figure.add_scatter(
            x=x, y=y, mode="lines+markers", line_color=colour, marker=marker, name=name
        )
    return figure.update_yaxes(scaleanchor="x")


def bent_shaft(design: Portrait, snapshot: Portrait) -> Any:
    return add_shaft(
        style.figure("Position [mm]", "Deflection [mm]", 320), design, snapshot, u.LENGTH
    )


def stresses(snapshots: Sequence[Portrait]) -> Any:
    figure = style.figure("Position [mm]", "Bending stress [MPa]", 380)
    for each, colour in zip(snapshots, _COLOURS, strict=False):
        x, y = in_units(each["positions"], u.LENGTH), in_units(each["bending_stress"], u.STRESS)
        name = u.show(each["speed"], u.SPEED)
        figure.add_scatter(x=x, y=y, mode="lines", line_color=colour, name=name)
    return figure.update_yaxes(rangemode="tozero")


def passages(design: Portrait, quantity: str) -> Any:
    figure, kind = _against_speed(quantity), QUANTITIES[quantity][1]
    _add(figure, design["response"], quantity, kind, "Steady", color=style.GREY, dash="dash")
    for (ramp, run), colour in zip(design["passages"].items(), _COLOURS, strict=False):
        time = u.show(design["inputs"][f"operation.{ramp}"], u.TIME)
        name = f"{ramp.replace('_', '-').capitalize()} in {time}"
        _add(figure, run, quantity, kind, name, color=colour, width=1.5)
    # The resonances of soft mounts lie in the first few per cent of the speed.
    top = design["inputs"]["operation.speed"] / u.SPEED.factor
    peaks = [each["speed"] / u.SPEED.factor for each in design["response"]["resonances"]]
    ends = np.log10([min([top, *peaks]) / 4, top])
    return figure.update_xaxes(type="log", range=ends, tickformat=",~g", dtick="D2")


def tilt(release: Portrait) -> Any:
    figure = style.figure("Time [s]", "Tilt [deg]")
    x, y = in_units(release["times"], u.TIME), in_units(release["tilt"], u.ANGLE)
    figure.add_scatter(x=x, y=y, mode="lines", line_color=style.BLUE, showlegend=False)
    return figure.update_yaxes(rangemode="tozero")


def axis_path(release: Portrait) -> Any:
    figure = style.figure("Tilt towards x [deg]", "Tilt towards y [deg]")
    path = in_units(release["tilt"], u.ANGLE) * np.exp(1j * np.array(release["direction"]))
    figure.add_scatter(
        x=path.real, y=path.imag, mode="lines", line_color=style.BLUE, name="Spin axis"
    )
    start = {"mode": "markers", "marker": {"color": style.RED, "size": 9}, "name": "Release"}
    figure.add_scatter(x=path.real[:1], y=path.imag[:1], **start)
    return figure.update_yaxes(scaleanchor="x")
