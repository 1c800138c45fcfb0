"""Terminal tables that have words to the right of their numbers."""

from collections.abc import Collection, Sequence

from spinward.reports.components import Table


def mixed_table(rows: Sequence[Sequence[str]], number_columns: Collection[int]) -> Table:
    """A table with the `number_columns`, by index, flush right, and all others flush left.

    A `Table` is flush left only in its leading columns, so words are padded to one width.
    """
    one_line_rows = [[" ".join(cell.splitlines()) for cell in row] for row in rows]
    columns = []
    for index, cells in enumerate(zip(*one_line_rows, strict=True)):
        width = 0 if index in number_columns else max(len(cell) for cell in cells)
        columns.append([cell.ljust(width) for cell in cells])
    return Table(list(zip(*columns, strict=True)), text_columns=0)
