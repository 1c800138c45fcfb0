"""A Gaussian process about a polynomial trend, which is also called universal kriging.

Its kernel is Matérn's of order 5/2, with a length for each variable. A nugget takes up the noise
that a new mesh for each shape puts into finite-element stresses.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import Bounds, minimize

from spinward.arrays import Floats, chunks
from spinward.models.stress.surface.polynomial import Polynomial, orthonormal_terms

# Each variable spans 1. The nugget is a variance, as a share of that of the process.
_LENGTH_LIMITS = (0.1, 100.0)
_NUGGET_LIMITS = (1e-9, 1.0)
_FIRST_LENGTH = 1.5
_FIRST_NUGGET = 1e-3
_MOST_EVALUATIONS = 40
_TOLERANCE = 1e-4
# The cost grows with the cube of the points, so the kernel is tuned on no more than the first of
# these, and the process passes through no more than the second.
_MOST_TUNING_POINTS = 300
_MOST_CENTRES = 1500
# Correlations that are computed at once. So many fit into a processor's cache.
_CHUNK_ENTRIES = 2**15
_TINY = 1e-300


@dataclass(frozen=True)
class GaussianProcess:
    """The mean of a fitted process.

    Attributes
    ----------
    trend
        The polynomial that it returns to, far from the centres.
    lengths
        Of the kernel, (variables,).
    centres
        The points that it was fitted to, (centres, variables).
    weights
        Of each centre's correlation, (centres,).
    """

    trend: Polynomial
    lengths: Floats
    centres: Floats
    weights: Floats

    name = "a Gaussian process"

    def __call__(self, points: Floats) -> Floats:
        """Its values, (points,), at `points` of shape (points, variables)."""
        values = self.trend(points)
        for rows in chunks(len(points), _CHUNK_ENTRIES // len(self.centres)):
            distances = _distances(points[rows], self.centres, self.lengths)
            values[rows] += _matern(distances) @ self.weights
        return values


@dataclass(frozen=True)
class _Factored:
    """What follows from a matrix of correlations K and the trend's basis F.

    Attributes
    ----------
    to_trend
        (FᵀK⁻¹F)⁻¹FᵀK⁻¹, which turns values into the weights of the basis.
    precision
        P = K⁻¹ − K⁻¹F `to_trend`, which turns them into the weights of the centres.
    log_determinant
        ln|K| + ln|FᵀK⁻¹F|.
    """

    to_trend: Floats
    precision: Floats
    log_determinant: float


def fit_gaussian_process(
    points: Floats, values: Floats, trend_degree: int
) -> tuple[GaussianProcess, Floats]:
    """Fit a process by restricted maximum likelihood, from a fixed start.

    The leave-one-out residual of point i is (P y)ᵢ / Pᵢᵢ (closed form), at the tuned kernel.

    Parameters
    ----------
    points
        Distinct, of shape (points, variables). Each variable spans about 1.
    values
        Of shape (points,).

    Returns
    -------
    The process, and each value less its prediction from the other points, (points,).
    """
    order = np.random.default_rng(0).permutation(len(points))
    tuning = order[:_MOST_TUNING_POINTS]
    lengths, nugget = _tune_kernel(points[tuning], values[tuning], trend_degree)

    used = order[:_MOST_CENTRES]
    centres = points[used]
    basis, to_coefficients = orthonormal_terms(centres, trend_degree)
    factored = _factor(_matern(_distances(centres, centres, lengths)), nugget, basis)
    weights = factored.precision @ values[used]
    trend = Polynomial(trend_degree, to_coefficients @ factored.to_trend @ values[used])
    process = GaussianProcess(trend, lengths, centres, weights)

    errors = values - process(points)
    errors[used] = weights / np.maximum(factored.precision.diagonal(), _TINY)
    return process, errors


def _distances(points: Floats, centres: Floats, lengths: Floats) -> Floats:
    """√5 times the distance in units of the `lengths`, (points, centres)."""
    scaled_points = points * (np.sqrt(5) / lengths)
    scaled_centres = centres * (np.sqrt(5) / lengths)
    squares = scaled_points @ (-2 * scaled_centres.T)
    squares += (scaled_points**2).sum(axis=1)[:, None]
    squares += (scaled_centres**2).sum(axis=1)
    return np.asarray(np.sqrt(np.abs(squares)))


def _matern(distances: Floats) -> Floats:
    """The correlation (1 + r + r²/3) exp(−r) at the `_distances` r."""
    return np.asarray((1 + distances * (1 + distances / 3)) * np.exp(-distances))


def _factor(correlations: Floats, nugget: float, basis: Floats) -> _Factored:
    cholesky = np.linalg.cholesky(correlations + nugget * np.eye(len(basis)))
    lower_inverse, _ = lapack.dpotri(cholesky, lower=True)
    inverse = lower_inverse + np.tril(lower_inverse, -1).T
    weighted_basis = inverse @ basis
    information = basis.T @ weighted_basis
    to_trend = np.linalg.solve(information, weighted_basis.T)
    log_determinant = 2 * np.log(cholesky.diagonal()).sum() + np.linalg.slogdet(information)[1]
    return _Factored(to_trend, inverse - weighted_basis @ to_trend, float(log_determinant))


def _tune_kernel(points: Floats, values: Floats, trend_degree: int) -> tuple[Floats, float]:
    """The lengths and the nugget under which the values are most likely."""
    basis, _ = orthonormal_terms(points, trend_degree)
    freedom = len(points) - basis.shape[1]

    def cost_and_gradient(logarithms: Floats) -> tuple[float, Floats]:
        """Twice the negative log-likelihood, with the trend and the variance profiled out."""
        lengths = np.exp(logarithms[:-1])
        nugget = np.exp(logarithms[-1])
        distances = _distances(points, points, lengths)
        factored = _factor(_matern(distances), nugget, basis)
        weights = factored.precision @ values
        variance = max(values @ weights / freedom, _TINY)
        cost = freedom * np.log(variance) + factored.log_determinant

        # The cost changes by the sum of these, each times the change in its correlation.
        sensitivity = factored.precision - np.outer(weights, weights) / variance
        by_square = sensitivity * (5 / 3) * (1 + distances) * np.exp(-distances)
        # Σᵢⱼ by_squareᵢⱼ (xᵢ − xⱼ)² for each variable, with the square multiplied out.
        squares = by_square.sum(axis=1) @ points**2
        products = (points * (by_square @ points)).sum(axis=0)
        by_length = 2 * (squares - products) / lengths**2
        return float(cost), np.append(by_length, nugget * sensitivity.trace())

    variables = points.shape[1]
    result = minimize(
        cost_and_gradient,
        np.log([_FIRST_LENGTH] * variables + [_FIRST_NUGGET]),
        jac=True,
        method="L-BFGS-B",
        bounds=Bounds(*np.log([_LENGTH_LIMITS] * variables + [_NUGGET_LIMITS]).T),
        options={"maxfun": _MOST_EVALUATIONS, "ftol": _TOLERANCE},
    )
    return np.exp(result.x[:-1]), float(np.exp(result.x[-1]))
