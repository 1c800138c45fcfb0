"""Read and write users' files. Here alone, their bytes become a TOML or JSON document."""

import json
import re
import stat
import tomllib
import unicodedata
from collections import Counter
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from spinward import limits
from spinward.errors import InputError, under
from spinward.io.document_limits import check_text_limits, check_value_limits
from spinward.io.drafts import drafted, explain_write_errors
from spinward.io.encoding import decode
from spinward.units import quote
from spinward.version import FORMAT

Document = dict[str, Any]
"""A parsed TOML or JSON file, before any schema has checked it."""

_SIZE_LIMIT_BY_SUFFIX = {".toml": limits.MOST_DOCUMENT_BYTES, ".parquet": limits.MOST_PARQUET_BYTES}
_LINE_CHARACTERS_SHOWN = 100


def read_bytes(path: Path, size_limit: int | None = None) -> bytes:
    """Read a regular file of limited size.

    Parameters
    ----------
    path
        The file.
    size_limit
        In bytes. By default it goes by the file's suffix, or else is that of a table.

    Raises
    ------
    InputError
        With the reason why the file cannot be read.
    """
    if not size_limit:
        size_limit = _SIZE_LIMIT_BY_SUFFIX.get(path.suffix.lower(), limits.MOST_TABLE_BYTES)
    try:
        # Check before opening it: a pipe may wait for ever, and a device may never end.
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            file_type = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
            raise InputError(f"{path}: cannot be read: it is {file_type}; expected a file.")
        _check_size(status.st_size, size_limit, path)
        with path.open("rb") as file:
            content = file.read(status.st_size + 1)  # One byte more shows a file that grows.
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    except ValueError:
        raise InputError(f"{path}: cannot be read: that is no name of a file.") from None
    if len(content) > status.st_size:
        raise InputError(f"{path}: cannot be read: it is still being written.")
    return content


def write_new(contents: Mapping[Path, bytes]) -> None:
    """Write files, with their folders. If one exists with another content, write none of them.

    Each is drafted beside its place, so that a full disk leaves no half of a file.
    """
    for path, content in contents.items():
        with explain_write_errors(path):
            differs = path.exists() and path.read_bytes() != content
        if differs:
            raise InputError(f"{path}: exists, and differs from what would go there. Move it away.")
    with ExitStack() as drafts:
        for path, content in contents.items():
            if not path.exists():
                draft = drafts.enter_context(drafted(path))
                path.parent.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(content)


def parse_toml(content: bytes, path: Path) -> Document:
    """Parse a machine or study file.

    Parameters
    ----------
    content, path
        The file's bytes, and its name for messages.

    Raises
    ------
    InputError
        If it is no valid TOML, is past a limit, or has a `format` that this version does not know.
    """
    document = _load_toml(_decode_within_limits(content, path), path)
    if "format" not in document and any(key.startswith("ShaftElement") for key in document):
        raise InputError(f"{path}: is a ROSS rotor. Convert it with `spinward import ross`.")
    check_format(document, path)
    return document


def parse_toml_or_json(content: bytes, path: Path) -> Document:
    """Parse another program's file, within the same limits as `parse_toml`."""
    text = _decode_within_limits(content, path)
    if text.lstrip().startswith("{") or path.suffix.lower() == ".json":
        return _load_json(text, path)
    return _load_toml(text, path)


def check_format(document: Mapping[str, Any], path: Path) -> None:
    """Raise an `InputError` if a document's `format` is missing, or is not this version's."""
    if "format" not in document:
        raise InputError(f"{path}: format: is missing. Begin the file with `format = {FORMAT}`.")
    stated = document["format"]
    is_integer = type(stated) is int  # Neither true nor 1.0 will do.
    if is_integer and stated == FORMAT:
        return
    hint = " Upgrade Spinward to read it." if is_integer and stated > FORMAT else ""
    raise InputError(f"{path}: format: found {quote(stated)}; allowed: {FORMAT}.{hint}")


def _check_size(size: int, size_limit: int, path: Path) -> None:
    if size > size_limit:
        raise InputError(
            f"{path}: has {size:,} bytes; allowed: at most {size_limit // limits.MEGABYTE} MB."
        )


def _decode_within_limits(content: bytes, path: Path) -> str:
    """A document's text, once it is known to be safe to parse."""
    _check_size(len(content), limits.MOST_DOCUMENT_BYTES, path)
    text = decode(content, str(path))
    with under(str(path)):
        check_text_limits(text)
    return text


def _load_toml(text: str, path: Path) -> Document:
    try:
        document = tomllib.loads(text)
    except ValueError as error:
        hint = _describe_faulty_line(text, error)
        raise InputError(f"{path}: is not valid TOML: {error}.{hint}") from None
    with under(str(path)):
        check_value_limits(document)
    return document


def _load_json(text: str, path: Path) -> Document:
    try:
        document = json.loads(text, object_pairs_hook=_dict_without_duplicates)
    except ValueError as error:
        raise InputError(f"{path}: is not valid JSON: {error}.") from None
    if not isinstance(document, dict):
        raise InputError(f"{path}: found {quote(document)}; expected a JSON object, in braces.")
    with under(str(path)):
        check_value_limits(document)
    return document


def _dict_without_duplicates(pairs: list[tuple[str, Any]]) -> Document:
    """A JSON object. Of a key that stands twice, Python would keep the last value in silence."""
    for key, count in Counter(key for key, _ in pairs).items():
        if count > 1:
            raise ValueError(f"the key {quote(key)} stands twice")
    return dict(pairs)


def _describe_faulty_line(text: str, error: Exception) -> str:
    """The line that a TOML error points at, and the name of a character that only looks right."""
    position = re.search(r"at line (?P<line>\d+), column (?P<column>\d+)", str(error))
    if position is None:
        return ""
    line = text.split("\n")[int(position["line"]) - 1]
    column = int(position["column"]) - 1
    character = line[column : column + 1]
    sentence = f" The line is `{line.strip()[:_LINE_CHARACTERS_SHOWN]}`"
    if not character.isascii():
        sentence += f", with a {unicodedata.name(character, 'control').lower()}"
    return f"{sentence}."
