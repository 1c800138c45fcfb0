"""Read a user's table of designs. A row that cannot be read fails alone, with its reason."""

from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches

import numpy as np
import pandas as pd

from spinward.arrays import Floats, Texts, blank_texts
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError, suggest, under
from spinward.io.spreadsheet.headings import split_heading, strip_brackets
from spinward.io.spreadsheet.lookalike_columns import (
    ColumnSample,
    KnownColumn,
    inputs_resembled,
    refuse_lookalikes,
)
from spinward.io.spreadsheet.text_arrays import unique_texts
from spinward.io.spreadsheet.unread_columns import COLUMNS_NOT_READ
from spinward.io.spreadsheet.user_table import UserTable
from spinward.models.evaluation import declared_outputs
from spinward.models.machine import Input, Machine
from spinward.studies.problem.design_variables import Designs, Variable
from spinward.studies.problem.input_columns import known_input_columns
from spinward.studies.study_kind import ChoiceCheck
from spinward.studies.sweep.plan import DesignTable

COLUMN_FOR_OWN_MODEL = CaveatType(
    "column-for-own-model",
    Severity.CAUTION,
    "A column looks like an input of the machine, but only the user's own model gets it.",
)

# These are outputs where the mounts stand on a bolt circle, but are likelier meant as inputs.
_INPUTS_OF_OTHER_MOUNTS = {"mounts.stiffness", "mounts.tilt_stiffness", "mounts.axial_stiffness"}
# A heading that is so like an input's path, from 0 to 1, is taken for a misspelling of it.
_MISSPELLING_SIMILARITY = 0.85


def read_design_table(
    table: UserTable,
    machine: Machine,
    variables: Mapping[str, Variable],
    check_choice: ChoiceCheck,
    converted: Designs | None = None,
) -> DesignTable:
    """Convert a user's table to designs in SI.

    A column that is headed by a catalogue, a choice or an input sets the designs. Any other is
    carried along as text.

    Parameters
    ----------
    variables
        The study's variables, among which are the catalogues.
    check_choice
        Tells which names a choice, such as a part's material, can take.
    converted
        More columns of the same designs, which are in SI already.

    Raises
    ------
    InputError
        If no column sets anything, or a heading looks like an input that is not read.
    """
    designs: Designs = dict(converted or {})
    reasons = blank_texts(len(table))
    used_columns = []
    paths = {*machine.inputs, *machine.choices}
    catalogues = [name for name in variables if name not in paths]
    for name in catalogues:
        if name in table:
            designs |= _read_catalogue_column(table, name, variables[name], reasons)
            used_columns.append(name)
    for path, choice in machine.choices.items():
        if isinstance(choice, str) and path in table:
            designs[path] = _read_choice_column(table, path, check_choice, reasons)
            used_columns.append(path)
    for path, declared in machine.inputs.items():
        if path in table:
            designs[path] = _read_input_column(table, path, declared, reasons)
            used_columns.append(path)

    extra_columns = _read_extra_columns(table, used_columns)
    outputs = {name.casefold() for name in declared_outputs(machine)}
    if "status" not in table:
        outputs -= _INPUTS_OF_OTHER_MOUNTS
    other_columns = table.unread_columns(used_columns)
    # Outputs are no mistake, as when the results of a sweep are read again.
    unread_columns = [column for column in other_columns if column.name.casefold() not in outputs]
    with under(table.source):
        if "status" not in table:  # In a table of results, a shape's mass is an output.
            for column in other_columns:
                machine.refuse_derived(column.name.casefold())
        _refuse_misspelt_inputs([column.heading for column in unread_columns], machine)
        if not designs:  # Then a column that is headed by an output was meant as an input.
            _refuse_misspelt_inputs(table.names, machine)
    if not designs:
        raise InputError(f"{table.source}: has no column that is headed by an input's path.")
    known = known_input_columns(machine)
    known += [KnownColumn(name, None, options=variables[name].reach[name]) for name in catalogues]
    refuse_lookalikes(unread_columns, known, designs)
    caveats = [*_carried_number_caveats(table, unread_columns), *table.grid.caveats]
    caveats += _own_model_caveats(table, known, designs)
    return DesignTable(designs, extra_columns, reasons, caveats)


def _read_catalogue_column(
    table: UserTable, name: str, catalogue: Variable, reasons: Texts
) -> Designs:
    """The inputs of the entry that each row names. An unknown entry goes into `reasons`."""
    entries = table.texts(name)
    known_entries = catalogue.reach[name]
    positions = pd.Index(known_entries).get_indexer(pd.Index(entries))
    for row in np.flatnonzero(positions < 0).tolist():
        cell = _without_file_name(table, table.cell_address(name, row))
        hint = suggest(entries[row], known_entries)
        reasons[row] = f'{cell}: "{entries[row]}" is not in the catalogue. {hint}'
    designs = {path: column[positions] for path, column in catalogue.reach.items()}
    designs[name] = np.array(entries, dtype=object)
    return designs


