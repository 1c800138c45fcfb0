"""The text of a machine file with other values, or in another place. Its comments stay."""

import math
import os
from collections.abc import Callable, Mapping, MutableMapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from spinward.errors import InputError, suggest
from spinward.io.documents import parse_toml, parse_toml_or_json, read_bytes, write_new
from spinward.io.drafts import drafted
from spinward.io.encoding import decode
from spinward.io.mappings import Keys, plain_copy, toml_content
from spinward.models.machine import Machine
from spinward.models.machine_file.additions import NewKey, find_new_key
from spinward.models.machine_file.cross_checks_stress import stress_table_path
from spinward.models.machine_file.overrides import known_paths, set_value
from spinward.units import Kind, to_si


def plain_changes(changes: Mapping[str, object] | str) -> dict[str, Any]:
    """A copy of some changes. They may be nested, a row of a DataFrame, or a block of TOML."""
    if isinstance(changes, str) and "=" in changes:
        return parse_toml_or_json(changes.encode(errors="replace"), Path("the block"))
    if isinstance(changes, str) or not hasattr(changes, "items"):
        raise InputError(
            f"found {type(changes).__name__}; expected a mapping such as "
            '{"bucket.load": "550 g"}, or TOML such as the `block` of a fit.'
        )
    return plain_copy(dict(changes.items()), _absolute_if_path)


def _absolute_if_path(keys: Keys, value: object) -> object:
    """Python's paths start at the working folder, and not at the machine file's."""
    return Path(value).absolute() if isinstance(value, os.PathLike) else value


def by_dotted_path(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """The values of nested tables, each under its whole path."""
    flat: dict[str, Any] = {}
    for key, value in table.items():
        path = f"{prefix}{key}"
        entries = by_dotted_path(value, f"{path}.") if isinstance(value, dict) else {path: value}
        twice = entries.keys() & flat.keys()
        if twice:
            raise InputError(f'"{min(twice)}" is given twice.')
        flat |= entries
    return flat


def with_values(
    content: bytes, machine: Machine, changes: Mapping[str, Any], removed: Sequence[Keys] = ()
) -> bytes:
    """The content of a machine's file with other values, which are not yet checked.

    Parameters
    ----------
    content, machine
        The file, and the machine that was built from it.
    changes
        Plain values by dotted path, or under "name". A bare number is SI. Any table that a key
        needs is added.
    removed
        The keys to take out first.
    """
    known = {"name", *known_paths(machine)}
    written = {}
    added = {}
    for path, value in changes.items():
        machine.refuse_derived(path)
        entries = machine.entries(path)
        if entries:
            written[path] = _with_unit(value, machine.inputs[entries[0]].kind)
        elif path in known:
            written[path] = value
        else:
            new_key = _new_key(machine, path, changes)
            added[new_key.steps] = _with_unit(value, new_key.kind)
        if path.rpartition(".")[0] in changes:
            raise InputError(f'"{path}" is given twice: alone, and with its whole list.')

    def edit(document: MutableMapping[str, Any]) -> None:
        for keys in removed:
            del _table_at(document, keys[:-1])[keys[-1]]
        for steps, value in added.items():
            _table_at(document, steps[:-1])[steps[-1]] = value
        for path, value in written.items():
            if path == "name":
                document[path] = value
            else:
                set_value(document, machine, path, value)

    return _edited(content, Path(machine.source), edit)


def _new_key(machine: Machine, path: str, changes: Mapping[str, Any]) -> NewKey:
    """The place of a path that the machine lacks, or an `InputError` if no file has it."""
    new_materials = [str(value) for key, value in changes.items() if key.endswith(".material")]
    for key in changes:
        if key.endswith(".based_on"):
            new_materials.append(key.removeprefix("materials.").removesuffix(".based_on"))
    new_key = find_new_key(machine, path, new_materials)
    if new_key is not None:
        return new_key
    hint = suggest(path, known_paths(machine))
    table = path.partition(".")[0]
    if table not in machine.parts:
        hint += (
            " If it is a variable of your own solver or a catalogue, no machine holds it: leave it "
            "out, or call evaluate(study, design), which also runs the solver."
        )
    elif not machine.has(table):
        hint = f"It has no [{table}]."
    hint = hint.strip() or "machine.to_dict() shows its tables."
    raise InputError(f'"{path}" is no input of {machine.source}. {hint}')


def _table_at(document: MutableMapping[str, Any], steps: Sequence[str | int]) -> Any:
    """The table that some keys and positions lead to, which is made if it is missing."""
    table: Any = document
    for step in steps:
        if isinstance(step, str) and step not in table:
            table[step] = {}
        table = table[step]
    return table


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
