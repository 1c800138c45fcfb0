"""Objectives and requirements, such as `quantile(life.cycles, 0.01) >= 1000`.

The text is parsed, and never evaluated as code.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from spinward import units as u
from spinward.errors import InputError, suggest
from spinward.limits import MOST_BRACKET_DEPTH, MOST_CONDITION_CHARACTERS
from spinward.models.model import Output

Lookup = Callable[[str], Output]

STATISTICS = ("mean", "std", "quantile", "probability")


@dataclass(frozen=True)
class Measure:
    """One number for each design: an output of the nominal design, or a statistic of its scatter.

    Attributes:
        name: Its spelling in tables, such as `quantile(life.cycles, 0.01)`.
        output: Its kind and description.
        statistic: One of `STATISTICS`, or empty for a plain output.
        of: The output that the statistic describes, or the event whose probability it is.
        level: A quantile's probability.
    """

    name: str
    output: Output
    statistic: str = ""
    of: "str | Condition" = ""
    level: float = 0.0

    @property
    def outputs(self) -> list[str]:
        """The names of the outputs from which it is computed."""
        if isinstance(self.of, str):
            return [self.of]
        return list(dict.fromkeys(measure.name for measure in measures_in(self.of)))


@dataclass(frozen=True)
class Comparison:
    """`lesser < greater` if it is `strict`, or else `lesser <= greater`. Numbers are SI."""

    text: str
    lesser: Measure | float
    greater: Measure | float
    strict: bool


@dataclass(frozen=True)
class Junction:
    """Conditions joined by `and`, of which `every` one must hold, or by `or`."""

    text: str
    parts: tuple["Condition", ...]
    every: bool


Condition = Comparison | Junction


def comparisons(condition: Condition) -> Iterator[Comparison]:
    if isinstance(condition, Comparison):
        yield condition
    else:
        for part in condition.parts:
            yield from comparisons(part)


def measures_in(condition: Condition) -> list[Measure]:
    sides = [side for each in comparisons(condition) for side in (each.lesser, each.greater)]
    return [side for side in sides if isinstance(side, Measure)]


def parse_measure(text: str, lookup: Lookup) -> Measure:
    """An output, or `mean(x)`, `std(x)`, `quantile(x, p)` or `probability(condition)`."""
    text = _tidy(text)
    call = re.fullmatch(r"(\w+) ?\((.*)\)", text)
    if call is None:
        if re.search("[<>]", text):
            raise InputError(f"found the condition {u.quote(text)}; expected an output's name.")
        return Measure(text, lookup(text), of=text)
    statistic, inner = call[1], call[2].strip()
    if statistic not in STATISTICS:
        raise InputError(f'"{statistic}" is no statistic. {suggest(statistic, STATISTICS)}')
    if re.search(rf"\b({'|'.join(STATISTICS)}) ?\(", inner):
        raise InputError(f"found {u.quote(text)}; a statistic cannot hold another.")
    if statistic == "probability":
        output = Output(u.NUMBER, f"Probability that {inner}")
        return Measure(f"probability({inner})", output, statistic, parse_condition(inner, lookup))
    if statistic == "quantile":
        return _quantile(text, inner, lookup)
    base, word = lookup(inner), "mean" if statistic == "mean" else "standard deviation"
    higher = base.higher_is_better and statistic == "mean"
    output = Output(base.kind, f"{base.description}, {word}", (), higher, base.logarithmic)
    return Measure(f"{statistic}({inner})", output, statistic, inner)


def _quantile(text: str, inner: str, lookup: Lookup) -> Measure:
    name, comma, number = (part.strip() for part in inner.partition(","))
    if not comma:
        raise InputError(f'found {u.quote(text)}; add a probability: "quantile({name}, 0.01)".')
    base, level = lookup(name), u.to_si(number, u.NUMBER)
    if not 0 < level < 1:
        raise InputError(f"found the probability {number}; allowed: a value above 0 and below 1.")
    description = f"{base.description}, {100 * level:.10g} % quantile"
    output = Output(base.kind, description, (), base.higher_is_better, base.logarithmic)
    return Measure(f"quantile({name}, {level:.12g})", output, "quantile", name, level)


def parse_condition(text: str, lookup: Lookup) -> Condition:
    """Comparisons joined by `and` and `or`. `and` binds tighter, and brackets group."""
    text = _tidy(text)
    for word in ("or", "and"):
        parts = _split(text, rf"(?<=[ )]){word}(?=[ (])")[::2]
        if len(parts) > 1:
            return Junction(text, tuple(parse_condition(p, lookup) for p in parts), word == "and")
    pieces = _split(text, "[<>]=?")
    if len(pieces) == 1 and text.startswith("(") and text.endswith(")"):
        return parse_condition(text[1:-1], lookup)
    if len(pieces) != 3 or not all(pieces) or pieces[0].endswith("="):
        raise InputError(
            f"found {u.quote(text)}; expected a comparison with <, <=, > or >=, such as "
            '"mounts.sag <= 2 mm". Join several with "and" or "or".'
        )
    left, sign, right = pieces
    measures = {s: parse_measure(s, lookup) for s in (left, right) if s[0] not in "+-−.0123456789"}
    kinds = [measure.output.kind for measure in measures.values()]
    if not kinds:
        raise InputError(f"found {u.quote(text)}, which names no output.")
    if kinds[0].si != kinds[-1].si:
        raise InputError(f"{u.quote(text)} compares {kinds[0].name} with {kinds[-1].name}.")
    lesser, greater = (
        measures.get(side) or _limit(side, next(iter(measures.values())))
        for side in ((left, right) if sign[0] == "<" else (right, left))
    )
    return Comparison(text, lesser, greater, strict=len(sign) == 1)


def _limit(text: str, measure: Measure) -> float:
    limit = u.to_si(text, measure.output.kind)
    if measure.statistic == "probability" and not 0 <= limit <= 1:
        raise InputError(f"found the probability {text}; allowed: 0 to 1.")
    if measure.output.kind == u.SHARE and abs(limit) > 2 and "%" not in text:
        raise InputError(f'found {text} for a share. Write "{text} %", or "{100 * limit:g} %".')
    return limit


def _tidy(text: str) -> str:
    if len(text) > (most := MOST_CONDITION_CHARACTERS):
        raise InputError(f"found {len(text)} characters; allowed: at most {most}.")
    depth = 0
    for bracket in re.findall("[()]", text):
        depth += 1 if bracket == "(" else -1
        if depth > MOST_BRACKET_DEPTH:
            raise InputError(
                f"found {u.quote(text)}, whose brackets nest too deep; allowed: at most "
                f"{MOST_BRACKET_DEPTH} levels."
            )
        if depth < 0:
            break
    if depth:
        raise InputError(f"found {u.quote(text)}, whose brackets do not match.")
    return " ".join(text.replace("≤", "<=").replace("≥", ">=").split())


def _split(text: str, separator: str) -> list[str]:
    """The pieces between separators that stand outside all brackets, with the separators."""
    pieces, start = [], 0
    for match in re.finditer(separator, text):
        before = text[: match.start()]
        if before.count("(") == before.count(")"):
            pieces += [text[start : match.start()].strip(), match[0]]
            start = match.end()
    return [*pieces, text[start:].strip()]
