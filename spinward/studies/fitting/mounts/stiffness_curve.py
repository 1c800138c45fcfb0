"""A smooth stiffness k and loss factor η through the readings of a shaker test.

ln k and ln η are Legendre polynomials in ln Ω, whose degrees the Bayesian information criterion
chooses. They are fitted to the readings themselves, where the noise is, and not to each reading's
own k and η.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.optimize import least_squares
from scipy.special import stdtrit

from spinward.arrays import Complexes, Floats
from spinward.studies.fitting.mounts.base_excitation import Readings

FEWEST_TO_SMOOTH = 6
"""With fewer frequencies, noise cannot be told from a trend, and the curve goes through all."""

_HIGHEST_DEGREE = 5
# η = this × sinh(polynomial): a logarithm for any real mount, which can still pass through 0.
_SMALL_LOSS_FACTOR = 1e-3
# Polynomials are clipped to this size, so that their exponentials stay finite.
_LARGEST_EXPONENT = 60
# The fit and the estimate of the noise alternate this many times.
_NOISE_PASSES = 3
_LEAST_NOISE_FACTOR = 1e-4
_MOST_EVALUATIONS = 60
# A robust fit has Cauchy's loss, with this scale in standard errors. It takes the noise from the
# median squared residual, which is that of χ² with one degree of freedom.
_CAUCHY_SCALE = 2.4
_MEDIAN_OF_CHI_SQUARE = 0.455
# The first guess keeps each loss angle within this many rad, and η at least this large.
_LARGEST_STARTING_LOSS_ANGLE = 1.4
_LEAST_STARTING_LOSS_FACTOR = 0.01


@dataclass(frozen=True)
class StiffnessCurve:
    """A mount's complex stiffness against frequency.

    Attributes
    ----------
    span
        The lowest and the highest frequency that was fitted, in rad/s. Beyond them it is constant.
    degrees
        Of the polynomials for k and for η.
    coefficients, covariance
        Those of the first polynomial and then of the second, shape (n,), and their covariance.
    noise_factors
        The readings' scatter over their stated errors, of the amplitude and of the phase.
    degrees_of_freedom
        Those of that scatter. Infinite if the stated errors were taken as they are.
    information_criterion
        The Bayesian information criterion. Lower is better.
    """

    span: tuple[float, float]
    degrees: tuple[int, int]
    coefficients: Floats
    covariance: Floats
    noise_factors: Floats
    degrees_of_freedom: float
    information_criterion: float

    @property
    def is_smoothed(self) -> bool:
        """False if the readings were too few, so that the curve goes through them all."""
        return bool(np.isfinite(self.degrees_of_freedom))

    def at(self, frequencies: Floats) -> Complexes:
        """K = k(1 + iη) in N/m, at frequencies in rad/s, shape (frequencies,)."""
        return _complex_stiffness(_basis(frequencies, self.span, self.degrees) @ self.coefficients)

    def bounds(self, frequencies: Floats, confidence: float) -> Floats:
        """Two-sided intervals: each polynomial ± Student's t × its standard error.

        Parameters
        ----------
        frequencies
            In rad/s, shape (frequencies,).
        confidence
            With 0, both ends are the curve itself.

        Returns
        -------
        Shape (2, 2, frequencies): the lower and the upper end, each of k in N/m and of η.
        """
        basis = _basis(frequencies, self.span, self.degrees)
        polynomials = basis @ self.coefficients
        standard_errors = np.sqrt(abs(((basis @ self.covariance) * basis).sum(axis=2)))
        half_width = standard_errors * stdtrit(self.degrees_of_freedom, (1 + confidence) / 2)
        lower = _stiffness_and_loss_factor(polynomials - half_width)
        upper = _stiffness_and_loss_factor(polynomials + half_width)
        return np.array([lower, upper])

    def residuals(self, readings: Readings) -> Complexes:
        """ln(reading / predicted): the amplitude's error as a share, plus i × the phase's."""
        predicted = readings.predict(self.at(readings.frequencies))
        return np.asarray(np.log(readings.ratios / predicted))


@dataclass(frozen=True)
class _LeastSquaresProblem:
    """The weighted residuals of all amplitudes and then of all phases, and their Jacobian."""

    readings: Readings
    basis: Floats

    def residuals(self, coefficients: Floats, noise_factors: Floats) -> Floats:
        predicted = self.readings.predict(_complex_stiffness(self.basis @ coefficients))
        log_ratios = np.log(predicted / self.readings.ratios)
        scores = np.asarray(log_ratios / self.readings.errors, complex)
        return _amplitudes_then_phases(scores, noise_factors)

    def jacobian(self, coefficients: Floats, noise_factors: Floats) -> Floats:
        stiffness, loss_factor = _stiffness_and_loss_factor(self.basis @ coefficients)
        # ln K has the derivative 1 by the first polynomial, and this one by the second.
        by_loss = 1j * np.hypot(loss_factor, _SMALL_LOSS_FACTOR) / (1 + 1j * loss_factor)
        by_coefficients = self.basis[0] + by_loss[:, None] * self.basis[1]
        sensitivity = self.readings.sensitivity(stiffness * (1 + 1j * loss_factor))
        weights = sensitivity / self.readings.errors
        derivatives = np.asarray(weights[:, None] * by_coefficients, complex)
        return _amplitudes_then_phases(derivatives, noise_factors)

    def solve(self, start: Floats, noise_factors: Floats, robust: bool) -> Floats:
        """The best coefficients for this noise."""
        result = least_squares(
            self.residuals,
            start,
            self.jacobian,
            args=(noise_factors,),
            loss="cauchy" if robust else "linear",
            f_scale=_CAUCHY_SCALE,
            max_nfev=_MOST_EVALUATIONS,
        )
        return result.x

    def estimate_noise(
        self, coefficients: Floats, noise_factors: Floats, robust: bool
    ) -> tuple[Floats, float]:
        """New noise factors from the residuals, and their degrees of freedom together."""
        count = len(self.readings)
        # Amplitudes and phases each have their own noise, and their own share of the fit.
        orthonormal = np.linalg.qr(self.jacobian(coefficients, noise_factors))[0]
        leverage = (orthonormal**2).reshape(2, -1).sum(axis=1)
        degrees_of_freedom = np.maximum(count - leverage, 1)
        squares = self.residuals(coefficients, np.ones(2)).reshape(2, -1) ** 2
        if robust:
            sums = count * np.median(squares, axis=1) / _MEDIAN_OF_CHI_SQUARE
        else:
            sums = squares.sum(axis=1)
        # Each borrows a little from the other, so that neither can vanish in a short table.
        pooled_variance = sums.sum() / degrees_of_freedom.sum()
        factors = np.sqrt((sums + pooled_variance) / (degrees_of_freedom + 1))
        return np.maximum(factors, _LEAST_NOISE_FACTOR), float(degrees_of_freedom.sum())


def select_curve(readings: Readings) -> tuple[StiffnessCurve, StiffnessCurve]:
    """Fit every pair of degrees, and choose by the Bayesian information criterion.

    Returns
    -------
    The best curve, and one with a degree more in each polynomial, whose intervals allow for the
    choice. With too few frequencies to smooth, both are the curve through all of them.
    """
    count = readings.frequency_count
    if count < FEWEST_TO_SMOOTH:
        interpolating = fit_curve(readings, (count - 1, count - 1))
        return interpolating, interpolating
    degrees = range(min(_HIGHEST_DEGREE, count // 2 - 1) + 1)
    curves = (fit_curve(readings, pair) for pair in product(degrees, degrees))
    best = min(curves, key=lambda curve: curve.information_criterion)
    stiffness_degree, loss_degree = best.degrees
    return best, fit_curve(readings, (stiffness_degree + 1, loss_degree + 1))


def fit_curve(readings: Readings, degrees: tuple[int, int], robust: bool = False) -> StiffnessCurve:
    """Fit the two polynomials, by weighted nonlinear least squares on ln(predicted / reading).

    For n readings, p coefficients, weighted residuals r and the noise factors s of the amplitudes
    and of the phases, the information criterion is Σ r² + 2n Σ ln s + p ln 2n.

    Parameters
    ----------
    readings
        Each with a finite stiffness of its own.
    degrees
        Of the polynomials for k and for η.
    robust
        Whether to use Cauchy's loss, so that a few outliers hardly move the curve.
    """
    span = (float(readings.frequencies.min()), float(readings.frequencies.max()))
    problem = _LeastSquaresProblem(readings, _basis(readings.frequencies, span, degrees))
    coefficients = _starting_coefficients(readings, problem.basis)
    noise_factors = np.ones(2)
    degrees_of_freedom = np.inf
    if readings.frequency_count < FEWEST_TO_SMOOTH:
        coefficients = problem.solve(coefficients, noise_factors, robust)
    else:
        for _ in range(_NOISE_PASSES):
            coefficients = problem.solve(coefficients, noise_factors, robust)
            noise_factors, degrees_of_freedom = problem.estimate_noise(
                coefficients, noise_factors, robust
            )

    inverse_jacobian = np.linalg.pinv(problem.jacobian(coefficients, noise_factors))
    chi_square = (problem.residuals(coefficients, noise_factors) ** 2).sum()
    deviance = chi_square + 2 * len(readings) * np.log(noise_factors).sum()
    penalty = len(coefficients) * np.log(2 * len(readings))
    return StiffnessCurve(
        span=span,
        degrees=degrees,
        coefficients=coefficients,
        covariance=inverse_jacobian @ inverse_jacobian.T,
        noise_factors=noise_factors,
        degrees_of_freedom=degrees_of_freedom,
        information_criterion=float(deviance + penalty),
    )


def _starting_coefficients(readings: Readings, basis: Floats) -> Floats:
    """A linear fit to each reading's own K, weighted by how well that is known."""
    pointwise = readings.pointwise_stiffness
    weights = abs(readings.sensitivity(pointwise)) / readings.errors
    weights = np.minimum(weights, np.quantile(weights, 0.75))
    loss_angle = np.angle(pointwise).clip(
        -_LARGEST_STARTING_LOSS_ANGLE, _LARGEST_STARTING_LOSS_ANGLE
    )
    loss_factor = np.tan(loss_angle)
    if len(readings) >= FEWEST_TO_SMOOTH:  # One by one, small loss factors are mostly noise.
        mean = np.average(loss_factor, weights=weights**2)
        loss_factor = np.full(len(readings), max(mean, _LEAST_STARTING_LOSS_FACTOR))
    stiffness = abs(pointwise) / np.hypot(1, loss_factor)
    targets = np.array([np.log(stiffness), np.arcsinh(loss_factor / _SMALL_LOSS_FACTOR)])
    design_matrix = (basis * weights[:, None]).reshape(-1, basis.shape[2])
    return np.asarray(np.linalg.lstsq(design_matrix, (targets * weights).ravel())[0], float)


