"""Fixed rules of Gauss and Legendre."""

from functools import cache

import numpy as np

from spinward.arrays import Floats


@cache
def _unit_rule(count: int) -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def gauss(start: Floats | float, end: Floats | float, count: int) -> tuple[Floats, Floats]:
    """Nodes and weights between two limits, with a new last axis of `count`.

    The rule is exact for polynomials up to the degree 2 `count` − 1. Its weights are negative
    where the `end` is below the `start`.
    """
    nodes, weights = _unit_rule(count)
    span = np.asarray(end - start)[..., None]
    return np.asarray(start)[..., None] + span * nodes, span * weights
