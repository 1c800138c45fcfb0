"""A table that grows chunk by chunk, and lies on disk once it is large."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spinward.arrays import chunks

_IN_MEMORY, _PIECE = 2**20, 2**16


class Spool:
    """Each column is a nameless file in `folder`, which goes when the process does."""

    def __init__(self, folder: Path | None) -> None:
        self.attrs: dict[Any, Any] = {}
        self._folder, self._rows = str(folder) if folder else None, 0
        self._files: dict[str, IO[bytes]] = {}
        self._types: dict[str, np.dtype[Any]] = {}
        self._codes: dict[str, dict[str, int]] = {}

    def __len__(self) -> int:
        return self._rows

    def append(self, columns: Mapping[str, NDArray[Any]]) -> None:
        for name, column in columns.items():
            if column.dtype == object:
                (which, texts), codes = pd.factorize(column), self._codes.setdefault(name, {})
                column = np.array([codes.setdefault(t, len(codes)) for t in texts], np.int32)[which]
            if name not in self._files:
                self._types[name] = column.dtype
                self._files[name] = SpooledTemporaryFile(_IN_MEMORY, dir=self._folder)  # noqa: SIM115
            self._files[name].seek(0, 2)
            self._files[name].write(column.tobytes())
        self._rows += len(column)

    def column(self, name: str) -> NDArray[Any]:
        return self._read(name, slice(0, self._rows), self._texts(name))

    def pieces(self, size: int = _PIECE) -> Iterator[pd.DataFrame]:
        texts = {name: self._texts(name) for name in self._files}
        for rows in chunks(self._rows, size):
            piece = pd.DataFrame({n: self._read(n, rows, t) for n, t in texts.items()}, copy=False)
            piece.attrs = self.attrs
            yield piece

    def frame(self) -> pd.DataFrame:
        return next(self.pieces(self._rows))

    def close(self) -> None:
        for file in self._files.values():
            file.close()

    def _texts(self, name: str) -> NDArray[Any] | None:
        return np.array(list(self._codes[name]), dtype=object) if name in self._codes else None

    def _read(self, name: str, rows: slice, texts: NDArray[Any] | None) -> NDArray[Any]:
        file, values = self._files[name], np.empty(rows.stop - rows.start, self._types[name])
        file.seek(rows.start * values.itemsize)
        file.readinto(values.data)  # type: ignore[attr-defined]
        return values if texts is None else texts[values]
