"""The `[optimize]` section, checked and in SI."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from spinward.errors import InputError, under
from spinward.studies.optimization.schema import OptimizeTable
from spinward.studies.problem.expressions import Condition, Lookup, Measure, parse_measure
from spinward.studies.problem.failure_event import Failure

MIN_PROBABILITY = 1e-9
"""No chance constraint may be stricter. As an objective, a lower probability is no better."""

HEADLINE_OUTPUTS = (
    "containment.mass",
    "life.cycles",
    "vibration.transmitted_force",
    "vibration.peak_displacement",
    "containment.margin",
)
"""Shown of a search's design whenever the machine has them, whatever the study asked for."""


@dataclass(frozen=True)
class Objective:
    """A measure to minimise or to maximise."""

    measure: Measure
    maximize: bool

    @property
    def is_logarithmic(self) -> bool:
        """Whether it counts by its logarithm, as lives and probabilities do."""
        return self.measure.output.logarithmic or self.measure.statistic == "probability"


@dataclass(frozen=True)
class FailureProbability:
    """A `probability(…)` in a chance constraint or an objective, seen from its unwanted side.

    Attributes
    ----------
    measure
        The probability as the study names it.
    failure
        The event that should be rare: the named one, or its opposite if that should be likely.
    limit
        The most that a chance constraint allows for the failure. None if no number bounds it.
    """

    measure: Measure
    failure: Failure
    limit: float | None


@dataclass(frozen=True)
class MeasurementPlan:
    """What is measured of each design, and how precisely. A search and a sweep both have one.

    Attributes
    ----------
    section
        The section of the study file, "optimize" or "sweep", for messages that name its keys.
    measures
        The objectives or outputs, and then the measures in the constraints, each once.
    constraints
        What a feasible design meets: the study file's `require`.
    sample_sizes
        For each statistic, by name, the size of its sample in a search.
    failure_probabilities
        One for each measure that is a probability.
    cov, budget
        A probability is verified to this coefficient of variation, in at most so many evaluations.
    """

    section: str
    measures: tuple[Measure, ...]
    constraints: tuple[Condition, ...]
    sample_sizes: Mapping[str, int]
    failure_probabilities: tuple[FailureProbability, ...]
    cov: float
    budget: int

    @property
    def nominal_outputs(self) -> list[str]:
        """The names of the measures that are evaluated without scatter."""
        return [measure.name for measure in self.measures if not measure.statistic]

    @property
    def statistics(self) -> list[Measure]:
        """The measures that describe scatter."""
        return [measure for measure in self.measures if measure.statistic]

    @property
    def moments_and_quantiles(self) -> list[Measure]:
        """The statistics that are no probabilities."""
        return [measure for measure in self.statistics if measure.statistic != "probability"]


@dataclass(frozen=True)
class OptimizationPlan:
    """The `[optimize]` section.

    Attributes
    ----------
    table
        The section as the study file has it, for the algorithm's settings.
    objectives
        Those to minimise, and then those to maximise.
    measurement
        The measures and the constraints.
    selection_limits
        What the recommended design must meet beyond the constraints: the study file's `limits`.
    weights
        One for each objective, the greatest being 1, to choose from the front. None for equal ones.
    stress_allowance
        The share that the search, but not its verification, adds to finite-element stresses.
    """

    table: OptimizeTable
    objectives: tuple[Objective, ...]
    measurement: MeasurementPlan
    selection_limits: tuple[Condition, ...]
    weights: tuple[float, ...] | None
    stress_allowance: float = 0.0


def parse_objectives(
    section: str, minimize: Sequence[str], maximize: Sequence[str], lookup: Lookup
) -> dict[str, Objective]:
    """The `minimize` and `maximize` of a section of the study file, by name."""
    objectives: dict[str, Objective] = {}
    for key, texts in (("minimize", minimize), ("maximize", maximize)):
        for text in texts:
            with under(f"{section}.{key}"):
                measure = parse_measure(text, lookup)
                if measure.name in objectives:
                    raise InputError(f'"{measure.name}" is an objective twice.')
            objectives[measure.name] = Objective(measure, maximize=key == "maximize")
    return objectives
