"""One column of a grid as numbers with their units, and the reason for each unreadable cell."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spinward import units as u
from spinward.arrays import Bools, Floats, Ints
from spinward.errors import InputError
from spinward.io.spreadsheet import decimal_separator
from spinward.io.spreadsheet.cells import Grid
from spinward.io.spreadsheet.durations import is_clock, is_clock_form, parse_duration
from spinward.io.spreadsheet.headings import split_heading
from spinward.io.spreadsheet.number_parsing import NUMERAL_LENGTH_LIMIT, is_numeral, parse_numeral
from spinward.io.spreadsheet.text_arrays import (
    ArrowTexts,
    byte_lengths,
    contains_character,
    matches_pattern,
    unique_texts,
)
from spinward.units.spelling import usual_case

CellErrors = Iterator[tuple[int, str]]
"""The index of each unreadable cell within its column, and its message. Made on demand."""

_PLAIN_NUMBER = r"^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?$"
# People put a dash where there is no value.
_BLANK = "^[-–—]?$"
_NAN_OR_INFINITY = "(?i)^[+-]?(nan|inf|infinity)$"
# The index, in `NumberColumn.units`, of the unit for the cells that state none.
_COLUMN_UNIT = 0
# A plain number is ambiguous only with this many digits after its separator.
_DIGITS_PER_GROUP = 3


@dataclass(frozen=True)
class ColumnRange:
    """Where the cells of a column lie: in which grid, under which header, and in which rows."""

    grid: Grid
    header_row: int
    rows: Ints
    column: int

    @cached_property
    def heading(self) -> str:
        """The heading as it is written, with any unit."""
        return self.grid.cells.at(self.header_row, self.column)

    def heading_address(self) -> str:
        """The heading's cell, as a message names it."""
        return f"{self.grid.cell_address(self.header_row, self.column)} ({self.heading})"

    def cell_address(self, index: int) -> str:
        """The cell in `rows[index]`, as a message names it."""
        return f"{self.grid.cell_address(int(self.rows[index]), self.column)} ({self.heading})"


