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
from spinward.models.machine_file.overrides import set_value
from spinward.studies.problem.input_files import Source
from spinward.units import Kind

Template = Sequence[str]
"""Text and paths in turn, with text at both ends. Each path stands for its value."""

_HEADER = (
    "# {source}, with other values for:\n{listed}"
    "# A comment below may describe the value that stood there before.\n"
)


def machine_file_template(
    source: Source, machine: Machine, paths: Iterable[str], stress_table: str = ""
) -> list[str]:
    """The machine file in `source` as a `Template`, with a gap for each of the `paths`.

    A path for which a machine file has no key, such as a catalogue's name or cost, is left out.
    `stress_table` is the name under which the file is to find the machine's table, if it has one.
    """
    materials = [part.removeprefix("materials.") for part in machine.parts["materials"]]
    table = machine.stresses.table
    machine = parse_machine(source.content, Path(source.name), None, materials, table)
    file_paths = [path for path in paths if path in machine.inputs or path in machine.choices]

    # Each value becomes a numbered token, at which the text is then cut.
    token = uuid4().hex
    text = decode(source.content, source.name).replace("\r\n", "\n")
    with_layout = tomlkit.parse(text)
    without_layout = parse_toml(source.content, Path(source.name))
    for document in (without_layout, with_layout):
        if stress_table:
            set_value(document, machine, f"{machine.carrier}.stress_table", stress_table)
        for index, path in enumerate(file_paths):
            set_value(document, machine, path, f"{token}{index}")
    text = tomlkit.dumps(with_layout)
    # Some layouts cannot take a new key where it belongs.
    if not _parses_to(text, without_layout):
        text = tomlkit.dumps(without_layout)

    listed = "".join(f"#   {_escaped(path)}\n" for path in file_paths)
    header = _HEADER.format(source=_escaped(source.name), listed=listed)
    parts = re.split(f"[\"']+{token}([0-9]+)[\"']+", header + text)
    parts[1::2] = [file_paths[int(index)] for index in parts[1::2]]
    return parts


def _escaped(name: str) -> str:
    """A name that cannot end its comment line."""
    return json.dumps(name, ensure_ascii=False)[1:-1]


def _parses_to(text: str, document: Mapping[str, Any]) -> bool:
    try:
        return parse_toml(text.encode(), Path()) == document
    except InputError:
        return False


def toml_literal(value: float | str, kind: Kind | None) -> str:
    """A value as a machine file has it. Twelve digits keep a design on its side of a limit."""
    if isinstance(value, str) or kind is None:
        return json.dumps(str(value), ensure_ascii=False)
    if math.isinf(value):
        return '"rigid"'
    number = f"{value / kind.factor:.12g}"
    return f'"{number} {kind.shown}"' if kind.shown else number


def fill_template(template: Template, machine: Machine, design: Mapping[str, float | str]) -> str:
    """The text of a design's machine file.

    Raises
    ------
    InputError
        If a file may not have these values, as with a `min_speed` above the `speed`.
    """
    kinds = {path: declared.kind for path, declared in machine.inputs.items()}
    parts = list(template)
    parts[1::2] = [toml_literal(design[path], kinds.get(path)) for path in template[1::2]]
    text = "".join(parts)
    parse_machine(text.encode(), Path("As a file, the design"), stress_table=machine.stresses.table)
    return text
