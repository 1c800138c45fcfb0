"""A table that a user wrote: its columns by name, as numbers, texts or flags."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property

import numpy as np

from spinward import units as u
from spinward.arrays import Bools, Floats, Ints
from spinward.caveats import Caveat, texts_of
from spinward.errors import InputError
from spinward.io.spreadsheet.cells import Grid
from spinward.io.spreadsheet.columns import ColumnRange, NumberColumn, describe_cell, parse_column
from spinward.io.spreadsheet.data_rows import NO_UNIT
from spinward.io.spreadsheet.headings import HeadingRow, split_heading, strip_brackets
from spinward.io.spreadsheet.implied_units import require_plausible_si
from spinward.io.spreadsheet.lookalike_columns import ColumnSample, KnownColumn, refuse_lookalikes
from spinward.io.spreadsheet.text_arrays import unique_texts
from spinward.io.spreadsheet.unread_columns import (
    COLUMNS_NOT_READ,
    columns_without_heading,
    sample_column,
    without_notes,
)
from spinward.units.spelling import usual_case

_MOST_HEADINGS_LISTED = 20


class MissingColumnError(InputError):
    """A table has no column of the name that is asked for."""


@dataclass(frozen=True)
class UserTable:
    """A user's table, whose columns are converted when they are asked for.

    A column goes by its name, in any letter case, and `name in table` tells whether it exists. Its
    unit may stand in the heading, in a row under it, or in each cell. Every array has one value
    for each row of data. What cannot be read is an `InputError` that names the cell.

    Attributes
    ----------
    grid
        All cells of the file or sheet.
    header_row, unit_row
        The grid's rows of headings and of units. `unit_row` is None if there is none.
    rows
        The grid's rows of data.
    notes
        The columns that the user has named as notes. The table acts as if it did not have them.
    """

    grid: Grid
    header_row: int
    unit_row: int | None
    rows: list[int]
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, name: str) -> bool:
        return bool(self._header.columns_named(name))

    @property
    def source(self) -> str:
        """The file, and any sheet, as messages name them."""
        return self.grid.source

    @property
    def names(self) -> list[str]:
        """The headings without their units, in order."""
        return [name for name in self._header.names if name]

    def heading(self, name: str) -> str:
        """A column's heading as it is written, with any unit."""
        return self._header.headings[self._column_index(name)]

    def cell_address(self, name: str, index: int) -> str:
        """A column's cell in the row of data `index`, as in "tests.csv, cell B3 (load [kg])"."""
        return self._column_range(name).cell_address(index)

    def unit(self, name: str) -> str:
        """The unit that a column's heading or the row of units states, or else ""."""
        column = self._column_index(name)
        _, unit_in_heading = split_heading(self.heading(name))
        stated = {usual_case(unit_in_heading)}
        if self.unit_row is not None:
            stated.add(usual_case(strip_brackets(self.grid.cells.at(self.unit_row, column))))
        stated -= set(NO_UNIT)
        if len(stated) > 1:
            address = self.grid.cell_address(self.header_row, column)
            raise InputError(f"{address}: has two units, {' and '.join(sorted(stated))}.")
        return stated.pop() if stated else ""

    def texts(self, name: str) -> list[str]:
        """A column's cells as text. Equal cells share one string, which saves memory."""
        cells = self.grid.cells.column(self._column_index(name), self._row_array)
        texts, indices = unique_texts(cells)
        return list(np.array(texts, dtype=object)[indices])

    def distinct_texts(self, name: str) -> list[str]:
        """A column's different cells that are not empty, in the order of their first use."""
        return [text for text in dict.fromkeys(self.texts(name)) if text]

    def flags(self, name: str, words: Mapping[str, bool]) -> Bools:
        """Read a column in which each cell is one of a few words.

        Parameters
        ----------
        name
            The column.
        words
            The meaning of each word, in lower case. "1.0" and "1,0" count as "1".
        """
        texts = [re.sub(r"[.,]0+$", "", text.casefold()) for text in self.texts(name)]
        is_known = np.array([text in words for text in texts])
        self.require(name, is_known, allowed=", ".join(words))
        return np.array([words[text] for text in texts])

    def numbers(self, name: str, blanks: bool = False, special: bool = False) -> tuple[Floats, str]:
        """Read a column as it is written, without conversion. All its cells must have one unit.

        Parameters
        ----------
        name
            The column.
        blanks
            Whether a cell may be empty, and so NaN.
        special
            Whether a cell may be "nan" or "inf", as programs write them.

        Returns
        -------
        The values, and their unit, which may be empty.
        """
        column = self._parse(name)
        values = column.as_written(allow_blanks=blanks, allow_non_finite=special)
        cell_units = np.array(column.units, dtype=object)[column.unit_indices]
        is_finite = np.isfinite(values)
        first_unit = str(cell_units[is_finite.argmax()])
        self.require(name, (cell_units == first_unit) | ~is_finite, "one unit for the whole column")
        return values, first_unit

    def si(self, name: str, kind: u.Kind, blanks: bool = False) -> Floats:
        """Read a column in SI.

        Parameters
        ----------
        name
            The column.
        kind
            The kind of quantity that its units must measure.
        blanks
            Whether a cell may be empty, and so NaN.
        """
        return self._parse_as(name, kind).si(kind, allow_blanks=blanks)

    def si_or_reasons(self, name: str, kind: u.Kind) -> tuple[Floats, dict[int, str]]:
        """Read a column in SI, and go on past the cells that are empty or cannot be read.

        Returns
        -------
        The values, with NaN for each such cell, and the message for each, by its index.

        Raises
        ------
        InputError
            If the column has no unit, a wrong one, or a number that is ambiguous.
        """
        values, errors = self._parse_as(name, kind).si_with_errors(kind, allow_blanks=False)
        return values, dict(errors)

    def quantities(self, name: str) -> list[str]:
        """Each cell with its unit, as a TOML file would have it. An empty one stays empty."""
        column = self._parse(name)
        values = column.as_written(allow_blanks=True).tolist()
        quantities = []
        for value, unit_index in zip(values, column.unit_indices, strict=True):
            quantity = "" if np.isnan(value) else f"{value!r} {column.units[unit_index]}"
            quantities.append(quantity.strip())
        return quantities

    def counts(self, name: str) -> Floats:
        """How many times each row counts: a column of whole numbers, or ones if it is absent."""
        counts = self.si(name, u.NUMBER) if name in self else np.ones(len(self))
        self.require(name, (counts >= 0) & (counts == np.round(counts)), "a whole number")
        return counts

    def require(self, name: str, is_valid: Bools, allowed: str) -> None:
        """Raise an `InputError` for the first cell of a column that is not valid.

        Parameters
        ----------
        name
            The column.
        is_valid
            One value for each row of data.
        allowed
            What a cell may hold, for the message, such as "more than 0".
        """
        if is_valid.all():
            return
        index = int(is_valid.argmin())
        text = self.grid.cells.at(self.rows[index], self._column_index(name))
        raise InputError(
            f"{self.cell_address(name, index)}: found {describe_cell(text)}; allowed: {allowed}."
        )

    def unread_columns(self, names_read: Iterable[str]) -> list[ColumnSample]:
        """The columns with a heading that are not among `names_read`, nor named as notes."""
        columns_read = {self._column_index(name) for name in names_read if name in self}
        return [
            sample_column(self.grid, self.header_row, self.unit_row, self.rows, column)
            for column, heading in enumerate(self._header.headings)
            if heading and column not in columns_read
        ]

    def check_columns(
        self, known: Sequence[KnownColumn], also_read: Iterable[str] = ()
    ) -> list[Caveat]:
        """Account for each column of a table, of which the `known` and `also_read` ones are read.

        Returns
        -------
        The warnings of `caveats`.

        Raises
        ------
        InputError
            If another column looks like a known one that the table lacks.
        """
        names = [*also_read, *(column.name for column in known)]
        given = [name for name in names if name in self]
        refuse_lookalikes(self.unread_columns(given), known, given)
        return self.caveats(given)

    def caveats(self, names_read: Iterable[str]) -> list[Caveat]:
        """Warnings of the columns that are not among `names_read`, and those of the grid."""
        unread = [column.heading for column in self.unread_columns(names_read)]
        unread += columns_without_heading(self.grid, self.header_row, self._row_array)
        if not unread:
            return self.grid.caveats
        text = f"{self.source}: these columns are not read: {', '.join(unread)}."
        return [COLUMNS_NOT_READ(text), *self.grid.caveats]

    @cached_property
    def _row_array(self) -> Ints:
        return np.array(self.rows, dtype=np.intp)

    @cached_property
    def _header(self) -> HeadingRow:
        return HeadingRow(without_notes(self.grid.cells[self.header_row], self.notes))

    def _column_index(self, name: str) -> int:
        return _find_column(self.grid, self._header, name)

    def _column_range(self, name: str) -> ColumnRange:
        return ColumnRange(self.grid, self.header_row, self._row_array, self._column_index(name))

    def _parse(self, name: str) -> NumberColumn:
        return parse_column(self._column_range(name), self.unit(name))

    def _parse_as(self, name: str, kind: u.Kind) -> NumberColumn:
        """A DataFrame's column that states no unit anywhere is in SI."""
        column = self._parse(name)
        if not (self.grid.is_data_frame and kind.si) or any(column.units):
            return column
        require_plausible_si(column.values, kind, name, column.location.heading_address())
        if np.nan_to_num(column.values).any():
            self.grid.implied_units[name] = kind.si
        return replace(column, units=[kind.si])


