"""Turn the measures of designs into what an optimizer sees: costs and constraint violations."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats, Ints
from spinward.optimize.failures import penalize_failures
from spinward.optimize.pareto import pareto_front
from spinward.studies.optimization.plan import MIN_PROBABILITY, Objective, OptimizationPlan
from spinward.studies.problem.constraints import violation
from spinward.studies.problem.expressions import Condition
from spinward.studies.problem.statistics import Estimates

LOWER, VALUE, UPPER = range(3)
"""The columns of an estimate: the ends of its interval, and the value between them."""


@dataclass(frozen=True)
class Population:
    """Designs that have been evaluated.

    Attributes
    ----------
    points
        In the unit cube, (designs, variables).
    measured
        Their measures, in SI.
    costs
        (designs, objectives). Less is better, and all are finite.
    violations
        The sum over the constraints, (designs,): 0 if feasible, and greatest if the design failed.
    """

    points: Floats
    measured: Estimates
    costs: Floats
    violations: Floats

    @staticmethod
    def from_estimates(plan: OptimizationPlan, points: Floats, measured: Estimates) -> "Population":
        """The designs at `points`, with the costs and violations that their measures give."""
        costs = np.column_stack([_cost(objective, measured) for objective in plan.objectives])
        total = constraint_violations(plan.measurement.constraints, measured).sum(axis=1)
        violations = np.where(measured.reasons == "", total, np.nan)
        return Population(points, measured, *penalize_failures(costs, violations))

    def front_rows(self) -> Ints:
        """The rows of the Pareto front, in ascending order of cost."""
        return pareto_front(self.costs, self.violations)

    def least_infeasible_rows(self, count: int) -> Ints:
        """At most `count` rows, in ascending order of violation."""
        return self.violations.argsort(kind="stable")[:count]


def constraint_violations(constraints: Sequence[Condition], measured: Estimates) -> Floats:
    """By how much each design misses each constraint.

    Returns
    -------
    (designs, constraints): 0 where the constraint holds over the whole interval of each measure
    in it, NaN where a measure is, and otherwise positive.
    """
    lower = measured.column(LOWER)
    upper = measured.column(UPPER)
    by_constraint = [violation(constraint, lower, upper) for constraint in constraints]
    return np.reshape(by_constraint, (len(constraints), len(measured.reasons))).T


def _cost(objective: Objective, measured: Estimates) -> Floats:
    """What to minimise, (designs,). Lives and probabilities count by their logarithms."""
    measure = objective.measure
    value = measured.estimates[measure.name][:, VALUE]
    if measure.statistic == "probability":
        unwanted = 1 - value if objective.maximize else value
        return np.asarray(np.log(unwanted.clip(MIN_PROBABILITY)))
    if measure.output.logarithmic:
        value = np.arcsinh(value)  # A logarithm that is finite at 0.
    return -value if objective.maximize else value
