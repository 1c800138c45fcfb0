"""The file of a stress table: one row a solve, as any finite-element program can give it.

    rib [mm],speed [rpm],load [kg],seat.loaded [MPa],seat.empty [MPa]
    3,4700,0.8,301.2,118.0
    4,4700,0.8,272.0,121.5

`models/stress_table.py` lists the columns. A failed solve has no stresses, and may have a `reason`.
"""

import csv
import io
import math
import re
from collections.abc import Mapping

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.caveats import Caveat
from spinward.errors import InputError
from spinward.io.spreadsheet.headings import normalize_name
from spinward.io.spreadsheet.reader import parse_table
from spinward.io.spreadsheet.unread_columns import COLUMNS_NOT_READ
from spinward.io.spreadsheet.user_table import UserTable
from spinward.models.machine import Input
from spinward.models.stress_table import CONDITIONS, HOT_SPOT_COLUMNS, PART_COLUMNS, StressTable

_REASON = "reason"
_NO_REASON = "The table gives no stresses for it."
_HOT_SPOT_HEADING = re.compile(rf"(?P<name>.+)[._](?P<key>{'|'.join(HOT_SPOT_COLUMNS)})")
# A column may go by the last word of its path within these tables of the part.
_PARAMETER_TABLES = ("parameters", "shape", "cavities")
# The part's own keys that describe its geometry.
_PARAMETER_KEYS = ("wall_scale", "outer_radius", "inner_radius", "height")


def table_csv(table: StressTable) -> bytes:
    """The content of a table's file, in the units that people see."""
    headings = []
    columns = []
    for name, values in table.columns.items():
        kind = table.kind(name)
        headings.append(f"{name} [{kind.shown}]" if kind.shown else name)
        shown = (values / kind.factor).tolist()
        digits = 12 if name in table.parameters or name in CONDITIONS else 6
        columns.append(["" if math.isnan(value) else f"{value:.{digits}g}" for value in shown])
    if not table.solved.all():
        headings.append(_REASON)
        columns.append([" ".join(reason.split()) for reason in table.reasons])

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(headings)
    writer.writerows(zip(*columns, strict=True))
    return text.getvalue().encode()


def parse_stress_table(
    content: bytes, source: str, part: str, inputs: Mapping[str, Input], sheet: str = ""
) -> StressTable:
    """Read a stress table from a CSV file or a workbook.

    Parameters
    ----------
    content, source
        The file's bytes, and its name for messages.
    part
        "bucket" or "disc".
    inputs
        Those of the machine, by path. They say which columns are parameters.
    sheet
        The sheet of a workbook. By default it is the one that has such a table.

    Raises
    ------
    InputError
        With the cell or the column at fault.
    """
    table = parse_table(content, source, ["speed"], sheet)
    parameter_headings = _parameter_headings(table, part, inputs)
    spot_headings = _hot_spot_headings(table, taken=set(parameter_headings.values()))
    hot_spots = tuple(dict.fromkeys(name.rpartition(".")[0] for name in spot_headings))

    columns = {}
    for path, heading in parameter_headings.items():
        declared = inputs[path]
        columns[path] = table.si(heading, declared.kind)
        allowed = declared.limits.describe(declared.kind)
        table.require(heading, declared.limits.admit(columns[path]), allowed)
    conditions = _read_conditions(table)
    columns |= conditions

    result_headings = spot_headings | {name: name for name in PART_COLUMNS if name in table}
    results = {}
    for name, heading in result_headings.items():
        kind = PART_COLUMNS.get(name) or HOT_SPOT_COLUMNS[name.rpartition(".")[2]]
        results[name] = table.si(heading, kind, blanks=True)
    solved = np.asarray(np.isfinite([results[name] for name in spot_headings]).any(axis=0))
    if not solved.any():
        raise InputError(f"{table.source}: has no row with stresses.")
    for name, heading in result_headings.items():
        _check_result(table, heading, name, results, solved)
        columns[name] = np.where(solved, results[name], np.nan)

    names_read = [*parameter_headings.values(), *conditions, *result_headings.values(), _REASON]
    return StressTable(
        source=table.source,
        part=part,
        parameters={path: inputs[path].kind for path in parameter_headings},
        hot_spots=hot_spots,
        columns=columns,
        reasons=_read_reasons(table, solved),
        caveats=tuple(_unread_caveats(table, part, names_read)),
    )


