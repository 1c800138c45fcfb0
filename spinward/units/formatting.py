"""Numbers and quantities as text for people."""

import math
import re

from spinward.limits import MOST_QUANTITY_CHARACTERS
from spinward.units.kinds import Kind

_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_THOUSANDS_SEPARATOR_FROM = 10_000
_EXPONENT_FROM = 1e9


def quote(found: object) -> str:
    """A value from a file as its author would have typed it, for a message.

    Text is quoted, cut short if it is long, and has its control characters escaped. A table or a
    list is only named.
    """
    if isinstance(found, dict):
        return "a table"
    if isinstance(found, list):
        return "a list"
    text = str(found).lower() if isinstance(found, bool) else str(found)
    if len(text) > MOST_QUANTITY_CHARACTERS:
        text = text[:MOST_QUANTITY_CHARACTERS] + "…"
    text = _CONTROL_CHARACTER.sub(lambda control: repr(control[0]).strip("'"), text)
    return f'"{text}"' if isinstance(found, str) else text


def digits(number: float, count: int = 4) -> str:
    """Round a number to significant digits, with no exponent in the everyday range.

    Parameters
    ----------
    number
        Any number. NaN reads "failed", and an infinite one "unbounded".
    count
        The number of significant digits.

    Returns
    -------
    A text such as "0.01235", "1200" or "14,100".
    """
    if math.isnan(number):
        return "failed"
    if math.isinf(number):
        return "unbounded"
    rounded = float(f"{number:.{count}g}")
    # From 1000 on, or sooner where the format "g" would need an exponent, write a whole number.
    whole_number_from = 10 ** min(count, 3)
    if whole_number_from <= abs(rounded) < _EXPONENT_FROM:
        if abs(rounded) >= _THOUSANDS_SEPARATOR_FROM:
            return f"{rounded:,.0f}"
        return f"{rounded:.0f}"
    return f"{rounded + 0.0:.{count}g}"  # Adding 0.0 turns -0.0 into 0.0.


def show(value: float, kind: Kind, count: int = 4) -> str:
    """Write an SI value in the unit that people see: `show(0.012, LENGTH)` is "12 mm".

    Parameters
    ----------
    value
        In the unit `kind.si`. NaN and infinity are written as `digits` does, without a unit.
    kind
        The kind of quantity.
    count
        The number of significant digits.
    """
    number = digits(value / kind.factor, count)
    if not math.isfinite(value):
        return number
    return f"{number} {kind.shown}".strip()
