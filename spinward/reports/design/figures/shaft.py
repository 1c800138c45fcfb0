"""Figures of the bent shaft: a mode shape, and the deflection under unbalance."""

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.models.dynamics.diagrams.shaft_motion import ShaftMotion, complex_amplitudes
from spinward.reports import style
from spinward.reports.components import Figure
from spinward.reports.formatting import in_units
from spinward.studies.design.record import DesignRecord

# The marker's symbol and colour for each kind of part that sits on the shaft.
_PART_MARKERS = {"body": ("circle", style.GREY), "bearing": ("triangle-up", style.RED)}
_ENVELOPE_COLOUR = "rgba(86, 180, 233, 0.25)"


def mode_shape_figure(design: DesignRecord, shape: ShaftMotion) -> Figure:
    """A small figure of one mode's shape, whose largest orbit has the radius 1."""
    figure = style.figure("Position [mm]", "Shape", height=210)
    _add_shaft(figure, design, shape, u.NUMBER)
    figure.update_layout(showlegend=False, margin_t=8)
    return figure.update_yaxes(range=[-1.15, 1.15])


def deflection_figure(design: DesignRecord, motion: ShaftMotion) -> Figure:
    """The shaft's deflection at one speed."""
    figure = style.figure("Position [mm]", "Deflection [mm]", height=320)
    _add_shaft(figure, design, motion, u.LENGTH)
    return figure


def _side_view(motion: ShaftMotion) -> tuple[Floats, Floats]:
    """The deflection at the instant and from the side where it is largest, and each orbit's radius.

    In closed form: the orbit Re[v exp(iθ)] of v = (x, y) reaches its major axis at θ = −arg(v·v)/2.
    """
    amplitudes = complex_amplitudes(motion)
    x, y = amplitudes
    radius = (abs(x + 1j * y) + abs(x - 1j * y)) / 2
    widest_orbit = amplitudes[:, radius.argmax()]
    # A circle has v·v = 0, and no major axis. The small term makes x its axis.
    square = widest_orbit @ widest_orbit + 1e-9 * widest_orbit[0] ** 2
    instant = np.exp(-0.5j * np.angle(square))
    major_axis = (widest_orbit * instant).real / (radius.max() or 1)
    return (major_axis @ amplitudes * instant).real, radius


def _add_shaft(figure: Figure, design: DesignRecord, motion: ShaftMotion, kind: u.Kind) -> None:
    """Draw the bent shaft within the envelope of its orbits, with its bodies and bearings on it."""
    positions = in_units(motion["positions"], u.LENGTH)
    deflection, radius = _side_view(motion)
    deflection = in_units(deflection, kind)
    radius = in_units(radius, kind)
    figure.add_scatter(
        x=[*positions, *positions[::-1]],
        y=[*radius, *-radius[::-1]],
        fill="toself",
        fillcolor=_ENVELOPE_COLOUR,
        mode="none",
        name="Orbits",
    )
    figure.add_scatter(x=positions, y=deflection, mode="lines", line_color=style.BLUE, name="Shaft")

    inputs = design["inputs"]
    for part_kind, (symbol, colour) in _PART_MARKERS.items():
        paths = [
            path for path in inputs if path.startswith(f"{part_kind}.") and path.endswith(".at")
        ]
        part_positions = in_units([inputs[path] for path in paths], u.LENGTH)
        figure.add_scatter(
            x=part_positions,
            y=np.interp(part_positions, positions, deflection),
            mode="markers",
            marker={"symbol": symbol, "color": colour, "size": 9},
            name=part_kind.capitalize(),
            hovertext=[style.escape_markup(path.removesuffix(".at")) for path in paths],
        )
    figure.update_yaxes(zeroline=True, zerolinecolor=style.LIGHT_GREY)
