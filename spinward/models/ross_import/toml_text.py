"""TOML text with comments and in a chosen order, which a TOML library does not write."""

import json
import textwrap
from collections.abc import Mapping

_LINE_WIDTH = 100
_VALUES_PER_LINE = 4


def format_value(value: object) -> str:
    """A text, a number, a switch or a list as TOML."""
    # JSON's forms of these are TOML's too, once only printable characters remain.
    if isinstance(value, str):
        value = _printable_only(value)
    return json.dumps(value, ensure_ascii=False)


def format_table(header: str, entries: Mapping[str, object]) -> str:
    """A header such as "[[shaft]]" with its keys. A long list takes several lines."""
    lines = [header]
    for key, value in entries.items():
        line = f"{key} = {format_value(value)}"
        if isinstance(value, list) and len(line) > _LINE_WIDTH:
            lines += _wrapped_list(key, value)
        else:
            lines.append(line)
    return "\n".join(lines)


def format_comment(*paragraphs: str) -> str:
    """Paragraphs as wrapped comment lines."""
    lines = []
    for paragraph in paragraphs:
        lines += textwrap.wrap(_printable_only(paragraph), _LINE_WIDTH - len("# "))
    return "\n".join(f"# {line}" for line in lines)


def _wrapped_list(key: str, values: list[object]) -> list[str]:
    lines = [f"{key} = ["]
    for start in range(0, len(values), _VALUES_PER_LINE):
        texts = map(format_value, values[start : start + _VALUES_PER_LINE])
        lines.append(f"  {', '.join(texts)},")
    return [*lines, "]"]


def _printable_only(text: str) -> str:
    return "".join(filter(str.isprintable, text))
