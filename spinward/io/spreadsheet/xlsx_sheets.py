"""The sheets of an .xlsx workbook, with what openpyxl's fast reader leaves out."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import time, timedelta
from typing import Any

from spinward import limits
from spinward.errors import InputError
from spinward.io.spreadsheet.cells import MergedRange, check_table_size
from spinward.io.spreadsheet.stored_sheet import StoredCell, StoredSheet

_EMPTY_CELL: StoredCell = (None, "")
# What a library stores as the result of a formula that it cannot compute, in any number format.
_PLACEHOLDER_RESULTS = (None, 0, "0", time(), timedelta())

# In the XML, where a tag may have a prefix, as in <x:row>.
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_FORMULA_WITHOUT_RESULT = re.compile(
    rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f [^<>]*/>)\s*"
    rb"(?:<(?:\w+:)?v ?/>|<(?:\w+:)?v></(?:\w+:)?v>)?\s*</(?:\w+:)?c>"
)
_MERGED_RANGE = re.compile(rb'mergeCell ref="([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})"')
_HIDDEN_ROW = re.compile(rb'row r="([0-9]{1,7})"[^<>]{0,200} hidden="(?:1|true)"')
_RESULTS_OUT_OF_DATE = re.compile(rb' (?:fullCalcOnLoad="(?:1|true)"|calcOnSave="(?:0|false)")')
# A row from the millionth on, and a cell from column AAA on. openpyxl fills in all before them.
_DISTANT_ROW = re.compile(rb'<row r="([0-9]{7,20})"')
_DISTANT_CELL = re.compile(rb'<c r="([A-Z]{3})([0-9]+)"')
# The XML is scanned in pieces, which overlap by more than the longest match of those patterns.
_SCAN_BYTES = 2**20
_SCAN_OVERLAP_BYTES = 300


@dataclass
class _SheetScan:
    """What a search of a sheet's XML shows."""

    has_formula: bool = False
    has_formula_without_result: bool = False
    merged_references: set[bytes] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)


def read_xlsx_sheets(content: bytes, source: str) -> Iterator[StoredSheet]:
    """Each sheet in turn. `source` is the file's name, for messages."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        _check_unpacked_size(archive, source)
        members = archive.namelist()
        scans = {name: _scan_sheet(archive, name, source) for name in members if "sheet" in name}
        is_out_of_date = any(
            _RESULTS_OUT_OF_DATE.search(archive.read(name))
            for name in members
            if name.endswith("workbook.xml")
        )

    # openpyxl gives either the results or the formulas, so both take a second pass.
    formula_sheets: list[Any] = []
    for index, sheet in enumerate(_load_sheets(content, data_only=True)):
        scan = scans.get(sheet._worksheet_path, _SheetScan())
        formula_sheet = None
        if scan.has_formula_without_result or (scan.has_formula and is_out_of_date):
            formula_sheets = formula_sheets or _load_sheets(content, data_only=False)
            formula_sheet = formula_sheets[index]
        unconfirmed_cells: list[tuple[int, int]] = []
        yield StoredSheet(
            title=sheet.title,
            is_hidden=sheet.sheet_state != "visible",
            rows=_rows(sheet, formula_sheet, is_out_of_date, unconfirmed_cells),
            merged_ranges=sorted(map(_merged_range, scan.merged_references)),
            hidden_rows=scan.hidden_rows,
            unconfirmed_cells=unconfirmed_cells,
        )


def _check_unpacked_size(archive: zipfile.ZipFile, source: str) -> None:
    """Refuse an archive by the sizes that it states. No member is ever unpacked beyond its own."""
    size = sum(member.file_size for member in archive.infolist())
    if size > limits.MOST_TABLE_BYTES:
        raise InputError(
            f"{source}: unpacks to {size / limits.MEGABYTE:,.1f} MB; allowed: at most "
            f"{limits.MOST_TABLE_BYTES // limits.MEGABYTE} MB."
        )


def _scan_sheet(archive: zipfile.ZipFile, member: str, source: str) -> _SheetScan:
    """Search a sheet's XML, and refuse it, unparsed, if it reaches too far."""
    from openpyxl.utils import column_index_from_string

    scan = _SheetScan()
    width_by_row: dict[bytes, int] = {}
    overlap = b""
    with archive.open(member) as stream:
        for piece in iter(lambda: stream.read(_SCAN_BYTES), b""):
            xml = overlap + piece
            overlap = piece[-_SCAN_OVERLAP_BYTES:]
            if _FORMULA.search(xml):
                scan.has_formula = True
                scan.has_formula_without_result |= bool(_FORMULA_WITHOUT_RESULT.search(xml))
            scan.merged_references.update(_MERGED_RANGE.findall(xml))
            if b" hidden=" in xml:
                scan.hidden_rows.update(int(row) - 1 for row in _HIDDEN_ROW.findall(xml))
            for column_letters, row in _DISTANT_CELL.findall(xml):
                width_by_row[row] = column_index_from_string(column_letters.decode())
            last_row = max(map(int, _DISTANT_ROW.findall(xml)), default=0)
            check_table_size(source, rows=last_row, cells=sum(width_by_row.values()))
    return scan


def _merged_range(reference: bytes) -> MergedRange:
    """The range of a reference such as A2:A4."""
    from openpyxl.utils import range_boundaries

    first_column, first_row, last_column, last_row = range_boundaries(reference.decode())
    return MergedRange(first_row - 1, last_row, first_column - 1, last_column)


def _load_sheets(content: bytes, data_only: bool) -> list[Any]:
    """openpyxl's sheets, with the results of formulas if `data_only`, or else their text."""
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(content), read_only=True, data_only=data_only, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # The size that a sheet claims may be far off, either way.
    return list(book.worksheets)


def _rows(
    result_sheet: Any,
    formula_sheet: Any | None,
    is_out_of_date: bool,
    unconfirmed_cells: list[tuple[int, int]],
) -> Iterator[list[StoredCell]]:
    """A sheet's rows. A formula that was never computed stands as written, and so is no number.

    In a workbook that asks to be computed on opening, a result of 0 is a placeholder. Any other is
    used, and its cell is added to `unconfirmed_cells`.
    """
    formula_rows = None if formula_sheet is None else formula_sheet.iter_rows()
    for row, results in enumerate(result_sheet.iter_rows()):
        cells = [
            _EMPTY_CELL if cell.value is None else (cell.value, cell.number_format)
            for cell in results
        ]
        for column, written in enumerate(next(formula_rows) if formula_rows else ()):
            if written.data_type != "f":
                continue
            result = results[column]
            # A formula whose result is the empty text has another type than "n", for number.
            has_no_result = result.value is None and result.data_type == "n"
            if has_no_result or (is_out_of_date and result.value in _PLACEHOLDER_RESULTS):
                cells[column] = (written.value if isinstance(written.value, str) else "=…", "")
            elif is_out_of_date:
                unconfirmed_cells.append((row, column))
        yield cells
