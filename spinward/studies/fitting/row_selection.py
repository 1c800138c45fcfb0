"""Choose a table's rows with `--where`, and warn of columns that split them into groups."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from spinward.arrays import Bools
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError
from spinward.io.spreadsheet.headings import normalize_name, split_heading
from spinward.io.spreadsheet.number_parsing import is_numeral, parse_numeral
from spinward.io.spreadsheet.user_table import UserTable
from spinward.studies.fitting.heading_words import (
    has_words,
    other_headings,
    words_of,
)

ROWS_LEFT_OUT = CaveatType(
    "fit-rows-left-out", Severity.NOTICE, "`--where` left some rows of a table out of a fit."
)
GROUPS_POOLED = CaveatType(
    "fit-groups-pooled",
    Severity.CAUTION,
    "A column such as temperature or batch splits the tests into groups, which are fitted as one.",
)
OTHER_MATERIAL = CaveatType(
    "fit-other-material",
    Severity.CAUTION,
    "A table of tests names another material than the one that its law is written for.",
)

_MATERIAL = "material|alloy|werkstoff|materiau|alliage"
_TEST_CONDITION = (
    rf"{_MATERIAL}|temp|temperature?|batch|lot|heat|charge|melt|grade|temper|treatment|supplier|"
    r"series|group|surface|finish|coating|environment|medium|orientation|direction|kt|notch|"
    r"geometry|condition|preload|humidity"
)
_ABOUT_A_ROW = r"notes?|comments?|remarks?|date|operator|id|no|nr|number|specimen|sample|run|\d+"
_MOST_LISTED = 6


@dataclass(frozen=True)
class Condition:
    """That a column holds a value, or with `is_negated` that it does not."""

    column: str
    value: str
    is_negated: bool = False

    def __str__(self) -> str:
        return f"{self.column}{'!=' if self.is_negated else '='}{self.value}"


def parse_conditions(texts: Sequence[str]) -> list[Condition]:
    """Read each `COLUMN=VALUE` or `COLUMN!=VALUE`."""
    conditions = []
    for text in texts:
        left, _, value = text.rpartition("=")
        column = left.rstrip("=! ").strip()
        if not column or column[-1] in "<>":
            raise InputError(f'--where: found "{text}"; allowed: COLUMN=VALUE or COLUMN!=VALUE.')
        conditions.append(Condition(column, value.strip(), is_negated=left.endswith("!")))
    return conditions


def select_rows(
    table: UserTable, conditions: Sequence[Condition]
) -> tuple[UserTable, list[Caveat]]:
    """The rows that meet all conditions, and a notice of how many do not.

    Of several values that are asked of one column, a row needs one.
    """
    matches = []
    for condition in conditions:
        cells = table.texts(condition.column)
        unit = table.unit(condition.column)
        is_equal = {text: _are_equal(text, condition.value, unit) for text in set(cells)}
        if not any(is_equal.values()):
            values = listed(table.distinct_texts(condition.column))
            raise InputError(
                f'--where: no row of {table.source} has "{condition.value}" in the column '
                f'"{table.heading(condition.column)}", which holds {values}.'
            )
        matches.append(np.array([is_equal[text] for text in cells]))
    return keep_matching_rows(table, conditions, matches)


def keep_matching_rows(
    table: UserTable, conditions: Sequence[Condition], matches: Sequence[Bools]
) -> tuple[UserTable, list[Caveat]]:
    """As `select_rows`, given the rows that hold each condition's value, each of shape (rows,)."""
    if not conditions:
        return table, []
    is_kept = np.ones(len(table), dtype=bool)
    has_a_value: dict[str, Bools] = {}
    for condition, match in zip(conditions, matches, strict=True):
        if condition.is_negated:
            is_kept &= ~match
        else:
            name = normalize_name(split_heading(condition.column)[0])
            has_a_value[name] = has_a_value.get(name, match) | match
    for match in has_a_value.values():
        is_kept &= match
    stated = ", ".join(map(str, conditions))
    if not is_kept.any():
        raise InputError(f"--where: no row of {table.source} has {stated}.")
    text = f"--where {stated} keeps {is_kept.sum()} of {len(table)} rows, and leaves out "
    text += f"{(~is_kept).sum()}."
    rows = np.array(table.rows)[is_kept].tolist()
    return replace(table, rows=rows), [ROWS_LEFT_OUT(text)]


def group_warnings(table: UserTable, used: list[str]) -> list[Caveat]:
    """Warn of each other column that names a condition of test, or sorts the rows into a few."""
    warnings = []
    for heading in other_headings(table, used):
        values = table.distinct_texts(heading)
        if len(values) < 2:
            continue
        words = words_of(heading)
        has_few_values = len(values) <= min(_MOST_LISTED, len(table) / 3)
        is_grouping = has_few_values and not has_words(_ABOUT_A_ROW, words)
        if is_grouping or has_words(_TEST_CONDITION, words):
            text = (
                f'The rows differ in "{heading}" ({listed(values)}), but are fitted as one group. '
                f'If that matters, pick one, as with --where "{heading}={values[0]}".'
            )
            warnings.append(GROUPS_POOLED(text))
    return warnings


def material_warnings(table: UserTable, material: str) -> list[Caveat]:
    """Warn if a column of materials names none that resembles the one of the fitted law."""
    wanted = words_of(material).replace(" ", "")
    warnings = []
    for heading in other_headings(table, []):
        if words_of(heading) not in _MATERIAL.split("|"):
            continue
        values = table.distinct_texts(heading)
        names = [words_of(value).replace(" ", "") for value in values]
        if names and not any(wanted in name or name in wanted for name in names):
            text = f'The law is written for {material}, but "{heading}" says {listed(values)}.'
            warnings.append(OTHER_MATERIAL(text))
    return warnings


def listed(values: Sequence[str]) -> str:
    """The first few values, and how many more there are."""
    text = ", ".join(values[:_MOST_LISTED]) or "nothing"
    if len(values) > _MOST_LISTED:
        text += f" and {len(values) - _MOST_LISTED} more"
    return text


def _are_equal(cell: str, value: str, column_unit: str) -> bool:
    """Whether a cell holds a value: the same text in any letter case, or the same number."""
    if cell.casefold() == value.casefold():
        return True
    if not (is_numeral(cell) and is_numeral(value)):
        return False
    cell_number, cell_unit = parse_numeral(cell)
    number, unit = parse_numeral(value)
    return cell_number == number and unit in (cell_unit, cell_unit or column_unit)
