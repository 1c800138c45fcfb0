"""Balancing in one plane from amplitudes alone.

With the trial mass t, a linear machine reads a = g·|t − C|, where C is the correction. So C is
found by trilateration with an unknown scale. For t = 0, m and −m that is Beda's construction.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.optimize import least_squares

from spinward.arrays import Complexes, Floats
from spinward.studies.fitting.balancing.correction import (
    AROUND,
    LIMIT,
    Correction,
    direction,
    standard_errors,
    widening,
)

# Distances from a point, in units of the heaviest trial mass.
_COARSE, _FINE = np.geomspace(1e-3, 1e3, 160), np.geomspace(1e-5, 1e3, 1200)
_STARTS = 8


@dataclass(frozen=True)
class Runs:
    """Each run's trial mass and amplitude, and the share to which an amplitude is good."""

    trials: Complexes
    amplitudes: Floats
    error: float

    @property
    def heaviest(self) -> float:
        return float(abs(self.trials).max())

    @property
    def spare(self) -> int:
        return len(self.trials) - 3

    @property
    def errors(self) -> Floats:
        return standard_errors(self.amplitudes, self.error)

    def gain(self, corrections: Complexes | complex) -> Floats:
        """The amplitude for a unit of mass that suits each of the `corrections` best."""
        reach = abs(np.subtract.outer(corrections, self.trials)) / self.errors
        return np.asarray(reach @ (self.amplitudes / self.errors) / (reach**2).sum(axis=-1))

    def expected(self, corrections: Complexes | complex, trials: Complexes) -> Floats:
        """The amplitudes at some `trials` under each of the `corrections`."""
        distances = abs(np.subtract.outer(corrections, trials))
        return np.asarray(self.gain(corrections)[..., None] * distances)

    def residuals(self, corrections: Complexes | complex) -> Floats:
        return (self.expected(corrections, self.trials) - self.amplitudes) / self.errors

    def chi_square(self, corrections: Complexes | complex) -> Floats:
        return np.asarray((self.residuals(corrections) ** 2).sum(axis=-1))


@dataclass(frozen=True)
class Solution:
    """What the runs say.

    Attributes:
        corrections: One, or two that such trial masses can never tell apart.
        rivals: Others that fit worse, but within the error of the readings.
        effect: By how much χ² is lower than for a trial mass without any effect.
    """

    corrections: list[Correction]
    rivals: list[complex]
    chi_square: float
    effect: float


def solve(runs: Runs) -> Solution:
    """The least-squares correction. It needs three different `trials`, of which one may be 0."""
    best, *others = _minima(runs)
    least = float(runs.chi_square(best))
    level = np.average(runs.amplitudes, weights=runs.errors**-2)
    effect = float((((runs.amplitudes - level) / runs.errors) ** 2).sum()) - least
    limit = least + LIMIT * widening(least, runs.spare) ** 2
    circle = _circle(runs)
    if circle is not None and _differ(runs, best, twin := _twin(runs, circle, best)):
        pair = sorted((best, twin), key=direction)
        return Solution([_region(runs, c, limit, [], circle) for c in pair], [], least, effect)
    rivals = [c for c in others if runs.chi_square(c) <= limit and abs(c) < 1e2 * runs.heaviest]
    return Solution([_region(runs, best, limit, rivals, None)], rivals, least, effect)


def deciding_run(runs: Runs, pair: Complexes, angles: Floats) -> tuple[complex, Floats, float]:
    """The heaviest trial mass, at that one of the `angles` which tells a `pair` apart best.

    Also the amplitudes that each would give, and their distance in standard errors.
    """
    trials = runs.heaviest * np.exp(1j * angles)
    expected = runs.expected(pair, trials)
    errors = standard_errors(expected.ravel(), runs.error).reshape(expected.shape)
    apart = abs(expected[0] - expected[1]) / np.hypot(*errors)
    best = int(apart.round(4).argmax())
    return complex(trials[best]), expected[:, best], float(apart[best])


def _minima(runs: Runs) -> list[complex]:
    """The distinct local minima of χ², best first."""
    # Off the round angles, where a descent would stay on a line of symmetry.
    grid = runs.heaviest * np.outer(_COARSE, AROUND * np.exp(0.013j))
    values = runs.chi_square(grid)
    lowest = values == ndimage.minimum_filter(values, 3, mode=("nearest", "wrap"))
    starts = grid[lowest][values[lowest].argsort()[:_STARTS]]
    found: list[complex] = []
    refined = np.array([_refined(runs, start) for start in starts])
    for each in refined[runs.chi_square(refined).argsort()].tolist():
        if all(_differ(runs, each, other) for other in found):
            found.append(each)
    return found


def _refined(runs: Runs, start: complex) -> complex:
    size = runs.heaviest

    def residuals(x: Floats) -> Floats:
        return runs.residuals(size * complex(x[0], x[1]))

    found = least_squares(
        residuals,
        [start.real / size, start.imag / size],
        jac="3-point",
        xtol=1e-12,
        ftol=1e-12,
        gtol=1e-14,
    )
    return size * complex(found.x[0], found.x[1])


def _differ(runs: Runs, one: complex, other: complex) -> bool:
    return abs(one - other) > 2e-3 * max(abs(one), 0.1 * runs.heaviest)


def _terms(points: Complexes) -> Floats:
    """Their weighted sum is 0 on a circle or a line, and has one sign on each side of it."""
    return np.stack([abs(points) ** 2, 2 * points.real, 2 * points.imag, np.ones(points.shape)], -1)


def _circle(runs: Runs) -> Floats | None:
    """The weights of the line or circle through all trial masses. Any three have one."""
    terms = _terms(runs.trials / runs.heaviest)
    circle: Floats = np.linalg.svd(terms)[2][-1]
    return circle if abs(terms @ circle).max() < 5e-3 else None


def _twin(runs: Runs, circle: Floats, correction: complex) -> complex:
    """Its image in the `circle`, which gives the same readings.

    Inversion in a circle keeps the ratios of the distances to that circle's points (Apollonius).
    """
    square, x, y, constant = circle
    z = correction.conjugate() / runs.heaviest
    image = -(complex(x, y) * z + constant) / (square * z + complex(x, -y) or 1e-9)
    return _refined(runs, runs.heaviest * image)


def _region(
    runs: Runs, centre: complex, limit: float, rivals: list[complex], circle: Floats | None
) -> Correction:
    """Along each ray from `centre`, the farthest point with χ² under the `limit`.

    One of two candidates has only the part on its own side of the `circle`.
    """
    radii = runs.heaviest * _FINE
    inside = np.column_stack([runs.chi_square(centre + radii * way) <= limit for way in AROUND])
    if circle is not None:
        sides = _terms(centre / runs.heaviest + np.outer(_FINE, AROUND)) @ circle
        inside &= sides * sides[0].mean() >= 0
    inside[0] = True
    if inside[-1].any():
        return Correction(centre, np.empty(0, complex))
    reach = radii[len(radii) - inside[::-1].argmax(axis=0)]
    for rival in rivals:  # Its region may be narrow enough to slip between two rays.
        ray = abs(np.angle((rival - centre) / AROUND)).argmin()
        reach[ray] = max(reach[ray], abs(rival - centre))
    return Correction(centre, centre + reach * AROUND)
