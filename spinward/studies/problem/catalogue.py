"""A variable whose choices are the rows of a user's table, such as the mounts on sale."""

from dataclasses import replace

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.errors import InputError, under
from spinward.io.spreadsheet.headings import normalize_name
from spinward.io.spreadsheet.user_table import UserTable
from spinward.models.batch import Batch
from spinward.models.machine import Input, Limits, Machine
from spinward.studies.problem.design_variables import Designs, Discrete
from spinward.studies.problem.input_columns import known_input_columns
from spinward.studies.problem.input_files import Reader
from spinward.studies.problem.schema import CommonKeys

_TOTAL_COST = "cost.total"


def read_catalogues(file: CommonKeys, reader: Reader) -> dict[str, UserTable]:
    """The table of each variable that has a catalogue, by the variable's name."""
    catalogues = {}
    for name, variable in file.variables.items():
        if not variable.catalogue:
            if variable.notes:
                raise InputError(f"variables.{name}.notes: has no effect without a catalogue.")
            continue
        with under(f"variables.{name}"):
            if variable.model_fields_set - {"catalogue", "notes"}:
                raise InputError("has a catalogue, which takes no other key but notes.")
            catalogues[name] = reader.table(
                "choices", variable.catalogue, ["name"], notes=variable.notes, has_named_rows=True
            )
    return catalogues


def column_of(table: UserTable, name: str, declared: Input, blanks: bool = False) -> Floats:
    """An input's values in SI, each within its limits. With `blanks`, an empty cell is NaN."""
    values = table.si(name, declared.kind, blanks)
    allowed = declared.limits.admit(values) | np.isnan(values)
    table.require(name, allowed, declared.limits.describe(declared.kind))
    return values


def with_cost(machine: Machine, name: str, table: UserTable) -> Machine:
    """The machine with the inputs `<name>.cost` and `cost.total`, if the catalogue has costs.

    They are unknown for the machine as it stands, which is no row of the catalogue.
    """
    if "cost" not in table:
        return machine
    _, unit = table.numbers("cost")
    in_unit = f" in {unit}" if unit else ""
    cost = Input(u.NUMBER, Limits(), f"Cost of {name}{in_unit}", np.nan)
    description = f"Cost of all catalogues{in_unit}"
    earlier_total = machine.inputs.get(_TOTAL_COST)
    if earlier_total and earlier_total.description != description:
        raise InputError(f"{table.source}: its costs have another unit than those of the others.")
    earlier_costs = earlier_total.follows if earlier_total else ()
    total = Input(u.NUMBER, Limits(), description, 0.0, (*earlier_costs, f"{name}.cost"))
    return replace(machine, inputs={**machine.inputs, f"{name}.cost": cost, _TOTAL_COST: total})


def catalogue_variable(machine: Machine, name: str, table: UserTable, reader: Reader) -> Discrete:
    """A variable that sets each row's name under its own, and every input that has a column."""
    if name in machine.inputs or name in machine.choices:
        raise InputError("is an input. Give a catalogue a name of its own, such as mount.")
    columns: Designs = {name: np.array(_row_names(table), dtype=object)}
    for path, choice in machine.choices.items():
        if isinstance(choice, str) and path in table:
            columns[path] = np.array(table.texts(path), dtype=object)
    for path, declared in machine.inputs.items():
        if path in table:
            columns[path] = column_of(table, path, declared)
            if path not in Batch(machine, {}):
                raise InputError(f"{path}: has no starting value. Give it one in {machine.source}.")
    for heading in table.names:
        if "." in heading and normalize_name(heading) not in map(normalize_name, columns):
            machine.input(heading)  # It raises the error that names the nearest input.
    paths = list(columns)[1:]
    if not paths:
        raise InputError(f"{table.source}: has no column that is headed by an input's path.")
    # A maker's table also rates loads and speeds, which are no inputs of the parts that it sets.
    parts = tuple(f"{path.rpartition('.')[0]}." for path in paths)
    known = [column for column in known_input_columns(machine) if column.name.startswith(parts)]
    reader.caveats += table.check_columns(known, also_read=["name", "cost", *paths])
    if "cost" in table:
        columns[f"{name}.cost"], _ = table.numbers("cost")
    return Discrete(columns, ordered=False)


def _row_names(table: UserTable) -> list[str]:
    names = table.texts("name")
    seen = {""}
    is_new = []
    for name in names:
        is_new.append(name not in seen)
        seen.add(name)
    table.require("name", np.array(is_new), "a name that no other row has")
    return names
