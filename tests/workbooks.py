"""Workbooks for tests, as bytes."""

import io
import zipfile

from openpyxl import Workbook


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


def with_sheet(content, change):
    """A workbook whose first sheet's XML has gone through a function."""
    changed = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            text = old.read(name).decode()
            new.writestr(name, change(text) if name.endswith("sheet1.xml") else text)
    return changed.getvalue()
