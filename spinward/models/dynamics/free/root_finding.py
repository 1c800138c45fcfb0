"""Every zero of many continuous functions, found together."""

from collections.abc import Callable

import numpy as np

from spinward.arrays import Bools, Floats, Ints
from spinward.errors import SolveError

# Takes a family and a point for each row, and returns that family's functions there, as columns.
Functions = Callable[[Ints, Floats], Floats]

_HALVINGS = 8


def all_zeros(
    functions: Functions, families: Ints, points: Floats, tolerance: float = 1e-10
) -> tuple[Ints, Ints, Floats]:
    """The family, the column and the point of each zero between a family's outermost `points`.

    An interval is halved while a function in it comes nearer to zero than its curvature could
    carry it, so that two zeros close together do not hide each other.
    """
    from scipy.optimize.elementwise import find_root  # Slow to import, and seldom needed.

    pairs = np.unique(np.column_stack([families, points]), axis=0)
    families, points = pairs[:, 0].astype(np.intp), pairs[:, 1]
    values = functions(families, points)
    for _ in range(_HALVINGS):
        if not len(split := np.flatnonzero(_doubtful(families, points, values))):
            break
        middle = (points[split] + points[split + 1]) / 2
        values = np.insert(values, split + 1, functions(families[split], middle), axis=0)
        points = np.insert(points, split + 1, middle)
        families = np.insert(families, split + 1, families[split])

    changes = (values[1:] > 0) != (values[:-1] > 0)
    before, columns = np.nonzero(changes & (np.diff(families) == 0)[:, None])
    if len(before) == 0:
        return before, columns, points[before]

    def one(point: Floats, start: Ints, column: Ints) -> Floats:
        known = start + (point == points[start + 1])
        value, new = values[known, column], np.flatnonzero(point != points[known])
        if len(new):
            value[new] = functions(families[start[new]], point[new])[
                np.arange(len(new)), column[new]
            ]
        return np.asarray(value)

    found = find_root(
        one,
        (points[before], points[before + 1]),
        args=(before, columns),
        tolerances={"xatol": tolerance, "xrtol": 0, "fatol": tolerance},
    )
    if not found.success.all():
        raise SolveError("The dynamics cannot be solved: a search along the speeds did not end.")
    return families[before], columns, np.asarray(found.x)


def _doubtful(families: Ints, points: Floats, values: Floats) -> Bools:
    within = np.diff(families) == 0
    step = np.where(within, np.diff(points), 1)[:, None]
    second = abs(np.diff(np.diff(values, axis=0) / step, axis=0)) / (step[1:] + step[:-1])
    second = np.pad(second * (within[1:] & within[:-1])[:, None], ((1, 1), (0, 0)))
    # Four times as far as a parabola would bulge from the chord.
    bulge = np.maximum(second[1:], second[:-1]) * step**2
    low, high = abs(values[:-1]), abs(values[1:])
    same = (values[1:] > 0) == (values[:-1] > 0)
    near = np.where(same, np.minimum(low, high), np.maximum(low, high)) < bulge
    return np.asarray(within & near.any(axis=1) & (step[:, 0] > 1e-6))
