"""ROSS's tables on a sheet or in a text file: finding one by its headings, and reading it.

Unlike a user's own table, which `spinward.io.spreadsheet.reader` reads, one sheet may hold several
of these, one under another. Their units may stand above the headings too.
"""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from spinward import limits
from spinward import units as u
from spinward.arrays import Floats, Ints
from spinward.caveats import Caveat
from spinward.errors import InputError, under
from spinward.io.spreadsheet.cells import Grid
from spinward.io.spreadsheet.columns import ColumnRange, parse_column
from spinward.io.spreadsheet.data_rows import refuse_misaligned_rows, table_columns
from spinward.io.spreadsheet.headings import (
    HeadingRow,
    normalize_name,
    split_heading,
    strip_brackets,
)
from spinward.io.spreadsheet.lookalike_columns import ColumnSample
from spinward.io.spreadsheet.merged_cells import fill_merged_cells
from spinward.io.spreadsheet.note_rows import find_note_rows, row_caveats
from spinward.io.spreadsheet.summary_rows import refuse_summary_rows
from spinward.io.spreadsheet.unread_columns import sample_column, without_notes
from spinward.units.spelling import usual_case

# The start of what is meant as a number, well written or not: a digit, a formula, or an error such
# as #DIV/0!. "1/min" is a unit.
_MEANT_AS_NUMBER = re.compile(r"[-+−]?[.,]?\d(?!/[^\d])|=|#[A-Z]")
_SWITCH_VALUES = {"true": 1.0, "false": 0.0}


@dataclass(frozen=True)
class ColumnSpec:
    """A column that a table may have, by its possible headings. A `kind` of None holds text.

    Its `aliases` are not read, since their meaning is less sure. They lead to an error instead.
    One that is `the_same_in_us_units`, such as a time, needs no unit even if the others state one.
    """

    headings: tuple[str, ...]
    kind: u.Kind | None = u.NUMBER
    required: bool = False
    aliases: tuple[str, ...] = ()
    the_same_in_us_units: bool = False


TableLayout = Mapping[str, ColumnSpec]
"""The columns of one kind of table, each under the key by which its cells are returned."""


@dataclass(frozen=True)
class Row:
    """One row of a table: where it stands, for messages, its numbers in SI, and its texts."""

    location: str
    numbers: dict[str, float]
    texts: dict[str, str]


@dataclass(frozen=True)
class Table:
    """The rows of a table, whether it states units, its other columns, and warnings of its rows."""

    rows: list[Row]
    states_units: bool
    unread_columns: list[ColumnSample]
    caveats: list[Caveat]


