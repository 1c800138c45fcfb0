"""Which shapes a stress table holds: the ranges that a study reaches, and points that fill them."""

import math
import warnings
from collections.abc import Mapping

import numpy as np

from spinward.arrays import Floats
from spinward.models.geometry import shape_paths
from spinward.models.machine import Input, Machine
from spinward.studies.problem.study import Study
from spinward.studies.stress.reach import varying_ranges

Ranges = Mapping[str, tuple[float, float]]
"""The least and the greatest value in SI of each dimension that varies, by its path."""

# A scatter's range ends at this normal score, beyond which lie one sample in a billion.
_SCATTER_SCORE = 6.0
# This share of the points of each dimension lies at each of its two ends.
_SHARE_AT_AN_END = 0.06
# Odd, since every second point of a Sobol' sequence falls into the same half of one axis.
_CORNER_EVERY = 7


def shape_ranges(study: Study) -> dict[str, tuple[float, float]]:
    """The `Ranges` that the starting design, the variables, the sections and scatter reach."""
    return varying_ranges(study, shape_paths(study.machine), _SCATTER_SCORE)


def usual_sample_count(ranges: Ranges) -> int:
    """Enough solves for a surface within about 3 %: 252 for six dimensions."""
    return min(max(7 * len(ranges) ** 2, 12), 600) if ranges else 1


def sample_shapes(machine: Machine, ranges: Ranges, count: int) -> Floats:
    """Shapes that fill the box of the `ranges`. A larger `count` only adds to their end.

    The first two are opposite corners. The others follow a Sobol' sequence that is stretched a
    little beyond the box and cut off there, with some moved to the nearest corner, since a search
    often ends at its bounds.

    Returns
    -------
    The dimensions in SI, (shapes, ranges). There are fewer than `count` only if no more differ.
    """
    from scipy.stats import qmc

    if not ranges:
        return np.zeros((1, 0))
    with warnings.catch_warnings(action="ignore"):  # That the count is no power of 2.
        shares = qmc.Sobol(len(ranges), scramble=False).random(4 * count + 16)
    # A fixed shift, in place of a random scramble, gives the same points with any version of SciPy.
    shares = (shares + np.sqrt(2) * np.arange(1, len(ranges) + 1)) % 1
    shares[_CORNER_EVERY - 1 :: _CORNER_EVERY] = shares[_CORNER_EVERY - 1 :: _CORNER_EVERY].round()
    shares = np.clip((shares - _SHARE_AT_AN_END) / (1 - 2 * _SHARE_AT_AN_END), 0, 1)
    shares = np.vstack([np.zeros(len(ranges)), np.ones(len(ranges)), shares])

    columns = []
    for share, (path, (low, high)) in zip(shares.T, ranges.items(), strict=True):
        columns.append(_values_at(share, low, high, machine.inputs[path]))
    shapes = np.column_stack(columns)
    _, first_rows = np.unique(shapes, axis=0, return_index=True)
    return shapes[np.sort(first_rows)[:count]]


def _values_at(shares: Floats, low: float, high: float, declared: Input) -> Floats:
    """Round values, closer together at the thin end, where stress changes fastest."""
    is_logarithmic = low > high / 10
    values = low * (high / low) ** shares if is_logarithmic else low + (high - low) * shares
    if declared.limits.whole:
        return np.round(values)
    unit = declared.kind.factor
    decimals = 3 - math.floor(math.log10((high - low) / unit))
    rounded = np.clip(np.round(values / unit, decimals) * unit, low, high)
    return np.select([shares == 0, shares == 1], [low, high], rounded)
