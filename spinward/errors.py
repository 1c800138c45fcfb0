"""The errors that Spinward raises on purpose."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches

_PROBLEMS_SHOWN = 8
_NAMES_LISTED = 20
# Control characters but tab and line feed, and those that reverse the direction of text.
_TERMINAL_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


class SpinwardError(Exception):
    """Any error whose message is written for the user."""


class InputError(SpinwardError, ValueError):
    """A file, table or argument is wrong. The message says where, and what is allowed."""


class SolveError(SpinwardError):
    """The input is valid, but the design that it describes cannot be solved."""


class DesignsFailedError(SolveError):
    """Some designs of a batch cannot be solved. `reasons` says why of each, or is ""."""

    def __init__(self, reasons: Iterable[str]) -> None:
        self.reasons = list(reasons)
        super().__init__(next(filter(None, self.reasons)))


class SpinwardWarning(UserWarning):
    """A warning about a result that must not be overlooked. The result keeps it too."""


def all_at_once(problems: Sequence[str]) -> InputError:
    """One error with a line for each problem, or for the first few."""
    lines = list(problems[:_PROBLEMS_SHOWN])
    if len(problems) > _PROBLEMS_SHOWN:
        lines.append(f"… and {len(problems) - _PROBLEMS_SHOWN} more.")
    return InputError("\n".join(lines))


def require_solved(reasons: Iterable[str]) -> None:
    """Raise a `SolveError` if any design of a batch has a reason for failing, and not ""."""
    reason = max(reasons)  # Any text sorts after the empty one.
    if reason:
        raise SolveError(reason)


def suggest(found: str, allowed: Iterable[str]) -> str:
    """Write the end of a message about an unknown name.

    Parameters
    ----------
    found
        The name that the user wrote.
    allowed
        The names that exist.

    Returns
    -------
    Sentences that offer the nearest name, and list them all if they are few. They may be empty.
    """
    names = list(allowed)
    by_lower_case = {name.lower(): name for name in names}
    nearest = get_close_matches(found.lower(), by_lower_case, n=1)
    sentences = [f'Did you mean "{by_lower_case[nearest[0]]}"?'] if nearest else []
    if not names:
        sentences.append("There are none to choose from.")
    elif len(names) <= _NAMES_LISTED:
        sentences.append(f"Allowed: {', '.join(names)}.")
    return " ".join(sentences)


@contextmanager
def under(key: str) -> Iterator[None]:
    """Within this context, put a file or a key in front of the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def printable(text: str) -> str:
    """A text with those characters replaced by which a name or a note could control a terminal."""
    return _TERMINAL_CONTROL.sub("\ufffd", text)
