"""Damage from a table of one specimen's measurements."""

import numpy as np

from spinward.arrays import Floats
from spinward.errors import InputError
from spinward.io.spreadsheet.reader import UserTable
from spinward.studies.fitting.damage import indicators


def measured_damage(
    table: UserTable,
    column: str,
    against: str,
    method: str,
    reference: float | None,
    exponent: float | None,
) -> tuple[Floats, Floats, list[str]]:
    """The column `against`, the damage in each row, and warnings."""
    if method.startswith("creep") != (exponent is not None):
        problem = "is needed for" if exponent is None else "has no effect on"
        raise InputError(f"--exponent: Norton's n {problem} the method {method}.")
    for option, value in (("--reference", reference), ("--exponent", exponent)):
        if value is not None and not 0 < value < np.inf:
            raise InputError(f"{option}: found {value:g}; allowed: more than 0.")
    at, values = table.numbers(against)[0], table.numbers(column)[0]
    table.require(against, np.diff(at, prepend=-np.inf) > 0, "values that rise, of one specimen")
    if method == "creep-strain":
        if len(table) < 3:
            raise InputError(f"{table.source}: has {len(table)} rows; a creep rate needs 3.")
        rising = np.diff(values, prepend=-np.inf) > 0
        table.require(column, rising, "a strain that rises. Thin out or smooth noisy readings")
        values = np.gradient(values, at)
    table.require(column, values > 0, "more than 0")
    if method.startswith("modulus"):
        damage = indicators.from_modulus(values, reference, by_energy=method == "modulus-root")
    else:
        damage = indicators.from_growth(values, reference, exponent or 1.0)
    warnings = []
    if damage.min() < -0.01:
        warnings.append("Some damage is below 0: the reference is wrong, or readings scatter.")
    if damage.min() > 0.2:
        warnings.append("Even the least damage is large. Is --reference in the column's unit?")
    return at, damage, warnings
