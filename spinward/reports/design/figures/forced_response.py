"""Figures of forced motion: response curves, orbits, shaft stress, run-ups and large angles."""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.models.dynamics.diagrams.shaft_motion import complex_amplitudes
from spinward.models.dynamics.diagrams.steady_response import DeflectedShape, OrderCurves
from spinward.models.dynamics.diagrams.time_histories import LargeAngleHistory
from spinward.models.dynamics.structure.excitations import order_label
from spinward.reports import style
from spinward.reports.components import Figure
from spinward.reports.design.figures.running_range import mark_running_range
from spinward.reports.formatting import in_units
from spinward.studies.design.record import DesignRecord

RampQuantity = Literal["displacement", "transmitted_force"]
ResponseQuantity = Literal[RampQuantity, "bending_stress"]

# The title and the kind of each quantity's axis.
_AXES = {
    "displacement": ("Orbit radius at the highest body", u.LENGTH),
    "transmitted_force": ("Force into the frame", u.FORCE),
    "bending_stress": ("Largest bending stress", u.STRESS),
}
# For the first and the second of a pair of curves.
_COLOURS = (style.BLUE, style.RED)
# The curve for the worst phases is drawn only if it exceeds the other by this factor somewhere.
_VISIBLY_WORSE = 1.001
_ORBIT_POINTS = 97


def response_comparison_figure(designs: Mapping[str, DesignRecord]) -> Figure:
    """The orbit radius of each design, by role, against speed. The last gives the running range."""
    figure = _figure_against_speed("displacement")
    for role, design in designs.items():
        curves = design["response"]
        _add_curve(
            figure,
            curves["speeds"],
            in_units(curves["displacement"], u.LENGTH),
            name=style.ROLES[role].label,
            line=style.design_line(role, len(designs)),
        )
    mark_running_range(figure, list(designs.values())[-1])
    return figure


def steady_response_figure(design: DesignRecord, quantity: ResponseQuantity) -> Figure:
    """One quantity against speed, for the given phases and, if it differs, for the worst."""
    curves = design["response"]
    worst_curves = {
        "displacement": curves["worst_displacement"],
        "transmitted_force": curves["worst_transmitted_force"],
        "bending_stress": curves["worst_bending_stress"],
    }
    _, kind = _AXES[quantity]
    as_given = in_units(curves[quantity], kind)
    at_worst = in_units(worst_curves[quantity], kind)

    figure = _figure_against_speed(quantity)
    _add_curve(figure, curves["speeds"], as_given, "Unbalance as given", {"color": style.BLUE})
    if (at_worst > _VISIBLY_WORSE * as_given).any():
        dashed = {"color": style.RED, "dash": "dash"}
        _add_curve(figure, curves["speeds"], at_worst, "At its worst phases", dashed)
    mark_running_range(figure, design)
    return figure


def order_response_figure(
    design: DesignRecord, curves: OrderCurves, quantity: RampQuantity
) -> Figure:
    """One quantity against speed, at one order of excitation."""
    _, kind = _AXES[quantity]
    figure = _figure_against_speed(quantity)
    values = in_units(curves[quantity], kind)
    _add_curve(
        figure, curves["speeds"], values, order_label(curves["order"]), {"color": style.BLUE}
    )
    mark_running_range(figure, design)
    return figure


def phase_figure(design: DesignRecord) -> Figure:
    """The phase of x and of y against speed, without jumps of a full turn."""
    curves = design["response"]
    speeds = curves["speeds"]
    x_phase = in_units(np.unwrap(curves["x_phase"]), u.ANGLE)
    y_phase = in_units(np.unwrap(curves["y_phase"]), u.ANGLE)
    figure = style.figure("Speed [rpm]", "Phase at the highest body [deg]", height=420)
    _add_curve(figure, speeds, x_phase, "x", {"color": style.BLUE, "dash": "solid"})
    _add_curve(figure, speeds, y_phase, "y", {"color": style.RED, "dash": "dash"})
    mark_running_range(figure, design)
    figure.update_xaxes(rangemode="tozero")
    return figure.update_yaxes(dtick=90)


