"""From a value as a user writes it, such as "12 mm", to SI."""

import math
import re
from contextlib import suppress
from dataclasses import replace

from spinward.errors import InputError
from spinward.limits import MOST_QUANTITY_CHARACTERS
from spinward.units import kinds, parser, spelling
from spinward.units.formatting import quote
from spinward.units.kinds import Kind
from spinward.units.minus_sign import with_ascii_minus
from spinward.units.parser import measure

_NUMBER = r"[+-]?(?:[0-9]+(?:_[0-9]+)*\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_QUANTITY = re.compile(rf"(?P<number>{_NUMBER})\s*(?P<unit>.*)", re.DOTALL)
# The kinds that `kind_of` knows by name, in the order in which it tries them.
_RECOGNIZED_KINDS = (
    kinds.SHARE,
    kinds.LENGTH,
    kinds.MASS,
    kinds.TIME,
    kinds.ANGLE,
    kinds.SPEED,
    kinds.FORCE,
    kinds.STRESS,
    kinds.STIFFNESS,
    kinds.DAMPING,
)


def to_si(found: object, kind: Kind) -> float:
    """Convert a value from a file or the command line to SI.

    A speed without an angle in its unit counts turns: 50 Hz = 3000 1/min = 314.16 rad/s.

    Parameters
    ----------
    found
        A text such as "12 mm". A bare number passes only if it is 0 or needs no unit.
    kind
        The kind of quantity that is expected.

    Returns
    -------
    The finite value in the unit `kind.si`.

    Raises
    ------
    InputError
        If the number is malformed, or the unit is missing, unknown, ambiguous or of another kind.
    """
    number, unit = _split_quantity(found, kind)
    if unit:
        value = number * unit_size(unit, kind, found)
    elif kind.si and number != 0:
        hint = f'Write it as in "{number:g} {kind.shown}"'
        if kind.factor != 1:
            hint += f', or as "{number:g} {kind.si}" if it is SI'
        raise InputError(f"found {quote(found)}, which has no unit. {hint}.")
    else:
        value = number
    if not math.isfinite(value):
        raise InputError(f"found {quote(found)}; expected a finite {kind.name}.")
    return value


def unit_size(unit: str, kind: Kind, found: object) -> float:
    """Find the SI value of one unit.

    Parameters
    ----------
    unit
        Such as "mm" or "lb-s/in".
    kind
        The kind of quantity that the unit must measure.
    found
        The value that the unit comes from, which an error quotes.

    Returns
    -------
    The size in the unit `kind.si`: 0.001 for "mm".
    """
    advice = spelling.ambiguity_advice(unit)
    if advice:
        raise InputError(f"found {quote(found)}; {advice}")
    measured = measure(unit)
    if measured is None:
        respelled = spelling.usual_case(unit)
        hint = (
            f'Did you mean "{respelled}"?' if measure(respelled) else f"Expected {_example(kind)}."
        )
        raise InputError(f'found {quote(found)}; "{unit}" is no known unit. {hint}')

    if kind.si == "rad/s" and measured.powers == {"second": -1}:
        # A unit without an angle counts turns, but people write 1/s for rad/s too.
        if measured.size == 1 and not re.search("Hz|hertz", unit):
            raise InputError(
                f'found {quote(found)}, which may mean "Hz" or "rad/s". Write one of them.'
            )
        return measured.size * 2 * math.pi

    if kind == kinds.PER_TIME:
        if re.search("Hz|hertz", unit):
            raise InputError(
                f'found {quote(found)} for a value that may count radians or turns. Write "1/s", '
                'or multiply its expression by "1 rad" or "1 turn".'
            )
        if "rad" in unit and measured.powers == {"radian": 1, "second": -1}:
            return measured.size

    si_unit = measure(kind.si)
    # A pound of mass and one of force differ in dimension, so at most one of them fits.
    if si_unit and measured.powers != si_unit.powers:
        measured = measure(unit, as_force=True) or measured
    if si_unit is None or measured.powers != si_unit.powers:
        raise InputError(f"found {quote(found)}; expected {_example(kind)}.")
    return measured.size / si_unit.size


def kind_of(found: object) -> Kind:
    """Infer the kind of quantity from a value's unit, for an input that declares none.

    Parameters
    ----------
    found
        A value such as "5 kN" or "3 W/K".

    Returns
    -------
    A kind that is shown in that unit, or `NUMBER` if the value has no unit.

    Raises
    ------
    InputError
        If the unit is unknown, may be of mass or of force, or is a temperature with an offset.
    """
    _, unit = _split_quantity(found, kinds.NUMBER)
    if not unit:
        return kinds.NUMBER
    measured = measure(unit)
    if measured != measure(unit, as_force=True):
        raise InputError(
            f'found {quote(found)}, which may be of mass or of force. Write "lbm" or "lbf", '
            '"ozm" or "ozf".'
        )
    for kind in _RECOGNIZED_KINDS:
        with suppress(InputError):
            return replace(kind, shown=unit, factor=unit_size(unit, kind, found))
    if measured is None:
        raise InputError(f'found {quote(found)}; "{unit}" is no known unit.')
    if re.search("deg[CF]|°[CF]|celsius|fahrenheit", unit, re.IGNORECASE):
        raise InputError(f'found {quote(found)}; give a temperature in "K".')
    kind = Kind(name="quantity", si=_si_unit_of(measured.powers), shown=unit)
    return replace(kind, factor=unit_size(unit, kind, found))


def is_unit(text: str) -> bool:
    """Whether a text is a known unit of any kind."""
    return bool(text) and measure(text) is not None


def _split_quantity(found: object, kind: Kind) -> tuple[float, str]:
    """The number, and the unit, which is empty or well formed but may be unknown."""
    if isinstance(found, float):
        if not math.isfinite(found):
            raise InputError(f"found {found}; expected a finite {kind.name}.")
        return found, ""
    text = with_ascii_minus(str(found).strip()) if isinstance(found, str | int) else ""
    match = _QUANTITY.fullmatch(text) if len(text) <= MOST_QUANTITY_CHARACTERS else None
    if match is None or (match["unit"] and not spelling.is_well_formed(match["unit"])):
        hint = " Use a decimal point, and no commas." if "," in text else ""
        raise InputError(f"found {quote(found)}; expected {_example(kind)}.{hint}")
    return float(match["number"]), match["unit"]


def _si_unit_of(powers: dict[str, float]) -> str:
    """The product of SI base units with these powers of Pint's root units, as in "kg*s^-2"."""
    factors = []
    for root_unit, power in powers.items():
        symbol = "kg" if root_unit == "gram" else parser.registry().get_symbol(root_unit)
        factors.append(symbol if power == 1 else f"{symbol}^{power:g}")
    return "*".join(factors)


def _example(kind: Kind) -> str:
    """What a value of this kind looks like, to follow "expected" in a message."""
    if not kind.si:
        return 'a plain number, or a share such as "15 %"'
    article = "an" if kind.name[0] in "aeiou" else "a"
    return f'{article} {kind.name} with its unit, such as "12 {kind.shown}"'
