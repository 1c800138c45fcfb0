"""Figures of free vibration: the Campbell diagram, damping, mode shapes and stiffness maps."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from spinward import units as u
from spinward.arrays import Complexes, Floats
from spinward.reports import style
from spinward.reports.formatting import in_units
from spinward.studies.storage.results import number

Portrait = Mapping[str, Any]

_WHIRLS = {
    "forward": {"color": style.BLUE, "dash": "solid"},
    "backward": {"color": style.ORANGE, "dash": "dash"},
    "planar": {"color": style.GREY, "dash": "dot"},
}


def campbell(design: Portrait) -> Any:
    data, figure = design["campbell"], style.figure("Speed [rpm]", "Natural frequency [Hz]", 420)
    speeds = _add_modes(figure, data, "frequency", u.FREQUENCY)
    ends, spin = speeds[[0, -1]], {"color": style.GREY, "width": 1}
    for order in data["orders"]:
        figure.add_scatter(x=ends, y=order * ends / 60, mode="lines", line=spin, showlegend=False)
        label = {"text": f"{order:g}×", "xanchor": "right", "yanchor": "bottom", "showarrow": False}
        figure.add_annotation(x=0.98 * ends[1], y=0.98 * order * ends[1] / 60, **label)
    excited = [each for each in data["criticals"] if each["excited"]]
    criticals = in_units([each["speed"] for each in excited], u.SPEED)
    frequencies = criticals * np.array([each["order"] for each in excited]) / 60
    marker = {"color": style.RED, "size": 9}
    figure.add_scatter(x=criticals, y=frequencies, mode="markers", marker=marker, name="Critical")
    for index, zone in enumerate(data["free_zones"]):
        bar = {"line": {"color": style.PURPLE, "width": 8}, "name": "Free zone", "mode": "lines"}
        x = in_units(zone, u.SPEED)
        figure.add_scatter(x=x, y=[0, 0], legendgroup="zone", showlegend=index == 0, **bar)
    _mark(figure, design)
    return figure.update_yaxes(rangemode="tozero")


def damping(design: Portrait) -> Any:
    figure = style.figure("Speed [rpm]", "Log decrement", 420)
    _add_modes(figure, design["campbell"], "log_decrement", u.NUMBER)
    _mark(figure, design)
    decrements = np.concatenate([[0], *(trace.y for trace in figure.data)])
    low, high = min(np.nanmin(decrements), 0), max(np.nanmax(decrements), 0.01)
    # Heavily damped modes would flatten the ones that matter.
    high = min(high, max(3.0, -low))
    pad = 0.05 * (high - low)
    return figure.update_yaxes(
        range=[low - pad, high + pad], zeroline=True, zerolinecolor="#1F2937"
    )


def _add_modes(figure: Any, data: Portrait, key: str, kind: u.Kind) -> Floats:
    """Each mode as one line, whose style changes where its whirl does."""
    speeds, listed = in_units(data["speeds"], u.SPEED), set()
    for count, mode in enumerate(data["modes"], start=1):
        values, whirl = in_units(mode[key], kind), in_units(mode["whirl"], u.NUMBER)
        between = np.sign(whirl[1:] + whirl[:-1])
        for (name, line), sign in zip(_WHIRLS.items(), (1, -1, 0), strict=True):
            if (own := np.append(between == sign, False) | np.append(False, between == sign)).any():
                figure.add_scatter(
                    x=speeds,
                    y=np.where(own, values, np.nan),
                    mode="lines",
                    line=line,
                    name=name.capitalize(),
                    hovertext=f"Mode {count}",
                    legendgroup=name,
                    showlegend=name not in listed,
                )
                listed.add(name)
    figure.update_xaxes(range=[0, speeds[-1]])
    return speeds


def _mark(figure: Any, design: Portrait) -> None:
    mark_running_range(figure, design)
    onset, end = number(design["campbell"]["onset"]), design["campbell"]["speeds"][-1]
    if onset < end:
        shade = {"fillcolor": style.RED, "opacity": 0.1, "line_width": 0, "layer": "below"}
        figure.add_vrect(
            *in_units([onset, end], u.SPEED), name="Unstable", showlegend=True, **shade
        )


def mark_running_range(figure: Any, design: Portrait, across: bool = False) -> None:
    """On the horizontal axis, or `across` the figure for a vertical one."""
    if "operation.speed" not in design["inputs"]:
        return
    low, high = (number(design["inputs"][f"operation.{key}"]) for key in ("min_speed", "speed"))
    (figure.add_hrect if across else figure.add_vrect)(
        *in_units([min(low, high), high], u.SPEED),
        fillcolor=style.GREEN,
        opacity=0.12 if low < high else 0.8,
        line={"color": style.GREEN, "width": 2},
        layer="below",
        name="Running range",
        showlegend=True,
    )


def amplitudes(motion: Portrait) -> Complexes:
    """x and y, from their stored amplitudes and phases."""
    size, phase = ([motion[f"{axis}_{key}"] for axis in "xy"] for key in ("amplitude", "phase"))
    return np.asarray(np.array(size, float) * np.exp(1j * np.array(phase, float)))


def side_view(motion: Portrait) -> tuple[Floats, Floats]:
    """The shaft at the instant and from the side where it bends most, and each orbit's radius."""
    x, y = amplitudes(motion)
    radius = (abs(x + 1j * y) + abs(x - 1j * y)) / 2
    widest = np.array([x, y])[:, radius.argmax()]
    instant = np.exp(-0.5j * np.angle(widest @ widest + 1e-9 * widest[0] ** 2))
    direction = (widest * instant).real / (radius.max() or 1)
    return (direction @ np.array([x, y]) * instant).real, radius


