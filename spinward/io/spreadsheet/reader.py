"""A table that a user wrote: its columns by name, as numbers, texts or flags."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from spinward import units as u
from spinward.arrays import Bools, Floats, Ints
from spinward.caveats import Caveat, CaveatType, Severity, texts_of
from spinward.errors import InputError, suggest
from spinward.io.documents import read_bytes
from spinward.io.spreadsheet.cells import Grid, bare, distinct, file_and_sheet, split_heading
from spinward.io.spreadsheet.columns import Column, read_column
from spinward.io.spreadsheet.csv_file import Delimited
from spinward.io.spreadsheet.excel_file import SIGNATURES, workbook_grids
from spinward.io.spreadsheet.header_detection import Headings, find_header, find_rows
from spinward.units.parser import usual_case

COLUMNS_NOT_READ = CaveatType(
    "columns-not-read",
    Severity.CAUTION,
    "A table has columns that were not used, perhaps because a heading is misspelt.",
)


@dataclass(frozen=True)
class UserTable:
    """The `rows` of a grid under its `header`. A column goes by its heading, in any letter case.

    A unit may stand in the heading, in the row `units` under it, or in each cell.
    """

    grid: Grid
    header: int
    units: int | None
    rows: list[int]

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, name: str) -> bool:
        return bool(self._headings.places(name))

    @property
    def source(self) -> str:
        return self.grid.source

    @property
    def names(self) -> list[str]:
        """The headings without their units, in order."""
        return [name for name in self._headings.names if name]

    def heading(self, name: str) -> str:
        return self._headings.cells[self._place(name)]

    def caveats(self, names: Iterable[str]) -> list[Caveat]:
        """Warnings: of the columns that are not among `names`, and of letters that are a guess."""
        read = {self._place(name) for name in names if name in self}
        others = [c for n, c in enumerate(self._headings.cells) if c and n not in read]
        unread = f"{self.source}: these columns are not read: {', '.join(others)}."
        return [COLUMNS_NOT_READ(unread), *self.grid.caveats] if others else self.grid.caveats

    unread = caveats  # TRANSITIONAL

    def where(self, name: str, index: int) -> str:
        """The cell of a column in the table's row `index`, as a message names it."""
        return f"{self.grid.cell(self.rows[index], self._place(name))} ({self.heading(name)})"

    def texts(self, name: str) -> list[str]:
        texts, index = distinct(self.grid.cells.column(self._place(name), self._rows))
        return list(np.array(texts, dtype=object)[index])

    def flags(self, name: str, words: Mapping[str, bool]) -> Bools:
        """A column in which each cell is one of the `words`."""
        found = [re.sub(r"[.,]0+$", "", text.casefold()) for text in self.texts(name)]
        self.require(name, np.array([text in words for text in found]), ", ".join(words))
        return np.array([words[text] for text in found])

    def unit(self, name: str) -> str:
        """The unit that the heading or the row under it states."""
        place = self._place(name)
        below = "" if self.units is None else self.grid.cells.at(self.units, place)
        written = (split_heading(self.heading(name))[1], bare(below))
        stated = set(map(usual_case, written)) - {"", "-"}
        if len(stated) > 1:
            units = " and ".join(sorted(stated))
            raise InputError(f"{self.grid.cell(self.header, place)}: has two units, {units}.")
        return "".join(stated)

    def numbers(self, name: str, blanks: bool = False, special: bool = False) -> tuple[Floats, str]:
        """A column as it is written, and its one unit, which may be empty.

        With `special`, it may hold "nan" and "inf", as programs write them.
        """
        column = self._column(name)
        values = column.written(blanks, special)
        units, known = np.array(column.units, dtype=object)[column.unit_of], np.isfinite(values)
        unit = str(units[known.argmax()])
        self.require(name, (units == unit) | ~known, "one unit for the whole column")
        return values, unit

    def si(self, name: str, kind: u.Kind, blanks: bool = False) -> Floats:
        """A column in SI. With `blanks`, an empty cell is NaN."""
        return self._column(name).si(kind, blanks)

    def si_or_reasons(self, name: str, kind: u.Kind) -> tuple[Floats, dict[int, str]]:
        """A column in SI, with NaN and a message, by index, for each empty or unreadable cell.

        Raises:
            InputError: If the column has no unit, a wrong one, or a number that is ambiguous.
        """
        values, reasons = self._column(name).converted(kind, blanks=False)
        return values, dict(reasons)

    def quantities(self, name: str) -> list[str]:
        """Each cell with its unit, as a TOML file would have it. An empty one stays empty."""
        column = self._column(name)
        cells = zip(column.written(blanks=True).tolist(), column.unit_of, strict=True)
        return ["" if np.isnan(v) else f"{v!r} {column.units[n]}".strip() for v, n in cells]

    def require(self, name: str, holds: Bools, allowed: str) -> None:
        """Refuse the first cell of a column for which something does not hold."""
        if not holds.all():
            index = int(holds.argmin())
            text = self.grid.cells.at(self.rows[index], self._place(name))
            found = u.quote(text) if text else "an empty cell"
            raise InputError(f"{self.where(name, index)}: found {found}; allowed: {allowed}.")

    def counts(self, name: str) -> Floats:
        """How often each row stands, by a column that may be absent."""
        counts = self.si(name, u.NUMBER) if name in self else np.ones(len(self))
        self.require(name, (counts >= 0) & (counts == np.round(counts)), "a whole number")
        return counts

    def _column(self, name: str) -> Column:
        return read_column(self.grid, self.header, self._rows, self._place(name), self.unit(name))

    @cached_property
    def _rows(self) -> Ints:
        return np.array(self.rows, dtype=np.intp)

    @cached_property
    def _headings(self) -> Headings:
        return Headings(self.grid.cells[self.header])

    def _place(self, name: str) -> int:
        found = self._headings.places(name)
        if len(found) != 1:
            hint = (
                ""
                if found
                else " ".join(["", suggest(name, self.names), *texts_of(self.grid.caveats)])
            )
            problem = "more than one" if found else "no"
            raise InputError(f'{self.source}: has {problem} column "{name}".{hint}'.rstrip())
        return found[0]


def read_table(given: str, required: Sequence[str], *, any_of: Sequence[str] = ()) -> UserTable:
    """The table in `FILE`, or in `WORKBOOK#SHEET`."""
    name, sheet = file_and_sheet(given)
    return parse_table(read_bytes(Path(name)), name, required, sheet, any_of=any_of)


def parse_table(
    content: bytes,
    name: str,
    required: Sequence[str] = (),
    sheet: str = "",
    *,
    any_of: Sequence[str] = (),
) -> UserTable:
    """The table under the first row with all `required` headings, and at least one of `any_of`."""
    text = None if content.startswith(SIGNATURES) else Delimited(content, name)
    if text and sheet:
        raise InputError(f'{name}: is no workbook, so it has no sheet "{sheet}".')
    grids = text.heads() if text else workbook_grids(content, name, sheet)
    grid, header = find_header(grids, name, required, any_of)
    for each in required:
        UserTable(grid, header, None, []).heading(each)
    grid = text.whole(grid.delimiter) if text else grid
    table = UserTable(grid, header, *find_rows(grid, header))
    if not table.rows:
        raise InputError(f"{grid.source}: has no rows under the headings in row {header + 1}.")
    return table
