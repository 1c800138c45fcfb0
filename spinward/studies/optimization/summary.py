"""What `summary.json` holds under "optimize". Every number is in the SI unit of its quantity."""

from typing import Literal, NotRequired, TypedDict, cast

from spinward.studies.storage.json_values import Stored
from spinward.studies.storage.results import Results

StopReason = Literal["generations", "converged", "exhausted"]
"""The generations were used up, the hypervolume stopped growing, or every design was tried."""

CONSTRAINT_SEPARATOR = "; "
"""Between the constraints in one cell of a table: `binding` of a front, `misses` of a sweep."""


class VariableRange(TypedDict, total=False):
    """The values that an input could take: either `choices`, or `min` and `max`.

    `catalogue` names the variable whose rows set the input, if there is one.
    """

    choices: list[str]
    min: Stored
    max: Stored
    catalogue: str


class DesignSummary(TypedDict):
    """One design, as it was verified.

    Attributes
    ----------
    values
        Each variable and each measure, by name.
    intervals
        The lower and upper end of the 95 % interval of each statistic.
    meets
        For each constraint, by its text, whether it holds over those whole intervals.
    """

    values: dict[str, Stored]
    intervals: dict[str, list[Stored]]
    meets: dict[str, bool]


class RecommendedDesign(DesignSummary):
    """The design that was chosen from the Pareto front.

    Attributes
    ----------
    row
        Its row in pareto.csv, from 0.
    reason
        Why it was chosen, in sentences.
    binding
        The constraints that are active at it.
    central_90_percent
        The 5 % and 95 % quantiles, under scatter, of the measures that are no statistics.
    """

    row: int
    reason: str
    binding: list[str]
    central_90_percent: NotRequired[dict[str, list[Stored]]]


class NearestDesign(DesignSummary):
    """The least infeasible design. `blocked_by` says in a sentence why it is infeasible."""

    blocked_by: str


class OptimizationSummary(TypedDict):
    """A search. It has either `recommended` and `binding`, or with no feasible design `nearest`.

    Attributes
    ----------
    method
        The algorithm, such as "NSGA-II".
    population, generations
        As the study file sets them.
    variables
        By the path of each input that varies.
    objectives
        The direction of each, by its name.
    requirements
        For each constraint, by its text, the names of the measures in it.
    samples, check_samples
        The sample size of each statistic in the search, and in the verification. The second has
        no probabilities.
    cov
        The coefficient of variation to which probabilities are verified. None if there are none.
    stopped
        Why the search ended.
    front_size
        The number of rows in pareto.csv.
    starting
        The machine as its file has it.
    evaluations, failed_evaluations
        How many designs were tried, and how many of those could not be evaluated.
    infeasible_on_check, repaired
        How many designs the verification rejected, and how many of those have a replacement.
    binding
        For each constraint, at how many designs of the front it is active.
    required_life
        The most runs that a constraint asks of the rotor's life, if any does.
    indirect_life_requirements
        The constraints that rest on that life but state no runs of it, as through a derived output.
    """

    method: str
    population: int
    generations: int
    variables: dict[str, VariableRange]
    objectives: dict[str, Literal["minimize", "maximize"]]
    requirements: dict[str, list[str]]
    samples: dict[str, int]
    check_samples: dict[str, int]
    cov: float | None
    stopped: StopReason
    front_size: int
    starting: DesignSummary
    evaluations: int
    failed_evaluations: int
    infeasible_on_check: int
    repaired: int
    binding: NotRequired[dict[str, int]]
    required_life: NotRequired[float]
    indirect_life_requirements: NotRequired[list[str]]
    recommended: NotRequired[RecommendedDesign]
    nearest: NotRequired[NearestDesign]


def optimization_summary(results: Results) -> OptimizationSummary | None:
    """The stored summary of the search, or None if the study has no `[optimize]`."""
    return cast(OptimizationSummary | None, results.summary.get("optimize"))


def margin_column(constraint_text: str) -> str:
    """The name of the column of pareto.csv that has a constraint's relative margin."""
    return f"margin({constraint_text})"
