"""The `[reliability]` section, checked."""

from dataclasses import dataclass

from spinward.errors import InputError, under
from spinward.studies.problem.expressions import measures_in, parse_condition
from spinward.studies.problem.failure_event import Failure
from spinward.studies.problem.study import Study
from spinward.studies.reliability.schema import ReliabilityTable


@dataclass(frozen=True)
class ReliabilityPlan:
    """The section's settings, and its parsed `failure` condition."""

    table: ReliabilityTable
    failure: Failure


def reliability_plan(study: Study, table: ReliabilityTable) -> ReliabilityPlan:
    """Check that the condition is about one machine's outputs, and that something scatters."""
    with under("reliability.failure"):
        failure = Failure(parse_condition(table.failure, study.lookup))
        for measure in measures_in(failure.condition):
            if measure.statistic:
                raise InputError(
                    f"found {measure.name}; expected a condition on one machine's outputs, such as "
                    '"containment.margin < 1".'
                )
        _ = failure.cut_sets  # It refuses a condition with too many.
        study.require_scatter(failure.outputs)
    return ReliabilityPlan(table, failure)
