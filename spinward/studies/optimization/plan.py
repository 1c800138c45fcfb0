"""The `[optimize]` section, checked and in SI."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from spinward.studies.optimization.schema import OptimizeTable
from spinward.studies.problem.expressions import Condition, Measure, measures_in
from spinward.studies.problem.failure_event import Failure


@dataclass(frozen=True)
class Objective:
    measure: Measure
    maximize: bool


@dataclass(frozen=True)
class Tail:
    """A probability in a search. The `failure` is its unwanted side, which `limit` bounds."""

    measure: Measure
    failure: Failure
    limit: float | None


@dataclass(frozen=True)
class Search:
    """The `[optimize]` section.

    Attributes:
        samples: The size of the search's sample behind each statistic.
        limits: What the recommended design must meet, beyond the front's `requirements`.
    """

    table: OptimizeTable
    objectives: tuple[Objective, ...]
    requirements: tuple[Condition, ...]
    samples: Mapping[str, int] = field(default_factory=dict)
    tails: tuple[Tail, ...] = ()
    limits: tuple[Condition, ...] = ()
    weights: tuple[float, ...] | None = None

    @property
    def measures(self) -> list[Measure]:
        """Those of the objectives, then those of the requirements, each once."""
        every = [objective.measure for objective in self.objectives]
        every += [measure for each in self.requirements for measure in measures_in(each)]
        return list({measure.name: measure for measure in every}.values())

    @property
    def plain_outputs(self) -> list[str]:
        """The names of the measures that are judged without scatter."""
        return [each.name for each in self.measures if not each.statistic]
