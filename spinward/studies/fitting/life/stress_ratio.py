"""The stress ratio that a table states or implies. Tests at two ratios are never pooled."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from spinward import units as u
from spinward.arrays import Bools, Floats
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError
from spinward.io.spreadsheet.number_parsing import parse_numeral
from spinward.io.spreadsheet.user_table import UserTable
from spinward.studies.fitting.heading_words import has_words, other_headings, words_of
from spinward.studies.fitting.life.headings import (
    measures_named_in,
    ratios_named_in,
    stress_unit_in,
)
from spinward.studies.fitting.row_selection import Condition, keep_matching_rows, listed

RATIO_VARIES = CaveatType(
    "fit-ratio-varies",
    Severity.CAUTION,
    "The tests have one mean or minimum stress, so their curve is that of no one stress ratio.",
)

_RATIO = (
    r"r|(?:stress|load|r)?ratio|rvalue|(?:spannungs|last)verha?e?ltnis|"
    r"rapport de (?:charge|contraintes?)"
)
_BESIDE_RATIO = (
    r"stress|load|force|cycle|fatigue|test|nominal|value|wert|sigma|[spf]?(?:min|max)?|1"
)
_STRESS = r"stress\w*|sig\w*|tau|s ?(?:a|m|r|min|max|mean|amp|alt)?|\w*spannung\w*|contrainte"
_LOAD = r"load|force|\w*kraft|k n|lbf|kips?"
_NO_CYCLE_STRESS = r"yield|ultimate|strength|uts|residual|proof|strain|ratio|rate|equivalent"
# Each measure as a weighted sum of the greatest and the least stress. The first are used first.
_WEIGHTS = {
    "minimum": (0, 1),
    "mean": (0.5, 0.5),
    "maximum": (1, 0),
    "amplitude": (0.5, -0.5),
    "range": (1, -1),
}
# Ratios this close are one: measured or rounded stresses give none exactly.
_SAME_RATIO = 0.019
_LARGEST_RATIO = 1e6


@dataclass(frozen=True)
class StressRatios:
    """Each test's least stress over its greatest.

    Attributes
    ----------
    values
        Shape (rows,), and NaN where a cell is empty.
    columns
        The heading of the column of ratios, or those of the two columns that imply them.
    has_one_mean
        Whether they come from a mean or a minimum stress that all tests share.
    """

    values: Floats
    columns: list[str]
    has_one_mean: bool = False

    @property
    def origin(self) -> str:
        """The columns, as a message names them."""
        return " and ".join(f'"{column}"' for column in self.columns)

    def distinct(self) -> list[float]:
        """The different ratios, in rising order."""
        remaining = np.sort(self.values[~np.isnan(self.values)])
        ratios = []
        while len(remaining):
            is_same = is_same_ratio(remaining, remaining[0])
            ratios.append(round(float(np.median(remaining[is_same])), 3) + 0.0)
            remaining = remaining[~is_same]
        return ratios


def is_same_ratio(values: Floats, ratio: float) -> Bools:
    """Which values equal a ratio, within the rounding of a table."""
    return np.asarray(abs(values - ratio) <= _SAME_RATIO * max(1, abs(ratio)))


def is_ratio_heading(heading: str) -> bool:
    """Whether a heading is one such as "R", "load ratio" or "R (Smin/Smax)"."""
    words = words_of(heading)
    is_plain = all(has_words(f"^(?:{_RATIO}|{_BESIDE_RATIO})$", word) for word in words.split())
    is_quotient = "/" in heading and has_words(r"^\w* ?min \w* ?max$", words)
    is_named = has_words("(?:stress|load|r) ratio|rapport de (?:charge|contraintes?)", words)
    return is_quotient or is_named or (is_plain and has_words(_RATIO, words))


def find_ratios(
    table: UserTable, stress: str | None, stress_is: str | None, used: list[str]
) -> StressRatios | None:
    """The ratios in a column of them, or else those that two measures of the cycle imply.

    Parameters
    ----------
    table, stress, stress_is
        The tests, the column that is fitted, and what the user says that it holds.
    used
        The columns that hold something else.
    """
    others = other_headings(table, used)
    for heading in filter(is_ratio_heading, others):
        values = np.array([_ratio_in_cell(text) for text in table.texts(heading)])
        if not np.isnan(values).all():
            is_empty = np.array(table.texts(heading)) == ""
            is_dash = np.array(table.texts(heading)) == "-"
            table.require(heading, ~np.isnan(values) | is_empty | is_dash, "a stress ratio")
            return StressRatios(values, [heading])

    stresses = _columns_by_measure(table, [name for name in others if _holds_stress(table, name)])
    if stress:
        heading = table.heading(stress)
        stresses |= _columns_by_measure(table, [heading])
        if stress_is and len(stresses) < 2 and heading not in stresses.values():
            stresses[stress_is] = heading
    loads = [name for name in others if has_words(_LOAD, words_of(name))]
    ratios = _implied_ratios(table, stresses)
    ratios = ratios or _implied_ratios(table, _columns_by_measure(table, loads))
    if ratios is None and stress and not stress_is:
        _refuse_open_measure(table, table.heading(stress), stresses)
    return ratios


def select_ratio(
    table: UserTable, ratios: StressRatios, conditions: Sequence[Condition]
) -> tuple[UserTable, list[Caveat]]:
    """The rows that meet conditions on the ratio, and a notice of how many do not."""
    _require_every_ratio(table, ratios)
    matches = []
    for condition in conditions:
        match = is_same_ratio(ratios.values, _ratio_in_cell(condition.value))
        if not match.any():
            raise InputError(
                f'--where: no test of {table.source} is at the stress ratio "{condition.value}". '
                f"By {ratios.origin}, they are at {_listed_ratios(ratios.distinct())}."
            )
        matches.append(match)
    return keep_matching_rows(table, conditions, matches)


def require_one_ratio(table: UserTable, ratios: StressRatios, given: float | None) -> list[Caveat]:
    """Refuse tests at several ratios, or at another than the one `given` by `--ratio`.

    A series at one mean stress is a curve of its own, and gets a warning unless a ratio is given.
    """
    distinct = ratios.distinct()
    if len(distinct) > 1:
        found = f"stress ratios {_listed_ratios(distinct)}, by {ratios.origin}"
        if ratios.has_one_mean and given is None:
            text = f"The tests are at the {found}. The curve holds for their mean stress alone."
            return [RATIO_VARIES(text)]
        _require_every_ratio(table, ratios)
        is_present = given is not None and is_same_ratio(ratios.values, given).any()
        column = ratios.columns[0] if len(ratios.columns) == 1 else "R"
        raise InputError(
            f"{table.source}: has tests at the {found}. One curve holds for one ratio. Pick one, "
            f'as with --where "{column}={given if is_present else distinct[-1]:g}".'
        )
    if given is not None and distinct and not is_same_ratio(np.array(distinct), given).all():
        raise InputError(
            f"--ratio: found {given:g}, but by {ratios.origin} the tests are at {distinct[0]:g}. "
            "Correct one of the two."
        )
    return []


def require_stated_ratio(table: UserTable, columns: list[str], given: float, titles: bool) -> None:
    """Refuse `--ratio` if a column's heading, or with `titles` a line above them, has another."""
    statements = [(heading, ratios_named_in(heading)) for heading in map(table.heading, columns)]
    if titles and not any(stated for _, stated in statements):
        lines = [" ".join(table.grid.cells[row]).strip() for row in range(table.header_row)]
        lines = [line for line in lines if ratios_named_in(line, is_heading=False)]
        title = " ".join(lines)
        statements.append((title, ratios_named_in(title, is_heading=False)))
    for text, stated in statements:
        if stated and not is_same_ratio(np.array(stated), given).any():
            raise InputError(
                f'--ratio: found {given:g}, but "{text}" in {table.source} says {stated[0]:g}. '
                "Correct one of the two."
            )