@dataclass(frozen=True)
class NumberColumn:
    """The numbers of a column, each with its unit. `parse_column` makes one.

    Attributes
    ----------
    location
        Where its cells lie.
    texts
        The cells.
    values
        The numbers as they are written, not in SI, or NaN where a cell has none. Shape (rows,).
    units
        The units that occur. The first is that of the column, for the cells that state none, and
        may be empty.
    unit_indices
        For each cell, the index of its unit in `units`. Shape (rows,).
    """

    location: ColumnRange
    texts: ArrowTexts
    values: Floats
    units: list[str]
    unit_indices: Ints

    @property
    def has_units_in_cells(self) -> bool:
        """Whether any cell states a unit of its own."""
        return bool((self.unit_indices != _COLUMN_UNIT).any())

    def as_written(self, allow_blanks: bool, allow_non_finite: bool = False) -> Floats:
        """The numbers without conversion, shape (rows,). An unreadable cell is an `InputError`.

        Parameters
        ----------
        allow_blanks
            Whether a cell may be empty, and so NaN.
        allow_non_finite
            Whether a cell may be "nan" or "inf".
        """
        values = self.values.copy()
        is_unreadable = self._is_unreadable(values, allow_blanks)
        if allow_non_finite:
            is_non_finite = matches_pattern(self.texts, _NAN_OR_INFINITY)
            words = self.texts.filter(is_non_finite).to_pylist()
            values[is_non_finite] = [float(word) for word in words]
            is_unreadable &= ~is_non_finite
        _raise_first(self._cell_errors(is_unreadable, unit_errors={}))
        return values

    def si(self, kind: u.Kind, allow_blanks: bool = False) -> Floats:
        """The numbers in SI, shape (rows,). An unreadable cell is an `InputError`."""
        values, errors = self.si_with_errors(kind, allow_blanks)
        _raise_first(errors)
        return values

    def si_with_errors(self, kind: u.Kind, allow_blanks: bool) -> tuple[Floats, CellErrors]:
        """Convert the numbers to SI, and go on past the cells that cannot be read.

        Parameters
        ----------
        kind
            The kind of quantity that every unit must measure.
        allow_blanks
            Whether an empty cell is NaN without an error.

        Returns
        -------
        The values in SI, shape (rows,), with NaN for each unreadable cell, and those cells' errors.

        Raises
        ------
        InputError
            If the column's own unit is wrong, or a unit is needed and no cell has a valid one.
        """
        unit_sizes, unit_errors = self._unit_sizes(kind)
        if _COLUMN_UNIT in unit_errors:
            raise InputError(f"{self.location.heading_address()}: {unit_errors[_COLUMN_UNIT]}")
        with np.errstate(over="ignore"):
            values = self.values * unit_sizes[self.unit_indices]
        values[np.isinf(values)] = np.nan

        column_lacks_unit = np.isnan(unit_sizes[_COLUMN_UNIT])
        if column_lacks_unit:
            name, _ = split_heading(self.location.heading)
            message = f'has no unit. Head the column "{name} [{kind.shown}]".'
            unit_errors[_COLUMN_UNIT] = message
            has_no_unit = self.unit_indices == _COLUMN_UNIT
            values[has_no_unit & (self.values == 0)] = 0  # Zero is the same in every unit.
            needs_unit = has_no_unit & (np.nan_to_num(self.values) != 0)
            if needs_unit.any() and np.isnan(unit_sizes).all():
                first = int(needs_unit.argmax())
                raise InputError(f"{self.location.cell_address(first)}: {message}")
        return values, self._cell_errors(self._is_unreadable(values, allow_blanks), unit_errors)

    def _unit_sizes(self, kind: u.Kind) -> tuple[Floats, dict[int, str]]:
        """The SI value of each unit, or NaN if it is missing or wrong, and why each is wrong."""
        sizes = np.full(len(self.units), np.nan)
        errors = {}
        for index, unit in enumerate(self.units):
            if kind.si and not unit:
                continue
            try:
                sizes[index] = u.to_si(f"1 {unit}", kind)
            except InputError as error:
                errors[index] = str(error).replace(f'found "1 {unit}"', f'found the unit "{unit}"')
        return sizes, errors

    def _is_unreadable(self, values: Floats, allow_blanks: bool) -> Bools:
        """Which cells gave NaN, apart from empty ones where those are allowed."""
        is_unreadable: Bools = np.isnan(values)
        if allow_blanks:
            is_unreadable &= ~matches_pattern(self.texts, _BLANK)
        return is_unreadable

    def _cell_errors(self, is_unreadable: Bools, unit_errors: Mapping[int, str]) -> CellErrors:
        """For each unreadable cell, what is wrong with its unit, or else with its number."""
        texts, text_indices = unique_texts(self.texts.filter(is_unreadable))
        cell_indices = np.flatnonzero(is_unreadable).tolist()
        for index, text_index in zip(cell_indices, text_indices, strict=True):
            unit_index = self.unit_indices[index]
            has_number = not np.isnan(self.values[index])
            if has_number and unit_index in unit_errors:
                reason = unit_errors[unit_index]
            else:
                reason = _not_a_number_message(texts[text_index])
            yield index, f"{self.location.cell_address(index)}: {reason}"


def parse_column(location: ColumnRange, column_unit: str) -> NumberColumn:
    """Read the number and any unit in each cell of a column.

    For speed, Arrow converts all plain numbers at once. Python parses only the other texts, and
    each of those once, however many cells hold it.

    Parameters
    ----------
    location
        Where the cells lie.
    column_unit
        The unit of the cells that state none. It may be empty.

    Returns
    -------
    The numbers as they are written, with their units. A cell without a number is no error yet.

    Raises
    ------
    InputError
        If a number such as 1,250 is ambiguous, and the table does not settle it.
    """
    texts = location.grid.cells.column(location.column, location.rows)
    index_by_unit = {"": _COLUMN_UNIT}
    unit_indices = np.full(len(texts), _COLUMN_UNIT, np.intp)

    # Cells with a unit mostly all have the same. Without it, they are plain numbers.
    number_texts = texts
    first_unit = parse_numeral(texts[0].as_py())[1] if len(texts) else ""
    if first_unit:
        number_texts, has_first_unit = _remove_suffix(texts, f" {first_unit}")
        index_by_unit[first_unit] = len(index_by_unit)
        unit_indices[has_first_unit] = index_by_unit[first_unit]
    values, decimal_counts = _parse_plain_numbers(number_texts)

    # Those were all read with a decimal separator. Take back the ones where it groups thousands.
    may_be_ambiguous = np.isnan(values) | (decimal_counts == _DIGITS_PER_GROUP)
    grouped_cells = _find_grouped_thousands(location, texts, np.flatnonzero(may_be_ambiguous))
    for indices in grouped_cells.values():
        values[indices] = np.nan
    thousands_separators = "".join(grouped_cells)

    is_unparsed = np.isnan(values)
    unparsed_texts, text_indices = unique_texts(texts.filter(is_unparsed))
    value_by_text = []
    unit_index_by_text = []
    for text in unparsed_texts:
        value, unit = parse_numeral(text, thousands_separators)
        if ":" in text:
            value, unit = parse_duration(text, usual_case(column_unit))
        value_by_text.append(value)
        unit_index_by_text.append(index_by_unit.setdefault(unit, len(index_by_unit)))
    values[is_unparsed] = np.array(value_by_text)[text_indices]
    unit_indices[is_unparsed] = np.array(unit_index_by_text)[text_indices]

    if is_clock_form(column_unit):
        column_unit = ""  # It gives no unit to a plain number.
    units = [usual_case(unit or column_unit) for unit in index_by_unit]
    return NumberColumn(location, texts, values, units, unit_indices)


