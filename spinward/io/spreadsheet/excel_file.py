"""The sheets of an .xlsx or .xls workbook as grids of text, with each cell as its owner sees it."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

from spinward import limits
from spinward.errors import InputError, suggest
from spinward.io.spreadsheet.cells import Cells, Grid, check_table_size

# A cell's value and its number format. A plain tuple, since a sheet may have millions.
_Cell = tuple[object, str]
_RowsByTitle = dict[str, Iterable[list[_Cell]]]

_EMPTY_CELL: _Cell = (None, "")
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_XLSX_SIGNATURE = b"PK\x03\x04"
_ERROR_CHARACTERS_SHOWN = 200

# In a sheet's XML: a formula that no spreadsheet has computed yet, as programs write them.
_FORMULA_WITHOUT_RESULT = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
# A row from the millionth on, and a cell from column AAA on. openpyxl fills in all before them.
_DISTANT_ROW = re.compile(rb'<row r="([0-9]{7,20})"')
_DISTANT_CELL = re.compile(rb'<c r="([A-Z]{3})([0-9]+)"')
# The XML is scanned in pieces, which overlap by more than the longest match of those patterns.
_SCAN_BYTES = 2**20
_SCAN_OVERLAP_BYTES = 40


def is_workbook(content: bytes) -> bool:
    """Whether a file begins as an .xls or an .xlsx file does."""
    return content.startswith((_XLS_SIGNATURE, _XLSX_SIGNATURE))


def read_workbook_grids(content: bytes, source: str, sheet: str = "") -> list[Grid]:
    """Read the sheets of a workbook as text.

    Parameters
    ----------
    content
        The bytes of an .xlsx or .xls file.
    source
        The file's name, for messages.
    sheet
        The title of the only sheet to read, in any letter case. By default all are read.

    Returns
    -------
    One grid for each sheet.

    Raises
    ------
    InputError
        If the file is damaged or too large, or has no such sheet.
    """
    try:
        with warnings.catch_warnings(action="ignore"):  # About styles and print areas.
            return _read_grids(content, source, sheet)
    except InputError:
        raise
    except Exception as error:  # The libraries raise many unrelated types for a damaged file.
        first_line = str(error).partition("\n")[0][:_ERROR_CHARACTERS_SHOWN]
        raise InputError(
            f"{source}: cannot be read as a workbook: {first_line}. Save it as .xlsx without a "
            "password, or as CSV."
        ) from None


def _read_grids(content: bytes, source: str, sheet: str) -> list[Grid]:
    """The grids of the chosen sheets, which must keep to the size limits together."""
    is_xls = content.startswith(_XLS_SIGNATURE)
    rows_by_title = _open_xls(content) if is_xls else _open_xlsx(content, source)
    titles = list(rows_by_title)
    if sheet:
        titles = [title for title in titles if title.casefold() == sheet.casefold()]
        if not titles:
            raise InputError(f'{source}: has no sheet "{sheet}". {suggest(sheet, rows_by_title)}')
    grids = []
    row_count = 0
    cell_count = 0
    for title in titles:
        grid = _to_grid(rows_by_title[title], f'{source}, sheet "{title}"')
        row_count += len(grid.cells)
        cell_count += int(grid.cells.row_lengths.sum())
        check_table_size(source, rows=row_count, cells=cell_count)
        grids.append(grid)
    return grids


def _to_grid(rows: Iterable[list[_Cell]], source: str) -> Grid:
    """Turn every value into text, and note which texts with a point or a comma were no numbers."""
    punctuated_text_rows: dict[int, list[int]] = {}

    def rows_as_text() -> Iterator[list[str]]:
        for row, cells in enumerate(rows):
            for column, (value, _) in enumerate(cells):
                if isinstance(value, str) and ("." in value or "," in value):
                    punctuated_text_rows.setdefault(column, []).append(row)
            yield ["" if value is None else _cell_text(value, style) for value, style in cells]

    cells = Cells(rows_as_text(), source)
    return Grid(source, cells, punctuated_text_rows=punctuated_text_rows)


def _cell_text(value: object, number_format: str | None) -> str:
    """A value as text, with all its digits."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if _is_percent_format(number_format or ""):
        # A cell that shows 15 % holds 0.15, which would be misread under the heading "[%]".
        return f"{100 * value:.15g} %"
    return str(value).removesuffix(".0")


