"""What `[reliability]` stores in `summary.json`."""

from collections.abc import Mapping, Sequence
from typing import NotRequired, TypedDict, cast

from spinward.studies.storage.json_values import Stored
from spinward.studies.storage.results import Results


class DesignPointRecord(TypedDict):
    """The likeliest way to fail in one region. Its mappings are by the input's path.

    Attributes
    ----------
    index
        Its distance from the median inputs, in standard deviations.
    converged
        False for the likeliest failure that was sampled, where no design point is as near.
    unsolved
        Whether that sample fails because it cannot be evaluated.
    inputs
        In SI.
    scores
        The normal score of each input.
    importance
        The importance factors, which add up to 1.
    """

    index: float
    converged: bool
    unsolved: NotRequired[bool]
    inputs: Mapping[str, Stored]
    scores: Mapping[str, float]
    importance: Mapping[str, Stored]


class ReliabilitySummary(TypedDict):
    """The probability of the condition `failure`, and how it was found.

    Attributes
    ----------
    interval
        At the `confidence`. It is unknown for FORM.
    is_upper_bound
        No failure was seen, and the `probability` is only a bound.
    reliability_index
        β = −Φ⁻¹(probability).
    cov, target_cov
        The estimate's coefficient of variation, and the one that was asked for.
    failed_samples, unsolved_probability
        The samples that could not be evaluated, and the part of the probability that is theirs.
    fails_at_median
        The median inputs were seen to fail, so there is no design point.
    """

    failure: str
    confidence: float
    probability: Stored
    interval: Sequence[Stored]
    is_upper_bound: bool
    reliability_index: Stored
    cov: Stored
    target_cov: float
    method: str
    replicates: int
    evaluations: int
    budget: int
    failed_samples: int
    unsolved_probability: float
    design_points: list[DesignPointRecord]
    fails_at_median: NotRequired[bool]


def reliability_summary(results: Results) -> ReliabilitySummary:
    """The stored summary of results that have this section."""
    return cast(ReliabilitySummary, results.summary["reliability"])
