"""What `[sensitivity]` stores in `summary.json`. No index has a unit."""

from collections.abc import Mapping
from typing import Literal, NotRequired, TypedDict, cast

from spinward.studies.storage.json_values import Stored
from spinward.studies.storage.results import Results

MethodTitle = Literal["Sobol'", "Morris", "PAWN"]

Indices = Mapping[str, Mapping[str, Stored]]
"""For each input or group, its indices by the names in `INDEX_NAMES`."""

INDEX_NAMES = {
    "sobol": ("S1", "S1_conf", "ST", "ST_conf"),
    "morris": ("mu_star", "mu_star_conf", "mu", "sigma"),
    "pawn": ("median", "median_conf", "maximum"),
}
"""Each method's indices. One that ends in `_conf` is the half width of a 95 % interval."""


class Interaction(TypedDict):
    """The second-order Sobol' index of a pair of inputs."""

    input: str
    other: str
    S2: Stored
    S2_conf: Stored


class OutputSensitivity(TypedDict):
    """The indices of one output.

    Attributes
    ----------
    of
        Whether they are of its "value" or of its "logarithm".
    by_chance
        The PAWN index of an input that does nothing.
    """

    of: str
    indices: Indices
    converged: bool
    interactions: NotRequired[list[Interaction]]
    by_chance: NotRequired[float]


class SensitivitySummary(TypedDict):
    """The indices of each output that has any, and how they were found.

    Attributes
    ----------
    over
        What was varied: "scatter", "variables" or "both", or "stored" samples.
    groups
        The members of each group of inputs that share an index.
    """

    method: MethodTitle
    over: str
    samples: int
    evaluations: int
    confidence: float
    failed_samples: int
    groups: dict[str, list[str]]
    outputs: dict[str, OutputSensitivity]


def sensitivity_summary(results: Results) -> SensitivitySummary:
    """The stored summary of results that have this section."""
    return cast(SensitivitySummary, results.summary["sensitivity"])
