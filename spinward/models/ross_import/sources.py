"""The files that one import reads its tables from, and which of their sheets it has used."""

from dataclasses import dataclass, field
from pathlib import Path

from spinward import limits
from spinward.caveats import Caveat
from spinward.io.documents import read_bytes
from spinward.io.spreadsheet.csv_file import CsvFile
from spinward.io.spreadsheet.excel_file import Workbook, is_workbook, read_workbook
from spinward.io.spreadsheet.sheet_reference import split_sheet_reference
from spinward.models.ross_import.sheets import Sheet, TableLayout


@dataclass
class Sources:
    """Opens files as sheets, and remembers them, so that no sheet is left out in silence.

    Attributes
    ----------
    notes
        The columns that the user has named as notes, in any of the files.
    """

    notes: tuple[str, ...] = ()
    _workbooks: dict[Path, Workbook] = field(default_factory=dict)
    _used: set[tuple[Path, str]] = field(default_factory=set)

    def open(self, reference: str, *layouts: TableLayout) -> list[Sheet]:
        """The visible sheets of `FILE`, or just the one of `FILE#SHEET`.

        A text file is one sheet, split by the first delimiter that shows a table of one of the
        `layouts`. If no delimiter does, there is no sheet.
        """
        file, title = split_sheet_reference(reference)
        content = read_bytes(Path(file), limits.MOST_DOCUMENT_BYTES)
        path = Path(file).resolve()
        if is_workbook(content):
            book = read_workbook(content, file, title)
            self._workbooks.setdefault(path, book)
            return [Sheet(grid, path, self.notes) for grid in book.grids]
        csv_file = CsvFile(content, file, title)
        for preview in csv_file.previews():
            if any(map(Sheet(preview, path).has_table, layouts)):
                return [Sheet(csv_file.read_grid(preview.delimiter), path, self.notes)]
        return []

    def mark_used(self, sheet: Sheet) -> None:
        """Record that a table of this sheet has been read."""
        self._used.add((sheet.file, sheet.grid.title))

    def caveats(self) -> list[Caveat]:
        """A warning for each workbook with sheets that nothing was read from."""
        caveats = []
        for path, book in self._workbooks.items():
            caveats += book.caveats([title for file, title in self._used if file == path])
        return caveats
