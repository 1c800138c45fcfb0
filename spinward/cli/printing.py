"""Tables for people and JSON for programs. Both go to standard output, and warnings do not."""

import json
import math
import sys
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TextIO

from spinward.caveats import Caveat, texts_of
from spinward.errors import printable

if TYPE_CHECKING:
    from spinward.reports.components import TerminalBlock


class EscapingStream:
    """A stream on which a user's names and notes stay text, whatever control codes they hold."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        """Write the text with its control characters escaped."""
        return self._stream.write(printable(text))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def print_table(rows: Sequence[Sequence[str]], right: Collection[int] = ()) -> None:
    """Plain aligned columns, which are never cut short. Those in `right` are flush right."""
    rows = [[" ".join(cell.splitlines()) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = []
        for column, (cell, width) in enumerate(zip(row, widths, strict=True)):
            cells.append(cell.rjust(width) if column in right else cell.ljust(width))
        print("  ".join(cells).rstrip())


def print_blocks(blocks: Iterable["TerminalBlock"]) -> None:
    """Print the lines and the tables that a report has made for the terminal."""
    for block in blocks:
        if isinstance(block, str):
            print(block)
        else:
            print_table(block.rows, right=range(block.text_columns, len(block.rows[0])))


def print_json(document: Mapping[str, Any]) -> None:
    """Valid JSON, in which a number that is not finite is null."""
    print(json.dumps(_with_null_for_non_finite(document), indent=2, allow_nan=False))


def _with_null_for_non_finite(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _with_null_for_non_finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_with_null_for_non_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def warn(caveats: Iterable[Caveat]) -> None:
    """Print warnings to standard error, after all that is on standard output."""
    sys.stdout.flush()
    for text in texts_of(caveats):
        print(printable(f"Warning: {text}"), file=sys.stderr)
