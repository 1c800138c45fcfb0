"""A user's table of designs. A row that cannot be read fails alone, with its reason."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from difflib import get_close_matches

import numpy as np
import pandas as pd

from spinward.arrays import Texts, blank_texts
from spinward.errors import InputError, suggest, under
from spinward.io.spreadsheet.cells import bare, distinct, split_heading
from spinward.io.spreadsheet.reader import UserTable
from spinward.models.evaluation import declared_outputs
from spinward.models.machine import Input, Machine
from spinward.studies.problem.design_variables import Designs, Variable
from spinward.studies.sweep.plan import Rows

Check = Callable[[str, str], None]
"""Raises an `InputError` if a choice, by its path, cannot have some name."""


def rows_of_table(
    table: UserTable, machine: Machine, variables: Mapping[str, Variable], check: Check
) -> Rows:
    """Columns that name an input, a choice or a catalogue set the designs. Others are extra."""
    designs: Designs = {}
    reasons, read = blank_texts(len(table)), list[str]()

    def cell(name: str, row: int) -> str:
        return table.where(name, row).removeprefix(table.source).lstrip(":, ")

    for name, variable in variables.items():
        if name in table and name not in machine.inputs and name not in machine.choices:
            given, known = table.texts(name), variable.reach[name]
            places = pd.Index(known).get_indexer(pd.Index(given))
            for row in np.flatnonzero(places < 0).tolist():
                hint = suggest(given[row], known)
                reasons[row] = f'{cell(name, row)}: "{given[row]}" is not in the catalogue. {hint}'
            designs |= {p: c[places] for p, c in variable.reach.items()} | {name: _texts(given)}
            read.append(name)
    for path in (
        p for p, choice in machine.choices.items() if isinstance(choice, str) and p in table
    ):
        designs[path] = _texts(table.texts(path))
        for name in pd.unique(designs[path]):
            try:
                check(path, name)
            except InputError as error:
                for row in np.flatnonzero(designs[path] == name).tolist():
                    reasons[row] = reasons[row] or f"{cell(path, row)}: {error}"
        read.append(path)
    for path in (path for path in machine.inputs if path in table):
        designs[path], unread = table.si_or_reasons(path, machine.inputs[path].kind)
        texts = table.texts(path) if unread else []
        for row, why in unread.items():
            designs[path][row] = _in_words(machine.inputs[path], texts[row])
            if np.isnan(designs[path][row]):
                reasons[row] = reasons[row] or why.removeprefix(table.source).lstrip(":, ")
        read.append(path)
    if not read:
        raise InputError(f"{table.source}: has no column that is headed by an input's path.")
    extras = _others(table, read)
    _refuse_slips(table, extras, machine)
    return Rows(designs, {heading: _texts(texts) for heading, texts in extras.items()}, reasons)


def _others(table: UserTable, read: list[str]) -> dict[str, list[str]]:
    """Every other column that has a heading or a cell, under a name of its own, with its unit."""
    grid, found = table.grid, dict[str, list[str]]()
    taken = {table.heading(name) for name in read}
    for place, heading in enumerate(grid.cells[table.header]):
        texts, index = distinct(grid.cells.column(place, np.array(table.rows)))
        if heading not in taken and (heading or any(texts)):
            unit = "" if table.units is None else bare(grid.cells.at(table.units, place))
            name = f"{heading} [{unit}]" if unit.strip("-") else heading
            name = name if name and name not in found else f"{name} column {place + 1}".strip()
            found[name] = list(_texts(texts)[index])
    return found


def _texts(texts: list[str]) -> Texts:
    return np.array(texts, dtype=object)


def _in_words(declared: Input, text: str) -> float:
    """Such as "rigid" or "G 2.5"."""
    with suppress(InputError):
        return declared.parse(text) if text[:1].isalpha() else np.nan
    return np.nan


def _refuse_slips(table: UserTable, extras: Iterable[str], machine: Machine) -> None:
    """A misspelt input would pass for a note, and every row would keep the machine's own value."""
    outputs = {name.casefold() for name in declared_outputs(machine)}
    for name in (split_heading(heading)[0].casefold() for heading in extras):
        family, dot, rest = name.partition(".")
        is_path = bool(dot and rest[:1].isalnum() and family in machine.parts)
        if name not in outputs and (is_path or get_close_matches(name, machine.inputs, 1, 0.85)):
            with under(table.source):
                if name in machine.choices:
                    raise InputError(f"{name} cannot vary within one study. Run one for each.")
                machine.input(name)
