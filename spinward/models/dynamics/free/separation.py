"""Distances between critical speeds and a running range. Tables of speeds are padded with NaN."""

import numpy as np

from spinward.arrays import Floats


def separation_margins(criticals: Floats, min_speed: Floats, top_speed: Floats) -> Floats:
    """How far each critical is from the running range, as a share of the range's nearer end.

        margin = max(1 − Nc/Nmin, Nc/Ntop − 1)

    It is negative inside the range, so that a search has a slope to follow.

    Parameters
    ----------
    criticals
        Nc in rad/s, (designs, criticals).
    min_speed, top_speed
        Nmin and Ntop in rad/s, (designs,).

    Returns
    -------
    The margins, (designs, criticals).
    """
    below = 1 - criticals / min_speed[:, None]
    above = criticals / top_speed[:, None] - 1
    return np.maximum(below, above)


def row_minimum(table: Floats, at_most: float = np.inf) -> Floats:
    """The least value of each row, NaN aside, and no more than `at_most`."""
    return np.asarray(np.fmin.reduce(table, axis=1, initial=at_most))


def free_zones(
    criticals: Floats, margin: Floats, searched: Floats, onset: Floats
) -> tuple[Floats, Floats]:
    """The stable speed zones that keep a margin from every critical.

    Between the criticals N₁ and N₂, a zone runs from N₁/(1 − margin) to N₂/(1 + margin).

    Parameters
    ----------
    criticals
        In rad/s, (designs, criticals).
    margin
        The separation margin that is asked for, (designs or 1,).
    searched
        The speed up to which criticals were searched, in rad/s, (designs,). Nothing is known above
        it, so it counts as one more critical.
    onset
        The speed at which instability starts, in rad/s, (designs,).

    Returns
    -------
    The starts and the ends in rad/s, each (designs, criticals + 1), with NaN where no zone is left.
    """
    critical_above = np.sort(np.column_stack([criticals, searched]), axis=1)
    critical_below = np.column_stack([np.zeros(len(critical_above)), critical_above[:, :-1]])
    starts = critical_below / (1 - margin[:, None])
    ends = np.minimum(critical_above / (1 + margin[:, None]), onset[:, None])
    exists = starts < ends
    return np.where(exists, starts, np.nan), np.where(exists, ends, np.nan)
