"""A sheet as a workbook stores it, in either format."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from spinward.io.spreadsheet.cells import MergedRange

StoredCell = tuple[object, str]
"""A cell's value and its number format. A plain tuple, since a sheet may have millions."""


@dataclass(frozen=True)
class StoredSheet:
    """One sheet of a workbook.

    Attributes
    ----------
    title, is_hidden
        As its tab shows it, or does not.
    rows
        Its cells, which are read when they are iterated over.
    merged_ranges
        Its merged cells. The value of each stands in its first cell alone.
    hidden_rows
        The rows that are hidden, or filtered out.
    unconfirmed_cells
        The row and the column of each formula whose stored result the workbook itself marks as out
        of date. It is complete once the `rows` have been read.
    """

    title: str
    is_hidden: bool
    rows: Iterable[list[StoredCell]]
    merged_ranges: Sequence[MergedRange] = ()
    hidden_rows: Collection[int] = ()
    unconfirmed_cells: Sequence[tuple[int, int]] = ()
