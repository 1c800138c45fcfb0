"""Units at the edge: text to SI on the way in, SI to an engineer's units on the way out."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, replace

from spinward.errors import InputError
from spinward.limits import MOST_QUANTITY_CHARACTERS as _LONGEST
from spinward.units import parser
from spinward.units.parser import measure


@dataclass(frozen=True)
class Kind:
    """A kind of quantity: its SI unit, the unit that people see, and that unit's size in SI."""

    name: str
    si: str
    shown: str
    factor: float = 1.0


NUMBER = Kind("number", "", "")
SHARE = Kind("share", "", "%", 0.01)
LENGTH = Kind("length", "m", "mm", 1e-3)
AREA = Kind("area", "m^2", "mm^2", 1e-6)
VOLUME = Kind("volume", "m^3", "cm^3", 1e-6)
DISPLACEMENT = Kind("volume for each turn", "m^3/rad", "cm^3/turn", 1e-6 / (2 * math.pi))
MASS = Kind("mass", "kg", "kg")
TIME = Kind("time", "s", "s")
HOURS = Kind("time", "s", "h", 3600)
YEARS = Kind("time", "s", "years", 365.25 * 86_400)
STRAIN_RATE = Kind("strain rate", "1/s", "1/h", 1 / 3600)
RATE = Kind("rate", "1/s", "1/s")
ANGLE = Kind("angle", "rad", "deg", math.pi / 180)
SPEED = Kind("speed", "rad/s", "rpm", math.pi / 30)
ANGULAR_RATE = Kind("angular rate", "rad/s", "rad/s")
FREQUENCY = Kind("frequency", "rad/s", "Hz", 2 * math.pi)
VELOCITY = Kind("velocity", "m/s", "m/s")
GRADE = Kind("balance grade", "m/s", "mm/s", 1e-3)
FORCE = Kind("force", "N", "N")
MOMENT = Kind("moment", "N*m", "N*m")
ENERGY = Kind("energy", "J", "J")
POWER = Kind("power", "W", "W")
COMPLIANCE = Kind("compliance", "1/Pa", "1/GPa", 1e-9)
STRESS = Kind("stress", "Pa", "MPa", 1e6)
DENSITY = Kind("density", "kg/m^3", "kg/m^3")
INERTIA = Kind("moment of inertia", "kg*m^2", "kg*m^2")
UNBALANCE = Kind("unbalance", "kg*m", "g*mm", 1e-6)
STIFFNESS = Kind("stiffness", "N/m", "N/mm", 1e3)
RECEPTANCE = Kind("receptance", "m/N", "um/N", 1e-6)
DAMPING = Kind("damping", "N*s/m", "N*s/m")
TILT_STIFFNESS = Kind("tilt stiffness", "N*m/rad", "N*m/rad")
TILT_DAMPING = Kind("tilt damping", "N*m*s/rad", "N*m*s/rad")

_NUMBER = r"[+-]?(?:[0-9]+(?:_[0-9]+)*\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_QUANTITY = re.compile(rf"({_NUMBER})\s*(.*)", re.DOTALL)


def to_si(found: object, kind: Kind) -> float:
    """The SI value of `"12 mm"`. A bare number passes only if it is 0 or needs no unit.

    A speed without an angle in its unit counts turns: 50 Hz = 3000 1/min = 314.16 rad/s.
    """
    number, unit = _split(found, kind)
    if unit:
        value = number * unit_size(unit, kind, found)
    elif kind.si and number != 0:
        raise InputError(
            f'found {quote(found)}, which has no unit. Write it as in "{number:g} {kind.shown}".'
        )
    else:
        value = number
    if not math.isfinite(value):
        raise InputError(f"found {quote(found)}; expected a finite {kind.name}.")
    return value


def _split(found: object, kind: Kind) -> tuple[float, str]:
    if isinstance(found, float):
        if not math.isfinite(found):
            raise InputError(f"found {found}; expected a finite {kind.name}.")
        return found, ""
    text = str(found).strip().replace("−", "-") if isinstance(found, str | int) else ""
    match = _QUANTITY.fullmatch(text) if len(text) <= _LONGEST else None
    if match is None or (match[2] and not parser.is_well_formed(match[2])):
        hint = " Use a decimal point, and no commas." if "," in text else ""
        raise InputError(f"found {quote(found)}; expected {_wanted(kind)}.{hint}")
    return float(match[1]), match[2]


