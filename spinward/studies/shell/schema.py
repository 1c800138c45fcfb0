"""The keys of `[shell]` in a study file."""

from typing import Annotated, Any

from pydantic import Field

from spinward.io.validation import Table
from spinward.models.machine import Limits
from spinward.models.machine_file.fields import Quantity
from spinward.studies.problem.schema import Names, Span, Text
from spinward.units import NUMBER, SHARE

_CONFIDENCE = Quantity(SHARE, Limits(at_least=0.5, at_most=0.99999), "")
_FAILURE_PROBABILITY = Quantity(SHARE, Limits(at_least=1e-5, at_most=0.5), "")
_RUNS = Quantity(NUMBER, Limits(at_least=1), "")
_RISK = Quantity(SHARE, Limits(at_least=1e-6, at_most=0.1), "")


# The input through which the rotor gets stronger, with its range. These classes have no
# docstrings, which pydantic would copy into the published JSON schema.
class ResizeTable(Span):
    input: str


class ShellTable(Table):
    materials: Names | None = None
    thicknesses: Annotated[list[Any], Field(min_length=1)] | None = None
    catalogue: Text | None = None
    burst_tests: Text | None = None
    notes: list[str] = Field(default_factory=list)
    confidence: Annotated[float, _CONFIDENCE] = 0.99
    failure_probability: Annotated[float, _FAILURE_PROBABILITY] = 1e-3
    required_life: Annotated[float | None, _RUNS] = None
    retirement: Annotated[float | None, _RUNS] = None
    risk: Annotated[float, _RISK] = 1e-4
    resize: ResizeTable | None = None
    samples: Annotated[int, Field(ge=100, le=10**7)] | None = None
