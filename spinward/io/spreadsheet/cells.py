"""A CSV file or a sheet as a grid of text cells, before any of them is interpreted."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from string import ascii_uppercase
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spinward import limits
from spinward.arrays import Bools, Ints
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError
from spinward.io.spreadsheet.text_arrays import (
    ArrowTexts,
    byte_lengths,
    contains_character,
)

ENCODING_GUESSED = CaveatType(
    "encoding-guessed",
    Severity.CAUTION,
    "A table is not in Unicode, so the letters of its names rest on a guessed code page.",
)

_ROWS_PER_BLOCK = 1024
# Spaces of every width, invisible formatting characters, and the end-of-file character of DOS.
_WHITESPACE = " \t\n\r\v\f\x1a\u00a0\u2007\u2009\u200b\u200e\u200f\u202f\u2060\u3000\ufeff"


@dataclass(frozen=True)
class _Block:
    """Consecutive rows, laid end to end. Row r is `texts[offsets[r] : offsets[r + 1]]`."""

    texts: ArrowTexts
    offsets: Ints

    @property
    def row_lengths(self) -> Ints:
        return np.diff(self.offsets)

    def column(self, column: int) -> ArrowTexts:
        """One cell of each row, or null where the row is too short."""
        indices = pa.array(self.offsets[:-1] + column, mask=self.row_lengths <= column)
        return self.texts.take(indices)

    def any_in_row(
        self, is_hit: Bools, first_column: int = 0, end_column: int = limits.MOST_COLUMNS
    ) -> Bools:
        """Which rows have a hit in a range of columns. `is_hit` has one value for each cell."""
        hits_before = np.concatenate([[0], is_hit.cumsum()])
        row_starts = self.offsets[:-1]
        row_ends = self.offsets[1:]
        range_starts = np.minimum(row_starts + first_column, row_ends)
        range_ends = np.minimum(row_starts + end_column, row_ends)
        return np.asarray(hits_before[range_ends] > hits_before[range_starts])


class Cells:
    """Rows of any length, without the whitespace around each cell. `cells[row]` is a list.

    They are kept in Arrow blocks, because ten million Python strings would take a gigabyte.

    Parameters
    ----------
    rows
        The texts of each row. They are consumed block by block, and refused at the size limits.
    source
        The file or sheet, for messages.

    Attributes
    ----------
    row_lengths
        The number of cells in each row, shape (rows,).
    multiline_rows
        The rows in which a cell has a line break.
    """

    def __init__(self, rows: Iterable[Sequence[str]], source: str) -> None:
        self._blocks: list[_Block] = []
        self.multiline_rows: list[int] = []
        remaining_rows = iter(rows)
        row_count = 0
        cell_count = 0
        while True:
            block_rows = list(islice(remaining_rows, _ROWS_PER_BLOCK))
            if not block_rows:
                break
            lists = pa.array(block_rows, pa.list_(pa.string()))
            untrimmed = lists.values
            block = _Block(pc.utf8_trim(untrimmed, _WHITESPACE), lists.offsets.to_numpy())
            has_line_break = block.any_in_row(contains_character(untrimmed, "\n"))
            self.multiline_rows += (row_count + np.flatnonzero(has_line_break)).tolist()
            row_count += len(block_rows)
            cell_count += len(untrimmed)
            widest_row = int(block.row_lengths.max())
            check_table_size(source, rows=row_count, columns=widest_row, cells=cell_count)
            self._blocks.append(block)
        lengths = [block.row_lengths for block in self._blocks]
        self.row_lengths: Ints = np.concatenate([np.zeros(0, np.intp), *lengths])

    def __len__(self) -> int:
        return len(self.row_lengths)

    def __getitem__(self, row: int) -> list[str]:
        block, start = self._locate(row)
        return list(block.texts[start : start + self.row_lengths[row]].to_pylist())

    def at(self, row: int, column: int) -> str:
        """The text of one cell, which is empty where the row is too short."""
        if column >= self.row_lengths[row]:
            return ""
        block, start = self._locate(row)
        return str(block.texts[start + column].as_py())

    def column(self, column: int, rows: Ints) -> ArrowTexts:
        """The texts of a column in the given rows. A cell is empty where its row is too short."""
        whole_column = pa.concat_arrays([block.column(column) for block in self._blocks])
        return whole_column.take(rows).fill_null("")

    def rows_with_text(self, first_column: int = 0, end_column: int = limits.MOST_COLUMNS) -> Bools:
        """Which rows have any text from `first_column` to before `end_column`, shape (rows,)."""
        by_block = []
        for block in self._blocks:
            has_text = byte_lengths(block.texts) > 0
            by_block.append(block.any_in_row(has_text, first_column, end_column))
        return np.concatenate([np.zeros(0, bool), *by_block])

    def rows_with_match(self, matches: Callable[[ArrowTexts], Any]) -> Bools:
        """Which rows have a cell that `matches`, shape (rows,). It tests many cells in one call."""
        by_block = [block.any_in_row(np.asarray(matches(block.texts))) for block in self._blocks]
        return np.concatenate([np.zeros(0, bool), *by_block])

    def _locate(self, row: int) -> tuple[_Block, int]:
        """The block of a row, and the index of the row's first cell in it."""
        block_number, row_in_block = divmod(row, _ROWS_PER_BLOCK)
        block = self._blocks[block_number]
        return block, block.offsets[row_in_block]


