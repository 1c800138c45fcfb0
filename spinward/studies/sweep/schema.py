"""The keys of `[sweep]` in a study file."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from spinward.io.validation import Table
from spinward.limits import MOST_DESIGNS
from spinward.studies.problem.schema import Budget, Cov, Names, Text


def _each_level(found: Any, path: str = "") -> dict[str, Any]:
    """One number stands for every variable, under an empty name."""
    if not isinstance(found, dict):
        return {path: found}
    inner = (_each_level(value, f"{path}.{key}".lstrip(".")) for key, value in found.items())
    return {name: count for each in inner for name, count in each.items()}


Levels = Annotated[int, Field(ge=2, le=MOST_DESIGNS)]
_EachLevel = BeforeValidator(_each_level, json_schema_input_type=Levels | dict[str, Any])


class SweepTable(Table):
    designs: Text | None = None
    sampling: Literal["grid", "lhs", "sobol", "random"] | None = None
    samples: Annotated[int, Field(ge=1, le=MOST_DESIGNS)] | None = None
    levels: Annotated[dict[str, Levels], _EachLevel] = Field(default_factory=dict)
    outputs: Names | None = None
    require: list[str] | None = None
    cov: Cov = 0.05
    budget: Budget = 1_000_000
    export: list[Literal["csv", "parquet", "xlsx"]] = Field(default_factory=list)
