"""Figures of the rotor's life: the damage curve, and the allowed speed against load."""

from collections.abc import Mapping

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.reports import style
from spinward.reports.components import Figure
from spinward.reports.design.life import DAMAGE_LABELS, damage_columns
from spinward.reports.formatting import in_units
from spinward.studies.design.derating import DeratingTable
from spinward.studies.design.service_life import ROTOR_LIFE, LifeQuantiles

_DAMAGE_LINES = {
    "damage": {"color": style.RED, "dash": "solid"},
    "creep_fatigue_used": {"color": style.ORANGE, "dash": "dash"},
    "fatigue_used": {"color": style.BLUE, "dash": "dash"},
}
# Up to this many runs, the labels of the axis are written out.
_MOST_RUNS_WRITTEN_OUT = 1e9


def damage_figure(curve: dict[str, Floats]) -> Figure:
    """The damage, and the share of each life that is used, against the number of runs."""
    figure = style.figure("Runs", "Damage, or share of life used")
    for key, values in damage_columns(curve).items():
        figure.add_scatter(
            x=curve["cycles"],
            y=values,
            mode="lines",
            line=_DAMAGE_LINES[key],
            name=DAMAGE_LABELS[key],
        )
    is_written_out = curve["cycles"][-1] < _MOST_RUNS_WRITTEN_OUT
    return figure.update_xaxes(tickformat=",~r" if is_written_out else "")


def lives_figure(lives: Mapping[str, LifeQuantiles], remaining: LifeQuantiles | None) -> Figure:
    """B1, B10 and the median of each life, by its output's name, and of what a log leaves."""
    labelled = {"Rotor" if name == ROTOR_LIFE else "Machine": life for name, life in lives.items()}
    if remaining is not None:
        labelled["Rotor, after the log"] = remaining
    figure = style.figure("Life", "Runs")
    colours = (style.BLUE, style.ORANGE, style.GREEN)
    for (label, life), colour in zip(labelled.items(), colours, strict=False):
        runs = [life["B1"]["cycles"], life["B10"]["cycles"], life["median"]["cycles"]]
        figure.add_bar(
            x=["B1", "B10", "Median"],
            y=runs,
            text=[u.digits(count, 3) for count in runs],
            name=label,
            marker_color=colour,
            showlegend=True,
        )
    return figure


def derating_figure(table: DeratingTable) -> Figure:
    """The allowed speed against load, and each limit that comes near it."""
    rows = table["derating"]
    loads = [row["load"] for row in rows]
    allowed_speeds = in_units([row["speed"] for row in rows], u.SPEED)
    lowest_shown = 0.9 * allowed_speeds.min()
    highest_shown = 1.15 * allowed_speeds.max()
    limits = [
        ("By life", style.BLUE, [row["by_life"] for row in rows]),
        ("By shell", style.RED, [row.get("by_shell", np.nan) for row in rows]),
        ("By burst", style.GREEN, [row.get("by_burst", np.nan) for row in rows]),
    ]

    figure = style.figure("Load [kg]", "Speed [rpm]")
    for name, colour, limit_speeds in limits:
        speeds = in_units(limit_speeds, u.SPEED)
        if (speeds < highest_shown).any():
            line = {"color": colour, "dash": "dot"}
            figure.add_scatter(x=loads, y=speeds, mode="lines", line=line, name=name)
    figure.add_scatter(x=loads, y=allowed_speeds, line={"color": "black"}, name="Allowed")
    return figure.update_yaxes(range=[lowest_shown, highest_shown], tickformat=",")
