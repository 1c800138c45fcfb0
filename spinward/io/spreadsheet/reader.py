"""Find a user's table in a CSV file, a workbook or the grid of a DataFrame."""

from collections.abc import Sequence
from pathlib import Path

from spinward.errors import InputError
from spinward.io.documents import read_bytes
from spinward.io.spreadsheet.cells import Grid
from spinward.io.spreadsheet.csv_file import CsvFile
from spinward.io.spreadsheet.data_rows import find_data_rows
from spinward.io.spreadsheet.excel_file import is_workbook, read_workbook
from spinward.io.spreadsheet.header_detection import find_header
from spinward.io.spreadsheet.headings import HeadingRow
from spinward.io.spreadsheet.sheet_reference import split_sheet_reference
from spinward.io.spreadsheet.user_table import UserTable, require_columns


def read_table(
    reference: str | Grid,
    required: Sequence[str],
    *,
    any_of: Sequence[str] = (),
    notes: Sequence[str] | None = None,
) -> UserTable:
    """Read the table in `FILE` or `WORKBOOK#SHEET`, or that of `data_frame.frame_grid`.

    `parse_table` describes the rest.
    """
    if isinstance(reference, Grid):
        require_columns(reference, 0, required)
        return _table_under(reference, 0, [*required, *any_of], notes or (), has_named_rows=False)
    file, sheet = split_sheet_reference(reference)
    content = read_bytes(Path(file))
    return parse_table(content, file, required, sheet, any_of=any_of, notes=notes or ())


def parse_table(
    content: bytes,
    source: str,
    required: Sequence[str] = (),
    sheet: str = "",
    *,
    any_of: Sequence[str] = (),
    notes: Sequence[str] = (),
    has_named_rows: bool = False,
) -> UserTable:
    """Find the table in a CSV file or a workbook.

    Parameters
    ----------
    content
        The file's bytes.
    source
        The file's name, for messages.
    required
        The names of the columns that the table must have.
    sheet
        The title of the sheet to read. By default it is the visible one that has such a table.
    any_of
        Names of which the table must have at least one.
    notes
        The columns that the user has named as notes.
    has_named_rows
        Whether each row stands for itself, as a design does, and so may be called "mean".

    Returns
    -------
    The table under the first row that has those headings. It has at least one row of data.
    """
    if is_workbook(content):
        book = read_workbook(content, source, sheet)
        grid, header_row = find_header(book.grids, source, required, any_of)
        if not sheet:
            grid = grid.with_caveats(book.caveats([grid.title]))
        csv_file = None
    else:
        csv_file = CsvFile(content, source, sheet)
        grid, header_row = find_header(csv_file.previews(), source, required, any_of)

    require_columns(grid, header_row, required)  # Before a large file is read whole.
    if csv_file is not None:
        grid = csv_file.read_grid(grid.delimiter)
    return _table_under(grid, header_row, [*required, *any_of], notes, has_named_rows)


def _table_under(
    grid: Grid, header_row: int, known: Sequence[str], notes: Sequence[str], has_named_rows: bool
) -> UserTable:
    header = HeadingRow(grid.cells[header_row])
    known_columns = [index for name in known for index in header.columns_named(name)]
    rows = find_data_rows(grid, header_row, known_columns, has_named_rows)
    if not rows.data_rows:
        raise InputError(f"{grid.source}: has no rows under the headings in row {header_row + 1}.")
    return UserTable(rows.grid, header_row, rows.unit_row, rows.data_rows, tuple(notes))
