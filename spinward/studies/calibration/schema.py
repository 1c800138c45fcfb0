"""The keys of `[calibrate]` in a study file."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import Field

from spinward import units as u
from spinward.io.validation import Table
from spinward.studies.problem.schema import ByPath, Span, Text


@dataclass(frozen=True)
class MeasurandKeys:
    """The `kind` of a measured value, and the keys of a measurement that say which one it is."""

    kind: u.Kind
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()


ROTORDYNAMIC_MEASURANDS = {
    "frequency": MeasurandKeys(u.FREQUENCY, required=("mode",), optional=("speed", "whirl")),
    "critical": MeasurandKeys(u.SPEED, required=("mode",), optional=("whirl",)),
    "response": MeasurandKeys(u.LENGTH, required=("speed", "at")),
}
"""What a measurement can be `of`, beside any output."""


class MeasurementTable(Table):
    of: Text
    value: Any
    error: Any = None
    speed: Any = None
    mode: Annotated[int, Field(ge=1, le=50)] | None = None
    whirl: Literal["forward", "backward"] | None = None
    at: Any = None
    set: dict[str, Any] = Field(default_factory=dict)


class CalibrateTable(Table):
    inputs: Annotated[dict[str, Span], Field(min_length=1, max_length=50), ByPath]
    measured: list[MeasurementTable] = Field(default_factory=list)
    table: Text | None = None
    notes: list[str] = Field(default_factory=list)
    error: Any = None
