"""The shells on offer: stock plates of some materials, or the rows of a catalogue."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from spinward import units as u
from spinward.errors import InputError, under
from spinward.io.spreadsheet.lookalike_columns import KnownColumn
from spinward.io.spreadsheet.user_table import UserTable
from spinward.models.machine import Machine
from spinward.studies.shell.catalogue import SHELL_COLUMNS, shells_in, with_shell_material
from spinward.studies.shell.paths import SIZE_COLUMNS, THICKNESS
from spinward.studies.shell.plan import Candidate
from spinward.studies.shell.schema import ShellTable

DEFAULT_MATERIALS = ("S235", "S355", "304", "5083-H111", "6061-T6", "polycarbonate")
DEFAULT_THICKNESSES = tuple(
    f"{mm} mm" for mm in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50)
)

REQUIRED_CATALOGUE_COLUMNS = ("material", "thickness")
CATALOGUE_COLUMNS = (*SHELL_COLUMNS, KnownColumn("cost", u.NUMBER), KnownColumn("name", None))

_MOST_CANDIDATES = 5000


def stock_materials(table: ShellTable) -> Sequence[str]:
    """The materials of the stock plates. There are none beside a catalogue."""
    if table.catalogue:
        return ()
    return table.materials or DEFAULT_MATERIALS


def stock_candidates(machine: Machine, table: ShellTable) -> list[Candidate]:
    """A candidate for each pair of the section's materials and thicknesses, or their defaults."""
    with under("shell.materials"):
        materials = dict.fromkeys(stock_materials(table))
        machines = [with_shell_material(machine, material) for material in materials]
    with under("shell.thicknesses"):
        parse = machine.inputs[THICKNESS].parse
        thicknesses = sorted({parse(text) for text in table.thicknesses or DEFAULT_THICKNESSES})
        _check_count(len(machines) * len(thicknesses))
    return [
        Candidate(variant, {THICKNESS: thickness})
        for variant, thickness in product(machines, thicknesses)
    ]


def catalogue_candidates(machine: Machine, catalogue: UserTable) -> list[Candidate]:
    """A candidate for each row of a catalogue, with its name and its cost where those are given."""
    with under("shell.catalogue"):
        _check_count(len(catalogue))
        shells = shells_in(catalogue, machine, SIZE_COLUMNS)
        costs = _costs(catalogue)
    names = catalogue.texts("name") if "name" in catalogue else [""] * len(catalogue)
    return [
        replace(shell, name=name, cost=cost)
        for shell, name, cost in zip(shells, names, costs, strict=True)
    ]


def _costs(catalogue: UserTable) -> list[float | None]:
    if "cost" not in catalogue:
        return [None] * len(catalogue)
    costs, _currency = catalogue.numbers("cost")
    catalogue.require("cost", costs >= 0, "at least 0")
    return [float(cost) for cost in costs]


def _check_count(count: int) -> None:
    if count > _MOST_CANDIDATES:
        raise InputError(f"makes {count:,} candidates; allowed: at most {_MOST_CANDIDATES:,}.")
