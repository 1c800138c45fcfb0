"""Amplitudes and phases, which tables of balancing runs and of shaker tests both have."""

import re

import numpy as np

from spinward.arrays import Floats
from spinward.errors import InputError
from spinward.io.spreadsheet.user_table import UserTable

PHASE_NAMES = ("phase", "phase_lag", "phase_lead")
"""The names of a column of phases. The last two say which way it counts."""


def phase_column(table: UserTable, suffix: str = "") -> str:
    """The name under which a table has the phases of a sensor, or the plain one if it has none."""
    names = [name + suffix for name in PHASE_NAMES]
    return next((name for name in names if name in table), names[0])


def resolve_phase_sign(table: UserTable, columns: list[str], is_lag: bool | None) -> bool | None:
    """Whether phases are lags, by their `columns` and by the command. None if neither says."""
    stated_by = "--lag" if is_lag else "--lead"
    for column in columns:
        if "_lag" not in column and "_lead" not in column:
            continue
        heading = f'the heading "{table.heading(column)}"'
        if is_lag is not None and is_lag != ("_lag" in column):
            raise InputError(f"{table.source}: {heading} contradicts {stated_by}. Correct one.")
        is_lag = "_lag" in column
        stated_by = heading
    return is_lag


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
