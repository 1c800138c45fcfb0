"""Columns that tables of vibration share."""

import re

import numpy as np

from spinward.arrays import Floats
from spinward.io.spreadsheet.reader import UserTable


def amplitudes(table: UserTable, name: str) -> tuple[Floats, str]:
    """A column of amplitudes, and their unit. Decibels become amplitudes without one."""
    values, unit = table.numbers(name)
    if in_decibels(unit):
        table.require(name, abs(values) < 400, "-400 to 400 dB")
        return np.asarray(10 ** (values / 20)), ""
    table.require(name, (values == 0) | ((values > 1e-30) & (values < 1e30)), "0 or more")
    return values, unit


def in_decibels(unit: str) -> bool:
    return bool(re.match(r"[av]?db", unit, re.IGNORECASE))
