"""The maximum of a log-likelihood, and the covariance that its curvature gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
from scipy.optimize import minimize

from spinward.arrays import Floats
from spinward.errors import SolveError

Objective = Callable[[Floats], float]

_MOST_NEWTON_STEPS = 30
# A first guess at each parameter's standard error, which scales the first finite differences.
_INITIAL_STANDARD_ERROR = 0.02
# In standard errors: the step of the finite differences, and the Newton step that ends the search.
_DIFFERENCE_STEP = 1e-3
_CONVERGED_STEP = 1e-5
# The cost of parameters whose likelihood is 0 or undefined. BFGS needs a finite number.
_INFEASIBLE_COST = 1e300


@dataclass(frozen=True)
class LikelihoodMaximum:
    """The estimate, shape (n,), its covariance, shape (n, n), and the log-likelihood there."""

    parameters: Floats
    covariance: Floats
    log_likelihood: float


def maximise_likelihood(log_likelihood: Objective, starts: Sequence[Floats]) -> LikelihoodMaximum:
    """The maximum-likelihood estimate, by BFGS from each start and then Newton's method.

    The covariance is the inverse of the observed information, (−∂² ln L / ∂θ²)⁻¹, at the maximum.

    Parameters
    ----------
    log_likelihood
        ln L as a function of the parameters θ, shape (n,).
    starts
        First guesses of θ, each of shape (n,).

    Returns
    -------
    The highest maximum that was found.

    Raises
    ------
    SolveError
        If that maximum is not strict, or Newton's method does not converge on it.
    """

    def cost(parameters: Floats) -> float:
        value = log_likelihood(parameters)
        return -value if np.isfinite(value) else _INFEASIBLE_COST

    with np.errstate(all="ignore"):
        descents = [minimize(cost, start, method="BFGS") for start in starts]
        best = min(descents, key=lambda descent: descent.fun)
        maximum = _refine_by_newton(cost, best.x)
    if maximum is None:
        raise SolveError(
            "The likelihood has no clear maximum: these tests cannot fix all the model's "
            "parameters."
        )
    return maximum


def _refine_by_newton(cost: Objective, point: Floats) -> LikelihoodMaximum | None:
    """Newton's steps to the least cost, or None if there is no strict minimum nearby.

    The columns of `axes` are kept one standard error long and uncorrelated. Finite differences
    along them are well scaled, and axes · axesᵀ is the covariance.
    """
    axes = _INITIAL_STANDARD_ERROR * np.eye(len(point))
    for iteration in range(_MOST_NEWTON_STEPS):
        gradient, hessian = _central_differences(cost, point, axes)
        try:
            whitening = np.linalg.inv(np.linalg.cholesky(hessian)).T
        except np.linalg.LinAlgError:
            return None
        axes = axes @ whitening
        step = whitening.T @ gradient
        # No step is longer than one standard error.
        point = point - axes @ step / max(1.0, float(np.linalg.norm(step)))
        if not np.isfinite(point).all():
            return None
        if iteration > 0 and abs(step).max() < _CONVERGED_STEP:
            return LikelihoodMaximum(point, covariance=axes @ axes.T, log_likelihood=-cost(point))
    return None


def _central_differences(cost: Objective, point: Floats, axes: Floats) -> tuple[Floats, Floats]:
    """The gradient and the Hessian of the cost, in coordinates along the columns of `axes`."""
    steps = _DIFFERENCE_STEP * axes.T
    # The gradient takes a tenth of the Hessian's step each way, which is a fifth of it in all.
    rises = np.array([cost(point + step / 10) - cost(point - step / 10) for step in steps])
    gradient = rises * 5 / _DIFFERENCE_STEP
    hessian = np.empty(axes.shape)
    for i, j in combinations_with_replacement(range(len(point)), 2):
        plus = steps[i] + steps[j]
        minus = steps[i] - steps[j]
        second_difference = (
            cost(point + plus) + cost(point - plus) - cost(point + minus) - cost(point - minus)
        )
        hessian[i, j] = hessian[j, i] = second_difference / (4 * _DIFFERENCE_STEP**2)
    return gradient, hessian
