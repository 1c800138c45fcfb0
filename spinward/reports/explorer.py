"""The page's interactive explorer of a table of designs: its data, and its first figure.

`templates/explorer.html` lays it out, and `templates/explorer.js` draws it from the data.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from textwrap import wrap
from typing import Any, NotRequired, TypedDict

import numpy as np
import pandas as pd

from spinward.reports import style
from spinward.reports.components import Figure
from spinward.reports.formatting import Quantities

# More would make the page slow, and large.
_MOST_CELLS = 150_000
_MAX_TEXT_LENGTH = 200
_FIGURE_HEIGHT = 460
_COLOUR_TITLE_WIDTH = 16


class ExplorerColumn(TypedDict):
    """A column in JSON. It has either `texts`, or `values` and `log`.

    Attributes
    ----------
    name, label, unit
        Its name in the table, its label, and the unit of its numbers.
    group
        The title under which it is listed.
    texts, values
        One for each design. A number that is not finite is given as text.
    log
        Whether its axis is logarithmic.
    start
        The value of the starting design, where that can be drawn.
    """

    name: str
    label: str
    unit: str
    group: str
    texts: NotRequired[list[str]]
    values: NotRequired[list[float | str]]
    log: NotRequired[bool]
    start: NotRequired[float]


class ExplorerData(TypedDict):
    """All that the script reads, as JSON.

    Attributes
    ----------
    axes
        The indices of the columns that are first shown across, up, and if there is one as colour.
    parallel
        The indices of the columns in the parallel coordinates.
    titles
        The name of each design.
    missing
        Whether each design is infeasible.
    sampled
        The number of designs, if they are only a sample of a sweep. Otherwise 0.
    first
        The row that is selected when the page opens: the recommended design.
    legend
        What the feasible designs are called.
    margins
        For each constraint, by its text, a remark on each design.
    margin_labels
        Those constraints in words, in the same order.
    machine
        The pieces of a machine file: a text that all designs share, or a list with one for each.
    """

    columns: list[ExplorerColumn]
    axes: list[int]
    parallel: list[int]
    titles: list[str]
    missing: NotRequired[list[bool]]
    sampled: NotRequired[int]
    first: NotRequired[int]
    legend: NotRequired[str]
    margins: NotRequired[dict[str, list[str]]]
    margin_labels: NotRequired[list[str]]
    machine: NotRequired[list[str | list[str]] | None]


@dataclass(frozen=True)
class Explorer:
    """The view of `templates/explorer.html`. `name` is its figure's key in `spinward.figures`."""

    name: str
    data: ExplorerData
    figure: Figure


def explorer_data(
    table: pd.DataFrame,
    quantities: Quantities,
    *,
    titles: Sequence[str],
    groups: Mapping[str, Sequence[str]],
    axes: Sequence[str],
    parallel: Sequence[str],
) -> ExplorerData:
    """Convert a table of designs from SI to the units that people read.

    Parameters
    ----------
    titles
        The name of each row.
    groups
        The names of the columns, under their titles. A large table loses its last columns.
    axes, parallel
        The names of the columns that are shown at first, as in `ExplorerData`. None is left out.

    Returns
    -------
    The keys that every explorer has. The caller adds the others.
    """
    columns: dict[str, ExplorerColumn] = {}
    for group, names in groups.items():
        for name in names:
            if name not in table or name in columns:
                continue
            has_room = len(table) * len(columns) < _MOST_CELLS
            if has_room or name in axes or name in parallel:
                columns[name] = _column(table, name, group, quantities)
    order = list(columns)
    return ExplorerData(
        columns=list(columns.values()),
        axes=[order.index(name) for name in axes],
        parallel=[order.index(name) for name in dict.fromkeys(parallel)],
        titles=list(titles),
    )


def initial_figure(data: ExplorerData) -> Figure:
    """The scatter plot that the explorer shows at first, as a figure for Python."""
    x, y, *colours = (data["columns"][index] for index in data["axes"])
    figure = style.figure(
        _axis_title(x), _axis_title(y), _FIGURE_HEIGHT, x.get("log", False), y.get("log", False)
    )

    def add_designs(name: str, rows: list[int], marker: dict[str, Any]) -> None:
        figure.add_scatter(
            x=_plotted_values(x, rows),
            y=_plotted_values(y, rows),
            hovertext=[style.escape_markup(data["titles"][row]) for row in rows],
            mode="markers",
            marker=marker,
            name=name,
            showlegend=bool(rows),
        )

    is_infeasible = np.array(data.get("missing") or [False] * len(data["titles"]))
    feasible_rows = np.flatnonzero(~is_infeasible).tolist()
    marker = {"size": 9, "color": style.BLUE}
    if colours:
        marker |= _colour_scale(colours[0], feasible_rows)
    add_designs(data.get("legend", "Designs"), feasible_rows, marker)

    cross = {"symbol": "x-thin", "line": {"width": 1.5, "color": style.GREY}}
    add_designs("Misses a requirement, or failed", np.flatnonzero(is_infeasible).tolist(), cross)
    if "first" in data:
        add_designs("Recommended", [data["first"]], _outline("circle", style.RED))
    if "start" in x and "start" in y:
        square = _outline("square", "black")
        figure.add_scatter(
            x=[x["start"]], y=[y["start"]], marker=square, mode="markers", name="Starting"
        )
    return figure


def _column(table: pd.DataFrame, name: str, group: str, quantities: Quantities) -> ExplorerColumn:
    cells = table[name]
    is_quantity = cells.dtype.kind in "iuf" and name in quantities
    label = quantities.label(name)
    if not is_quantity:
        texts = [str(cell)[:_MAX_TEXT_LENGTH] for cell in cells]
        return ExplorerColumn(name=name, label=label, unit="", group=group, texts=texts)

    values: list[float | str] = []
    for value in quantities.in_units(name, cells).tolist():
        if math.isfinite(value):
            values.append(float(f"{value:.6g}"))
        else:
            values.append(quantities.text(name, value))
    return ExplorerColumn(
        name=name,
        label=label,
        unit=quantities.unit(name),
        group=group,
        values=values,
        log=quantities.logarithmic(name) and not (cells <= 0).any(),
    )


def _axis_title(column: ExplorerColumn) -> str:
    return f"{column['label']} [{column['unit']}]" if column["unit"] else column["label"]


def _plotted_values(column: ExplorerColumn, rows: Sequence[int]) -> list[float | str | None]:
    """Some cells, with None for a number that is not finite."""
    if "texts" in column:
        return [style.escape_markup(column["texts"][row]) for row in rows]
    values = [column["values"][row] for row in rows]
    return [None if isinstance(value, str) else value for value in values]


def _colour_scale(column: ExplorerColumn, rows: Sequence[int]) -> dict[str, Any]:
    """The options of a plotly marker that colour some designs by a column."""
    title = _axis_title(column)
    values = np.array(_plotted_values(column, rows), dtype=float)
    if column["log"]:
        title += ", log₁₀"
        values = np.log10(values)
    lines = [style.escape_markup(line) for line in wrap(title, _COLOUR_TITLE_WIDTH)]
    colour_bar = {"title": {"text": "<br>".join(lines)}, "thickness": 14}
    return {"color": values, "colorscale": "Viridis", "colorbar": colour_bar}


def _outline(symbol: str, colour: str) -> dict[str, Any]:
    """A plotly marker that surrounds a point."""
    return {"symbol": f"{symbol}-open", "size": 19, "color": colour, "line": {"width": 3}}
