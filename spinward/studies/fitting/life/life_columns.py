"""The lives in a user's table: exact, beyond a limit, or between two inspections."""

import re
from dataclasses import dataclass, replace

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError
from spinward.io.spreadsheet.cells import Cells
from spinward.io.spreadsheet.number_parsing import parse_numeral
from spinward.io.spreadsheet.user_table import UserTable
from spinward.studies.fitting.heading_words import has_words, other_headings, words_of
from spinward.studies.fitting.life.headings import cycles_named_in, logarithm_named_in

TIED_LIVES = CaveatType(
    "fit-tied-lives",
    Severity.CAUTION,
    "Lives that count as failures are tied or round, as if those tests were stopped at a limit.",
)
LIMIT_DOUBTFUL = CaveatType(
    "fit-limit-doubtful",
    Severity.CAUTION,
    "No test reaches the limit at which tests were stopped, or some go far beyond it.",
)
INSPECTIONS_NOT_READ = CaveatType(
    "fit-inspections-not-read",
    Severity.CAUTION,
    "A column seems to hold the other end of each life's interval, but lives count as exact.",
)

HOW_TO_GIVE_INTERVALS = (
    "For lives between two inspections, name both columns: --last-intact COL --first-failed COL."
)
_MARKED = re.compile(r"(?P<sign>[<>]=?|[≤≥])?\s*(?P<number>[\d.].*?)\s*(?P<plus>\+)?")
_POWER = re.compile(r"(?:([\d.,]+)\s*[x×*·]\s*)?10(?:\^(\d+)|([⁰¹²³⁴-⁹]+))")
_NEVER = re.compile(r"[-–—∞*]|inf(inity)?|n/?a|nan|never|none", re.IGNORECASE)
_INSPECTION = (
    r"inspect\w*|last|previous|found|detected|seen|lower|upper|left|right|start|end|from|^to|to$|"
    r"before|after"
)
_LARGEST_LOGARITHM = 50
# A counter may overshoot its limit by this share. Lives within the second share are tied.
_OVERSHOOT = 0.1
_TIED = 1e-3
_USUAL_LIMITS = [digit * 10.0**power for digit in (1, 2, 5) for power in range(6, 11)]


@dataclass(frozen=True)
class Lives:
    """What is known of each life. The arrays are those of `LifeData`, of shape (rows,)."""

    life: Floats
    failed: Bools
    last_intact: Floats


@dataclass(frozen=True)
class MarkedColumn:
    """A table without the marks of one column, and which cells had ">" or "<", shape (rows,)."""

    table: UserTable
    is_above: Bools
    is_below: Bools


def remove_marks(table: UserTable, column: str) -> MarkedColumn:
    """Make plain numbers of cells such as ">1e7", "1500+", "<200" and "10^7". A dash is empty."""
    is_above = np.zeros(len(table), dtype=bool)
    is_below = np.zeros(len(table), dtype=bool)
    changed = {}
    for index, text in enumerate(table.texts(column)):
        match = _MARKED.fullmatch(text)
        plain = "" if _NEVER.fullmatch(text) else text
        if match:
            sign = match["sign"] or ""
            is_below[index] = sign.startswith(("<", "≤"))
            is_above[index] = bool(sign or match["plus"]) and not is_below[index]
            plain = _POWER.sub(_as_exponent, match["number"])
        if plain != text:
            changed[table.rows[index]] = plain
    if changed:
        grid = table.grid
        position = grid.cells[table.header_row].index(table.heading(column))
        rows = [grid.cells[row] for row in range(len(grid.cells))]
        for row, plain in changed.items():
            rows[row][position] = plain
        table = replace(table, grid=replace(grid, cells=Cells(rows, grid.source)))
    return MarkedColumn(table, is_above, is_below)


