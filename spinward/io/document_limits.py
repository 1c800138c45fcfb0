"""The limits on a TOML or JSON document: its depth before it is parsed, and its sizes after."""

import re
from collections.abc import Iterator
from typing import Any

from spinward import limits
from spinward.errors import InputError

# In these, a bracket or a dot means nothing. A one-line string left open ends with its line.
_STRING_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}'
    r"|'''(?:[^']|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]|\\.)*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*+",
    re.DOTALL,
)
# The parser's time and memory grow with the square of a dotted key's length.
_OVERLONG_DOTTED_KEY = re.compile(rf"\.(?:[\w \t-]*+\.){{{limits.MOST_NESTING}}}")
# One value accounts for at most three of these characters, as in `a = [],`.
_VALUE_PUNCTUATION = ",=]}"
_PUNCTUATION_PER_VALUE = 3
_KEY_CHARACTERS_SHOWN = 80

TOO_DEEP = f"nests too deep; allowed: at most {limits.MOST_NESTING} levels."
TOO_MANY = f"has too many values; allowed: at most {limits.MOST_VALUES:,}."


def check_text_limits(text: str) -> None:
    """Raise an `InputError` if an unparsed text nests too deep, or has far too many values."""
    # Each string or comment shrinks to one character, and keeps its line breaks for the message.
    structure = _STRING_OR_COMMENT.sub(lambda match: "_" + "\n" * match[0].count("\n"), text)
    punctuation_count = sum(map(structure.count, _VALUE_PUNCTUATION))
    if punctuation_count > _PUNCTUATION_PER_VALUE * limits.MOST_VALUES:
        raise InputError(TOO_MANY)
    too_deep = _OVERLONG_DOTTED_KEY.search(structure) or _first_bracket_too_deep(structure)
    if too_deep:
        line = structure.count("\n", 0, too_deep.start()) + 1
        raise InputError(f"line {line}: {TOO_DEEP}")


def check_value_limits(document: dict[str, Any]) -> None:
    """Raise an `InputError` if a parsed document, or any value in it, is too large."""
    value_count = 0
    table_count = 0
    for keys, value in _walk(document, keys=()):
        problem = _limit_exceeded(value, depth=len(keys))
        if problem:
            path = ".".join(key[:_KEY_CHARACTERS_SHOWN] for key in keys)
            raise InputError(f"{path or 'its keys'}: {problem}")
        value_count += 1
        if isinstance(value, dict):
            table_count += 1
    if table_count > limits.MOST_TABLES:
        raise InputError(f"has {table_count:,} tables; allowed: at most {limits.MOST_TABLES:,}.")
    if value_count > limits.MOST_VALUES:
        raise InputError(TOO_MANY)


def _first_bracket_too_deep(structure: str) -> re.Match[str] | None:
    depth = 0
    for bracket in re.finditer(r"[\[\]{}]", structure):
        depth = depth + 1 if bracket[0] in "[{" else max(depth - 1, 0)
        if depth > limits.MOST_NESTING:
            return bracket
    return None


def _walk(value: object, keys: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], object]]:
    """A value and all those within it, each with its keys. Entries of a list count from 1."""
    yield keys, value
    if isinstance(value, dict):
        for key, child in value.items():
            yield from _walk(child, (*keys, key))
    elif isinstance(value, list):
        for number, child in enumerate(value, start=1):
            yield from _walk(child, (*keys, str(number)))


def _limit_exceeded(value: object, depth: int) -> str:
    """What is too large about one value, apart from those within it, or else ""."""
    if depth > limits.MOST_NESTING:
        return TOO_DEEP
    if isinstance(value, int) and value.bit_length() > 64:
        return "found a whole number beyond 64 bits. Write it with an exponent, as in 1e20."
    if isinstance(value, str):
        return _describe_excess(len(value), "characters", limits.MOST_TEXT_CHARACTERS)
    if isinstance(value, dict):
        longest_key = max(map(len, value), default=0)
        return _describe_excess(longest_key, "characters", limits.MOST_TEXT_CHARACTERS)
    if isinstance(value, list):
        if any(isinstance(entry, dict) for entry in value):
            return _describe_excess(len(value), "entries", limits.MOST_PARTS)
        return _describe_excess(len(value), "values", limits.MOST_LIST_VALUES)
    return ""


def _describe_excess(count: int, noun: str, limit: int) -> str:
    return f"found {count:,} {noun}; allowed: at most {limit:,}." if count > limit else ""
