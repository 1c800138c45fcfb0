"""A CSV file or a sheet as a grid of text cells, before anything is made of them."""

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spinward import limits
from spinward import units as u
from spinward.arrays import Bools, Ints
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError

Strings = Any
"""An Arrow array of texts."""

ENCODING_GUESSED = CaveatType(
    "encoding-guessed",
    Severity.CAUTION,
    "A table is not in Unicode, so the letters of its names rest on a guessed code page.",
)

_BLOCK = 1024
_BLANKS = " \t\n\r\v\f\x1a\u00a0\u2007\u2009\u200b\u200e\u200f\u202f\u2060\u3000\ufeff"
_BRACKETED = re.compile(r"(.*?)\s*(?:\[([^\[\]]+)\]|\(((?:[^()]|\([^()]*\))+)\))", re.DOTALL)
_APPENDED = re.compile(r"(.+?)(?:, | / | in )(\S+)")
_LONGEST_HEADING = 300


class Cells:
    """Rows of any length, without the spaces around each cell.

    They are kept in Arrow blocks: ten million Python strings would take a gigabyte.
    `multiline` lists the rows in which a cell had a line break.
    """

    def __init__(self, rows: Iterable[Sequence[str]], source: str) -> None:
        self._blocks: list[tuple[Strings, Ints]] = []
        self.multiline: list[int] = []
        remaining, height, count = iter(rows), 0, 0
        while block := list(islice(remaining, _BLOCK)):
            lists = pa.array(block, pa.list_(pa.string()))
            starts = lists.offsets.to_numpy()
            broken = _any(containing(lists.values, "\n"), starts)
            self.multiline += (height + np.flatnonzero(broken)).tolist()
            height, count = height + len(block), count + starts[-1].item()
            check_size(source, height, np.diff(starts).max(), count)
            self._blocks.append((pc.utf8_trim(lists.values, _BLANKS), starts))
        lengths = [np.diff(starts) for _, starts in self._blocks]
        self.lengths: Ints = np.concatenate([np.zeros(0, np.intp), *lengths])

    def __len__(self) -> int:
        return len(self.lengths)

    def __getitem__(self, row: int) -> list[str]:
        texts, starts = self._blocks[row // _BLOCK]
        return list(texts[starts[row % _BLOCK] : starts[row % _BLOCK + 1]].to_pylist())

    def at(self, row: int, place: int) -> str:
        texts, starts = self._blocks[row // _BLOCK]
        index = starts[row % _BLOCK] + place
        return str(texts[index].as_py()) if place < self.lengths[row] else ""

    def column(self, place: int, rows: Ints) -> Strings:
        """Where a row is too short, its cell is empty."""
        parts = [
            texts.take(pa.array(starts[:-1] + place, mask=np.diff(starts) <= place))
            for texts, starts in self._blocks
        ]
        return pa.concat_arrays(parts).take(rows).fill_null("")

    def filled(self, first: int = 0, end: int = limits.MOST_COLUMNS) -> Bools:
        """Which rows have anything in the columns from `first` up to `end`."""
        found = (
            _any(pc.binary_length(texts).to_numpy() > 0, starts, first, end)
            for texts, starts in self._blocks
        )
        return np.concatenate([np.zeros(0, bool), *found])

    def holding(self, test: Callable[[Strings], Any]) -> Bools:
        """Which rows have a cell that passes a test of many cells at once."""
        found = (_any(np.asarray(test(texts)), starts) for texts, starts in self._blocks)
        return np.concatenate([np.zeros(0, bool), *found])


@dataclass(frozen=True)
class Grid:
    """Every cell as text. A `code_page` is one that was guessed.

    A workbook has no `delimiter`. It lists, by column, the rows that were `typed` as text.
    """

    source: str
    cells: Cells
    delimiter: str = ""
    code_page: str = ""
    typed: Mapping[int, Sequence[int]] = field(default_factory=dict)

    @property
    def warnings(self) -> list[Caveat]:  # TRANSITIONAL
        return self.caveats

    @property
    def caveats(self) -> list[Caveat]:
        guessed = (
            f"{self.source}: is not Unicode, and is read as {self.code_page}. Its numbers and "
            "units do not depend on that. If a name looks wrong, save the file as UTF-8."
        )
        return [ENCODING_GUESSED(guessed)] if self.code_page else []

    def cell(self, row: int, place: int) -> str:
        """A cell as a message names it."""
        letters, rest = "", place + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{self.source}, cell {letters}{row + 1}"


def check_size(source: str, rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    """Refuse a table that has reached more than the limits allow."""
    for name, found, most in (
        ("rows", rows, limits.MOST_ROWS),
        ("columns", columns, limits.MOST_COLUMNS),
        ("cells", cells, limits.MOST_CELLS),
    ):
        if found > most:
            raise InputError(f"{source}: has {found:,} {name} or more; allowed: at most {most:,}.")


def matching(texts: Strings, pattern: str) -> Bools:
    """Which texts hold a pattern, in the syntax of RE2."""
    return np.asarray(pc.match_substring_regex(texts, pattern).to_numpy(zero_copy_only=False))


def containing(texts: Strings, character: str) -> Bools:
    """Which texts hold an ASCII character. If none does, their bytes show that at a glance."""
    stored = texts.buffers()[2]
    if stored is None or not (np.frombuffer(stored, np.uint8) == ord(character)).any():
        return np.zeros(len(texts), bool)
    return np.array(pc.match_substring(texts, character))


def distinct(texts: Strings) -> tuple[list[str], Ints]:
    """Each text once, and the place of every text among those."""
    coded = texts.dictionary_encode()
    return coded.dictionary.to_pylist(), coded.indices.to_numpy()


def file_and_sheet(given: str) -> tuple[str, str]:
    """The two parts of `FILE#SHEET`. Either may hold a `#` itself, and the sheet may be empty."""
    if os.path.exists(given) or "#" not in given:
        return given, ""
    splits = [(given[: mark.start()], given[mark.end() :]) for mark in re.finditer("#", given)]
    return next((split for split in splits if os.path.isfile(split[0])), splits[-1])


def split_heading(heading: str) -> tuple[str, str]:
    """The name and any unit in `name [unit]`, `name (unit)`, `name, unit` and their like."""
    if len(heading) > _LONGEST_HEADING:
        return heading, ""
    heading = heading.removeprefix("# ")  # As NumPy writes a header.
    if match := _BRACKETED.fullmatch(heading):
        return match[1], (match[2] or match[3]).strip()
    match = _APPENDED.fullmatch(heading)
    return (match[1], match[2]) if match and u.is_unit(match[2]) else (heading, "")


def bare(unit: str) -> str:
    """A unit without the brackets around it."""
    return unit[1:-1].strip() if unit[:1] + unit[-1:] in ("[]", "()") else unit


def _any(hits: Bools, starts: Ints, first: int = 0, end: int = limits.MOST_COLUMNS) -> Bools:
    before = np.concatenate([[0], hits.cumsum()])
    low, high = (np.minimum(starts[:-1] + place, starts[1:]) for place in (first, end))
    return np.asarray(before[high] > before[low])