@dataclass(frozen=True)
class Sheet:
    """A sheet or a text file, with any number of ROSS's tables. It skips the columns `notes`."""

    grid: Grid
    file: Path
    notes: tuple[str, ...] = ()

    @property
    def source(self) -> str:
        """The file, and any sheet, as messages name them."""
        return self.grid.source

    def find_header(self, layout: TableLayout) -> int | None:
        """The first row with the headings of all required columns, if there is one."""
        required = {key for key, spec in layout.items() if spec.required}
        for row in self._filled_rows:
            if required <= self._find_columns(row, layout).keys():
                return row
        return None

    def has_table(self, layout: TableLayout) -> bool:
        """Whether some row has the headings of all required columns."""
        return self.find_header(layout) is not None

    def nearest_header(self, layout: TableLayout) -> tuple[int, list[str]]:
        """The row with most of the required headings, and those that it lacks."""
        required = {key: spec.headings[0] for key, spec in layout.items() if spec.required}
        nearest = (0, list(required.values()))
        for row, header in self._filled_rows.items():
            columns = self._find_columns(row, layout)
            found = [key for key, column in columns.items() if header.names[column]]
            missing = [heading for key, heading in required.items() if key not in found]
            if len(missing) < len(nearest[1]):
                nearest = (row, missing)
        return nearest

    def read_table(self, layout: TableLayout, next_header: int | None = None) -> Table:
        """Read a table that the sheet has.

        Parameters
        ----------
        layout
            The table's columns.
        next_header
            The header row of another table, at which this one ends if it stands above it.

        Returns
        -------
        The rows in SI. Where the table states no units, its numbers are taken as SI.
        """
        header_row = self.find_header(layout) or 0
        columns = self._find_columns(header_row, layout)
        self._refuse_duplicate_headings(header_row, columns)
        data_rows, skipped_rows = self._find_data_rows(header_row, next_header, columns, layout)
        if not len(data_rows):
            raise InputError(
                f"{self.source}: has no numbers under the headings in row {header_row + 1}."
            )
        refuse_misaligned_rows(self.grid, header_row, data_rows)
        grid = fill_merged_cells(self.grid, data_rows)
        width = table_columns(grid, header_row, list(columns.values())).stop
        refuse_summary_rows(grid, data_rows, width)

        ranges = {
            key: ColumnRange(grid, header_row, data_rows, column) for key, column in columns.items()
        }
        units = self._find_units(ranges, layout)
        numbers = {}
        text_columns = {}
        for key, cells in ranges.items():
            kind = layout[key].kind
            if kind is None:
                text_columns[key] = cells.column
            else:
                numbers[key] = _read_numbers(cells, kind, units.get(key, kind.si)).tolist()

        rows = []
        for index, row in enumerate(data_rows):
            row_numbers = {key: values[index] for key, values in numbers.items()}
            texts = {key: grid.cells.at(row, column) for key, column in text_columns.items()}
            rows.append(Row(f"{self.source}, row {row + 1}", row_numbers, texts))
        unit_row = header_row + 1 if data_rows[0] > header_row + 1 else None
        unread_columns = [
            sample_column(grid, header_row, unit_row, data_rows, column)
            for column, heading in enumerate(self._filled_rows[header_row].headings)
            if heading and column not in columns.values()
        ]
        caveats = [*grid.caveats, *row_caveats(grid, data_rows, skipped_rows)]
        return Table(rows, bool(units), unread_columns, caveats)

    @cached_property
    def _filled_rows(self) -> dict[int, HeadingRow]:
        """Each row that is not empty, read as the header that it may be."""
        rows = np.flatnonzero(self.grid.cells.rows_with_text()).tolist()
        if len(rows) > limits.MOST_LIST_VALUES:
            raise InputError(
                f"{self.source}: has {len(rows):,} rows; allowed for a rotor: at most "
                f"{limits.MOST_LIST_VALUES:,}. Name the sheet to read, as in FILE#SHEET."
            )
        return {row: HeadingRow(without_notes(self.grid.cells[row], self.notes)) for row in rows}

    def _find_columns(self, row: int, layout: TableLayout) -> dict[str, int]:
        """The index of each column that a row heads, by the first of its headings that occurs."""
        columns = {}
        for key, spec in layout.items():
            for heading in spec.headings:
                matches = self._filled_rows[row].columns_named(heading)
                if matches:
                    columns[key] = matches[0]
                    break
        return columns

    def _refuse_duplicate_headings(self, header_row: int, columns: Mapping[str, int]) -> None:
        header = self._filled_rows[header_row]
        for column in columns.values():
            name = header.names[column]
            if name and len(header.columns_named(name)) > 1:
                raise InputError(f'{self.source}: has more than one column "{name}".')

    def _find_data_rows(
        self,
        header_row: int,
        next_header: int | None,
        columns: Mapping[str, int],
        layout: TableLayout,
    ) -> tuple[Ints, list[int]]:
        """The rows of data, and the rows among and under them that are skipped as notes.

        A row of data has a number, or else words in place of each required number. The latter is a
        slip, which is kept so that it gets an error.
        """
        cell_at = self.grid.cells.at
        numeric_keys = [key for key in columns if layout[key].kind]
        numeric_columns = [columns[key] for key in numeric_keys]
        required_columns = [columns[key] for key in numeric_keys if layout[key].required]

        def has_number(row: int) -> bool:
            return any(_MEANT_AS_NUMBER.match(cell_at(row, column)) for column in numeric_columns)

        end_row = next_header if next_header and next_header > header_row else math.inf
        rows_below = [row for row in self._filled_rows if header_row < row < end_row]
        data_rows = set(filter(has_number, rows_below))
        if not data_rows:
            return np.zeros(0, np.intp), []
        first_row = min(data_rows)
        if end_row < math.inf:
            end_row = max(data_rows)  # The titles of the next table may stand before its header.
        rows = np.array([row for row in rows_below if first_row <= row <= end_row])
        for row in rows.tolist():
            if all(cell_at(row, column) for column in required_columns):
                data_rows.add(row)
        data_rows -= set(rows[find_note_rows(self.grid, rows, numeric_columns)].tolist())
        skipped_rows = [row for row in rows.tolist() if row not in data_rows]
        return np.array(sorted(data_rows), np.intp), skipped_rows

    def _find_units(self, ranges: Mapping[str, ColumnRange], layout: TableLayout) -> dict[str, str]:
        """The unit of each column that needs one. Either all of them state it, or none does."""
        units = {}
        without_unit = []
        for key, cells in ranges.items():
            spec = layout[key]
            if spec.kind is None or not spec.kind.si:
                continue
            try:
                unit = _unit_in_or_under_heading(cells, spec.kind, spec.headings)
            except InputError:
                if _needs_unit(cells, spec, spec.kind):
                    raise
                continue
            if unit is None:
                unit = self._unit_above_heading(cells, spec.kind)
            if unit is None and parse_column(cells, "").has_units_in_cells:
                unit = ""
            if unit is not None:
                units[key] = unit
            elif not spec.the_same_in_us_units and _needs_unit(cells, spec, spec.kind):
                without_unit.append(cells)
        if units and without_unit:
            address = self.grid.cell_address(without_unit[0].header_row, without_unit[0].column)
            raise InputError(f"{address}: has no known unit, while other columns do.")
        return units

    def _unit_above_heading(self, cells: ColumnRange, kind: u.Kind) -> str | None:
        """The unit in the nearest row above the header. Any other text there is a title."""
        rows_above = [row for row in self._filled_rows if row < cells.header_row]
        if rows_above:
            with suppress(InputError):
                return _parse_unit(self.grid.cells.at(rows_above[-1], cells.column), kind)[0]
        return None


