"""Life tests in a user's table: which rows and columns hold them, checked against the command."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spinward import units as u
from spinward.arrays import Bools
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError
from spinward.io.spreadsheet.headings import split_heading
from spinward.io.spreadsheet.lookalike_columns import KnownColumn, inputs_resembled
from spinward.io.spreadsheet.user_table import UserTable
from spinward.models.life.sn_curve import STRESS_MEANINGS
from spinward.studies.fitting.life import life_columns, stress_ratio
from spinward.studies.fitting.life.headings import cycles_named_in, logarithm_named_in
from spinward.studies.fitting.life.life_columns import Lives
from spinward.studies.fitting.life.life_data import LifeData
from spinward.studies.fitting.life.outcomes import read_outcomes, refuse_run_outs_in_notes
from spinward.studies.fitting.life.stress_convention import ExportOptions
from spinward.studies.fitting.row_selection import Condition, group_warnings, select_rows

RUN_OUTS_NOT_MARKED = CaveatType(
    "fit-run-outs-not-marked",
    Severity.NOTICE,
    "A table of tests has no column that marks run-outs, so every test counts as a failure.",
)
LOGARITHMS_UNDONE = CaveatType(
    "fit-logarithms-undone",
    Severity.NOTICE,
    "A heading says that its column holds logarithms, so their antilogarithms are fitted.",
)

_WORDS_FOR_COUNT = ("qty", "quantity", "anzahl", "multiplicity", "specimens", "repeats")


@dataclass(frozen=True)
class LifeColumns:
    """Where the tests are in their table, as the user gave it.

    Attributes
    ----------
    stress
        None if all tests are at one level.
    life
        With `last_intact`, the first inspection at which a specimen was found failed.
    failed, run_out
        A column that is 1 for a failure, or one that is 1 for a run-out. By default, any column
        that plainly holds the outcomes.
    count
        How many specimens a row stands for. By default, "count".
    last_intact
        The last inspection at which a specimen was whole, or None if lives are exact.
    stopped_at
        The life at which tests were stopped, in the table's unit.
    where
        The conditions on the rows to fit.
    """

    stress: str | None
    life: str
    failed: str | None
    run_out: str | None
    count: str | None
    last_intact: str | None = None
    stopped_at: float | None = None
    where: Sequence[Condition] = ()

    @property
    def required(self) -> list[str]:
        """The headings that were given, which the table must have."""
        names = (self.stress, self.life, self.last_intact, self.failed, self.run_out, self.count)
        return [name for name in names if name]


@dataclass(frozen=True)
class LifeTests:
    """The chosen rows of a table, without marks such as ">", and their tests in its own units."""

    table: UserTable
    data: LifeData
    warnings: list[Caveat]


def read_life_tests(table: UserTable, columns: LifeColumns, options: ExportOptions) -> LifeTests:
    """Choose, read and check the tests. Rows whose count is 0 are no part of the data."""
    count_column = columns.count or "count"
    used = [name for name in dict.fromkeys([*columns.required, count_column]) if name in table]
    headings = [table.heading(name) for name in columns.required]
    if not columns.count and count_column in table:
        headings.append(table.heading(count_column))
    if len(set(headings)) < len(headings):
        raise InputError(f"{table.source}: one column is named for two purposes.")

    table, ratio_columns, warnings = _select_tests(table, columns, options, used)
    used += ratio_columns
    outcomes = read_outcomes(table, used, columns.failed, columns.run_out)
    used += [condition.column for condition in columns.where if condition.column in table]
    if outcomes:
        used += outcomes.columns
        warnings += outcomes.warnings
    if not columns.last_intact:
        warnings += life_columns.check_for_inspections(table, columns.life, used)
    table, lives = _read_lives(table, columns, outcomes.failed if outcomes else None)
    if columns.stopped_at is not None:
        lives, doubts = life_columns.stop_at_limit(lives, columns.stopped_at, bool(outcomes))
        warnings += doubts
    if not outcomes:
        refuse_run_outs_in_notes(table, used, lives.failed)

    stress = np.ones(len(table))
    if columns.stress:
        stress = life_columns.read_numbers(table, columns.stress)
        table.require(columns.stress, stress > 0, "more than 0")
    else:
        _refuse_unnamed_stresses(table, used)
    count = table.counts(count_column)
    data = LifeData(stress, lives.life, lives.failed, count, lives.last_intact).select(count > 0)
    if data.failed.all() and not columns.last_intact and columns.stopped_at is None:
        warnings += _unmarked_run_out_warnings(data, has_outcomes=bool(outcomes))
    for name in filter(None, (columns.stress, columns.life, columns.last_intact)):
        if logarithm_named_in(table.heading(name)):
            text = f'"{table.heading(name)}" holds logarithms. Their antilogarithms are fitted.'
            warnings.append(LOGARITHMS_UNDONE(text))
    warnings += group_warnings(table, used)
    counts = KnownColumn(count_column, u.NUMBER, _WORDS_FOR_COUNT)
    return LifeTests(table, data, warnings + table.check_columns([counts], also_read=used))


def _refuse_unnamed_stresses(table: UserTable, used: list[str]) -> None:
    """Refuse to fit one distribution to tests at several stresses."""
    stress = KnownColumn("stress", u.STRESS, aliases=("sigma", "σ"))
    for column in table.unread_columns(used):
        if len(set(column.cells)) > 1 and inputs_resembled(column, [stress], given=()):
            raise InputError(
                f'{column.address}: "{column.heading}" has several stresses, whose tests would be '
                f'fitted as one level. Give --stress "{column.name}", pick one level with --where, '
                "or name the column with --notes."
            )


def column_label(table: UserTable, column: str) -> str:
    """A column's name, with its unit in brackets if it has one."""
    heading = table.heading(column)
    if logarithm_named_in(heading):
        return f"antilog of {heading}"
    name = split_heading(heading)[0]
    unit = table.numbers(column, blanks=True)[1]
    return f"{name} [{unit}]" if unit else name


