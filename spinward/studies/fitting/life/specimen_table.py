"""Life tests in a user's table: which columns hold them, and which tests failed."""

import re
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.errors import InputError
from spinward.io.spreadsheet.cells import split_heading
from spinward.io.spreadsheet.reader import UserTable
from spinward.models.life.sn_curve import MEANINGS
from spinward.studies.fitting.life.censored_regression import Tests
from spinward.studies.fitting.life.stress_convention import Stated

_YES = {"1": True, "0": False, "true": True, "false": False, "yes": True, "no": False}
_FAILED = {"failed": True, "failure": True, "run-out": False, "runout": False, "suspended": False}


@dataclass(frozen=True)
class Columns:
    """The headings of the tests' columns. Without a `stress`, they are all at one level."""

    stress: str | None
    life: str
    failed: str | None
    ran_out: str | None
    count: str | None


def failures(table: UserTable, column: str) -> Bools:
    """Which tests failed. A 1 under a heading such as "run-out" would mean the opposite."""
    opposite = re.search("r[au]n.?out|censor|suspen|surviv", table.heading(column), re.IGNORECASE)
    if opposite and not any(text.casefold() in _FAILED for text in table.texts(column)):
        raise InputError(
            f'{table.source}: the column "{table.heading(column)}" seems to mark the tests that '
            "did not fail. Name it with --run-out."
        )
    return table.flags(column, _YES | _FAILED)


def labels(table: UserTable, columns: Columns, stated: Stated) -> tuple[str, str]:
    """The names of the stress, which is empty if there is none, and of the life."""

    def label(column: str) -> str:
        name, unit = split_heading(table.heading(column))[0], table.numbers(column)[1]
        return f"{name} [{unit}]" if unit else name

    means = f" ({MEANINGS[stated.stress_is]})" if stated.stress_is else ""
    return label(columns.stress) + means if columns.stress else "", label(columns.life)


def read_tests(table: UserTable, columns: Columns) -> tuple[Tests, list[str]]:
    def positive(name: str) -> Floats:
        values = table.numbers(name)[0]
        table.require(name, values > 0, "more than 0")
        return values

    failed, warnings = np.ones(len(table), dtype=bool), []
    marks, counted = columns.ran_out or columns.failed or "failed", columns.count or "count"
    if columns.ran_out and columns.failed:
        raise InputError("--run-out: takes the place of --failed. Give one of them.")
    if columns.ran_out:
        failed = ~table.flags(marks, _YES)
    elif marks in table:
        failed = failures(table, marks)
    else:
        warnings.append("Without --failed or --run-out, every test counts as a failure.")
    read = [name for name in (columns.stress, columns.life, marks, counted) if name]
    if len({table.heading(name) for name in read if name in table}) < sum(n in table for n in read):
        raise InputError(f"{table.source}: one column is named for two purposes.")
    stress = positive(columns.stress) if columns.stress else np.ones(len(table))
    tests = Tests(stress, positive(columns.life), failed, table.counts(counted))
    return tests.at(tests.count > 0), warnings + table.unread(read)
