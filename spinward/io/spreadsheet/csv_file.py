"""A CSV or TSV file as a grid."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from spinward import limits
from spinward.errors import InputError
from spinward.io.encoding import charset
from spinward.io.spreadsheet.cells import Cells, Grid, check_size

# A file of one column gets the first, which says nothing about its decimal mark.
_DELIMITERS = "\t;,|"
_STATED = re.compile(r'\ufeff*"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
_HEAD_CHARACTERS = 2**20


class _SplitError(InputError):
    """The text cannot be split by this delimiter. Another may do."""


class Delimited:
    """A text file. Its `heads` are cheap, and tell by which delimiter to split the `whole`."""

    def __init__(self, content: bytes, name: str) -> None:
        self._content, self._name, self._charset = content, name, charset(content, name)
        check_size(name, rows=max(content.count(b"\n"), content.count(b"\r")))

    def heads(self) -> list[Grid]:
        """The first rows, split by each delimiter that the file may have."""
        text, grids, errors = self._lines().read(_HEAD_CHARACTERS), [], []
        stated = _STATED.match(text)
        for delimiter in stated[1] if stated and stated[1] != '"' else _DELIMITERS:
            rows = self._rows(io.StringIO(text), delimiter)
            try:
                grids.append(self._grid(islice(rows, limits.MOST_HEADER_ROW), delimiter))
            except _SplitError as error:
                errors.append(error)
        if not grids:
            raise errors[0]
        return grids

    def whole(self, delimiter: str) -> Grid:
        check_size(self._name, cells=self._content.count(delimiter.encode()))
        return self._grid(self._rows(self._lines(), delimiter), delimiter)

    def _lines(self) -> io.TextIOWrapper:
        return io.TextIOWrapper(io.BytesIO(self._content), self._charset.name)

    def _rows(self, lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
        def checked(line: str) -> str:
            if len(line) >= limits.MOST_COLUMNS:
                check_size(self._name, columns=line.count(delimiter) + 1)
            return line

        reader = csv.reader(map(checked, lines), delimiter=delimiter, skipinitialspace=True)
        try:
            yield from reader
        except csv.Error as error:
            raise _SplitError(
                f"{self._name}, line {reader.line_num}: cannot be read as a table: {error}. Is a "
                "quotation mark above it left open?"
            ) from None

    def _grid(self, rows: Iterable[list[str]], delimiter: str) -> Grid:
        guess = self._charset.name if self._charset.is_guess else ""
        return Grid(self._name, Cells(rows, self._name), delimiter, guess)
