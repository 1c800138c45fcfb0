"""The figures of the shell decision."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd

from spinward.reports import style
from spinward.studies.shell.mass_life_tradeoff import STATED

_MASS = "containment.mass"
_COLOURS = (style.ORANGE, style.BLUE, style.GREEN, style.PURPLE, style.RED, style.SKY, style.GREY)
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "cross")
# Far beyond any machine's service, and beyond every test.
_LONGEST = 1e9


def figures(found: Mapping[str, Any], table: pd.DataFrame) -> dict[str, Any]:
    worth = found.get("worth", {})
    curves = {basis: _against_limit(worth.get(basis, {}), found) for basis in ("accident", "risk")}
    return {"candidates": _candidates(found, table), **curves}


def _candidates(found: Mapping[str, Any], table: pd.DataFrame) -> Any:
    figure = style.figure(
        "Shell mass [kg]", "Probability of a breach, at most [%]", log_x=True, log_y=True
    )
    table = table.assign(y=100 * table["breach_probability_upper"])
    groups = table[table["reason"] == ""].groupby("material")
    for (name, rows), colour, symbol in zip(groups, cycle(_COLOURS), cycle(_SYMBOLS)):
        figure.add_scatter(
            x=rows[_MASS],
            y=rows["y"],
            customdata=1e3 * rows["containment.thickness"],
            hovertemplate="%{customdata:.4g} mm, %{x:.4g} kg: %{y:.2g} %",
            mode="lines+markers",
            line={"color": colour, "width": 1},
            marker={"symbol": symbol, "size": 7},
            name=style.text(str(name)),
        )
    chosen, ring = table[table["chosen"]], {"symbol": "circle-open", "size": 18, "color": "black"}
    figure.add_scatter(x=chosen[_MASS], y=chosen["y"], mode="markers", marker=ring, name="Chosen")
    figure.add_hline(y=100 * (1 - found["confidence"]), line={"dash": "dash", "width": 1})
    if len(chosen):
        ends = chosen[_MASS].iloc[0] * np.array([0.4, 5])
        figure.update_xaxes(range=np.log10(ends), **style.decades(ends))
    return figure.update_yaxes(dtick=1)


def _against_limit(curves: Mapping[str, Any], found: Mapping[str, Any]) -> Any:
    figure = style.figure("Retirement limit [runs]", "Shell mass [kg]", log_x=True)
    limits = []
    for (name, curve), colour in zip(curves.items(), cycle(_COLOURS)):
        shown = np.array(curve["limit"]) <= _LONGEST
        limits += list(np.array(curve["limit"])[shown])
        line = (
            {"color": colour, "width": 3} if name == STATED else {"color": colour, "dash": "dash"}
        )
        x, y = (np.array(curve[key])[shown] for key in ("limit", "mass"))
        figure.add_scatter(x=x, y=y, mode="lines", line=line, name=name)
    if len(limits) < 2:
        return None
    if min(limits) <= (limit := found["retirement"]["in_use"]) <= max(limits):
        figure.add_vline(x=limit, line={"dash": "dot", "width": 1})
    return figure.update_xaxes(**style.decades(np.array(limits)))
