"""Evaluate a DataFrame of designs, whose columns are read as those of a sweep's table are."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from spinward import units as u
from spinward.arrays import Floats, blank_texts
from spinward.errors import InputError, suggest
from spinward.io.spreadsheet.headings import known_spelling, split_heading
from spinward.io.spreadsheet.user_table import UserTable
from spinward.models.batch import Batch
from spinward.models.evaluation import Evaluation, available_outputs, evaluate_batch, find_outputs
from spinward.models.machine import Machine
from spinward.studies.problem.design_variables import Designs, Variable, group_by_choices, rows_of
from spinward.studies.problem.input_frames import input_grid
from spinward.studies.problem.named_inputs import is_material_path
from spinward.studies.study_file.machine_source import MachineSource
from spinward.studies.study_kind import ChoiceCheck
from spinward.studies.sweep.design_table import read_design_table
from spinward.studies.sweep.plan import DesignTable

_SOURCE = "designs"


def read_design_frame(
    machine: Machine, frame: pd.DataFrame, variables: Mapping[str, Variable]
) -> tuple[Machine, DesignTable]:
    """The machine with every material that the designs name, and those designs in SI.

    A column may name the rows of a catalogue that is among a study's `variables`.

    Raises
    ------
    InputError
        If a column has a wrong unit, or looks like an input but is none.
    """
    machine, check_choice = _ready_for_choices(machine, frame)

    # Columns of numbers need not become text and numbers again.
    numbers: Designs = {}
    other_headings = []
    for heading in frame.columns:
        path, unit = split_heading(str(heading))
        values = _si_numbers(machine, path, unit, frame[heading])
        if values is None or path in numbers:
            other_headings.append(heading)
        else:
            numbers[path] = values
    if not other_headings or frame.empty:
        return machine, DesignTable(numbers, {}, blank_texts(len(frame)))

    # The index only labels the rows, whatever its name.
    others = frame[other_headings].set_axis(pd.Index(frame.index.to_flat_index().to_numpy()))
    grid = input_grid(others, machine.inputs, _SOURCE)
    table = UserTable(grid, header_row=0, unit_row=None, rows=list(range(1, len(frame) + 1)))
    for path in numbers:
        if path in table:
            raise InputError(f'{_SOURCE}: has more than one column "{path}".')
    return machine, read_design_table(table, machine, variables, check_choice, numbers)


def _ready_for_choices(machine: Machine, frame: pd.DataFrame) -> tuple[Machine, ChoiceCheck]:
    """The machine with the materials that the designs name, and the check of a choice's name."""
    paths = {
        heading: known_spelling(split_heading(str(heading))[0], machine.choices)
        for heading in frame.columns
    }
    if machine.text is None or machine.choices.keys().isdisjoint(paths.values()):
        return machine, partial(_check_without_file, machine)
    materials = []
    for heading, path in paths.items():
        if is_material_path(path):
            # A column of 304 and a gap holds 304.0.
            materials += [str(cell).strip().removesuffix(".0") for cell in frame[heading].unique()]
    table = machine.stresses.table
    file = Path(machine.source)
    source = MachineSource(file, machine.text.content, table.content if table else None)
    source.load(machine.name, file, materials)
    return _with_materials_of(source.machine, machine), source.check_choice


def _check_without_file(machine: Machine, path: str, name: str) -> None:
    """A machine that has no file of its own can choose only among what its study has loaded."""
    if not machine.has("shaft") or "." not in path:
        return  # The user's own model judges it.
    allowed = [str(machine.choices[path])]
    if is_material_path(path):
        allowed = [
            part.removeprefix("materials.")
            for part in machine.parts["materials"]
            if all(part in case.parts["materials"] for case in machine.cases.values())
        ]
    if name not in allowed:
        raise InputError(f'"{name}" is no choice of this study. {suggest(name, allowed)}')


def _with_materials_of(loaded: Machine, machine: Machine) -> Machine:
    """The `machine` keeps all that a study has given it, such as a solver."""
    materials = tuple(dict.fromkeys([*machine.parts["materials"], *loaded.parts["materials"]]))
    if materials == machine.parts["materials"]:
        return machine
    return replace(
        machine,
        inputs={**loaded.inputs, **machine.inputs},
        choices={**loaded.choices, **machine.choices},
        origins={**loaded.origins, **machine.origins},
        parts={**machine.parts, "materials": materials},
    )


def _si_numbers(
    machine: Machine, path: str, unit: str, column: "pd.Series[float]"
) -> Floats | None:
    """A column in SI. None unless it holds the numbers of an input, in a unit that fits."""
    numbers = column.infer_objects()
    if path not in machine.inputs or numbers.dtype.kind not in "iuf":
        return None
    try:
        unit_size = u.to_si(f"1 {unit}", machine.inputs[path].kind) if unit else 1.0
    except InputError:
        return None
    return np.asarray(numbers.to_numpy(dtype=float, na_value=np.nan) * unit_size, np.float64)


def evaluate_design_table(
    machine: Machine, table: DesignTable, outputs: Iterable[str] | None
) -> Evaluation:
    """The outputs of each row. One that cannot be read, or whose material lacks one, fails alone.

    Raises
    ------
    InputError
        For an output that neither the machine nor any of the designs has.
    """
    reasons = table.reasons.copy()
    readable = np.flatnonzero(reasons == "")
    groups = list(group_by_choices(machine, rows_of(table.designs, readable), len(readable)))
    numbers = {path: column for path, column in table.designs.items() if column.dtype != object}
    nominal = Batch(machine, numbers, len(reasons))
    names = list(available_outputs(nominal) if outputs is None else outputs)

    values = {name: np.full(len(reasons), np.nan) for name in names}
    is_any_evaluated = False
    for group_rows, variant, columns in groups:
        rows = readable[group_rows]
        batch = Batch(variant, columns, len(rows))
        lack = _lacking_output(batch, names)
        if lack:
            reasons[rows] = lack
            continue
        result = evaluate_batch(batch, names)
        is_any_evaluated = True
        reasons[rows] = result.reasons
        for name, column in result.values.items():
            values[name][rows] = column
    if not is_any_evaluated:
        find_outputs(nominal, names)
    return Evaluation(values, reasons != "", reasons)


def _lacking_output(batch: Batch, names: Sequence[str]) -> str:
    """Why some designs do not have all of the outputs, or else ""."""
    try:
        find_outputs(batch, names)
    except InputError as error:
        return str(error).replace(f" {batch.machine.source} ", " the machine ")
    return ""
