"""A design as a machine file: the user's own, with its layout and comments, and other values."""

import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any
from uuid import uuid4

import tomlkit

from spinward.errors import InputError
from spinward.io.documents import parse_toml
from spinward.io.encoding import decode
from spinward.models.machine import Machine
from spinward.models.machine_file.load import parse_machine
from spinward.models.machine_file.overrides import put
from spinward.studies.problem.input_files import Source
from spinward.units import Kind

Template = Sequence[str]
"""Text and paths in turn, with text at both ends. Each path stands for its value."""

_HEAD = (
    "# {source}, with other values for:\n{listed}"
    "# A comment below may describe the value that stood there before.\n"
)


def template(source: Source, machine: Machine, paths: Iterable[str]) -> list[str]:
    """Of the `paths`, those that a machine file has a key for: not a catalogue's name or cost."""
    spare = [part.removeprefix("materials.") for part in machine.parts["materials"]]
    machine = parse_machine(source.content, Path(source.name), spare=spare)
    known = [path for path in paths if path in machine.inputs or path in machine.choices]
    mark, text = uuid4().hex, decode(source.content, source.name).replace("\r\n", "\n")
    plain, styled = parse_toml(source.content, Path(source.name)), tomlkit.parse(text)
    for document in (plain, styled):
        for number, path in enumerate(known):
            put(document, machine, path, f"{mark}{number}")
    text = tomlkit.dumps(styled)
    if not _holds(text, plain):  # Some layouts cannot take a new key where it belongs.
        text = tomlkit.dumps(plain)
    listed = "".join(f"#   {_printed(path)}\n" for path in known)
    head = _HEAD.format(source=_printed(source.name), listed=listed)
    parts = re.split(f"[\"']+{mark}([0-9]+)[\"']+", head + text)
    parts[1::2] = [known[int(number)] for number in parts[1::2]]
    return parts


def _printed(path: str) -> str:
    return json.dumps(path, ensure_ascii=False)[1:-1]


def _holds(text: str, document: Mapping[str, Any]) -> bool:
    try:
        return parse_toml(text.encode(), Path()) == document
    except InputError:
        return False


def literal(value: float | str, kind: Kind | None) -> str:
    """As a file has it. Twelve digits keep a design on its side of a limit."""
    if isinstance(value, str) or kind is None:
        return json.dumps(str(value), ensure_ascii=False)
    if math.isinf(value):
        return '"rigid"'
    number = f"{value / kind.factor:.12g}"
    return f'"{number} {kind.shown}"' if kind.shown else number


def filled(parts: Template, machine: Machine, design: Mapping[str, float | str]) -> str:
    """The file's text.

    Raises:
        InputError: If a file may not have these values, as with a `min_speed` above the `speed`.
    """
    kinds = {path: each.kind for path, each in machine.inputs.items()}
    text = "".join(
        literal(design[part], kinds.get(part)) if index % 2 else part
        for index, part in enumerate(parts)
    )
    parse_machine(text.encode(), Path("As a file, the design"))
    return text
