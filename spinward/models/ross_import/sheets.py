"""ROSS's tables on a sheet or in a text file: finding one by its headings, and reading it."""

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
from spinward.errors import InputError, under
from spinward.io.documents import read_bytes
from spinward.io.spreadsheet.cells import Grid, bare, file_and_sheet, split_heading
from spinward.io.spreadsheet.columns import read_column
from spinward.io.spreadsheet.csv_file import Delimited
from spinward.io.spreadsheet.excel_file import SIGNATURES, workbook_grids
from spinward.io.spreadsheet.header_detection import Headings, check_split, check_totals, plain
from spinward.units.parser import usual_case

# The start of what is meant as a number, well written or not. "1/min" is a unit.
_NUMERIC = re.compile(r"[-+−]?[.,]?\d(?!/[^\d])|=|#[A-Z]")
_SWITCHES = {"true": 1.0, "false": 0.0}


@dataclass(frozen=True)
class Column:
    """The headings that it may have. A `kind` of None holds text."""

    headings: tuple[str, ...]
    kind: u.Kind | None = u.NUMBER
    required: bool = False


@dataclass(frozen=True)
class Row:
    source: str
    numbers: dict[str, float]
    texts: dict[str, str]


@dataclass(frozen=True)
class Sheet:
    """Unlike a user's own table, one sheet may hold several, one under another."""

    grid: Grid

    @property
    def source(self) -> str:
        return self.grid.source

    def header(self, columns: Mapping[str, Column]) -> int | None:
        """The first row with the headings of all required columns."""
        required = {key for key, column in columns.items() if column.required}
        return next(
            (r for r in self._headings if required <= self._places(r, columns).keys()), None
        )

    def rows(self, columns: Mapping[str, Column], end: int | None = None) -> tuple[list[Row], bool]:
        """The rows of the table, up to the row `end`, and whether it states its units."""
        header, cells = self.header(columns) or 0, self.grid.cells
        places = self._places(header, columns)
        for name in filter(None, (self._headings[header].names[p] for p in places.values())):
            if len(self._headings[header].places(name)) > 1:
                raise InputError(f'{self.source}: has more than one column "{name}".')
        filled = self._filled(header, end, places, columns)
        if not len(filled):
            raise InputError(
                f"{self.source}: has no numbers under the headings in row {header + 1}."
            )
        check_totals(self.grid, filled)
        check_split(self.grid, header, filled)
        units = self._units(header, filled, places, columns)
        numbers = {
            key: self._numbers(header, filled, place, kind, units).tolist()
            for key, place in places.items()
            if (kind := columns[key].kind)
        }
        rows = [
            Row(
                f"{self.source}, row {row + 1}",
                {key: values[index] for key, values in numbers.items()},
                {key: cells.at(row, place) for key, place in places.items() if key not in numbers},
            )
            for index, row in enumerate(filled)
        ]
        return rows, bool(units)

    def unread(self, columns: Mapping[str, Column]) -> list[str]:
        """The other headings in the table's header."""
        header = self.header(columns) or 0
        read = self._places(header, columns).values()
        return [c for place, c in enumerate(self.grid.cells[header]) if c and place not in read]

    @cached_property
    def _headings(self) -> dict[int, Headings]:
        """Each row that is not empty, as the header that it may be."""
        rows = np.flatnonzero(self.grid.cells.filled()).tolist()
        if len(rows) > limits.MOST_LIST_VALUES:
            raise InputError(
                f"{self.source}: has {len(rows):,} rows; allowed for a rotor: at most "
                f"{limits.MOST_LIST_VALUES:,}. Name the sheet to read, as in FILE#SHEET."
            )
        return {row: Headings(self.grid.cells[row]) for row in rows}

    def _places(self, row: int, columns: Mapping[str, Column]) -> dict[str, int]:
        return {
            key: found[0]
            for key, column in columns.items()
            for heading in reversed(column.headings)
            if (found := self._headings[row].places(heading))
        }

    def _filled(
        self, header: int, end: int | None, places: Mapping[str, int], columns: Mapping[str, Column]
    ) -> Ints:
        """The rows with a number, and later ones that have words in every number's place."""
        at, is_last = self.grid.cells.at, not (end and end > header)
        numeric = {key: place for key, place in places.items() if columns[key].kind}
        below = [row for row in self._headings if row > header and (is_last or row < (end or 0))]
        rows = [r for r in below if any(_NUMERIC.match(at(r, p)) for p in numeric.values())]
        # The titles of the next table may stand before its header.
        among = [r for r in below if rows and rows[0] < r and (is_last or r < rows[-1])]
        needed = [place for key, place in numeric.items() if columns[key].required]
        return np.array(sorted({*rows, *(r for r in among if all(at(r, p) for p in needed))}))

    def _numbers(
        self, header: int, rows: Ints, place: int, kind: u.Kind, units: Mapping[int, str]
    ) -> Floats:
        words = [self.grid.cells.at(row, place).casefold() for row in rows]
        values = np.array([np.nan if kind.si else _SWITCHES.get(word, np.nan) for word in words])
        rest, unit = np.isnan(values), units.get(place, kind.si)
        values[rest] = read_column(self.grid, header, rows[rest], place, unit).si(kind)
        return values

    def _units(
        self, header: int, rows: Ints, places: Mapping[str, int], columns: Mapping[str, Column]
    ) -> dict[int, str]:
        """A unit stands in its heading, under it, above it, or in the cells. All do, or none."""
        kinds = {key: kind for key in places if (kind := columns[key].kind) and kind.si}
        units, cells = {}, self.grid.cells
        for key, kind in kinds.items():
            place, names = places[key], set(map(plain, columns[key].headings))
            stated = {header: split_heading(cells.at(header, place))[1]}
            stated |= {row: cells.at(row, place) for row in range(header + 1, rows[0])}
            sizes = []
            for row, text in stated.items():
                if text and plain(text) not in names:
                    with under(self.grid.cell(row, place)):
                        units[place], size = _unit(text, kind)
                        sizes.append(size)
                        if not np.isclose(size, sizes[0], rtol=1e-9, atol=0):
                            raise InputError(f"found {u.quote(text)}, under another unit.")
            if place not in units and (above := [row for row in self._headings if row < header]):
                with suppress(InputError):
                    units[place] = _unit(cells.at(above[-1], place), kind)[0]
            if place not in units and read_column(self.grid, header, rows, place, "").unit_of.any():
                units[place] = ""
        if units and (lacking := [places[key] for key in kinds if places[key] not in units]):
            raise InputError(
                f"{self.grid.cell(header, lacking[0])}: has no known unit, while other columns do."
            )
        return units


def read_sheets(given: str, *tables: Mapping[str, Column]) -> list[Sheet]:
    """The sheets of `FILE`, or just the one of `FILE#SHEET`. A text file is one sheet."""
    name, only = file_and_sheet(given)
    content = read_bytes(Path(name), limits.MOST_DOCUMENT_BYTES)
    if content.startswith(SIGNATURES):
        return [Sheet(grid) for grid in workbook_grids(content, name, only)]
    text = Delimited(content, name)
    heads = map(Sheet, text.heads())
    fitting = (head for head in heads if any(head.header(t) is not None for t in tables))
    return [Sheet(text.whole(head.grid.delimiter)) for head in fitting][:1]


def _unit(text: str, kind: u.Kind) -> tuple[str, float]:
    unit = usual_case(bare(text))
    with suppress(InputError):
        return unit, u.to_si(f"1 {unit}", kind)
    raise InputError(f'found {u.quote(text)}; expected a unit of {kind.name}, such as "{kind.si}".')