def life_label(table: UserTable, columns: LifeColumns) -> str:
    """The label of the lives, which between inspections are those of neither column."""
    label = column_label(table, columns.life)
    if not columns.last_intact:
        return label
    heading = table.heading(columns.life)
    unit = table.numbers(columns.life, blanks=True)[1]
    if unit and not logarithm_named_in(heading):
        return f"life [{unit}]"
    return "cycles" if cycles_named_in(heading, unit) == 1 else f'life (as in "{label}")'


def stress_label(table: UserTable, column: str | None, stress_is: str | None) -> str:
    """The label of the stress column, with the measure of stress. Empty without such a column."""
    if not column:
        return ""
    label = column_label(table, column)
    return f"{label} ({STRESS_MEANINGS[stress_is]})" if stress_is else label


def _select_tests(
    table: UserTable, columns: LifeColumns, options: ExportOptions, used: list[str]
) -> tuple[UserTable, list[str], list[Caveat]]:
    """The rows that `--where` keeps, the columns that give their one stress ratio, and notices."""

    def find_ratios(rows: UserTable) -> stress_ratio.StressRatios | None:
        return stress_ratio.find_ratios(rows, columns.stress, options.stress_is, used)

    on_ratio = [each for each in columns.where if stress_ratio.is_ratio_heading(each.column)]
    table, warnings = select_rows(table, [each for each in columns.where if each not in on_ratio])
    ratios = find_ratios(table)
    if on_ratio:
        if ratios:
            table, notices = stress_ratio.select_ratio(table, ratios, on_ratio)
        else:
            table, notices = select_rows(table, on_ratio)
        warnings += notices
        ratios = find_ratios(table)
    given = options.stress_ratio
    if ratios:
        warnings += stress_ratio.require_one_ratio(table, ratios, given)
    if given is not None:
        stress_ratio.require_stated_ratio(table, columns.required, given, titles=not ratios)
    return table, ratios.columns if ratios else [], warnings


def _read_lives(
    table: UserTable, columns: LifeColumns, failed: Bools | None
) -> tuple[UserTable, Lives]:
    """The table without marks in its lives, and those lives."""
    upper = life_columns.remove_marks(table, columns.life)
    if not columns.last_intact:
        return upper.table, life_columns.read_lives(upper, columns.life, failed)
    lower = life_columns.remove_marks(upper.table, columns.last_intact)
    table.require(columns.life, ~upper.is_above, "a number, or an empty cell for a run-out")
    table.require(columns.last_intact, ~lower.is_below, "a number, or an empty cell")
    lives = life_columns.read_intervals(lower.table, columns.last_intact, columns.life, failed)
    return lower.table, lives


def _unmarked_run_out_warnings(data: LifeData, has_outcomes: bool) -> list[Caveat]:
    """Warn where every test counts as a failure, although some may have been stopped."""
    warnings = []
    advice = "mark them as run-outs."
    if not has_outcomes:
        text = "Without --failed, --run-out or --stopped-at, every test counts as a failure."
        warnings.append(RUN_OUTS_NOT_MARKED(text))
        advice = "give --stopped-at {limit}."
    exact = data.select(~data.is_interval)
    return warnings + life_columns.tied_life_warnings(exact.life, exact.count, advice)