def read_numbers(table: UserTable, column: str, blanks: bool = False) -> Floats:
    """A column as it is written, or the antilogarithms if its heading says "log10" or "ln"."""
    values = table.numbers(column, blanks=blanks)[0]
    heading = table.heading(column)
    logarithm = logarithm_named_in(heading)
    if logarithm is None:
        return values
    if logarithm == "log":
        raise InputError(
            f'{table.source}: the heading "{heading}" says logarithm, but not to which base. '
            'Write "log10" or "ln" in it.'
        )
    table.require(column, ~(abs(values) > _LARGEST_LOGARITHM), "a logarithm, as the heading says")
    return np.asarray(10**values if logarithm == "log10" else np.exp(values))


def read_lives(marked: MarkedColumn, column: str, failed: Bools | None) -> Lives:
    """One column of lives. `failed` is from a column of outcomes, if there is one."""
    table = marked.table
    life = read_numbers(table, column, blanks=True)
    try:
        table.require(column, life > 0, "more than 0")
    except InputError as error:
        raise InputError(f"{error} {HOW_TO_GIVE_INTERVALS}") from None
    failed = outcomes_with_marks(marked, column, failed)
    return Lives(life, failed, last_intact=np.where(marked.is_below, 0, life))


def outcomes_with_marks(marked: MarkedColumn, column: str, failed: Bools | None) -> Bools:
    """Which tests failed. A life with ">" is a run-out, which a column of outcomes must confirm."""
    if failed is None:
        return ~marked.is_above
    disagrees = np.where(failed, marked.is_above, marked.is_below)
    if disagrees.any():
        address = marked.table.cell_address(column, int(disagrees.argmax()))
        raise InputError(
            f'{address}: ">" marks a run-out and "<" a failure, but the outcome in that row says '
            "the opposite. Correct one of the two."
        )
    return failed


def read_intervals(table: UserTable, lower: str, upper: str, failed: Bools | None) -> Lives:
    """Lives between the last inspection that a specimen passed, and the first that it failed.

    Parameters
    ----------
    table, lower, upper
        The tests and the two columns. An empty or 0 `lower` is a failure before the first
        inspection, an empty `upper` a run-out, and two equal values an exact life.
    failed
        From a column of outcomes, if there is one.
    """
    _require_one_unit(table, lower, upper)
    last_intact = np.nan_to_num(read_numbers(table, lower, blanks=True))
    first_failed = read_numbers(table, upper, blanks=True)
    is_found = ~np.isnan(first_failed)
    table.require(lower, last_intact >= 0, "0 or more")
    table.require(lower, is_found | (last_intact > 0), "more than 0, for a test that never failed")
    is_in_order = (first_failed >= last_intact) & (first_failed > 0)
    allowed = f'more than 0 and at least "{table.heading(lower)}", or an empty cell for a run-out'
    table.require(upper, ~is_found | is_in_order, allowed)
    if failed is None:
        failed = is_found
    table.require(upper, is_found | ~failed, "a number, since the outcome is a failure")
    is_open = ~is_found | (first_failed == last_intact) | (last_intact == 0)
    table.require(upper, failed | is_open, "an empty cell, since the outcome is a run-out")
    life = np.where(is_found, first_failed, last_intact)
    return Lives(life, failed, last_intact=np.where(failed, last_intact, life))


