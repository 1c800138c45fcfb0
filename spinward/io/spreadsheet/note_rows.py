"""Tell the notes under a table from its rows of data."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow.compute as pc

from spinward import units as u
from spinward.arrays import Bools, Ints
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.io.spreadsheet.cells import Grid
from spinward.io.spreadsheet.durations import is_clock
from spinward.io.spreadsheet.number_parsing import is_quantity

ROWS_NOT_READ = CaveatType(
    "rows-not-read", Severity.CAUTION, "Some rows of a table were taken as notes, and skipped."
)
HIDDEN_ROWS_READ = CaveatType(
    "hidden-rows-read",
    Severity.CAUTION,
    "Some rows of a sheet are hidden or filtered out, and were used all the same.",
)

_NOTE_LABEL = re.compile(
    r"(?i)(notes?|n\.?b|remarks?|comments?|sources?|legend|key|hinweise?|(an|be)merkung(en)?)\b"
    r"|[*†]|```|#(?![A-Z/0]+[!?]|N/A|\s*[0-9]+$)"
)
# A formula without a result, or an error such as #DIV/0!.
_FAILED_NUMBER = re.compile(r"=|#[A-Z]")
# A lone text of this many words is a sentence, and no name.
_FEWEST_WORDS_OF_SENTENCE = 3
_ROWS_SAMPLED = 20
_MOST_NOTE_ROWS = 200
_ROWS_LISTED = 5


def find_note_rows(grid: Grid, rows: Ints, columns: Sequence[int]) -> Bools:
    """Which of a table's rows are notes.

    A note is a comment line that begins with "# ", or stands under the last row of data. There it
    follows a label such as "Notes", or else has no number where the table has, and follows an empty
    row or is one sentence. A row of data with a slip in it is none of these, and gets its error.

    Parameters
    ----------
    grid
        The sheet or file.
    rows
        The rows with any text under the header, in order.
    columns
        The table's columns.

    Returns
    -------
    One value for each of the `rows`.
    """
    is_note = np.zeros(len(rows), bool)
    if not len(rows):
        return is_note
    if not grid.is_workbook:
        first_cells = grid.cells.column(0, rows)
        for index in np.flatnonzero(np.asarray(pc.starts_with(first_cells, "# "))).tolist():
            is_note[index] = _NOTE_LABEL.match(first_cells[index].as_py()) is not None

    numeric_columns = _numeric_columns(grid, rows[~is_note][:_ROWS_SAMPLED], columns)
    if not numeric_columns:
        return is_note
    first_note = len(rows)
    has_number_below = False
    for index in range(len(rows) - 1, max(0, len(rows) - _MOST_NOTE_ROWS), -1):
        row = int(rows[index])
        is_number = [_is_meant_as_number(grid.cells.at(row, column)) for column in numeric_columns]
        if all(is_number):
            break
        has_number_below |= any(is_number)
        texts = [text for text in grid.cells[row] if text]
        has_label = _NOTE_LABEL.match(texts[0]) is not None and not any(is_number)
        follows_gap = row > rows[index - 1] + 1
        is_sentence = _is_sentence(grid, texts, len(columns))
        if has_label or ((follows_gap or is_sentence) and not has_number_below):
            first_note = index
            has_number_below = False
    is_note[first_note:] = True
    return is_note


def row_caveats(grid: Grid, data_rows: Ints, skipped_rows: Sequence[int]) -> list[Caveat]:
    """Warnings that name the rows with text that are not read, and the hidden ones that are."""
    caveats = []
    if len(skipped_rows):
        first_text = " ".join(filter(None, grid.cells[skipped_rows[0]]))
        text = (
            f"{grid.source}: skipped as notes: {_list_rows(grid, skipped_rows)}, beginning "
            f"{u.quote(first_text)}."
        )
        caveats.append(ROWS_NOT_READ(text))
    hidden_rows = data_rows[np.isin(data_rows, list(grid.hidden_rows))].tolist()
    if hidden_rows:
        text = (
            f"{grid.source}: hidden or filtered out, but read: {_list_rows(grid, hidden_rows)}. "
            "Delete what should not count."
        )
        caveats.append(HIDDEN_ROWS_READ(text))
    return caveats


def _numeric_columns(grid: Grid, rows: Ints, columns: Sequence[int]) -> list[int]:
    """The columns that have a number in the first of these rows that has any."""
    for row in rows:
        numeric = [column for column in columns if _is_meant_as_number(grid.cells.at(row, column))]
        if numeric:
            return numeric
    return []


def _is_sentence(grid: Grid, texts: Sequence[str], column_count: int) -> bool:
    """Whether the filled cells of a row are one sentence, which in a CSV file its commas split."""
    if len(texts[0].split()) < _FEWEST_WORDS_OF_SENTENCE:
        return False
    is_split = not grid.is_workbook and (len(texts) != column_count or texts[-1].endswith("."))
    return len(texts) == 1 or is_split


def _is_meant_as_number(text: str) -> bool:
    """Whether a cell is a number, a bound such as ">1e7", or a formula that gave no number."""
    return is_quantity(text.lstrip("<>≤≥~ ")) or is_clock(text) or bool(_FAILED_NUMBER.match(text))


def _list_rows(grid: Grid, rows: Sequence[int]) -> str:
    """Such as "row 7" or "rows 7, 8, 9, 10, 11 and 3 more"."""
    names = [grid.index_labels[row - 1] if grid.is_data_frame else row + 1 for row in rows]
    listed = ", ".join(map(str, names[:_ROWS_LISTED]))
    if len(rows) > _ROWS_LISTED:
        listed += f" and {len(rows) - _ROWS_LISTED:,} more"
    if grid.is_data_frame:
        return f"index {listed}"
    return f"row {listed}" if len(rows) == 1 else f"rows {listed}"
