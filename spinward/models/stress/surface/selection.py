"""Fit each kind of surface to some values, and keep the one that cross-validation favours."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from spinward.arrays import Floats
from spinward.models.stress.surface.polynomial import Polynomial, fit_polynomial, term_count

_HIGHEST_DEGREE = 4
_MOST_TERMS = 500
# Above the first degree, a polynomial needs so many points for each of its terms.
_POINTS_PER_TERM = 1.5
# A Gaussian process needs so many for each number that is tuned, or its error looks too small.
_POINTS_PER_TUNED_NUMBER = 4
# A costlier surface must cut the error to this share.
_WORTHWHILE = 0.9
# No mesh gives a stress as well as this, so a smaller error is not worth a costlier surface.
_GOOD_ENOUGH = 2e-4


class Function(Protocol):
    """A polynomial or a Gaussian process."""

    @property
    def name(self) -> str:
        """What a report calls it."""

    def __call__(self, points: Floats) -> Floats:
        """Its values, (points,), at `points` of shape (points, variables)."""


@dataclass(frozen=True)
class Fit:
    """A fitted `function`, and the root mean square of its leave-one-out errors."""

    function: Function
    error: float


def fit_best(points: Floats, values: Floats) -> Fit:
    """The surface that best predicts each point from the others. It is the same on every call.

    Rows at the same point are left out together, since each would give the other away.

    Parameters
    ----------
    points
        Of shape (rows, variables), each variable from −½ to ½. There may be no variable.
    values
        Of shape (rows,), on a scale where 0.01 is an error of about 1 %.
    """
    if not points.shape[1]:
        return Fit(Polynomial(0, values.mean(keepdims=True)), float(values.std()))
    distinct, groups, counts = np.unique(
        points.round(9), axis=0, return_inverse=True, return_counts=True
    )
    groups = groups.ravel()
    means = np.bincount(groups, weights=values) / counts
    within_groups = values - means[groups]

    best = None
    for function, errors in _candidates(distinct, means):
        error = float(np.sqrt(np.mean((errors[groups] + within_groups) ** 2)))
        if best is None or error < _WORTHWHILE * best.error:
            best = Fit(function, error)
        if best.error < _GOOD_ENOUGH:
            break
    assert best is not None
    return best


def _candidates(points: Floats, values: Floats) -> Iterator[tuple[Function, Floats]]:
    """Each surface that there are enough points for, with its errors, the cheapest first."""
    count, variables = points.shape
    yield fit_polynomial(points, values, 1)
    for degree in range(2, _HIGHEST_DEGREE + 1):
        if term_count(variables, degree) <= min(count / _POINTS_PER_TERM, _MOST_TERMS):
            yield fit_polynomial(points, values, degree)

    if count >= _POINTS_PER_TUNED_NUMBER * (variables + 2):
        # Imported here, since SciPy's optimizers are slow to import and a direct solve needs none.
        from spinward.models.stress.surface.gaussian_process import fit_gaussian_process

        yield fit_gaussian_process(points, values, trend_degree=1)
