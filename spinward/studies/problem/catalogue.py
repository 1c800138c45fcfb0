"""A variable whose choices are the rows of a user's table, such as the mounts on sale."""

from dataclasses import replace

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.errors import InputError, under
from spinward.io.spreadsheet.header_detection import plain
from spinward.io.spreadsheet.reader import UserTable
from spinward.models.batch import Batch
from spinward.models.machine import Input, Limits, Machine
from spinward.studies.problem.design_variables import Designs, Listed
from spinward.studies.problem.input_files import Reader
from spinward.studies.problem.schema import CommonKeys

_TOTAL = "cost.total"


def read_catalogues(file: CommonKeys, reader: Reader) -> dict[str, UserTable]:
    found = {}
    for name, table in file.variables.items():
        with under(f"variables.{name}"):
            if table.catalogue and len(table.model_fields_set) > 1:
                raise InputError("has a catalogue, which takes no other key.")
            if table.catalogue:
                found[name] = reader.table("choices", table.catalogue, ["name"])
    return found


def column_of(table: UserTable, name: str, declared: Input, blanks: bool = False) -> Floats:
    """An input's values in SI, each within its limits. With `blanks`, an empty cell is NaN."""
    values = table.si(name, declared.kind, blanks)
    allowed = declared.limits.admit(values) | np.isnan(values)
    table.require(name, allowed, declared.limits.describe(declared.kind))
    return values


def with_cost(machine: Machine, name: str, table: UserTable) -> Machine:
    """With the inputs `<name>.cost` and `cost.total`, which are unknown as it stands."""
    if "cost" not in table:
        return machine
    unit = table.numbers("cost")[1]
    cost = Input(u.NUMBER, Limits(), f"Cost of {name}" + (f" in {unit}" if unit else ""), np.nan)
    before = machine.inputs.get(_TOTAL)
    words = "Cost of all catalogues" + (f" in {unit}" if unit else "")
    if before and before.description != words:
        raise InputError(f"{table.source}: its costs have another unit than those of the others.")
    total = Input(
        u.NUMBER, Limits(), words, 0.0, (*(before.follows if before else ()), f"{name}.cost")
    )
    return replace(machine, inputs={**machine.inputs, f"{name}.cost": cost, _TOTAL: total})


def catalogue(machine: Machine, name: str, table: UserTable, reader: Reader) -> Listed:
    """Each row's name under the variable's own, and then each input that has a column."""
    if name in machine.inputs or name in machine.choices:
        raise InputError("is an input. Give a catalogue a name of its own, such as mount.")
    names = table.texts("name")
    first = {each: n for n, each in reversed(list(enumerate(names)))}
    distinct = np.array([bool(each) and first[each] == n for n, each in enumerate(names)])
    table.require("name", distinct, "a name that no other row has")
    found: Designs = {name: np.array(names, dtype=object)}
    for path, choice in machine.choices.items():
        if isinstance(choice, str) and path in table:
            found[path] = np.array(table.texts(path), dtype=object)
    for path, declared in machine.inputs.items():
        if path in table:
            found[path] = column_of(table, path, declared)
            if path not in Batch(machine, {}):
                raise InputError(f"{path}: has no starting value. Give it one in {machine.source}.")
    for heading in table.names:
        if "." in heading and plain(heading) not in map(plain, found):
            machine.input(heading)
    if len(found) == 1:
        raise InputError(f"{table.source}: has no column that is headed by an input's path.")
    reader.caveats += table.unread(["name", "cost", *list(found)[1:]])
    if "cost" in table:
        found[f"{name}.cost"] = table.numbers("cost")[0]
    return Listed(found, ordered=False)
