"""The look that all figures share. The colours are Okabe and Ito's, for colour-blind readers."""

from html import escape
from textwrap import wrap
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from spinward.arrays import Floats
from spinward.reports.components import Figure

BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
RED = "#D55E00"
SKY = "#56B4E9"
PURPLE = "#CC79A7"
YELLOW = "#F0E442"

INK = "#1F2937"
DARK_GREY = "#374151"
GREY = "#6B7280"
LIGHT_GREY = "#9CA3AF"
PALE_GREY = "#E5E7EB"

_MOST_DECADE_TICKS = 6
_LABEL_WIDTH = 34


class RoleStyle(NamedTuple):
    """How figures name and colour the design of one role."""

    label: str
    colour: str


ROLES = {"starting": RoleStyle("Starting", GREY), "recommended": RoleStyle("Recommended", BLUE)}


def figure(x: str, y: str, height: int = 380, log_x: bool = False, log_y: bool = False) -> Figure:
    """An empty figure in the reports' style.

    Parameters
    ----------
    x, y
        The titles of the axes, as plain text.
    height
        In pixels.
    log_x, log_y
        Whether that axis is logarithmic.

    Returns
    -------
    The figure, with its legend above it.
    """
    layout = {
        "template": "none",
        "height": height,
        "margin": {"l": 60, "r": 20, "t": 36, "b": 50},
        "font": {"family": "system-ui, sans-serif", "size": 13, "color": INK},
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "showlegend": True,
        "xaxis": _axis(x, log_x),
        "yaxis": _axis(y, log_y),
    }
    return go.Figure(layout=layout)


def _axis(title: str, logarithmic: bool) -> dict[str, object]:
    axis: dict[str, object] = {
        "title": {"text": escape_markup(title), "standoff": 8},
        "automargin": True,
        "gridcolor": PALE_GREY,
        "showline": True,
        "linecolor": LIGHT_GREY,
    }
    if logarithmic:
        return axis | {"type": "log", "tickformat": ",~g"}
    return axis | {"zeroline": False, "exponentformat": "power", "minexponent": 5}


def log_axis_ticks(values: Floats) -> dict[str, object]:
    """Plotly's options for a narrow log axis, whose default labels crowd each other when long."""
    exponents = np.log10(values[np.isfinite(values) & (values > 0)])
    decades_spanned = np.ptp(exponents) if exponents.size else 0.0
    if decades_spanned >= 2:
        decades_per_tick = int(np.ceil(decades_spanned / _MOST_DECADE_TICKS))
        # Up to a thousand million, numbers are written out.
        return {"dtick": decades_per_tick, "tickformat": ",~r" if exponents.max() < 9 else ",~g"}
    if decades_spanned >= 0.8:
        return {"dtick": "D2", "tickformat": ",~r"}  # "D2" puts ticks at 1, 2 and 5.
    return {"tickangle": -45}


def design_line(role: str, design_count: int) -> dict[str, str]:
    """A design's line. Beside another, the starting one is dashed, to show where they coincide."""
    is_dashed = role == "starting" and design_count > 1
    return {"color": ROLES[role].colour, "dash": "dash" if is_dashed else "solid"}


def wrapped(label: str, width: int = _LABEL_WIDTH) -> str:
    """A label for a tick, as text in short lines."""
    return "<br>".join(map(escape_markup, wrap(label, width, break_on_hyphens=False)))


def escape_markup(words: str) -> str:
    """Text that Plotly shows as it is. It would read a user's tags and dollars as markup."""
    return escape(words, quote=False).replace("$", "&#36;")