def _parameter_headings(table: UserTable, part: str, inputs: Mapping[str, Input]) -> dict[str, str]:
    """The heading of each column that is an input of the machine, by that input's path."""
    short_names = {f"{part}.{key}": key for key in _PARAMETER_KEYS if f"{part}.{key}" in inputs}
    prefixes = tuple(f"{part}.{name}." for name in _PARAMETER_TABLES)
    for path in inputs:
        if path.startswith(prefixes) and not path.endswith(".fill_density"):
            short_names[path] = path.split(".", 2)[2]

    headings = {}
    for path, short_name in short_names.items():
        is_reserved = normalize_name(short_name) in (*CONDITIONS, *PART_COLUMNS, _REASON)
        spellings = [path] if is_reserved else [path, short_name]
        present = [name for name in spellings if name in table]
        if len(present) > 1:
            raise InputError(f'{table.source}: has both "{path}" and "{short_name}". Keep one.')
        if present:
            headings[path] = present[0]
        elif path.startswith(f"{part}.parameters."):
            raise InputError(
                f'{table.source}: has no column "{spellings[-1]}", so {path} would have no effect. '
                "Add the column, or delete the parameter."
            )

    known = {normalize_name(path) for path in headings}
    for name in table.names:
        if normalize_name(name).startswith(("bucket.", "disc.")):
            is_hot_spot = _HOT_SPOT_HEADING.fullmatch(normalize_name(name))
            if normalize_name(name) not in known and not is_hot_spot:
                raise InputError(
                    f'{table.source}: has a column "{name}", which is no dimension or parameter '
                    f"of this machine's [{part}]. Is it the table of another part?"
                )
    return headings


def _hot_spot_headings(table: UserTable, taken: set[str]) -> dict[str, str]:
    """The heading of each column of a hot spot, by its name in `StressTable.columns`."""
    taken = {normalize_name(heading) for heading in taken}
    headings: dict[str, str] = {}
    for heading in table.names:
        match = _HOT_SPOT_HEADING.fullmatch(normalize_name(heading))
        if match is None or match[0] in taken:
            continue
        name = f"{match['name']}.{match['key']}"
        if name in headings:
            raise InputError(f'{table.source}: has more than one column "{name}".')
        headings[name] = heading
    if not headings:
        raise InputError(
            f"{table.source}: has no stresses. Give each hot spot two columns, headed as in "
            '"seat.loaded [MPa]" and "seat.empty [MPa]".'
        )
    for name in headings:
        for key in ("loaded", "empty"):
            needed = f"{name.rpartition('.')[0]}.{key}"
            if needed not in headings:
                raise InputError(
                    f'{table.source}: has no column "{needed}". Each hot spot needs its peak '
                    "stress both loaded and empty, from which that at any load follows."
                )
    return headings


def _read_conditions(table: UserTable) -> dict[str, Floats]:
    """The speed, the load and the material of each solve."""
    columns = {}
    for name, kind in CONDITIONS.items():
        if name not in table:
            continue
        values = table.si(name, kind)
        if name == "poisson_ratio":
            table.require(name, (values > -1) & (values < 0.5), "above -1 and below 0.5")
        elif name in ("load", "fill_density"):
            table.require(name, values >= 0, "at least 0")
        else:
            table.require(name, values > 0, "more than 0")
        columns[name] = values
    return columns


def _check_result(
    table: UserTable, heading: str, name: str, results: Mapping[str, Floats], solved: Bools
) -> None:
    """Refuse a gap, or an impossible value, in a row that has stresses."""
    values = results[name]
    table.require(
        heading, ~solved | np.isfinite(values), "a number. A failed solve has no stresses at all"
    )
    spot, _, key = name.rpartition(".")
    if key in ("loaded", "nominal", "mass", "radius"):
        table.require(heading, ~solved | (values > 0), "more than 0")
    if key == "nominal":
        is_below_peak = values <= results[f"{spot}.loaded"]
        table.require(heading, ~solved | is_below_peak, f"at most the peak, {spot}.loaded")
    if key.endswith("_stress_ratio"):
        table.require(heading, ~solved | (values <= 1), "at most 1")


def _read_reasons(table: UserTable, solved: Bools) -> tuple[str, ...]:
    if _REASON not in table:
        return tuple("" if is_solved else _NO_REASON for is_solved in solved)
    texts = table.texts(_REASON)
    is_blank = np.array([not text for text in texts])
    table.require(_REASON, is_blank | ~solved, "an empty cell, since this row has stresses")
    reasons = zip(solved, texts, strict=True)
    return tuple("" if is_solved else text or _NO_REASON for is_solved, text in reasons)


def _unread_caveats(table: UserTable, part: str, names_read: list[str]) -> list[Caveat]:
    """The reader's warnings. A column that is not read may be a parameter that is not declared."""
    caveats = []
    for caveat in table.caveats(names_read):
        if caveat.code == COLUMNS_NOT_READ.code:
            advice = f" If one is a parameter of the part, declare it in [{part}.parameters]."
            caveats.append(COLUMNS_NOT_READ(caveat.text + advice))
        else:
            caveats.append(caveat)
    return caveats