def orbit_figure(shapes: Sequence[DeflectedShape]) -> Figure:
    """The orbit of the highest body at one or two speeds, each with a dot at the phase 0."""
    figure = style.figure("x [mm]", "y [mm]")
    full_turn = np.exp(1j * np.linspace(0, 2 * np.pi, _ORBIT_POINTS))
    marker_sizes = [9] + [0] * (_ORBIT_POINTS - 1)
    for shape, colour in zip(shapes, _COLOURS, strict=False):
        x, y = np.outer(complex_amplitudes(shape["orbit"]), full_turn).real / u.LENGTH.factor
        figure.add_scatter(
            x=x,
            y=y,
            mode="lines+markers",
            line_color=colour,
            marker={"size": marker_sizes, "opacity": 1, "line_width": 0},
            name=u.show(shape["speed"], u.SPEED),
        )
    return figure.update_yaxes(scaleanchor="x")


def shaft_stress_figure(shapes: Sequence[DeflectedShape]) -> Figure:
    """The bending stress along the shaft at one or two speeds."""
    figure = style.figure("Position [mm]", "Bending stress [MPa]")
    for shape, colour in zip(shapes, _COLOURS, strict=False):
        figure.add_scatter(
            x=in_units(shape["positions"], u.LENGTH),
            y=in_units(shape["bending_stress"], u.STRESS),
            mode="lines",
            line_color=colour,
            name=u.show(shape["speed"], u.SPEED),
        )
    return figure.update_yaxes(rangemode="tozero")


def ramp_figure(design: DesignRecord, quantity: RampQuantity) -> Figure:
    """One quantity against speed in the run-up and the run-down, over its steady response."""
    _, kind = _AXES[quantity]
    steady = design["response"]
    figure = _figure_against_speed(quantity)
    dashed = {"color": style.GREY, "dash": "dash"}
    _add_curve(figure, steady["speeds"], in_units(steady[quantity], kind), "Steady", dashed)
    for (ramp, history), colour in zip(design["passages"].items(), _COLOURS, strict=False):
        duration = u.show(design["inputs"][f"operation.{ramp}"], u.TIME)
        _add_curve(
            figure,
            history["speeds"],
            in_units(history[quantity], kind),
            name=f"{ramp.replace('_', '-').capitalize()} in {duration}",
            line={"color": colour, "width": 1.5},
        )

    # The axis is logarithmic, since soft mounts resonate in the first few per cent of the speed.
    top_speed = design["inputs"]["operation.speed"]
    resonant_speeds = [resonance["speed"] for resonance in steady["resonances"]]
    lowest_speed = min([top_speed, *resonant_speeds]) / 4
    exponents = np.log10(in_units([lowest_speed, top_speed], u.SPEED))
    return figure.update_xaxes(type="log", range=exponents, tickformat=",~g", dtick="D2")


def tilt_figure(history: LargeAngleHistory) -> Figure:
    """The tilt of the spin axis against time."""
    figure = style.figure("Time [s]", "Tilt [deg]")
    figure.add_scatter(
        x=in_units(history["times"], u.TIME),
        y=in_units(history["tilt"], u.ANGLE),
        mode="lines",
        line_color=style.BLUE,
        showlegend=False,
    )
    return figure.update_yaxes(rangemode="tozero")


def axis_path_figure(history: LargeAngleHistory) -> Figure:
    """The path of the spin axis, seen from above."""
    tilt = in_units(history["tilt"], u.ANGLE)
    x = tilt * np.cos(history["direction"])
    y = tilt * np.sin(history["direction"])
    figure = style.figure("Tilt towards x [deg]", "Tilt towards y [deg]")
    figure.add_scatter(x=x, y=y, mode="lines", line_color=style.BLUE, name="Spin axis")
    marker = {"color": style.RED, "size": 9}
    figure.add_scatter(x=x[:1], y=y[:1], mode="markers", marker=marker, name="Release")
    return figure.update_yaxes(scaleanchor="x")


def _figure_against_speed(quantity: ResponseQuantity) -> Figure:
    title, kind = _AXES[quantity]
    figure = style.figure("Speed [rpm]", f"{title} [{kind.shown}]", height=420)
    figure.update_xaxes(rangemode="tozero")
    return figure.update_yaxes(rangemode="tozero")


def _add_curve(
    figure: Figure, speeds: Floats, values: Floats, name: str, line: Mapping[str, object]
) -> None:
    """Draw `values`, which are in the unit of their axis, against `speeds` in rad/s."""
    figure.add_scatter(x=in_units(speeds, u.SPEED), y=values, mode="lines", line=line, name=name)
