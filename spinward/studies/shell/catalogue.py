"""Shells as the rows of a user's table: a catalogue, or a record of burst tests."""

from collections.abc import Mapping

from spinward import units as u
from spinward.errors import InputError, suggest, under
from spinward.io.spreadsheet.lookalike_columns import WORDS_FOR_MATERIAL, KnownColumn
from spinward.io.spreadsheet.user_table import UserTable
from spinward.models.batch import Batch
from spinward.models.evaluation import find_outputs
from spinward.models.machine import Machine
from spinward.models.machine_file.materials import library
from spinward.studies.problem.catalogue import column_of
from spinward.studies.shell.paths import MARGIN, MASS, MATERIAL
from spinward.studies.shell.plan import Candidate

SHELL_COLUMNS = (
    KnownColumn("material", None, WORDS_FOR_MATERIAL, options=tuple(library())),
    KnownColumn("thickness", u.LENGTH, aliases=("wall", "gauge")),
    KnownColumn("inner_radius", u.LENGTH, aliases=("radius", "inner diameter")),
    KnownColumn("height", u.LENGTH),
    KnownColumn("contact_diameter", u.LENGTH, aliases=("contact",)),
)
"""The columns that describe a shell."""


def materials_in(table: UserTable) -> list[str]:
    """Each row's material. The list is empty if the table has no such column."""
    return table.texts("material") if "material" in table else []


def with_shell_material(machine: Machine, material: str) -> Machine:
    """The machine with its shell made of a material, given by its name.

    Raises
    ------
    InputError
        If the material is unknown, or lacks a property that a shell needs.
    """
    loaded = [path.removeprefix("materials.") for path in machine.parts["materials"]]
    if material not in loaded:
        hint = suggest(material, dict.fromkeys([*library(), *loaded]))
        raise InputError(f'"{material}" is not in the library or in [materials]. {hint}')
    changed = machine.choosing({MATERIAL: material})
    find_outputs(Batch(changed, {}), [MASS, MARGIN])
    return changed


def shells_in(table: UserTable, machine: Machine, columns: Mapping[str, str]) -> list[Candidate]:
    """Read a shell from each row of a table.

    Parameters
    ----------
    table
        It may have a column "material", and any of the `columns`.
    machine
        It gives whatever the table does not.
    columns
        For each heading that sets an input, that input's path.

    Returns
    -------
    A shell for each row, without a name or a cost.
    """
    inputs_by_row: list[dict[str, float]] = [{} for _ in range(len(table))]
    for heading, path in columns.items():
        if heading in table:
            values = column_of(table, heading, machine.input(path))
            for inputs, value in zip(inputs_by_row, values, strict=True):
                inputs[path] = float(value)
    machines = _machine_of_each_row(table, machine)
    return list(map(Candidate, machines, inputs_by_row))


def _machine_of_each_row(table: UserTable, machine: Machine) -> list[Machine]:
    """The machine with each row's material. Rows of the same material share one."""
    materials = materials_in(table)
    if not materials:
        return [machine] * len(table)
    by_material: dict[str, Machine] = {}
    for row, material in enumerate(materials):
        if material not in by_material:
            with under(table.cell_address("material", row)):
                by_material[material] = with_shell_material(machine, material)
    return [by_material[material] for material in materials]
