"""Balancing in one plane from amplitudes alone.

With the trial mass t, a linear machine reads a = g·|t − C|, where C is the correction and g the
gain. So C is found by trilateration with an unknown scale. For t = 0, m and −m that is Beda's
construction. For any trial masses it is the least

    χ²(C) = Σ ((g·|t − C| − a) / σ)²,

where σ is a reading's standard error, and g is the best gain for that C.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage
from scipy.optimize import least_squares

from spinward.arrays import Complexes, Floats
from spinward.studies.fitting.balancing.correction import (
    CHI_SQUARE_LIMIT,
    UNIT_CIRCLE,
    Correction,
    angle_of,
)
from spinward.studies.fitting.balancing.reading_errors import error_inflation, standard_errors

# Radii in units of the heaviest trial mass: of the search for minima, and of a region's outline.
_SEARCH_RADII = np.geomspace(1e-3, 1e3, 160)
_OUTLINE_RADII = np.geomspace(1e-5, 1e3, 1200)
# The search is turned off the round angles, where a descent would stay on a line of symmetry.
_SEARCH_DIRECTIONS = UNIT_CIRCLE * np.exp(0.013j)
_MOST_DESCENTS = 8
# A local minimum further out than this many of the heaviest trial mass is no rival.
_FARTHEST_RIVAL = 1e2
# Two corrections are the same within this share of their size.
_SAME_CORRECTION = 2e-3
# Trial masses lie on a circle if its equation holds this well, in units of the heaviest.
_ON_A_CIRCLE = 5e-3


@dataclass(frozen=True)
class AmplitudeRuns:
    """The runs of one plane and one sensor.

    A method that takes `corrections`, in kg, takes any shape of them, and keeps it as leading axes.

    Attributes
    ----------
    trial_masses
        In kg, shape (runs,).
    amplitudes
        In the sensor's unit, shape (runs,).
    relative_error
        The standard error of an amplitude, as a share of it.
    """

    trial_masses: Complexes
    amplitudes: Floats
    relative_error: float

    @property
    def heaviest_trial(self) -> float:
        """The largest trial mass, in kg."""
        return float(abs(self.trial_masses).max())

    @property
    def degrees_of_freedom(self) -> int:
        """The runs, less one each for the gain and the correction's size and angle."""
        return len(self.trial_masses) - 3

    @cached_property
    def standard_errors(self) -> Floats:
        """The standard error of each run's amplitude, (runs,), in the amplitudes' unit."""
        return standard_errors(self.amplitudes, self.relative_error)

    def gain(self, corrections: Complexes | complex) -> Floats:
        """The amplitude for 1 kg that suits each correction best."""
        return self._best_gain(_distances(corrections, self.trial_masses))

    def predict(self, corrections: Complexes | complex, trial_masses: Complexes) -> Floats:
        """The amplitudes that other trial masses would give, along a last axis."""
        return np.asarray(self.gain(corrections)[..., None] * _distances(corrections, trial_masses))

    def residuals(self, corrections: Complexes | complex) -> Floats:
        """Each run's misfit in standard errors, along a last axis."""
        # This runs on large grids, so the gain and the prediction share the distances.
        distances = _distances(corrections, self.trial_masses)
        predicted = self._best_gain(distances)[..., None] * distances
        return (predicted - self.amplitudes) / self.standard_errors

    def chi_square(self, corrections: Complexes | complex) -> Floats:
        """The sum of the squared `residuals`, one value for each of the `corrections`."""
        return np.asarray((self.residuals(corrections) ** 2).sum(axis=-1))

    def _best_gain(self, distances: Floats) -> Floats:
        """g = Σ (d a / σ²) / Σ (d / σ)², by weighted least squares, with d = |t − C|."""
        weighted_distances = distances / self.standard_errors
        weighted_amplitudes = self.amplitudes / self.standard_errors
        numerator = weighted_distances @ weighted_amplitudes
        return np.asarray(numerator / (weighted_distances**2).sum(axis=-1))