def stop_at_limit(lives: Lives, limit: float, has_outcomes: bool) -> tuple[Lives, list[Caveat]]:
    """Count as run-outs the tests that reached the limit at which tests were stopped.

    One that went far beyond it may have failed or not. It counts as whole at the limit, which is
    true either way.
    """
    if not 0 < limit < np.inf:
        raise InputError(f"--stopped-at: found {limit:g}; allowed: more than 0.")
    reached = lives.last_intact >= limit * (1 - 1e-9)
    is_stopped = reached & lives.failed
    if has_outcomes and is_stopped.any():
        raise InputError(
            f"--stopped-at: found {limit:,.10g}, but the table marks a test as failed at "
            f"{lives.life[is_stopped].max():,.10g}. Correct one of the two."
        )
    warnings = []
    if not reached.any():
        text = (
            f"No test is whole at --stopped-at {limit:,.10g}, so it marks no run-out. The longest "
            f"life is {lives.life.max():,.10g}: is the limit in the table's unit?"
        )
        warnings.append(LIMIT_DOUBTFUL(text))
    is_far_beyond = is_stopped & (lives.life > (1 + _OVERSHOOT) * limit)
    if is_far_beyond.any():
        text = (
            f"Lives of up to {lives.life[is_far_beyond].max():,.10g} lie beyond --stopped-at "
            f"{limit:,.10g}, and count as run-outs at that limit. Is it the right one?"
        )
        warnings.append(LIMIT_DOUBTFUL(text))
    life = np.where(is_far_beyond, limit, lives.life)
    last_intact = np.where(is_stopped, life, lives.last_intact)
    return Lives(life, lives.failed & ~is_stopped, last_intact), warnings


def tied_life_warnings(life: Floats, count: Floats, advice: str) -> list[Caveat]:
    """Warn of failures that look like tests stopped at a limit.

    Parameters
    ----------
    life, count
        The exact lives that count as failures, and the specimens with each, shape (failures,).
    advice
        What to do about it. "{limit}" in it stands for the life.
    """
    if not len(life):
        return []
    longest = float(life.max())
    warnings = []
    lower_limits = [limit for limit in _USUAL_LIMITS if limit < (1 - _TIED) * longest]
    for limit in (*lower_limits, longest):
        is_tied = abs(life / limit - 1) < _TIED
        tests = int(count[is_tied].sum())
        if tests > 1:
            value = life[is_tied].min()
            text = f"{tests} tests end at {value:,.10g}, and count as failures."
        elif limit == longest and longest in _USUAL_LIMITS:
            value = longest
            text = f"The longest test ends at exactly {value:,.10g}, and counts as a failure."
        else:
            continue
        cure = advice.format(limit=f"{value:.10g}")
        warnings.append(TIED_LIVES(f"{text} If tests were stopped there, {cure}"))
    return warnings


def check_for_inspections(table: UserTable, column: str, used: list[str]) -> list[Caveat]:
    """Find an unread column that seems to hold the other end of each life's interval.

    It is refused if the heading of the lives speaks of inspections too, and else warned of.
    """
    life = np.array([parse_numeral(text)[0] for text in table.texts(column)])
    warnings = []
    for heading in other_headings(table, used):
        if not has_words(_INSPECTION, words_of(heading)):
            continue
        other = np.array([parse_numeral(text)[0] for text in table.texts(heading)])
        is_on_one_side = not (other > life).any() or not (other < life).any()
        is_near = (other > life / 5) & (other < life * 5)
        if is_on_one_side and is_near.any():
            text = f'"{heading}" seems to bound each life, but is not read. {HOW_TO_GIVE_INTERVALS}'
            if has_words(_INSPECTION, words_of(table.heading(column))):
                raise InputError(f"{table.source}: {text}")
            warnings.append(INSPECTIONS_NOT_READ(text))
    return warnings


def _require_one_unit(table: UserTable, lower: str, upper: str) -> None:
    """Refuse two ends of an interval that are in different units."""
    units = [table.numbers(column, blanks=True)[1] for column in (lower, upper)]
    sizes = [cycles_named_in(table.heading(lower), units[0])]
    sizes.append(cycles_named_in(table.heading(upper), units[1]))
    sizes_differ = all(sizes) and sizes[0] != sizes[1]
    units_differ = not all(sizes) and all(units) and units[0] != units[1]
    if sizes_differ or units_differ:
        raise InputError(
            f'{table.source}: "{table.heading(lower)}" and "{table.heading(upper)}" are in '
            "different units. Give both in one."
        )


def _as_exponent(power: re.Match[str]) -> str:
    """From "2×10^6", "2e6"."""
    exponent = power[2] or power[3].translate(str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789"))
    return f"{power[1] or 1}e{exponent}"
