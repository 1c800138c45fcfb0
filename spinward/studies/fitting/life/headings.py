"""What the headings of a fatigue table say about its stresses and lives."""

import re

from spinward.io.spreadsheet.headings import split_heading
from spinward.studies.fitting.heading_words import has_words, words_of

# The patterns without capitals are for the result of `words_of`.
_SYMBOL = r"(?:s|sig|sigma|tau|stress) ?"
_RANGE = (
    rf"\w*range|delta\w*|d ?(?:s|sig|sigma|stress)|s ?r|\w*schwingbreite|etendue|plage|variation|"
    rf"(?:{_SYMBOL})?(?:p ?p|pk ?pk|ptp|p 2 p)|(?:peak|pk|p) ?(?:to )?(?:peak|pk|p|valley|trough)|"
    rf"peaktopeak|crete a crete|spitze (?:zu )?spitze|(?:{_SYMBOL})?max (?:{_SYMBOL})?min"
)
_AMPLITUDE = rf"\w*amplitude\w*|(?:{_SYMBOL})?ampl?|{_SYMBOL}a|\w*ausschlag\w*"
_ANY_STRESS = r"(?: (?:of|the|de|la|stress|sigma|tau|s|contrainte))*"
# The first pattern that a heading has decides, so "peak-to-peak" is no peak, and "half range" no
# range. "Zero to peak" is the amplitude of a reversed cycle, and the maximum of one from no load.
_MEASURES = (
    (("amplitude",), rf"(?:half|semi|demi|halbe|1 2|0 5){_ANY_STRESS} ?(?:{_RANGE}|{_AMPLITUDE})"),
    (("amplitude",), rf"(?:{_RANGE}){_ANY_STRESS} halved"),
    (("range",), rf"(?:double|doppel|doppelte|twice|^2(?: x)?){_ANY_STRESS} ?(?:{_AMPLITUDE})"),
    (("range",), _RANGE),
    (("amplitude",), rf"{_AMPLITUDE}|alternating|alternee|(?:{_SYMBOL})?alt|wechselspannung"),
    (("amplitude", "maximum"), r"(?:zero|0) (?:to )?(?:peak|pk|p)"),
    (("root mean square",), r"rms|root mean square"),
    (("maximum",), rf"(?:{_SYMBOL})?(?:max\w*|peak)|upper|crete|oberspannung|sigma o"),
    (("minimum",), rf"(?:{_SYMBOL})?min(?:im\w+|i)?|valley|trough|lower|unterspannung"),
    (("mean",), rf"(?:{_SYMBOL})?(?:mean|moy)|{_SYMBOL}m|midrange|moyenne|mittelspannung"),
)
# These name a component of the stress, or a condition of the test, and not the column's measure.
_NO_MEASURE = r"\b(?:m(?:ax|in)\w* (?:principal|shear)|(?:zero|no|constant) mean|mean corrected)\b"
_STATED_VALUE = r"[^\s(\[,;]+(?: stress)?\s*=\s*[^\s)\],;]+"

_RATIO = r"(?<![^\W_])(?:R(?:[ _-]ratio)?|(?i:ratio))"
_STATED_RATIO = re.compile(rf"{_RATIO}\s*[=:]\s*([+-]?\d*[.,]?\d+)(?![\d.]*\s*(?:[mµu]m|in\b|%))")
_APPENDED_RATIO = re.compile(rf"{_RATIO}[ _]?(-1(?:\.0)?|0(?:[.,]\d+)?)(?![\d.,])")
_STRESS_UNIT = re.compile(r"(?<![A-Za-z])([kMG]?Pa|[kp]si|N/mm(?:\^?2|²))(?![A-Za-z])", re.I)

_REVERSALS = r"\w*reversals?|2 (?:x )?n ?f?|half ?cycles?|demi cycles?|\w*umkehr\w*"
_CYCLES = (
    r"(?:k|m|kilo|mega|giga)?cyc(?:les?)?|runs?|n ?f?|\w*zyklen\w*|\w*spiel(?:e|zahl)|"
    r"\w*lastwechsel\w*|lw"
)
_MULTIPLES = {
    1e2: r"hundreds?",
    1e3: r"kilo\w*|k|kcyc\w*|thousands?|tausend|tsd|milliers?|000",
    1e6: r"mega\w*|m|mcyc\w*|millions?|millionen|mio|mill?",
    1e9: r"giga\w*|billions?|milliards?|milliarden",
}
_OTHER_UNIT = r"hours?|hrs?|h|minutes?|min|seconds?|sec|days?|years?|km|blocks?|per|time|lakhs?"
_FILLER = r"to|at|until|failure|fracture|rupture|total|count|number|no|of|in|x|s|1|log|lg|ln|10"
_POWER_OF_TEN = re.compile(
    r"10\s*(?:\^|\*\*)\s*-?(\d)|(?<![a-z])(?:1|(?<!\d))e[+-]?0?(\d)\b|(?<![\d.])1((?:[ ,.']?0){2,})"
)
_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


