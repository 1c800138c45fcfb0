"""The sheets of an .xlsx or .xls workbook as grids of text, with each cell as its owner sees it."""

import warnings
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError, suggest
from spinward.io.spreadsheet.cell_values import cell_text
from spinward.io.spreadsheet.cells import Cells, Grid, check_table_size
from spinward.io.spreadsheet.stored_sheet import StoredSheet
from spinward.io.spreadsheet.xls_sheets import read_xls_sheets
from spinward.io.spreadsheet.xlsx_sheets import read_xlsx_sheets

SHEETS_NOT_READ = CaveatType(
    "sheets-not-read", Severity.CAUTION, "A workbook has sheets that were not used."
)
FORMULAS_OUT_OF_DATE = CaveatType(
    "formulas-out-of-date",
    Severity.CAUTION,
    "A workbook marks the stored results of its formulas as out of date, and they were used.",
)

_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_XLSX_SIGNATURE = b"PK\x03\x04"
_ERROR_CHARACTERS_SHOWN = 200


@dataclass(frozen=True)
class Workbook:
    """The sheets of a workbook that may be read, and the titles of the others.

    Attributes
    ----------
    source
        The file, as messages name it.
    grids
        The sheet that was asked for, or else each one that is not hidden.
    titles
        Those of all sheets, in order, apart from any among the `grids` that is empty.
    hidden_titles
        Those of the hidden sheets.
    """

    source: str
    grids: list[Grid]
    titles: list[str]
    hidden_titles: list[str]

    def caveats(self, titles_read: Collection[str]) -> list[Caveat]:
        """A warning that names each sheet that is not among `titles_read`."""
        unread = [
            f'"{title}" (hidden)' if title in self.hidden_titles else f'"{title}"'
            for title in self.titles
            if title not in titles_read
        ]
        if not unread:
            return []
        return [SHEETS_NOT_READ(f"{self.source}: these sheets are not read: {', '.join(unread)}.")]


def is_workbook(content: bytes) -> bool:
    """Whether a file begins as an .xls or an .xlsx file does."""
    return content.startswith((_XLS_SIGNATURE, _XLSX_SIGNATURE))


def read_workbook(content: bytes, source: str, sheet: str = "") -> Workbook:
    """Read the sheets of a workbook as text. A hidden sheet is read only when it is named.

    Parameters
    ----------
    content
        The bytes of an .xlsx or .xls file.
    source
        The file's name, for messages.
    sheet
        The title of the only sheet to read, in any letter case.

    Raises
    ------
    InputError
        If the file is damaged or too large, or has no such sheet.
    """
    try:
        with warnings.catch_warnings(action="ignore"):  # About styles and print areas.
            return _read_chosen_sheets(content, source, sheet)
    except InputError:
        raise
    except Exception as error:  # The libraries raise many unrelated types for a damaged file.
        first_line = str(error).partition("\n")[0][:_ERROR_CHARACTERS_SHOWN]
        raise InputError(
            f"{source}: cannot be read as a workbook: {first_line}. Save it as .xlsx without a "
            "password, or as CSV."
        ) from None


def _read_chosen_sheets(content: bytes, source: str, chosen_title: str) -> Workbook:
    """The chosen sheets must keep to the size limits together."""
    is_xls = content.startswith(_XLS_SIGNATURE)
    book = Workbook(source, grids=[], titles=[], hidden_titles=[])
    row_count = 0
    cell_count = 0
    for sheet in read_xls_sheets(content) if is_xls else read_xlsx_sheets(content, source):
        book.titles.append(sheet.title)
        if sheet.is_hidden:
            book.hidden_titles.append(sheet.title)
        is_named = sheet.title.casefold() == chosen_title.casefold()
        if not is_named and (chosen_title or sheet.is_hidden):
            continue
        grid = _to_grid(sheet, source)
        row_count += len(grid.cells)
        cell_count += int(grid.cells.row_lengths.sum())
        check_table_size(source, rows=row_count, cells=cell_count)
        book.grids.append(grid)
        if not grid.cells.rows_with_text().any():
            book.titles.pop()
    if chosen_title and not book.grids:
        hint = suggest(chosen_title, book.titles)
        raise InputError(f'{source}: has no sheet "{chosen_title}". {hint}')
    return book


def _to_grid(sheet: StoredSheet, file: str) -> Grid:
    """Turn every value into text, and note which texts with a point or a comma were no numbers."""
    punctuated_text_rows: dict[int, list[int]] = {}

    def rows_as_text() -> Iterator[list[str]]:
        for row, cells in enumerate(sheet.rows):
            for column, (value, _) in enumerate(cells):
                if isinstance(value, str) and ("." in value or "," in value):
                    punctuated_text_rows.setdefault(column, []).append(row)
            yield ["" if value is None else cell_text(value, style) for value, style in cells]

    source = f'{file}, sheet "{sheet.title}"'
    grid = Grid(
        source=source,
        cells=Cells(rows_as_text(), source),
        punctuated_text_rows=punctuated_text_rows,
        title=sheet.title,
        merged_ranges=sheet.merged_ranges,
        hidden_rows=sheet.hidden_rows,
    )
    if not sheet.unconfirmed_cells:
        return grid
    text = (
        f"{grid.cell_address(*sheet.unconfirmed_cells[0])}: the workbook marks the stored results "
        "of this and any other formula as out of date. They are used as they stand. To be sure of "
        "them, open the file in a spreadsheet, recalculate it, and save it."
    )
    return grid.with_caveats([FORMULAS_OUT_OF_DATE(text)])
