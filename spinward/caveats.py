"""Warnings about a result, each with a code, a severity and the outputs that it bears on.

Declare a `CaveatType` beside the code that detects it, and call it to raise one:

    SHELL_BREACHED = CaveatType(
        "shell-breached", Severity.SERIOUS, "The containment margin is below 1."
    )
    caveat = SHELL_BREACHED("The shell does not hold a bucket.", ["containment.margin"])

Code tells warnings apart by `code`, never by `text`, so any sentence may be reworded. A code is
stored with the results, so it never changes. `make docs` lists every type in the manual.

A study shows a model's warning only if it bears on an output that was asked for. So name every
output that it bears on, or else none, which stands for all of them.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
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
class UncheckedConstant:
    """A constant that is placeholder data, in words for people.

    Attributes
    ----------
    name
        Its path, or what it is if it has none.
    value
        With its unit.
    origin
        Where the value comes from.
    subject
        What rests on it, such as "Fatigue life".
    """

    name: str
    value: str
    origin: str
    subject: str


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
    constants
        The unchecked constants that it is about, if it is about placeholder data.
    held_back
        Whether it bears on nothing that was asked for, so that people see it only on request.
    """

    code: str
    severity: Severity
    text: str
    outputs: tuple[str, ...] = ()
    constants: tuple[UncheckedConstant, ...] = ()
    held_back: bool = False

    def __str__(self) -> str:
        return self.text

    def prefixed(self, prefix: str) -> "Caveat":
        """The same warning with words in front, such as which design it is about."""
        return replace(self, text=prefix + self.text)

    def bearing_on(self, outputs: Iterable[str]) -> "Caveat":
        """The same warning, about these outputs."""
        return replace(self, outputs=tuple(dict.fromkeys(outputs)))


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
        by_text[caveat.text] = caveat if earlier is None else _merged(earlier, caveat)
    return sorted(by_text.values(), key=lambda caveat: caveat.code == PLACEHOLDER_DATA.code)


def _merged(first: Caveat, second: Caveat) -> Caveat:
    """One warning for two with the same sentence. It bears on all that either does."""
    outputs = [*first.outputs, *second.outputs] if first.outputs and second.outputs else []
    return replace(
        first.bearing_on(outputs),
        constants=tuple(dict.fromkeys(first.constants + second.constants)),
        held_back=first.held_back and second.held_back,
    )


def most_serious_first(caveats: Iterable[Caveat]) -> list[Caveat]:
    """Each sentence once, by severity, and otherwise in reading order."""
    severities = list(Severity)
    return sorted(in_reading_order(caveats), key=lambda caveat: severities.index(caveat.severity))


def held_back_unless_about(
    caveats: Iterable[Caveat], outputs: Collection[str] | None, *, keep_serious: bool = False
) -> list[Caveat]:
    """The same warnings, with those `held_back` that bear on none of the `outputs`.

    Parameters
    ----------
    outputs
        Those that were asked for. None stands for all.
    keep_serious
        Whether a serious warning is shown whatever it bears on, as for a design to build.
    """
    marked = []
    for caveat in caveats:
        is_asked = (
            outputs is None or not caveat.outputs or any(name in outputs for name in caveat.outputs)
        )
        is_kept = keep_serious and caveat.severity is Severity.SERIOUS
        marked.append(caveat if is_asked or is_kept else replace(caveat, held_back=True))
    return marked


def texts_of(caveats: Iterable[Caveat]) -> list[str]:
    """The sentences alone, as JSON and stored results hold them under `warnings`."""
    return [caveat.text for caveat in caveats]
