"""Refuse a column that looks like an input but is not read, such as "Speed (rpm)" in a sweep.

Were it skipped, every row would keep a default, and the answer would be wrong with no error. A
column looks like an input if its heading has the input's words, if its unit fits an input that no
column gives, or if its cells are options of a choice.
"""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property

from spinward import units as u
from spinward.errors import InputError
from spinward.io.spreadsheet.durations import is_clock, is_clock_form
from spinward.io.spreadsheet.number_parsing import is_quantity, parse_numeral
from spinward.units.spelling import usual_case

# A heading that begins with one of these, or ends with one of either set, is a label or a remark.
_FIRST_WORDS_OF_NOTES = {
    *("note", "notes", "comment", "comments", "remark", "remarks", "description"),
    *("id", "serial", "drawing", "order", "date", "price", "cost"),
}
_LAST_WORDS_OF_NOTES = {
    *("name", "label", "no", "nr", "number", "index", "row", "code", "ref", "rank"),
    *("case", "design", "variant", "option", "run", "test", "specimen", "sample", "part", "item"),
    *("batch", "lot", "rev", "revision", "version", "program", "protocol", "operator", "user"),
    *("year", "month", "week", "day", "start", "end", "timestamp"),
}
# With one of these in the heading, a unit alone does not make a column an input.
_WORDS_OF_OTHER_QUANTITIES = {
    *("measured", "observed", "expected", "predicted", "result", "old", "previous"),
    *("limit", "allowed", "vibration", "noise", "position", "temperature", "temp", "rcf", "lead"),
}
_SYNONYMS = {
    "rpm": "speed",
    "dia": "diameter",
    "diam": "diameter",
    "thk": "thickness",
    "thick": "thickness",
    "len": "length",
    "mat": "material",
    "shell": "containment",
    "weight": "mass",
}
# Words that are this alike, from 0 to 1, are taken as one, misspelt or in the plural.
_MISSPELLING_SIMILARITY = 0.8
_SHORTEST_MISSPELT_WORD = 4
_HEADINGS_SUGGESTED = 3
_MOST_COLUMNS_LISTED = 10

WORDS_FOR_MATERIAL = ("alloy", "grade", "steel", "werkstoff")
"""What people call a column of materials."""

WORDS_FOR_COUNT = (
    *("runs", "cycles", "spins", "starts", "times", "repeats", "repetitions"),
    *("n", "qty", "quantity", "anzahl", "multiplicity", "number of"),
)
"""What people call a column that says how often its row counts."""


@dataclass(frozen=True)
class KnownColumn:
    """A column that a table may have.

    Attributes
    ----------
    name
        The heading under which it is read.
    kind
        The kind of its quantity, or None if it holds words.
    aliases
        Other things that people call it.
    options
        The words that it may hold.
    claims_whole_numbers
        Whether any unexplained column of whole numbers may be meant as this one.
    """

    name: str
    kind: u.Kind | None
    aliases: Sequence[str] = ()
    options: Collection[str] = ()
    claims_whole_numbers: bool = False


@dataclass(frozen=True)
class ColumnSample:
    """A column's `heading` as written, its `name` and `unit`, and its first filled `cells`.

    `address` is that of the heading's cell, for messages.
    """

    address: str
    heading: str
    name: str
    unit: str
    cells: Sequence[str]

    @cached_property
    def words(self) -> list[str]:
        """The words of its name."""
        return _words(self.name)

    @cached_property
    def is_numeric(self) -> bool:
        """Whether most of its cells are numbers or durations."""
        number_count = sum(is_quantity(cell) or is_clock(cell) for cell in self.cells)
        return 2 * number_count > len(self.cells)

    @cached_property
    def quantity_unit(self) -> str:
        """The unit that its heading or its cells state. A heading such as "RPM" is one itself."""
        if is_clock_form(self.unit):
            return "s"
        in_cells = [parse_numeral(cell)[1] for cell in self.cells if is_quantity(cell)][:1]
        # In "hold_min" the last word is a unit, but a single letter is more often a symbol.
        last_word = [word for word in re.split(r"[\s_]+", self.name)[-1:] if len(word) > 1]
        for unit in (self.unit, *in_cells, *last_word):
            if unit and u.is_unit(usual_case(unit)):
                return usual_case(unit)
        return ""

    @property
    def is_plainly_a_note(self) -> bool:
        """Whether its heading says that it is a label, a date, a price or a remark."""
        if not self.words or self.words[0] in _FIRST_WORDS_OF_NOTES:
            return True
        has_unit = bool(self.unit) and u.is_unit(self.unit)
        if has_unit or {"per", "of"} & set(self.words):
            return False
        return self.words[-1] in _FIRST_WORDS_OF_NOTES | _LAST_WORDS_OF_NOTES


