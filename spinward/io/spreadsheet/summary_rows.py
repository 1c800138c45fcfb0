"""Refuse a row of totals or means, which would count as one more run or test.

The label alone does not make one: a design may be called "mean", and a fracture "total".
"""

import re

import numpy as np

from spinward.arrays import Floats, Ints
from spinward.errors import InputError
from spinward.io.spreadsheet.cells import Grid
from spinward.io.spreadsheet.number_parsing import is_quantity, parse_numeral
from spinward.io.spreadsheet.text_arrays import matches_pattern, unique_texts

_TOTAL = r"(grand |sub-?)?totals?( \w+)?|sum|summe|gesamt|somme"
_MEAN = r"mean|average|avg\.?|mittelwert|moyenne"
_LABEL = rf"(?i)^({_TOTAL}|{_MEAN}) ?:?$"
# A typed summary may be rounded by this share.
_ROUNDING = 0.005
# Where more rows have such a label, it is a category. Subtotals show among the first.
_MOST_ROWS_INSPECTED = 20


def refuse_summary_rows(grid: Grid, rows: Ints, width: int, has_named_rows: bool = False) -> None:
    """Raise an `InputError` if one of the `rows` sums up those above it.

    Parameters
    ----------
    grid, rows
        The table, and its rows of data.
    width
        The number of columns up to the table's last. What stands beside it is not looked at.
    has_named_rows
        Whether each row stands for itself, as a design does. A row that lies at the mean of the
        others then does no harm, and only a true sum is refused.
    """
    has_label = grid.cells.rows_with_match(lambda texts: matches_pattern(texts, _LABEL))[rows]
    labelled = np.flatnonzero(has_label).tolist()
    inspected = labelled[:_MOST_ROWS_INSPECTED] + labelled[_MOST_ROWS_INSPECTED:][-1:]
    if not inspected:
        return
    numbers = np.column_stack([_numbers_in(grid, column, rows) for column in range(width)])
    for index in inspected:
        texts = grid.cells[rows[index]][:width]
        label_column = next((n for n, text in enumerate(texts) if re.match(_LABEL, text)), None)
        if label_column is None:
            continue
        is_total = re.match(_TOTAL, texts[label_column], re.IGNORECASE) is not None
        is_summary = _agrees(numbers[:index], numbers[index], is_total)
        if has_named_rows:
            is_summary = is_summary and is_total
        elif not any(texts[:label_column]):
            is_last_total = is_total and index == len(rows) - 1
            # It has a label or a gap where each row above has a number.
            lacks_number = np.isfinite(numbers[:index]).all(axis=0) & np.isnan(numbers[index])
            is_summary = is_summary or is_last_total or (index > 0 and lacks_number.any())
            # A total may stand above its rows, too.
            below = numbers[index + 1 :]
            is_summary = is_summary or (is_total and _agrees(below, numbers[index], is_total))
        if is_summary:
            raise InputError(
                f"{grid.row_address(rows[index])}: sums up the others. Delete it, or, if it "
                f'is a row like them, give it another label than "{texts[label_column]}".'
            )


def _numbers_in(grid: Grid, column: int, rows: Ints) -> Floats:
    """A column's numbers as they are written, and NaN for any other cell."""
    texts, indices = unique_texts(grid.cells.column(column, rows))
    values = [parse_numeral(text)[0] if is_quantity(text) else np.nan for text in texts]
    return np.array(values)[indices]


def _agrees(others: Floats, row: Floats, is_total: bool) -> bool:
    """Whether some number of a row is the sum, or the mean, of its column in the other rows.

    A column of equal values, or of only one, proves nothing by itself. Then all must agree.
    """
    counts = np.isfinite(others).sum(axis=0)
    is_compared = np.isfinite(row) & (counts > 0)
    if not is_compared.any():
        return False
    columns = others[:, is_compared]
    with np.errstate(over="ignore", invalid="ignore"):
        expected = np.nansum(columns, axis=0) if is_total else np.nanmean(columns, axis=0)
        agrees = np.isclose(row[is_compared], expected, rtol=_ROUNDING, atol=0)
    largest = np.nanmax(columns, axis=0)
    is_telling = ~np.isclose(expected, largest, rtol=_ROUNDING, atol=0)
    return bool(agrees.all() or (agrees & is_telling).any())
