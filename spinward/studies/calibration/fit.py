"""Bounded least squares, and which inputs it cannot tell apart.

A *point* has each fitted input as its share of the way through its range, so all lie in the unit
cube and are scaled alike. χ² is the sum of the squared residuals, each in standard errors.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares
from scipy.sparse.csgraph import connected_components

from spinward.arrays import Floats

Residuals = Callable[[Floats], Floats]
"""Points, (points, inputs), to residuals in standard errors, (points, measurements), or NaN."""

# Wide enough to step over the small jumps that a change of mesh makes.
_DIFFERENCE_STEP = 1e-4
# The residual of a point that cannot be solved, which turns the solver back.
_UNSOLVED_RESIDUAL = 1e8
# The solver starts at least this far inside the cube.
_BOUND_CLEARANCE = 1e-6
_MOST_EVALUATIONS = 60
# Fits whose χ² differ by less than this are equally good.
_CHI_SQUARE_TIE = 1e-3

# An input that moves the residuals by less than this over its whole range has no effect.
_LEAST_EFFECT = 1e-3
# Inputs whose scaled effects cancel to within this cannot be told apart.
_CANCELLATION = 0.05
# Two inputs are linked if the projection onto the cancelling directions couples them this much.
_LEAST_COUPLING = 0.03


@dataclass(frozen=True)
class Fit:
    """A `point` of the unit cube, (inputs,), and its χ²."""

    point: Floats
    chi_square: float


def jacobian(residuals: Residuals, point: Floats) -> Floats:
    """The residuals' derivatives by central differences, with all points in one batch.

    Where one side cannot be solved or lies outside the cube, the difference is one-sided. Where
    both do, the derivative is 0.

    Parameters
    ----------
    residuals
        The function to differentiate.
    point
        In the unit cube, (inputs,).

    Returns
    -------
    The derivatives, (measurements, inputs).
    """
    inputs = len(point)
    steps = _DIFFERENCE_STEP * np.eye(inputs)
    points = np.vstack([point, point + steps, point - steps]).clip(0, 1)
    values = residuals(points)
    step_lengths = (points[1:] - point).sum(axis=1)
    with np.errstate(all="ignore"):
        differences = (values[1:] - values[0]) / step_lengths[:, None]
    by_side = differences.reshape(2, inputs, -1)
    is_known = np.isfinite(by_side)
    total = np.where(is_known, by_side, 0).sum(axis=0)
    known_sides = is_known.sum(axis=0)
    return np.asarray((total / known_sides.clip(1)).T)


def minimize_chi_square(residuals: Residuals, start: Floats, fixed: int | None = None) -> Fit:
    """Find the nearest minimum of χ² within the unit cube, by `scipy.optimize.least_squares`.

    Parameters
    ----------
    residuals
        The function whose squares are summed.
    start
        A point, (inputs,).
    fixed
        The index of an input that keeps its starting value, if any.
    """
    is_free = np.arange(len(start)) != fixed

    def whole_point(free_values: Floats) -> Floats:
        point = start.copy()
        point[is_free] = free_values
        return point

    def free_jacobian(free_values: Floats) -> Floats:
        return jacobian(residuals, whole_point(free_values))[:, is_free]

    def finite_residuals(free_values: Floats) -> Floats:
        values = residuals(whole_point(free_values)[None])[0]
        finite: Floats = np.nan_to_num(values, nan=_UNSOLVED_RESIDUAL)
        return finite.clip(-_UNSOLVED_RESIDUAL, _UNSOLVED_RESIDUAL)

    if not is_free.any():
        return Fit(start, float((finite_residuals(start[is_free]) ** 2).sum()))
    solution = least_squares(
        finite_residuals,
        x0=start[is_free].clip(_BOUND_CLEARANCE, 1 - _BOUND_CLEARANCE),
        jac=free_jacobian,
        bounds=(0, 1),
        ftol=1e-6,
        xtol=1e-8,
        gtol=1e-6,
        max_nfev=_MOST_EVALUATIONS,
    )
    # SciPy's cost is half the sum of squares.
    return Fit(whole_point(solution.x), chi_square=2 * float(solution.cost))


def best_fit(fits: Sequence[Fit]) -> Fit:
    """The fit with the least χ². Of those that are equally good, the first."""
    least = min(fit.chi_square for fit in fits)
    return next(fit for fit in fits if fit.chi_square <= least + _CHI_SQUARE_TIE)


def inseparable_inputs(derivatives: Floats) -> list[list[int]]:
    """Find the sets of inputs in which a change of one can be made good by the others.

    Each input's column of the Jacobian J is scaled to length 1. An eigenvector of JᵀJ with a small
    eigenvalue is then a change of the inputs whose effects cancel. The inputs that such directions
    link form a set.

    Parameters
    ----------
    derivatives
        The Jacobian at the best fit, (measurements, inputs).

    Returns
    -------
    The indices of the inputs in each set. An input that has no effect at all is in none.
    """
    effects = np.linalg.norm(derivatives, axis=0)
    effective = np.flatnonzero(effects > _LEAST_EFFECT)
    scaled = derivatives[:, effective] / effects[effective]
    eigenvalues, eigenvectors = np.linalg.eigh(scaled.T @ scaled)
    cancelling = eigenvectors[:, eigenvalues < _CANCELLATION**2]
    are_linked = abs(cancelling @ cancelling.T) > _LEAST_COUPLING
    group_count, labels = connected_components(are_linked, directed=False)
    groups = [effective[labels == label].tolist() for label in range(group_count)]
    return [group for group in groups if len(group) > 1]
