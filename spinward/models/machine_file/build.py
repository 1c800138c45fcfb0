"""From a machine file's document to a `Machine`: flatten it to dotted paths, and cross-check it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from spinward.errors import InputError, suggest, under
from spinward.io.documents import Document
from spinward.io.validation import Table, validate
from spinward.models.batch import Batch
from spinward.models.checks import check
from spinward.models.machine import DEFAULT, Choice, Input, Machine
from spinward.models.machine_file import (
    cross_checks,
    cross_checks_devices,
    cross_checks_life,
    materials,
)
from spinward.models.machine_file.fields import Assumed, Place, Quantity
from spinward.models.machine_file.schema import MachineFile

REPEATED = ("shaft", "body", "unbalance", "bearing", "pedestal", "duty")
SINGLE = (
    *("operation", "beam", "housing", "mounts", "large_angle"),
    *("bucket", "disc", "life", "containment", "balancer", "swing", "drive"),
)


def build_machine(document: Document, source: str, spare: Sequence[str] = ()) -> Machine:
    """Check a document, and convert it to SI. Errors begin with `source`.

    Materials in `spare` become inputs too, where they are known, although no part is made of them.
    """
    file = validate(MachineFile, document, source)
    inputs: dict[str, Input] = {}
    choices: dict[str, Choice] = {}
    origins: dict[str, str] = {}
    with under(source):
        tables = {name: _entries(name, getattr(file, name)) for name in (*SINGLE, *REPEATED)}
        sections = list(tables["shaft"])
        tables["layer"] = {
            path: layer
            for name, section in zip(sections, file.shaft, strict=True)
            for path, layer in _entries(f"{name}.layer", section.layer).items()
        }
        tables["hot_spot"] = _entries("bucket.hot_spot", file.bucket and file.bucket.hot_spot)
        for entries in tables.values():
            for path, table in entries.items():
                _flatten(path, table, sections, inputs, choices, origins)
        cross_checks.connect(file, tables, inputs)
        cross_checks_devices.connect(file, tables, inputs, choices)
        known = [*file.materials, *materials.library()]
        used = _used_materials(choices, known) | dict.fromkeys(n for n in spare if n in known)

    own = document.get("materials", {})
    for name in {**used, **own}:
        material, sources = materials.resolve(name, own, source)
        if name in used:
            _flatten(f"materials.{name}", material, sections, inputs, choices, origins)
            origins |= {f"materials.{name}.{key}": text for key, text in sources.items()}
    with under(source):
        cross_checks_life.connect(file, tables, inputs, choices)

    parts = {name: tuple(entries) for name, entries in tables.items()}
    parts["materials"] = tuple(f"materials.{name}" for name in used)
    parts["unused"] = tuple(name for name in own if name not in used)
    machine = Machine(file.name or Path(source).stem, source, inputs, choices, parts, origins)
    batch = Batch(machine, {})
    check(batch)
    if batch.failed[0]:
        raise InputError(f"{source}: {batch.reasons[0]}")
    return machine


def position(place: Place, sections: Sequence[str]) -> tuple[float, tuple[str, ...]]:
    """A place as an offset, and the lengths of the sections below it, which it follows."""
    if place.section is None:
        return place.offset, ()
    names = [section.removeprefix("shaft.") for section in sections]
    if place.section not in names:
        raise InputError(f'"{place.section}" is no shaft section. {suggest(place.section, names)}')
    below = sections[: names.index(place.section) + place.at_end]
    return place.offset, tuple(f"{section}.length" for section in below)


def _entries(name: str, found: Table | Sequence[Table] | None) -> dict[str, Table]:
    """A table's entries by path. One without a name goes by its number, from 1."""
    if not isinstance(found, Sequence):
        return {} if found is None else {name: found}
    entries = {}
    for number, entry in enumerate(found, start=1):
        path = f"{name}.{getattr(entry, 'name', None) or number}"
        if path in entries:
            raise InputError(f"{path}: is a duplicate name. Each [[{name}]] needs its own.")
        entries[path] = entry
    return entries


def _flatten(
    prefix: str,
    table: Table,
    sections: Sequence[str],
    inputs: dict[str, Input],
    choices: dict[str, Choice],
    origins: dict[str, str],
) -> None:
    for key, field in type(table).model_fields.items():
        path, value = f"{prefix}.{key}", getattr(table, key)
        declared = next((m for m in field.metadata if isinstance(m, Quantity)), None)
        if declared is not None:
            listed = Input(declared.kind, declared.limits, declared.description)
            leader = f"{prefix}.{declared.follows}"
            if isinstance(declared, Assumed) and key not in table.model_fields_set:
                origins[path] = DEFAULT
            if isinstance(value, tuple):
                finite = replace(listed, limits=replace(declared.limits, rigid=False))
                inputs |= {f"{path}.{n}": replace(finite, value=v) for n, v in enumerate(value, 1)}
            elif isinstance(value, Place):
                with under(path):
                    offset, below = position(value, sections)
                inputs[path] = replace(listed, value=offset, follows=below)
            elif value is None and declared.follows:
                led = getattr(table, declared.follows)
                ends = [f".{n + 1}" for n in range(len(led))] if isinstance(led, tuple) else [""]
                for end in ends:
                    inputs[path + end] = replace(listed, value=0.0, follows=(leader + end,))
            else:
                inputs[path] = replace(listed, value=value)
        elif isinstance(value, Table):
            _flatten(path, value, sections, inputs, choices, origins)
        elif isinstance(value, str | int | tuple) and key != "name":
            choices[path] = value


def _used_materials(choices: dict[str, Choice], known: list[str]) -> dict[str, None]:
    used = {path: str(name) for path, name in choices.items() if path.endswith(".material")}
    for path, name in used.items():
        if name not in known:
            hint = suggest(name, dict.fromkeys(known))
            raise InputError(f'{path}: "{name}" is not in the library or in [materials]. {hint}')
    return dict.fromkeys(used.values())
