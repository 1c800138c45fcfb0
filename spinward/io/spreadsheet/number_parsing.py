"""The number and the unit in one cell, with a decimal point or a decimal comma."""

import math
import re

from spinward.units import is_unit
from spinward.units.minus_sign import with_ascii_minus
from spinward.units.spelling import usual_case

NUMERAL_LENGTH_LIMIT = 100
"""A text of this many characters, or more, is never read as a number."""
CURRENCIES = ("EUR", "GBP", "USD", "CHF", "$", "€", "£", "¥")
"""What may stand as the unit of a price."""

_NUMERAL = re.compile(
    r"(?P<digits>[+-]?(?:[0-9]|[.,][0-9])[0-9.,]*)"
    r"(?P<exponent>[eE][+-]?[0-9]+)?\s*"
    r"(?P<unit>"
    # What goes on as an unfinished exponent, a fraction or a product is no unit,
    r"(?![eE](?:[+-]|$)|[/*x×·]\s*[0-9])"
    # nor is what goes on as a sum, a range, a date, a time or a power.
    r"[^0-9.,:+\-–^⁰¹²³⁴-⁹±\s].*"
    # But "1/min" is one.
    r"|1/[^0-9\s].*"
    r")?"
)
# The space or apostrophe in 1 250 and 1'250.
_THOUSANDS_SPACE = re.compile(r"(?<=[0-9])[ \u00a0\u202f\u2009'’](?=[0-9]{3}(?![0-9]))")
_CURRENCY_SIGNS = "$€£¥"
_PRICE = re.compile(rf"^(?P<currency>[{_CURRENCY_SIGNS}])\s*(?P<amount>.+)")
# A whole number in groups of three digits, such as 1,250,000, for each separator.
_GROUPED_INTEGER = {
    separator: re.compile(rf"[+-]?[1-9][0-9]{{0,2}}(?:\{separator}[0-9]{{3}})+")
    for separator in ".,"
}


def is_numeral(cell: str) -> bool:
    """Whether a cell has the form of a number, with or without a unit."""
    return _match_numeral(cell) is not None


def is_quantity(cell: str) -> bool:
    """Whether a cell is a number, alone or with a real unit. "3 were scrapped" is none."""
    match = _match_numeral(cell)
    if match is None:
        return False
    unit = match["unit"]
    return not unit or unit in CURRENCIES or is_unit(usual_case(unit))


def parse_numeral(cell: str, thousands_separators: str = "") -> tuple[float, str]:
    """Read the number and the unit in a cell.

    Parameters
    ----------
    cell
        Such as "1.5", "1,5 mm", "1 250", "1.250,5", "2e3 N" or "$ 12".
    thousands_separators
        Which of "." and "," separate thousands in an ambiguous number such as 1,250 or 1.250.
        Otherwise the separator in such a number is decimal.

    Returns
    -------
    The number as it is written, not in SI, and its unit, which may be empty. If the cell holds no
    finite number, they are NaN and "".
    """
    match = _match_numeral(cell)
    if match is None:
        return math.nan, ""
    exponent = match["exponent"] or ""
    if exponent:
        thousands_separators = ""  # 1,250e3 has decimals.
    integer_part, decimals = _split_at_decimal_separator(match["digits"], thousands_separators)
    if any(pattern.fullmatch(integer_part) for pattern in _GROUPED_INTEGER.values()):
        integer_part = re.sub("[.,]", "", integer_part)
    try:
        value = float(f"{integer_part}.{decimals}{exponent}")
    except ValueError:  # Separators are left that group no thousands, as in 1.2.3.
        return math.nan, ""
    if not math.isfinite(value):
        return math.nan, ""
    return value, match["unit"] or ""


def _split_at_decimal_separator(digits: str, thousands_separators: str) -> tuple[str, str]:
    """The integer part and the decimals. Only the last separator can be decimal, if it is alone."""
    separators = re.sub("[^.,]", "", digits)
    if not separators:
        return digits, ""
    last = separators[-1]
    if separators.count(last) > 1:
        return digits, ""
    if last in thousands_separators and _GROUPED_INTEGER[last].fullmatch(digits):
        return digits, ""
    integer_part, _, decimals = digits.partition(last)
    return integer_part, decimals


def _match_numeral(cell: str) -> re.Match[str] | None:
    """Match a cell, with any currency sign moved behind the amount, where a unit stands."""
    if len(cell) >= NUMERAL_LENGTH_LIMIT:
        return None
    if cell[:1] in _CURRENCY_SIGNS:
        cell = _PRICE.sub(r"\g<amount> \g<currency>", cell)
    cell = with_ascii_minus(cell)
    return _NUMERAL.fullmatch(_THOUSANDS_SPACE.sub("", cell))
