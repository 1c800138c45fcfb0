"""The limits on a TOML or JSON document: its depth before it is parsed, and its counts after."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from spinward import limits
from spinward.errors import InputError

# Texts and comments, in which a bracket or a dot means nothing. One left open ends with its line.
_SKIPPED = re.compile(
    r'"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}'
    r"|'''(?:[^']|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]|\\.)*+"?'
    r"|'[^'\n]*+'?|#[^\n]*+",
    re.DOTALL,
)
# The parser's time and memory grow with the square of a dotted key's length.
_DOTTED = re.compile(rf"\.(?:[\w \t-]*+\.){{{limits.MOST_NESTING}}}")
_TOO_DEEP = f"nests too deep; allowed: at most {limits.MOST_NESTING} levels."
_TOO_MANY = f"has too many values; allowed: at most {limits.MOST_VALUES:,}."


def check_depth(text: str) -> None:
    """Refuse brackets and dotted keys that nest too deep, and far too many values."""
    code = _SKIPPED.sub(lambda match: "_" + "\n" * match[0].count("\n"), text)
    if sum(map(code.count, ",=]}")) > 3 * limits.MOST_VALUES:
        raise InputError(_TOO_MANY)
    depth, place = 0, _DOTTED.search(code)
    for bracket in () if place else re.finditer(r"[\[\]{}]", code):
        depth = depth + 1 if bracket[0] in "[{" else max(depth - 1, 0)
        if depth > limits.MOST_NESTING:
            place = bracket
            break
    if place:
        line = code.count("\n", 0, place.start()) + 1
        raise InputError(f"line {line}: {_TOO_DEEP}")


def check_values(document: dict[str, Any]) -> None:
    """Refuse a list, a text or a whole number that is too long, by its key."""
    counts = Counter(isinstance(value, dict) for value in _checked(document, ()))
    if counts[True] > limits.MOST_TABLES:
        raise InputError(f"has {counts[True]:,} tables; allowed: at most {limits.MOST_TABLES:,}.")
    if counts.total() > limits.MOST_VALUES:
        raise InputError(_TOO_MANY)


def _checked(value: Any, keys: tuple[str, ...]) -> Iterator[Any]:
    """A value, and all those within it."""
    if fault := _fault(value, len(keys)):
        raise InputError(f"{'.'.join(key[:80] for key in keys) or 'its keys'}: {fault}")
    yield value
    if isinstance(value, dict | list):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value, start=1):
            yield from _checked(each, (*keys, str(key)))


def _fault(value: Any, depth: int) -> str:
    if depth > limits.MOST_NESTING:
        return _TOO_DEEP
    if isinstance(value, int) and value.bit_length() > 64:
        return "found a whole number beyond 64 bits. Write it with an exponent, as in 1e20."
    if isinstance(value, str):
        size, most, what = len(value), limits.MOST_TEXT_CHARACTERS, "characters"
    elif isinstance(value, dict):
        size, most, what = (
            max(map(len, value), default=0),
            limits.MOST_TEXT_CHARACTERS,
            "characters",
        )
    elif isinstance(value, list) and any(isinstance(each, dict) for each in value):
        size, most, what = len(value), limits.MOST_PARTS, "entries"
    elif isinstance(value, list):
        size, most, what = len(value), limits.MOST_LIST_VALUES, "values"
    else:
        return ""
    return f"found {size:,} {what}; allowed: at most {most:,}." if size > most else ""
