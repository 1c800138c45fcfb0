"""Read a study's `[[case]]` entries: each one's machine, with what it sets."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from spinward.errors import InputError, under
from spinward.models.cases import join_cases
from spinward.models.machine import Machine
from spinward.models.user_solver import Function
from spinward.studies.problem.cases import case_role, variables_of
from spinward.studies.problem.design_variables import Variable
from spinward.studies.problem.input_files import (
    STRESS_TABLE_ROLE,
    Reader,
    Source,
    stress_table_file,
)
from spinward.studies.problem.named_inputs import NamedInput
from spinward.studies.problem.schema import CaseTable, CommonKeys
from spinward.studies.problem.study import Case
from spinward.studies.study_file import user_model
from spinward.studies.study_file.machine_source import MachineSource, open_machine_source
from spinward.studies.study_kind import AnyKind

# A name stands inside the names of outputs, and of files.
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,39}")


class CaseSources(MachineSource):
    """The machine files of all cases. Its `machine` stands for them together.

    Attributes
    ----------
    base
        The study's own machine file, if it names one.
    """

    def __init__(
        self,
        file: CommonKeys,
        sections: Mapping[str, AnyKind],
        reader: Reader,
        has_user_model: bool,
    ) -> None:
        super().__init__(None)
        _check_entries(file, has_user_model)
        self._tables = {table.name: table for table in file.case}
        self._file = file
        self._reader = reader
        self._has_user_model = has_user_model
        self._sources: dict[str, MachineSource] = {}
        self.base = open_machine_source(file, sections, reader, False) if file.machine else None
        for name, table in self._tables.items():
            with under(f"case.{name}"):
                own = file.model_copy(update={"machine": table.machine or file.machine})
                source = open_machine_source(own, sections, reader, has_user_model)
                self._sources[name] = self._with_settings(source, table)

    def _with_settings(self, source: MachineSource, table: CaseTable) -> MachineSource:
        """A case's machine file, as if its `set` were edited into it."""
        if source.path is None:
            return source
        settings = {
            path: value for path, value in table.set.items() if not self._is_of_user_model(path)
        }
        content = source.content
        if settings:
            source.load("", source.path, ())
            _refuse_bare_numbers(source.machine, settings)
            try:
                content = source.machine.replace(settings).file_text().content
            except InputError as error:
                text = str(error).removeprefix("replace: ").removeprefix(f"{source.path}: ")
                raise InputError(f"set: {text}") from None
        self._reader.sources[case_role(table.name)] = Source(f"case-{table.name}.toml", content)
        return source.edited(content)

    def _is_of_user_model(self, path: str) -> bool:
        """Beside a machine file, only a name without a dot can be an input of the user's model."""
        return self._has_user_model and ("." not in path or self._has_no_files())

    def _has_no_files(self) -> bool:
        return self.base is None and not any(table.machine for table in self._tables.values())

    def load(self, study_name: str, study_path: Path, more_materials: Iterable[str]) -> None:
        """Parse every case's machine. All get the materials that a design may choose."""
        materials = list(more_materials)
        for source in self._sources.values():
            source.load(study_name, study_path, materials)
        if self.base is not None:
            self.base.load(study_name, study_path, materials)
        machines = {name: source.machine for name, source in self._sources.items()}
        names = dict.fromkeys(machine.name for machine in machines.values())
        self.machine = join_cases(
            self.base.machine.name if self.base else ", ".join(names), machines
        )

    def forget_stress_table(self) -> None:
        raise InputError(
            "case: a stress table is of one rotor. Make it from that case's machine file, or from "
            "a study of that machine alone."
        )

    def check_choice(self, path: str, name: str) -> None:
        """Raise an `InputError` unless every case that has this choice can take the `name`."""
        for case, source in self._sources.items():
            with under(f"case.{case}"):
                source.check_choice(path, name)

    def describe(self) -> dict[str, Case]:
        """Each case for the study. This reads the stress tables that their machines name."""
        cases = {}
        for name, source in self._sources.items():
            role = ""
            table_file = stress_table_file(source.machine)
            if table_file is not None:
                content = self._reader.read(STRESS_TABLE_ROLE, table_file)
                copy = Source(table_file.name, content)
                role = next(key for key, each in self._reader.sources.items() if each == copy)
            settings = {path: _as_setting(value) for path, value in self._tables[name].set.items()}
            cases[name] = Case(source.path.name if source.path else "", settings, role)
        return cases

    def complete(
        self, machine: Machine, model: Function | str | None, variables: Mapping[str, Variable]
    ) -> Machine:
        """Give every case the inputs that the study has added to their `machine`, and the model."""
        for name, table in self._tables.items():
            for path, value in table.set.items():
                if self._is_of_user_model(path):
                    named = NamedInput(f"case.{name}.set.{path}", path, [value], may_be_choice=True)
                    machine = user_model.with_input(machine, named, value=None)
        known = {path for own in machine.cases.values() for path in (*own.inputs, *own.choices)}
        new_inputs = {path: each for path, each in machine.inputs.items() if path not in known}
        new_choices = {path: each for path, each in machine.choices.items() if path not in known}

        cases = {}
        for name, own in machine.cases.items():
            inputs = {**own.inputs, **new_inputs}
            choices = {**own.choices, **new_choices}
            for path, value in self._tables[name].set.items():
                with under(f"case.{name}.set.{path}"):
                    if path in new_inputs:
                        inputs[path] = replace(inputs[path], value=inputs[path].parse(value))
                    elif path in new_choices:
                        choices[path] = str(value)
            cases[name] = replace(own, inputs=inputs, choices=choices)
            if model is not None:
                with under(f"case.{name}"):
                    cases[name] = user_model.attach_model(
                        cases[name],
                        model,
                        self._file,
                        variables_of(cases[name], variables),
                        self._reader,
                    )
        return join_cases(machine.name, cases)


def _check_entries(file: CommonKeys, has_user_model: bool) -> None:
    seen = set()
    has_files = bool(file.machine) or any(table.machine for table in file.case)
    for table in file.case:
        name = table.name
        if not _NAME.fullmatch(name):
            raise InputError(
                f"case.name: found {json.dumps(name[:60], ensure_ascii=False)}; allowed: up to 40 "
                'letters, digits, "_" and "-", with a letter or a digit first, as in "half_load". '
                "It becomes a part of case.NAME.OUTPUT."
            )
        if name.lower() in seen:
            raise InputError(f'case.name: two cases are named "{name}". Give each its own name.')
        seen.add(name.lower())
        if not (table.machine or file.machine) and (has_files or not has_user_model):
            raise InputError(
                f"case.{name}: has no machine. Give it one of its own, or name one for the study."
            )


def _refuse_bare_numbers(machine: Machine, settings: Mapping[str, Any]) -> None:
    """As anywhere in a study, a quantity needs its unit."""
    for path, value in settings.items():
        entries = machine.entries(path)
        for written in value if isinstance(value, list) else [value]:
            if entries and isinstance(written, int | float):
                with under(f"set: {path}"):
                    machine.inputs[entries[0]].parse(written)


def _as_setting(value: Any) -> str:
    """A value of `set` as text, for the report."""
    return value if isinstance(value, str) else json.dumps(value, default=str)
