"""Check the `[reliability]` table."""

from spinward.errors import InputError, under
from spinward.studies.problem.expressions import measures_in, parse_condition
from spinward.studies.problem.failure_event import Failure
from spinward.studies.problem.study import Study
from spinward.studies.reliability.plan import ReliabilityPlan
from spinward.studies.reliability.schema import ReliabilityTable


def reliability_plan(study: Study, table: ReliabilityTable) -> ReliabilityPlan:
    with under("reliability.failure"):
        failure = Failure(parse_condition(table.failure, study.lookup))
        if statistics := [each.name for each in measures_in(failure.condition) if each.statistic]:
            raise InputError(
                f"found {statistics[0]}; expected a condition on one machine's outputs, such as "
                '"containment.margin < 1".'
            )
        failure.terms  # noqa: B018
        study.require_scatter(failure.outputs)
    return ReliabilityPlan(table, failure)
