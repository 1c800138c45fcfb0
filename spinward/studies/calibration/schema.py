"""The keys of `[calibrate]` in a study file."""

from typing import Annotated, Any, Literal

from pydantic import Field

from spinward.io.validation import Table
from spinward.studies.problem.schema import ByPath, Span, Text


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
    error: Any = None
