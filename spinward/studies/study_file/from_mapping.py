"""A study from a mapping: the files that it stands for, which its results then keep."""

import csv
import io
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from spinward import units as u
from spinward.errors import InputError, under
from spinward.io.mappings import Keys, mapping_as_toml
from spinward.io.spreadsheet.headings import split_heading
from spinward.models.machine import Input, Limits, Machine
from spinward.models.machine_file.load import load_machine
from spinward.studies.problem.input_files import Reader, stress_table_file
from spinward.studies.problem.input_frames import input_grid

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


def _is_key_of_machine(keys: Keys) -> bool:
    """A study and each of its cases may have one. Elsewhere "machine" may be a user's own name."""
    return keys == ("machine",) or (keys[:1] == ("case",) and keys[2:] == ("machine",))


def _is_machine(keys: Keys, value: object) -> bool:
    return _is_key_of_machine(keys) and isinstance(value, Machine | Mapping)


def _refuse_misplaced(keys: Keys, value: object) -> None:
    """Refuse an object where it would get an error about a file that the user never named."""
    if keys[:1] == ("model",) and (callable(value) or (len(keys) == 1 and isinstance(value, str))):
        raise InputError(
            f"{'.'.join(keys)}: holds only the solver's needs and sets. Give the solver itself as "
            "load_study(study, model=function) or run_study(study, model=function)."
        )
    if not isinstance(value, pd.DataFrame):
        return
    if keys[:1] == ("case",):
        raise InputError(
            f"{'.'.join(keys)}: found a DataFrame; expected a list of cases such as "
            '[{"name": "light", "set": {"bucket.load": "200 g"}}].'
        )
    if len(keys) == 1:
        raise InputError(
            f"{keys[0]}: found a DataFrame, which may stand only where a file names a table, as "
            "in sweep.designs."
        )


def _written_quantities(keys: Keys, value: object) -> dict[str, str]:
    """The texts whose units tell the kind of an input that only the user's solver has."""
    if keys[:1] not in (("variables",), ("uncertain",)):
        return {}
    if keys[-1] == "catalogue" and isinstance(value, pd.DataFrame):
        headings = [split_heading(str(heading)) for heading in value.columns]
        return {name: f"1 {unit}" for name, unit in headings}
    if isinstance(value, str) and keys[-1] in ("min", "max", "mean", "std", "scale"):
        return {".".join(keys[1:-1]): value}
    if isinstance(value, str) and keys[-2:-1] == ("choices",):
        return {".".join(keys[1:-2]): value}
    return {}


class _ObjectFiles:
    """Gives each object in a study's mapping a file's name, and its content to the `reader`."""

    def __init__(self) -> None:
        self._machines: list[Any] = []
        self._named_inputs: dict[str, Input] = {}
        self.reader = Reader(Path())
        self._taken_names = {"study.toml"}

    def reserve_name(self, keys: Keys, value: object) -> object:
        _refuse_misplaced(keys, value)
        self._note_inputs(keys, value)
        if _is_key_of_machine(keys) and value:
            self._machines.append(value)
        if _is_machine(keys, value) or isinstance(value, pd.DataFrame):
            return ""
        if isinstance(value, str | Path):
            self._taken_names.add(Path(str(value).replace("\\", "/")).name.casefold())
        return value

    def _note_inputs(self, keys: Keys, value: object) -> None:
        for path, text in _written_quantities(keys, value).items():
            with suppress(InputError):  # It is a name, or else the study's own check refuses it.
                kind = u.kind_of(text)
                if kind.si:
                    self._named_inputs.setdefault(path, Input(kind, Limits(), path))

    def add(self, keys: Keys, value: Any) -> object:
        if _is_machine(keys, value):
            return self._add_machine(keys, value)
        if isinstance(value, pd.DataFrame):
            return self._add_table(keys, value)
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

    def _add_table(self, keys: Keys, frame: pd.DataFrame) -> str:
        has_labels = not frame.index.equals(pd.RangeIndex(len(frame)))
        if keys == ("sweep", "designs") and has_labels and frame.index.names == [None]:
            frame = frame.rename_axis("id")
        # A catalogue or a table of measurements states the units of the solver's inputs itself.
        is_declaring = keys[0] in ("variables", "uncertain")
        inputs = {} if is_declaring else dict(self._named_inputs)
        for machine in self._machines:
            inputs |= load_machine(machine).inputs
        path = Path(self._free_name(keys[-1] if keys[-1].isalnum() else "table", ".csv"))
        with under(".".join(keys)):
            grid = input_grid(frame, inputs, path.name)
        text = io.StringIO()
        csv.writer(text).writerows(grid.cells[row] for row in range(len(grid.cells)))
        self.reader.provide(path, text.getvalue().encode(), named=path.name)
        # It is read as the stored file would be, in which no unit is implied.
        self.reader.grids[path] = replace(grid, index_labels=None)
        return path.name

    def _free_name(self, stem: str, suffix: str) -> str:
        name = f"{stem}{suffix}"
        number = 1
        while name.casefold() in self._taken_names:
            number += 1
            name = f"{stem}-{number}{suffix}"
        self._taken_names.add(name.casefold())
        return name
