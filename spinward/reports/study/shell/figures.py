"""The figures of the shell decision."""

from collections.abc import Mapping
from itertools import cycle

import numpy as np
import pandas as pd

from spinward.reports import style
from spinward.reports.components import Figure
from spinward.studies.shell.paths import MASS, THICKNESS
from spinward.studies.shell.summary import STATED_SCATTER, MassCurve

_COLOURS = (style.ORANGE, style.BLUE, style.GREEN, style.PURPLE, style.RED, style.SKY, style.GREY)
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "cross")
# The mass axis first shows this range, in multiples of the chosen shell's mass.
_MASS_WINDOW = np.array([0.4, 5])
# It reaches no further than this factor beyond the candidates.
_MASS_PADDING = 1.15
# In runs. It is far beyond any machine's service, and beyond every test.
_LONGEST_LIMIT_SHOWN = 1e9


def candidates_figure(candidates: pd.DataFrame, confidence: float) -> Figure:
    """The upper bound of the breach probability against mass, with a line for each material.

    Parameters
    ----------
    candidates
        The table `shell.csv`.
    confidence
        The share of fragments that the shell must stop. A dashed line marks the rest.
    """
    figure = style.figure("Shell mass [kg]", "Breaches, at most [%]", log_x=True, log_y=True)
    by_material = candidates[candidates["reason"] == ""].groupby("material")
    for (material, shells), colour, symbol in zip(by_material, cycle(_COLOURS), cycle(_SYMBOLS)):
        figure.add_scatter(
            x=shells[MASS],
            y=100 * shells["breach_probability_upper"],
            customdata=1e3 * shells[THICKNESS],
            hovertemplate="%{customdata:.4g} mm, %{x:.4g} kg: %{y:.2g} %",
            mode="lines+markers",
            line={"color": colour, "width": 1},
            marker={"symbol": symbol, "size": 7},
            name=style.escape_markup(str(material)),
        )
    chosen = candidates[candidates["chosen"]]
    figure.add_scatter(
        x=chosen[MASS],
        y=100 * chosen["breach_probability_upper"],
        mode="markers",
        marker={"symbol": "circle-open", "size": 18, "color": "black"},
        name="Chosen",
    )
    figure.add_hline(y=100 * (1 - confidence), line={"dash": "dash", "width": 1})
    if not chosen.empty:
        mass_range = chosen[MASS].iloc[0] * _MASS_WINDOW
        usable = candidates[MASS][candidates["reason"] == ""]
        mass_range = mass_range.clip(usable.min() / _MASS_PADDING, usable.max() * _MASS_PADDING)
        figure.update_xaxes(range=np.log10(mass_range), **style.log_axis_ticks(mass_range))
    if not (candidates["breach_probability_upper"] < 1 - confidence).any():
        # The dashed line would lie on the axis.
        figure.update_yaxes(range=np.log10([50 * (1 - confidence), 150]))
    return figure.update_xaxes(tickangle=0).update_yaxes(dtick=1)


def tradeoff_figure(curves: Mapping[str, MassCurve], limit_in_use: float) -> Figure | None:
    """The shell's mass against the retirement limit, on one basis.

    Parameters
    ----------
    curves
        By the name of the case of scatter. That of the stated scatter is drawn solid.
    limit_in_use
        In runs. A dotted line marks it, if the curves reach it.

    Returns
    -------
    The figure, or None if there are fewer than two points to draw.
    """
    figure = style.figure("Retirement limit [runs]", "Shell mass [kg]", log_x=True)
    drawn_limits: list[float] = []
    for (case, curve), colour in zip(curves.items(), cycle(_COLOURS)):
        limits = np.array(curve["limit"])
        masses = np.array(curve["mass"])
        shown = limits <= _LONGEST_LIMIT_SHOWN
        if case == STATED_SCATTER:
            line = {"color": colour, "width": 3}
        else:
            line = {"color": colour, "dash": "dash"}
        figure.add_scatter(x=limits[shown], y=masses[shown], mode="lines", line=line, name=case)
        drawn_limits.extend(limits[shown])
    if len(drawn_limits) < 2:
        return None
    if min(drawn_limits) <= limit_in_use <= max(drawn_limits):
        figure.add_vline(x=limit_in_use, line={"dash": "dot", "width": 1})
    return figure.update_xaxes(**style.log_axis_ticks(np.array(drawn_limits)))