def _needs_unit(cells: ColumnRange, spec: ColumnSpec, kind: u.Kind) -> bool:
    """An optional column of zeros needs none, since those are the same in any unit."""
    return spec.required or bool(_read_numbers(cells, kind, kind.si).any())


def _unit_in_or_under_heading(
    cells: ColumnRange, kind: u.Kind, headings: tuple[str, ...]
) -> str | None:
    """The unit in a heading, or between it and the data. Several must have the same size."""
    text_by_row = {cells.header_row: split_heading(cells.heading)[1]}
    for row in range(cells.header_row + 1, cells.rows[0]):
        text_by_row[row] = cells.grid.cells.at(row, cells.column)
    names = set(map(normalize_name, headings))

    unit = None
    sizes = []
    for row, text in text_by_row.items():
        if not text or normalize_name(text) in names:  # A heading may be repeated under itself.
            continue
        with under(cells.grid.cell_address(row, cells.column)):
            unit, size = _parse_unit(text, kind)
            sizes.append(size)
            if not np.isclose(size, sizes[0], rtol=1e-9, atol=0):
                raise InputError(f"found {u.quote(text)}, under another unit.")
    return unit


def _parse_unit(text: str, kind: u.Kind) -> tuple[str, float]:
    """A cell's unit in its usual spelling, and its size in SI."""
    unit = usual_case(strip_brackets(text))
    try:
        return unit, u.to_si(f"1 {unit}", kind)
    except InputError:
        raise InputError(
            f'found {u.quote(text)}; expected a unit of {kind.name}, such as "{kind.si}".'
        ) from None


def _read_numbers(cells: ColumnRange, kind: u.Kind, unit: str) -> Floats:
    """A column in SI. One of plain numbers may also hold "true" and "false"."""
    values = np.full(len(cells.rows), np.nan)
    if not kind.si:
        for index, row in enumerate(cells.rows):
            word = cells.grid.cells.at(row, cells.column).casefold()
            values[index] = _SWITCH_VALUES.get(word, np.nan)
    is_number = np.isnan(values)
    number_cells = ColumnRange(cells.grid, cells.header_row, cells.rows[is_number], cells.column)
    values[is_number] = parse_column(number_cells, unit).si(kind)
    return values
