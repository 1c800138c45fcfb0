"""Durations written as a clock shows them, such as 0:02:30."""

import math
import re

from spinward import units as u
from spinward.errors import InputError

_CLOCK = re.compile(r"(?:([0-9]{1,9}):)?([0-9]{1,9}):([0-5][0-9](?:[.,][0-9]{1,9})?)")
# What a heading may state in place of a unit, and the seconds in the last of two parts.
_CLOCK_FORMS = (
    (re.compile(r"(?i)(?:hh?:)(?:mm?|min):(?:ss?|sec)"), math.nan),
    (re.compile(r"(?i)hh?:(?:mm?|min)"), 60.0),
    (re.compile(r"(?i)(?:mm?|min):(?:ss?|sec)"), 1.0),
)
_SIXTY = 60


def is_clock(cell: str) -> bool:
    """Whether a cell has the form 2:30 or 0:02:30."""
    return _CLOCK.fullmatch(cell) is not None


def is_clock_form(unit: str) -> bool:
    """Whether a column's unit is a form such as "h:mm:ss" or "mm:ss"."""
    return any(form.fullmatch(unit) for form, _ in _CLOCK_FORMS)


def parse_duration(cell: str, column_unit: str) -> tuple[float, str]:
    """Read a duration such as 0:02:30.

    Parameters
    ----------
    cell
        Hours, minutes and seconds. With two parts, the `column_unit` must say which they are.
    column_unit
        The unit of the cell's column, which may be empty, or a form such as "mm:ss".

    Returns
    -------
    The duration, and its unit: "" for the column's own, if that is one of time, or else "s". If the
    cell holds no duration, or an ambiguous one, they are NaN and "".
    """
    match = _CLOCK.fullmatch(cell)
    if match is None:
        return math.nan, ""
    hours, middle, last = match.groups()
    value = int(middle) * _SIXTY + float(last.replace(",", "."))
    if hours is None:
        sizes = [size for form, size in _CLOCK_FORMS if form.fullmatch(column_unit)]
        seconds = value * sizes[0] if sizes else math.nan
    else:
        seconds = int(hours) * _SIXTY**2 + value if int(middle) < _SIXTY else math.nan
    if math.isnan(seconds):
        return math.nan, ""
    try:
        return seconds / u.to_si(f"1 {column_unit}", u.TIME), ""
    except InputError:
        return seconds, "s"
