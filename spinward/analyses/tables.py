"""The arguments about a table of measurements: a DataFrame or a file, and its rows and notes."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from spinward.analyses.arguments import FilePath, listed
from spinward.caveats import Caveat
from spinward.errors import InputError
from spinward.io.spreadsheet.cells import Grid
from spinward.io.spreadsheet.implied_units import implied_unit_caveats
from spinward.io.spreadsheet.sheet_reference import split_sheet_reference
from spinward.studies.fitting.row_selection import Condition, parse_conditions

if TYPE_CHECKING:
    import pandas as pd

TableLike: TypeAlias = "pd.DataFrame | FilePath"
Names: TypeAlias = str | Iterable[str]
Where: TypeAlias = str | Iterable[str] | Mapping[str, Any]
TableSource: TypeAlias = str | Grid
"""What `read_table` takes: `FILE` or `WORKBOOK#SHEET`, or the cells of a DataFrame."""


def table_source(table: object, argument: str = "table") -> TableSource:
    """A path as text, or a DataFrame as cells that messages call by the name of the `argument`."""
    if isinstance(table, str | os.PathLike):
        return str(os.fspath(table))

    import pandas as pd

    from spinward.io.spreadsheet.data_frame import frame_grid

    if not isinstance(table, pd.DataFrame):
        found = type(table).__name__
        raise InputError(f"{argument}: found {found}; expected a DataFrame, or a file's path.")
    return frame_grid(table, argument)


def table_name(source: TableSource) -> str:
    """What a report or a block for a machine file calls the table."""
    return source.source if isinstance(source, Grid) else Path(source).name


def unit_caveats(source: TableSource | None) -> list[Caveat]:
    """Once a DataFrame has been read, the warning about its columns that had no unit."""
    return implied_unit_caveats(source) if isinstance(source, Grid) else []


def parse_notes(notes: Names | None) -> list[str]:
    """The columns that hold only notes."""
    return [str(name) for name in listed(notes)]


def parse_where(where: Where | None) -> list[Condition]:
    """Each `COLUMN=VALUE` or `COLUMN!=VALUE`, or the value or values of each column."""
    if not isinstance(where, Mapping):
        return parse_conditions([str(text) for text in listed(where)])
    conditions = []
    for column, values in where.items():
        if not listed(values):
            raise InputError(f'--where: has no value for "{column}".')
        conditions += [Condition(str(column), str(value)) for value in listed(values)]
    return conditions


def require_separate_files(source: TableSource, outputs: Mapping[str, Path | None]) -> None:
    """Refuse a file that two options name, or that is the table to be read."""
    uses = {}
    if isinstance(source, str):
        table_file = os.path.realpath(split_sheet_reference(source)[0])
        uses[table_file.casefold()] = "the table that is read"
    for option, path in outputs.items():
        if path is None:
            continue
        file = os.path.realpath(path).casefold()  # Some file systems ignore the letter case.
        if file in uses:
            raise InputError(f"{option}: {path} is also {uses[file]}. Name another file.")
        uses[file] = f"the file of {option}"


def require_names(**names: object) -> None:
    """Refuse a column itself, or a number, where its name belongs."""
    for argument, found in names.items():
        if not isinstance(found, str | None):
            raise InputError(f"{argument}: found {type(found).__name__}; expected a name, as text.")