def _require_every_ratio(table: UserTable, ratios: StressRatios) -> None:
    """Refuse an empty cell, whose test could belong to any of the ratios."""
    for column in ratios.columns:
        is_filled = np.array([text not in ("", "-") for text in table.texts(column)])
        table.require(column, is_filled, "a number, to tell the stress ratio of each test")


def _listed_ratios(ratios: list[float]) -> str:
    texts = [f"{ratio:g}" for ratio in ratios]
    return " and ".join(texts) if len(texts) == 2 else listed(texts)


def _ratio_in_cell(text: str) -> float:
    """The ratio in a cell such as "0,1" or "R=-1", or NaN."""
    value, unit = parse_numeral(text.rpartition("=")[2].strip())
    if unit == "%":
        return value / 100
    return np.nan if unit else value


def _holds_stress(table: UserTable, heading: str) -> bool:
    """Whether a column has a unit of stress, or has none and is named as a stress."""
    unit = table.unit(heading)
    if stress_unit_in(f"{heading} {unit}"):
        return True
    words = words_of(heading)
    is_named = has_words(_STRESS, words) or has_words(r"^(?:min|max|minimum|maximum)$", words)
    return is_named and not (unit and u.is_unit(unit) and not measures_named_in(unit))


def _columns_by_measure(table: UserTable, headings: list[str]) -> dict[str, str]:
    """The first column of numbers for each measure of the cycle that a heading names."""
    columns: dict[str, str] = {}
    for heading in headings:
        words = words_of(heading)
        measures = measures_named_in(heading)
        if not measures and has_words(r"^[pf]m(?:in|ax)", words):
            measures = ("minimum",) if has_words(r"[pf]min", words) else ("maximum",)
        if len(measures) != 1 or measures[0] not in _WEIGHTS or has_words(_NO_CYCLE_STRESS, words):
            continue
        if any(not np.isnan(parse_numeral(text)[0]) for text in set(table.texts(heading))):
            columns.setdefault(measures[0], heading)
    return columns


