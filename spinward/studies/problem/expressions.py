"""Objectives and constraints, such as `quantile(life.cycles, 0.01) >= 1000`.

The text is parsed, and never evaluated as code.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from spinward import units as u
from spinward.errors import InputError, suggest
from spinward.limits import MOST_BRACKET_DEPTH, MOST_CONDITION_CHARACTERS
from spinward.models.case_names import EXTREMES
from spinward.models.model import Output

Lookup = Callable[[str], Output]
"""Gives an output's declaration by its name, or raises an `InputError`."""

STATISTICS = ("mean", "std", "quantile", "probability")

_STARTS_OF_A_NUMBER = "+-−.0123456789"


@dataclass(frozen=True)
class Measure:
    """One number for each design: an output of the nominal design, or a statistic of its scatter.

    Attributes
    ----------
    name
        Its spelling in tables, such as `quantile(life.cycles, 0.01)`.
    output
        Its kind and description.
    statistic
        One of `STATISTICS`, or empty for a plain output.
    of
        The output that the statistic describes, or the event whose probability it is.
    level
        A quantile's probability.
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
    """Conditions joined by `and`, if it `requires_all` of them, or else by `or`."""

    text: str
    parts: tuple["Condition", ...]
    requires_all: bool


Condition = Comparison | Junction


def comparisons(condition: Condition) -> Iterator[Comparison]:
    """Every comparison in a condition, from left to right."""
    if isinstance(condition, Comparison):
        yield condition
    else:
        for part in condition.parts:
            yield from comparisons(part)


def required_parts(condition: Condition) -> Iterator[Condition]:
    """The parts that `and` joins, each of which must be met."""
    if isinstance(condition, Comparison) or not condition.requires_all:
        yield condition
        return
    for part in condition.parts:
        yield from required_parts(part)


def measures_in(condition: Condition) -> list[Measure]:
    """Every measure that a condition compares, as often as it does."""
    sides = []
    for comparison in comparisons(condition):
        sides += [comparison.lesser, comparison.greater]
    return [side for side in sides if isinstance(side, Measure)]


def case_by_case(condition: Condition) -> Condition:
    """The same condition, with each `least(…)` and `most(…)` as a junction of its cases.

    The least is under a limit if any case is, and over it if all are. The most is the reverse.
    """
    if isinstance(condition, Junction):
        return replace(condition, parts=tuple(map(case_by_case, condition.parts)))
    for side in (condition.lesser, condition.greater):
        if not isinstance(side, Measure) or not side.output.extreme_of:
            continue
        is_lesser = side is condition.lesser
        parts = []
        for name in side.output.extreme_of:
            measure = Measure(name, replace(side.output, extreme_of=()), of=name)
            lesser = measure if is_lesser else condition.lesser
            greater = condition.greater if is_lesser else measure
            text = condition.text.replace(side.name, name)
            parts.append(case_by_case(Comparison(text, lesser, greater, condition.strict)))
        requires_all = is_lesser == side.name.startswith("most")
        return Junction(condition.text, tuple(parts), requires_all)
    return condition


def parse_measure(text: str, lookup: Lookup) -> Measure:
    """An output, or `mean(x)`, `std(x)`, `quantile(x, p)` or `probability(condition)`."""
    text = _normalize(text)
    call = re.fullmatch(r"(\w+) ?\((.*)\)", text)
    if call is None or call[1] in EXTREMES:
        if re.search("[<>]", text):
            raise InputError(f"found the condition {u.quote(text)}; expected an output's name.")
        return Measure(text, lookup(text), of=text)
    statistic = call[1]
    argument = call[2].strip()
    if statistic not in STATISTICS:
        raise InputError(
            f'"{statistic}" is no statistic. {suggest(statistic, [*STATISTICS, *EXTREMES])}'
        )
    if re.search(rf"\b({'|'.join(STATISTICS)}) ?\(", argument):
        raise InputError(f"found {u.quote(text)}; a statistic cannot hold another.")
    if statistic == "probability":
        output = Output(u.NUMBER, f"Probability that {argument}")
        event = parse_condition(argument, lookup)
        return Measure(f"probability({argument})", output, statistic, event)
    if statistic == "quantile":
        return _quantile(text, argument, lookup)
    return _moment(statistic, argument, lookup)


def _moment(statistic: str, name: str, lookup: Lookup) -> Measure:
    base = lookup(name)
    is_mean = statistic == "mean"
    output = Output(
        base.kind,
        f"{base.description}, {'mean' if is_mean else 'standard deviation'}",
        higher_is_better=base.higher_is_better and is_mean,
        logarithmic=base.logarithmic,
    )
    return Measure(f"{statistic}({name})", output, statistic, name)


def _quantile(text: str, arguments: str, lookup: Lookup) -> Measure:
    name, comma, written_level = (part.strip() for part in arguments.partition(","))
    if not comma:
        raise InputError(f'found {u.quote(text)}; add a probability: "quantile({name}, 0.01)".')
    base = lookup(name)
    level = u.to_si(written_level, u.NUMBER)
    if not 0 < level < 1:
        raise InputError(
            f"found the probability {written_level}; allowed: a value above 0 and below 1."
        )
    output = Output(
        base.kind,
        f"{base.description}, {100 * level:.10g} % quantile",
        higher_is_better=base.higher_is_better,
        logarithmic=base.logarithmic,
    )
    return Measure(f"quantile({name}, {level:.12g})", output, "quantile", name, level)


def parse_condition(text: str, lookup: Lookup) -> Condition:
    """Comparisons joined by `and` and `or`. `and` binds tighter, and brackets group."""
    text = _normalize(text)
    for word in ("or", "and"):
        operands = _split_outside_brackets(text, rf"(?<=[ )]){word}(?=[ (])")[::2]
        if len(operands) > 1:
            parts = tuple(parse_condition(operand, lookup) for operand in operands)
            return Junction(text, parts, requires_all=word == "and")
    pieces = _split_outside_brackets(text, "[<>]=?")
    if len(pieces) == 1 and text.startswith("(") and text.endswith(")"):
        return parse_condition(text[1:-1], lookup)
    if len(pieces) != 3 or not all(pieces) or pieces[0].endswith("="):
        raise InputError(
            f"found {u.quote(text)}; expected a comparison with <, <=, > or >=, such as "
            '"mounts.sag <= 2 mm". Join several with "and" or "or".'
        )
    left, sign, right = pieces
    return _comparison(text, left, sign, right, lookup)


def _comparison(text: str, left: str, sign: str, right: str, lookup: Lookup) -> Comparison:
    measures = {}
    for side in (left, right):
        if side[0] not in _STARTS_OF_A_NUMBER:
            measures[side] = parse_measure(side, lookup)
    if not measures:
        raise InputError(f"found {u.quote(text)}, which names no output.")
    named = list(measures.values())
    first_kind = named[0].output.kind
    last_kind = named[-1].output.kind
    if first_kind.si != last_kind.si:
        raise InputError(f"{u.quote(text)} compares {first_kind.name} with {last_kind.name}.")
    if sign.startswith(">"):
        left, right = right, left
    lesser = measures.get(left) or _limit(left, named[0])
    greater = measures.get(right) or _limit(right, named[0])
    return Comparison(text, lesser, greater, strict=not sign.endswith("="))


def _limit(text: str, measure: Measure) -> float:
    """The number that a measure is compared with, in SI."""
    limit = u.to_si(text, measure.output.kind)
    if measure.statistic == "probability" and not 0 <= limit <= 1:
        raise InputError(f"found the probability {text}; allowed: 0 to 1.")
    if measure.output.kind == u.SHARE and abs(limit) > 2 and "%" not in text:
        raise InputError(f'found {text} for a share. Write "{text} %", or "{100 * limit:g} %".')
    return limit


def _normalize(text: str) -> str:
    """The text with single spaces and ASCII signs, once its length and brackets are checked."""
    if len(text) > MOST_CONDITION_CHARACTERS:
        raise InputError(
            f"found {len(text)} characters; allowed: at most {MOST_CONDITION_CHARACTERS}."
        )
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
    text = " ".join(text.replace("≤", "<=").replace("≥", ">=").split())
    return re.sub(r"\b(least|most) ?\( ?([^()]*?) ?\)", r"\1(\2)", text)


def _split_outside_brackets(text: str, separator: str) -> list[str]:
    """The pieces between matches of a pattern that stand outside all brackets, and the matches."""
    pieces = []
    start = 0
    for match in re.finditer(separator, text):
        before = text[: match.start()]
        if before.count("(") == before.count(")"):
            pieces += [text[start : match.start()].strip(), match[0]]
            start = match.end()
    return [*pieces, text[start:].strip()]
