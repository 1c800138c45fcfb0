"""Columns of amplitudes, which tables of balancing runs and of shaker tests both have."""

import re

import numpy as np

from spinward.arrays import Floats
from spinward.io.spreadsheet.reader import UserTable


def read_amplitudes(table: UserTable, column: str) -> tuple[Floats, str]:
    """Read a column of amplitudes, which may be levels in decibels.

    Returns
    -------
    The amplitudes, shape (rows,), and their unit as the table writes it. A level L in decibels
    becomes the amplitude 10^(L/20), with an empty unit.
    """
    values, unit = table.numbers(column)
    if is_decibels(unit):
        table.require(column, abs(values) < 400, "-400 to 400 dB")
        return np.asarray(10 ** (values / 20)), ""
    is_in_range = (values > 1e-30) & (values < 1e30)
    table.require(column, (values == 0) | is_in_range, "0 or more")
    return values, unit


def is_decibels(unit: str) -> bool:
    """Whether a unit starts with dB, AdB or VdB."""
    return bool(re.match(r"[av]?db", unit, re.IGNORECASE))
