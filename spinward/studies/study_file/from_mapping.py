"""A study from a mapping: the files that it stands for, which its results then keep."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from spinward.errors import InputError
from spinward.io.mappings import Keys, mapping_as_toml
from spinward.models.machine import Machine
from spinward.models.machine_file.load import load_machine
from spinward.studies.problem.input_files import Reader, stress_table_file

STUDY_OF_MAPPING = Path("study")
"""How messages name a study that has no file."""


def reader_of_mapping(mapping: Mapping[str, Any]) -> Reader:
    """A reader that has the study as `STUDY_OF_MAPPING`, and each object in it as a file.

    The files that the mapping names are relative to the working folder.
    """
    files = _ObjectFiles()
    # A first pass finds the names of the real files, which no object may take.
    mapping_as_toml(mapping, str(STUDY_OF_MAPPING), files.reserve_name)
    content = mapping_as_toml(mapping, str(STUDY_OF_MAPPING), files.add)
    files.reader.provide(STUDY_OF_MAPPING, content)
    return files.reader


def _is_machine(keys: Keys, value: object) -> bool:
    """A study and each of its cases may have one. Elsewhere "machine" may be a user's own name."""
    is_its_key = keys == ("machine",) or (keys[:1] == ("case",) and keys[2:] == ("machine",))
    return is_its_key and isinstance(value, Machine | Mapping)


class _ObjectFiles:
    """Gives each object in a study's mapping a file's name, and its content to the `reader`."""

    def __init__(self) -> None:
        self.reader = Reader(Path())
        self._taken_names = {"study.toml"}

    def reserve_name(self, keys: Keys, value: object) -> object:
        if _is_machine(keys, value):
            return ""
        if isinstance(value, str | Path):
            self._taken_names.add(Path(str(value).replace("\\", "/")).name.casefold())
        return value

    def add(self, keys: Keys, value: Any) -> object:
        if _is_machine(keys, value):
            return self._add_machine(keys, value)
        return value

    def _add_machine(self, keys: Keys, given: Machine | Mapping[str, Any]) -> str:
        try:
            machine = load_machine(given)
            content = machine.file_text().content
        except InputError as error:
            # The message begins with "machine", which is the last of the keys.
            raise InputError("".join(f"{key}." for key in keys[:-1]) + str(error)) from None
        source = Path(machine.source)
        path = source.with_name(self._free_name(source.stem, ".toml"))
        table = machine.stresses.table
        table_file = stress_table_file(machine)
        if table is not None and table_file is not None:
            self.reader.provide(table_file, table.content)
            self.reader.stress_tables[path] = table.content
        self.reader.provide(path, content, named=path.name)
        return path.name

    def _free_name(self, stem: str, suffix: str) -> str:
        name = f"{stem}{suffix}"
        number = 1
        while name.casefold() in self._taken_names:
            number += 1
            name = f"{stem}-{number}{suffix}"
        self._taken_names.add(name.casefold())
        return name
