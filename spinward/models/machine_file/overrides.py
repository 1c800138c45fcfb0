"""Change a parsed machine file by dotted paths, as if the file were edited."""

from collections.abc import MutableMapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from spinward.errors import InputError, suggest, under
from spinward.io.documents import Document, parse_toml_or_json
from spinward.models.machine import Machine
from spinward.models.machine_file.schema import REPEATED_TABLES


def apply_setting(document: Document, machine: Machine, path: str, text: str) -> None:
    """Check the path of one `--set`, and write its value into a document.

    Parameters
    ----------
    document
        The parsed file, which is changed in place. The value is checked when it is built again.
    machine
        The machine that was built from it.
    path, text
        The two sides of `--set PATH=VALUE`.
    """
    with under("--set"):
        check_path(machine, path)
    is_text = path in machine.inputs or isinstance(machine.choices.get(path), str)
    set_value(document, machine, path, _parse_setting(text, is_text))


def known_paths(machine: Machine) -> list[str]:
    """The paths of the machine's inputs and choices, and of those that its parts may have."""
    # These keys have no default, so they are no choices until the file gives them.
    meshes = [
        f"{section}.elements" for section in machine.parts["shaft"] if machine.layers(section)
    ]
    extrapolations = [f"{support}.extrapolation" for support in machine.supports]
    tables = [f"{machine.carrier}.stress_table"] if machine.has(machine.carrier) else []
    return [*machine.inputs, *machine.choices, *meshes, *extrapolations, *tables]


def check_path(machine: Machine, path: str) -> None:
    """Raise an `InputError` unless the machine's file can have a value at a path."""
    machine.refuse_derived(path)
    known = known_paths(machine)
    if path not in known and not machine.entries(path):
        hint = suggest(path, known) or "`spinward outputs` lists them."
        table = path.partition(".")[0]
        if table in machine.parts and not machine.has(table):
            hint = f"It has no [{table}]."
        raise InputError(f'"{path}" is no input of {machine.source}. {hint}')


def set_value(document: MutableMapping[str, Any], machine: Machine, path: str, value: Any) -> None:
    """Write a value into a document, with any tables that its key needs.

    Parameters
    ----------
    document
        The parsed file, which is changed in place.
    machine
        The machine that was built from it.
    path
        A path of that machine, such as "shaft.neck.layer.1.bore" or "bearing.top.stiffness.2".
    value
        As the file would have it, with its unit.
    """
    table, part = _find_part(document, machine, path)
    *inner_keys, key = path.removeprefix(f"{part}.").split(".")
    parent = path.rpartition(".")[0]
    for part_name, key_in_file in (("hot_spot", "hot_spot"), ("shell_layer", "layer")):
        if parent in machine.parts[part_name]:
            inner_keys = [key_in_file, str(machine.parts[part_name].index(parent) + 1)]
    if inner_keys and inner_keys[0].endswith("_scores"):
        raise InputError(f"{path} is drawn by a study, and has no key in the file.")

    is_list_entry = key.isdigit()
    if is_list_entry and machine.inputs[path].follows:
        # A list that the file leaves out starts as a copy of the list that it follows.
        *_, leader_key, _number = machine.inputs[path].follows[0].split(".")
        table.setdefault(inner_keys[0], list(table[leader_key]))
    for step in inner_keys:
        table = table[int(step) - 1] if step.isdigit() else _subtable(table, step)
    if is_list_entry:
        table[int(key) - 1] = value
    else:
        table[key] = value


def _find_part(document: MutableMapping[str, Any], machine: Machine, path: str) -> tuple[Any, str]:
    """The document's table for the part that a path belongs to, and that part's own path."""
    table_name = path.split(".")[0]
    parts = machine.parts[table_name]
    # The longest match, since a part's name may hold a dot.
    part = max((part for part in parts if path.startswith(f"{part}.")), key=len)
    table = _subtable(document, table_name)
    if table_name in REPEATED_TABLES:
        return table[parts.index(part)], part
    if table_name == "materials":
        return _subtable(table, part.removeprefix("materials.")), part
    return table, part


def _subtable(table: MutableMapping[str, Any], key: str) -> Any:
    """The table under a key, which is made if it is missing."""
    if key not in table:
        table[key] = {}
    return table[key]


def _parse_setting(text: str, is_text: bool) -> Any:
    """A list, a switch or a whole number as TOML reads it, and anything else as a text."""
    if text.startswith("[") or not is_text:
        with suppress(InputError):
            line = f"v = {text}".encode(errors="replace")
            return parse_toml_or_json(line, Path())["v"]
    return text.strip("\"'")
