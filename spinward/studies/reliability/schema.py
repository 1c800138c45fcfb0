"""The keys of `[reliability]` in a study file."""

from typing import Literal

from spinward.io.validation import Table
from spinward.studies.problem.schema import Budget, Cov, Sampling, Text


class ReliabilityTable(Table):
    """Estimate the probability of a failure."""

    failure: Text
    method: Literal["auto", "form", "importance", "subset", "monte_carlo"] = "auto"
    cov: Cov = 0.05
    budget: Budget = 1_000_000
    sampling: Sampling = "sobol"
