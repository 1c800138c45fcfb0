"""The history of damage, from a table of one specimen's measurements."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError
from spinward.io.spreadsheet.user_table import UserTable
from spinward.studies.fitting.damage.indicators import damage_from_growth, damage_from_modulus

NEGATIVE_DAMAGE = CaveatType(
    "measured-damage-negative",
    Severity.CAUTION,
    "A measured damage is below −0.01, so the undamaged value is wrong or the readings scatter.",
)
LARGE_INITIAL_DAMAGE = CaveatType(
    "measured-damage-starts-large",
    Severity.CAUTION,
    "Every measured damage is above 0.2, so the undamaged value may be in another unit.",
)

# The least damage of a specimen is expected in this range.
_LOWEST_PLAUSIBLE = -0.01
_HIGHEST_PLAUSIBLE = 0.2


@dataclass(frozen=True)
class DamageHistory:
    """A specimen's damage against its age.

    Attributes
    ----------
    age_heading
        The heading of the column of cycles or time.
    age, damage
        That column in the table's unit, and D. Both have the shape (rows,).
    """

    age_heading: str
    age: Floats
    damage: Floats
    warnings: list[Caveat]

    def to_json(self) -> dict[str, object]:
        """What `damage --json` prints."""
        rows = zip(self.age, self.damage, strict=True)
        return {"damage": [{"at": age, "damage": damage} for age, damage in rows]}


def measure_damage(
    table: UserTable,
    *,
    column: str,
    age_column: str,
    method: str,
    undamaged: float | None,
    exponent: float | None,
) -> DamageHistory:
    """Turn a column of measurements into damage, by one of the formulas of `indicators`.

    Parameters
    ----------
    table, column, age_column
        The table, and the headings of the measurement and of the cycles or the time.
    method
        "modulus", "modulus-root", "strain-range", "creep-rate" or "creep-strain".
    undamaged
        The measurement without damage, in the column's unit, or None to take it from the column.
    exponent
        Norton's n, for the two methods of creep alone.
    """
    _require_valid_options(method, undamaged, exponent)
    age = table.numbers(age_column)[0]
    values = table.numbers(column)[0]
    table.require(age_column, _is_rising(age), "values that rise, of one specimen")
    if method == "creep-strain":
        values = _creep_rate(table, column, strain=values, time=age)
    table.require(column, values > 0, "more than 0")
    if method.startswith("modulus"):
        damage = damage_from_modulus(values, undamaged, equal_energy=method == "modulus-root")
    else:
        damage = damage_from_growth(values, undamaged, exponent or 1.0)

    warnings = table.grid.caveats
    if damage.min() < _LOWEST_PLAUSIBLE:
        text = "Some damage is below 0: the reference is wrong, or readings scatter."
        warnings.append(NEGATIVE_DAMAGE(text))
    if damage.min() > _HIGHEST_PLAUSIBLE:
        text = "Even the least damage is large. Is --reference in the column's unit?"
        warnings.append(LARGE_INITIAL_DAMAGE(text))
    return DamageHistory(table.heading(age_column), age, damage, warnings)


def _require_valid_options(method: str, undamaged: float | None, exponent: float | None) -> None:
    """Refuse an exponent that is missing or has no use, and values that are not positive."""
    is_creep = method.startswith("creep")
    if is_creep and exponent is None:
        raise InputError(f"--exponent: Norton's n is needed for the method {method}.")
    if not is_creep and exponent is not None:
        raise InputError(f"--exponent: Norton's n has no effect on the method {method}.")
    for option, value in (("--reference", undamaged), ("--exponent", exponent)):
        if value is not None and not 0 < value < np.inf:
            raise InputError(f"{option}: found {value:g}; allowed: more than 0.")


def _creep_rate(table: UserTable, column: str, strain: Floats, time: Floats) -> Floats:
    """The slope of a rising strain against time, by finite differences."""
    if len(table) < 3:
        raise InputError(f"{table.source}: has {len(table)} rows; a creep rate needs 3.")
    allowed = "a strain that rises. Thin out or smooth noisy readings"
    table.require(column, _is_rising(strain), allowed)
    return np.asarray(np.gradient(strain, time))


def _is_rising(values: Floats) -> Bools:
    """Whether each value is above the one before it. The first one is."""
    return np.diff(values, prepend=-np.inf) > 0
