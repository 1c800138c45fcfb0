"""The finished chunks of a run, a file each, from which it can go on after any interruption.

A study is deterministic, so a run that starts again asks for the same chunks, and finds them here.
A file holds plain arrays and JSON. Reading it runs no code.
"""

import json
import sys
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spinward.studies.execution.fingerprint import fingerprint

Arrays = dict[str, NDArray[Any]]
_RECORDS = ("spinward.studies.", "spinward.models.evaluation")


@dataclass(frozen=True)
class Journal:
    """`run` is the fingerprint of the study and the code. Another run's chunks are never found."""

    folder: Path
    run: str

    def path(self, task: Any) -> Path:
        return self.folder / f"{fingerprint((self.run, task))}.npz"

    def write(self, path: Path, result: Any) -> None:
        arrays: dict[str, Any] = {}
        layout = json.dumps(_packed(result, arrays))
        with (partial := path.with_suffix(".part")).open("wb") as file:
            np.savez(file, layout=np.frombuffer(layout.encode(), np.uint8), **arrays)
        partial.replace(path)

    def read(self, path: Path) -> list[Any]:
        """The result in a list, which is empty if the file is missing or fails its checksum."""
        try:
            with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
                return [_unpacked(json.loads(arrays["layout"].tobytes()), arrays)]
        except (OSError, EOFError, ValueError, LookupError, TypeError, zipfile.BadZipFile):
            return []


def _packed(value: Any, arrays: Arrays) -> list[Any]:
    """A tag and what JSON can hold, with the arrays set aside."""
    if isinstance(value, np.ndarray) and value.dtype == object:
        codes, texts = pd.factorize(value)
        return ["texts", _packed(codes.astype(np.min_scalar_type(len(texts))), arrays), list(texts)]
    if isinstance(value, np.ndarray | np.generic):
        arrays[name := str(len(arrays))] = np.asarray(value)
        return ["array" if isinstance(value, np.ndarray) else "scalar", name]
    if is_dataclass(value):
        content = {each.name: getattr(value, each.name) for each in fields(value)}
        return ["record", type(value).__module__, type(value).__name__, _packed(content, arrays)]
    if isinstance(value, dict):
        return ["dict", _packed(list(value.items()), arrays)]
    if type(value) in (list, tuple):
        return [type(value).__name__, *(_packed(each, arrays) for each in value)]
    if value is None or isinstance(value, str | int | float):
        return ["plain", value]
    raise TypeError(f"A chunk's result cannot hold a {type(value).__name__}.")


def _unpacked(layout: list[Any], arrays: Mapping[str, NDArray[Any]]) -> Any:
    match layout:
        case ["texts", codes, texts]:
            return np.array(texts, dtype=object)[_unpacked(codes, arrays)]
        case ["array", name]:
            return arrays[name]
        case ["scalar", name]:
            return arrays[name][()]
        case ["record", str(module), name, content] if module.startswith(_RECORDS):
            if isinstance(kind := vars(sys.modules[module])[name], type) and is_dataclass(kind):
                return kind(**_unpacked(content, arrays))
        case ["dict", items]:
            return dict(_unpacked(items, arrays))
        case ["list" | "tuple" as tag, *items]:
            return (list if tag == "list" else tuple)(_unpacked(each, arrays) for each in items)
        case ["plain", value]:
            return value
    raise ValueError("This is no layout of a chunk.")
