"""Numbers in a table's cells, with a decimal point or a decimal comma."""

import math
import re

_CELL = re.compile(
    r"([+-]?(?:[0-9]|[.,][0-9])[0-9.,]*)([eE][+-]?[0-9]+)?\s*"
    # What goes on as a sum, a fraction, a date or a power is no unit.
    r"((?![eE](?:[+-]|$)|[/*x×·]\s*[0-9])[^0-9.,:+\-–^⁰¹²³⁴-⁹±\s].*|1/[^0-9\s].*)?"
)
_SPACED = re.compile(r"(?<=[0-9])[ \u00a0\u202f\u2009'’](?=[0-9]{3}(?![0-9]))")
_PRICE = re.compile(r"^([$€£¥])\s*(.+)")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9][0-9]{{0,2}}(?:\{mark}[0-9]{{3}})+") for mark in ".,"}
LONGEST = 100


def is_numeral(cell: str) -> bool:
    return _match(cell) is not None


def parse_numeral(cell: str, thousands: str = "") -> tuple[float, str]:
    """The number in a cell, or else NaN, and any unit after it.

    The mark in 1,250 or 1.250 is decimal unless it is among `thousands`.
    """
    if (match := _match(cell)) is None:
        return math.nan, ""
    number, exponent = match[1], match[2] or ""
    marks = re.sub("[^.,]", "", number)
    last = marks[-1:]
    is_whole = not last or marks.count(last) > 1
    if is_whole or (last in thousands and not exponent and _GROUPED[last].fullmatch(number)):
        whole, part = number, ""
    else:
        whole, _, part = number.partition(last)
    if any(each.fullmatch(whole) for each in _GROUPED.values()):
        whole = re.sub("[.,]", "", whole)
    try:
        value = float(f"{whole}.{part}{exponent}")
    except ValueError:
        return math.nan, ""
    return (value, match[3] or "") if math.isfinite(value) else (math.nan, "")


def _match(cell: str) -> re.Match[str] | None:
    if len(cell) >= LONGEST:
        return None
    if cell[:1] in "$€£¥":
        cell = _PRICE.sub(r"\2 \1", cell)
    return _CELL.fullmatch(_SPACED.sub("", cell.replace("−", "-")))
