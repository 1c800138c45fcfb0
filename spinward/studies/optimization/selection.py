"""Which design of the Pareto front to recommend, and why."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats, Ints
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.optimize.pareto import compromise_point, knee_point
from spinward.studies.optimization.plan import Objective, OptimizationPlan
from spinward.studies.problem.constraints import violation

SELECTION_LIMITS_MISSED = CaveatType(
    "selection-limits-missed",
    Severity.SERIOUS,
    "No design on the Pareto front keeps to optimize.limits, so the recommended one misses them.",
)
NO_KNEE = CaveatType(
    "front-has-no-knee",
    Severity.CAUTION,
    "The Pareto front has no knee, so the compromise is recommended.",
)

# The weight in place of 0, so that the other objectives decide between designs that tie.
_TIE_BREAKING_WEIGHT = 1e-6


@dataclass(frozen=True)
class Selection:
    """A row of the front, the reason for it in sentences, and any warnings about the choice."""

    row: int
    reason: str
    caveats: tuple[Caveat, ...] = ()


def select_design(plan: OptimizationPlan, costs: Floats, values: Mapping[str, Floats]) -> Selection:
    """Choose from the designs that keep to the plan's limits: by weights, knee or compromise.

    Parameters
    ----------
    costs
        Of the front, (designs, objectives), in ascending order.
    values
        Every variable and output of those designs, by name, in SI, each (designs,).
    """
    rows = np.arange(len(costs))
    among = f"Of the {len(costs)} designs on the front"
    if len(costs) == 1:
        among = "As the only design on the front"
    has_requirements = bool(plan.measurement.constraints)
    if plan.selection_limits:
        violations = sum(violation(limit, values, values) for limit in plan.selection_limits)
        limits = " and ".join(limit.text for limit in plan.selection_limits)
        rows = np.flatnonzero(violations == 0)
        if len(rows) == 0:
            nearest = int(np.nan_to_num(violations, nan=np.inf).argmin())
            caveat = SELECTION_LIMITS_MISSED(
                f"No design on the front keeps to {limits}. The recommended one misses too."
            )
            return Selection(nearest, f"{among}, it comes nearest to {limits}.", (caveat,))
        verb = "keeps" if len(rows) == 1 else "keep"
        among += f", {len(rows)} {verb} to {limits}. Of those"

    if len(plan.objectives) == 1:
        (objective,) = plan.objectives
        best = _has_extreme(objective)
        found = "found that meet every requirement" if has_requirements else "found"
        return Selection(int(rows[0]), f"Of the designs {found}, {best}.")
    if len(rows) == 1:
        if plan.selection_limits:
            rival = "design on the front keeps to the limits"
        else:
            rival = "design found is better in any objective"
        opening = "It meets every requirement, and no" if has_requirements else "No"
        return Selection(int(rows[0]), f"{opening} other {rival}.")
    return _select_trade_off(plan, costs, rows, among)


def _has_extreme(objective: Objective) -> str:
    extreme = "highest" if objective.maximize else "lowest"
    return f"it has the {extreme} {objective.measure.name}"


def _select_trade_off(plan: OptimizationPlan, costs: Floats, rows: Ints, among: str) -> Selection:
    """Choose between several `rows`. `among` says which they are, and opens the reason."""
    wants_knee = plan.table.choose == "knee"
    knee = knee_point(costs[rows]) if wants_knee else None
    nearest_to_ideal = "it comes nearest to being the best in all objectives at once"
    caveats: tuple[Caveat, ...] = ()
    if plan.weights:
        weights = np.maximum(np.array(plan.weights), _TIE_BREAKING_WEIGHT)
        position = compromise_point(costs[rows], weights)
        rule = f"{nearest_to_ideal}. Each objective has the study's weight,"
        weighted = np.flatnonzero(plan.weights)
        if len(weighted) == 1:
            objective = plan.objectives[weighted[0]]
            reason = f"{among}, {_has_extreme(objective)}, the only objective with a weight."
            return Selection(int(rows[position]), reason)
    elif knee is not None:
        position = knee
        rule = "it is the knee: from there, any gain costs a greater loss. Each objective counts"
    else:
        position = compromise_point(costs[rows])
        rule = f"{nearest_to_ideal}. Each objective weighs the same,"
        if wants_knee:
            caveats = (NO_KNEE("The front has no knee, so the compromise is recommended."),)

    reason = f"{among}, {rule} over its range among them"
    if any(objective.is_logarithmic for objective in plan.objectives):
        reason += "; lives and probabilities count by their logarithms"
    return Selection(int(rows[position]), f"{reason}.", caveats)
