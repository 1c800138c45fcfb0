"""Reading a TOML file: the one place where a user's bytes become a document."""

import codecs
import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Any

from spinward.errors import InputError
from spinward.units import quote
from spinward.version import FORMAT

Document = dict[str, Any]


def read_bytes(path: Path) -> bytes:
    """A file's content, or an error that says why it cannot be read."""
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None


def parse_toml(content: bytes, path: Path) -> Document:
    """The document in a machine or study file, whose `format` this version must know."""
    text = _decode(content, path)
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not valid TOML: {error}.{_culprit(text, error)}") from None
    check_format(document, path)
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


def _decode(content: bytes, path: Path) -> str:
    marked = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if marked else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path}: line {line} is not UTF-8 text. Save the file as UTF-8."
        ) from None
    if "\0" in text:
        raise InputError(f"{path}: is not UTF-8 text. Save the file as UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n")
