"""Figures of free vibration: the Campbell diagram, damping, and the critical speed map."""

from typing import Literal

import numpy as np

from spinward import units as u
from spinward.arrays import Bools, Floats
from spinward.models.dynamics.diagrams.campbell import CampbellDiagram
from spinward.models.dynamics.diagrams.stiffness_map import StiffnessMap
from spinward.reports import style
from spinward.reports.components import Figure
from spinward.reports.design.figures.running_range import mark_running_range
from spinward.reports.formatting import in_units
from spinward.studies.design.record import DesignRecord

_WHIRL_LINES = {
    "forward": {"color": style.BLUE, "dash": "solid"},
    "backward": {"color": style.ORANGE, "dash": "dash"},
    "planar": {"color": style.GREY, "dash": "dot"},
}
_WHIRL_SIGNS = {"forward": 1, "backward": -1, "planar": 0}
_THIN_GREY_LINE = {"color": style.GREY, "width": 1}
_RPM_PER_HERTZ = 60
# Heavily damped modes would flatten the ones that matter, so the axis ends here if it can.
_HIGHEST_DECREMENT_SHOWN = 3.0


def campbell_figure(design: DesignRecord) -> Figure:
    """Natural frequencies against speed, with the orders, critical speeds and free zones."""
    diagram = design["campbell"]
    figure = style.figure("Speed [rpm]", "Natural frequency [Hz]", height=420)
    _add_modes(figure, diagram, "frequency", u.FREQUENCY)
    _add_order_lines(figure, diagram)
    _add_excited_criticals(figure, diagram)
    _add_free_zones(figure, diagram)
    mark_running_range(figure, design)
    _mark_instability(figure, diagram)
    return figure.update_yaxes(rangemode="tozero")


def damping_figure(design: DesignRecord) -> Figure:
    """The log decrement of the Campbell diagram's modes against speed."""
    diagram = design["campbell"]
    figure = style.figure("Speed [rpm]", "Log decrement", height=420)
    _add_modes(figure, diagram, "log_decrement", u.NUMBER)
    mark_running_range(figure, design)
    _mark_instability(figure, diagram)

    decrements = np.concatenate([[0], *(trace.y for trace in figure.data)])
    low = np.nanmin(decrements)
    high = max(np.nanmax(decrements), 0.01)  # An undamped machine still needs an axis.
    high = min(high, max(_HIGHEST_DECREMENT_SHOWN, -low))
    padding = 0.05 * (high - low)
    return figure.update_yaxes(
        range=[low - padding, high + padding], zeroline=True, zerolinecolor=style.INK
    )


def stiffness_map_figure(design: DesignRecord, stiffness_map: StiffnessMap) -> Figure:
    """Undamped critical speeds against the stiffness of one kind of support."""
    figure = style.figure(
        "Radial stiffness [N/mm]",
        "Undamped critical speed [rpm]",
        height=400,
        log_x=True,
        log_y=True,
    )
    stiffness = in_units(stiffness_map["stiffness"], u.STIFFNESS)
    lines_by_whirl = {"forward": stiffness_map["forward"], "backward": stiffness_map["backward"]}
    for whirl, lines in lines_by_whirl.items():
        for index, speeds in enumerate(lines):
            figure.add_scatter(
                x=stiffness,
                y=in_units(speeds, u.SPEED),
                mode="lines",
                line=_WHIRL_LINES[whirl],
                name=whirl.capitalize(),
                legendgroup=whirl,
                showlegend=index == 0,
            )
    as_designed = stiffness_map["present"] / u.STIFFNESS.factor
    figure.add_vline(as_designed, line=_THIN_GREY_LINE, name="As designed", showlegend=True)
    mark_running_range(figure, design, on_y_axis=True)
    figure.update_xaxes(dtick=1, tickformat=",.12~g")
    return figure.update_yaxes(dtick="D2")


def _add_modes(
    figure: Figure,
    diagram: CampbellDiagram,
    quantity: Literal["frequency", "log_decrement"],
    kind: u.Kind,
) -> None:
    """Draw each mode as one line, whose style changes where its whirl does."""
    speeds = in_units(diagram["speeds"], u.SPEED)
    whirls_in_legend = set()
    for mode_number, mode in enumerate(diagram["modes"], start=1):
        values = in_units(mode[quantity], kind)
        for whirl, sign in _WHIRL_SIGNS.items():
            has_whirl = _points_with_whirl(mode["whirl"], sign)
            if not has_whirl.any():
                continue
            figure.add_scatter(
                x=speeds,
                y=np.where(has_whirl, values, np.nan),
                mode="lines",
                line=_WHIRL_LINES[whirl],
                name=whirl.capitalize(),
                hovertext=f"Mode {mode_number}",
                legendgroup=whirl,
                showlegend=whirl not in whirls_in_legend,
            )
            whirls_in_legend.add(whirl)
    figure.update_xaxes(range=[0, speeds[-1]])


def _points_with_whirl(whirl: Floats, sign: int) -> Bools:
    """Both ends of each segment of a line whose mean whirl has this sign."""
    segment_has_sign = np.sign(whirl[1:] + whirl[:-1]) == sign
    starts_a_segment = np.append(segment_has_sign, False)
    ends_a_segment = np.append(False, segment_has_sign)
    return np.asarray(starts_a_segment | ends_a_segment)


def _add_order_lines(figure: Figure, diagram: CampbellDiagram) -> None:
    """Draw the frequency of each order of excitation, with a label near its end."""
    speeds = in_units(diagram["speeds"][[0, -1]], u.SPEED)
    label_speed = 0.98 * speeds[1]
    for order in diagram["orders"]:
        frequencies = order * speeds / _RPM_PER_HERTZ
        figure.add_scatter(
            x=speeds, y=frequencies, mode="lines", line=_THIN_GREY_LINE, showlegend=False
        )
        figure.add_annotation(
            x=label_speed,
            y=order * label_speed / _RPM_PER_HERTZ,
            text=f"{order:g}×",
            xanchor="right",
            yanchor="bottom",
            showarrow=False,
        )


def _add_excited_criticals(figure: Figure, diagram: CampbellDiagram) -> None:
    excited = [critical for critical in diagram["criticals"] if critical["excited"]]
    speeds = in_units([critical["speed"] for critical in excited], u.SPEED)
    orders = np.array([critical["order"] for critical in excited])
    figure.add_scatter(
        x=speeds,
        y=speeds * orders / _RPM_PER_HERTZ,
        mode="markers",
        marker={"color": style.RED, "size": 9},
        name="Critical",
    )


def _add_free_zones(figure: Figure, diagram: CampbellDiagram) -> None:
    """Draw each zone as a bar on the speed axis."""
    for index, zone in enumerate(diagram["free_zones"]):
        figure.add_scatter(
            x=in_units(zone, u.SPEED),
            y=[0, 0],
            mode="lines",
            line={"color": style.PURPLE, "width": 8},
            name="Free zone",
            legendgroup="zone",
            showlegend=index == 0,
        )


def _mark_instability(figure: Figure, diagram: CampbellDiagram) -> None:
    highest_speed = diagram["speeds"][-1]
    if diagram["onset"] < highest_speed:
        figure.add_vrect(
            *in_units([diagram["onset"], highest_speed], u.SPEED),
            fillcolor=style.RED,
            opacity=0.1,
            line_width=0,
            layer="below",
            name="Unstable",
            showlegend=True,
        )
