"""Which designs form a front, and which of them to recommend."""

import numpy as np
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from spinward.arrays import Bools, Floats, Ints


def front(costs: Floats, violation: Floats) -> Ints:
    """Rows of the feasible designs that no other beats, in order of cost. Ties appear once."""
    feasible = np.flatnonzero((violation <= 0) & np.isfinite(costs).all(axis=1))
    if len(feasible) == 0:
        return feasible
    distinct, first = np.unique(costs[feasible], axis=0, return_index=True)
    best = np.sort(NonDominatedSorting().do(distinct, only_non_dominated_front=True))
    rows: Ints = feasible[first[best]]
    return rows


def compromise(costs: Floats, weights: Floats | None = None) -> int:
    """The row of a front that lies nearest to being the best in every cost at once."""
    return int(np.linalg.norm(scaled(costs) * (1 if weights is None else weights), axis=1).argmin())


def knee(costs: Floats) -> int | None:
    """The row from which any gain, as a share of its range, costs a greater loss elsewhere.

    None where the front does not bulge towards the ideal, so that one of its ends would win.
    """
    shares = scaled(costs)
    total = shares.sum(axis=1)
    return int(total.argmin()) if total.min() < total[shares.argmin(axis=0)].min() - 0.01 else None


def beaten(costs: Floats, others: Floats) -> Bools:
    """Which rows of `costs` some row of `others` matches in every cost, and betters in one."""
    return np.array([((others <= c).all(axis=1) & (others < c).any(axis=1)).any() for c in costs])


def spread(costs: Floats, count: int) -> Ints:
    """At most `count` rows of a front: the best in each cost, then always the most isolated."""
    if len(costs) <= count:
        return np.arange(len(costs))
    shares, rows = scaled(costs), list[int]()
    ends, distance = shares.argmin(axis=0), np.full(len(costs), np.inf)
    for step in range(count):
        rows.append(int(ends[step] if step < len(ends) else distance.argmax()))
        distance = np.minimum(distance, ((shares - shares[rows[-1]]) ** 2).sum(axis=1))
    return np.unique(rows)


def scaled(costs: Floats) -> Floats:
    """Each cost on a scale from the front's best, 0, to its worst, 1."""
    span = np.ptp(costs, axis=0)
    return np.asarray((costs - costs.min(axis=0)) / np.where(span > 0, span, 1))
