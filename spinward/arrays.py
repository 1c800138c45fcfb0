"""Array types, and the few operations on batches that every part needs."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complexfloating[Any, Any]]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
Texts = NDArray[np.object_]

Record = TypeVar("Record")

# glibc hands freed memory back to the system, and faults it in again for the next temporary array,
# until it has once seen a block this large freed. That would be a sixth of a search's time.
np.empty(30_000_000, np.uint8)


def take(record: Record, rows: Ints) -> Record:
    """Select some designs from a record of a batch.

    Parameters
    ----------
    record
        An array of shape (designs, ...), a dataclass of such records, or a tuple of dataclasses.
        Anything else is shared by all designs, and is returned as it is.
    rows
        The indices of the designs to keep, shape (selected,).

    Returns
    -------
    A record of the same type, whose arrays have the shape (selected, ...).
    """
    if isinstance(record, np.ndarray):
        return record[rows]  # type: ignore[return-value]
    record_type = type(record)
    names = _field_names(record_type)  # type: ignore[arg-type]
    if names:
        return record_type(*[take(getattr(record, name), rows) for name in names])
    if isinstance(record, tuple) and record and is_dataclass(record[0]):
        return tuple(take(entry, rows) for entry in record)  # type: ignore[return-value]
    return record


def insert(record: Record, before: Ints, added: Record) -> Record:
    """Insert rows into a dataclass of arrays, as `np.insert` does along the first axis."""
    record_type = type(record)
    arrays = []
    for name in _field_names(record_type):  # type: ignore[arg-type]
        arrays.append(np.insert(getattr(record, name), before, getattr(added, name), axis=0))
    return record_type(*arrays)


@cache
def _field_names(record_type: type) -> tuple[str, ...]:
    """The fields of a dataclass, or none for another type. Cached, since `take` is a hot path."""
    if not is_dataclass(record_type):
        return ()
    return tuple(field.name for field in fields(record_type))


def stack(size: int, columns: Sequence[NDArray[Any]], dtype: type = float) -> NDArray[Any]:
    """Put columns side by side.

    Parameters
    ----------
    size
        The number of rows.
    columns
        Each of shape (size,), or (1,) for a value that all rows share. There may be none.
    dtype
        The type of the result.

    Returns
    -------
    A table of shape (size, len(columns)).
    """
    table: NDArray[Any] = np.empty((size, len(columns)), dtype)
    for index, column in enumerate(columns):
        table[:, index] = column
    return table


def pick(table: NDArray[Any], columns: Ints) -> NDArray[Any]:
    """From each row of a table, its own `columns`. It is `take_along_axis`, at a third the cost."""
    return np.asarray(table[np.arange(len(table))[:, None], columns])


def blank_texts(size: int) -> Texts:
    """An array of empty texts, shape (size,)."""
    texts = np.empty(size, dtype=object)
    texts.fill("")  # Several times as fast as np.full.
    return texts


def chunks(count: int, size: int) -> Iterator[slice]:
    """Consecutive slices of at most `size` that cover `range(count)`."""
    for start in range(0, count, size):
        yield slice(start, min(start + size, count))


def ragged(rows: Ints, values: NDArray[Any], count: int) -> NDArray[Any]:
    """Gather a flat list of values into rows of different lengths.

    Parameters
    ----------
    rows
        The row of each value, in ascending order, shape (values,).
    values
        Real or complex, shape (values,).
    count
        The number of rows.

    Returns
    -------
    A table of shape (count, longest row), padded with NaN.
    """
    first_of_same_row = np.searchsorted(rows, rows)
    columns = np.arange(len(rows)) - first_of_same_row
    width = columns.max(initial=-1) + 1
    table = np.full((count, width), np.nan, dtype=values.dtype)
    table[rows, columns] = values
    return table


def widen(table: NDArray[Any], width: int) -> NDArray[Any]:
    """Pad a table of shape (rows, columns) with NaN on the right, to at least `width` columns."""
    if width <= table.shape[1]:
        return table
    wide = np.full((len(table), width), np.nan, table.dtype)
    wide[:, : table.shape[1]] = table
    return wide


def replace_rows(table: NDArray[Any], rows: Ints, values: NDArray[Any]) -> NDArray[Any]:
    """Write whole rows of a table that is padded with NaN. Use the result, which may be wider."""
    table = widen(table, values.shape[1])
    table[rows] = widen(values, table.shape[1])
    return table


def join(tables: Sequence[NDArray[Any]]) -> NDArray[Any]:
    """Put tables of shape (rows, columns) one under another, padded with NaN to the widest."""
    width = max(table.shape[1] for table in tables)
    return np.concatenate([widen(table, width) for table in tables])
