"""Tables for people and JSON for programs. Both go to standard output, and warnings do not."""

import json
import math
import sys
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from spinward.caveats import Caveat, most_serious_first, texts_of
from spinward.errors import SolveError, printable

if TYPE_CHECKING:
    from spinward.analyses.result import Result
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
    from spinward.reports.plain_text import table_lines

    for line in table_lines(rows, right):
        print(line)


def print_blocks(blocks: Iterable["TerminalBlock"]) -> None:
    """Print the lines and the tables that a report has made for the terminal."""
    from spinward.reports.plain_text import text_lines

    for line in text_lines(blocks):
        print(line)


def print_result(
    result: "Result", as_json: bool, then: Sequence[str] = (), all_warnings: bool = True
) -> None:
    """Print a result as JSON, or else as its summary and `then` some lines.

    Its warnings follow. Beside JSON that is always all of them, since a program is reading.
    """
    from spinward.analyses.result import caveats_of, summary_of

    if as_json:
        print_json(result.to_dict())
    else:
        print_blocks([*summary_of(result), *then])
    warn(caveats_of(result, beside_summary=not as_json), all_warnings or as_json)


def raise_any_failure(result: "Result") -> None:
    """After the parts that were solved are printed, say why the others were not."""
    from spinward.analyses.result import failure_of

    if failure_of(result):
        raise SolveError(failure_of(result))


def written(*paths: Path | None) -> list[str]:
    """A line for each file that a command was asked to write."""
    return [f"Wrote {path}" for path in paths if path]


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


def warn(caveats: Iterable[Caveat], all_warnings: bool = True) -> None:
    """Print warnings to standard error, most serious first, after all that is on standard output.

    Without `all_warnings`, the unchecked constants share a line, and what is held back is counted.
    """
    from spinward.reports.shown_warnings import ALL_IN_TERMINAL, shown_warnings

    ordered = most_serious_first(caveats)
    shown = shown_warnings(ordered)
    texts = texts_of(ordered) if all_warnings else shown.texts(ALL_IN_TERMINAL)
    lines = [f"Warning: {text}" for text in texts]
    if shown.held_back and not all_warnings:
        lines.append(shown.closing_line(ALL_IN_TERMINAL))
    print_to_standard_error(lines)


def print_to_standard_error(lines: Iterable[str]) -> None:
    """Print lines after all that is on standard output, with their control characters escaped."""
    sys.stdout.flush()
    for line in lines:
        print(printable(line), file=sys.stderr)
