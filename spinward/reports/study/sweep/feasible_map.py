"""The map of a grid: where designs pass, and what stops them elsewhere."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from spinward.arrays import Bools, Floats, Ints, chunks
from spinward.reports import style
from spinward.reports.components import Figure, Panel
from spinward.reports.formatting import listed
from spinward.reports.study.sweep import charts
from spinward.reports.study.sweep.grid import GridAxis, grid_axes
from spinward.reports.study.sweep.view import SweepView, in_sentence, shortened
from spinward.studies.sweep.survey import PASSED

_PALE_GREEN = "#9BD9C3"
_PALE_BLUE = "#99C7E0"
_MOST_CELLS_ACROSS = 120
_MOST_OUTLINED_CELLS = 30
_MOST_TICKS = 12
_LONGEST_TICK = 22
_ROWS_AT_ONCE = 2**18
_MOST_LISTED_VARIABLES = 3


@dataclass(frozen=True)
class _Side:
    """A side of the map.

    Attributes
    ----------
    cell_of_level
        (levels,). Neighbouring levels share a cell if they are too many to draw.
    coordinates
        For Plotly: the values or names of the cells, or the edges of those with several values.
    positions
        Where each level lies.
    options
        Plotly's options of the axis.
    """

    axis: GridAxis
    cell_of_level: Ints
    coordinates: Sequence[float | str]
    positions: Sequence[float | str]
    options: dict[str, Any]

    @property
    def size(self) -> int:
        return int(self.cell_of_level[-1]) + 1

    def cells_of(self, rows: Ints) -> Ints:
        return self.cell_of_level[self.axis.levels_of(rows)]

    def position_of(self, row: int) -> float | str:
        return self.positions[int(self.axis.levels_of(np.array([row]))[0])]


@dataclass(frozen=True)
class _Cells:
    """For each cell, (up, across): the outcome of its best design, and its counts of designs."""

    outcomes: Ints
    passing: Ints
    designs: Ints


def map_panels(view: SweepView) -> list[Panel]:
    """The map, and with more than two variables, its slice through the best. None for no grid."""
    if view.summary["sampling"] != "grid":
        return []
    axes = grid_axes(view.stored.pieces(), view.summary["inputs"])
    if not axes:
        return []
    title = "Where designs pass, and what stops the rest"
    if not view.stopping_requirements:
        title = "Where designs pass" if view.requirements else "The designs of the grid"
    if len(axes) == 1:
        side = _side(view, axes[0])
        return [Panel("sweep.map", title, _strip(view, side), _map_note(view, [side], []))]

    shown = _telling_axes(view, axes)
    hidden = [axis for axis in axes if axis not in shown]
    sides = [_side(view, axis) for axis in shown]
    figure = _map(view, sides, _cells(view, sides, []))
    panels = [Panel("sweep.map", title, figure, _map_note(view, sides, hidden))]
    if hidden and view.best:
        figure = _map(view, sides, _cells(view, sides, hidden))
        held = [
            f"{in_sentence(view.label(axis.name))} at {view.value(view.best, axis.name)}"
            for axis in hidden
        ]
        note = f"With {listed(held)}. {_map_note(view, sides, [])}".strip()
        title = f"A slice through {view.title(view.best['row'], view.best['name'])}"
        panels.append(Panel("sweep.slice", title, figure, note))
    return panels


def _row_chunks(view: SweepView) -> Iterator[Ints]:
    for rows in chunks(view.summary["designs"], _ROWS_AT_ONCE):
        yield np.arange(rows.start, rows.stop)


def _telling_axes(view: SweepView, axes: Sequence[GridAxis]) -> list[GridAxis]:
    """The two along which the outcome changes most often from end to end, the finer one first."""
    outcomes = view.stored.survey.outcomes

    def changes(axis: GridAxis) -> tuple[float, int]:
        lines = outcomes.reshape(-1, len(axis.values), axis.stride)
        is_mixed = (lines != lines[:, :1]).any(axis=1)
        return float(is_mixed.mean()), len(axis.values)

    chosen = sorted(axes, key=changes, reverse=True)[:2]
    # Names are easier to read up the side.
    return sorted(chosen, key=lambda axis: (axis.values.dtype == object, axes.index(axis)))


def _side(view: SweepView, axis: GridAxis) -> _Side:
    count = len(axis.values)
    cell_of_level = np.arange(count) // math.ceil(count / _MOST_CELLS_ACROSS)
    first_levels = np.flatnonzero(np.diff(cell_of_level, prepend=-1))
    options: dict[str, Any] = {"title": charts.axis_title(view, axis.name), "showgrid": False}
    if axis.values.dtype == object:
        names = axis.values.tolist()
    else:
        values = view.quantities.in_units(axis.name, axis.values)
        is_log = not _is_even(values) and values.min() > 0 and _is_even(np.log(values))
        if is_log or _is_even(values):
            edges = np.exp(_edges(np.log(values))) if is_log else _edges(values)
            options |= _number_ticks(values, is_log)
            ends = edges[[0, -1]]
            options["range"] = (np.log10(ends) if is_log else ends).tolist()
            is_one_level_each = len(first_levels) == count
            coordinates = (values if is_one_level_each else edges[[*first_levels, count]]).tolist()
            return _Side(axis, cell_of_level, coordinates, values.tolist(), options)
        names = [f"{value:.10g}" if np.isfinite(value) else "unbounded" for value in values]

    cell_names = []
    for first, stop in zip(first_levels, [*first_levels[1:], count], strict=True):
        cell_names.append(
            names[first] if stop - first == 1 else f"{names[first]} to {names[stop - 1]}"
        )
    cells = [style.escape_markup(name) for name in cell_names]
    step = math.ceil(len(cells) / _MOST_TICKS)
    ticks = [style.escape_markup(shortened(name, _LONGEST_TICK)) for name in cell_names[::step]]
    options |= {
        "type": "category",
        "categoryarray": cells,
        "tickvals": cells[::step],
        "ticktext": ticks,
    }
    return _Side(axis, cell_of_level, cells, [cells[cell] for cell in cell_of_level], options)


def _is_even(values: Floats) -> bool:
    """Whether they rise in equal steps."""
    if not np.isfinite(values).all():
        return False
    steps = np.diff(values)
    return bool(steps[0] > 0 and np.allclose(steps, steps[0], rtol=1e-3, atol=0))


def _edges(values: Floats) -> Floats:
    half_step = (values[1] - values[0]) / 2
    return np.append(values - half_step, values[-1] + half_step)


def _number_ticks(values: Floats, is_log: bool) -> dict[str, object]:
    options: dict[str, object] = {"type": "log" if is_log else "linear", "hoverformat": ".5~g"}
    if len(values) <= _MOST_TICKS:
        digits = 3 if is_log and values[1] > 1.05 * values[0] else 5
        texts = [f"{float(f'{value:.{digits}g}'):g}" for value in values]
        return options | {"tickvals": values.tolist(), "ticktext": texts}
    return options | style.log_axis_ticks(values) if is_log else options


def _cells(view: SweepView, sides: Sequence[_Side], held: Sequence[GridAxis]) -> _Cells:
    """Gather the designs into cells: all, or those that share the best's levels of `held`."""
    shape = (sides[1].size if len(sides) > 1 else 1, sides[0].size)
    size = math.prod(shape)
    outcomes = view.stored.survey.outcomes
    best_places = np.full(size, len(outcomes))
    best_outcomes = np.zeros(size, dtype=np.intp)
    passing = np.zeros(size, dtype=np.intp)
    designs = np.zeros(size, dtype=np.intp)
    best_row = np.array([view.best["row"] if view.best else 0])
    for rows in _row_chunks(view):
        for axis in held:
            rows = rows[axis.levels_of(rows) == axis.levels_of(best_row)]
        cells = sides[0].cells_of(rows)
        if len(sides) > 1:
            cells = cells + shape[1] * sides[1].cells_of(rows)
        places = view.places[rows]
        np.minimum.at(best_places, cells, places)
        is_best = places == best_places[cells]
        best_outcomes[cells[is_best]] = outcomes[rows[is_best]]
        passing += np.bincount(cells[outcomes[rows] == PASSED], minlength=size)
        designs += np.bincount(cells, minlength=size)
    return _Cells(best_outcomes.reshape(shape), passing.reshape(shape), designs.reshape(shape))