def measures_named_in(heading: str) -> tuple[str, ...]:
    """The measures of stress that a heading can mean, such as "amplitude". There may be none."""
    heading = _APPENDED_RATIO.sub(" ", _STATED_RATIO.sub(" ", with_plain_minus(heading)))
    heading = re.sub(r"/\s*2(?!\d)", " halved ", heading).replace("±", " alternating ")
    heading = heading.replace("+/-", " alternating ")
    heading = re.sub(r"(?i)mid[ _-]range", "midrange", heading)
    heading = re.sub(_STATED_VALUE, _name_if_defined, heading)
    words = re.sub(_NO_MEASURE, "", words_of(heading)).replace("midrange", "mean")
    for measures, pattern in _MEASURES:
        if has_words(pattern, words):
            return measures
    return ()


def ratios_named_in(text: str, is_heading: bool = True) -> list[float]:
    """The stress ratios that a text states, as in "R = -1". A heading may also end in "R0.1"."""
    text = with_plain_minus(text)
    numbers = _STATED_RATIO.findall(text)
    if is_heading:
        numbers += _APPENDED_RATIO.findall(text)
        if has_words("(?:fully|completely) reversed", words_of(text)):
            numbers.append("-1")
    return [float(number.replace(",", ".")) for number in numbers]


def stress_unit_in(heading: str) -> str:
    """A unit of stress anywhere in a heading, as in "stress_MPa" or "S (MPa, R=0)", or else ""."""
    match = _STRESS_UNIT.search(heading)
    return match[1] if match else ""


def logarithm_named_in(heading: str) -> str | None:
    """Whether a column holds a logarithm: "log10", "ln", "log" without a base, or None."""
    words = words_of(heading)
    if has_words(r"log 10|lg(?:nf?|s)?", words):
        return "log10"
    if has_words(r"ln(?:nf?|s)?|log ?e|natural log\w*", words):
        return "ln"
    return "log" if has_words(r"^log(?:nf?|s|cycles|life)?|^\w+ log$|logarithm", words) else None


def counts_reversals(heading: str) -> bool:
    """Whether a life is in reversals, of which a cycle has two."""
    return has_words(_REVERSALS, words_of(heading))


def cycles_named_in(heading: str, unit: str) -> float | None:
    """The cycles in one unit of a column of lives, or None if its heading does not say.

    Parameters
    ----------
    heading, unit
        The whole heading, and the unit that it, the row of units or the cells state.
    """
    text = heading if unit == split_heading(heading)[1] else f"{heading} {unit}"
    text, multiples = _without_powers_of_ten(text)
    words = re.sub(r"\blog 10\b", "log", words_of(text))
    if has_words(_OTHER_UNIT, words) or not has_words(f"{_CYCLES}|{_REVERSALS}", words):
        return None
    known = "|".join([_REVERSALS, _CYCLES, _FILLER, *_MULTIPLES.values()])
    unit_words = words_of(_without_powers_of_ten(unit)[0])
    has_unknown_unit = re.sub(rf"\b(?:{known})\b", "", unit_words).strip()
    has_unknown_number = has_words(r"\d+", re.sub(rf"\b(?:{_REVERSALS}|1|000)\b", "", words))
    multiples |= {size for size, pattern in _MULTIPLES.items() if has_words(pattern, words)}
    if has_unknown_unit or has_unknown_number or len(multiples) > 1:
        return None
    multiple = multiples.pop() if multiples else 1.0
    return multiple / 2 if has_words(_REVERSALS, words) else multiple


def with_plain_minus(text: str) -> str:
    """A text in which each dash or minus sign before a number is the ASCII one."""
    return re.sub(r"[−–—‐‑]\s?(?=[\d.])", "-", text)


def _name_if_defined(stated: re.Match[str]) -> str:
    """Of "Sa=(Smax-Smin)" keep "Sa". Of a condition, such as "Sm=100", keep nothing."""
    name, _, value = stated[0].partition("=")
    return " " if re.match(r"\s*[+-]?[\d.]", value) or name.strip() == "R" else name


def _without_powers_of_ten(text: str) -> tuple[str, set[float]]:
    """Take factors such as "10^6" or "x1000" out of a text, and any ratio or percentage too.

    Tables head thousands of cycles with "N × 10³" as well as with "N × 10⁻³".
    """
    text = _APPENDED_RATIO.sub(" ", _STATED_RATIO.sub(" ", with_plain_minus(text)))
    text = re.sub(r"\d+\s*%", " ", text)
    text = re.sub("[⁻⁰¹²³⁴-⁹]+", lambda power: f"^{power[0].translate(_SUPERSCRIPTS)}", text)
    text = re.sub(r"[xX]?(1?)E(?=[+-]?\d)|[xX](1)e(?=\d)", r" \1\2e", text)
    multiples = set()
    for match in _POWER_OF_TEN.finditer(text):
        exponent = match[3].count("0") if match[3] else int(match[1] or match[2])
        multiples.add(10.0**exponent)
    return _POWER_OF_TEN.sub(" ", text), multiples