def refuse_lookalikes(
    unread_columns: Iterable[ColumnSample], known: Sequence[KnownColumn], given: Collection[str]
) -> None:
    """Raise an `InputError`, with the heading to use, for a column that looks like an input.

    Parameters
    ----------
    unread_columns
        The columns that would be skipped.
    known
        All that the table may have.
    given
        The names of those that it does have.
    """
    problems = []
    for column in unread_columns:
        headings = [_heading_for(other, column) for other in inputs_resembled(column, known, given)]
        if not headings:
            continue
        advice = f"Head it {' or '.join(headings)}."
        if len(headings) > _HEADINGS_SUGGESTED:
            advice = f"Give it its input's own heading, such as {headings[0]}."
        problems.append(
            f"{column.address}: {u.quote(column.heading)} looks like an input, but is not read. "
            f"{advice}"
        )
    if problems:
        way_out = (
            'If a column is a note, begin its heading with "note:", or name it with notes in a '
            "study file or --notes on the command line."
        )
        raise InputError("\n".join([*problems[:_MOST_COLUMNS_LISTED], way_out]))


def inputs_resembled(
    column: ColumnSample, known: Sequence[KnownColumn], given: Collection[str]
) -> list[KnownColumn]:
    """The known columns, not yet `given`, that a column may be meant as."""
    if not column.cells or column.is_plainly_a_note:
        return []
    comparable = [other for other in known if _can_hold(column, other)]
    scores = [_name_score(column, other) for other in comparable]
    best_score = max(scores, default=0)
    if best_score:
        matches = [
            other for other, score in zip(comparable, scores, strict=True) if score == best_score
        ]
    elif _WORDS_OF_OTHER_QUANTITIES & set(column.words):
        matches = []
    else:
        matches = [other for other in comparable if _content_fits(column, other)]
        if any(other.options and other.name in given for other in matches):
            return []  # It repeats, in other words, a choice that is read.

    missing = [other for other in matches if other.name not in given]
    # "Speed" means operation.speed rather than bucket.reference.speed.
    least_depth = min((other.name.count(".") for other in missing), default=0)
    return [other for other in missing if other.name.count(".") == least_depth]


def _words(name: str) -> list[str]:
    """The words of a heading or a path, in lower case. "HoldTime" has two, and "#" is "no"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name.replace("#", " no "))
    return [_SYNONYMS.get(word, word) for word in re.findall(r"[^\W_]+", spaced.casefold())]


def _can_hold(column: ColumnSample, known: KnownColumn) -> bool:
    """Whether a column has any cell of a known column's type. The option 304 is a number too."""
    if known.kind is None:
        return bool(known.options) or not column.is_numeric
    return any(is_quantity(cell) or is_clock(cell) for cell in column.cells)


def _name_score(column: ColumnSample, known: KnownColumn) -> int:
    """How well a heading names a known column. It is 0 unless it has its key, or an alias."""
    part, _, key = known.name.rpartition(".")
    word_counts = [0]
    for spelling in (key, *known.aliases):
        words = _words(spelling)
        is_run_together = len(words) > 1 and "".join(words) in column.words
        if is_run_together or all(_has_word(column, word) for word in words):
            word_counts.append(len(words))
    if not max(word_counts):
        return 0
    part_word_count = sum(_has_word(column, word) for word in _words(part))
    return 2 * (max(word_counts) + part_word_count) + int(_unit_fits(column, known))


def _has_word(column: ColumnSample, word: str) -> bool:
    """Whether a heading has a word, perhaps misspelt. The singular of "runs" names one run."""
    for written in column.words:
        if written == word:
            return True
        if min(len(word), len(written)) < _SHORTEST_MISSPELT_WORD or word == f"{written}s":
            continue
        if SequenceMatcher(None, written, word).ratio() >= _MISSPELLING_SIMILARITY:
            return True
    return False


def _content_fits(column: ColumnSample, known: KnownColumn) -> bool:
    """Whether a column's unit or cells are those of a known column, whatever its heading."""
    if known.kind is None:
        # "Al 6061" names the option "6061-T6".
        stems = {stem for option in known.options for stem in _words(option)[:1]}
        naming_count = sum(not stems.isdisjoint(_words(cell)) for cell in column.cells)
        return 2 * naming_count >= len(column.cells)
    if column.quantity_unit or column.unit:
        return _unit_fits(column, known)
    return known.claims_whole_numbers and all(cell.isdigit() for cell in column.cells)


def _unit_fits(column: ColumnSample, known: KnownColumn) -> bool:
    if known.kind is None or not known.kind.si or not column.quantity_unit:
        return False
    try:
        u.to_si(f"1 {column.quantity_unit}", known.kind)
    except InputError:
        return False
    return True


def _heading_for(known: KnownColumn, column: ColumnSample) -> str:
    """The quoted heading under which a column would be read as a known one."""
    if known.kind is None or not known.kind.si:
        return f'"{known.name}"'
    unit = column.quantity_unit if _unit_fits(column, known) else known.kind.shown
    return f'"{known.name} [{unit}]"'
