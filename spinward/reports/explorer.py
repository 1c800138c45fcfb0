"""What the page's explorer needs of a table of designs: its columns, in people's units."""

import math
from collections.abc import Mapping, Sequence
from textwrap import wrap
from typing import Any

import numpy as np
import pandas as pd

from spinward.reports import style
from spinward.reports.formatting import Quantities

# More would make the page slow, and large.
_MOST_CELLS = 150_000


def explorer(
    table: pd.DataFrame,
    names: Quantities,
    groups: Mapping[str, Sequence[str]],
    axes: Sequence[str],
    parallel: Sequence[str],
) -> dict[str, Any]:
    """`groups` lists the columns under their titles. `axes` are the first x, y and colour."""
    columns: dict[str, Any] = {}
    for group, members in groups.items():
        for name in members:
            is_needed = name in (*axes, *parallel) or len(table) * len(columns) < _MOST_CELLS
            if name in table and name not in columns and is_needed:
                columns[name] = _column(table[name], name, names) | {"group": group}
    return {
        "columns": list(columns.values()),
        "axes": [list(columns).index(name) for name in axes],
        "parallel": [list(columns).index(name) for name in dict.fromkeys(parallel)],
    }


def _column(values: "pd.Series[Any]", name: str, names: Quantities) -> dict[str, Any]:
    if values.dtype.kind not in "iuf" or name not in names:
        texts = [str(each)[:200] for each in values]
        return {"name": name, "label": name, "unit": "", "texts": texts}
    shown = names.shown(name, values).tolist()
    return {
        "name": name,
        "label": names.label(name),
        "unit": names.unit(name),
        "log": names.logarithmic(name) and not (values <= 0).any(),
        "values": [float(f"{v:.6g}") if math.isfinite(v) else names.text(name, v) for v in shown],
    }


def figure(view: Mapping[str, Any]) -> Any:
    """What the explorer shows at first, as a figure for Python."""
    x, y, *colours = (view["columns"][index] for index in view["axes"])
    found = style.figure(_title(x), _title(y), 460, x.get("log", False), y.get("log", False))
    missing = view.get("missing") or [False] * len(view["titles"])

    def add(name: str, rows: list[int], marker: dict[str, Any]) -> None:
        titles = [style.text(view["titles"][row]) for row in rows]
        at = {"x": _cells(x, rows), "y": _cells(y, rows), "hovertext": titles}
        found.add_scatter(**at, mode="markers", marker=marker, name=name, showlegend=bool(rows))

    def ring(symbol: str, colour: str) -> dict[str, Any]:
        return {"symbol": f"{symbol}-open", "size": 19, "color": colour, "line": {"width": 3}}

    good = [row for row, misses in enumerate(missing) if not misses]
    marker: dict[str, Any] = {"size": 9, "color": style.BLUE}
    for colour in colours:
        title = "<br>".join(map(style.text, wrap(_title(colour) + ", log₁₀" * colour["log"], 16)))
        values = np.array(_cells(colour, good), float)
        marker["color"] = np.log10(values) if colour["log"] else values
        marker |= {"colorscale": "Viridis", "colorbar": {"title": {"text": title}, "thickness": 14}}
    add(view.get("legend", "Designs"), good, marker)
    cross = {"symbol": "x-thin", "line": {"width": 1.5, "color": style.GREY}}
    add("Misses a requirement, or failed", np.flatnonzero(missing).tolist(), cross)
    if "first" in view:
        add("Recommended", [view["first"]], ring("circle", style.RED))
    if "start" in x and "start" in y:
        start = {"x": [x["start"]], "y": [y["start"]], "marker": ring("square", "black")}
        found.add_scatter(**start, mode="markers", name="Starting")
    return found


def _title(column: Mapping[str, Any]) -> str:
    return f"{column['label']} [{column['unit']}]" if column["unit"] else str(column["label"])


def _cells(column: Mapping[str, Any], rows: Sequence[int]) -> list[Any]:
    if "texts" in column:
        return [style.text(column["texts"][row]) for row in rows]
    return [None if isinstance(v := column["values"][row], str) else v for row in rows]
