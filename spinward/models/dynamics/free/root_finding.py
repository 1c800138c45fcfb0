"""Every zero of many continuous functions, found together.

A family is a set of functions that are evaluated at once, such as one for each root of a design.
SciPy's `find_root` closes in on the zeros. This module adds what it lacks: finding the brackets.
"""

from collections.abc import Callable

import numpy as np

from spinward.arrays import Bools, Floats, Ints
from spinward.errors import SolveError

Functions = Callable[[Ints, Floats], Floats]
"""From families and points, each (cases,), to those families' values there: (cases, functions)."""

_MOST_HALVINGS = 8
_NARROWEST_INTERVAL = 1e-6


def find_all_zeros(
    functions: Functions,
    families: Ints,
    points: Floats,
    tolerance: float = 1e-10,
    only_first: bool = False,
) -> tuple[Ints, Ints, Floats]:
    """Every zero between each family's outermost points.

    An interval is halved while a function in it comes nearer to zero than its curvature could
    carry it, so that two zeros close together do not hide each other.

    Parameters
    ----------
    functions
        Continuous, and scaled such that their points and values are of the order of 1.
    families, points
        Where to start, each (cases,), in any order. Cases may repeat.
    tolerance
        On a zero's point, or on the value there.
    only_first
        For functions that start below zero: find only where the first of each family rises above.

    Returns
    -------
    The family, the function's column and the point of each zero, each (zeros,), by family.

    Raises
    ------
    SolveError
        If the search within a bracket does not converge.
    """
    from scipy.optimize.elementwise import find_root  # Slow to import, and seldom needed.

    families, points, values = _refined_grid(functions, families, points, only_first)
    changes_sign = (values[1:] > 0) != (values[:-1] > 0)
    same_family = np.diff(families) == 0
    if only_first:
        changes_sign &= _is_before_rise(families, values)[:-1, None]
    lower_ends, columns = np.nonzero(changes_sign & same_family[:, None])
    if len(lower_ends) == 0:
        return lower_ends, columns, points[lower_ends]

    def bracketed_function(point: Floats, lower_end: Ints, column: Ints) -> Floats:
        # SciPy starts at the ends of each bracket, whose costly values are known already.
        end = np.where(point == points[lower_end + 1], lower_end + 1, lower_end)
        value = values[end, column]
        inside = np.flatnonzero(point != points[end])
        if len(inside):
            all_columns = functions(families[lower_end[inside]], point[inside])
            value[inside] = all_columns[np.arange(len(inside)), column[inside]]
        return np.asarray(value)

    result = find_root(
        bracketed_function,
        (points[lower_ends], points[lower_ends + 1]),
        args=(lower_ends, columns),
        tolerances={"xatol": tolerance, "xrtol": 0, "fatol": tolerance},
    )
    if not result.success.all():
        raise SolveError("The dynamics cannot be solved: a search along the speeds did not end.")
    return families[lower_ends], columns, np.asarray(result.x)


def _refined_grid(
    functions: Functions, families: Ints, points: Floats, only_first: bool
) -> tuple[Ints, Floats, Floats]:
    """Families, points and values, in ascending order, with more points where zeros may hide."""
    cases = np.unique(np.column_stack([families, points]), axis=0)
    families = cases[:, 0].astype(np.intp)
    points = cases[:, 1]
    values = functions(families, points)
    for _ in range(_MOST_HALVINGS):
        may_hide_zeros = _may_hide_zeros(families, points, values)
        if only_first:
            may_hide_zeros &= _is_before_rise(families, values)[:-1]
        intervals = np.flatnonzero(may_hide_zeros)
        if len(intervals) == 0:
            break
        middles = (points[intervals] + points[intervals + 1]) / 2
        values = np.insert(values, intervals + 1, functions(families[intervals], middles), axis=0)
        points = np.insert(points, intervals + 1, middles)
        families = np.insert(families, intervals + 1, families[intervals])
    return families, points, values


def _is_before_rise(families: Ints, values: Floats) -> Bools:
    """For each point, whether no function of its family has been above zero up to there."""
    risen = np.where((values > 0).any(axis=1), families, -1)
    return np.asarray(np.maximum.accumulate(risen) < families)


def _may_hide_zeros(families: Ints, points: Floats, values: Floats) -> Bools:
    """For each interval between neighbours, whether it may hold more zeros than its ends show."""
    same_family = np.diff(families) == 0
    width = np.where(same_family, np.diff(points), 1)[:, None]
    slope = np.diff(values, axis=0) / width
    # The second divided difference at each point, or 0 at the ends of a family.
    curvature = abs(np.diff(slope, axis=0)) / (width[1:] + width[:-1])
    is_inner_point = same_family[1:] & same_family[:-1]
    curvature = np.pad(curvature * is_inner_point[:, None], ((1, 1), (0, 0)))
    # Four times as far as a parabola would bulge from the chord.
    bulge = np.maximum(curvature[1:], curvature[:-1]) * width**2

    at_lower = abs(values[:-1])
    at_upper = abs(values[1:])
    same_sign = (values[1:] > 0) == (values[:-1] > 0)
    clearance = np.where(same_sign, np.minimum(at_lower, at_upper), np.maximum(at_lower, at_upper))
    is_near_zero = (clearance < bulge).any(axis=1)
    return np.asarray(same_family & is_near_zero & (width[:, 0] > _NARROWEST_INTERVAL))
