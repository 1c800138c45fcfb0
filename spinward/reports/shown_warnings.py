"""Which warnings a reader is shown, in what order, and the lines that stand for the others."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from spinward.caveats import Caveat, Severity, most_serious_first

ALL_IN_TERMINAL = "--all-warnings prints each in full."
ALL_IN_PYTHON = "The result's `warnings` has each in full."

_MOST_NAMED_CONSTANTS = 12
# More constants of one table than this are named as that table.
_MOST_OF_A_TABLE = 2


@dataclass(frozen=True)
class ShownWarnings:
    """Every warning in one of three lists, each with the most serious first.

    Attributes
    ----------
    spelled_out
        Those that a reader gets in full.
    about_constants
        Those about unchecked constants that bear on the result, which share one line.
    held_back
        Those about other outputs, or about a design that is not to be built.
    """

    spelled_out: Sequence[Caveat]
    about_constants: Sequence[Caveat]
    held_back: Sequence[Caveat]

    def constants_sentence(self) -> str:
        """The one line on unchecked constants. Empty if none bears on the result."""
        names = [each.name for caveat in self.about_constants for each in caveat.constants]
        if not names:
            return ""
        return f"Results rest on unchecked constants (placeholder data): {_short_list(names)}."

    def held_back_count(self) -> str:
        """Such as "3 more warnings (1 serious)". Empty if none is held back."""
        count = len(self.held_back)
        if not count:
            return ""
        text = "1 more warning" if count == 1 else f"{count} more warnings"
        serious = sum(caveat.severity is Severity.SERIOUS for caveat in self.held_back)
        return f"{text} ({serious} serious)" if serious else text

    def closing_line(self, how_to_see_all: str) -> str:
        """How many are held back, and how to see them. Empty if none is."""
        if not self.held_back:
            return ""
        return f"{self.held_back_count()} on other outputs or designs. {how_to_see_all}"

    def texts(self, how_to_see_all: str) -> list[str]:
        """What is shown. Without a `closing_line`, that of the constants says where more is."""
        texts = [caveat.text for caveat in self.spelled_out]
        constants = self.constants_sentence()
        if constants:
            texts.append(constants if self.held_back else f"{constants} {how_to_see_all}")
        return texts


def shown_warnings(caveats: Iterable[Caveat]) -> ShownWarnings:
    """Sort the warnings of a result by how a reader gets them."""
    ordered = most_serious_first(caveats)
    shown = [caveat for caveat in ordered if not caveat.held_back]
    return ShownWarnings(
        spelled_out=[caveat for caveat in shown if not caveat.constants],
        about_constants=[caveat for caveat in shown if caveat.constants],
        held_back=[caveat for caveat in ordered if caveat.held_back],
    )


def _short_list(names: Iterable[str]) -> str:
    """The names with commas. Several of one table are one entry, as "bearing.1.rating (3)"."""
    names_by_table: dict[str, list[str]] = {}
    for name in dict.fromkeys(names):
        is_path = " " not in name
        table = name.rpartition(".")[0] if is_path else name
        names_by_table.setdefault(table, []).append(name)
    entries = []
    for table, members in names_by_table.items():
        entries += members if len(members) <= _MOST_OF_A_TABLE else [f"{table} ({len(members)})"]
    if len(entries) > _MOST_NAMED_CONSTANTS:
        entries[_MOST_NAMED_CONSTANTS - 1 :] = ["and others"]
    return ", ".join(entries)
