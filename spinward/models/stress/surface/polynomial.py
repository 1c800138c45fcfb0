"""A polynomial in several variables, fitted by least squares."""

from dataclasses import dataclass
from itertools import combinations_with_replacement
from math import comb

import numpy as np

from spinward.arrays import Floats

# A combination of terms that the points excite less than this, against the most, is left out.
_SINGULAR = 1e-7
# A point with a leverage this near 1 alone fixes some term, so the others cannot predict it.
_LEAST_FREEDOM = 1e-8


@dataclass(frozen=True)
class Polynomial:
    """Its `coefficients` are in the order of `monomials`."""

    degree: int
    coefficients: Floats

    @property
    def name(self) -> str:
        """What a report calls it."""
        return f"a polynomial of degree {self.degree}"

    def __call__(self, points: Floats) -> Floats:
        """Its values, (points,), at `points` of shape (points, variables)."""
        return monomials(points, self.degree) @ self.coefficients


def term_count(variables: int, degree: int) -> int:
    """The number of coefficients of a full polynomial."""
    return comb(variables + degree, degree)


def monomials(points: Floats, degree: int) -> Floats:
    """Every product of at most `degree` coordinates, (points, terms), the constant first."""
    coordinates = np.ascontiguousarray(points.T)
    products: dict[tuple[int, ...], Floats] = {(): np.ones(len(points))}
    for order in range(1, degree + 1):
        for factors in combinations_with_replacement(range(len(coordinates)), order):
            products[factors] = products[factors[:-1]] * coordinates[factors[-1]]
    return np.array(list(products.values())).T


def orthonormal_terms(points: Floats, degree: int) -> tuple[Floats, Floats]:
    """A basis of the polynomials that the points tell apart, even if they lie along a line.

    Returns
    -------
    basis
        Its orthonormal values at the points, (points, rank).
    to_coefficients
        Turns weights of the basis into coefficients of `monomials`, (terms, rank).
    """
    left, singular_values, right = np.linalg.svd(monomials(points, degree), full_matrices=False)
    kept = singular_values > _SINGULAR * singular_values[0]
    return left[:, kept], right[kept].T / singular_values[kept]


def fit_polynomial(points: Floats, values: Floats, degree: int) -> tuple[Polynomial, Floats]:
    """Fit a polynomial, and find how well it predicts each point from the others.

    The leave-one-out residual is the residual over 1 − h, with the point's leverage h (closed
    form).

    Parameters
    ----------
    points
        Of shape (points, variables), each variable of the order of 1.
    values
        Of shape (points,).

    Returns
    -------
    The polynomial, and each value less its leave-one-out prediction, (points,). That is infinite
    for a point that the others cannot predict.
    """
    basis, to_coefficients = orthonormal_terms(points, degree)
    weights = basis.T @ values
    residuals = values - basis @ weights
    freedom = 1 - (basis**2).sum(axis=1)
    errors = np.where(
        freedom > _LEAST_FREEDOM, residuals / np.maximum(freedom, _LEAST_FREEDOM), np.inf
    )
    return Polynomial(degree, to_coefficients @ weights), errors