@dataclass(frozen=True)
class AmplitudeSolution:
    """The corrections that fit the runs.

    Attributes
    ----------
    corrections
        One, or two that such trial masses can never tell apart.
    rivals
        Other corrections, in kg, that fit worse but within the error of the readings.
    chi_square
        That of the best fit.
    trial_effect
        By how much χ² is lower than for a trial mass without any effect.
    """

    corrections: list[Correction]
    rivals: list[complex]
    chi_square: float
    trial_effect: float


@dataclass(frozen=True)
class DecidingRun:
    """One more run, which tells two candidates for the correction apart.

    Attributes
    ----------
    trial_mass
        In kg.
    amplitudes
        What the sensor reads if the first candidate is right, and if the second is.
    separation
        The difference between the two, in standard errors.
    """

    trial_mass: complex
    amplitudes: list[float]
    separation: float


def solve(runs: AmplitudeRuns) -> AmplitudeSolution:
    """The correction with the least χ², and its confidence region.

    The region is where χ² exceeds its least value by under `CHI_SQUARE_LIMIT`, or by more if the
    misfit shows the stated error to be too small.

    Parameters
    ----------
    runs
        With three different trial masses or more, of which one may be 0.
    """
    best, *other_minima = _local_minima(runs)
    chi_square = float(runs.chi_square(best))
    trial_effect = _chi_square_without_effect(runs) - chi_square
    inflation = error_inflation(chi_square, runs.degrees_of_freedom)
    limit = chi_square + CHI_SQUARE_LIMIT * inflation**2

    circle = _circle_through_trials(runs)
    if circle is not None:
        image = _image_in_circle(runs, circle, best)
        if _are_distinct(runs, best, image):
            candidates = [
                _with_confidence_region(runs, mass, limit, rivals=[], circle=circle)
                for mass in sorted((best, image), key=angle_of)
            ]
            return AmplitudeSolution(candidates, [], chi_square, trial_effect)

    farthest = _FARTHEST_RIVAL * runs.heaviest_trial
    rivals = [
        mass for mass in other_minima if runs.chi_square(mass) <= limit and abs(mass) < farthest
    ]
    correction = _with_confidence_region(runs, best, limit, rivals, circle=None)
    return AmplitudeSolution([correction], rivals, chi_square, trial_effect)


def choose_deciding_run(
    runs: AmplitudeRuns, candidates: Complexes, angles: Floats, left_on: complex = 0
) -> DecidingRun:
    """Place the heaviest trial mass where two candidates predict the most different amplitudes.

    Parameters
    ----------
    runs
        The runs so far.
    candidates
        Two corrections in kg, shape (2,).
    angles
        Where the trial mass can go, in rad, shape (angles,).
    left_on
        The sum of the trial masses that stay on beside it, in kg.
    """
    trial_masses = runs.heaviest_trial * np.exp(1j * angles)
    predicted = runs.predict(candidates, left_on + trial_masses)
    errors = standard_errors(predicted.ravel(), runs.relative_error).reshape(predicted.shape)
    separations = abs(predicted[0] - predicted[1]) / np.hypot(*errors)
    best = int(separations.round(4).argmax())  # Of angles that tie, the first.
    return DecidingRun(
        trial_mass=complex(trial_masses[best]),
        amplitudes=predicted[:, best].tolist(),
        separation=float(separations[best]),
    )


def _distances(corrections: Complexes | complex, trial_masses: Complexes) -> Floats:
    """|t − C| for every pair, with the trial masses along a last axis."""
    return np.asarray(abs(np.subtract.outer(corrections, trial_masses)))


def _chi_square_without_effect(runs: AmplitudeRuns) -> float:
    """χ² of one constant amplitude for all runs."""
    mean = np.average(runs.amplitudes, weights=runs.standard_errors**-2)
    return float((((runs.amplitudes - mean) / runs.standard_errors) ** 2).sum())