def require_columns(grid: Grid, header_row: int, required: Sequence[str]) -> None:
    """Refuse a header that lacks a column, or has it twice."""
    header = HeadingRow(grid.cells[header_row])
    missing = [name for name in required if not header.columns_named(name)]
    if missing:
        raise _missing_columns_error(grid, header, missing)
    for name in required:
        _find_column(grid, header, name)


def _find_column(grid: Grid, header: HeadingRow, name: str) -> int:
    """The index of the one column with a name, or an `InputError`."""
    columns = header.columns_named(name)
    if len(columns) > 1:
        raise InputError(f'{grid.source}: has more than one column "{name}".')
    if not columns:
        raise _missing_columns_error(grid, header, [name])
    return columns[0]


def _missing_columns_error(grid: Grid, header: HeadingRow, names: Sequence[str]) -> InputError:
    present = {name.casefold(): name for name in header.names if name}
    sentences: list[str] = []
    for name in names:
        subject = "It" if sentences else f"{grid.source}:"
        sentences.append(f'{subject} has no column "{name}".')
        for nearest in get_close_matches(name.casefold(), present, n=1):
            sentences.append(f'If "{present[nearest]}" is meant, the two must have the same name.')
    if 0 < len(present) <= _MOST_HEADINGS_LISTED:
        sentences.append(f"Its columns are: {', '.join(present.values())}.")
    # A hidden sheet may have the column, or a wrong guess at the encoding may have spoilt its name.
    return MissingColumnError(" ".join([*sentences, *texts_of(grid.caveats)]))
