"""The sheets of an .xlsx or .xls workbook as grids, with each cell as its owner sees it."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import starmap
from typing import Any

from spinward import limits
from spinward.errors import InputError, suggest
from spinward.io.spreadsheet.cells import Cells, Grid, check_size

# The first bytes of an .xls file and of an .xlsx file.
SIGNATURES = (b"\xd0\xcf\x11\xe0", b"PK\x03\x04")
# A formula that no spreadsheet has computed yet, as programs write them.
_NO_RESULT = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
# The reader fills in every row and cell before one of these.
_FAR_ROW = re.compile(rb'<row r="([0-9]{7,20})"')
_FAR_CELL = re.compile(rb'<c r="([A-Z]{3})([0-9]+)"')
_EMPTY = (None, "")

# Each cell's value, and its number format.
Row = list[tuple[object, str]]
Sheets = dict[str, Iterable[Row]]


def workbook_grids(content: bytes, name: str, only: str = "") -> list[Grid]:
    """Each sheet of a workbook, or `only` the one of that title, in any letter case."""
    try:
        with warnings.catch_warnings(action="ignore"):  # About styles and print areas.
            sheets = _xls(content) if content.startswith(SIGNATURES[0]) else _xlsx(content, name)
            titles = [title for title in sheets if only.casefold() in ("", title.casefold())]
            if only and not titles:
                raise InputError(f'{name}: has no sheet "{only}". {suggest(only, sheets)}')
            grids, rows, cells = [], 0, 0
            for title in titles:
                grids.append(_grid(sheets[title], f'{name}, sheet "{title}"'))
                rows += len(grids[-1].cells)
                cells += int(grids[-1].cells.lengths.sum())
                check_size(name, rows=rows, cells=cells)
            return grids
    except InputError:
        raise
    except Exception as error:  # The readers raise many unrelated types for a damaged file.
        raise InputError(
            f"{name}: cannot be read as a workbook: {str(error).partition(chr(10))[0][:200]}. "
            "Save it as .xlsx without a password, or as CSV."
        ) from None


def _grid(rows: Iterable[Row], source: str) -> Grid:
    typed: dict[int, list[int]] = {}

    def texts(number: int, row: Row) -> list[str]:
        for place, (value, _) in enumerate(row):
            if isinstance(value, str) and ("." in value or "," in value):
                typed.setdefault(place, []).append(number)
        return ["" if value is None else _text(value, form) for value, form in row]

    return Grid(source, Cells(starmap(texts, enumerate(rows)), source), typed=typed)


def _xlsx(content: bytes, name: str) -> Sheets:
    from openpyxl import load_workbook

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        # No part is ever unpacked beyond the size that the archive states for it.
        if (size := sum(part.file_size for part in archive.infolist())) > limits.MOST_TABLE_BYTES:
            raise InputError(
                f"{name}: unpacks to {size / limits.MEGABYTE:,.1f} MB; allowed: at most "
                f"{limits.MOST_TABLE_BYTES // limits.MEGABYTE} MB."
            )
        parts = [part for part in archive.namelist() if "worksheets/" in part]
        is_computed = False not in [_survey(archive, part, name) for part in parts]

    def sheets(results: bool) -> list[Any]:
        book = load_workbook(io.BytesIO(content), True, data_only=results, keep_links=False)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # The size that a sheet claims may be far off, either way.
        return list(book.worksheets)

    results = sheets(results=True)
    formulas = [None] * len(results) if is_computed else sheets(results=False)
    return {s.title: _xlsx_rows(s, f) for s, f in zip(results, formulas, strict=True)}


def _survey(archive: zipfile.ZipFile, part: str, name: str) -> bool:
    """Whether a sheet's formulas all have results. One that reaches too far is refused unparsed."""
    from openpyxl.utils import column_index_from_string

    is_computed, widths, tail = True, dict[bytes, int](), b""
    with archive.open(part) as stream:
        while piece := stream.read(2**20):
            text, tail = tail + piece, piece[-40:]
            is_computed = is_computed and not _NO_RESULT.search(text)
            widths |= {r: column_index_from_string(c.decode()) for c, r in _FAR_CELL.findall(text)}
            rows = max(map(int, _FAR_ROW.findall(text)), default=0)
            check_size(name, rows=rows, cells=sum(widths.values()))
    return is_computed


def _xlsx_rows(sheet: Any, formulas: Any) -> Iterator[Row]:
    """A formula without a result stands as it is written, so that it is no empty cell."""
    written = None if formulas is None else formulas.iter_rows(values_only=True)
    for row in sheet.iter_rows():
        cells: Row = [_EMPTY if c.value is None else (c.value, c.number_format) for c in row]
        for place, formula in enumerate(next(written) if written else ()):
            if formula and row[place].value is None and row[place].data_type == "n":
                cells[place] = formula if isinstance(formula, str) else "=…", ""
        yield cells


def _xls(content: bytes) -> Sheets:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content,
        logfile=io.StringIO(),
        formatting_info=True,
        ragged_rows=True,
        on_demand=True,
    )

    def value(cell: Any) -> tuple[object, str]:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value], ""
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value), ""
        if cell.ctype == xlrd.XL_CELL_DATE:
            return f"day {cell.value:g}", ""
        form = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return cell.value, form.format_str if form else ""

    def rows(title: str) -> Iterator[Row]:
        for row in book.sheet_by_name(title).get_rows():
            yield [value(cell) for cell in row]
        book.unload_sheet(title)

    return {title: rows(title) for title in book.sheet_names()}


def _text(value: object, form: str | None) -> str:
    """A cell that shows 15 % holds 0.15, which under the heading `[%]` would be misread."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    return f"{100 * value:.15g} %" if _is_percentage(form or "") else str(value).removesuffix(".0")


@lru_cache(maxsize=256)
def _is_percentage(form: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", form)