def unit_size(unit: str, kind: Kind, found: object) -> float:
    """The SI value of one `unit`, which must measure `kind`."""
    if advice := parser.doubt(unit):
        raise InputError(f"found {quote(found)}; {advice}")
    if (measured := measure(unit)) is None:
        usual = parser.usual_case(unit)
        hint = f'Did you mean "{usual}"?' if measure(usual) else f"Expected {_wanted(kind)}."
        raise InputError(f'found {quote(found)}; "{unit}" is no known unit. {hint}')
    size, powers = measured
    if kind.si == "rad/s" and powers == {"second": -1}:
        if size == 1 and not re.search("Hz|hertz", unit):
            raise InputError(
                f'found {quote(found)}, which may mean "Hz" or "rad/s". Write one of them.'
            )
        return size * 2 * math.pi
    expected = measure(kind.si)
    # A pound of mass and one of force differ in dimension, so at most one of them fits.
    if expected and powers != expected[1]:
        size, powers = measure(unit, as_force=True) or measured
    if expected is None or powers != expected[1]:
        raise InputError(f"found {quote(found)}; expected {_wanted(kind)}.")
    return size / expected[0]


def kind_of(found: object) -> Kind:
    """The kind that a value's unit implies, shown in that unit. It is `NUMBER` with no unit."""
    unit = _split(found, NUMBER)[1]
    if not unit:
        return NUMBER
    if measure(unit) != measure(unit, as_force=True):
        raise InputError(
            f'found {quote(found)}, which may be of mass or of force. Write "lbm" or "lbf", '
            '"ozm" or "ozf".'
        )
    for kind in (SHARE, LENGTH, MASS, TIME, ANGLE, SPEED, FORCE, STRESS, STIFFNESS, DAMPING):
        with suppress(InputError):
            return replace(kind, shown=unit, factor=unit_size(unit, kind, found))
    if (measured := measure(unit)) is None:
        raise InputError(f'found {quote(found)}; "{unit}" is no known unit.')
    if re.search("deg[CF]|°[CF]|celsius|fahrenheit", unit, re.IGNORECASE):
        raise InputError(f'found {quote(found)}; give a temperature in "K".')
    symbols = {name: parser.registry().get_symbol(name) for name in measured[1]} | {"gram": "kg"}
    si = "*".join(symbols[n] + (f"^{p:g}" if p != 1 else "") for n, p in measured[1].items())
    kind = Kind("quantity", si, unit)
    return replace(kind, factor=unit_size(unit, kind, found))


def is_unit(text: str) -> bool:
    """Whether a text is a known unit of any kind."""
    return bool(text) and measure(text) is not None


def _wanted(kind: Kind) -> str:
    if not kind.si:
        return 'a plain number, or a share such as "15 %"'
    article = "an" if kind.name[0] in "aeiou" else "a"
    return f'{article} {kind.name} with its unit, such as "12 {kind.shown}"'


def quote(found: object) -> str:
    """A value as its author would have typed it, cut short if it is long."""
    if isinstance(found, dict | list):
        return "a table" if isinstance(found, dict) else "a list"
    text = str(found).lower() if isinstance(found, bool) else str(found)
    text = text if len(text) <= _LONGEST else text[:_LONGEST] + "…"
    text = re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda control: repr(control[0])[1:-1], text)
    return f'"{text}"' if isinstance(found, str) else text


def digits(number: float, count: int = 4) -> str:
    """A number rounded to `count` significant digits, with no exponent in the everyday range."""
    if math.isnan(number):
        return "failed"
    if math.isinf(number):
        return "unbounded"
    rounded = float(f"{number:.{count}g}")
    if 10 ** min(count, 3) <= abs(rounded) < 1e9:
        return f"{rounded:,.0f}" if abs(rounded) >= 10_000 else f"{rounded:.0f}"
    return f"{rounded + 0.0:.{count}g}"


def show(value: float, kind: Kind, count: int = 4) -> str:
    """An SI value for people: `show(0.012, LENGTH)` is "12 mm"."""
    text = digits(value / kind.factor, count)
    return f"{text} {kind.shown}".strip() if math.isfinite(value) else text
