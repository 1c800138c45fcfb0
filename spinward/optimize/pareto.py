"""Dominance, the Pareto front, and rules for choosing one design from it."""

import moocore
import numpy as np

from spinward.arrays import Bools, Floats, Ints

# By how much a knee's sum of normalised costs must lie below that of the front's ends.
_MIN_KNEE_DEPTH = 0.01


def pareto_front(costs: Floats, violations: Floats) -> Ints:
    """The feasible designs that no other feasible design dominates.

    Parameters
    ----------
    costs
        (designs, objectives). A design with a cost that is not finite is left out.
    violations
        The constraint violation of each design, (designs,): 0 if it is feasible.

    Returns
    -------
    Their rows, in ascending order of cost. Of designs with equal costs, only the first.
    """
    feasible = np.flatnonzero((violations <= 0) & np.isfinite(costs).all(axis=1))
    if len(feasible) == 0:
        return feasible
    distinct_costs, first_rows = np.unique(costs[feasible], axis=0, return_index=True)
    rows: Ints = feasible[first_rows[moocore.is_nondominated(distinct_costs)]]
    return rows


def is_dominated_by(costs: Floats, other_costs: Floats) -> Bools:
    """Whether some other design is no worse in every cost, and better in one.

    moocore tests dominance only within one set, and a call for each design takes twice as long.

    Parameters
    ----------
    costs, other_costs
        (designs, objectives) and (other designs, objectives).

    Returns
    -------
    (designs,).
    """
    dominated = np.zeros(len(costs), dtype=bool)
    for row, cost in enumerate(costs):
        no_worse = (other_costs <= cost).all(axis=1)
        better = (other_costs < cost).any(axis=1)
        dominated[row] = (no_worse & better).any()
    return dominated


def normalize(costs: Floats) -> Floats:
    """Each column of costs, (designs, objectives), on a scale from its best, 0, to its worst, 1."""
    cost_range = np.ptp(costs, axis=0)
    return np.asarray((costs - costs.min(axis=0)) / np.where(cost_range > 0, cost_range, 1))


def compromise_point(costs: Floats, weights: Floats | None = None) -> int:
    """The design nearest to the ideal point, which is the best in every cost at once.

    Parameters
    ----------
    costs
        Of a front, (designs, objectives).
    weights
        A factor on each normalised cost, (objectives,). By default all are 1.

    Returns
    -------
    The row with the least Euclidean norm of its weighted, normalised costs.
    """
    offsets = normalize(costs)
    if weights is not None:
        offsets = offsets * weights
    return int(np.linalg.norm(offsets, axis=1).argmin())


def knee_point(costs: Floats) -> int | None:
    """The design from which any gain, as a share of its range, costs a greater loss elsewhere.

    Parameters
    ----------
    costs
        Of a front, (designs, objectives).

    Returns
    -------
    The row with the least sum of normalised costs. None if the front does not bulge towards the
    ideal point, so that one of its ends would win.
    """
    normalized = normalize(costs)
    total = normalized.sum(axis=1)
    end_rows = normalized.argmin(axis=0)
    if total.min() < total[end_rows].min() - _MIN_KNEE_DEPTH:
        return int(total.argmin())
    return None


def thin_front(costs: Floats, count: int) -> Ints:
    """An evenly spaced subset of a front, by farthest-point sampling.

    It takes the best design in each cost, and then always the one farthest from all taken.

    Parameters
    ----------
    costs
        Of a front, (designs, objectives).
    count
        The most designs to keep.

    Returns
    -------
    Their rows, ascending.
    """
    if len(costs) <= count:
        return np.arange(len(costs))
    normalized = normalize(costs)
    end_rows = normalized.argmin(axis=0)
    squared_distance = np.full(len(costs), np.inf)
    rows = []
    for step in range(count):
        row = end_rows[step] if step < len(end_rows) else squared_distance.argmax()
        rows.append(int(row))
        to_row = ((normalized - normalized[row]) ** 2).sum(axis=1)
        squared_distance = np.minimum(squared_distance, to_row)
    return np.unique(rows)
