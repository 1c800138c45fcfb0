"""Decide whether 1,250 means 1250 or 1.25, from what the other cells of the table prove.

A cell is *ambiguous* if it has one to three digits, a separator, and exactly three digits more.
Other cells can *prove* which separator is decimal: 0,5 and 1.250.000 both prove the comma. Without
proof the reader refuses the cell, since a wrong guess is an error by a factor of 1000.
"""

import numpy as np

from spinward.arrays import Bools, Ints
from spinward.io.spreadsheet.cells import Grid
from spinward.io.spreadsheet.number_parsing import parse_numeral
from spinward.io.spreadsheet.text_arrays import ArrowTexts, contains_character, matches_pattern
from spinward.units import quote
from spinward.units.minus_sign import MINUS_SIGNS

POINT = "."
COMMA = ","
SEPARATORS = (POINT, COMMA)
_OTHER_SEPARATOR = {POINT: COMMA, COMMA: POINT}

# The first cells of a column mostly give proof, which spares a search of the rest.
_CELLS_SEARCHED_FIRST = 100
# The patterns are for RE2. Each begins with any currency sign and any sign of the number.
_PREFIX = rf"^[$€£¥]?[\s\pZ]*[+{MINUS_SIGNS}-]?"


def is_ambiguous(texts: ArrowTexts, separator: str) -> Bools:
    """Which cells begin as 1,250 or 1.250 does, with this separator and with no exponent."""
    end_of_number = rf"($|[^0-9.,eE]|[eE]($|[^0-9+{MINUS_SIGNS}-]))"
    return _matches_with_separator(texts, separator, _first_group(separator) + end_of_number)


def infer_decimal_separator(
    grid: Grid, rows: Ints, column_texts: ArrowTexts, separator: str
) -> str | None:
    """Find the decimal separator of a column that has an ambiguous cell.

    Parameters
    ----------
    grid, rows
        The table, and its rows of data.
    column_texts
        The column's cells in those rows, with a workbook's own numbers left empty.
    separator
        The separator in the ambiguous cell.

    Returns
    -------
    "." or ",", or None if the table does not settle it.
    """
    proven = {candidate for candidate in SEPARATORS if _column_proves(column_texts, candidate)}
    if not proven:
        return _infer_from_other_columns(grid, rows, separator)
    if proven == {separator}:
        return separator

    other = _OTHER_SEPARATOR[separator]
    if proven == {other} and _groups_thousands(column_texts, separator).any():
        return other
    # 1,250 among decimal points is a thousand, unless the table has decimal commas too.
    if proven == {POINT} and not _table_proves(grid, rows, COMMA):
        return POINT
    return None


def describe_ambiguity(text: str, separator: str) -> str:
    """The message that refuses an ambiguous cell."""
    as_thousands, _ = parse_numeral(text, thousands_separators=separator)
    as_decimal, _ = parse_numeral(text)
    return (
        f"found {quote(text)}, which may mean {as_thousands:g} or {as_decimal:g}. Write it with no "
        "mark between the thousands, or with one more decimal."
    )


def _infer_from_other_columns(grid: Grid, rows: Ints, separator: str) -> str | None:
    """The decimal separator of a column that has no proof of its own.

    Another column may hold labels such as 1.2, so it never by itself makes a separator one of
    thousands. The file's delimiter has to agree.
    """
    proven = {candidate for candidate in SEPARATORS if _table_proves(grid, rows, candidate)}
    is_comma_delimited = grid.delimiter == COMMA
    if separator == COMMA:
        expected = POINT if is_comma_delimited else COMMA
        return expected if proven == {expected} else None
    if proven:
        return POINT if proven == {POINT} else None

    # A plain CSV file has decimal points. A file of any other form may come from anywhere.
    is_single_column = not grid.is_workbook and grid.cells.row_lengths[rows].max() == 1
    if not (is_comma_delimited or is_single_column):
        return None
    has_ambiguous_comma = grid.cells.rows_with_match(lambda texts: is_ambiguous(texts, COMMA))
    return None if has_ambiguous_comma[rows].any() else POINT


def _column_proves(texts: ArrowTexts, separator: str) -> bool:
    """Whether any cell of a column proves that a separator is the decimal one."""
    if _proves_decimal(texts[:_CELLS_SEARCHED_FIRST], separator).any():
        return True
    return bool(_proves_decimal(texts, separator).any())


def _table_proves(grid: Grid, rows: Ints, separator: str) -> bool:
    """Whether any cell in the rows of data proves that a separator is the decimal one."""
    if grid.is_workbook and separator == POINT:
        return False  # A workbook's own numbers all have points, whatever its owner types.
    has_proof = grid.cells.rows_with_match(lambda texts: _proves_decimal(texts, separator))
    return bool(has_proof[rows].any())


def _proves_decimal(texts: ArrowTexts, separator: str) -> Bools:
    """Which cells prove that a separator is decimal: for the comma, 0,5 or 1.250.000."""
    integer_part = r"([0-9]+([\pZ'’][0-9]{3})*)?"
    pattern = rf"{_PREFIX}{integer_part}\{separator}[0-9]+($|[^0-9.,:])"
    has_decimals = _matches_with_separator(texts, separator, pattern)
    is_certain = has_decimals & ~is_ambiguous(texts, separator)
    return is_certain | _groups_thousands(texts, _OTHER_SEPARATOR[separator])


def _groups_thousands(texts: ArrowTexts, separator: str) -> Bools:
    """Where a separator groups thousands for certain: for the comma, 1,250,000 or 1,250.5."""
    second_group_or_decimals = rf"(\{separator}[0-9]{{3}}|\{_OTHER_SEPARATOR[separator]}[0-9])"
    pattern = _first_group(separator) + second_group_or_decimals
    return _matches_with_separator(texts, separator, pattern)


def _first_group(separator: str) -> str:
    """The pattern of a number's start such as 1,250 or 125,000."""
    return rf"{_PREFIX}[1-9][0-9]{{0,2}}\{separator}[0-9]{{3}}"


def _matches_with_separator(texts: ArrowTexts, separator: str, pattern: str) -> Bools:
    """Match only the cells that contain the separator. Finding those takes a tenth of the time."""
    has_separator = contains_character(texts, separator)
    matches = np.zeros(len(texts), bool)
    if has_separator.any():
        matches[has_separator] = matches_pattern(texts.filter(has_separator), pattern)
    return matches
