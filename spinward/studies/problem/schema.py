"""The keys that all studies share.

A value with a unit stays as it is written, until the machine says what kind of quantity it is.
"""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from spinward.io.validation import Table
from spinward.limits import MOST_CASES, MOST_STRESS_SAMPLES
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


def _flatten_paths(table: Any) -> Any:
    """TOML reads a path without quotes as tables within tables."""
    if not isinstance(table, dict):
        return table
    flat: dict[str, Any] = {}
    for key, value in table.items():
        entries = {key: value}
        if isinstance(value, dict) and any(isinstance(inner, dict) for inner in value.values()):
            entries = {f"{key}.{rest}": entry for rest, entry in _flatten_paths(value).items()}
        twice = entries.keys() & flat.keys()
        if twice:
            raise ValueError(f'"{min(twice)}" is given twice.')
        flat |= entries
    return flat


def _flatten_expressions(table: Any) -> Any:
    """The same for names of derived outputs. A bare number is an expression too."""
    if not isinstance(table, dict):
        return table
    flat: dict[str, Any] = {}
    for key, value in table.items():
        entries = {key: str(value) if type(value) in (int, float) else value}
        if isinstance(value, dict) and value:
            entries = {f"{key}.{rest}": text for rest, text in _flatten_expressions(value).items()}
        twice = entries.keys() & flat.keys()
        if twice:
            raise ValueError(f'"{min(twice)}" is given twice.')
        flat |= entries
    return flat


class _ByPath(BeforeValidator):
    """Accepts a path with or without quotes, and says so in the JSON Schema."""

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        table = handler(schema)
        entry = table["additionalProperties"]
        for _ in range(_MOST_DOTS):
            inner = {"type": "object", "additionalProperties": table["additionalProperties"]}
            table = table | {"additionalProperties": {"anyOf": [entry, inner]}}
        return dict(table)


ByPath = _ByPath(_flatten_paths)
Expressions = Annotated[dict[str, str], _ByPath(_flatten_expressions)]


class Span(Table):
    """The range of an input."""

    min: Any
    max: Any
    scale: Literal["linear", "log"] = "linear"


class VariableTable(Span):
    """A design variable: a range, steps, a list of choices, or a catalogue."""

    min: Any = None
    max: Any = None
    integer: bool = False
    step: Any = None
    choices: Annotated[list[Any], Field(min_length=1, max_length=10_000)] | None = None
    catalogue: Text | None = None
    notes: list[str] = Field(default_factory=list)


class UncertainTable(Table):
    """The distribution of an uncertain input."""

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


class CorrelationTable(Table):
    """The correlation between each pair of some uncertain inputs."""

    inputs: Annotated[list[str], Field(min_length=2)]
    coefficient: Coefficient = None
    rank: Coefficient = None


class ModelTable(Table):
    """The built-in outputs that your own solver gets, and the inputs that it returns."""

    needs: list[Text] = Field(default_factory=list)
    sets: list[Text] = Field(default_factory=list)


def _flatten_settings(table: Any) -> Any:
    """A path without quotes is read as tables within tables, down to its value."""
    if not isinstance(table, dict):
        return table
    flat: dict[str, Any] = {}
    for key, value in table.items():
        entries = {key: value}
        if isinstance(value, dict):
            entries = {f"{key}.{rest}": entry for rest, entry in _flatten_settings(value).items()}
        twice = entries.keys() & flat.keys()
        if twice:
            raise ValueError(f'"{min(twice)}" is given twice.')
        flat |= entries
    return flat


class CaseTable(Table):
    """One rotor or load that the design must serve: a machine of its own, or changes to one."""

    name: str
    machine: Text | None = None
    set: Annotated[dict[str, Any], BeforeValidator(_flatten_settings)] = Field(default_factory=dict)


class CommonKeys(Table):
    """The keys of a study file that every kind of study shares."""

    format: int
    name: str | None = None
    machine: Text | None = None
    seed: Annotated[int, Field(ge=0)] = 1
    life_scatter: bool = True
    fit_uncertainty: bool = True
    stress_solves: Annotated[int, Field(ge=1, le=MOST_STRESS_SAMPLES)] | None = None
    variables: Annotated[dict[str, VariableTable], ByPath] = Field(default_factory=dict)
    uncertain: Annotated[dict[str, UncertainTable], ByPath] = Field(default_factory=dict)
    derived: Expressions = Field(default_factory=dict)
    model: ModelTable | None = None
    correlation: list[CorrelationTable] = Field(default_factory=list)
    case: Annotated[list[CaseTable], Field(max_length=MOST_CASES)] = Field(default_factory=list)
