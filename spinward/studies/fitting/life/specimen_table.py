"""Life tests in a user's table: which columns hold them, and which tests failed."""

import re
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError
from spinward.io.spreadsheet.headings import split_heading
from spinward.io.spreadsheet.reader import UserTable
from spinward.models.life.sn_curve import STRESS_MEANINGS
from spinward.studies.fitting.life.life_data import LifeData

RUN_OUTS_NOT_MARKED = CaveatType(
    "fit-run-outs-not-marked",
    Severity.NOTICE,
    "A table of tests has no column that marks run-outs, so every test counts as a failure.",
)

_YES_OR_NO = {"1": True, "0": False, "true": True, "false": False, "yes": True, "no": False}
_OUTCOMES = {"failed": True, "failure": True, "run-out": False, "runout": False, "suspended": False}
_RUN_OUT_HEADING = re.compile("r[au]n.?out|censor|suspen|surviv", re.IGNORECASE)


@dataclass(frozen=True)
class LifeColumns:
    """The headings of the tests' columns, as the user gave them.

    Attributes
    ----------
    stress
        None if all tests are at one level.
    failed, run_out
        A column that is 1 for a failure, or one that is 1 for a run-out. By default, "failed".
    count
        How many specimens a row stands for. By default, "count".
    """

    stress: str | None
    life: str
    failed: str | None
    run_out: str | None
    count: str | None

    @property
    def required(self) -> list[str]:
        """The headings that were given, which the table must have."""
        names = (self.stress, self.life, self.failed, self.run_out, self.count)
        return [name for name in names if name]


def read_life_data(table: UserTable, columns: LifeColumns) -> tuple[LifeData, list[Caveat]]:
    """Read and check the tests.

    Returns
    -------
    The rows whose count is above 0, in the table's own units, and warnings about the table.
    """
    if columns.run_out and columns.failed:
        raise InputError("--run-out: takes the place of --failed. Give one of them.")
    outcome_column = columns.run_out or columns.failed or "failed"
    count_column = columns.count or "count"

    warnings = []
    if columns.run_out:
        failed = ~table.flags(outcome_column, _YES_OR_NO)
    elif outcome_column in table:
        failed = read_failed_column(table, outcome_column)
    else:
        failed = np.ones(len(table), dtype=bool)
        text = "Without --failed or --run-out, every test counts as a failure."
        warnings.append(RUN_OUTS_NOT_MARKED(text))

    used = [name for name in (columns.stress, columns.life, outcome_column, count_column) if name]
    headings = [table.heading(name) for name in used if name in table]
    if len(set(headings)) < len(headings):
        raise InputError(f"{table.source}: one column is named for two purposes.")
    data = LifeData(
        stress=_read_positive(table, columns.stress) if columns.stress else np.ones(len(table)),
        life=_read_positive(table, columns.life),
        failed=failed,
        count=table.counts(count_column),
    )
    return data.select(data.count > 0), warnings + table.caveats(used)


def read_failed_column(table: UserTable, column: str) -> Bools:
    """Which tests failed, shape (rows,).

    Raises
    ------
    InputError
        For 1s and 0s under a heading such as "run-out", where a 1 would mean the opposite.
    """
    heading = table.heading(column)
    if _RUN_OUT_HEADING.search(heading):
        is_in_words = any(text.casefold() in _OUTCOMES for text in table.texts(column))
        if not is_in_words:
            raise InputError(
                f'{table.source}: the column "{heading}" seems to mark the tests that did not '
                "fail. Name it with --run-out."
            )
    return table.flags(column, _YES_OR_NO | _OUTCOMES)


def column_label(table: UserTable, column: str) -> str:
    """A column's name, with its unit in brackets if it has one."""
    name = split_heading(table.heading(column))[0]
    unit = table.numbers(column)[1]
    return f"{name} [{unit}]" if unit else name


def stress_label(table: UserTable, column: str | None, stress_is: str | None) -> str:
    """The label of the stress column, with the measure of stress. Empty without such a column."""
    if not column:
        return ""
    label = column_label(table, column)
    return f"{label} ({STRESS_MEANINGS[stress_is]})" if stress_is else label


def _read_positive(table: UserTable, column: str) -> Floats:
    """A column as it is written, in which every number is above 0."""
    values = table.numbers(column)[0]
    table.require(column, values > 0, "more than 0")
    return values
