"""The hypervolume of a Pareto front, and the test of convergence that rests on it."""

from collections.abc import Sequence
from functools import cache

import moocore
import numpy as np
from scipy.special import gamma, ndtri
from scipy.stats import qmc

from spinward.arrays import Floats, chunks

# Each coordinate of the reference point, on a scale where the reference front spans 0 to 1.
_REFERENCE_POINT = 1.1
# A cost whose range is less than this share of its value counts as constant.
_NEGLIGIBLE_RANGE = 1e-9
_MAX_EXACT_OBJECTIVES = 3
_RAY_COUNT = 256
_BOXES_AT_ONCE = 1024


def hypervolumes(fronts: Sequence[Floats], reference_front: Floats) -> Floats:
    """The normalised hypervolume of each front: the share of a box that it dominates.

    The box runs from the best cost of the reference front to a tenth of its range beyond the
    worst. A cost that has one value on the reference front is scaled by that value. The result is
    exact for up to three objectives, and an estimate for more.

    Parameters
    ----------
    fronts
        The costs of each front, (designs, objectives).
    reference_front
        The costs that fix the box, (designs, objectives).

    Returns
    -------
    One share for each front. All are 0 if the reference front is empty.
    """
    if len(reference_front) == 0:
        return np.zeros(len(fronts))
    ideal = reference_front.min(axis=0)
    cost_range = np.ptp(reference_front, axis=0)
    magnitude = np.where(ideal == 0, 1.0, abs(ideal))
    scale = np.where(cost_range > _NEGLIGIBLE_RANGE * abs(ideal), cost_range, magnitude)

    is_exact = reference_front.shape[1] <= _MAX_EXACT_OBJECTIVES
    union_volume = _exact_volume if is_exact else _estimated_volume
    volumes = []
    for front in fronts:
        # Each design dominates a box with these sides, one of whose corners is the reference point.
        sides = 1 - (front - ideal) / scale / _REFERENCE_POINT
        volumes.append(union_volume(sides[(sides > 0).all(axis=1)]))
    return np.array(volumes)


def has_converged(fronts: Sequence[Floats], tolerance: float, patience: int) -> bool:
    """Whether the hypervolume has stopped changing.

    Parameters
    ----------
    fronts
        The costs of the front after each generation, (designs, objectives), oldest first.
    tolerance
        The relative change that counts as none.
    patience
        The number of generations over which the change is taken.

    Returns
    -------
    False also if there are too few generations, or the earlier front has no design.
    """
    if len(fronts) <= patience:
        return False
    earlier_front = fronts[-1 - patience]
    if len(earlier_front) == 0:
        return False
    earlier, latest = hypervolumes([earlier_front, fronts[-1]], reference_front=fronts[-1])
    return bool(abs(latest - earlier) < tolerance * latest)


def _exact_volume(sides: Floats) -> float:
    """The volume of the union of boxes from the origin, whose sides are (boxes, dimensions)."""
    if len(sides) == 0:
        return 0.0
    return float(moocore.hypervolume(-sides, ref=np.zeros(sides.shape[1])))


def _estimated_volume(sides: Floats) -> float:
    """The same volume in polar coordinates, from the union's radius r along fixed rays.

    In m dimensions it is mean(r^m) times the volume of the unit ball's positive orthant,
    π^(m/2) / (Γ(m/2 + 1) 2^m).

    moocore is not used here. Its exact volume takes a second for 100 designs at eight objectives,
    and is needed after every generation, for up to 2,000 designs. That volume, and moocore's own
    estimate, also differ from this one by a few percent, which would change convergence.csv and
    the generation at which a search stops.
    """
    dimensions = sides.shape[1]
    rays = _rays(dimensions)
    radius = np.zeros(len(rays))
    for rows in chunks(len(sides), _BOXES_AT_ONCE):
        radius = np.maximum(radius, (sides[rows, None] / rays).min(axis=2).max(axis=0, initial=0))
    mean_power = (radius**dimensions).mean()
    return float(mean_power * np.pi ** (dimensions / 2) / gamma(dimensions / 2 + 1) / 2**dimensions)


@cache
def _rays(dimensions: int) -> Floats:
    """Unit vectors, (rays, dimensions), spread evenly over the positive orthant."""
    points = qmc.Sobol(dimensions, rng=np.random.default_rng(1)).random(_RAY_COUNT)
    half_normal = ndtri(0.5 + points / 2)
    return np.asarray(half_normal / np.linalg.norm(half_normal, axis=1, keepdims=True))
