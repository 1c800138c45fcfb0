"""The Pareto front on the page: an explorer of all its designs, and a table of notable ones."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from spinward import units as u
from spinward.reports.explorer import Explorer, ExplorerColumn, explorer_data, initial_figure
from spinward.reports.formatting import Quantities
from spinward.reports.study.design_comparison import design_values
from spinward.studies.optimization.summary import (
    CONSTRAINT_SEPARATOR,
    OptimizationSummary,
    margin_column,
)
from spinward.studies.storage.json_values import number
from spinward.studies.storage.machine_writer import toml_literal
from spinward.studies.storage.results import Results, stored_kinds

# How many of each have an axis in the parallel coordinates.
_PARALLEL_VARIABLES = 7
_PARALLEL_OBJECTIVES = 4


@dataclass(frozen=True)
class Alternative:
    """A design of the front: why it is shown, its row from 1, and its objectives as text."""

    title: str
    row: int
    cells: Sequence[str]


def front_explorer(
    results: Results, search: OptimizationSummary, quantities: Quantities
) -> Explorer:
    """The explorer of a front with several objectives, with each design's margins and file.

    The first objective runs across, and a life or else the second up. A third is the colour.
    """
    front = results.pareto
    variables = list(search["variables"])
    first, *others = search["objectives"]
    objectives = [first, *sorted(others, key=lambda name: not quantities.logarithmic(name))]
    hidden = {"binding", "recommended", *map(margin_column, search["requirements"])}
    recommended_row = _recommended_row(front)
    titles = [f"Row {row + 1}" for row in range(len(front))]
    titles[recommended_row] += ", recommended"

    data = explorer_data(
        front,
        quantities,
        titles=titles,
        groups={
            "Variables": variables,
            "Objectives": objectives,
            "Other outputs": [name for name in front.columns if name not in hidden],
        },
        axes=objectives[:3],
        parallel=[*variables[:_PARALLEL_VARIABLES], *objectives[:_PARALLEL_OBJECTIVES]],
    )
    _add_starting_values(data["columns"], results, quantities)
    data["first"] = recommended_row
    data["legend"] = "Front"
    data["margins"] = {
        constraint: _margin_remarks(front, constraint, measures, quantities)
        for constraint, measures in search["requirements"].items()
    }
    data["margin_labels"] = [quantities.in_words(text) for text in search["requirements"]]
    data["machine"] = _machine_file_pieces(results)
    return Explorer("front", data, initial_figure(data))


def alternatives(
    results: Results, search: OptimizationSummary, quantities: Quantities
) -> list[Alternative]:
    """The recommended design, the best in each objective, and one that dominates the starting one.

    A front of fewer than two designs has no alternatives.
    """
    front = results.pareto
    if len(front) < 2:
        return []
    objectives = search["objectives"]
    signs = np.array([1 if goal == "minimize" else -1 for goal in objectives.values()])
    costs = front[list(objectives)].to_numpy() * signs

    rows = {"Recommended": _recommended_row(front)}
    for column, (name, goal) in enumerate(objectives.items()):
        extreme = "Lowest" if goal == "minimize" else "Highest"
        rows[f"{extreme}: {quantities.label(name)}"] = int(costs[:, column].argmin())
    starting_values = [number(search["starting"]["values"][name]) for name in objectives]
    no_worse = np.flatnonzero((costs <= np.array(starting_values) * signs).all(axis=1))
    if len(no_worse):
        best_in_first = no_worse[costs[no_worse, 0].argmin()]
        rows["No worse than the starting design in any"] = int(best_in_first)

    designs = []
    for title, row in rows.items():
        cells = [quantities.text(name, front[name].iloc[row]) for name in objectives]
        designs.append(Alternative(title, row + 1, cells))
    return designs


def _recommended_row(front: pd.DataFrame) -> int:
    """By the table's column, and not by the summary's row: people sort this table."""
    return int(front["recommended"].to_numpy().argmax())


def _add_starting_values(
    columns: Sequence[ExplorerColumn], results: Results, quantities: Quantities
) -> None:
    """Give each column of numbers the starting design's value, where its axis can show that."""
    starting = design_values(results, "starting")
    for column in columns:
        if "values" not in column:
            continue
        (value,) = quantities.in_units(column["name"], [starting.get(column["name"])])
        if math.isfinite(value) and (value > 0 or not column["log"]):
            column["start"] = float(value)


def _margin_remarks(
    front: pd.DataFrame, constraint: str, measures: Sequence[str], quantities: Quantities
) -> list[str]:
    """For each design: the constraint's measures, its margin, and whether it is active."""
    columns = list(dict.fromkeys([*measures, margin_column(constraint), "binding"]))
    remarks = []
    for design in front[columns].to_dict("records"):
        parts = [" and ".join(quantities.text(name, design[name]) for name in measures)]
        margin = number(design[margin_column(constraint)])
        if math.isfinite(margin):
            parts.append(f"{u.show(margin, u.SHARE, 2)} to spare")
        if constraint in str(design["binding"]).split(CONSTRAINT_SEPARATOR):
            parts.append("binds")
        remarks.append(", ".join(parts))
    return remarks


def _machine_file_pieces(results: Results) -> list[str | list[str]] | None:
    """The text that all designs' machine files share, in turn with each design's value."""
    template = results.designs.get("file_template")
    if not template:
        return None
    kinds = stored_kinds(results.summary)
    pieces: list[str | list[str]] = list(template)
    # Every second piece of a template is the path of an input.
    for index in range(1, len(template), 2):
        path = template[index]
        values = results.pareto[path].tolist()
        pieces[index] = [toml_literal(value, kinds.get(path)) for value in values]
    return pieces