def _implied_ratios(table: UserTable, columns: dict[str, str]) -> StressRatios | None:
    """Solve two measures of the cycle for its greatest and least stress, and divide those."""
    for pair in combinations([measure for measure in _WEIGHTS if measure in columns], 2):
        if pair == ("amplitude", "range"):
            continue
        headings = [columns[measure] for measure in pair]
        values = _in_one_unit(table, headings)
        greatest, least = np.linalg.inv([_WEIGHTS[measure] for measure in pair]) @ values
        with np.errstate(divide="ignore", invalid="ignore"):
            ratios = (least / greatest).clip(-_LARGEST_RATIO, _LARGEST_RATIO)
        has_one_mean = pair[0] in ("minimum", "mean") and np.ptp(values[0]) == 0
        has_one_mean |= pair[1] == "mean" and np.ptp(values[1]) == 0
        return StressRatios(ratios, headings, bool(has_one_mean))
    return None


def _in_one_unit(table: UserTable, headings: list[str]) -> Floats:
    """Two columns, shape (2, rows). One without a unit is taken to have that of the other."""
    columns = [table.numbers(heading, blanks=True) for heading in headings]
    values = np.array([numbers for numbers, _ in columns])
    units = [
        stress_unit_in(f"{name} {unit}") for name, (_, unit) in zip(headings, columns, strict=True)
    ]
    if all(units) and units[0].casefold() != units[1].casefold():
        values *= np.array([[u.to_si(f"1 {unit}", u.STRESS)] for unit in units])
    return values


def _refuse_open_measure(table: UserTable, stress: str, columns: dict[str, str]) -> None:
    """Refuse a least or a mean stress that gives several ratios, whatever `stress` holds."""
    if stress in columns.values() or not columns.keys() & {"minimum", "mean"}:
        return
    for measure in ("amplitude", "range", "maximum"):
        ratios = _implied_ratios(table, columns | {measure: stress})
        if ratios is None or ratios.has_one_mean or len(ratios.distinct()) < 2:
            return
    raise InputError(
        f'{table.source}: by "{next(iter(columns.values()))}", the tests are at several stress '
        f'ratios. Say what "{stress}" holds with --stress-is, and pick one ratio with --where.'
    )