def _basis(frequencies: Floats, span: tuple[float, float], degrees: tuple[int, int]) -> Floats:
    """What each coefficient adds to the two polynomials: shape (2, frequencies, coefficients)."""
    low, high = np.log(span)
    # ln Ω, mapped from the span onto [−1, 1].
    position = (2 * np.log(frequencies).clip(low, high) - low - high) / max(high - low, 1e-9)
    stiffness_degree, loss_degree = degrees
    basis = np.zeros((2, len(position), stiffness_degree + loss_degree + 2))
    basis[0, :, : stiffness_degree + 1] = legvander(position, stiffness_degree)
    basis[1, :, stiffness_degree + 1 :] = legvander(position, loss_degree)
    return basis


def _stiffness_and_loss_factor(polynomials: Floats) -> Floats:
    """Rows of k and η, from the values of the two polynomials."""
    for_stiffness, for_loss = polynomials.clip(-_LARGEST_EXPONENT, _LARGEST_EXPONENT)
    return np.array([np.exp(for_stiffness), _SMALL_LOSS_FACTOR * np.sinh(for_loss)])


def _complex_stiffness(polynomials: Floats) -> Complexes:
    """k(1 + iη), from the values of the two polynomials."""
    stiffness, loss_factor = _stiffness_and_loss_factor(polynomials)
    return np.asarray(stiffness * (1 + 1j * loss_factor))


def _amplitudes_then_phases(values: Complexes, noise_factors: Floats) -> Floats:
    """The real parts above the imaginary parts, each over its own noise factor."""
    return np.concatenate([values.real / noise_factors[0], values.imag / noise_factors[1]])
