"""The keys of `[sweep]` in a study file."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from spinward.io.validation import Table
from spinward.limits import MOST_DESIGNS
from spinward.studies.problem.schema import Budget, Cov, Names, Text

ALL_VARIABLES = ""
"""The key in `levels` of a single number, which stands for every continuous variable."""


def _flatten_levels(levels: object, path: str = ALL_VARIABLES) -> dict[str, object]:
    """The counts by dotted path. TOML reads an unquoted path as nested tables."""
    if not isinstance(levels, dict):
        return {path: levels}
    flat: dict[str, object] = {}
    for key, value in levels.items():
        flat |= _flatten_levels(value, f"{path}.{key}".lstrip("."))
    return flat


Levels = Annotated[int, Field(ge=2, le=MOST_DESIGNS)]
_FlattenLevels = BeforeValidator(_flatten_levels, json_schema_input_type=Levels | dict[str, Any])


class SweepTable(Table):
    designs: Text | None = None
    notes: list[str] = Field(default_factory=list)
    sampling: Literal["grid", "lhs", "sobol", "random"] | None = None
    samples: Annotated[int, Field(ge=1, le=MOST_DESIGNS)] | None = None
    levels: Annotated[dict[str, Levels], _FlattenLevels] = Field(default_factory=dict)
    outputs: Names | None = None
    minimize: list[str] = Field(default_factory=list)
    maximize: list[str] = Field(default_factory=list)
    require: list[str] | None = None
    cov: Cov = 0.05
    budget: Budget = 1_000_000
    export: list[Literal["csv", "parquet", "xlsx"]] = Field(default_factory=list)
