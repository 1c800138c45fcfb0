"""Field annotations that declare an input once: its kind, its limits and its description.

    thickness: Annotated[float, Quantity(u.LENGTH, POSITIVE, "Thickness of the shell")]

From that line come the parsing of "4 mm" to SI, the check of its limits, the input that a study
can vary, its entry in the manual, and the JSON Schema for editors.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field
from pydantic_core import CoreSchema, core_schema

from spinward.errors import InputError, under
from spinward.models.machine import Input, Limits
from spinward.units import LENGTH, NUMBER, Kind, quote, to_si

ANY = Limits()
POSITIVE = Limits(above=0)
NEGATIVE = Limits(below=0)
NOT_NEGATIVE = Limits(at_least=0)
AT_LEAST_ONE = Limits(at_least=1)
FRACTION = Limits(above=0, at_most=1)
ZERO_TO_ONE = Limits(at_least=0, at_most=1)
UP_TO_RIGID = Limits(at_least=0, rigid=True)

Name = Annotated[str, Field(min_length=1)]

# A fit has three parameters, or five with a random fatigue limit. The third is its scatter.
_COVARIANCE_SIZES = (3, 5)
_SCATTER_PARAMETER = 2
# Rounding in a file may make an eigenvalue negative, by this share of the largest entry.
_EIGENVALUE_TOLERANCE = 1e-6
_SECTION_ANCHOR = re.compile(
    r"(?P<section>.+)\.(?P<end>start|end)\s*(?:(?P<sign>[+\-−])(?P<distance>.+))?"
)


class FieldParser(ABC):
    """An annotation that parses what is written for a field, and tells editors what that may be."""

    @abstractmethod
    def parse(self, written: object) -> Any:
        """The field's value in SI, or an `InputError`."""

    @abstractmethod
    def json_schema(self) -> dict[str, Any]:
        """What may be written, as a JSON Schema."""

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self.parse)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return self.json_schema()


@dataclass(frozen=True)
class Quantity(FieldParser):
    """A number with its unit, which becomes an input of the machine.

    Attributes
    ----------
    kind
        The kind of quantity that its unit must measure.
    limits
        The values that it may take, in SI.
    description
        What it is, for the manual, reports and editors.
    follows
        Another key of the same table, whose value it takes if the file leaves it out.
    """

    kind: Kind
    limits: Limits
    description: str
    follows: str = ""

    def parse(self, written: object) -> Any:
        """The value in SI, checked against its limits."""
        return Input(self.kind, self.limits, self.description).parse(written)

    def json_schema(self) -> dict[str, Any]:
        """What an editor should accept for it."""
        description = self.description or self.kind.name.capitalize()
        if self.kind.shown:
            description += f', as in "12 {self.kind.shown}"'
        without_unit = {"const": 0} if self.kind.si else {"type": "number"}
        return {"anyOf": [{"type": "string"}, without_unit], "description": description}


@dataclass(frozen=True)
class AssumedQuantity(Quantity):
    """A constant whose default is a placeholder. Results that rest on that default say so."""


@dataclass(frozen=True)
class Tabulated(Quantity):
    """A number, or a list of them with one for each point of its table's `Axis`."""

    def parse(self, written: object) -> float | tuple[float, ...]:
        """One value or a list of them, in SI."""
        if isinstance(written, list):
            return _parse_list(written, self.kind, replace(self.limits, rigid=False))
        return float(super().parse(written))

    def json_schema(self) -> dict[str, Any]:
        """What an editor should accept for it."""
        single = super().json_schema()
        array = {"type": "array", "items": {"anyOf": single["anyOf"]}}
        return single | {"anyOf": [*single["anyOf"], array]}


@dataclass(frozen=True)
class Axis(FieldParser):
    """A rising list, such as the speeds of a table. It is a choice: no study can vary it."""

    kind: Kind
    limits: Limits
    min_length: int = 2

    def parse(self, written: object) -> tuple[float, ...]:
        """The list's points, checked and in SI."""
        if not isinstance(written, list) or len(written) < self.min_length:
            raise InputError(
                f"found {quote(written)}; expected a list in brackets, of {self.min_length} or "
                "more."
            )
        points = _parse_list(written, self.kind, self.limits)
        for index in range(1, len(points)):
            if points[index] <= points[index - 1]:
                raise InputError(
                    f"value {index + 1}: found {quote(written[index])}; the values must rise."
                )
        return points

    def json_schema(self) -> dict[str, Any]:
        """What an editor should accept for it."""
        point = Quantity(self.kind, self.limits, description="").json_schema()
        return {"type": "array", "items": point, "minItems": self.min_length}


@dataclass(frozen=True)
class Covariance(FieldParser):
    """A fit's covariance matrix, as a list of rows. It is a choice, kept as one flat tuple."""

    def parse(self, written: object) -> tuple[float, ...]:
        """The entries of a checked square matrix, row by row."""
        rows = written if isinstance(written, list) else []
        is_square = all(isinstance(row, list) and len(row) == len(rows) for row in rows)
        if len(rows) not in _COVARIANCE_SIZES or not is_square:
            raise InputError(f"found {quote(written)}; expected 3 rows of 3 numbers, or 5 of 5.")
        matrix = np.array([_parse_list(row, NUMBER, ANY) for row in rows])
        is_symmetric = (matrix == matrix.T).all()
        least_eigenvalue = np.linalg.eigvalsh(matrix)[0]
        is_indefinite = least_eigenvalue < -_EIGENVALUE_TOLERANCE * abs(matrix).max()
        scatter_variance = matrix[_SCATTER_PARAMETER, _SCATTER_PARAMETER]
        if not is_symmetric or is_indefinite or scatter_variance <= 0:
            raise InputError("is no covariance matrix. Keep it as the fit wrote it.")
        return tuple(matrix.ravel().tolist())

    def json_schema(self) -> dict[str, Any]:
        """What an editor should accept for it."""
        return {"type": "array", "items": {"type": "array", "items": {"type": "number"}}}


@dataclass(frozen=True)
class AnchoredPosition:
    """An `offset` in m above a section's start or end, or else above the shaft's lower end."""

    offset: float
    section: str | None = None
    at_end: bool = False


@dataclass(frozen=True)
class Position(Quantity):
    """A length from the shaft's lower end, or one such as `"neck.end - 5 mm"`."""

    kind: Kind = LENGTH
    limits: Limits = ANY
    description: str = "Position above the shaft's lower end"

    def parse(self, written: object) -> AnchoredPosition:
        """A length, or an offset from a place on a shaft section, in m."""
        text = written.strip() if isinstance(written, str) else ""
        anchor = _SECTION_ANCHOR.fullmatch(text)
        if anchor:
            distance = to_si(anchor["distance"], LENGTH) if anchor["sign"] else 0.0
            offset = distance if anchor["sign"] == "+" else -distance
            return AnchoredPosition(offset, anchor["section"], at_end=anchor["end"] == "end")
        if text[:1].isalpha():
            raise InputError(
                f'found {quote(written)}; expected a length such as "12 mm", or "<section>.start" '
                'or "<section>.end", with an optional "+ 5 mm" or "- 5 mm".'
            )
        return AnchoredPosition(to_si(written, LENGTH))


def _parse_list(written: Sequence[object], kind: Kind, limits: Limits) -> tuple[float, ...]:
    """Each value of a list in SI. An error names the value by its number, from 1."""
    declared = Input(kind, limits, description="")
    values = []
    for number, entry in enumerate(written, start=1):
        with under(f"value {number}"):
            values.append(declared.parse(entry))
    return tuple(values)
