"""A CSV file, or another delimited text, as a grid of text cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from spinward import limits
from spinward.errors import InputError
from spinward.io.encoding import detect_encoding
from spinward.io.spreadsheet.cells import Cells, Grid, check_table_size
from spinward.io.spreadsheet.space_separated import SPACE, count_columns, split_line

# In the order of preference. A file of one column gets the tab, which implies nothing about its
# decimal separator.
_DELIMITERS = "\t;,|"
# Excel's first line "sep=;".
_SEP_LINE = re.compile(r'\ufeff*"?sep=(?P<delimiter>.)"?[,;\t ]*\n', re.IGNORECASE)
_PREVIEW_CHARACTERS = 2**20


class _SplitError(InputError):
    """The text cannot be split by this delimiter. Another may do."""


class CsvFile:
    """A delimited text file whose delimiter is not yet known.

    Look for the header in the `previews`, which are cheap. Then `read_grid` splits the whole file
    by the delimiter of the preview that has it.

    Parameters
    ----------
    content
        The file's bytes, in any encoding that `spinward.io.encoding` detects.
    source
        The file's name, for messages.
    sheet
        Any sheet that the user has named, which is an error.
    """

    def __init__(self, content: bytes, source: str, sheet: str = "") -> None:
        if sheet:
            raise InputError(f'{source}: is no workbook, so it has no sheet "{sheet}".')
        self._content = content
        self._source = source
        self._encoding = detect_encoding(content, source)
        line_count = max(content.count(b"\n"), content.count(b"\r"))
        check_table_size(source, rows=line_count)
        self._start = self._open_text().read(_PREVIEW_CHARACTERS)
        self._spaced_column_count = count_columns(self._start)

    def previews(self) -> list[Grid]:
        """The rows in which the header may stand, split by each delimiter that is possible."""
        delimiters = _possible_delimiters(self._start)
        if self._spaced_column_count and len(delimiters) > 1:
            delimiters += SPACE
        grids = []
        errors = []
        for delimiter in delimiters:
            rows = self._split_lines(io.StringIO(self._start), delimiter)
            try:
                grids.append(self._to_grid(islice(rows, limits.MOST_HEADER_ROW), delimiter))
            except _SplitError as error:
                errors.append(error)
        if not grids:
            raise errors[0]
        return grids

    def read_grid(self, delimiter: str) -> Grid:
        """The whole file, split by one delimiter."""
        if delimiter != SPACE:
            check_table_size(self._source, cells=self._content.count(delimiter.encode()))
        return self._to_grid(self._split_lines(self._open_text(), delimiter), delimiter)

    def _open_text(self) -> io.TextIOWrapper:
        return io.TextIOWrapper(io.BytesIO(self._content), self._encoding.name)

    def _split_lines(self, lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
        """The cells of each row. A line with too many is refused before it is split."""
        if delimiter == SPACE and self._spaced_column_count:
            yield from (split_line(line, self._spaced_column_count) for line in lines)
            return

        def check_width(line: str) -> str:
            if len(line) >= limits.MOST_COLUMNS:
                check_table_size(self._source, columns=line.count(delimiter) + 1)
            return line

        reader = csv.reader(map(check_width, lines), delimiter=delimiter, skipinitialspace=True)
        try:
            yield from reader
        except csv.Error as error:
            raise _SplitError(
                f"{self._source}, line {reader.line_num}: cannot be read as a table: {error}. Is a "
                "quotation mark above it left open?"
            ) from None

    def _to_grid(self, rows: Iterable[list[str]], delimiter: str) -> Grid:
        return Grid(
            source=self._source,
            cells=Cells(rows, self._source),
            delimiter=delimiter,
            guessed_code_page=self._encoding.name if self._encoding.is_guess else "",
        )


def _possible_delimiters(start_of_file: str) -> str:
    """The delimiter that a first line such as "sep=;" states, or else all the usual ones."""
    sep_line = _SEP_LINE.match(start_of_file)
    if sep_line and sep_line["delimiter"] != '"':
        return sep_line["delimiter"]
    return _DELIMITERS
