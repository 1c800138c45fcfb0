"""Which constraints are active at each design of the Pareto front."""

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.models.model import YES_OR_NO
from spinward.optimize.pareto import is_dominated_by
from spinward.studies.optimization.costs import constraint_violations
from spinward.studies.optimization.staged_search import StagedSearch
from spinward.studies.problem.expressions import Measure
from spinward.studies.problem.statistics import Estimates

# How near to its limit a measure counts as being on it, as a share of itself.
_TOLERANCE = 0.01
_PROBABILITY_TOLERANCE = 0.25


def active_constraints(search: StagedSearch, points: Floats) -> Bools:
    """Find the constraints that hold each design back.

    A constraint is active if the design lies on its limit, or if the search has tried a dominating
    design that missed this constraint alone. The second test serves discrete variables, which can
    stop far from the limit.

    Parameters
    ----------
    search
        A search that has run.
    points
        Its front, in the unit cube, (designs, variables).

    Returns
    -------
    (designs, constraints).
    """
    measurement = search.plan.measurement
    front = search.evaluate(points)
    widened = {
        measure.name: _widen_by_tolerance(measure, front.measured.estimates[measure.name])
        for measure in measurement.measures
    }
    widened_estimates = Estimates(widened, front.measured.reasons)
    is_active = constraint_violations(measurement.constraints, widened_estimates) > 0

    tried_costs, tried_violations = search.solved_designs()
    is_missed = tried_violations > 0
    misses_only_one = is_missed.sum(axis=1) == 1
    for index in range(len(measurement.constraints)):
        misses_only_this = misses_only_one & is_missed[:, index]
        is_active[:, index] |= is_dominated_by(front.costs, tried_costs[misses_only_this])
    return is_active


def _widen_by_tolerance(measure: Measure, estimate: Floats) -> Floats:
    """An estimate, (designs, 3), whose interval crosses any limit on which the design lies."""
    if measure.output.kind == YES_OR_NO:
        return estimate
    lower, value, upper = estimate.T
    if measure.statistic == "probability":
        tolerance = _PROBABILITY_TOLERANCE * np.minimum(value, 1 - value)
    else:
        tolerance = _TOLERANCE * abs(value)
    tolerance = np.nan_to_num(tolerance, posinf=0)
    return np.column_stack([lower - tolerance, value, upper + tolerance])
