"""The keys of `[optimize]` in a study file."""

from typing import Annotated, Literal

from pydantic import Field

from spinward.io.validation import Table
from spinward.models.machine import Limits
from spinward.models.machine_file.fields import Quantity
from spinward.studies.problem.schema import Budget, Cov
from spinward.units import NUMBER, SHARE


class OptimizeTable(Table):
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
