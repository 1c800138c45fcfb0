"""The columns of a table that are not read: those named as notes, and the others."""

import re
from collections.abc import Sequence

import numpy as np

from spinward.arrays import Ints
from spinward.caveats import CaveatType, Severity
from spinward.io.spreadsheet.cells import Grid, column_letters
from spinward.io.spreadsheet.headings import normalize_name, split_heading, strip_brackets
from spinward.io.spreadsheet.lookalike_columns import ColumnSample
from spinward.io.spreadsheet.text_arrays import byte_lengths

COLUMNS_NOT_READ = CaveatType(
    "columns-not-read",
    Severity.CAUTION,
    "A table has columns that were not used, perhaps because a heading is misspelt.",
)

_MARKED_AS_NOTE = re.compile(r"(?i)notes?\s*:")
# So many of a column's cells are enough to tell what it holds.
_CELLS_SAMPLED = 200
_MOST_COLUMNS_LISTED = 10


def without_notes(headings: Sequence[str], notes: Sequence[str]) -> list[str]:
    """The headings, with an empty one for each that begins "note:" or is among the `notes`."""
    note_names = set(map(normalize_name, notes))
    remaining = []
    for heading in headings:
        spellings = {normalize_name(heading), normalize_name(split_heading(heading)[0])}
        is_note = _MARKED_AS_NOTE.match(heading) or spellings & note_names
        remaining.append("" if is_note else heading)
    return remaining


def sample_column(
    grid: Grid, header_row: int, unit_row: int | None, rows: Sequence[int] | Ints, column: int
) -> ColumnSample:
    """A column's heading, its unit, and the first of its cells in the `rows` that are filled."""
    heading = grid.cells.at(header_row, column)
    name, unit = split_heading(heading)
    if not unit and unit_row is not None:
        unit = strip_brackets(grid.cells.at(unit_row, column)).strip("-")
    cells = grid.cells.column(column, np.asarray(rows))
    filled = cells.filter(byte_lengths(cells) > 0)[:_CELLS_SAMPLED].to_pylist()
    return ColumnSample(grid.cell_address(header_row, column), heading, name, unit, filled)


def columns_without_heading(grid: Grid, header_row: int, rows: Ints) -> list[str]:
    """Words such as "column D (no heading)" for each column that has none, but has cells."""
    columns: list[str] = []
    for column in range(int(grid.cells.row_lengths[rows].max())):
        if len(columns) == _MOST_COLUMNS_LISTED:
            break
        if grid.cells.at(header_row, column):
            continue
        if grid.cells.rows_with_text(column, column + 1)[rows].any():
            columns.append(f"column {column_letters(column)} (no heading)")
    return columns
