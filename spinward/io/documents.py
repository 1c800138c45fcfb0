"""Reading a TOML or JSON file: the one place where a user's bytes become a document."""

import json
import re
import stat
import tomllib
import unicodedata
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from spinward import limits
from spinward.errors import InputError, under
from spinward.io.document_limits import check_depth, check_values
from spinward.io.encoding import decode
from spinward.units import quote
from spinward.version import FORMAT

Document = dict[str, Any]

_MOST_BYTES = {".toml": limits.MOST_DOCUMENT_BYTES, ".parquet": limits.MOST_PARQUET_BYTES}


def read_bytes(path: Path, most: int | None = None) -> bytes:
    """A file's content of at `most` so many bytes, or an error that says why it cannot be read.

    By default the limit goes by the ending of its name, or else is that of a table.
    """
    most = most or _MOST_BYTES.get(path.suffix.lower(), limits.MOST_TABLE_BYTES)
    try:
        # Before it is opened: a pipe may wait for ever, and a device may never end.
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            found = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
            raise InputError(f"{path}: cannot be read: it is {found}; expected a file.")
        _check_size(status.st_size, most, path)
        with path.open("rb") as file:
            content = file.read(status.st_size + 1)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) else "that is no name of a file"
        raise InputError(f"{path}: cannot be read: {reason}.") from None
    if len(content) > status.st_size:
        raise InputError(f"{path}: cannot be read: it is still being written.")
    return content


def _check_size(size: int, most: int, path: Path) -> None:
    if size > most:
        raise InputError(
            f"{path}: has {size:,} bytes; allowed: at most {most // limits.MEGABYTE} MB."
        )


def write_new(contents: Mapping[Path, bytes]) -> None:
    """Write files, unless that would replace one that differs."""
    try:
        for path, content in contents.items():
            if path.exists() and path.read_bytes() != content:
                raise InputError(
                    f"{path}: exists, and differs from what would go there. Move it away."
                )
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{error.filename}: cannot be written: {error.strerror}.") from None


def parse_toml(content: bytes, path: Path) -> Document:
    """The document in a machine or study file, whose `format` this version must know."""
    document = _toml(_text(content, path), path)
    if "format" not in document and any(key.startswith("ShaftElement") for key in document):
        raise InputError(f"{path}: is a ROSS rotor. Convert it with `spinward import ross`.")
    check_format(document, path)
    return document


def parse_toml_or_json(content: bytes, path: Path) -> Document:
    """The document in another program's file, which may be TOML or JSON."""
    text = _text(content, path)
    if not text.lstrip().startswith("{") and path.suffix.lower() != ".json":
        return _toml(text, path)

    def unique(pairs: list[tuple[str, Any]]) -> Document:
        for key, count in Counter(key for key, _ in pairs).items():
            if count > 1:
                raise ValueError(f"the key {quote(key)} stands twice")
        return dict(pairs)

    try:
        document = json.loads(text, object_pairs_hook=unique)
    except ValueError as error:
        raise InputError(f"{path}: is not valid JSON: {error}.") from None
    if not isinstance(document, dict):
        raise InputError(f"{path}: found {quote(document)}; expected a JSON object, in braces.")
    with under(str(path)):
        check_values(document)
    return document


def _text(content: bytes, path: Path) -> str:
    _check_size(len(content), limits.MOST_DOCUMENT_BYTES, path)
    text = decode(content, str(path))
    with under(str(path)):
        check_depth(text)
    return text


def _toml(text: str, path: Path) -> Document:
    try:
        document = tomllib.loads(text)
    except ValueError as error:
        raise InputError(f"{path}: is not valid TOML: {error}.{_culprit(text, error)}") from None
    with under(str(path)):
        check_values(document)
    return document


def check_format(document: Document, path: Path) -> None:
    """Refuse a document whose format is missing, or newer than this version."""
    if "format" not in document:
        raise InputError(f"{path}: format: is missing. Begin the file with `format = {FORMAT}`.")
    found = document["format"]
    if type(found) is not int or found != FORMAT:
        newer = " Upgrade Spinward to read it." if type(found) is int and found > FORMAT else ""
        raise InputError(f"{path}: format: found {quote(found)}; allowed: {FORMAT}.{newer}")


def _culprit(text: str, error: Exception) -> str:
    """The line that an error points at, and the name of a character that only looks right."""
    place = re.search(r"at line (\d+), column (\d+)", str(error))
    if place is None:
        return ""
    line = text.split("\n")[int(place[1]) - 1]
    character = line[int(place[2]) - 1 :][:1]
    odd = (
        "" if character.isascii() else f", with a {unicodedata.name(character, 'control').lower()}"
    )
    return f" The line is `{line.strip()[:100]}`{odd}."
