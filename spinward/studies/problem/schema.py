"""The tables of a study file. Values with units wait for the machine, which knows their kinds."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from spinward.io.validation import Table
from spinward.limits import MOST_DESIGNS, MOST_SAMPLES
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


class Optimize(Table):
    minimize: list[str] = Field(default_factory=list)
    maximize: list[str] = Field(default_factory=list)
    require: list[str] = Field(default_factory=list)
    algorithm: Literal["auto", "nsga2", "nsga3", "sms-emoa"] = "auto"
    population: Annotated[int, Field(ge=4, le=10_000)] = 100
    generations: Annotated[int, Field(ge=1, le=100_000)] = 100
    tolerance: Annotated[float, Quantity(SHARE, Limits(at_least=0, at_most=0.1), "")] = 1e-4
    patience: Annotated[int, Field(ge=1, le=1000)] = 25
    samples: Annotated[int, Field(ge=16, le=2**20)] | None = None
    cov: Cov = 0.01
    budget: Budget = 1_000_000
    choose: Literal["compromise", "knee"] = "compromise"
    weights: dict[str, Annotated[float, Quantity(NUMBER, Limits(at_least=0), "")]] | None = None
    limits: list[str] = Field(default_factory=list)


class Sensitivity(Table):
    outputs: Names
    method: Literal["sobol", "morris", "pawn"] | None = None
    over: Literal["scatter", "variables", "both"] | None = None
    samples: Annotated[int, Field(ge=4, le=2**20)] | None = None
    second_order: bool = False
    groups: dict[str, Names] = Field(default_factory=dict)
    stored: Text | None = None
    inputs: Names | None = None


class MonteCarlo(Table):
    outputs: Names
    samples: Annotated[int, Field(ge=10, le=MOST_SAMPLES)] | None = None
    sampling: Sampling = "random"
    precision: Annotated[float | None, Quantity(SHARE, Limits(above=0, at_most=0.5), "")] = None


class Reliability(Table):
    failure: Text
    method: Literal["auto", "form", "importance", "subset", "monte_carlo"] = "auto"
    cov: Cov = 0.05
    budget: Budget = 1_000_000
    sampling: Sampling = "sobol"


class Measurement(Table):
    of: Text
    value: Any
    error: Any = None
    speed: Any = None
    mode: Annotated[int, Field(ge=1, le=50)] | None = None
    whirl: Literal["forward", "backward"] | None = None
    at: Any = None
    set: dict[str, Any] = Field(default_factory=dict)


class Calibrate(Table):
    inputs: Annotated[dict[str, Span], Field(min_length=1, max_length=50), ByPath]
    measured: list[Measurement] = Field(default_factory=list)
    table: Text | None = None
    error: Any = None


class Resize(Span):
    input: str


class Shell(Table):
    materials: Names | None = None
    thicknesses: Annotated[list[Any], Field(min_length=1)] | None = None
    catalogue: Text | None = None
    burst_tests: Text | None = None
    confidence: Annotated[float, Quantity(SHARE, Limits(at_least=0.5, at_most=0.99999), "")] = 0.99
    failure_probability: Annotated[
        float, Quantity(SHARE, Limits(at_least=1e-5, at_most=0.5), "")
    ] = 1e-3
    retirement: Annotated[float | None, Quantity(NUMBER, Limits(at_least=1), "")] = None
    risk: Annotated[float, Quantity(SHARE, Limits(at_least=1e-6, at_most=0.1), "")] = 1e-4
    resize: Resize | None = None
    samples: Annotated[int, Field(ge=100, le=10**7)] | None = None


def _each_level(found: Any, path: str = "") -> dict[str, Any]:
    """One number stands for every variable, under an empty name."""
    if not isinstance(found, dict):
        return {path: found}
    inner = (_each_level(value, f"{path}.{key}".lstrip(".")) for key, value in found.items())
    return {name: count for each in inner for name, count in each.items()}


Levels = Annotated[int, Field(ge=2, le=MOST_DESIGNS)]
_EachLevel = BeforeValidator(_each_level, json_schema_input_type=Levels | dict[str, Any])


class Sweep(Table):
    designs: Text | None = None
    sampling: Literal["grid", "lhs", "sobol", "random"] | None = None
    samples: Annotated[int, Field(ge=1, le=MOST_DESIGNS)] | None = None
    levels: Annotated[dict[str, Levels], _EachLevel] = Field(default_factory=dict)
    outputs: Names | None = None
    require: list[str] | None = None
    cov: Cov = 0.05
    budget: Budget = 1_000_000
    export: list[Literal["csv", "parquet", "xlsx"]] = Field(default_factory=list)


class StudyFile(Table):
    format: int
    name: str | None = None
    machine: Text | None = None
    seed: Annotated[int, Field(ge=0)] = 1
    life_scatter: bool = True
    fit_uncertainty: bool = True
    variables: Annotated[dict[str, Variable], ByPath] = Field(default_factory=dict)
    uncertain: Annotated[dict[str, Uncertain], ByPath] = Field(default_factory=dict)
    correlation: list[Correlation] = Field(default_factory=list)
    sweep: Sweep | None = None
    optimize: Optimize | None = None
    sensitivity: Sensitivity | None = None
    monte_carlo: MonteCarlo | None = None
    reliability: Reliability | None = None
    shell: Shell | None = None
    calibrate: Calibrate | None = None
