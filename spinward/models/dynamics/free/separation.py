"""Distances between critical speeds and a running range. Tables of speeds are padded with NaN."""

import numpy as np

from spinward.arrays import Floats


def distances(criticals: Floats, low: Floats, high: Floats) -> Floats:
    """Of each critical from low…high, as a share of the nearer end. It is negative inside."""
    return np.maximum(1 - criticals / low[:, None], criticals / high[:, None] - 1)


def least(table: Floats, most: float = np.inf) -> Floats:
    """The least value of each row, and no more than `most`."""
    return np.asarray(np.fmin.reduce(table, axis=1, initial=most))


def free_zones(
    criticals: Floats, margin: Floats, searched: Floats, onset: Floats
) -> tuple[Floats, Floats]:
    """The starts and ends of the stable speed zones that keep `margin` from every critical.

    Nothing is known above the speed up to which criticals were `searched`, so one may lie there.
    """
    above = np.sort(np.column_stack([criticals, searched]), axis=1)
    below = np.column_stack([np.zeros(len(above)), above[:, :-1]])
    starts = below / (1 - margin[:, None])
    ends = np.minimum(above / (1 + margin[:, None]), onset[:, None])
    return np.where(starts < ends, starts, np.nan), np.where(starts < ends, ends, np.nan)
