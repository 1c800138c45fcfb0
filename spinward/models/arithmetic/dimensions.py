"""The dimension of a value, and the unit in which a result of that dimension is shown.

An angle counts as a dimension only among angles, times and plain numbers, where it tells a speed
from a rate. Beside a mass or a length it drops out, so that m r Ω² is a force.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from spinward import units as u
from spinward.errors import InputError
from spinward.units.kinds import PER_TIME
from spinward.units.parser import registry
from spinward.units.spelling import ambiguity_advice, usual_case

# Pint's root units, in the order in which a unit is spelt.
_SYMBOLS = {"gram": "kg", "meter": "m", "radian": "rad", "second": "s"}
_FINEST_POWER = 10**6
# Of the kinds that share a dimension, a product gets the first.
_KINDS = (
    *(u.NUMBER, u.LENGTH, u.AREA, u.VOLUME, u.MASS, u.TIME, u.ANGLE, u.SPEED, PER_TIME),
    *(u.VELOCITY, u.FORCE, u.ENERGY, u.POWER, u.STRESS, u.COMPLIANCE, u.DENSITY, u.INERTIA),
    *(u.ANGULAR_MOMENTUM, u.UNBALANCE, u.STIFFNESS, u.RECEPTANCE, u.DAMPING),
    *(u.TILT_STIFFNESS, u.TILT_DAMPING, u.DISPLACEMENT),
)
# Units that the table of common ones lacks, spelt so that Pint need not start.
_PLAIN_SPELLING = {"J": "N*m", "W": "N*m/s"}


@dataclass(frozen=True)
class Dimension:
    """The power of each of Pint's root units, sorted by their names. None of them is 0."""

    powers: tuple[tuple[str, Fraction], ...] = ()

    def times(self, other: "Dimension") -> "Dimension":
        """That of a product."""
        powers = dict(self.powers)
        for root, power in other.powers:
            powers[root] = powers.get(root, Fraction(0)) + power
        return Dimension(tuple(sorted(item for item in powers.items() if item[1])))

    def to_power(self, exponent: Fraction) -> "Dimension":
        """That of a power."""
        return Dimension(tuple((root, power * exponent) for root, power in self.powers if exponent))

    def without_angle(self) -> "Dimension":
        """With the radian as a plain number."""
        return Dimension(tuple(item for item in self.powers if item[0] != "radian"))

    @property
    def counts_angle(self) -> bool:
        """Whether it is made of angle and time alone."""
        return all(root in ("radian", "second") for root, _ in self.powers)

    def agrees_with(self, other: "Dimension") -> bool:
        """Whether values of the two may be added or compared."""
        if self.counts_angle:
            return self == other
        return self.without_angle() == other.without_angle()

    @property
    def unit(self) -> str:
        """In SI base units, such as "kg*m/s^2"."""
        order = list(_SYMBOLS)
        above = []
        below = []
        for root, power in sorted(self.powers, key=lambda item: [*order, item[0]].index(item[0])):
            symbol = _SYMBOLS.get(root) or registry().get_symbol(root)
            factor = symbol if abs(power) == 1 else f"{symbol}^{float(abs(power)):g}"
            if power > 0:
                above.append(factor)
            else:
                below.append(factor)
        if not below:
            return "*".join(above)
        return "/".join(["*".join(above) or "1", *below])


PLAIN = Dimension()


def exact(power: float) -> Fraction:
    """An exponent as a fraction, so that three times 1/3 is 1."""
    return Fraction(power).limit_denominator(_FINEST_POWER)


def read_unit(word: str, written: str) -> tuple[float, Dimension]:
    """The size in SI and the dimension of one word of a unit, in the quantity that is `written`.

    As everywhere in Spinward, the hertz counts turns: 1 Hz is 2π rad/s.
    """
    if word.startswith("°") and word != "°":
        raise InputError(f'found {u.quote(written)}; give a temperature in "K".')
    advice = ambiguity_advice(word)
    if advice:
        raise InputError(f"found {u.quote(written)}; {advice}")
    if not u.is_unit(word):
        hint = f' Did you mean "{usual_case(word)}"?' if u.is_unit(usual_case(word)) else ""
        raise InputError(f"{u.quote(word)} is no known unit.{hint}")
    kind = u.kind_of(f"1 {word}")
    return kind.factor, dimension_of(kind.si)


@cache
def dimension_of(unit: str) -> Dimension:
    """That of a known unit."""
    measured = u.measure(_PLAIN_SPELLING.get(unit, unit))
    if measured is None:
        raise InputError(f"{u.quote(unit)} is no known unit.")
    return Dimension(tuple(sorted((root, exact(power)) for root, power in measured.powers.items())))


def product_dimension(one: Dimension, other: Dimension) -> Dimension:
    """That of a product, in which an angle stays only where it has a meaning."""
    product = one.times(other)
    if one.counts_angle and other.counts_angle:
        return product
    if not product.counts_angle and _named_kind(product):
        return product
    return product.without_angle()


def kind_with(dimension: Dimension, operands: Sequence[u.Kind] = ()) -> u.Kind:
    """The kind of a result. Those of its `operands` choose among units of the same dimension."""
    named = _named_kind(dimension)
    units = [kind.si for kind in operands]
    if named == u.ENERGY and (u.FORCE.si in units or u.TILT_STIFFNESS.si in units):
        return u.MOMENT
    if named:
        return named
    if len(units) == 2 and units[0] in ("J", "N", "W", "Pa") and re.fullmatch(r"\w+", units[1]):
        quotient = dimension_of(units[0]).times(dimension_of(units[1]).to_power(Fraction(-1)))
        if quotient == dimension:
            return u.Kind("quantity", "/".join(units), "/".join(units))
    return u.Kind("quantity", dimension.unit, dimension.unit)


def can_be_written(dimension: Dimension) -> bool:
    """Whether a requirement can state its unit, whose exponents have few digits."""
    return all(abs(power) < 10 and (1000 * power).denominator == 1 for _, power in dimension.powers)


def _named_kind(dimension: Dimension) -> u.Kind | None:
    for kind in _KINDS:
        if dimension_of(kind.si) == dimension:
            return kind
    return None
