"""Hashes that tell whether stored work is the very work that is asked for now."""

import hashlib
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from functools import cache, partial
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel

from spinward.models.machine import Machine
from spinward.models.user_solver import Solver


def fingerprint(value: Any) -> str:
    """The same for equal values in any process. A function counts by its name alone."""
    digest = hashlib.sha256()
    _feed(value, digest)
    return digest.hexdigest()[:32]


def _feed(value: Any, digest: Any) -> None:
    """Add a value to the digest: a plain one by its bytes, and any other by its parts."""
    parts: Any = ()
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, str | int | float | complex | slice):
        digest.update(ascii(value).encode())
    elif isinstance(value, bytes):
        digest.update(value)
    elif isinstance(value, np.ndarray):
        digest.update(f"{value.dtype}{value.shape}".encode())
        if value.dtype == object:
            digest.update(ascii(value.tolist()).encode())
        else:
            digest.update(value.tobytes())
    elif isinstance(value, Machine):
        parts = [value.once(_machine_fingerprint)]
    elif isinstance(value, Solver):
        parts = [value.name, value.declared, value.signature, value.needs, value.sets]
    elif is_dataclass(value) and not isinstance(value, type):
        parts = [type(value).__name__, *(getattr(value, field.name) for field in fields(value))]
    elif isinstance(value, Mapping):
        parts = list(value.items())
    elif isinstance(value, list | tuple | range | BaseModel):
        parts = list(value)
    elif isinstance(value, partial):
        parts = [value.func, value.args, value.keywords]
    elif isinstance(value, np.random.Generator):
        parts = [value.bit_generator.state]
    else:
        parts = [value.__module__, value.__qualname__, getattr(value, "__self__", None)]
    digest.update(b"(")
    for part in parts:
        _feed(part, digest)
    digest.update(b")")


def _machine_fingerprint(machine: Machine) -> str:
    """Without its source, which depends on where a command is given, and its text's layout."""
    names = [field.name for field in fields(machine) if field.name not in ("source", "text")]
    return fingerprint([getattr(machine, name) for name in names])


@cache
def code_fingerprint() -> str:
    """Of Spinward's own files and the libraries that compute. Results can change with either."""
    package = Path(str(files("spinward")))
    paths = sorted((*package.rglob("*.py"), *package.glob("models/**/*.toml")), key=Path.as_posix)
    texts = [path.read_bytes().replace(b"\r\n", b"\n") for path in paths]
    return fingerprint([texts, version("numpy"), version("scipy")])
