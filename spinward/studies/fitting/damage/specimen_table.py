"""A table of creep and cycling tests, checked and in SI."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spinward import units as u
from spinward.arrays import Bools, Floats
from spinward.caveats import Caveat
from spinward.errors import InputError
from spinward.io.spreadsheet.lookalike_columns import KnownColumn
from spinward.io.spreadsheet.user_table import UserTable
from spinward.studies.fitting.life import life_columns, stress_ratio
from spinward.studies.fitting.life.life_data import LifeData
from spinward.studies.fitting.life.outcomes import read_outcomes, refuse_run_outs_in_notes
from spinward.studies.fitting.life.specimen_table import RUN_OUTS_NOT_MARKED
from spinward.studies.fitting.row_selection import group_warnings

REQUIRED_COLUMNS = ("stress",)
_POSITIVE_COLUMNS = {"time": u.TIME, "cycles": u.NUMBER, "creep_rate": u.STRAIN_RATE}
_CYCLE_TIME_COLUMNS = ("run_up", "hold", "run_down")
_OPTIONAL_COLUMNS = (
    *(KnownColumn(name, kind) for name, kind in _POSITIVE_COLUMNS.items()),
    *(KnownColumn(name, u.TIME) for name in _CYCLE_TIME_COLUMNS),
)


@dataclass(frozen=True)
class CreepFatigueTests:
    """Creep and cycling tests. Every array has the shape (rows,).

    Attributes
    ----------
    data
        Stresses in Pa, and lives in cycles. A creep test is one cycle without ramps.
    hold_time, ramp_time
        One cycle's time at full stress, and its time on both ramps together, in s.
    creep_rate
        The minimum creep rate in 1/s, or NaN where none was measured.
    """

    data: LifeData
    hold_time: Floats
    ramp_time: Floats
    creep_rate: Floats


def read_creep_fatigue_tests(
    table: UserTable, selected_by: Sequence[str] = ()
) -> tuple[CreepFatigueTests, list[Caveat]]:
    """Read and check the tests. `selected_by` has the columns by which their rows were chosen.

    Returns
    -------
    The tests, and warnings about the table.

    Raises
    ------
    InputError
        For a row that is neither a whole creep test nor a whole cycling test.
    """
    used = ["stress", *_POSITIVE_COLUMNS, *_CYCLE_TIME_COLUMNS]
    outcomes = read_outcomes(table, used)
    table, failed = _read_marked_run_outs(table, outcomes.failed if outcomes else None)
    columns = _read_optional_columns(table)
    stress = table.si("stress", u.STRESS)
    table.require("stress", stress > 0, "more than 0")
    time = columns["time"]
    cycles = columns["cycles"]
    hold_time = columns["hold"]
    ramp_time = columns["run_up"] + columns["run_down"]

    is_creep = ~np.isnan(time)
    is_cycling = (cycles > 0) & (hold_time + ramp_time > 0)
    is_complete = np.where(is_creep, np.isnan(cycles), is_cycling)
    if not is_complete.all():
        address = table.grid.row_address(table.rows[is_complete.argmin()])
        raise InputError(
            f"{address}: a creep test has a time and no cycles. "
            "A cycling test has cycles, run_up, hold and run_down, and no time."
        )

    used += [*selected_by, *_require_cycles_from_no_load(table, ~is_creep, used)]
    warnings = []
    if outcomes:
        used += outcomes.columns
        warnings += outcomes.warnings
    else:
        refuse_run_outs_in_notes(table, used, failed)
        if failed.all():
            text = 'The table has no column "failed", so every test counts as a failure.'
            warnings.append(RUN_OUTS_NOT_MARKED(text))
            cycle_counts = cycles[~is_creep]
            advice = 'add a column "failed", with 0 for them.'
            warnings += life_columns.tied_life_warnings(
                cycle_counts, np.ones(len(cycle_counts)), advice
            )
    warnings += group_warnings(table, used) + table.check_columns(_OPTIONAL_COLUMNS, used)
    life = np.where(is_creep, 1, cycles)
    tests = CreepFatigueTests(
        data=LifeData(stress, life, failed, count=np.ones(len(table))),
        hold_time=np.where(is_creep, time, hold_time),
        ramp_time=np.where(is_creep, 0, ramp_time),
        creep_rate=columns["creep_rate"],
    )
    return tests, warnings


def _read_marked_run_outs(table: UserTable, outcomes: Bools | None) -> tuple[UserTable, Bools]:
    """The table without the ">" of its times and cycles, and which tests failed."""
    failed = np.ones(len(table), dtype=bool)
    for name in ("time", "cycles"):
        if name in table:
            marked = life_columns.remove_marks(table, name)
            table.require(name, ~marked.is_below, 'a life, or one after ">" for a run-out')
            failed &= life_columns.outcomes_with_marks(marked, name, outcomes)
            table = marked.table
    return table, failed if outcomes is None else outcomes


def _require_cycles_from_no_load(table: UserTable, is_cycling: Bools, used: list[str]) -> list[str]:
    """Refuse a stress ratio other than 0 in a cycling test. Return the columns that state it."""
    ratios = stress_ratio.find_ratios(table, "stress", "maximum", used)
    if ratios is None:
        return []
    is_other = is_cycling & ~np.isnan(ratios.values) & ~stress_ratio.is_same_ratio(ratios.values, 0)
    if is_other.any():
        index = int(is_other.argmax())
        raise InputError(
            f"{table.grid.row_address(table.rows[index])}: by {ratios.origin}, the stress ratio is "
            f"{ratios.values[index]:.3g}, but this law is fitted to cycles from no load. Leave "
            "such rows out with --where, or fit them with fit-life."
        )
    return ratios.columns


def _read_optional_columns(table: UserTable) -> dict[str, Floats]:
    """The columns of times, cycles and creep rates, by heading, in SI."""
    columns = {}
    for name, kind in _POSITIVE_COLUMNS.items():
        values = _read_or_nan(table, name, kind)
        table.require(name, np.isnan(values) | (values > 0), "more than 0")
        columns[name] = values
    for name in _CYCLE_TIME_COLUMNS:
        values = _read_or_nan(table, name, u.TIME)
        table.require(name, np.isnan(values) | (values >= 0), "at least 0")
        columns[name] = values
    return columns


def _read_or_nan(table: UserTable, name: str, kind: u.Kind) -> Floats:
    """A column in SI, which is NaN where a cell is empty or the table lacks it."""
    if name not in table:
        return np.full(len(table), np.nan)
    return table.si(name, kind, blanks=True)
