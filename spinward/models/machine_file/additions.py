"""Keys that a machine file may have, but that a given machine lacks."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import get_args, get_origin

from spinward.errors import InputError, suggest
from spinward.io.validation import Table
from spinward.models.machine import Machine
from spinward.models.machine_file.fields import Quantity
from spinward.models.machine_file.materials import Material, library
from spinward.models.machine_file.schema import REPEATED_TABLES, SINGLE_TABLES, MachineFile
from spinward.units import NUMBER, Kind


@dataclass(frozen=True)
class NewKey:
    """Where a key belongs in the parsed file, from the top down, and the kind of its value."""

    steps: tuple[str | int, ...]
    kind: Kind = NUMBER


def find_new_key(machine: Machine, path: str, new_materials: Collection[str]) -> NewKey | None:
    """The place of a path in the machine's file, or None if no file has such a key.

    Raises
    ------
    InputError
        For an unknown material, or an unknown key of a table that the machine lacks.
    """
    table_name, *keys = path.split(".")
    if table_name == "materials":
        return _key_of_material(machine, keys, new_materials)
    if table_name in SINGLE_TABLES:
        return _key_within(machine, _table_types(MachineFile, table_name)[0], path, (table_name,))
    if table_name not in REPEATED_TABLES:
        return None
    parts = machine.parts[table_name]
    if not keys:
        return None if parts else NewKey((table_name,))
    owners = [part for part in parts if path.startswith(f"{part}.")]
    if not owners:
        return None
    part = max(owners, key=len)
    table = _table_types(MachineFile, table_name)[0]
    return _key_within(machine, table, path, (table_name, parts.index(part)), part)


def _key_of_material(
    machine: Machine, keys: Sequence[str], new_materials: Collection[str]
) -> NewKey | None:
    """A material's name may hold dots, so it ends at the first key that a material has."""
    ends = [end for end in range(1, len(keys)) if keys[end] in Material.model_fields]
    if not ends:
        return None
    name = ".".join(keys[: ends[0]])
    used = [part.removeprefix("materials.") for part in machine.parts["materials"]]
    known = list(dict.fromkeys([*used, *machine.parts["unused"], *library(), *new_materials]))
    if name not in known:
        raise InputError(
            f'materials: "{name}" is not in the library or in [materials]. {suggest(name, known)} '
            "To add it, give its based_on too, or make a part of it."
        )
    path = ".".join(["materials", *keys])
    return _key_within(machine, Material, path, ("materials", name), f"materials.{name}")


def _key_within(
    machine: Machine,
    table: type[Table],
    path: str,
    steps: tuple[str | int, ...],
    table_path: str = "",
) -> NewKey | None:
    table_path = table_path or str(steps[0])
    if path == table_path:
        return None
    key, _, rest = path.removeprefix(f"{table_path}.").partition(".")
    if key not in table.model_fields:
        if any(known.startswith(f"{table_path}.") for known in (*machine.inputs, *machine.choices)):
            return None
        raise InputError(
            f'"{path}": {machine.source} has no [{table_path}], and "{key}" is no key of such a '
            f"table. {suggest(key, table.model_fields)}".rstrip()
        )
    field = table.model_fields[key]
    container = get_origin(field.annotation)
    inner_tables = _table_types(table, key)
    if inner_tables and container is not list:
        return _key_within(machine, inner_tables[0], path, (*steps, key), f"{table_path}.{key}")
    if rest:
        return NewKey((*steps, key, rest)) if container is dict else None
    kinds = [entry.kind for entry in field.metadata if isinstance(entry, Quantity)]
    return NewKey((*steps, key), kinds[0] if kinds else NUMBER)


def _table_types(table: type[Table], key: str) -> list[type[Table]]:
    """The kinds of table that a key may hold, alone or in a list."""
    annotation = table.model_fields[key].annotation
    return [
        option
        for option in (annotation, *get_args(annotation))
        if isinstance(option, type) and issubclass(option, Table)
    ]
