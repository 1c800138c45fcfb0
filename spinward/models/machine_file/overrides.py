"""Change a machine file's document by dotted paths, as if the file were edited."""

from collections.abc import MutableMapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from spinward.errors import InputError, suggest
from spinward.io.documents import Document, parse_toml_or_json
from spinward.models.machine import Machine
from spinward.models.machine_file.build import REPEATED


def apply(document: Document, machine: Machine, path: str, text: str) -> None:
    """Check one `--set`, and make it."""
    meshes = [f"{section}.elements" for section in machine.parts["shaft"]]
    tables = [f"{support}.extrapolation" for support in machine.supports]
    known = [*machine.inputs, *machine.choices, *meshes, *tables]
    if path not in known and not machine.entries(path):
        hint = suggest(path, known) or "`spinward outputs` lists them."
        raise InputError(f'--set: "{path}" is no input of {machine.source}. {hint}')
    is_text = path in machine.inputs or isinstance(machine.choices.get(path), str)
    put(document, machine, path, _value(text, is_text))


def put(document: MutableMapping[str, Any], machine: Machine, path: str, value: Any) -> None:
    """Give the key of a known path a value, with any tables that it needs."""
    name = path.split(".")[0]
    # The longest match, since a part's name may hold a dot.
    part = max((p for p in machine.parts[name] if path.startswith(f"{p}.")), key=len)
    table = _within(document, name)
    if name in REPEATED:
        table = table[machine.parts[name].index(part)]
    elif name == "materials":
        table = _within(table, part.removeprefix("materials."))
    *inner, key = path.removeprefix(f"{part}.").split(".")
    if (spot := path.rpartition(".")[0]) in machine.parts["hot_spot"]:
        inner = ["hot_spot", str(machine.parts["hot_spot"].index(spot) + 1)]
    if inner and inner[0].endswith("_scores"):
        raise InputError(f"{path} is drawn by a study, and has no key in the file.")
    if key.isdigit() and (leaders := machine.inputs[path].follows):
        # A list that the file leaves out starts as a copy of the list that it follows.
        table.setdefault(inner[0], list(table[leaders[0].split(".")[-2]]))
    for step in inner:
        table = table[int(step) - 1] if step.isdigit() else _within(table, step)
    table[int(key) - 1 if key.isdigit() else key] = value


def _within(table: MutableMapping[str, Any], key: str) -> Any:
    if key not in table:
        table[key] = {}
    return table[key]


def _value(text: str, is_text: bool) -> Any:
    if text.startswith("[") or not is_text:
        with suppress(InputError):
            return parse_toml_or_json(f"v = {text}".encode(errors="replace"), Path())["v"]
    return text.strip("\"'")
