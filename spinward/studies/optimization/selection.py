"""Which design of the front to recommend and why, and which requirements hold the front back."""

from collections.abc import Mapping

import numpy as np

from spinward.arrays import Bools, Floats, Ints
from spinward.models.model import YES_OR_NO
from spinward.optimize.pareto import beaten, compromise, knee
from spinward.studies.optimization import objectives
from spinward.studies.optimization.plan import Search
from spinward.studies.optimization.staged_search import Evolution
from spinward.studies.problem.constraints import violation
from spinward.studies.problem.statistics import Measured

# How near its limit a measure counts as being on it, as a share of itself.
_NEAR, _NEAR_PROBABILITY = 0.01, 0.25


def choose(plan: Search, costs: Floats, values: Mapping[str, Floats]) -> tuple[int, str, list[str]]:
    """The row of a front, the reason, and warnings."""
    rows, pool = np.arange(len(costs)), f"Of the {len(costs)} designs on the front"
    if plan.limits:
        missed = sum(violation(each, values, values) for each in plan.limits)
        limits = " and ".join(each.text for each in plan.limits)
        if len(rows := np.flatnonzero(missed == 0)) == 0:
            nearest = int(np.nan_to_num(missed, nan=np.inf).argmin())
            warning = f"No design on the front keeps to {limits}. The recommended one misses too."
            return nearest, f"{pool}, it comes nearest to {limits}.", [warning]
        pool += f", {len(rows)} keep{'s' * (len(rows) == 1)} to {limits}. Of those"
    if len(plan.objectives) == 1:
        (only,) = plan.objectives
        best = f"{'highest' if only.maximize else 'lowest'} {only.measure.name}"
        return 0, f"Of the designs found that meet every requirement, it has the {best}.", []
    if len(rows) == 1:
        others = (
            "design on the front keeps to the limits"
            if plan.limits
            else "design found is better in any objective"
        )
        return int(rows[0]), f"It meets every requirement, and no other {others}.", []
    row, how, warnings = _preferred(plan, costs[rows], rows)
    logs = any(
        o.measure.output.logarithmic or o.measure.statistic == "probability"
        for o in plan.objectives
    )
    scale = "; lives and probabilities count by their logarithms" if logs else ""
    return row, f"{pool}, {how} over its range among them{scale}.", warnings


def _preferred(plan: Search, costs: Floats, rows: Ints) -> tuple[int, str, list[str]]:
    nearest = "it comes nearest to being the best in all objectives at once. Each objective"
    if plan.weights:
        weights = np.array(plan.weights)
        # Among designs that tie in what has weight, the rest decides.
        row = compromise(costs, np.maximum(weights, 1e-6))
        return int(rows[row]), f"{nearest} has the study's weight,", []
    if plan.table.choose == "knee" and (bend := knee(costs)) is not None:
        how = "it is the knee: from there, any gain costs a greater loss. Each objective counts"
        return int(rows[bend]), how, []
    no_knee = ["The front has no knee, so the compromise is recommended."]
    return (
        int(rows[compromise(costs)]),
        f"{nearest} weighs the same,",
        no_knee * (plan.table.choose == "knee"),
    )


def binding(evolution: Evolution, points: Floats) -> Bools:
    """(designs, requirements): the design is on its limit, or it alone bars a better design.

    The second finds those that bind a stepped variable, which can stop far from the limit.
    """
    plan, found = evolution.plan, evolution.judge(points)
    widened = {}
    for each in plan.measures:
        low, value, high = found.measured.estimates[each.name].T
        is_share = each.statistic == "probability"
        near = _NEAR_PROBABILITY * np.minimum(value, 1 - value) if is_share else _NEAR * abs(value)
        near = np.nan_to_num(near, posinf=0) * (each.output.kind != YES_OR_NO)
        widened[each.name] = np.column_stack([low - near, value, high + near])
    binds = objectives.shortfalls(plan, Measured(widened, found.measured.reasons)) > 0
    costs, shortfalls = (np.vstack(part) for part in zip(*evolution.tried, strict=True))
    alone = (shortfalls > 0) & ((shortfalls > 0).sum(axis=1, keepdims=True) == 1)
    for index, rows in enumerate(alone.T):
        binds[:, index] |= beaten(found.costs, costs[rows])
    return binds
