"""The designs of a sweep, chunk by chunk, so that a grid is never in memory whole."""

from collections.abc import Callable

import numpy as np

from spinward.studies.problem.design_variables import Continuous, Designs, at_points, rows_of
from spinward.studies.problem.study import Study
from spinward.studies.sweep.plan import Sweep
from spinward.studies.uncertainty.random_samples import cube, stream


def designs_of(study: Study, plan: Sweep) -> Callable[[slice], Designs]:
    """The function that gives some rows. In a grid, the last variable changes fastest."""
    if given := plan.rows:
        return lambda rows: rows_of(given.designs, rows)
    if plan.sampling == "grid":
        return lambda rows: _grid(study, plan.levels, rows)
    assert plan.sampling != "table"
    points = cube(plan.sampling, plan.size, len(study.variables), stream(study.seed, "sweep"))
    return lambda rows: at_points(study.variables, points[rows])


def _grid(study: Study, levels: tuple[int, ...], rows: slice) -> Designs:
    found, rest = [], np.arange(rows.start, rows.stop)
    for variable, count in reversed(list(zip(study.variables.values(), levels, strict=True))):
        rest, place = np.divmod(rest, count)
        share = place / (count - 1) if count > 1 else np.full(len(place), 0.5)
        if isinstance(variable, Continuous):
            # 14 mm, not 13.999….
            shares, which = np.unique(share, return_inverse=True)
            values = np.array([float(f"{v:.13g}") for v in variable.span.value(shares)])
            found.append({variable.path: values[which]})
        else:
            picked = (share * (variable.axis.levels - 1)).round().astype(int)
            found.append(rows_of(variable.reach, picked))
    return {path: column for each in reversed(found) for path, column in each.items()}
