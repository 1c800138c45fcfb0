"""Find the rows under a header: any row of units, and the data. Refuse rows that would mislead."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spinward import units as u
from spinward.arrays import Ints
from spinward.errors import InputError
from spinward.io.spreadsheet.cells import Grid
from spinward.io.spreadsheet.durations import is_clock, is_clock_form
from spinward.io.spreadsheet.headings import strip_brackets
from spinward.io.spreadsheet.merged_cells import fill_merged_cells
from spinward.io.spreadsheet.note_rows import find_note_rows, row_caveats
from spinward.io.spreadsheet.number_parsing import CURRENCIES, is_numeral
from spinward.io.spreadsheet.space_separated import SPACE
from spinward.io.spreadsheet.summary_rows import refuse_summary_rows
from spinward.units.spelling import usual_case

NO_UNIT = ("", "-")
"""What people write as the unit of a column that has none."""

# How many rows, with the first, are looked at to tell whether the first is a row of units.
_ROWS_SAMPLED = 20


@dataclass(frozen=True)
class TableRows:
    """The rows under a header.

    Attributes
    ----------
    grid
        The grid with its merged cells filled, and with warnings about the rows.
    unit_row
        The row of units, or None if there is none.
    data_rows
        The rows of data, without the empty ones and the notes.
    """

    grid: Grid
    unit_row: int | None
    data_rows: list[int]


def find_data_rows(
    grid: Grid, header_row: int, known_columns: Sequence[int], has_named_rows: bool = False
) -> TableRows:
    """Find the rows of the table under a header.

    Parameters
    ----------
    grid, header_row
        Where the table stands.
    known_columns
        The columns whose headings were expected. They tell the table from what stands beside it.
    has_named_rows
        As in `refuse_summary_rows`.

    Raises
    ------
    InputError
        If a row holds totals, or its cells have slipped.
    """
    columns = table_columns(grid, header_row, known_columns)
    first_row = header_row + 1
    filled_rows = first_row + np.flatnonzero(grid.cells.rows_with_text()[first_row:])
    rows = filled_rows
    if grid.is_workbook:
        rows = rows[grid.cells.rows_with_text(columns.start, columns.stop)[rows]]
    rows = rows[~find_note_rows(grid, rows, columns)]
    skipped_rows = filled_rows[~np.isin(filled_rows, rows)].tolist()

    refuse_misaligned_rows(grid, header_row, rows)
    unit_row = None
    if len(rows) and _starts_with_unit_row(grid, rows, columns):
        unit_row = int(rows[0])
        rows = rows[1:]
    grid = fill_merged_cells(grid, rows)
    refuse_summary_rows(grid, rows, columns.stop, has_named_rows)
    grid = grid.with_caveats(row_caveats(grid, rows, skipped_rows))
    return TableRows(grid, unit_row, rows.tolist())


def table_columns(grid: Grid, header_row: int, known_columns: Sequence[int]) -> range:
    """The columns of a table. On a sheet, it ends at an empty heading beyond the known ones."""
    if not (grid.is_workbook and known_columns):
        return range(_table_width(grid, header_row))
    first = min(known_columns)
    while first > 0 and grid.cells.at(header_row, first - 1):
        first -= 1
    end = max(known_columns) + 1
    while grid.cells.at(header_row, end):
        end += 1
    return range(first, end)


def refuse_misaligned_rows(grid: Grid, header_row: int, rows: Ints) -> None:
    """Raise an `InputError` if cells of a text file have slipped into other columns or rows."""
    if grid.is_workbook or not len(rows):
        return
    if grid.delimiter == SPACE:
        _refuse_unsplit_lines(grid, header_row, rows)
        return
    _refuse_extra_cells(grid, header_row, rows)
    _refuse_open_quotes(grid, header_row, rows)


def _table_width(grid: Grid, header_row: int) -> int:
    """The number of columns up to the last heading."""
    return max(column for column, text in enumerate(grid.cells[header_row]) if text) + 1


def _refuse_unsplit_lines(grid: Grid, header_row: int, rows: Ints) -> None:
    """Refuse a row with too few or too many cells between its spaces."""
    width = _table_width(grid, header_row)
    is_uneven = grid.cells.row_lengths[rows] != width
    if is_uneven.any():
        raise InputError(
            f"{grid.source}, row {rows[is_uneven.argmax()] + 1}: does not have one cell for each "
            f"of the {width} headings. Between spaces, no cell may be empty, and a text with a "
            "space needs quotation marks."
        )


def _refuse_extra_cells(grid: Grid, header_row: int, rows: Ints) -> None:
    """Refuse a row that a delimiter inside a number or a name has made too long."""
    is_too_long = grid.cells.rows_with_text(first_column=_table_width(grid, header_row))[rows]
    if grid.delimiter == ",":
        # A decimal comma may have pushed out no more than an empty cell, so count those too.
        row_lengths = grid.cells.row_lengths[rows]
        usual_length = max(grid.cells.row_lengths[header_row], row_lengths.min())
        is_too_long |= row_lengths > usual_length
    if is_too_long.any():
        row = rows[is_too_long.argmax()]
        raise InputError(
            f"{grid.source}, row {row + 1}: has more cells than headings. Is there a "
            f"{u.quote(grid.delimiter)} within a number or a name?"
        )


def _refuse_open_quotes(grid: Grid, header_row: int, rows: Ints) -> None:
    """Refuse a cell of several lines that holds a whole row with numbers, and so is no note."""
    delimiters_per_row = _table_width(grid, header_row) - 1
    for row in np.intersect1d(rows, grid.cells.multiline_rows).astype(np.intp):
        for column, text in enumerate(grid.cells[row]):
            pieces = re.split(f"[\n{re.escape(grid.delimiter)}]", text)
            spans_a_row = len(pieces) > 1 and text.count(grid.delimiter) >= delimiters_per_row
            if spans_a_row and any(is_numeral(piece.strip()) for piece in pieces):
                raise InputError(
                    f"{grid.cell_address(row, column)}: begins with a quotation mark that takes in "
                    "the rows under it. Close it, or delete it."
                )


def _starts_with_unit_row(grid: Grid, rows: Ints, columns: range) -> bool:
    """Whether the first of the `rows` states units, and holds no data."""
    unit_columns = []
    has_other_words = False
    for column in columns:
        text = usual_case(strip_brackets(grid.cells.at(rows[0], column)))
        if text in NO_UNIT:
            continue
        if _is_unit_or_currency(text):
            unit_columns.append(column)
        elif is_numeral(text) or is_clock(text):
            return False
        else:
            has_other_words = True
    if not unit_columns:
        return not has_other_words
    # A name such as "A" or "M" reads as a unit too, but has no numbers under it.
    rows_below = rows[1:_ROWS_SAMPLED]
    return any(_may_be_numeric(grid, rows_below, column) for column in unit_columns)


def _is_unit_or_currency(text: str) -> bool:
    """Whether a text may be a unit of a column. "N/A" is not taken as newtons per ampere."""
    if text in CURRENCIES or is_clock_form(text):
        return True
    return text.upper() != "N/A" and u.is_unit(text)


def _may_be_numeric(grid: Grid, rows: Ints, column: int) -> bool:
    """Whether a column has a number in these rows, or is empty in all of them."""
    texts = [grid.cells.at(row, column) for row in rows]
    return not any(texts) or any(is_numeral(text) or is_clock(text) for text in texts)
