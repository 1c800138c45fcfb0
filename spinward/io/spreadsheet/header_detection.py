"""Find the header of a user's table: on which sheet or by which delimiter, and in which row."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from spinward import limits
from spinward import units as u
from spinward.errors import InputError, suggest
from spinward.io.spreadsheet.cells import Grid
from spinward.io.spreadsheet.headings import (
    HeadingRow,
    normalize_name,
)
from spinward.io.spreadsheet.number_parsing import is_numeral
from spinward.io.spreadsheet.space_separated import SPACE

_HEADINGS_SHOWN = 5


@dataclass(frozen=True, order=True)
class _HeaderScore:
    """How much a row looks like the header. Scores compare field by field, in this order."""

    required_count: int
    any_of_count: int
    # It has an expected heading, and no cell has a delimiter left in it.
    is_cleanly_split: bool
    word_count: int


@dataclass(frozen=True)
class _Candidate:
    """A row that may be the header."""

    grid: Grid
    row: int
    score: _HeaderScore


def find_header(
    grids: Sequence[Grid], source: str, required: Sequence[str], any_of: Sequence[str] = ()
) -> tuple[Grid, int]:
    """Find the row with the most `required` headings, then the most of `any_of`, then of words.

    Parameters
    ----------
    grids
        The sheets of a workbook, or the first rows of a text file split by each delimiter.
    source
        The file, for messages.
    required
        Names that the header should all have. The caller reports any that is missing.
    any_of
        Names of which the header must have at least one, if any are given.

    Returns
    -------
    The grid, and the header's row in it. Of rows that tie, it is the first.

    Raises
    ------
    InputError
        If the file is empty, several sheets fit, or the best row has none of `any_of`.
    """
    required_names = set(map(normalize_name, required))
    any_of_names = set(map(normalize_name, any_of))
    candidates: list[_Candidate] = []
    for grid in grids:
        candidates += _candidates(grid, required_names, any_of_names)
    if not candidates:
        raise InputError(f"{source}: is empty in its first {limits.MOST_HEADER_ROW} rows.")

    fitting_sheets = set()
    for candidate in candidates:
        has_all_required = candidate.score.required_count == len(required_names)
        if has_all_required and (candidate.score.any_of_count or not any_of):
            fitting_sheets.add(candidate.grid.source)
    if len(fitting_sheets) > 1:
        raise InputError(
            f'{source}: has such a table on several sheets. Name one, as "FILE#SHEET".'
        )

    best = max(candidates, key=lambda candidate: candidate.score)
    if any_of and not best.score.any_of_count:
        raise _no_known_column_error(best, any_of)
    return best.grid, best.row


def _candidates(
    grid: Grid, required_names: set[str], any_of_names: set[str]
) -> Iterator[_Candidate]:
    """Score each row near the top of a grid that is not empty."""
    for row in range(min(len(grid.cells), limits.MOST_HEADER_ROW)):
        texts = [text for text in grid.cells[row] if text]
        if not texts:
            continue
        headings = HeadingRow(texts)
        required_count = headings.count_present(required_names)
        any_of_count = headings.count_present(any_of_names)
        has_delimiter_left = not grid.is_workbook and re.search("[;\t]", "".join(texts))
        # Spaces stand within headings too, so any other delimiter that does as well goes first.
        is_doubtful = has_delimiter_left or grid.delimiter == SPACE
        score = _HeaderScore(
            required_count=required_count,
            any_of_count=any_of_count,
            is_cleanly_split=required_count + any_of_count > 0 and not is_doubtful,
            word_count=sum(not is_numeral(text) for text in texts),
        )
        yield _Candidate(grid, row, score)


def _no_known_column_error(best: _Candidate, any_of: Sequence[str]) -> InputError:
    """The error that shows the likeliest header, and what was expected in it."""
    names = [name for name in HeadingRow(best.grid.cells[best.row]).names if name] or [""]
    listed = ", ".join(map(u.quote, names[:_HEADINGS_SHOWN]))
    hint = suggest(names[0], any_of) or f'Expected one such as "{any_of[0]}".'
    return InputError(
        f"{best.grid.source}: has no column that is known here: found {listed} in row "
        f"{best.row + 1}. {hint}"
    )
