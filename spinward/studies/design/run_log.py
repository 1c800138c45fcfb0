"""Read a log of the runs that a rotor has made."""

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError
from spinward.io.spreadsheet.lookalike_columns import WORDS_FOR_COUNT, KnownColumn
from spinward.io.spreadsheet.user_table import UserTable
from spinward.models import duty
from spinward.models.batch import Batch

LOG_COLUMN_ASSUMED = CaveatType(
    "log-column-assumed",
    Severity.NOTICE,
    "A log of runs lacks a column, so every run was given the same assumed value.",
)
LOG_ABOVE_RATING = CaveatType(
    "log-above-rating",
    Severity.SERIOUS,
    "A log holds a run above the machine's top speed or its rated load.",
)
LOG_COUNT_RISES = CaveatType(
    "log-count-rises",
    Severity.CAUTION,
    "The counts of a log rise in every row, as a running total would, and were added up.",
)
LOG_ROWS_DIFFER = CaveatType(
    "log-rows-differ",
    Severity.CAUTION,
    "The rows of a log name several rotors or states, and all count for one rotor.",
)

_COUNT_COLUMNS = ("count", "runs", "cycles")
# What a column that is not read may be meant as.
_OTHER_WORDS = {
    "load": ("mass", "payload", "fill"),
    "run_up": ("acceleration", "accel", "ramp up"),
    "hold": ("duration", "dwell", "run time", "spin time"),
    "run_down": ("deceleration", "decel", "braking", "ramp down", "coast"),
}
_ID_WORDS = {"no", "nr", "number", "id"}
_WORDS_FOR_ROTOR_OR_STATUS = {*_ID_WORDS, "rotor", "bucket", "serial", "sn", "status", "state"}
# In fewer rows, true counts can well fall into such an order.
_FEWEST_NUMBERED_ROWS = 4
_FEWEST_RISING_ROWS = 5
_RATED_COLUMNS = ("speed", "load")
# A logged value that exceeds its rating by less than this share has only been rounded.
_ROUNDING = 1e-6


def read_log(table: UserTable, design: Batch) -> tuple[duty.Runs, list[Caveat]]:
    """The runs in a log, with the rows that are alike merged.

    Parameters
    ----------
    table
        The log. It may have the columns `speed`, `load`, `run_up`, `hold` and `run_down`, and one
        of `count`, `runs` and `cycles`.
    design
        A batch of one. A column that the log lacks takes the largest value of its duty.

    Returns
    -------
    runs
        Each kind of run once, in SI, with its count as its weight. Each array is (kinds, 1).
    caveats
        What was assumed or not read, and any run above the rating.
    """
    caveats = []
    count_columns = [name for name in _COUNT_COLUMNS if name in table]
    if len(count_columns) > 1:
        first, second = count_columns[:2]
        raise InputError(f"{table.source}: has both {first} and {second}. Keep one.")
    if not count_columns:
        caveats.append(LOG_COLUMN_ASSUMED("The log has no count, so each row is one run."))

    input_paths = _input_paths(design)
    count_column = count_columns[0] if count_columns else "count"
    known_columns = [
        KnownColumn(count_column, u.NUMBER, WORDS_FOR_COUNT, claims_whole_numbers=True)
    ]
    for column, path in input_paths.items():
        kind = design.machine.run_input(path).kind
        known_columns.append(KnownColumn(column, kind, _OTHER_WORDS.get(column, ())))
    table_caveats = table.check_columns(known_columns)

    columns = []
    for column, path in input_paths.items():
        if column in table:
            values, column_caveats = _read_column(table, design, column, path)
        else:
            values, column_caveats = _assume_column(table, design, column, path)
        columns.append(values)
        caveats += column_caveats

    distinct_runs, kind_of_row = np.unique(np.column_stack(columns), axis=0, return_inverse=True)
    row_counts = table.counts(count_column)
    if count_columns:
        caveats += _check_for_counter(table, count_column, row_counts)
    caveats += _mixed_row_caveats(table, [column.name for column in known_columns])
    counts = np.bincount(kind_of_row.ravel(), weights=row_counts)
    speed, load, run_up, hold, run_down, weight = np.vstack([distinct_runs.T, counts])[..., None]
    runs = duty.Runs(speed, load, run_up, hold, run_down, weight)
    return runs, [*caveats, *table_caveats]


def _check_for_counter(table: UserTable, column: str, counts: Floats) -> list[Caveat]:
    """Refuse counts that number the runs, and warn of those that may be a running total."""
    steps = np.diff(counts)
    if len(counts) >= _FEWEST_NUMBERED_ROWS and abs(steps[0]) == 1 and (steps == steps[0]).all():
        raise InputError(
            f'{table.source}: "{table.heading(column)}" changes by one in each row, as a counter '
            "does, but is read as how often each row was run. If each row is one run, name that "
            "column with --notes, and add rows for any earlier runs. If not, reorder the rows."
        )
    if len(counts) < _FEWEST_RISING_ROWS or not (steps > 0).all():
        return []
    text = (
        f'"{table.heading(column)}" rises in every row of the log. If it is a running total, give '
        f"each row's own runs instead: the rows are added, to {counts.sum():,.0f} runs."
    )
    return [LOG_COUNT_RISES(text)]


def _mixed_row_caveats(table: UserTable, names_read: list[str]) -> list[Caveat]:
    """Warn if the rows differ in their rotor, or in whether they were run."""
    caveats = []
    for column in table.unread_columns(names_read):
        if not set(column.words) <= _WORDS_FOR_ROTOR_OR_STATUS or set(column.words) <= _ID_WORDS:
            continue
        values = table.distinct_texts(column.heading)
        if len(values) > 1:
            text = (
                f'The rows of the log differ in "{column.heading}", as "{values[0]}" and '
                f'"{values[1]}" do, but all count as runs that one rotor has made.'
            )
            caveats.append(LOG_ROWS_DIFFER(text))
    return caveats


def _input_paths(design: Batch) -> dict[str, str]:
    """The input of the machine that each column of a log stands for."""
    return {
        "speed": "operation.speed",
        "load": f"{design.machine.carrier}.load",
        "run_up": "operation.run_up",
        "hold": "operation.hold",
        "run_down": "operation.run_down",
    }


def _read_column(
    table: UserTable, design: Batch, column: str, path: str
) -> tuple[Floats, list[Caveat]]:
    """A column in SI, and a warning if it exceeds the rating."""
    kind = design.machine.run_input(path).kind
    values = table.si(column, kind)
    table.require(column, values >= 0, "at least 0")
    is_rated = column in _RATED_COLUMNS and path in design
    if is_rated and values.max() > design[path][0] * (1 + _ROUNDING):
        text = f"The log has a {column} of {u.show(values.max(), kind)}, above {path}."
        return values, [LOG_ABOVE_RATING(text)]
    return values, []


def _assume_column(
    table: UserTable, design: Batch, column: str, path: str
) -> tuple[Floats, list[Caveat]]:
    """The largest value of the duty for every row, and the warning that says so."""
    duty_runs = design.once(duty.build_runs)
    largest = duty_runs.largest(getattr(duty_runs, column))[0]
    if np.isnan(largest):
        raise InputError(f'{table.source}: has no column "{column}", and the machine no {path}.')
    kind = design.machine.run_input(path).kind
    text = f"The log has no {column}, so each run has {u.show(largest, kind)}."
    return np.full(len(table), largest), [LOG_COLUMN_ASSUMED(text)]
