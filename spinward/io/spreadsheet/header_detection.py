"""Where a user's table lies in its file: its headings, any row of units, and its rows."""

import re
from collections.abc import Collection, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spinward import limits
from spinward import units as u
from spinward.arrays import Ints
from spinward.errors import InputError, suggest
from spinward.io.spreadsheet.cells import Grid, bare, split_heading
from spinward.io.spreadsheet.number_parsing import is_numeral
from spinward.units.parser import usual_case

_MONEY = ("EUR", "GBP", "USD", "CHF", "$", "¥")
_SUMS = ("total", "totals", "grand total", "subtotal", "subtotals", "sum", "mean", "average")
_TOTALS = pa.array([word + end for word in _SUMS for end in ("", ":")])


class Headings:
    """A row as headings. A column goes by its name, with or without its unit, in any case."""

    def __init__(self, cells: Sequence[str]) -> None:
        self.cells = cells
        self.names = [split_heading(cell)[0] for cell in cells]
        self._named: dict[str, list[int]] = {}
        self._whole: dict[str, list[int]] = {}
        for place, (cell, name) in enumerate(zip(cells, self.names, strict=True)):
            self._named.setdefault(plain(name), []).append(place)
            self._whole.setdefault(plain(cell), []).append(place)

    def places(self, name: str) -> list[int]:
        return self._named.get(plain(name)) or self._whole.get(plain(name), [])

    def count(self, keys: set[str]) -> int:
        """How many of some names, each of them made `plain`, head a column."""
        return len(keys & {*self._named, *self._whole})


def plain(name: str) -> str:
    """A name without what people vary: letter case, and spaces, hyphens or underscores."""
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())


def as_known(name: str, known: Collection[str]) -> str:
    """A heading in the spelling of the one known name that it stands for, or else as it is."""
    alike = [] if name in known else [each for each in known if plain(each) == plain(name)]
    return alike[0] if len(set(alike)) == 1 else name


def find_header(
    grids: Sequence[Grid], name: str, required: Sequence[str], any_of: Sequence[str] = ()
) -> tuple[Grid, int]:
    """The grid and the row with the most `required` headings, then of `any_of`, then of any."""
    needed, wanted = set(map(plain, required)), set(map(plain, any_of))
    heads = []
    for grid in grids:
        for row in range(min(len(grid.cells), limits.MOST_HEADER_ROW)):
            if cells := [cell for cell in grid.cells[row] if cell]:
                headings = Headings(cells)
                hits = headings.count(needed), headings.count(wanted)
                is_split = not (grid.delimiter and re.search("[;\t]", "".join(cells)))
                words = sum(not is_numeral(cell) for cell in cells)
                heads.append(((*hits, any(hits) and is_split, words), grid, row))
    if not heads:
        raise InputError(f"{name}: is empty in its first {limits.MOST_HEADER_ROW} rows.")
    complete = {g.source for n, g, _ in heads if n[0] == len(needed) and (n[1] or not wanted)}
    if len(complete) > 1:
        raise InputError(f'{name}: has such a table on several sheets. Name one, as "FILE#SHEET".')
    likeness, grid, row = max(heads, key=lambda head: head[0])
    if wanted and not likeness[1]:
        names = [each for each in Headings(grid.cells[row]).names if each] or [""]
        hint = suggest(names[0], any_of)
        raise InputError(
            f"{grid.source}: has no column that is known here: found "
            f"{', '.join(map(u.quote, names[:5]))} in row {row + 1}. "
            + (hint or f'Expected one such as "{any_of[0]}".')
        )
    return grid, row


def find_rows(grid: Grid, header: int) -> tuple[int | None, list[int]]:
    """The row of units under a header, if there is one, and the rows of the table."""
    width = max(place for place, cell in enumerate(grid.cells[header]) if cell) + 1
    # What stands beside a table on a sheet is no part of it.
    filled = grid.cells.filled() if grid.delimiter else grid.cells.filled(end=width)
    rows = header + 1 + np.flatnonzero(filled[header + 1 :])
    check_totals(grid, rows)
    check_split(grid, header, rows)
    if len(rows) and _holds_units(grid, rows):
        return int(rows[0]), rows[1:].tolist()
    return None, rows.tolist()


def check_totals(grid: Grid, rows: Ints) -> None:
    sums = grid.cells.holding(lambda texts: pc.is_in(pc.ascii_lower(texts), _TOTALS))
    if len(totals := rows[sums[rows]]):
        raise InputError(f"{grid.source}, row {totals[0] + 1}: sums up the others. Delete it.")


def check_split(grid: Grid, header: int, rows: Ints) -> None:
    """Refuse rows of a text file whose cells have slipped into other columns or rows."""
    if not grid.delimiter or not len(rows):
        return
    width = max(place for place, cell in enumerate(grid.cells[header]) if cell) + 1
    lengths, longer = grid.cells.lengths[rows], grid.cells.filled(first=width)[rows]
    if grid.delimiter == ",":  # A decimal comma may have pushed out no more than an empty cell.
        longer |= lengths > max(grid.cells.lengths[header], lengths.min())
    if longer.any():
        raise InputError(
            f"{grid.source}, row {rows[longer.argmax()] + 1}: has more cells than headings. Is "
            f"there a {u.quote(grid.delimiter)} within a number or a name?"
        )
    for row in np.intersect1d(rows, grid.cells.multiline).astype(np.intp):
        for place, cell in enumerate(grid.cells[row]):
            pieces = re.split(f"[\n{re.escape(grid.delimiter)}]", cell)
            is_row = len(pieces) > 1 and cell.count(grid.delimiter) >= width - 1
            if is_row and any(is_numeral(piece.strip()) for piece in pieces):
                raise InputError(
                    f"{grid.cell(row, place)}: begins with a quotation mark that takes in the rows "
                    "under it. Close it, or delete it."
                )


def _is_unit(text: str) -> bool:
    return text in _MONEY or (text.upper() != "N/A" and u.is_unit(text))


def _holds_units(grid: Grid, rows: Ints) -> bool:
    """A name such as "A" or "M" is a unit too, but has no numbers under it."""
    cells = enumerate(grid.cells[rows[0]])
    texts = {place: usual_case(bare(cell)) for place, cell in cells}
    texts = {place: text for place, text in texts.items() if text not in ("", "-")}
    units = [place for place, text in texts.items() if _is_unit(text)]
    if any(is_numeral(text) for place, text in texts.items() if place not in units):
        return False

    def heads_numbers(place: int) -> bool:
        below = [cell for row in rows[1:20] if (cell := grid.cells.at(row, place))]
        return not below or any(map(is_numeral, below))

    return not texts or any(map(heads_numbers, units))
