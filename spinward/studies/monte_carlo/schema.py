"""The keys of `[monte_carlo]` in a study file."""

from typing import Annotated

from pydantic import Field

from spinward.io.validation import Table
from spinward.limits import MOST_SAMPLES
from spinward.models.machine import Limits
from spinward.models.machine_file.fields import Quantity
from spinward.studies.problem.schema import Names, Sampling
from spinward.units import SHARE


class MonteCarloTable(Table):
    """Sample the distribution of some outputs."""

    outputs: Names
    samples: Annotated[int, Field(ge=10, le=MOST_SAMPLES)] | None = None
    sampling: Sampling = "random"
    precision: Annotated[float | None, Quantity(SHARE, Limits(above=0, at_most=0.5), "")] = None
