"""What the columns of a user's solver hold: outputs and set inputs, with their units."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from spinward import units as u
from spinward.errors import InputError, suggest, under
from spinward.io.spreadsheet.headings import split_heading
from spinward.models.machine import Machine
from spinward.models.output import Output
from spinward.models.user_solver import ResultColumn

# NumPy's letters for boolean, signed, unsigned and floating columns.
_REAL_DTYPE_KINDS = "biuf"


def has_numbers(column: pd.Series) -> bool:
    """Whether a column holds real numbers."""
    return column.infer_objects().dtype.kind in _REAL_DTYPE_KINDS


def name_and_unit(heading: str) -> tuple[str, str]:
    """The name and the unit of "name [unit]". The unit may be empty."""
    name, _, unit = heading.removesuffix("]").partition("[")
    return name.strip(), unit.strip()


def declare_output(
    heading: str, name: str, unit: str, built_in: Mapping[str, Output]
) -> tuple[Output, float]:
    """The output that a column holds, and the size of the column's unit in SI."""
    if not u.is_unit(unit) and name not in built_in:
        unit = ""  # What is no unit, such as a currency, is only a label.
    output = Output(u.kind_of(f"1 {unit}"), name if unit else heading)
    if name in built_in:
        output = replace(built_in[name], needs=(), scatter=(), blind_to=(), causes=())
    si_factor = u.to_si(f"1 {unit}", output.kind) if unit else 1.0
    return output, si_factor


def find_set_column(
    machine: Machine, path: str, results: pd.DataFrame, inputs: pd.DataFrame
) -> ResultColumn:
    """The column that sets an input. One with a unit goes before an unchanged input."""
    units = {}
    for heading in results:
        name, unit = name_and_unit(str(heading))
        if name != path:
            name, unit = split_heading(str(heading))
        if name == path:
            units[heading] = unit
    if len(units) > 1 and path in units and results[path].equals(inputs[path]):
        del units[path]
    if not units:
        new_headings = [str(heading) for heading in results if heading not in inputs]
        hint = (
            suggest(path, new_headings).replace("Allowed:", "It returns:") if new_headings else ""
        )
        raise InputError(f'returns no column "{path}", which model.sets names. {hint}'.rstrip())
    if len(units) > 1:
        raise InputError(f"returns {path} twice, as {' and '.join(map(str, units))}.")
    ((heading, unit),) = units.items()
    if not has_numbers(results[heading]):
        raise InputError(f'returns no numbers in the column "{heading}", which model.sets names.')
    is_si = unit in ("", "-", "1")
    with under(f'the column "{heading}"'):
        si_factor = 1.0 if is_si else u.to_si(f"1 {unit}", machine.inputs[path].kind)
    return ResultColumn(heading, si_factor)
