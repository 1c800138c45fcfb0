"""A table of creep and cycling tests, checked and in SI."""

from dataclasses import dataclass

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.caveats import Caveat
from spinward.errors import InputError
from spinward.io.spreadsheet.reader import UserTable
from spinward.studies.fitting.life.life_data import LifeData
from spinward.studies.fitting.life.specimen_table import RUN_OUTS_NOT_MARKED, read_failed_column

REQUIRED_COLUMNS = ("stress",)
_POSITIVE_COLUMNS = {"time": u.TIME, "cycles": u.NUMBER, "creep_rate": u.STRAIN_RATE}
_CYCLE_TIME_COLUMNS = ("run_up", "hold", "run_down")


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


def read_creep_fatigue_tests(table: UserTable) -> tuple[CreepFatigueTests, list[Caveat]]:
    """Read and check the tests.

    Returns
    -------
    The tests, and warnings about the table.

    Raises
    ------
    InputError
        For a row that is neither a whole creep test nor a whole cycling test.
    """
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
        row = table.rows[is_complete.argmin()] + 1
        raise InputError(
            f"{table.source}, row {row}: a creep test has a time and no cycles. "
            "A cycling test has cycles, run_up, hold and run_down, and no time."
        )

    warnings = table.caveats(["stress", "failed", *columns])
    if "failed" in table:
        failed = read_failed_column(table, "failed")
    else:
        failed = np.ones(len(table), dtype=bool)
        text = 'The table has no column "failed", so every test counts as a failure.'
        warnings.append(RUN_OUTS_NOT_MARKED(text))
    life = np.where(is_creep, 1, cycles)
    tests = CreepFatigueTests(
        data=LifeData(stress, life, failed, count=np.ones(len(table))),
        hold_time=np.where(is_creep, time, hold_time),
        ramp_time=np.where(is_creep, 0, ramp_time),
        creep_rate=columns["creep_rate"],
    )
    return tests, warnings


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
