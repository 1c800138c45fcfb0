"""The sheets of an .xls workbook, the format of Excel until 2003."""

import io
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from spinward.io.spreadsheet.cell_values import is_time_format
from spinward.io.spreadsheet.cells import MergedRange
from spinward.io.spreadsheet.stored_sheet import StoredCell, StoredSheet

# A greater number of days, formatted as a time, is a date whose day is not shown.
_LONGEST_DURATION_DAYS = 10_000


def read_xls_sheets(content: bytes) -> Iterator[StoredSheet]:
    """Each sheet in turn. Read its rows before the next is asked for, which unloads them."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content,
        logfile=io.StringIO(),
        formatting_info=True,
        ragged_rows=True,
        on_demand=True,
    )
    for title in book.sheet_names():
        sheet = book.sheet_by_name(title)
        yield StoredSheet(
            title=title,
            is_hidden=sheet.visibility != 0,
            rows=([_stored_cell(book, cell) for cell in row] for row in sheet.get_rows()),
            merged_ranges=[MergedRange(*bounds) for bounds in sheet.merged_cells],
            hidden_rows={row for row, settings in sheet.rowinfo_map.items() if settings.hidden},
        )
        book.unload_sheet(title)


def _stored_cell(book: Any, cell: Any) -> StoredCell:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value], ""
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value), ""
    style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    number_format = (style.format_str or "") if style else ""
    if cell.ctype != xlrd.XL_CELL_DATE:
        return cell.value, number_format

    days = cell.value
    try:
        if is_time_format(number_format) and days < _LONGEST_DURATION_DAYS:
            return timedelta(days=days), ""
        return xlrd.xldate_as_datetime(days, book.datemode), ""
    except OverflowError:
        return "#VALUE!", ""  # No calendar has that day.
