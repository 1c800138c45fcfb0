"""A workbook's values as text: numbers with all their digits, shares, dates and durations."""

import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache

# Day 0 of a workbook, as it counts until February 1900.
_DAY_ZERO = datetime(1899, 12, 31)
# From day 60 on, it counts a 29 February 1900 that never was.
_FIRST_DAY_AFTER_FALSE_LEAP_DAY = datetime(1900, 3, 1)
# What a number format shows as it stands: quoted or escaped text, a colour or a locale.
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]', re.IGNORECASE)


def cell_text(value: object, number_format: str | None) -> str:
    """A cell's value as text, such as "12.5", "15 %", "2026-03-04 14:30" or "0:02:00"."""
    if isinstance(value, str | bool):
        return str(value)
    if isinstance(value, int | float):
        if "%" in _format_codes(number_format):
            # A cell that shows 15 % holds 0.15, which would be misread under the heading "[%]".
            return f"{100 * value:.15g} %"
        return str(value).removesuffix(".0")
    if isinstance(value, time):
        return _duration_text(datetime.combine(_DAY_ZERO, value) - _DAY_ZERO)
    if isinstance(value, timedelta):
        return _duration_text(value)
    if isinstance(value, datetime):
        if is_time_format(number_format) and value < _FIRST_DAY_AFTER_FALSE_LEAP_DAY:
            return _duration_text(value - _DAY_ZERO)  # A day or more, formatted as a time of day.
        return _date_text(value)
    return value.isoformat() if isinstance(value, date) else str(value)


def is_time_format(number_format: str | None) -> bool:
    """Whether a number format shows hours or seconds, and no day or year."""
    codes = set(_format_codes(number_format))
    return bool(codes & set("hs")) and not codes & set("dy")


@lru_cache(maxsize=256)
def _format_codes(number_format: str | None) -> str:
    """The characters of a number format that stand for a part of the value, in lower case."""
    return _LITERAL.sub("", number_format or "").lower()


def _duration_text(duration: timedelta) -> str:
    """Hours, minutes and seconds, to the millisecond. All three stand, so it has one meaning."""
    sign = "-" if duration < timedelta(0) else ""
    minutes, seconds = divmod(round(abs(duration.total_seconds()), 3), 60)
    hours, minutes = divmod(int(minutes), 60)
    seconds_text = f"{seconds:06.3f}".rstrip("0").removesuffix(".")
    return f"{sign}{hours}:{minutes:02}:{seconds_text}"


def _date_text(moment: datetime) -> str:
    """A date as in ISO 8601, without the seconds or the time of day where those are 0."""
    if moment.time() == time():
        return moment.date().isoformat()
    if moment.second == 0 and moment.microsecond == 0:
        return moment.isoformat(" ", "minutes")
    return moment.isoformat(" ")
