"""Workbooks for tests, as bytes."""

import io
import zipfile
from dataclasses import dataclass, field

import xlwt
from openpyxl import Workbook
from openpyxl.utils import range_boundaries


def workbook(*rows, **formats):
    """An .xlsx file with one sheet. `formats` sets number formats by cell, as in A2="0%"."""
    book = Workbook()
    for row in rows:
        book.active.append(row)
    for cell, number_format in formats.items():
        book.active[cell].number_format = number_format
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


@dataclass
class Sheet:
    """A sheet for `xlsx` or `xls`. Cells and rows are named as in a spreadsheet."""

    title: str
    rows: list
    is_hidden: bool = False
    merged: tuple = ()
    hidden_rows: tuple = ()
    formats: dict = field(default_factory=dict)


def xlsx(*sheets):
    book = Workbook()
    book.remove(book.active)
    for sheet in sheets:
        page = book.create_sheet(sheet.title)
        page.sheet_state = "hidden" if sheet.is_hidden else "visible"
        for row in sheet.rows:
            page.append(row)
        for reference in sheet.merged:
            page.merge_cells(reference)
        for row in sheet.hidden_rows:
            page.row_dimensions[row].hidden = True
        for cell, number_format in sheet.formats.items():
            page[cell].number_format = number_format
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def xls(*sheets):
    book = xlwt.Workbook()
    for sheet in sheets:
        page = book.add_sheet(sheet.title, cell_overwrite_ok=True)
        page.visibility = int(sheet.is_hidden)
        for reference in sheet.merged:
            left, top, right, bottom = range_boundaries(reference)
            page.merge(top - 1, bottom - 1, left - 1, right - 1)
        for row, values in enumerate(sheet.rows):
            for column, value in enumerate(values):
                number_format = sheet.formats.get(f"{chr(65 + column)}{row + 1}", "General")
                if value is not None:
                    page.write(row, column, value, xlwt.easyxf(num_format_str=number_format))
        for row in sheet.hidden_rows:
            page.row(row - 1).hidden = True
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def with_sheet(content, change, member="sheet1.xml"):
    """A workbook whose first sheet's XML, or another member, has gone through a function."""
    changed = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            text = old.read(name).decode()
            new.writestr(name, change(text) if name.endswith(member) else text)
    return changed.getvalue()