class MergedRange(NamedTuple):
    """The rows and columns of a merged cell. Each end is the first one past it."""

    first_row: int
    end_row: int
    first_column: int
    end_column: int


@dataclass(frozen=True)
class Grid:
    """Every cell of a text file or of one sheet, as text.

    Attributes
    ----------
    source
        The file, and any sheet, as messages name them.
    cells
        The texts.
    delimiter
        The character that a text file was split by. Empty for a sheet of a workbook.
    guessed_code_page
        The encoding of a text file, if it had to be guessed.
    punctuated_text_rows
        For each column of a sheet, the rows whose cell has a point or a comma and is stored as
        text, not as a number. Only those can have an ambiguous decimal separator.
    title, merged_ranges, hidden_rows
        Those of a sheet.
    reading_caveats
        What reading it has shown so far, such as rows and sheets that are skipped.
    index_labels
        The index of a DataFrame, by which messages name its rows. None for a file.
    implied_units
        The SI unit of each column of a DataFrame that was read without one. Reading fills it.
    """

    source: str
    cells: Cells
    delimiter: str = ""
    guessed_code_page: str = ""
    punctuated_text_rows: Mapping[int, Sequence[int]] = field(default_factory=dict)
    title: str = ""
    merged_ranges: Sequence[MergedRange] = ()
    hidden_rows: Collection[int] = ()
    reading_caveats: tuple[Caveat, ...] = ()
    index_labels: Any = None
    implied_units: dict[str, str] = field(default_factory=dict)

    @property
    def is_data_frame(self) -> bool:
        """Whether it comes from a DataFrame. That counts as a sheet of a workbook too."""
        return self.index_labels is not None

    @property
    def is_workbook(self) -> bool:
        """Whether it comes from a sheet of a workbook, and not from a text file."""
        return not self.delimiter

    @property
    def caveats(self) -> list[Caveat]:
        """The `reading_caveats`, and a warning if the encoding was guessed."""
        if not self.guessed_code_page:
            return list(self.reading_caveats)
        text = (
            f"{self.source}: is not Unicode, and is read as {self.guessed_code_page}. Its numbers "
            "and units do not depend on that. If a name looks wrong, save the file as UTF-8."
        )
        return [*self.reading_caveats, ENCODING_GUESSED(text)]

    def with_caveats(self, caveats: Iterable[Caveat]) -> "Grid":
        """The same grid with more `reading_caveats`."""
        return replace(self, reading_caveats=(*self.reading_caveats, *caveats))

    def cell_address(self, row: int, column: int) -> str:
        """A cell as a message names it, such as "tests.csv, cell B3"."""
        if self.is_data_frame:
            return self.row_address(row)
        return f"{self.source}, cell {column_letters(column)}{row + 1}"

    def row_address(self, row: int) -> str:
        """A row as a message names it, such as "tests.csv, row 3" or "table, index 1"."""
        if not self.is_data_frame:
            return f"{self.source}, row {row + 1}"
        if row == 0:
            return f"{self.source}, heading"
        return f"{self.source}, index {self.index_labels[row - 1]}"


def check_table_size(source: str, rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    """Raise an `InputError` if a count so far, of rows, columns or cells, is past its limit."""
    for noun, count, limit in (
        ("rows", rows, limits.MOST_ROWS),
        ("columns", columns, limits.MOST_COLUMNS),
        ("cells", cells, limits.MOST_CELLS),
    ):
        if count > limit:
            raise InputError(f"{source}: has {count:,} {noun} or more; allowed: at most {limit:,}.")


def column_letters(column: int) -> str:
    """A spreadsheet's name for a column: A for 0, Z for 25, AA for 26."""
    letters = ""
    remainder = column + 1
    while remainder:
        remainder, letter_index = divmod(remainder - 1, len(ascii_uppercase))
        letters = ascii_uppercase[letter_index] + letters
    return letters
