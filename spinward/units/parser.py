"""Units as engineers spell them, put into words that Pint reads the same way."""

import math
import re
from functools import cache, lru_cache
from typing import Any

from spinward.limits import MOST_QUANTITY_CHARACTERS

# Pint evaluates what it is given, so only names with one-digit powers get as far as Pint.
_WORD = r"[A-Za-zµμ°%_]+"
_FACTOR = rf"(?:{_WORD}(?:(?:\^|\*\*)-?[1-9]|⁻?[¹²³⁴]|-[1-4]|[2-4])?)"
_UNIT = re.compile(rf"(?:1?\s*/\s*)?{_FACTOR}(?:(?:\s*[*/·⋅∙×]\s*|\s+|[-.]){_FACTOR})*\.?")
# Words that Pint lacks, or takes for something else: "Nm" for a yarn count, "mil" for an angle.
_WORDS = {
    **{"Nm": "N*m", "Nmm": "N*mm", "Ns": "N*s", "Nms": "N*m*s", "kNm": "kN*m", "kNs": "kN*s"},
    **{"gmm": "g*mm", "gcm": "g*cm", "kgm": "kg*m", "kgmm": "kg*mm", "kgcm": "kg*cm"},
    **{"RPM": "rpm", "cpm": "rpm", "CPM": "rpm", "rev": "turn", "revs": "turn"},
    **{"mil": "thou", "mils": "thou", "Msi": "Mpsi", "lbm": "pound", "ozm": "ounce"},
    **{"gm": "g", "ips": "(in/s)"},
}
_FORCES = {"lb": "lbf", "lbs": "lbf", "pound": "lbf", "pounds": "lbf"}
_FORCES |= {"oz": "ozf", "ounce": "ozf", "ounces": "ozf", "klb": "kip"}
_DOUBTFUL = {
    "tons?|mt": '"t" for 1000 kg, or "short_ton" for 2000 lb',
    "gr": '"g" for grams, or "grain"',
    "grad": '"deg", or "gradian"',
    "mPa(?![*·⋅. -]s)": '"MPa", or "millipascal"',
    "Mm": '"mm", or "megameter"',
}
# Tables come in capitals too. In one of tests or runs, none of these means anything else.
_CASES = (
    "Pa kPa MPa GPa psi ksi Msi bar m mm cm µm um in inch inches meter meters ft mil mils "
    "kg g lb lbs lbm lbf oz slug N kN newton newtons Ns h hr hours min s sec rpm rev Hz kHz rad "
    "deg J kJ W kW hp"
)
_USUAL = {word.casefold(): word for word in _CASES.split()}

Measure = tuple[float, dict[str, float]]

# Sizes in Pint's root units, and then their powers.
_ROOTS = ("gram", "meter", "second", "radian")
EVERYDAY: dict[str, tuple[float, ...]] = {
    **{word: (size, 1, 0, 0, 0) for word, size in (("g", 1), ("kg", 1e3))},
    **{word: (size, 0, 1, 0, 0) for word, size in (("m", 1), ("mm", 1e-3), ("um", 1e-6))},
    **{word: (size, 0, 0, 1, 0) for word, size in (("s", 1), ("min", 60), ("h", 3600))},
    **{word: (size, 1, 1, -2, 0) for word, size in (("N", 1e3), ("kN", 1e6))},
    **{word: (size, 1, -1, -2, 0) for word, size in (("Pa", 1e3), ("MPa", 1e9), ("GPa", 1e12))},
    **{word: (size, 0, 0, 0, 1) for word, size in (("rad", 1), ("deg", math.pi / 180))},
    **{"rpm": (math.pi / 30, 0, 0, -1, 1), "Hz": (1, 0, 0, -1, 0), "%": (0.01, 0, 0, 0, 0)},
}


def is_well_formed(unit: str) -> bool:
    """Whether a text is names and small powers, joined by signs for "times" and "per"."""
    return len(unit) <= MOST_QUANTITY_CHARACTERS and bool(_UNIT.fullmatch(unit))


def usual_case(unit: str) -> str:
    """A unit such as "N/MM" in its usual letter case. "MN" might be either, and stays."""
    if re.fullmatch("mPa.+", unit):  # A viscosity.
        return unit
    unit = {"€": "EUR", "£": "GBP"}.get(unit, unit)
    return re.sub(r"[^\W\d_²³]+", lambda word: _USUAL.get(word[0].casefold(), word[0]), unit)


@lru_cache(maxsize=512)
def doubt(unit: str) -> str:
    """Advice, if a unit has a word that people use in two senses."""
    for word, advice in _DOUBTFUL.items():
        if found := re.search(rf"(?<![A-Za-z_])(?:{word})(?![A-Za-z_])", unit):
            return f'"{found[0]}" has two meanings. Write {advice}.'
    return ""


@lru_cache(maxsize=512)
def measure(unit: str, as_force: bool = False) -> Measure | None:
    """A unit's size in Pint's root units, and their powers. The radian counts as one of them.

    A plain pound or ounce is one of mass, unless it is taken `as_force`.
    """
    if unit and not is_well_formed(unit):
        return None
    return _everyday(unit) or by_pint(unit, as_force)


def _everyday(unit: str) -> Measure | None:
    """A product of `EVERYDAY` words, which spares the half second that Pint takes to start."""
    size, powers = 1.0, [0.0] * len(_ROOTS)
    product = unit[1:] if unit.startswith("1/") else f"*{unit}" * bool(unit)
    for factor in re.findall(r"[*/][^*/]*", product):
        found = re.fullmatch(r"([*/])([A-Za-z%]+)(?:\^([1-4]))?", factor)
        if not (found and found[2] in EVERYDAY):
            return None
        own, *roots = EVERYDAY[found[2]]
        power = int(found[3] or 1) * (1 if found[1] == "*" else -1)
        size *= own**power
        powers = [p + power * r for p, r in zip(powers, roots, strict=True)]
    return size, {name: power for name, power in zip(_ROOTS, powers, strict=True) if power}


def by_pint(unit: str, as_force: bool = False) -> Measure | None:
    """As `measure`, for any well-formed unit."""
    from pint.util import to_units_container

    words = _WORDS | _FORCES if as_force else _WORDS
    spelt = re.sub(
        r"(?<=[^*^])(?<![0-9])-(?=[1-4])|(?<=[A-Za-z])(?=[2-4])", _power, unit.rstrip(".")
    )
    spelt = re.sub(r"[⋅∙×.]|-(?![0-9])", "*", re.sub(r"^[rU](?=/min$)", "turn", spelt))
    spelt = re.sub(_WORD, lambda word: words.get(word[0], word[0]), spelt)
    try:
        parsed = registry().parse_units(f"1{spelt}" if spelt.startswith("/") else spelt)
        size, root = registry().get_root_units(parsed)
        powers: Any = to_units_container(root)
        # A decibel has no size: twice as many are not twice as much.
        if not 0 < size < math.inf or re.search("decibel|neper|octave|decade", str(parsed)):
            return None
        return float(size), {name: float(power) for name, power in powers.items()}
    except Exception:  # Pint's parser raises many unrelated types for text that is no unit.
        return None


def _power(sign: re.Match[str]) -> str:
    return f"^{sign[0]}"


@cache
def registry() -> Any:
    import pint  # Slow to import, and workers never need it.

    return pint.UnitRegistry()
