"""Shells as the rows of a user's table: a catalogue, or a record of burst tests."""

from spinward.errors import InputError, suggest, under
from spinward.io.spreadsheet.reader import UserTable
from spinward.models.batch import Batch
from spinward.models.evaluation import find_outputs
from spinward.models.machine import Machine
from spinward.models.machine_file.materials import library
from spinward.studies.problem.catalogue import column_of

SIZES = {
    key: f"containment.{key}" for key in ("thickness", "inner_radius", "height", "contact_diameter")
}


def materials_in(table: UserTable) -> list[str]:
    """Each row's material. It is empty without such a column."""
    return table.texts("material") if "material" in table else []


def made_of(machine: Machine, material: str) -> Machine:
    """The machine with its shell of a material, which must have all that a shell needs."""
    if f"materials.{material}" not in machine.parts["materials"]:
        known = [*library(), *(p.removeprefix("materials.") for p in machine.parts["materials"])]
        hint = suggest(material, dict.fromkeys(known))
        raise InputError(f'"{material}" is not in the library or in [materials]. {hint}')
    changed = machine.choosing({"containment.material": material})
    find_outputs(Batch(changed, {}), ["containment.mass", "containment.margin"])
    return changed


def shells(
    table: UserTable, machine: Machine, columns: dict[str, str]
) -> list[tuple[Machine, dict[str, float]]]:
    """Each row's machine, and its inputs from those of the `columns` that the table has."""
    inputs: list[dict[str, float]] = [{} for _ in range(len(table))]
    for key, path in columns.items():
        if key in table:
            declared = machine.input(path)
            values = column_of(table, key, declared)
            for row, value in zip(inputs, values, strict=True):
                row[path] = float(value)
    machines, names = dict[str, Machine](), materials_in(table)
    for index, name in enumerate(names):
        if name not in machines:
            with under(table.where("material", index)):
                machines[name] = made_of(machine, name)
    return [(machines[names[n]] if names else machine, row) for n, row in enumerate(inputs)]