def describe_cell(text: str) -> str:
    """A cell's content for a message: quoted, or "an empty cell"."""
    return u.quote(text) if text else "an empty cell"


def _remove_suffix(texts: ArrowTexts, suffix: str) -> tuple[ArrowTexts, Bools]:
    """The texts without a suffix, and which of them had it."""
    has_suffix = np.asarray(pc.ends_with(texts, suffix))
    shortened = pc.utf8_slice_codeunits(texts, start=0, stop=-len(suffix))
    return pc.if_else(has_suffix, shortened, texts), has_suffix


def _parse_plain_numbers(texts: ArrowTexts) -> tuple[Floats, Ints]:
    """Convert the texts that are a finite number and no more, with a comma read as a point.

    Returns the values, with NaN for any other text, and the count of characters after the
    separator, which is the whole length where there is none.
    """
    if contains_character(texts, ",").any():
        texts = pc.replace_substring(texts, ",", ".")
    try:
        values = np.array(texts.cast(pa.float64()))
    except pa.ArrowInvalid:
        is_plain = matches_pattern(texts, _PLAIN_NUMBER)
        values = np.full(len(texts), np.nan)
        values[is_plain] = texts.filter(is_plain).cast(pa.float64())
    lengths = byte_lengths(texts)
    values[np.isinf(values) | (lengths >= NUMERAL_LENGTH_LIMIT)] = np.nan
    separator_positions = pc.find_substring(texts, ".").to_numpy()
    return values, lengths - 1 - separator_positions


def _find_grouped_thousands(
    location: ColumnRange, texts: ArrowTexts, candidates: Ints
) -> dict[str, Ints]:
    """For each separator that groups thousands here, the `candidates` like 1,250 that have it."""
    grid = location.grid
    typed_texts = texts
    if grid.is_workbook:
        # A workbook's own numbers are never ambiguous, and prove nothing about what was typed.
        is_typed = np.isin(location.rows, grid.punctuated_text_rows.get(location.column, ()))
        typed_texts = pc.if_else(is_typed, texts, "")

    grouped_cells = {}
    candidate_texts = typed_texts.take(candidates)
    for separator in decimal_separator.SEPARATORS:
        ambiguous = candidates[decimal_separator.is_ambiguous(candidate_texts, separator)]
        first = next((int(index) for index in ambiguous if is_numeral(texts[index].as_py())), None)
        if first is None:
            continue
        decimal = decimal_separator.infer_decimal_separator(
            grid, location.rows, typed_texts, separator
        )
        if decimal is None:
            message = decimal_separator.describe_ambiguity(texts[first].as_py(), separator)
            raise InputError(f"{location.cell_address(first)}: {message}")
        if decimal != separator:
            grouped_cells[separator] = ambiguous
    return grouped_cells


def _raise_first(errors: CellErrors) -> None:
    """Raise the first error, if there is one. The messages of the others are never made."""
    for _, message in errors:
        raise InputError(message)


def _not_a_number_message(text: str) -> str:
    message = f"found {describe_cell(text)}; expected a number."
    if text.startswith("="):
        message += (
            " The formula has no result: open the file in a spreadsheet, recalculate it, and save "
            "it."
        )
    if is_clock(text):
        message += " Write a duration as h:mm:ss, or put [h:mm] or [mm:ss] in the heading."
    return message
