"""Warnings about a result, each with a code, a severity and the outputs that it bears on.

Declare a `CaveatType` beside the code that detects it, and call it to raise one:

    SHELL_BREACHED = CaveatType(
        "shell-breached", Severity.SERIOUS, "The containment margin is below 1."
    )
    caveat = SHELL_BREACHED("The shell does not hold a bucket.", ["containment.margin"])

Code tells warnings apart by `code`, never by `text`, so any sentence may be reworded. A code is
stored with the results, so it never changes. `make docs` lists every type in the manual.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum


class Severity(StrEnum):
    """How much a warning matters, the most serious first."""

    SERIOUS = "serious"
    """The design is unsafe or cannot run, or a result may be wrong on the unsafe side."""

    CAUTION = "caution"
    """A result is less certain than it looks, or some of the input was not used."""

    NOTICE = "notice"
    """A result rests on placeholder data, or on an assumption that the user can replace."""


@dataclass(frozen=True)
class Caveat:
    """One warning.

    Attributes
    ----------
    code
        The stable name of its type, such as "shell-breached".
    severity
        How much it matters.
    text
        The warning in sentences, for people.
    outputs
        The names of the outputs that it bears on. Empty if it bears on the whole result.
    """

    code: str
    severity: Severity
    text: str
    outputs: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.text

    def prefixed(self, prefix: str) -> "Caveat":
        """The same warning with words in front, such as which design it is about."""
        return Caveat(self.code, self.severity, prefix + self.text, self.outputs)

    def bearing_on(self, outputs: Iterable[str]) -> "Caveat":
        """The same warning, about these outputs."""
        return Caveat(self.code, self.severity, self.text, tuple(dict.fromkeys(outputs)))


@dataclass(frozen=True)
class CaveatType:
    """A type of warning. `meaning` is its one-sentence entry in the manual."""

    code: str
    severity: Severity
    meaning: str

    def __call__(self, text: str, outputs: Iterable[str] = ()) -> Caveat:
        """A warning of this type, about the named `outputs`, or else about the whole result."""
        return Caveat(self.code, self.severity, text, tuple(dict.fromkeys(outputs)))


PLACEHOLDER_DATA = CaveatType(
    "placeholder-data",
    Severity.NOTICE,
    "A result rests on a constant that was assumed, or borrowed from another material.",
)
UNCLASSIFIED = CaveatType(
    "unclassified",
    Severity.CAUTION,
    "A warning that was given as text alone: by an added model, or in an older results folder.",
)


def in_reading_order(caveats: Iterable[Caveat]) -> list[Caveat]:
    """Each sentence once, with the warnings about placeholder data after the others."""
    by_text: dict[str, Caveat] = {}
    for caveat in caveats:
        earlier = by_text.get(caveat.text)
        if earlier is None:
            by_text[caveat.text] = caveat
        elif earlier.outputs and caveat.outputs:
            by_text[caveat.text] = earlier.bearing_on([*earlier.outputs, *caveat.outputs])
        else:
            by_text[caveat.text] = earlier.bearing_on([])
    return sorted(by_text.values(), key=lambda caveat: caveat.code == PLACEHOLDER_DATA.code)


def texts_of(caveats: Iterable[Caveat]) -> list[str]:
    """The sentences alone, as JSON and stored results hold them under `warnings`."""
    return [caveat.text for caveat in caveats]
