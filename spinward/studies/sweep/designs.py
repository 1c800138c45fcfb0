"""The designs of a sweep, chunk by chunk, so that a grid is never in memory whole."""

from collections.abc import Callable

import numpy as np

from spinward.arrays import Floats
from spinward.studies.problem.design_variables import (
    Continuous,
    Designs,
    Variable,
    at_points,
    rows_of,
)
from spinward.studies.problem.study import Study
from spinward.studies.problem.variable_ranges import as_written
from spinward.studies.sweep.plan import SweepPlan
from spinward.studies.uncertainty.random_samples import random_stream, unit_cube_points

DesignSource = Callable[[slice], Designs]
"""Gives some rows of a sweep's designs: a column for each input that varies, in SI."""


def design_source(study: Study, plan: SweepPlan) -> DesignSource:
    """The designs of a table, a grid or a sample. In a grid, the last variable changes fastest."""
    table = plan.design_table
    if table:
        return lambda rows: rows_of(table.designs, rows)
    if plan.sampling == "grid":
        return lambda rows: _grid_designs(study, plan.levels, rows)
    assert plan.sampling != "table"
    random = random_stream(study.seed, "sweep")
    points = unit_cube_points(plan.sampling, plan.design_count, len(study.variables), random)
    return lambda rows: at_points(study.variables, points[rows])


def _grid_designs(study: Study, levels: tuple[int, ...], rows: slice) -> Designs:
    row_numbers = np.arange(rows.start, rows.stop)
    designs: Designs = {}
    # How many consecutive rows share a level of the variable.
    stride = int(np.prod(levels))
    for variable, count in zip(study.variables.values(), levels, strict=True):
        stride //= count
        level = row_numbers // stride % count
        fractions = level / (count - 1) if count > 1 else np.full(len(level), 0.5)
        designs |= _values_between_ends(study, variable, fractions)
    return designs


def _values_between_ends(study: Study, variable: Variable, fractions: Floats) -> Designs:
    """The values at fractions of the way from a variable's first value to its last."""
    if not isinstance(variable, Continuous):
        levels = (fractions * (variable.axis.levels - 1)).round().astype(int)
        return rows_of(variable.reach, levels)
    # Rounded, to give 14 mm and not 13.999…. That is slow, so each distinct value is done once.
    distinct, positions = np.unique(fractions, return_inverse=True)
    span = variable.span
    computed = span.value_at(distinct)
    rounded = np.array([float(f"{value:.13g}") for value in computed])
    values = as_written(computed, rounded, study.machine.inputs[variable.path].kind)
    return {variable.path: values.clip(span.low, span.high)[positions]}