@lru_cache(maxsize=256)
def _is_percent_format(number_format: str) -> bool:
    """Whether a number format has a % that is neither quoted nor escaped."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)


def _open_xlsx(content: bytes, source: str) -> _RowsByTitle:
    """The rows of each sheet of an .xlsx file, to be read when they are iterated over."""
    has_uncomputed_formulas = False
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        _check_unpacked_size(archive, source)
        for member in archive.namelist():
            if "worksheets/" in member:
                has_uncomputed_formulas |= _scan_sheet_xml(archive, member, source)

    # openpyxl gives either the results or the formulas, so both take a second pass.
    result_sheets = _load_xlsx_sheets(content, data_only=True)
    if has_uncomputed_formulas:
        formula_sheets = _load_xlsx_sheets(content, data_only=False)
    else:
        formula_sheets = [None] * len(result_sheets)
    return {
        results.title: _xlsx_rows(results, formulas)
        for results, formulas in zip(result_sheets, formula_sheets, strict=True)
    }


def _check_unpacked_size(archive: zipfile.ZipFile, source: str) -> None:
    """Refuse an archive by the sizes that it states. No member is ever unpacked beyond its own."""
    size = sum(member.file_size for member in archive.infolist())
    if size > limits.MOST_TABLE_BYTES:
        raise InputError(
            f"{source}: unpacks to {size / limits.MEGABYTE:,.1f} MB; allowed: at most "
            f"{limits.MOST_TABLE_BYTES // limits.MEGABYTE} MB."
        )


def _scan_sheet_xml(archive: zipfile.ZipFile, member: str, source: str) -> bool:
    """Refuse, unparsed, a sheet that reaches too far. Return whether a formula has no result."""
    from openpyxl.utils import column_index_from_string

    has_uncomputed_formula = False
    width_by_row: dict[bytes, int] = {}
    overlap = b""
    with archive.open(member) as stream:
        for piece in iter(lambda: stream.read(_SCAN_BYTES), b""):
            xml = overlap + piece
            overlap = piece[-_SCAN_OVERLAP_BYTES:]
            if not has_uncomputed_formula and _FORMULA_WITHOUT_RESULT.search(xml):
                has_uncomputed_formula = True
            for column_letters, row in _DISTANT_CELL.findall(xml):
                width_by_row[row] = column_index_from_string(column_letters.decode())
            last_row = max(map(int, _DISTANT_ROW.findall(xml)), default=0)
            check_table_size(source, rows=last_row, cells=sum(width_by_row.values()))
    return has_uncomputed_formula


def _load_xlsx_sheets(content: bytes, data_only: bool) -> list[Any]:
    """openpyxl's sheets, with the results of formulas if `data_only`, or else their text."""
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(content), read_only=True, data_only=data_only, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # The size that a sheet claims may be far off, either way.
    return list(book.worksheets)


def _xlsx_rows(result_sheet: Any, formula_sheet: Any | None) -> Iterator[list[_Cell]]:
    """A sheet's rows. A formula without a result stands as written, so that it is no empty cell."""
    formula_rows = None if formula_sheet is None else formula_sheet.iter_rows(values_only=True)
    for row in result_sheet.iter_rows():
        cells = [
            _EMPTY_CELL if cell.value is None else (cell.value, cell.number_format) for cell in row
        ]
        if formula_rows is not None:
            for column, formula in enumerate(next(formula_rows)):
                # A formula whose result is the empty text has another type than "n", for number.
                if formula and row[column].value is None and row[column].data_type == "n":
                    formula_text = formula if isinstance(formula, str) else "=…"
                    cells[column] = (formula_text, "")
        yield cells


def _open_xls(content: bytes) -> _RowsByTitle:
    """The rows of each sheet of an .xls file, to be read when they are iterated over."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content,
        logfile=io.StringIO(),
        formatting_info=True,
        ragged_rows=True,
        on_demand=True,
    )

    def value_and_format(cell: Any) -> _Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value], ""
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value), ""
        if cell.ctype == xlrd.XL_CELL_DATE:
            return f"day {cell.value:g}", ""
        number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return cell.value, number_format.format_str if number_format else ""

    def rows(title: str) -> Iterator[list[_Cell]]:
        for row in book.sheet_by_name(title).get_rows():
            yield [value_and_format(cell) for cell in row]
        book.unload_sheet(title)

    return {title: rows(title) for title in book.sheet_names()}
