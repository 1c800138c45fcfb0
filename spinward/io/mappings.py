"""A mapping from Python as the text of a TOML file, so that both are read and checked alike."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from spinward import limits
from spinward.errors import InputError, under
from spinward.io.document_limits import TOO_DEEP, TOO_MANY, check_value_limits
from spinward.io.documents import Document
from spinward.units import quote

Keys = tuple[str, ...]
"""The keys that lead to a value. Entries of a list count from 1."""

Substitute = Callable[[Keys, object], object]
"""Gives what a file would have in place of a value, or else the value itself."""

# A mapping that states no format has this one, in every later version too.
_IMPLIED_FORMAT = 1


def mapping_as_toml(
    mapping: Mapping[str, Any], source: str, substitute: Substitute | None = None
) -> bytes:
    """The content of a file with the structure of a mapping.

    Parameters
    ----------
    mapping
        It is left as it is. It may leave out `format`.
    source
        Its name, with which every error begins.
    substitute
        Sees each value before it is copied.

    Raises
    ------
    InputError
        For a value that no file can hold, or a mapping past the limits of a file.
    """
    with under(source):
        document = {"format": _IMPLIED_FORMAT, **plain_copy(mapping, substitute)}
        return toml_content(document)


def toml_content(document: Document) -> bytes:
    """A document of plain values as the content of a file."""
    # Imported here, so that reading a file does not wait for it.
    import tomlkit

    check_value_limits(document)
    return tomlkit.dumps(document).encode()


def plain_copy(mapping: Mapping[str, Any], substitute: Substitute | None = None) -> Document:
    """A copy that shares nothing with a mapping, and has only the types of a parsed file."""
    document: Document = _Copier(substitute).copy(mapping, keys=())
    return document


class _Copier:
    """Counts as it copies, so that it stops early at a mapping that is huge or holds itself."""

    def __init__(self, substitute: Substitute | None) -> None:
        self._substitute = substitute
        self._value_count = 0

    def copy(self, value: Any, keys: Keys) -> Any:
        self._value_count += 1
        if self._value_count > limits.MOST_VALUES:
            raise InputError(TOO_MANY)
        if len(keys) > limits.MOST_NESTING:
            raise InputError(f"{keys[0]}: {TOO_DEEP}")
        if self._substitute is not None:
            value = self._substitute(keys, value)

        if isinstance(value, Mapping):
            names = [_plain_key(key, keys) for key in value]
            entries = zip(names, value.values(), strict=True)
            return {name: self.copy(entry, (*keys, name)) for name, entry in entries}
        # NumPy's scalars have no dimension, and its arrays and pandas' columns have one or more.
        if hasattr(value, "tolist") and getattr(value, "ndim", None) == 0:
            value = float(str(value)) if isinstance(value, np.floating) else value.tolist()
        if isinstance(value, list | tuple | range) or hasattr(value, "tolist"):
            numbered = enumerate(value, start=1)
            return [self.copy(entry, (*keys, str(number))) for number, entry in numbered]
        with under(".".join(keys)):
            return _plain_scalar(value)


def _plain_key(key: object, keys: Keys) -> str:
    with under(".".join(keys) or "its keys"):
        if not isinstance(key, str):
            raise InputError(f"found the key {key!r}; expected text.")
        return _plain_text(key)


def _plain_scalar(value: object) -> bool | int | float | str:
    if isinstance(value, bool):
        return value
    if isinstance(value, int):
        return int(value)
    if isinstance(value, float):
        return float(value)
    if isinstance(value, os.PathLike):
        return _plain_text(Path(value).as_posix())
    if isinstance(value, str):
        return _plain_text(value)
    if value is None:
        raise InputError("found None. Give a value, or leave the key out.")
    raise InputError(
        f"found a {type(value).__name__}; expected text, a number, True or False, a list or a "
        "mapping."
    )


def _plain_text(text: str) -> str:
    try:
        return text.encode().decode()
    except UnicodeEncodeError:
        raise InputError(f"found {quote(ascii(text))}, which is no valid Unicode.") from None


def as_path(given: object, argument: str, alternatives: str = "") -> Path:
    """An argument that names a file, or an `InputError` that lists the `alternatives` too."""
    if isinstance(given, str | os.PathLike):
        return Path(given)
    raise InputError(f"{argument}: found {type(given).__name__}; expected a path{alternatives}.")
