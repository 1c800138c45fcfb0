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

MISSING = object()
"""What `Checkpoints.read` returns for a chunk that must be computed."""

# Only dataclasses of these modules are ever rebuilt from a file.
_TRUSTED_MODULES = ("spinward.studies.", "spinward.models.evaluated", "spinward.models.stress.")


@dataclass(frozen=True)
class Checkpoints:
    """The checkpoint files of one run.

    Attributes
    ----------
    folder
        Where they lie.
    run_fingerprint
        Of the study and the code. It enters each file's name, so no other run's chunk is found.
    """

    folder: Path
    run_fingerprint: str

    def path(self, task: Any) -> Path:
        """The file for the result of a task: a function with its arguments."""
        return self.folder / f"{fingerprint((self.run_fingerprint, task))}.npz"

    def write(self, path: Path, result: Any) -> None:
        """Store a result. The file appears only once it is complete."""
        arrays: dict[str, Any] = {}
        layout = json.dumps(_pack(result, arrays))
        draft = path.with_suffix(".part")
        with draft.open("wb") as file:
            np.savez(file, layout=np.frombuffer(layout.encode(), np.uint8), **arrays)
        draft.replace(path)

    def read(self, path: Path) -> Any:
        """The stored result, or `MISSING` if there is no file or it fails its checksum."""
        try:
            with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
                layout = json.loads(arrays["layout"].tobytes())
                return _unpack(layout, arrays)
        except (OSError, EOFError, ValueError, LookupError, TypeError, zipfile.BadZipFile):
            return MISSING


def _pack(value: Any, arrays: Arrays) -> list[Any]:
    """A value's layout: a tag, and then what JSON can hold. Its arrays are added to `arrays`."""
    if isinstance(value, np.ndarray) and value.dtype == object:
        codes, texts = pd.factorize(value)
        small_codes = codes.astype(np.min_scalar_type(len(texts)))
        return ["texts", _pack(small_codes, arrays), list(texts)]
    if isinstance(value, np.ndarray | np.generic):
        name = str(len(arrays))
        arrays[name] = np.asarray(value)
        return ["array" if isinstance(value, np.ndarray) else "scalar", name]
    if is_dataclass(value):
        content = {field.name: getattr(value, field.name) for field in fields(value)}
        return ["record", type(value).__module__, type(value).__name__, _pack(content, arrays)]
    if isinstance(value, dict):
        return ["dict", _pack(list(value.items()), arrays)]
    if type(value) in (list, tuple):
        return [type(value).__name__, *(_pack(item, arrays) for item in value)]
    if value is None or isinstance(value, str | int | float):
        return ["plain", value]
    raise TypeError(f"A chunk's result cannot hold a {type(value).__name__}.")


def _unpack(layout: list[Any], arrays: Mapping[str, NDArray[Any]]) -> Any:
    """The value that `_pack` described."""
    match layout:
        case ["texts", codes, texts]:
            return np.array(texts, dtype=object)[_unpack(codes, arrays)]
        case ["array", name]:
            return arrays[name]
        case ["scalar", name]:
            return arrays[name][()]
        case ["record", str(module), name, content] if module.startswith(_TRUSTED_MODULES):
            record_type = vars(sys.modules[module])[name]
            if isinstance(record_type, type) and is_dataclass(record_type):
                return record_type(**_unpack(content, arrays))
        case ["dict", items]:
            return dict(_unpack(items, arrays))
        case ["list", *items]:
            return [_unpack(item, arrays) for item in items]
        case ["tuple", *items]:
            return tuple(_unpack(item, arrays) for item in items)
        case ["plain", value]:
            return value
    raise ValueError("This is no layout of a chunk.")