def _read_choice_column(
    table: UserTable, path: str, check_choice: ChoiceCheck, reasons: Texts
) -> Texts:
    """The name in each row. One that the choice cannot take goes into `reasons`."""
    names = np.array(table.texts(path), dtype=object)
    for name in pd.unique(names):
        try:
            check_choice(path, name)
        except InputError as error:
            for row in np.flatnonzero((names == name) & (reasons == "")).tolist():
                cell = _without_file_name(table, table.cell_address(path, row))
                reasons[row] = f"{cell}: {error}"
    return names


def _read_input_column(table: UserTable, path: str, declared: Input, reasons: Texts) -> Floats:
    """The value in each row, in SI. A cell that cannot be read is NaN, and goes into `reasons`."""
    values, errors = table.si_or_reasons(path, declared.kind)
    if not errors:
        return values
    texts = table.texts(path)
    for row, error in errors.items():
        values[row] = _parse_word(declared, texts[row])
        if np.isnan(values[row]) and not reasons[row]:
            reasons[row] = _without_file_name(table, error)
    return values


def _parse_word(declared: Input, text: str) -> float:
    """The value of a text such as "rigid" or "G 2.5", or NaN."""
    if not text[:1].isalpha():
        return np.nan
    try:
        return declared.parse(text)
    except InputError:
        return np.nan


def _without_file_name(table: UserTable, message: str) -> str:
    """The results must not depend on where the table lies."""
    return message.removeprefix(table.source).lstrip(":, ")


def _read_extra_columns(table: UserTable, used_columns: list[str]) -> Designs:
    """Every other column that has a heading or a cell, under a unique name, with its unit."""
    cells = table.grid.cells
    used_headings = {table.heading(name) for name in used_columns}
    columns: Designs = {}
    for index, heading in enumerate(cells[table.header_row]):
        texts, positions = unique_texts(cells.column(index, np.array(table.rows)))
        if heading in used_headings or not (heading or any(texts)):
            continue
        unit = "" if table.unit_row is None else strip_brackets(cells.at(table.unit_row, index))
        name = f"{heading} [{unit}]" if unit.strip("-") else heading
        if not name or name in columns:
            name = f"{name} column {index + 1}".strip()
        columns[name] = np.array(texts, dtype=object)[positions]
    return columns


def _carried_number_caveats(table: UserTable, columns: Iterable[ColumnSample]) -> list[Caveat]:
    """A warning of the columns of numbers that set nothing, and are not plainly notes."""
    headings = [
        column.heading for column in columns if column.is_numeric and not column.is_plainly_a_note
    ]
    if not headings:
        return []
    if table.grid.is_data_frame:
        text = (
            f"{table.source}: these columns set no input: {', '.join(headings)}. If they are "
            'notes, begin each heading with "note:".'
        )
        return [COLUMNS_NOT_READ(text)]
    text = (
        f"{table.source}: these columns set no input, and are only copied to the results: "
        f"{', '.join(headings)}. If they are notes, list them in sweep.notes."
    )
    return [COLUMNS_NOT_READ(text)]


def _own_model_caveats(
    table: UserTable, known: Sequence[KnownColumn], designs: Designs
) -> list[Caveat]:
    """A warning for each input of a user's model that looks like one of the machine file's."""
    of_machine = [column for column in known if "." in column.name]
    own_names = {column.name for column in known if "." not in column.name}
    if own_names.isdisjoint(table.names):
        return []
    caveats = []
    for column in table.unread_columns([]):
        if column.name not in own_names:
            continue
        resembled = inputs_resembled(column, of_machine, designs)
        if resembled:
            text = (
                f'{table.source}: "{column.heading}" goes to your own model alone. It does not set '
                f"{resembled[0].name}, or any other input of the built-in models."
            )
            caveats.append(COLUMN_FOR_OWN_MODEL(text))
    return caveats


def _refuse_misspelt_inputs(headings: Iterable[str], machine: Machine) -> None:
    """A misspelt input would pass for a note, and every row would keep the machine's own value."""
    for heading in headings:
        name = split_heading(heading)[0].casefold()
        part, _, key = name.partition(".")
        is_path = part in machine.parts and key[:1].isalnum()
        if is_path or get_close_matches(name, machine.inputs, n=1, cutoff=_MISSPELLING_SIMILARITY):
            if name in machine.choices:
                raise InputError(f"{name} cannot vary within one study. Run one for each.")
            machine.input(name)  # Raises the error that suggests the right path.
