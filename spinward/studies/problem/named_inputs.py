"""Inputs and materials as a study names them, before the machine says what they are."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from spinward.io.spreadsheet.number_parsing import is_numeral
from spinward.io.spreadsheet.user_table import UserTable


@dataclass(frozen=True)
class NamedInput:
    """An input that a study file or one of its tables names.

    Attributes
    ----------
    key
        Where it is named, for an error message.
    path
        Its name.
    values
        Some of its values as they are written. Their units tell what kind of quantity it is.
    may_be_choice
        The values are a list of options, so texts among them are names, as of materials.
    has_range
        The study moves it between bounds, so it has a value even if it is also uncertain.
    """

    key: str
    path: str
    values: Sequence[Any]
    may_be_choice: bool = False
    has_range: bool = False


def column_as_written(table: UserTable, name: str) -> list[Any]:
    """A column's texts, or if all are numbers, one number with the column's unit."""
    filled_rows = [row for row, text in zip(table.rows, table.texts(name), strict=True) if text]
    filled = replace(table, rows=filled_rows or table.rows)
    texts = filled.texts(name)
    if not all(map(is_numeral, texts)):
        return texts
    _, unit = filled.numbers(name)
    return [f"1 {unit}" if unit else 1]


def is_material_path(path: str) -> bool:
    """Whether a path, or a column's heading, names the material of a part."""
    return path.casefold().endswith(".material")


def materials_in_tables(tables: Iterable[UserTable]) -> list[str]:
    """The materials that the columns `<part>.material` of some tables name, each once."""
    materials: list[str] = []
    for table in tables:
        for heading in filter(is_material_path, table.names):
            materials += dict.fromkeys(table.texts(heading))
    return materials
