"""Field annotations that declare an input once: its kind, its limits and its description."""

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from itertools import pairwise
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
FRACTION = Limits(above=0, at_most=1)
UP_TO_RIGID = Limits(at_least=0, rigid=True)
ORDERS = Limits(at_least=0.01, at_most=100)

Name = Annotated[str, Field(min_length=1)]


class Parsed(ABC):
    """A field that parses what is written for it, and tells editors what that may be."""

    @abstractmethod
    def parse(self, found: object) -> Any: ...

    @abstractmethod
    def written(self) -> dict[str, Any]:
        """As a JSON Schema."""

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self.parse)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return self.written()


@dataclass(frozen=True)
class Quantity(Parsed):
    """A number with its unit. Left out of the file, it `follows` the named key of its table."""

    kind: Kind
    limits: Limits
    description: str
    follows: str = ""

    def parse(self, found: object) -> Any:
        return Input(self.kind, self.limits, self.description).parse(found)

    def written(self) -> dict[str, Any]:
        unit = f', as in "12 {self.kind.shown}"' if self.kind.shown else ""
        words = f"{self.description or self.kind.name.capitalize()}{unit}"
        bare = {"const": 0} if self.kind.si else {"type": "number"}
        return {"anyOf": [{"type": "string"}, bare], "description": words}


@dataclass(frozen=True)
class Assumed(Quantity):
    """A constant whose default is a placeholder. Results that rest on that default say so."""


@dataclass(frozen=True)
class Covariance(Parsed):
    """A fit's covariance matrix, as a list of rows. It is a choice, kept as one flat tuple."""

    def parse(self, found: object) -> tuple[float, ...]:
        rows = found if isinstance(found, list) else []
        if len(rows) not in (3, 5) or any(
            not isinstance(row, list) or len(row) != len(rows) for row in rows
        ):
            raise InputError(f"found {quote(found)}; expected 3 rows of 3 numbers, or 5 of 5.")
        matrix = np.array([_each(row, Input(NUMBER, ANY, "")) for row in rows])
        least = np.linalg.eigvalsh(matrix)[0]
        if (matrix != matrix.T).any() or least < -1e-6 * abs(matrix).max() or matrix[2, 2] <= 0:
            raise InputError("is no covariance matrix. Keep it as the fit wrote it.")
        return tuple(matrix.ravel().tolist())

    def written(self) -> dict[str, Any]:
        return {"type": "array", "items": {"type": "array", "items": {"type": "number"}}}


@dataclass(frozen=True)
class Tabulated(Quantity):
    """A number, or a list of them with one for each point of its table's `Axis`."""

    def parse(self, found: object) -> float | tuple[float, ...]:
        if not isinstance(found, list):
            return float(super().parse(found))
        return _each(found, Input(self.kind, replace(self.limits, rigid=False), self.description))

    def written(self) -> dict[str, Any]:
        one = super().written()
        return one | {"anyOf": [*one["anyOf"], {"type": "array", "items": {"anyOf": one["anyOf"]}}]}


@dataclass(frozen=True)
class Axis(Parsed):
    """A rising list, such as the speeds of a table. It is a choice: no study can vary it."""

    kind: Kind
    limits: Limits
    fewest: int = 2

    def parse(self, found: object) -> tuple[float, ...]:
        if not isinstance(found, list) or len(found) < self.fewest:
            raise InputError(
                f"found {quote(found)}; expected a list in brackets, of {self.fewest} or more."
            )
        points = _each(found, Input(self.kind, self.limits, ""))
        for number, (before, after) in enumerate(pairwise(points), start=2):
            if after <= before:
                raise InputError(
                    f"value {number}: found {quote(found[number - 1])}; the values must rise."
                )
        return points

    def written(self) -> dict[str, Any]:
        each = Quantity(self.kind, self.limits, "").written()
        return {"type": "array", "items": each, "minItems": self.fewest}


def _each(found: list[object], declared: Input) -> tuple[float, ...]:
    values = []
    for number, entry in enumerate(found, start=1):
        with under(f"value {number}"):
            values.append(declared.parse(entry))
    return tuple(values)


@dataclass(frozen=True)
class Place:
    """A position: `offset` above a section's start or end, or above the shaft's lower end."""

    offset: float
    section: str | None = None
    at_end: bool = False


_ANCHORED = re.compile(r"(.+)\.(start|end)\s*(?:([+\-−])(.+))?")


@dataclass(frozen=True)
class Position(Quantity):
    """A length from the shaft's lower end, or `"neck.end - 5 mm"`."""

    kind: Kind = LENGTH
    limits: Limits = ANY
    description: str = "Position above the shaft's lower end"

    def parse(self, found: object) -> Place:
        match = _ANCHORED.fullmatch(found.strip()) if isinstance(found, str) else None
        if match:
            offset = to_si(match[4], LENGTH) if match[3] else 0.0
            return Place(offset if match[3] == "+" else -offset, match[1], match[2] == "end")
        if isinstance(found, str) and found.strip()[:1].isalpha():
            raise InputError(
                f'found {quote(found)}; expected a length such as "12 mm", or "<section>.start" '
                'or "<section>.end", with an optional "+ 5 mm" or "- 5 mm".'
            )
        return Place(to_si(found, LENGTH))
