"""A table that grows chunk by chunk, and lies on disk once it is large."""

import os
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spinward.arrays import chunks

_MOST_BYTES_IN_MEMORY = 2**24
_ROWS_PER_PIECE = 2**16


class DiskTable:
    """All columns share one nameless temporary file, which goes when the process does.

    A file for each column would pass the limit on open files, which is 256 on macOS. A column
    of texts is stored as integer codes, since few of its texts differ.

    Parameters
    ----------
    folder
        Where the file lies, or None for the system's folder.

    Attributes
    ----------
    attrs
        Passed on to each DataFrame that is read from it.
    """

    def __init__(self, folder: Path | None) -> None:
        self.attrs: dict[Any, Any] = {}
        place = str(folder) if folder else None
        self._file = SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY, dir=place)  # noqa: SIM115
        # Each chunk's first row, and then the number of rows.
        self._row_bounds = [0]
        # For each column, where each chunk of it starts in the file.
        self._offsets: dict[str, list[int]] = {}
        self._dtypes: dict[str, np.dtype[Any]] = {}
        self._text_codes: dict[str, dict[str, int]] = {}

    def __len__(self) -> int:
        return self._row_bounds[-1]

    def append(self, columns: Mapping[str, NDArray[Any]]) -> None:
        """Add rows, given as the same columns each time, each of shape (rows,)."""
        for name, column in columns.items():
            if column.dtype == object:
                column = self._encode(name, column)
            self._dtypes.setdefault(name, column.dtype)
            offset = self._file.seek(0, os.SEEK_END)
            self._offsets.setdefault(name, []).append(offset)
            self._file.write(column.tobytes())
        self._row_bounds.append(len(self) + len(column))

    def column(self, name: str) -> NDArray[Any]:
        """One whole column."""
        return self._read(name, slice(0, len(self)), self._texts(name))

    def pieces(self, size: int = _ROWS_PER_PIECE) -> Iterator[pd.DataFrame]:
        """The table, `size` rows at a time."""
        texts = {name: self._texts(name) for name in self._offsets}
        for rows in chunks(len(self), size):
            columns = {name: self._read(name, rows, texts[name]) for name in self._offsets}
            piece = pd.DataFrame(columns, copy=False)
            piece.attrs = self.attrs
            yield piece

    def frame(self) -> pd.DataFrame:
        """The whole table in memory."""
        return next(self.pieces(len(self)))

    def close(self) -> None:
        """Delete the file."""
        self._file.close()

    def _encode(self, name: str, column: NDArray[Any]) -> NDArray[np.int32]:
        """The code of each text. A new text gets the next code."""
        known = self._text_codes.setdefault(name, {})
        positions, distinct_texts = pd.factorize(column)
        codes = [known.setdefault(text, len(known)) for text in distinct_texts]
        return np.array(codes, np.int32)[positions]

    def _texts(self, name: str) -> NDArray[Any] | None:
        """A column's distinct texts in the order of their codes, or None if it holds numbers."""
        if name not in self._text_codes:
            return None
        return np.array(list(self._text_codes[name]), dtype=object)

    def _read(self, name: str, rows: slice, texts: NDArray[Any] | None) -> NDArray[Any]:
        values = np.empty(rows.stop - rows.start, self._dtypes[name])
        bounds = self._row_bounds
        row = rows.start
        while row < rows.stop:
            chunk = bisect_right(bounds, row) - 1
            end = min(bounds[chunk + 1], rows.stop)
            self._file.seek(self._offsets[name][chunk] + (row - bounds[chunk]) * values.itemsize)
            self._file.readinto(values[row - rows.start : end - rows.start].data)
            row = end
        return values if texts is None else texts[values]