def _local_minima(runs: AmplitudeRuns) -> list[complex]:
    """The distinct local minima of χ², best first, by descents from a polar grid."""
    grid = runs.heaviest_trial * np.outer(_SEARCH_RADII, _SEARCH_DIRECTIONS)
    chi_square = runs.chi_square(grid)
    is_minimum = chi_square == ndimage.minimum_filter(chi_square, 3, mode=("nearest", "wrap"))
    lowest_first = chi_square[is_minimum].argsort()
    starts = grid[is_minimum][lowest_first[:_MOST_DESCENTS]]
    minima = np.array([_descend(runs, start) for start in starts])
    distinct: list[complex] = []
    for minimum in minima[runs.chi_square(minima).argsort()].tolist():
        if all(_are_distinct(runs, minimum, other) for other in distinct):
            distinct.append(minimum)
    return distinct


def _descend(runs: AmplitudeRuns, start: complex) -> complex:
    """The local minimum of χ² that nonlinear least squares reaches from `start`."""
    unit = runs.heaviest_trial

    def residuals(point: Floats) -> Floats:
        return runs.residuals(unit * complex(point[0], point[1]))

    start_point = [start.real / unit, start.imag / unit]
    result = least_squares(
        residuals, start_point, jac="3-point", xtol=1e-12, ftol=1e-12, gtol=1e-14
    )
    return unit * complex(result.x[0], result.x[1])


def _are_distinct(runs: AmplitudeRuns, first: complex, second: complex) -> bool:
    """Whether two corrections differ. Near 0, the trial mass sets the scale."""
    size = max(abs(first), 0.1 * runs.heaviest_trial)
    return abs(first - second) > _SAME_CORRECTION * size


def _circle_terms(points: Complexes) -> Floats:
    """x² + y², 2x, 2y and 1, along a last axis.

    A weighted sum of them is 0 on a circle or a line, and has one sign on each side of it.
    """
    terms = [abs(points) ** 2, 2 * points.real, 2 * points.imag, np.ones(points.shape)]
    return np.stack(terms, axis=-1)


def _circle_through_trials(runs: AmplitudeRuns) -> Floats | None:
    """The weights of the line or circle through all trial masses, if any. Any three have one."""
    terms = _circle_terms(runs.trial_masses / runs.heaviest_trial)
    circle: Floats = np.linalg.svd(terms)[2][-1]
    return circle if abs(terms @ circle).max() < _ON_A_CIRCLE else None


def _image_in_circle(runs: AmplitudeRuns, circle: Floats, correction: complex) -> complex:
    """A correction's image in the `circle`, which gives the same readings.

    Inversion in a circle keeps the ratios of the distances to that circle's points (Apollonius).
    """
    square_weight, x_weight, y_weight, constant = circle
    conjugate = correction.conjugate() / runs.heaviest_trial
    numerator = complex(x_weight, y_weight) * conjugate + constant
    denominator = square_weight * conjugate + complex(x_weight, -y_weight)
    image = -numerator / (denominator or 1e-9)  # The centre's image is at infinity.
    return _descend(runs, runs.heaviest_trial * image)


def _with_confidence_region(
    runs: AmplitudeRuns, mass: complex, limit: float, rivals: list[complex], circle: Floats | None
) -> Correction:
    """Outline a region: along each ray from `mass`, the farthest point with χ² under the `limit`.

    One of two candidates has only the part on its own side of the `circle`.
    """
    radii = runs.heaviest_trial * _OUTLINE_RADII
    along_rays = [runs.chi_square(mass + radii * direction) for direction in UNIT_CIRCLE]
    is_inside = np.column_stack(along_rays) <= limit  # Shape (radii, rays).
    if circle is not None:
        points = mass / runs.heaviest_trial + np.outer(_OUTLINE_RADII, UNIT_CIRCLE)
        sides = _circle_terms(points) @ circle
        own_side = sides[0].mean()
        is_inside &= sides * own_side >= 0
    is_inside[0] = True
    if is_inside[-1].any():
        return Correction(mass, outline=np.empty(0, complex))
    just_beyond_farthest = len(radii) - is_inside[::-1].argmax(axis=0)
    outline_radii = radii[just_beyond_farthest]
    for rival in rivals:  # Its region may be narrow enough to slip between two rays.
        ray = abs(np.angle((rival - mass) / UNIT_CIRCLE)).argmin()
        outline_radii[ray] = max(outline_radii[ray], abs(rival - mass))
    return Correction(mass, outline=mass + outline_radii * UNIT_CIRCLE)