def add_shaft(figure: Any, design: Portrait, motion: Portrait, kind: u.Kind) -> Any:
    """The bent shaft within the envelope of its orbits, with its bodies and bearings on it."""
    positions = in_units(motion["positions"], u.LENGTH)
    bent, radius = (each / kind.factor for each in side_view(motion))
    figure.add_scatter(
        x=[*positions, *positions[::-1]],
        y=[*radius, *-radius[::-1]],
        fill="toself",
        fillcolor="rgba(86, 180, 233, 0.25)",
        mode="none",
        name="Orbits",
    )
    figure.add_scatter(x=positions, y=bent, mode="lines", line={"color": style.BLUE}, name="Shaft")
    for table, symbol, colour in (
        ("body", "circle", style.GREY),
        ("bearing", "triangle-up", style.RED),
    ):
        paths = [p for p in design["inputs"] if p.startswith(f"{table}.") and p.endswith(".at")]
        places = in_units([design["inputs"][path] for path in paths], u.LENGTH)
        figure.add_scatter(
            x=places,
            y=np.interp(places, positions, bent),
            mode="markers",
            marker={"symbol": symbol, "color": colour, "size": 9},
            name=table.capitalize(),
            hovertext=[style.text(path.removesuffix(".at")) for path in paths],
        )
    return figure.update_yaxes(zeroline=True, zerolinecolor="#9CA3AF")


def mode_shape(design: Portrait, mode: Portrait) -> Any:
    figure = add_shaft(style.figure("Position [mm]", "Shape", 210), design, mode["shape"], u.NUMBER)
    return figure.update_layout(showlegend=False, margin_t=8).update_yaxes(range=[-1.15, 1.15])


def stiffness_map(design: Portrait, data: Portrait) -> Any:
    titles = "Radial stiffness [N/mm]", "Undamped critical speed [rpm]"
    figure = style.figure(*titles, 400, log_x=True, log_y=True)
    stiffness = in_units(data["stiffness"], u.STIFFNESS)
    for whirl in ("forward", "backward"):
        for index, line in enumerate(data[whirl]):
            figure.add_scatter(
                x=stiffness,
                y=in_units(line, u.SPEED),
                mode="lines",
                line=_WHIRLS[whirl],
                name=whirl.capitalize(),
                legendgroup=whirl,
                showlegend=index == 0,
            )
    present = {"line": {"color": style.GREY, "width": 1}, "name": "As designed", "showlegend": True}
    figure.add_vline(data["present"] / u.STIFFNESS.factor, **present)
    mark_running_range(figure, design, across=True)
    return figure.update_xaxes(dtick=1, tickformat=",.12~g").update_yaxes(dtick="D2")
