"""The characters that people and word processors write for a minus sign."""

import re

MINUS_SIGNS = "−–—"
"""The true minus, and the two dashes that stand for it where a code page has none."""

# A dash is a minus only at the start of a number or of its exponent. In 5–7 it makes a range.
_MINUS = re.compile(rf"−|(?:^|(?<=[0-9.,][eE]))[{MINUS_SIGNS}](?=[0-9.,])")


def with_ascii_minus(text: str) -> str:
    """The text of a number, with a hyphen for each minus sign."""
    return text if text.isascii() else _MINUS.sub("-", text)
