"""A DataFrame as a grid of text cells, so that it passes the same checks as a user's file."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from spinward.errors import InputError
from spinward.io.spreadsheet.cell_values import cell_text
from spinward.io.spreadsheet.cells import Cells, Grid, check_table_size

_ROWS_AT_A_TIME = 65_536
# What pandas calls a column whose heading is empty.
_NO_HEADING = "Unnamed: "


def frame_grid(frame: pd.DataFrame, source: str) -> Grid:
    """The headings and the values of a DataFrame, with every digit. NaN is an empty cell.

    Parameters
    ----------
    frame
        An index with a name counts as a column. Headings of two levels are a name and a unit.
    source
        What messages call it.
    """
    labels = frame.index
    frame = with_index_as_columns(frame)
    if frame.empty:
        raise InputError(f"{source}: is an empty DataFrame.")
    check_table_size(source, rows=len(frame), columns=frame.shape[1], cells=frame.size)

    headings = [_heading(label, source) for label in frame.columns]
    punctuated_text_rows = {}
    for index, (_, column) in enumerate(frame.items()):
        if column.dtype.kind == "O":
            rows = enumerate(column.tolist(), start=1)
            punctuated_text_rows[index] = [row for row, value in rows if _is_punctuated(value)]
    return Grid(
        source=source,
        cells=Cells(_rows(headings, frame), source),
        punctuated_text_rows=punctuated_text_rows,
        index_labels=labels,
    )


def with_index_as_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """Each level of the index with a name that no column has becomes a column."""
    names = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return frame.reset_index(level=names) if names else frame


def _heading(label: object, source: str) -> str:
    levels = label if isinstance(label, tuple) else (label,)
    if len(levels) > 2:
        raise InputError(
            f"{source}: has headings of {len(levels)} levels; allowed: a name, and a unit under it."
        )
    name, *units = ("" if str(level).startswith(_NO_HEADING) else str(level) for level in levels)
    unit = "".join(units).strip("[] ")
    return f"{name} [{unit}]" if unit else name


def _is_punctuated(value: object) -> bool:
    return isinstance(value, str) and ("." in value or "," in value)


def _rows(headings: list[str], frame: pd.DataFrame) -> Iterator[tuple[str, ...]]:
    yield tuple(headings)
    for start in range(0, len(frame), _ROWS_AT_A_TIME):
        part = frame.iloc[start : start + _ROWS_AT_A_TIME]
        yield from zip(*(_texts(column) for _, column in part.items()), strict=True)


def _texts(column: "pd.Series[Any]") -> list[str]:
    cells = zip(column.tolist(), column.isna().tolist(), strict=True)
    return ["" if is_missing else _text(value) for value, is_missing in cells]


def _text(value: object) -> str:
    if isinstance(value, np.number | np.bool_):
        value = value.item()
    if isinstance(value, timedelta):
        return f"{value / timedelta(seconds=1)!r} s"
    return cell_text(value, None)
