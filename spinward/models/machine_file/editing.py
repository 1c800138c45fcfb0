"""The text of a machine file with other values, or in another place. Its comments stay."""

import math
import os
from collections.abc import Callable, Mapping, MutableMapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from spinward.errors import InputError
from spinward.io.documents import parse_toml, read_bytes, write_new
from spinward.io.drafts import drafted
from spinward.io.encoding import decode
from spinward.io.mappings import Keys, plain_copy, toml_content
from spinward.models.machine import Machine
from spinward.models.machine_file.cross_checks_stress import stress_table_path
from spinward.models.machine_file.overrides import check_path, set_value
from spinward.units import Kind, to_si


def plain_changes(changes: Mapping[str, object]) -> dict[str, Any]:
    """A copy of some changes, by dotted path. They may be nested, or a row of a DataFrame."""
    if not hasattr(changes, "items"):
        raise InputError(
            f"found {type(changes).__name__}; expected a mapping such as "
            '{"bucket.load": "550 g"}.'
        )
    return _by_dotted_path(plain_copy(dict(changes.items()), _absolute_if_path))


def _absolute_if_path(keys: Keys, value: object) -> object:
    """Python's paths start at the working folder, and not at the machine file's."""
    return Path(value).absolute() if isinstance(value, os.PathLike) else value


def _by_dotted_path(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in table.items():
        path = f"{prefix}{key}"
        entries = _by_dotted_path(value, f"{path}.") if isinstance(value, dict) else {path: value}
        twice = entries.keys() & flat.keys()
        if twice:
            raise InputError(f'"{min(twice)}" is given twice.')
        flat |= entries
    return flat


def with_values(content: bytes, machine: Machine, changes: Mapping[str, Any]) -> bytes:
    """The content of a machine's file with other values, which are not yet checked.

    Parameters
    ----------
    content, machine
        The file, and the machine that was built from it.
    changes
        Plain values by dotted path, or under "name". A bare number is SI.
    """
    written = {}
    for path, value in changes.items():
        if path != "name":
            check_path(machine, path)
        entries = machine.entries(path)
        written[path] = _with_unit(value, machine.inputs[entries[0]].kind) if entries else value
        if path.rpartition(".")[0] in changes:
            raise InputError(f'"{path}" is given twice: alone, and with its whole list.')

    def edit(document: MutableMapping[str, Any]) -> None:
        for path, value in written.items():
            if path == "name":
                document[path] = value
            else:
                set_value(document, machine, path, value)

    return _edited(content, Path(machine.source), edit)


def _with_unit(value: Any, kind: Kind) -> Any:
    """An SI number as a file has it: in the usual unit, if that gives back the very number."""
    if isinstance(value, list):
        return [_with_unit(entry, kind) for entry in value]
    if isinstance(value, bool) or not isinstance(value, int | float):
        return value
    if value == math.inf:
        return "rigid"
    if not kind.si or not math.isfinite(value):
        return value
    usual = f"{value / kind.factor:.12g} {kind.shown}"
    return usual if to_si(usual, kind) == value else f"{value!r} {kind.si}"


def _edited(content: bytes, path: Path, edit: Callable[[MutableMapping[str, Any]], None]) -> bytes:
    # Imported here, so that reading a file does not wait for it.
    import tomlkit
    from tomlkit.exceptions import TOMLKitError

    without_layout = parse_toml(content, path)
    edit(without_layout)
    # Some layouts cannot take a new key where it belongs.
    with suppress(InputError, TOMLKitError):
        with_layout = tomlkit.parse(decode(content, str(path)).replace("\r\n", "\n"))
        edit(with_layout)
        edited = tomlkit.dumps(with_layout).encode()
        if parse_toml(edited, path) == without_layout:
            return edited
    return toml_content(without_layout)


def save_machine(content: bytes, machine: Machine, path: Path, overwrite: bool) -> None:
    """Write a machine's file to `path`, with a copy of any stress table that it would not find."""
    changes = {}
    files = {}
    if "name" not in parse_toml(content, path) and machine.name != path.stem:
        changes["name"] = machine.name
    table = machine.stresses.table
    if table is not None:
        key = f"{machine.carrier}.stress_table"
        table_file, sheet = stress_table_path(path.parent, str(machine.choices[key]))
        if not _holds(table_file, table.content):
            table_file = path.with_name(table_file.name)
            # Another machine may rest on the table of that name.
            if table_file.exists() and not _holds(table_file, table.content):
                table_file = path.with_name(f"{path.stem}-{table_file.name}")
            files[table_file] = table.content
            changes[key] = f"{table_file.name}#{sheet}" if sheet else table_file.name
    files[path] = with_values(content, machine, changes) if changes else content

    for file, new_content in files.items():
        if not overwrite and os.path.exists(file) and not _holds(file, new_content):
            raise InputError(
                f"{file}: exists, and differs from what would go there. Choose another name, or "
                "give overwrite=True."
            )
    for file, new_content in files.items():
        if os.path.isfile(file) and not _holds(file, new_content):
            with drafted(file.resolve()) as draft:
                draft.write_bytes(new_content)
        else:
            write_new({file: new_content})


def _holds(file: Path, content: bytes) -> bool:
    try:
        return read_bytes(file) == content
    except InputError:
        return False
