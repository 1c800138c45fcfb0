"""Several cases as one machine, whose batches evaluate each case on the same designs.

Such a machine has every input and choice that any of its `cases` has. A column of its batch sets
its input in every case that has it. A column `case.NAME.PATH` sets it in that case alone, which is
how scatter is centred on each case's own value. Beside such columns, that of the plain path is only
a record.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TypeVar

from spinward.models.batch import Batch
from spinward.models.case_names import split_case
from spinward.models.machine import Choice, Derived, Input, Machine

Value = TypeVar("Value")


def join_cases(name: str, cases: Mapping[str, Machine]) -> Machine:
    """The machine that stands for all the `cases`. Where they differ, it has the first's values."""
    inputs: dict[str, Input] = {}
    choices: dict[str, Choice] = {}
    parts: dict[str, tuple[str, ...]] = {}
    origins: dict[str, str] = {}
    derived: dict[str, Derived] = {}
    for machine in cases.values():
        for path, declared in machine.inputs.items():
            if path not in inputs or inputs[path].value is None:
                inputs[path] = declared
        for table, paths in machine.parts.items():
            parts[table] = tuple(dict.fromkeys([*parts.get(table, ()), *paths]))
        choices = {**machine.choices, **choices}
        origins = {**machine.origins, **origins}
        derived = {**machine.derived, **derived}
    derived = {path: key for path, key in derived.items() if path not in inputs}
    first = next(iter(cases.values()))
    return Machine(
        name, "any case", inputs, choices, parts, origins, first.solver, derived, cases=dict(cases)
    )


def with_cases(machine: Machine, changed: Mapping[str, Machine]) -> Machine:
    """The same, with other machines for some of its cases."""
    return replace(machine, cases={**machine.cases, **changed})


def settings_of(machine: Machine, design: Mapping[str, Value]) -> dict[str, Value]:
    """Those of a design's inputs and choices that one case's machine has."""
    return {
        path: value
        for path, value in design.items()
        if path in machine.inputs or path in machine.choices
    }


def case_batch(batch: Batch, case: str) -> Batch:
    """The designs as they are in one case."""
    machine = batch.machine.cases[case]
    own = {}
    set_by_case = set()
    for name, column in batch.columns.items():
        owner, path = split_case(name)
        if owner:
            set_by_case.add(path)
        if owner == case:
            own[path] = column
    shared = settings_of(machine, batch.columns)
    columns = {path: column for path, column in shared.items() if path not in set_by_case} | own
    return Batch(machine, columns, batch.size)


def each_case(batch: Batch) -> dict[str, Batch]:
    """The designs in every case. Without cases, they stand under an empty name."""
    if not batch.machine.cases:
        return {"": batch}
    return {case: case_batch(batch, case) for case in batch.machine.cases}


def about_cases(cases: Iterable[str]) -> str:
    """The words in front of a sentence about some cases, such as 'Case "full": '."""
    names = [f'"{case}"' for case in cases if case]
    if not names:
        return ""
    return f"Case {names[0]}: " if len(names) == 1 else f"Cases {', '.join(names)}: "
