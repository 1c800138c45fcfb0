"""Units as engineers spell them, and their translation into words that Pint reads the same way."""

import re
from functools import lru_cache

from spinward.limits import MOST_QUANTITY_CHARACTERS

# Pint evaluates what it is given, so only names with one-digit powers get as far as Pint.
_WORD = r"[A-Za-zµμ°%_]+"
_POWER = r"(?:\^|\*\*)-?(?:[0-9]\.[0-9]{1,3}|[1-9])|⁻?[¹²³⁴]|-[1-4]|[2-4]"
_FACTOR = rf"(?:{_WORD}(?:{_POWER})?)"
_TIMES_OR_PER = r"(?:\s*[*/·⋅∙×]\s*|\s+|[-.])"
_WELL_FORMED_UNIT = re.compile(rf"(?:1?\s*/\s*)?{_FACTOR}(?:{_TIMES_OR_PER}{_FACTOR})*\.?")

# Where a power lacks its "^", as in "min-1" and "mm2".
_IMPLICIT_POWER = re.compile(r"(?<=[^*^])(?<![0-9])-(?=[1-4])|(?<=[A-Za-z])(?=[2-4])")
# The signs for "times" that Pint does not know, as in "g.mm" and "lb-s".
_OTHER_TIMES_SIGN = re.compile(r"[⋅∙×]|\.(?![0-9])|-(?![0-9])")
# The turns of "r/min" and of the German "U/min".
_TURN_LETTER = re.compile(r"^[rU](?=/min$)")

# Words that Pint lacks, or takes for something else: "Nm" for a yarn count, "mil" for an angle.
_PINT_WORDS = {
    "Nm": "N*m",
    "Nmm": "N*mm",
    "Ns": "N*s",
    "Nms": "N*m*s",
    "kNm": "kN*m",
    "kNs": "kN*s",
    "gmm": "g*mm",
    "gcm": "g*cm",
    "kgm": "kg*m",
    "kgmm": "kg*mm",
    "kgcm": "kg*cm",
    "RPM": "rpm",
    "cpm": "rpm",
    "CPM": "rpm",
    "rev": "turn",
    "revs": "turn",
    "mil": "thou",
    "mils": "thou",
    "Msi": "Mpsi",
    "lbm": "pound",
    "ozm": "ounce",
    "gm": "g",
    "ips": "(in/s)",
}
# Words for a mass that people also use for its weight.
_PINT_WORDS_AS_FORCE = {
    "lb": "lbf",
    "lbs": "lbf",
    "pound": "lbf",
    "pounds": "lbf",
    "oz": "ozf",
    "ounce": "ozf",
    "ounces": "ozf",
    "klb": "kip",
}
# The pattern of each word that people use in two senses, and what to write instead.
_AMBIGUOUS_WORDS = {
    "tons?|mt": '"t" for 1000 kg, or "short_ton" for 2000 lb',
    "gr": '"g" for grams, or "grain"',
    "grad": '"deg", or "gradian"',
    "mPa(?![*·⋅. -]s)": '"MPa", or "millipascal"',
    "Mm": '"mm", or "megameter"',
}
# Tables come in capitals too. In a table of tests or runs, none of these means anything else.
_CASE_INSENSITIVE_WORDS = (
    "Pa kPa MPa GPa psi ksi Msi bar m mm cm µm um in inch inches meter meters ft mil mils "
    "kg g lb lbs lbm lbf oz slug N kN newton newtons Ns h hr hours min s sec rpm rev Hz kHz rad "
    "deg J kJ W kW hp"
)
_USUAL_CASE = {word.casefold(): word for word in _CASE_INSENSITIVE_WORDS.split()}
_CURRENCY_CODES = {"€": "EUR", "£": "GBP"}


def is_well_formed(unit: str) -> bool:
    """Whether a text is names and small powers, joined by signs for "times" and "per"."""
    return len(unit) <= MOST_QUANTITY_CHARACTERS and bool(_WELL_FORMED_UNIT.fullmatch(unit))


def usual_case(unit: str) -> str:
    """A unit such as "N/MM" in its usual letter case. "MN" might be mN or MN, and stays."""
    if re.fullmatch("mPa.+", unit):  # A viscosity, in mPa s.
        return unit
    unit = _CURRENCY_CODES.get(unit, unit)
    return re.sub(r"[^\W\d_²³]+", lambda word: _USUAL_CASE.get(word[0].casefold(), word[0]), unit)


@lru_cache(maxsize=512)
def ambiguity_advice(unit: str) -> str:
    """What to write instead, if a unit has a word that people use in two senses, or else ""."""
    for pattern, alternatives in _AMBIGUOUS_WORDS.items():
        word = re.search(rf"(?<![A-Za-z_])(?:{pattern})(?![A-Za-z_])", unit)
        if word:
            return f'"{word[0]}" has two meanings. Write {alternatives}.'
    return ""


def to_pint_spelling(unit: str, as_force: bool) -> str:
    """Rewrite a unit for Pint: "lb-in-s2" becomes "lb*in*s^2".

    Parameters
    ----------
    unit
        A unit for which `is_well_formed` holds.
    as_force
        Whether a plain pound or ounce is one of force, and not of mass.
    """
    words = _PINT_WORDS | _PINT_WORDS_AS_FORCE if as_force else _PINT_WORDS
    text = unit.rstrip(".")
    text = _IMPLICIT_POWER.sub(r"^\g<0>", text)
    text = _TURN_LETTER.sub("turn", text)
    text = _OTHER_TIMES_SIGN.sub("*", text)
    text = re.sub(_WORD, lambda word: words.get(word[0], word[0]), text)
    return f"1{text}" if text.startswith("/") else text
