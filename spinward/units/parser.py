"""The size and the dimension of a unit: from a small table where that will do, or else by Pint."""

import math
import re
from functools import cache, lru_cache
from typing import Any, NamedTuple

from spinward.units.spelling import is_well_formed, to_pint_spelling


class Measure(NamedTuple):
    """A unit as a multiple of Pint's root units, among which the radian counts.

    Attributes
    ----------
    size
        The multiple. The root unit of mass is the gram, so a newton has the size 1000.
    powers
        The power of each root unit, such as {"meter": 1, "second": -1}. None of them is 0.
    """

    size: float
    powers: dict[str, float]


_ROOT_UNITS = ("gram", "meter", "second", "radian")
_MASS = {"gram": 1.0}
_LENGTH = {"meter": 1.0}
_TIME = {"second": 1.0}
_ANGLE = {"radian": 1.0}
_FORCE = {"gram": 1.0, "meter": 1.0, "second": -2.0}
_PRESSURE = {"gram": 1.0, "meter": -1.0, "second": -2.0}

COMMON_UNITS = {
    "g": Measure(1, _MASS),
    "kg": Measure(1e3, _MASS),
    "m": Measure(1, _LENGTH),
    "mm": Measure(1e-3, _LENGTH),
    "um": Measure(1e-6, _LENGTH),
    "s": Measure(1, _TIME),
    "min": Measure(60, _TIME),
    "h": Measure(3600, _TIME),
    "N": Measure(1e3, _FORCE),
    "kN": Measure(1e6, _FORCE),
    "Pa": Measure(1e3, _PRESSURE),
    "MPa": Measure(1e9, _PRESSURE),
    "GPa": Measure(1e12, _PRESSURE),
    "rad": Measure(1, _ANGLE),
    "deg": Measure(math.pi / 180, _ANGLE),
    "rpm": Measure(math.pi / 30, {"second": -1.0, "radian": 1.0}),
    "Hz": Measure(1, {"second": -1.0}),
    "%": Measure(0.01, {}),
}
"""Most files need no other units, which spares them the half second that Pint takes to start."""

_COMMON_FACTOR = re.compile(r"(?P<operator>[*/])(?P<word>[A-Za-z%]+)(?:\^(?P<power>[1-4]))?")
_LOGARITHMIC_UNIT = re.compile("decibel|neper|octave|decade")


@lru_cache(maxsize=512)
def measure(unit: str, as_force: bool = False) -> Measure | None:
    """Find the size and the dimension of a unit.

    Parameters
    ----------
    unit
        As an engineer writes it, such as "N·m/deg". The empty text is the unit of a plain number.
    as_force
        Whether a plain pound or ounce is one of force, and not of mass.

    Returns
    -------
    The unit in Pint's root units, or None if it is no known unit.
    """
    if unit and not is_well_formed(unit):
        return None
    return _measure_common_unit(unit) or measure_with_pint(unit, as_force)


def measure_with_pint(unit: str, as_force: bool = False) -> Measure | None:
    """As `measure`, but always by Pint. The unit must be well formed."""
    from pint.util import to_units_container

    try:
        parsed = registry().parse_units(to_pint_spelling(unit, as_force))
        size, root_units = registry().get_root_units(parsed)
        powers: Any = to_units_container(root_units)
        # A decibel has no size: twice as many are not twice as much.
        if not 0 < size < math.inf or _LOGARITHMIC_UNIT.search(str(parsed)):
            return None
        return Measure(float(size), {name: float(power) for name, power in powers.items()})
    except Exception:  # Pint's parser raises many unrelated types for text that is no unit.
        return None


@cache
def registry() -> Any:
    """Pint's registry of units, made on first use."""
    import pint  # Slow to import, and workers never need it.

    return pint.UnitRegistry()


def _measure_common_unit(unit: str) -> Measure | None:
    """The measure of `COMMON_UNITS` joined by *, / and ^, or None for any other unit."""
    if not unit:
        return Measure(1.0, {})
    # Give the first factor an operator too: "N/mm" becomes "*N/mm", and "1/s" becomes "/s".
    product = unit.removeprefix("1") if unit.startswith("1/") else f"*{unit}"
    size = 1.0
    powers = dict.fromkeys(_ROOT_UNITS, 0.0)
    for text in re.findall(r"[*/][^*/]*", product):
        factor = _COMMON_FACTOR.fullmatch(text)
        if factor is None or factor["word"] not in COMMON_UNITS:
            return None
        exponent = int(factor["power"] or 1)
        if factor["operator"] == "/":
            exponent = -exponent
        common_unit = COMMON_UNITS[factor["word"]]
        size *= common_unit.size**exponent
        for root_unit, power in common_unit.powers.items():
            powers[root_unit] += exponent * power
    return Measure(size, {root_unit: power for root_unit, power in powers.items() if power})
