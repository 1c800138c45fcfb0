"""A study on a user's own solver, whose inputs the study file declares by naming them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from spinward import units as u
from spinward.errors import InputError, under
from spinward.io.spreadsheet.user_table import UserTable
from spinward.models.evaluation import declared_outputs
from spinward.models.machine import Input, Limits, Machine
from spinward.models.user_model import attach_solver
from spinward.models.user_script import Script
from spinward.models.user_solver import Function
from spinward.studies.problem.design_variables import Variable, at_points, design_at
from spinward.studies.problem.input_files import Reader
from spinward.studies.problem.named_inputs import NamedInput, column_as_written
from spinward.studies.problem.schema import CommonKeys
from spinward.studies.study_file.model_chain import attach_chained_solver
from spinward.studies.study_file.uncertain_inputs import read_measurements
from spinward.studies.study_kind import AnyKind
from spinward.studies.uncertainty.joint_distribution import Scatter


def declare_inputs(
    machine: Machine,
    file: CommonKeys,
    catalogues: Mapping[str, UserTable],
    sections: Mapping[str, AnyKind],
    reader: Reader,
) -> Machine:
    """The machine with each input that the study names, of the kind that its units show.

    The first mention of a name declares it. An input that is only uncertain has no value but its
    distribution's. Any other gets 0, which `start_inputs` replaces.
    """
    of_sections: list[NamedInput] = []
    for section in sections.values():
        of_sections += section.named_inputs(catalogues)
    for named in _named_by_variables(file, catalogues):
        machine = with_input(machine, named, value=0.0)
    for named in of_sections:
        if named.has_range:
            machine = with_input(machine, named, value=0.0)
    for named in _named_as_uncertain(file, reader):
        machine = with_input(machine, named, value=None)
    for named in of_sections:
        machine = with_input(machine, named, value=0.0)
    return machine


def with_input(machine: Machine, named: NamedInput, value: float | None) -> Machine:
    """The machine with a new input or choice, unless it has that name already."""
    path = named.path
    if path in machine.inputs or path in machine.choices:
        return machine
    # Beside a machine file, a name with a dot must be one of that file's, so that a slip is seen.
    if machine.has("shaft") and "." in path:
        return machine
    are_texts = all(isinstance(written, str) for written in named.values)
    if named.may_be_choice and are_texts and not all(map(_has_unit, named.values)):
        return replace(machine, choices={**machine.choices, path: named.values[0]})
    with under(named.key):
        kinds = [kind for kind in map(u.kind_of, named.values) if kind != u.NUMBER]
    kind = kinds[0] if kinds else u.NUMBER
    return replace(machine, inputs={**machine.inputs, path: Input(kind, Limits(), path, value)})


def _has_unit(text: str) -> bool:
    """In quotes, "304" is a name, where "304 mm" is a length."""
    try:
        return u.kind_of(text) != u.NUMBER
    except InputError:
        return False


def _named_by_variables(
    file: CommonKeys, catalogues: Mapping[str, UserTable]
) -> Iterator[NamedInput]:
    for path, variable in file.variables.items():
        key = f"variables.{path}"
        table = catalogues.get(path)
        if table:
            for name in table.names:
                if name.casefold() not in ("name", "cost"):
                    yield NamedInput(key, name, column_as_written(table, name), may_be_choice=True)
        elif variable.choices:
            yield NamedInput(key, path, variable.choices, may_be_choice=True)
        else:
            bounds = [bound for bound in (variable.min, variable.max) if bound is not None]
            yield NamedInput(key, path, bounds)


def _named_as_uncertain(file: CommonKeys, reader: Reader) -> Iterator[NamedInput]:
    for path, uncertain in file.uncertain.items():
        parameters = (uncertain.mean, uncertain.std, uncertain.min, uncertain.max, uncertain.scale)
        values = [value for value in parameters if value is not None]
        if uncertain.table:
            table = read_measurements(path, uncertain, reader)
            _, unit = table.numbers(uncertain.column or path, blanks=True)
            values.append(f"1 {unit}")
        yield NamedInput(f"uncertain.{path}", path, values)


def start_inputs(
    machine: Machine,
    from_file: Machine,
    variables: Mapping[str, Variable],
    scatter: Scatter,
    sections: Mapping[str, AnyKind],
) -> Machine:
    """Give a starting value to each input and choice that the machine `from_file` lacks.

    An uncertain input starts at its mean, or else its median, and a design variable mid-range.
    """
    values: dict[str, float | str] = {}
    for path, distribution in scatter.items():
        if machine.inputs[path].value is None:
            mean = getattr(distribution, "mean", None)
            values[path] = mean or distribution.values(np.zeros(1), np.zeros(1))[0]
    for section in sections.values():
        values |= section.starting_values(machine)
    middle = np.full((1, len(variables)), 0.5)
    values |= design_at(at_points(variables, middle), 0)

    inputs = dict(machine.inputs)
    choices = dict(machine.choices)
    for path, value in values.items():
        if path in from_file.inputs or path in from_file.choices:
            continue
        if path in inputs:
            inputs[path] = replace(inputs[path], value=float(value))
        elif path in choices:
            choices[path] = str(value)
    return replace(machine, inputs=inputs, choices=choices)


def _open_model(model: Function | str, reader: Reader) -> tuple[str, Function]:
    """A user's function, or the one that "FILE.py:FUNCTION" names, after its name in messages.

    The file is relative to the working folder, like any other argument of a command.
    """
    if isinstance(model, str):
        file, _, function = model.rpartition(":")
        if not (file.endswith(".py") and function.isidentifier()):
            raise InputError(f'--model: found "{model}"; expected FILE.py:FUNCTION.')
        with under("--model"):
            source_code = reader.read("model", Path(file))
        model = Script(Path(file).resolve(), function, source_code)
        name = f"{Path(file).name}:{function}"
    elif callable(model):
        name = getattr(model, "__name__", type(model).__name__)
    else:
        raise InputError(f'model: found {model!r}; expected a function, or "FILE.py:FUNCTION".')
    return name, model


def attach_model(
    machine: Machine,
    model: Function | str,
    file: CommonKeys,
    variables: Mapping[str, Variable],
    reader: Reader,
) -> Machine:
    """The machine with a user's solver, joined to its models as the file's `[model]` says."""
    name, function = _open_model(model, reader)
    if file.model and (file.model.needs or file.model.sets):
        return attach_chained_solver(machine, name, function, file, variables)
    return attach_solver(machine, name, function, declared_outputs(machine))
