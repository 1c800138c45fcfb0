"""The inputs of a user's own solver, which the study file declares by naming them."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from spinward import units as u
from spinward.errors import InputError, under
from spinward.io.spreadsheet.number_parsing import is_numeral
from spinward.io.spreadsheet.reader import UserTable
from spinward.models.machine import Input, Limits, Machine
from spinward.studies.calibration.plan import Entries
from spinward.studies.problem import schema as tables
from spinward.studies.problem.design_variables import Variable, at_points, design_at
from spinward.studies.problem.input_files import Reader
from spinward.studies.problem.plans import Rows
from spinward.studies.study_file.uncertain_inputs import measurements
from spinward.studies.uncertainty.joint_distribution import Scatter

_LABELS = ("name", "id", "label", "note", "notes", "comment", "comments")


def declared(
    machine: Machine,
    file: tables.StudyFile,
    catalogues: Mapping[str, UserTable],
    measured: Entries,
    reader: Reader,
    designs: UserTable | None,
) -> Machine:
    """The machine with each input that the study names, of the kind that its units show.

    Beside a machine file, a name with a dot must be one of that file's, so that a slip is seen.
    """
    inputs, choices = dict(machine.inputs), dict(machine.choices)
    mentions = chain(_mentions(file, catalogues, measured, reader), _swept(designs, catalogues))
    for key, path, values, is_list in mentions:
        if path in inputs or path in choices or (machine.has("shaft") and "." in path):
            continue
        if (
            is_list
            and all(isinstance(each, str) for each in values)
            and not all(map(_has_unit, values))
        ):
            choices[path] = values[0]
            continue
        with under(key):
            kinds = [kind for kind in map(u.kind_of, values) if kind != u.NUMBER]
        # `started` replaces the 0. What is only uncertain has no value but its distribution's.
        value = None if key.startswith("uncertain") else 0.0
        inputs[path] = Input([*kinds, u.NUMBER][0], Limits(), path, value)
    return replace(machine, inputs=inputs, choices=choices)


def _has_unit(text: str) -> bool:
    """In quotes, "304" is a name, where "304 mm" is a length."""
    with suppress(InputError):
        return u.kind_of(text) != u.NUMBER
    return False


def _mentions(
    file: tables.StudyFile, catalogues: Mapping[str, UserTable], measured: Entries, reader: Reader
) -> Iterator[tuple[str, str, list[Any], bool]]:
    """The key, the path, the values as written, and whether they are a list of choices."""
    for path, variable in file.variables.items():
        key = f"variables.{path}"
        if table := catalogues.get(path):
            for name in table.names:
                if name.casefold() not in ("name", "cost"):
                    yield key, name, _as_written(table, name), True
        elif variable.choices:
            yield key, path, variable.choices, True
        else:
            yield key, path, [v for v in (variable.min, variable.max) if v is not None], False
    for path, span in file.calibrate.inputs.items() if file.calibrate else ():
        yield f"calibrate.inputs.{path}", path, [span.min, span.max], False
    for path, law in file.uncertain.items():
        values = [v for v in (law.mean, law.std, law.min, law.max, law.scale) if v is not None]
        if law.table:
            unit = measurements(path, law, reader).numbers(law.column or path, blanks=True)[1]
            values.append(f"1 {unit}")
        yield f"uncertain.{path}", path, values, False
    for key, each in measured:
        for path, value in each.set.items():
            yield f"{key}: set", path, [value], False


def _swept(
    table: UserTable | None, catalogues: Mapping[str, UserTable]
) -> Iterator[tuple[str, str, list[Any], bool]]:
    """A column that is mostly numbers is an input, and another a choice, unless it is a label."""
    if table is None:
        return
    head, labels = (
        replace(table, rows=table.rows[:1000]),
        (*_LABELS, *map(str.casefold, catalogues)),
    )
    for name in (name for name in table.names if name.casefold() not in labels):
        cells = {row: text for row, text in zip(head.rows, head.texts(name), strict=True) if text}
        numbers = [row for row, text in cells.items() if is_numeral(text)]
        if 2 * len(numbers) > len(cells):
            yield "sweep.designs", name, _as_written(replace(table, rows=numbers), name), False
        elif cells:
            yield "sweep.designs", name, [t for t in cells.values() if not is_numeral(t)], True


def _as_written(table: UserTable, name: str) -> list[Any]:
    """A column's texts unless all are numbers, or else one number with the column's unit."""
    rows = [row for row, text in zip(table.rows, table.texts(name), strict=True) if text]
    filled = replace(table, rows=rows or table.rows)
    if not all(map(is_numeral, texts := filled.texts(name))):
        return texts
    return [f"1 {unit}" if (unit := filled.numbers(name)[1]) else 1]


def started(
    machine: Machine,
    base: Machine,
    variables: Mapping[str, Variable],
    scatter: Scatter,
    measured: Entries,
    rows: Rows | None,
) -> Machine:
    """Start each input that `base` lacks: mid-range, as in a sweep's first row, or at its mean."""
    values: dict[str, Any] = {}
    for key, each in reversed(measured):
        for path in each.set.keys() & machine.inputs.keys():
            with under(f"{key}: set.{path}"):
                values[path] = machine.inputs[path].parse(each.set[path])
    values |= {
        path: getattr(law, "mean", None) or law.values(np.zeros(1), np.zeros(1))[0]
        for path, law in scatter.items()
        if machine.inputs[path].value is None
    }
    values |= design_at(rows.designs, int((rows.reasons == "").argmax())) if rows else {}
    values |= design_at(at_points(variables, np.full((1, len(variables)), 0.5)), 0)
    new = {path: value for path, value in values.items() if path not in base.inputs}
    inputs = {p: replace(i, value=float(new[p])) for p, i in machine.inputs.items() if p in new}
    choices = {p: new[p] for p in machine.choices if p in new and p not in base.choices}
    return replace(
        machine, inputs={**machine.inputs, **inputs}, choices={**machine.choices, **choices}
    )
