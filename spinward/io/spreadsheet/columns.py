"""A column of a grid as numbers with their units, and why any of its cells has none."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spinward import units as u
from spinward.arrays import Bools, Floats, Ints
from spinward.errors import InputError, under
from spinward.io.spreadsheet import decimal_separator
from spinward.io.spreadsheet.cells import (
    Grid,
    Strings,
    containing,
    distinct,
    matching,
    split_heading,
)
from spinward.io.spreadsheet.number_parsing import LONGEST, is_numeral, parse_numeral
from spinward.units.parser import usual_case

_PLAIN = r"^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?$"

Reasons = Iterator[tuple[int, str]]


@dataclass(frozen=True)
class Column:
    """`values` is as written, or NaN, and each has the unit `units[unit_of]`.

    The first of the `units` is the column's own, for the cells that have none. It may be empty.
    """

    grid: Grid
    header: int
    rows: Ints
    place: int
    texts: Strings
    values: Floats
    units: list[str]
    unit_of: Ints

    def where(self, index: int) -> str:
        return f"{self.grid.cell(int(self.rows[index]), self.place)} ({self._heading})"

    def written(self, blanks: bool, special: bool = False) -> Floats:
        """The values. With `blanks` a cell may be empty, and with `special` "nan" or "inf"."""
        values, wrong = self.values.copy(), self._wrong(self.values, blanks)
        if special:
            named = matching(self.texts, "(?i)^[+-]?(nan|inf|infinity)$")
            values[named] = [float(text) for text in self.texts.filter(named).to_pylist()]
            wrong &= ~named
        for _, reason in self._reasons(wrong, {}):
            raise InputError(reason)
        return values

    def si(self, kind: u.Kind, blanks: bool = False) -> Floats:
        values, reasons = self.converted(kind, blanks)
        for _, reason in reasons:
            raise InputError(reason)
        return values

    def converted(self, kind: u.Kind, blanks: bool) -> tuple[Floats, Reasons]:
        """The values in SI, and the index and message of each that is NaN."""
        sizes, faults = np.full(len(self.units), np.nan), {}
        for number, unit in enumerate(self.units):
            try:
                sizes[number] = u.to_si(f"1 {unit}", kind) if unit or not kind.si else np.nan
            except InputError as error:
                faults[number] = str(error).replace(f'found "1 {unit}"', f'found the unit "{unit}"')
        if 0 in faults:
            with under(f"{self.grid.cell(self.header, self.place)} ({self._heading})"):
                raise InputError(faults[0])
        with np.errstate(over="ignore"):
            values = self.values * sizes[self.unit_of]
        values[np.isinf(values)] = np.nan
        if np.isnan(sizes[0]):
            name = split_heading(self._heading)[0]
            faults[0] = f'has no unit. Head the column "{name} [{kind.shown}]".'
            values[(self.values == 0) & (self.unit_of == 0)] = 0
            bare = (self.unit_of == 0) & (np.nan_to_num(self.values) != 0)
            if bare.any() and np.isnan(sizes).all():
                raise InputError(f"{self.where(int(bare.argmax()))}: {faults[0]}")
        return values, self._reasons(self._wrong(values, blanks), faults)

    def _wrong(self, values: Floats, blanks: bool) -> Bools:
        excused = blanks & (pc.binary_length(self.texts).to_numpy() == 0)
        return np.asarray(np.isnan(values) & ~excused)

    def _reasons(self, wrong: Bools, faults: Mapping[int, str]) -> Reasons:
        texts, text_of = distinct(self.texts.filter(wrong))
        for index, number in zip(np.flatnonzero(wrong).tolist(), text_of, strict=True):
            fault = None if np.isnan(self.values[index]) else faults.get(self.unit_of[index])
            yield index, f"{self.where(index)}: {fault or _no_number(texts[number])}"

    @cached_property
    def _heading(self) -> str:
        return self.grid.cells.at(self.header, self.place)


def read_column(grid: Grid, header: int, rows: Ints, place: int, unit: str) -> Column:
    """Plain numbers are converted all at once, and any other text once for all its cells."""
    texts = grid.cells.column(place, rows)
    units, unit_of, numbers = {"": 0}, np.zeros(len(rows), np.intp), texts
    if len(texts) and (usual := parse_numeral(texts[0].as_py())[1]):
        # Cells with a unit mostly all have the same.
        alike = np.asarray(pc.ends_with(texts, f" {usual}"))
        numbers = pc.if_else(alike, pc.utf8_slice_codeunits(texts, 0, -len(usual) - 1), texts)
        unit_of[alike] = units[usual] = 1
    values, places = _plain(numbers)
    column = Column(grid, header, rows, place, texts, values, [unit], unit_of)

    # Of plain numbers, only one with three places can be in doubt.
    unsure, thousands = np.flatnonzero(np.isnan(values) | (places == 3)), ""
    typed = texts
    if not grid.delimiter:  # A workbook's own numbers are in no doubt, and prove nothing.
        typed = pc.if_else(np.isin(rows, grid.typed.get(place, ())), texts, "")
    for mark in ".,":
        either = unsure[decimal_separator.may_be_either(typed.take(unsure), mark)]
        first = next((int(n) for n in either if is_numeral(texts[n].as_py())), None)
        if first is None:
            continue
        if not (decimal := decimal_separator.decimal_mark(grid, rows, typed, mark)):
            raise InputError(
                f"{column.where(first)}: {decimal_separator.doubt(texts[first].as_py(), mark)}"
            )
        if decimal != mark:
            values[either], thousands = np.nan, thousands + mark

    rest = np.isnan(values)
    others, index = distinct(texts.filter(rest))
    parsed = [parse_numeral(text, thousands) for text in others]
    values[rest] = np.array([value for value, _ in parsed])[index]
    unit_of[rest] = np.array([units.setdefault(own, len(units)) for _, own in parsed])[index]
    return replace(column, units=[usual_case(own or unit) for own in units])


def _plain(texts: Strings) -> tuple[Floats, Ints]:
    """The texts that are a number and no more, or else NaN, and the characters after the mark."""
    if containing(texts, ",").any():
        texts = pc.replace_substring(texts, ",", ".")
    try:
        values = np.array(texts.cast(pa.float64()))
    except pa.ArrowInvalid:
        values, plain = np.full(len(texts), np.nan), matching(texts, _PLAIN)
        values[plain] = texts.filter(plain).cast(pa.float64())
    lengths = pc.binary_length(texts).to_numpy()
    values[np.isinf(values) | (lengths >= LONGEST)] = np.nan
    return values, lengths - 1 - pc.find_substring(texts, ".").to_numpy()


def _no_number(text: str) -> str:
    hint = " The formula has no result: open the file in a spreadsheet, and save it."
    found = u.quote(text) if text else "an empty cell"
    return f"found {found}; expected a number.{hint * text.startswith('=')}"
