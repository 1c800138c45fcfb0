"""The Campbell diagram and the response curve."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from spinward import units as u
from spinward.reports import style
from spinward.reports.quantities import in_units
from spinward.studies.results import number

Portrait = Mapping[str, Any]


def campbell(design: Portrait) -> Any:
    data, figure = design["campbell"], style.figure("Speed [rpm]", "Natural frequency [Hz]", 420)
    speeds = in_units(data["speeds"], u.SPEED)
    for whirl, colour, dash in (
        ("forward", style.BLUE, "solid"),
        ("backward", style.ORANGE, "dash"),
    ):
        for index, line in enumerate(data[whirl]):
            figure.add_scatter(
                x=speeds,
                y=in_units(line, u.FREQUENCY),
                mode="lines",
                line={"color": colour, "dash": dash},
                name=f"{whirl.capitalize()} whirl",
                legendgroup=whirl,
                showlegend=index == 0,
            )
    spin = {"color": style.GREY, "width": 1}
    figure.add_scatter(x=speeds, y=speeds / 60, mode="lines", line=spin, name="Once a turn")
    criticals = in_units(data["criticals"]["forward"], u.SPEED)
    marker = {"color": style.RED, "size": 9}
    figure.add_scatter(
        x=criticals, y=criticals / 60, mode="markers", marker=marker, name="Critical"
    )
    _mark_running_range(figure, design)
    return figure.update_yaxes(rangemode="tozero").update_xaxes(range=[0, speeds[-1]])


def response(designs: Mapping[str, Portrait]) -> Any:
    """The orbit of each design, of which the last gives the running range."""
    figure = style.figure("Speed [rpm]", "Orbit radius at the highest body [mm]", 420)
    for role, design in designs.items():
        figure.add_scatter(
            x=in_units(design["response"]["speeds"], u.SPEED),
            y=in_units(design["response"]["displacement"], u.LENGTH),
            mode="lines",
            line=style.line(role, len(designs)),
            name=style.ROLES[role][0],
        )
    _mark_running_range(figure, design)
    return figure.update_yaxes(rangemode="tozero").update_xaxes(rangemode="tozero")


def _mark_running_range(figure: Any, design: Portrait) -> None:
    low, high = (number(design["inputs"][f"operation.{key}"]) for key in ("min_speed", "speed"))
    ends = np.array([min(low, high), high]) / u.SPEED.factor
    figure.add_vrect(
        *ends,
        fillcolor=style.GREEN,
        opacity=0.12 if low < high else 0.8,
        line={"color": style.GREEN, "width": 2},
        layer="below",
        name="Running range",
        showlegend=True,
    )
