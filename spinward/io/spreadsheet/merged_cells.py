"""Give each row of a table the value of a merged cell that reaches into it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from spinward.arrays import Ints
from spinward.io.spreadsheet.cells import Cells, Grid, check_table_size
from spinward.io.spreadsheet.number_parsing import is_quantity


def fill_merged_cells(grid: Grid, rows: Ints) -> Grid:
    """The grid with the merged cells that begin in the sorted `rows` of data filled.

    A cell fills all its rows. A number fills all its columns too, but a text does not, since it is
    then a remark. Merged titles and headings stay as they are.
    """
    fills: dict[int, dict[int, str]] = {}
    typed_rows = {column: set(typed) for column, typed in grid.punctuated_text_rows.items()}
    cell_count = 0
    for merged in grid.merged_ranges:
        first, end = np.searchsorted(rows, [merged.first_row, merged.end_row])
        if first == end or rows[first] != merged.first_row:
            continue
        text = grid.cells.at(merged.first_row, merged.first_column)
        end_column = merged.end_column if is_quantity(text) else merged.first_column + 1
        cell_count += int(end - first) * (end_column - merged.first_column)
        check_table_size(grid.source, columns=end_column, cells=cell_count)
        filled_rows = rows[first:end].tolist()
        was_typed = merged.first_row in typed_rows.get(merged.first_column, ())
        for column in range(merged.first_column, end_column):
            for row in filled_rows:
                fills.setdefault(row, {})[column] = text
            if was_typed:
                typed_rows.setdefault(column, set()).update(filled_rows)
    if not fills:
        return grid

    def all_rows() -> Iterator[list[str]]:
        for row in range(len(grid.cells)):
            texts = grid.cells[row]
            for column, text in fills.get(row, {}).items():
                texts += [""] * (column + 1 - len(texts))
                texts[column] = text
            yield texts

    return replace(
        grid,
        cells=Cells(all_rows(), grid.source),
        punctuated_text_rows={column: sorted(typed) for column, typed in typed_rows.items()},
    )
