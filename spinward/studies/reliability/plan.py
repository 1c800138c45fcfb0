"""The `[reliability]` section, checked and in SI."""

from dataclasses import dataclass

from spinward.studies.problem.failure_event import Failure
from spinward.studies.reliability.schema import ReliabilityTable


@dataclass(frozen=True)
class ReliabilityPlan:
    table: ReliabilityTable
    failure: Failure
