"""A DataFrame whose columns are inputs. Its bare numbers are SI, where a file's need a unit."""

import math
from collections.abc import Mapping
from numbers import Real

import pandas as pd

from spinward.io.spreadsheet.cells import Grid
from spinward.io.spreadsheet.data_frame import frame_grid, with_index_as_columns
from spinward.io.spreadsheet.headings import known_spelling, split_heading
from spinward.models.machine import Input


def input_grid(frame: pd.DataFrame, inputs: Mapping[str, Input], source: str) -> Grid:
    """The cells that a file would have, with the SI unit of each input that states none.

    Parameters
    ----------
    frame
        It is left as it is. An index with a name counts as a column.
    inputs
        Those that may head a column, by path.
    source
        What messages call it.
    """
    stated = with_index_as_columns(frame).copy()
    headings = list(stated.columns)
    for position, heading in enumerate(headings):
        name, unit = split_heading(str(heading))
        declared = inputs.get(known_spelling(name, inputs))
        if declared is None:
            continue
        column = stated.iloc[:, position].infer_objects()
        unit_of_numbers = "" if unit else declared.kind.si
        if column.dtype.kind in "iuf" and not column.isin([math.inf]).any():
            headings[position] = f"{name} [{unit_of_numbers}]" if unit_of_numbers else heading
        else:
            cells = [_cell(value, declared, unit_of_numbers) for value in column.tolist()]
            stated.isetitem(position, pd.array(cells, dtype=object))
    stated.columns = pd.Index(headings, tupleize_cols=False)
    return frame_grid(stated, source)


def _cell(value: object, declared: Input, unit: str) -> object:
    if isinstance(value, bool) or not isinstance(value, Real):
        return value
    if value == math.inf and declared.limits.rigid:
        return "rigid"
    # With an exponent, no decimal point can be taken for a mark between thousands.
    return f"{float(value):.16e} {unit}" if unit and math.isfinite(value) else value
