"""The maximum of a log-likelihood, and the covariance that its curvature gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
from scipy.optimize import minimize

from spinward.arrays import Floats
from spinward.errors import SolveError

Likelihood = Callable[[Floats], float]

_NO_MAXIMUM = (
    "The likelihood has no clear maximum: these tests cannot fix all the model's parameters."
)


@dataclass(frozen=True)
class Maximum:
    parameters: Floats
    covariance: Floats
    log_likelihood: float


def maximise(log_likelihood: Likelihood, starts: Sequence[Floats]) -> Maximum:
    """The highest maximum found from the `starts`. One that is not strict is a `SolveError`."""

    def cost(parameters: Floats) -> float:
        value = log_likelihood(parameters)
        return -value if np.isfinite(value) else 1e300

    with np.errstate(all="ignore"):
        best = min((minimize(cost, start, method="BFGS") for start in starts), key=lambda r: r.fun)
        point, axes = best.x, 0.02 * np.eye(len(best.x))
        # Newton's steps, along axes of one standard error, on which differences are well scaled.
        for turn in range(30):
            gradient, curvature = _derivatives(cost, point, axes)
            try:
                whiten = np.linalg.inv(np.linalg.cholesky(curvature)).T
            except np.linalg.LinAlgError:
                break
            step, axes = whiten.T @ gradient, axes @ whiten
            point = point - axes @ step / max(1.0, float(np.linalg.norm(step)))
            if not np.isfinite(point).all():
                break
            if turn and abs(step).max() < 1e-5:
                return Maximum(point, axes @ axes.T, -cost(point))
    raise SolveError(_NO_MAXIMUM)


def _derivatives(cost: Likelihood, point: Floats, axes: Floats) -> tuple[Floats, Floats]:
    size = 1e-3
    steps = size * axes.T
    gradient = np.array([cost(point + s / 10) - cost(point - s / 10) for s in steps]) * 5 / size
    curvature = np.empty(axes.shape)
    for i, j in combinations_with_replacement(range(len(point)), 2):
        plus, minus = steps[i] + steps[j], steps[i] - steps[j]
        bend = cost(point + plus) + cost(point - plus) - cost(point + minus) - cost(point - minus)
        curvature[i, j] = curvature[j, i] = bend / (4 * size**2)
    return gradient, curvature
