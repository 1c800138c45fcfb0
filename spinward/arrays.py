"""Array types, and the few operations on batches that every part needs."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complexfloating[Any, Any]]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
Texts = NDArray[np.object_]

Record = TypeVar("Record")


def take(record: Record, rows: Ints) -> Record:
    """Some designs of a dataclass whose arrays all lead with the axis of designs."""
    if isinstance(record, np.ndarray):
        return record[rows]  # type: ignore[return-value]
    if is_dataclass(record) and not isinstance(record, type):
        changes: dict[str, Any] = {
            f.name: take(getattr(record, f.name), rows) for f in fields(record)
        }
        return replace(record, **changes)
    return record


def chunks(count: int, size: int) -> Iterator[slice]:
    """Consecutive slices of at most `size` that cover `range(count)`."""
    for start in range(0, count, size):
        yield slice(start, min(start + size, count))


def ragged(rows: Ints, values: NDArray[Any], count: int) -> NDArray[Any]:
    """Gather `values` into `count` rows, padded with NaN. `rows` must be ascending."""
    columns = np.arange(len(rows)) - np.searchsorted(rows, rows)
    table = np.full((count, columns.max(initial=-1) + 1), np.nan, dtype=values.dtype)
    table[rows, columns] = values
    return table
