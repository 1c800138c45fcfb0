"""The axes of a grid, found in its table, so that any stored sweep has them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spinward.arrays import Ints


@dataclass(frozen=True, eq=False)
class GridAxis:
    """One variable of a grid.

    Attributes
    ----------
    name
        Its column. That of a catalogue holds the names of its rows.
    values
        Its levels in order: SI numbers, or names.
    stride
        How many consecutive rows share a level.
    """

    name: str
    values: NDArray[Any]
    stride: int

    def levels_of(self, rows: Ints) -> Ints:
        """The index into `values` of each row."""
        return rows // self.stride % len(self.values)


def grid_axes(pieces: Iterable[pd.DataFrame], inputs: Sequence[str]) -> list[GridAxis]:
    """The variables that have more than one level, the slowest first. None, if it is no grid."""
    parts: dict[str, list[NDArray[Any]]] = {name: [] for name in inputs}
    strides: dict[str, int] = {}
    count = 0
    for piece in pieces:
        for name in inputs:
            column = piece[name].to_numpy()
            parts[name].append(pd.unique(column))
            if name not in strides:
                changes = np.flatnonzero(column != parts[name][0][0])
                if len(changes):
                    strides[name] = count + int(changes[0])
        count += len(piece)
    candidates = [
        GridAxis(name, pd.unique(np.concatenate(parts[name])), stride)
        for name, stride in strides.items()
    ]

    # A catalogue sets several columns at once. Its names tell the most rows apart.
    axes: list[GridAxis] = []
    stride = 1
    while stride < count:
        fitting = [axis for axis in candidates if axis.stride == stride and len(axis.values) > 1]
        if not fitting:
            return []
        axis = max(fitting, key=lambda axis: (len(axis.values), axis.values.dtype == object))
        axes.insert(0, axis)
        stride *= len(axis.values)
    return axes if stride == count else []
