"""The tables of a study file. Values with units wait for the machine, which knows their kinds."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from spinward.io.validation import Table
from spinward.models.machine import Limits
from spinward.models.machine_file.fields import Quantity
from spinward.units import NUMBER, SHARE

Names = Annotated[list[str], Field(min_length=1)]


Text = Annotated[str, Field(min_length=1)]
Coefficient = Annotated[float | None, Quantity(NUMBER, Limits(above=-1, below=1), "")]
Cov = Annotated[float, Quantity(SHARE, Limits(at_least=0.001, at_most=0.5), "")]
Budget = Annotated[int, Field(ge=200, le=10**9)]
Sampling = Literal["sobol", "lhs", "random"]
_MOST_DOTS = 5


def _joined(found: Any) -> Any:
    """TOML reads a path without quotes as tables within tables."""
    if not isinstance(found, dict):
        return found
    joined: dict[str, Any] = {}
    for key, value in found.items():
        entries = {key: value}
        if isinstance(value, dict) and any(isinstance(v, dict) for v in value.values()):
            entries = {f"{key}.{k}": v for k, v in _joined(value).items()}
        if twice := entries.keys() & joined.keys():
            raise ValueError(f'"{min(twice)}" is given twice.')
        joined |= entries
    return joined


class _ByPath(BeforeValidator):
    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        found = handler(schema)
        entry = found["additionalProperties"]
        for _ in range(_MOST_DOTS):
            inner = {"type": "object", "additionalProperties": found["additionalProperties"]}
            found = found | {"additionalProperties": {"anyOf": [entry, inner]}}
        return dict(found)


ByPath = _ByPath(_joined)


class Span(Table):
    min: Any
    max: Any
    scale: Literal["linear", "log"] = "linear"


class Variable(Span):
    min: Any = None
    max: Any = None
    integer: bool = False
    step: Any = None
    choices: Annotated[list[Any], Field(min_length=1, max_length=10_000)] | None = None
    catalogue: Text | None = None


class Uncertain(Table):
    distribution: Literal[
        "normal", "lognormal", "weibull", "gumbel", "uniform", "triangular", "table"
    ]
    mean: Any = None
    std: Any = None
    cov: Any = None
    min: Any = None
    mode: Any = None
    max: Any = None
    shape: Any = None
    scale: Any = None
    table: Text | None = None
    column: Text | None = None


class Correlation(Table):
    inputs: Annotated[list[str], Field(min_length=2)]
    coefficient: Coefficient = None
    rank: Coefficient = None


class CommonKeys(Table):
    """The keys of a study file that every kind of study shares."""

    format: int
    name: str | None = None
    machine: Text | None = None
    seed: Annotated[int, Field(ge=0)] = 1
    life_scatter: bool = True
    fit_uncertainty: bool = True
    variables: Annotated[dict[str, Variable], ByPath] = Field(default_factory=dict)
    uncertain: Annotated[dict[str, Uncertain], ByPath] = Field(default_factory=dict)
    correlation: list[Correlation] = Field(default_factory=list)
