"""Find the rows under a header: any row of units, and the data. Refuse rows that would mislead."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spinward import units as u
from spinward.arrays import Ints
from spinward.errors import InputError
from spinward.io.spreadsheet.cells import Grid
from spinward.io.spreadsheet.headings import strip_brackets
from spinward.io.spreadsheet.number_parsing import is_numeral
from spinward.units.spelling import usual_case

NO_UNIT = ("", "-")
"""What people write as the unit of a column that has none."""

_CURRENCIES = ("EUR", "GBP", "USD", "CHF", "$", "¥")
_TOTAL_WORDS = ("total", "totals", "grand total", "subtotal", "subtotals", "sum", "mean", "average")
_TOTAL_LABELS = pa.array([*_TOTAL_WORDS, *(f"{word}:" for word in _TOTAL_WORDS)])
# How many rows, with the first, are looked at to tell whether the first is a row of units.
_ROWS_SAMPLED = 20


def find_data_rows(grid: Grid, header_row: int) -> tuple[int | None, list[int]]:
    """Find the rows of the table under a header.

    Returns
    -------
    The row of units, or None if there is none, and the rows of data, without the empty ones.

    Raises
    ------
    InputError
        If a row holds totals, or its cells have slipped.
    """
    if grid.is_workbook:
        # What stands beside a table on a sheet is no part of it.
        has_text = grid.cells.rows_with_text(end_column=_table_width(grid, header_row))
    else:
        has_text = grid.cells.rows_with_text()
    first_row = header_row + 1
    rows = first_row + np.flatnonzero(has_text[first_row:])
    refuse_total_rows(grid, rows)
    refuse_misaligned_rows(grid, header_row, rows)
    if len(rows) and _starts_with_unit_row(grid, rows):
        return int(rows[0]), rows[1:].tolist()
    return None, rows.tolist()


def refuse_total_rows(grid: Grid, rows: Ints) -> None:
    """Raise an `InputError` if one of the `rows` has a label such as "Total" or "Mean"."""
    has_label = grid.cells.rows_with_match(
        lambda texts: pc.is_in(pc.ascii_lower(texts), _TOTAL_LABELS)
    )
    total_rows = rows[has_label[rows]]
    if len(total_rows):
        raise InputError(f"{grid.source}, row {total_rows[0] + 1}: sums up the others. Delete it.")


def refuse_misaligned_rows(grid: Grid, header_row: int, rows: Ints) -> None:
    """Raise an `InputError` if cells of a text file have slipped into other columns or rows."""
    if grid.is_workbook or not len(rows):
        return
    _refuse_extra_cells(grid, header_row, rows)
    _refuse_open_quotes(grid, header_row, rows)


def _table_width(grid: Grid, header_row: int) -> int:
    """The number of columns up to the last heading."""
    return max(column for column, text in enumerate(grid.cells[header_row]) if text) + 1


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


def _starts_with_unit_row(grid: Grid, rows: Ints) -> bool:
    """Whether the first of the `rows` states units, and holds no data."""
    unit_columns = []
    has_other_words = False
    for column, cell in enumerate(grid.cells[rows[0]]):
        text = usual_case(strip_brackets(cell))
        if text in NO_UNIT:
            continue
        if _is_unit_or_currency(text):
            unit_columns.append(column)
        elif is_numeral(text):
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
    return text in _CURRENCIES or (text.upper() != "N/A" and u.is_unit(text))


def _may_be_numeric(grid: Grid, rows: Ints, column: int) -> bool:
    """Whether a column has a number in these rows, or is empty in all of them."""
    texts = [grid.cells.at(row, column) for row in rows]
    return not any(texts) or any(map(is_numeral, texts))