def _map(view: SweepView, sides: Sequence[_Side], cells: _Cells) -> Figure:
    across, up = sides
    figure = charts.outcome_figure()
    figure.update_layout(xaxis=across.options, yaxis=up.options)
    _add_cells(figure, view, cells, across.coordinates, up.coordinates, "%{x}, %{y}")
    if view.best:
        row = view.best["row"]
        charts.mark_best(figure, view, across.position_of(row), up.position_of(row))
    return figure


def _strip(view: SweepView, side: _Side) -> Figure:
    """The map of one variable is a strip, with the main output above it."""
    name = view.main_outputs[0]
    points = charts.drawable_points(view, side.axis.name, name)
    points["x"] = [side.position_of(row) for row in points.index]
    output_axis = charts.axis_options(view, name, points["y"])
    figure = charts.outcome_figure()
    figure.update_layout(
        xaxis=side.options | {"anchor": "y2"},
        yaxis=output_axis | {"domain": [0.16, 1]},
        yaxis2={"domain": [0, 0.11], "visible": False, "fixedrange": True, "range": [0, 1]},
    )
    cells = _cells(view, [side], [])
    _add_cells(figure, view, cells, side.coordinates, [0, 1], "%{x}", yaxis="y2")
    charts.add_points(figure, view, points, showlegend=False)
    if view.best and view.best["row"] in points.index:
        charts.mark_best(figure, view, *points.loc[view.best["row"]])
    elif view.best:
        charts.mark_best(figure, view, side.position_of(view.best["row"]), 0.5, yaxis="y2")
    return figure


