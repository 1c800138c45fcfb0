"""A smooth stiffness and loss factor through the readings of a shaker test.

ln k and ln η are polynomials in ln Ω, whose degrees the Bayesian information criterion chooses.
They are fitted to the readings themselves, where the noise is, and not to each one's k and η.
"""

from dataclasses import dataclass
from itertools import product
from typing import Literal

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.optimize import least_squares
from scipy.special import stdtrit

from spinward.arrays import Complexes, Floats
from spinward.studies.fitting.mounts.base_excitation import Readings

# With fewer frequencies, noise cannot be told from a trend, and the curve goes through them all.
FEWEST = 6
_HIGHEST_DEGREE = 5
# η = this × sinh(polynomial): a logarithm for any real mount, which can still pass through 0.
_SMALL_LOSS = 1e-3
_LEAST_NOISE = 1e-4


@dataclass(frozen=True)
class Curve:
    """The coefficients of ln k and then of ln η, over the `span` of frequencies.

    Attributes:
        noise: Factors on the readings' stated errors, of the amplitude and of the phase.
        score: The information criterion. Lower is better.
    """

    span: tuple[float, float]
    degrees: tuple[int, int]
    coefficients: Floats
    covariance: Floats
    noise: Floats
    spare: float
    score: float

    def at(self, frequencies: Floats) -> Complexes:
        """The complex stiffness k(1 + iη)."""
        return _stiffness(_basis(frequencies, self.span, self.degrees) @ self.coefficients)

    def bounds(self, frequencies: Floats, confidence: float) -> Floats:
        """The intervals of k and η: (2 ends, 2 quantities, frequencies)."""
        basis = _basis(frequencies, self.span, self.degrees)
        spread = np.sqrt(abs(((basis @ self.covariance) * basis).sum(axis=2)))
        spread *= stdtrit(self.spare, (1 + confidence) / 2)
        return np.array([_values(basis @ self.coefficients + way * spread) for way in (-1, 1)])

    def residuals(self, readings: Readings) -> Complexes:
        """ln(reading / expected): the error of the amplitude as a share, and i × the phase's."""
        return np.asarray(
            np.log(readings.ratios / readings.expected(self.at(readings.frequencies)))
        )


def choose(readings: Readings) -> tuple[Curve, Curve]:
    """The best curve, and one with a degree more, whose intervals allow for the choice."""
    count = len(np.unique(readings.frequencies))
    if count < FEWEST:
        through = fit(readings, (count - 1, count - 1))
        return through, through
    degrees = range(min(_HIGHEST_DEGREE, count // 2 - 1) + 1)
    best = min((fit(readings, (a, b)) for a, b in product(degrees, degrees)), key=lambda c: c.score)
    return best, fit(readings, (best.degrees[0] + 1, best.degrees[1] + 1))


def fit(readings: Readings, degrees: tuple[int, int], robust: bool = False) -> Curve:
    """The curve of these degrees. A `robust` one is hardly moved by a few wild readings."""
    span = (float(readings.frequencies.min()), float(readings.frequencies.max()))
    basis, count = _basis(readings.frequencies, span, degrees), len(readings)
    known = len(np.unique(readings.frequencies)) < FEWEST

    def parts(values: Complexes, noise: Floats) -> Floats:
        return np.concatenate([values.real / noise[0], values.imag / noise[1]])

    def residuals(x: Floats, noise: Floats) -> Floats:
        expected = readings.expected(_stiffness(basis @ x))
        return parts(np.asarray(np.log(expected / readings.ratios) / readings.errors), noise)

    def jacobian(x: Floats, noise: Floats) -> Floats:
        loss = _values(basis @ x)[1]
        by_loss = 1j * np.hypot(loss, _SMALL_LOSS) / (1 + 1j * loss)
        weight = readings.sensitivity(_stiffness(basis @ x)) / readings.errors
        return parts(weight[:, None] * (basis[0] + by_loss[:, None] * basis[1]), noise)

    x, noise = _start(readings, basis), np.ones(2)
    spare = np.full(2, np.inf)
    loss: Literal["cauchy", "linear"] = "cauchy" if robust else "linear"
    for _ in range(1 if known else 3):
        x = least_squares(
            residuals, x, jacobian, args=(noise,), loss=loss, f_scale=2.4, max_nfev=60
        ).x
        if not known:
            # Amplitudes and phases each have their own noise, and their own share of the fit.
            used = (np.linalg.qr(jacobian(x, noise))[0] ** 2).reshape(2, -1).sum(axis=1)
            spare = np.maximum(count - used, 1)
            left = residuals(x, np.ones(2)).reshape(2, -1) ** 2
            squares = count * np.median(left, axis=1) / 0.455 if robust else left.sum(axis=1)
            # Each borrows a little from the other, so that neither can vanish in a short table.
            noise = np.sqrt((squares + squares.sum() / spare.sum()) / (spare + 1))
            noise = np.maximum(noise, _LEAST_NOISE)
    inverse = np.linalg.pinv(jacobian(x, noise))
    score = (residuals(x, noise) ** 2).sum() + 2 * count * np.log(noise).sum()
    score += len(x) * np.log(2 * count)
    return Curve(span, degrees, x, inverse @ inverse.T, noise, spare.sum(), float(score))


def _start(readings: Readings, basis: Floats) -> Floats:
    """Coefficients from each reading's own K, weighted by how well it is known."""
    own = readings.stiffness
    weights = abs(readings.sensitivity(own)) / readings.errors
    weights = np.minimum(weights, np.quantile(weights, 0.75))
    loss = np.tan(np.angle(own).clip(-1.4, 1.4))
    if len(readings) >= FEWEST:  # One by one, small loss factors are mostly noise.
        loss = np.full(len(own), max(np.average(loss, weights=weights**2), 0.01))
    values = np.array([np.log(abs(own) / np.hypot(1, loss)), np.arcsinh(loss / _SMALL_LOSS)])
    rows = (basis * weights[:, None]).reshape(-1, basis.shape[2])
    return np.asarray(np.linalg.lstsq(rows, (values * weights).ravel())[0], float)


def _basis(frequencies: Floats, span: tuple[float, float], degrees: tuple[int, int]) -> Floats:
    """What each coefficient adds to the two polynomials: (2, frequencies, coefficients)."""
    low, high = np.log(span)
    x = (2 * np.log(frequencies).clip(low, high) - low - high) / max(high - low, 1e-9)
    basis = np.zeros((2, len(x), sum(degrees) + 2))
    basis[0, :, : degrees[0] + 1] = legvander(x, degrees[0])
    basis[1, :, degrees[0] + 1 :] = legvander(x, degrees[1])
    return basis


def _values(polynomials: Floats) -> Floats:
    stiffness, loss = polynomials.clip(-60, 60)
    return np.array([np.exp(stiffness), _SMALL_LOSS * np.sinh(loss)])


def _stiffness(polynomials: Floats) -> Complexes:
    stiffness, loss = _values(polynomials)
    return np.asarray(stiffness * (1 + 1j * loss))
