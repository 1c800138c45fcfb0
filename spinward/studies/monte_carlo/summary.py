"""What `[monte_carlo]` stores in `summary.json`. Values are in each output's SI unit."""

from collections.abc import Mapping, Sequence
from typing import Literal, NotRequired, TypedDict, cast

from spinward.studies.storage.json_values import Stored
from spinward.studies.storage.results import Results

QuantileName = Literal["B1", "B10", "median", "B90", "B99"]

QUANTILE_LEVELS: dict[QuantileName, float] = {
    "B1": 0.01,
    "B10": 0.1,
    "median": 0.5,
    "B90": 0.9,
    "B99": 0.99,
}


class Quantile(TypedDict):
    """A sampled quantile and the ends of its 95 % interval. The samples may fix none."""

    value: Stored
    interval: Sequence[Stored]


class DistributionCurve(TypedDict):
    """Points of the distribution function."""

    probability: Sequence[float]
    value: Sequence[Stored]


class OutputDistribution(TypedDict):
    """One output's distribution. A life has `causes`, as `failure_cause_shares` gives them."""

    mean: Stored
    std: Stored
    B1: Quantile
    B10: Quantile
    median: Quantile
    B90: Quantile
    B99: Quantile
    curve: DistributionCurve
    causes: NotRequired[Mapping[str, Mapping[str, float]]]


class DesignSamples(TypedDict):
    """The samples of one design, summed up."""

    failed_samples: int
    outputs: dict[str, OutputDistribution]


class MonteCarloSummary(DesignSamples):
    """Those of the studied design, and how they were drawn.

    Attributes
    ----------
    precision
        The widest half interval of any quantile, as a share of it.
    starting
        The starting design on the same random numbers, if a search has recommended another.
    """

    samples: int
    sampling: str
    confidence: float
    precision: Stored
    starting: NotRequired[DesignSamples]


def monte_carlo_summary(results: Results) -> MonteCarloSummary:
    """The stored summary of results that have this section."""
    return cast(MonteCarloSummary, results.summary["monte_carlo"])