def _add_cells(
    figure: Figure,
    view: SweepView,
    cells: _Cells,
    x: Sequence[float | str],
    y: Sequence[float | str],
    place: str,
    **options: str,
) -> None:
    """A heat map of one colour for each entry of the legend. `place` is Plotly's hover template."""
    is_partly_passing = (cells.passing > 0) & (cells.passing < cells.designs)
    layers: list[tuple[charts.Shade, Bools]] = [
        (shade, np.isin(cells.outcomes, shade.outcomes) & ~is_partly_passing)
        for shade in charts.shades(view)
    ]
    verb = "pass" if view.requirements else "evaluated"
    if cells.designs.max() > 1:
        full, pale = (style.GREEN, _PALE_GREEN) if view.requirements else (style.BLUE, _PALE_BLUE)
        layers[0] = (charts.Shade(f"All {verb}", full, [PASSED]), layers[0][1])
        layers.insert(1, (charts.Shade(f"Some {verb}", pale, [PASSED]), is_partly_passing))
    gap = 1 if max(cells.designs.shape) <= _MOST_OUTLINED_CELLS else 0
    for shade, is_own in layers:
        if not is_own.any():
            continue
        outcome = charts.wrapped(shade.name, 60)
        texts = None
        if len(shade.outcomes) > 1:
            present = np.unique(cells.outcomes[is_own]).tolist()
            words = {code: charts.wrapped(charts.outcome_text(view, code), 60) for code in present}
            texts = [[words.get(code, "") for code in line] for line in cells.outcomes.tolist()]
            outcome = "%{text}"
        elif shade.outcomes != [PASSED]:
            outcome = charts.wrapped(charts.outcome_text(view, shade.outcomes[0]), 60)
        elif cells.designs.max() > 1:
            outcome = f"%{{z}} {verb}"
        figure.add_heatmap(
            x=x,
            y=y,
            z=np.where(is_own, cells.passing, np.nan).astype(np.float32),
            text=texts,
            colorscale=[[0, shade.colour], [1, shade.colour]],
            showscale=False,
            showlegend=True,
            name=charts.legend_name(shade),
            xgap=gap,
            ygap=gap,
            hoverongaps=False,
            hovertemplate=f"{place}<br>{outcome}<extra></extra>",
            **options,
        )


def _map_note(view: SweepView, sides: Sequence[_Side], hidden: Sequence[GridAxis]) -> str:
    """What a cell stands for, unless it is one design."""
    spans = []
    if len(hidden) > _MOST_LISTED_VARIABLES:
        spans.append(f"all values of the {len(hidden)} other variables")
    elif hidden:
        spans.append(
            f"all values of {listed([in_sentence(view.label(axis.name)) for axis in hidden])}"
        )
    if any(side.size < len(side.axis.values) for side in sides):
        spans.append("several neighbouring levels")
    if not spans:
        return ""
    note = f"A cell covers {', and '.join(spans)}."
    if view.stopping_requirements:
        note += " Where none passes, it shows what stops the nearest miss."
    return note
