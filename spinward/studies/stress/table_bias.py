"""Tell a table whose rows are wrong from a surface that errs between them, and correct the first.

A true row among wrong ones would only roughen the surface, and every later solve would disagree.
"""

import math
from dataclasses import replace

import numpy as np

from spinward import units as u
from spinward.caveats import CaveatType, Severity
from spinward.errors import SolveError
from spinward.models.batch import Batch
from spinward.models.checks import check_designs
from spinward.models.stress.peaks import poisson_difference
from spinward.models.stress.source import solve_directly, with_stresses
from spinward.models.stress.validity import SAME_POISSON_RATIO
from spinward.models.stress_table import StressTable
from spinward.studies.problem.study import Design, Study
from spinward.studies.storage.file_names import SOLVED_STRESSES
from spinward.studies.stress.comparison import hot_spot_peaks
from spinward.studies.stress.summary import Comparison

TABLE_RESCALED = CaveatType(
    "stress-table-rescaled",
    Severity.SERIOUS,
    "A direct solve contradicts a row of the stress table, so the study has rescaled all its rows.",
)

# Two meshes of one shape may differ by this much, as after a change of NGSolve's version.
_MESH_NOISE = 0.03
_STRESS_KEYS = ("loaded", "empty")


def rescaled_table(
    study: Study, design: Design, direct: StressTable, comparison: Comparison
) -> StressTable | None:
    """The study's table, scaled to the `direct` solve of a design, if its own rows are wrong.

    That takes one more solve, of the row nearest to the design.

    Returns
    -------
    None unless that row is off to the same side as the design, by more than half as much.
    """
    table = study.machine.stresses.table
    assert table is not None
    miss = math.log(comparison["direct"] / comparison["by_surface"])
    if abs(miss) <= max(comparison["tolerance"], _MESH_NOISE):
        return None
    nominal = study.nominal(design)
    is_alike = poisson_difference(nominal, table)[0] <= SAME_POISSON_RATIO
    if not (is_alike and table.columns.keys() <= direct.columns.keys()):
        return None

    at_row = study.nominal({**design, **_nearest_row(table, nominal)})
    check_designs(at_row)
    if at_row.failed[0]:
        return None
    try:
        row_factors = _factors(at_row, solve_directly(at_row))
    except SolveError:
        return None
    if not math.log(row_factors[comparison["hot_spot"]]) / miss > 0.5:
        return None

    columns = dict(table.columns)
    for name, factor in _factors(nominal, direct).items():
        for key in _STRESS_KEYS:
            columns[f"{name}.{key}"] = factor * columns[f"{name}.{key}"]
    return replace(table, columns=columns)


def rescaling_text(table: StressTable, comparison: Comparison) -> str:
    """What the reader must know of a `table` that the `comparison` has had rescaled."""
    factor = u.digits(comparison["direct"] / comparison["by_surface"], 3)
    return (
        f"Direct solves contradict {table.source}, even at one of its own rows. So each hot spot's "
        f'stresses were scaled to the solve of the design, by {factor} at "{comparison["hot_spot"]}'
        f"\", and {SOLVED_STRESSES} holds those scaled rows. Other designs' stresses may still be "
        "wrong. Find the cause, or make a new table with `spinward stress-table`."
    )


def _nearest_row(table: StressTable, design: Batch) -> dict[str, float]:
    """The varied parameters of the nearest solved row, with each range counted as 1."""
    distances = np.where(table.solved, 0.0, np.inf)
    for path in table.varied:
        low, high = table.span(path)
        distances += ((table.columns[path] - design[path][0]) / (high - low)) ** 2
    row = distances.argmin()
    return {path: float(table.columns[path][row]) for path in table.varied}


def _factors(design: Batch, direct: StressTable) -> dict[str, float]:
    """For each hot spot of the design's table, the direct solve's peak over the surface's."""
    solved = hot_spot_peaks(Batch(with_stresses(design.machine, table=direct), design.columns))
    return {name: solved[name] / peak for name, peak in hot_spot_peaks(design).items()}
