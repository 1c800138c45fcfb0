"""A Weibull or lognormal S-N line, fitted by maximum likelihood to censored tests.

    ln N = log_life + slope · ln(S / reference_stress) + scale · noise

The noise is standard normal for a lognormal life, and standard smallest extreme value for a Weibull
life. The likelihood is that of ln N, not of N.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog
from scipy.special import log_ndtr

from spinward.arrays import Bools, Floats
from spinward.errors import InputError, SolveError
from spinward.studies.fitting.life.life_data import LifeData, require_enough_failures
from spinward.studies.fitting.life.maximum_likelihood import maximise_likelihood

# An offset of ln N moves with the slope, but little, so a few passes settle the first guess.
_SLOPE_PASSES = 8
# In ln N: a scatter below the first is none, and no search starts from a scale below the second.
_NO_SCATTER = 1e-6
_LEAST_STARTING_SCALE = 1e-3
# Intervals that leave ln of the scale a larger variance than this do not fix it.
_LARGEST_LOG_SCALE_VARIANCE = 9


@dataclass(frozen=True)
class LifeFit:
    """A life model, fitted to its `data` and in their units.

    Attributes
    ----------
    distribution
        "weibull", "lognormal" or "random-fatigue-limit".
    reference_stress
        The geometric mean of the failures' stresses.
    parameters
        ln of the life at the reference stress, the slope of ln N against ln S there, and ln of the
        scale: shape (3,). A random fatigue limit adds two. The order is that of `PARAMETERS` in
        `spinward.models.life.parameter_uncertainty`.
    covariance
        Of the parameters. The row and the column of a slope that was assumed are 0.
    """

    distribution: str
    reference_stress: float
    parameters: Floats
    covariance: Floats
    log_likelihood: float
    data: LifeData

    @property
    def log_life(self) -> float:
        """The location of ln N at the reference stress."""
        return float(self.parameters[0])

    @property
    def slope(self) -> float:
        """The slope of ln N against the logarithm of stress."""
        return float(self.parameters[1])

    @property
    def scale(self) -> float:
        """The scale of the scatter of ln N."""
        return float(np.exp(self.parameters[2]))

    @property
    def slope_standard_error(self) -> float:
        """From the covariance of the parameters."""
        return float(np.sqrt(self.covariance[1, 1]))


def log_likelihood_terms(
    distribution: str,
    residual: Floats,
    log_scale: float,
    failed: Bools,
    width: Floats | None = None,
) -> Floats:
    """Each test's term of the censored log-likelihood, in closed form.

    With z = residual / scale, a failure has the density of ln N, and a run-out the probability of
    surviving:

        Weibull     failure: z − e^z − ln scale     run-out: −e^z
        lognormal   failure: ln φ(z) − ln scale     run-out: ln Φ(−z)

    A failure between two inspections has ln(F(z) − F(z − width / scale)), where F is the
    distribution function of the noise.

    Parameters
    ----------
    distribution
        "weibull" or "lognormal".
    residual
        ln N less the model's location.
    log_scale
        ln of the scale.
    failed
        False for a run-out. It broadcasts with `residual`.
    width
        That of each failure's interval of ln N, which ends at `residual`: 0 for an exact life, and
        infinite before the first inspection. It broadcasts too. None if all lives are exact.

    Returns
    -------
    The terms, in the shape of `residual`.
    """
    z = residual / np.exp(log_scale)
    if width is not None:
        exact = log_likelihood_terms(distribution, residual, log_scale, failed)
        between = _log_probability_between(distribution, z - width / np.exp(log_scale), z)
        return np.where(failed & (width > 0), between, exact)
    if distribution == "weibull":
        return np.asarray(failed * (z - log_scale) - np.exp(z))
    log_density = -(z**2) / 2 - log_scale - np.log(2 * np.pi) / 2
    log_survival = log_ndtr(-z)
    return np.asarray(np.where(failed, log_density, log_survival))


def _log_probability_between(distribution: str, low: Floats, high: Floats) -> Floats:
    """ln(F(high) − F(low)) of the standard noise, in forms that keep their digits in the tails."""
    with np.errstate(all="ignore"):
        if distribution == "weibull":
            hazard_between = -np.exp(high) * np.expm1(low - high)
            return np.asarray(np.log(-np.expm1(-hazard_between)) - np.exp(low))
        # The normal law is symmetric, so an interval in its upper tail is mirrored into the lower.
        is_upper = low > 0
        larger = log_ndtr(np.where(is_upper, -low, high))
        smaller = log_ndtr(np.where(is_upper, -high, low))
        return np.asarray(larger + np.log(-np.expm1(smaller - larger)))


def fit_line(
    data: LifeData,
    distribution: str,
    slope: float | None = None,
    log_offset: Callable[[float], Floats] | None = None,
) -> LifeFit:
    """Fit the module's line, by maximising Σ count × `log_likelihood_terms`.

    Parameters
    ----------
    data
        The tests, in any units.
    distribution
        "weibull" or "lognormal".
    slope
        A slope to assume, which then has no variance. 0 fits tests at one level.
    log_offset
        A function of the slope that gives a term to add to each ln N, shape (rows,).

    Returns
    -------
    The fit, in the units of the data.

    Raises
    ------
    InputError
        If the failures are too few, at one stress, or without any scatter.
    SolveError
        If the likelihood has no clear maximum.
    """
    is_free = np.array([True, slope is None, True])
    require_enough_failures(data, minimum=int(is_free.sum()), slope_is_free=slope is None)
    log_reference_stress = data.mean_log_failure_stress()
    log_stresses = np.log(data.stress) - log_reference_stress
    log_lives = np.log(data.life)
    width = data.log_interval_width
    to_the_middle = np.log(data.middle_life) - log_lives
    if width is not None:
        _require_scatter_between_inspections(data, slope)

    def all_parameters(free_parameters: Floats) -> Floats:
        if slope is None:
            return free_parameters
        log_life, log_scale = free_parameters
        return np.array([log_life, slope, log_scale])

    def residuals(log_life: float, trial_slope: float) -> Floats:
        offset = log_offset(trial_slope) if log_offset else 0
        return np.asarray(log_lives + offset - log_life - trial_slope * log_stresses)

    def log_likelihood(free_parameters: Floats) -> float:
        log_life, trial_slope, log_scale = all_parameters(free_parameters)
        residual = residuals(log_life, trial_slope)
        terms = log_likelihood_terms(distribution, residual, log_scale, data.failed, width)
        return float(data.count @ terms)

    def least_squares_slope() -> float:
        trial_slope = -1.0
        for _ in range(_SLOPE_PASSES):
            residual = residuals(0, trial_slope) + to_the_middle
            trial_slope += np.polyfit(log_stresses[data.failed], residual[data.failed], 1)[0]
        return trial_slope

    first_slope = least_squares_slope() if slope is None else slope
    starts = _starting_points(residuals(0, first_slope) + to_the_middle, first_slope, data)
    maximum = maximise_likelihood(log_likelihood, [start[is_free] for start in starts])
    if width is not None and maximum.covariance[-1, -1] > _LARGEST_LOG_SCALE_VARIANCE:
        raise SolveError("These inspections do not fix the scatter of life. Add more of them.")
    covariance = np.zeros((3, 3))
    covariance[np.ix_(is_free, is_free)] = maximum.covariance
    return LifeFit(
        distribution=distribution,
        reference_stress=float(np.exp(log_reference_stress)),
        parameters=all_parameters(maximum.parameters),
        covariance=covariance,
        log_likelihood=maximum.log_likelihood,
        data=data,
    )


def _require_scatter_between_inspections(data: LifeData, slope: float | None) -> None:
    """Refuse tests that one line without any scatter would explain, by linear programming."""
    line = np.column_stack([np.ones(len(data.life)), np.log(data.stress)])
    seen_whole = data.least_life > 0
    through_all = linprog(
        c=[0, 0],
        A_ub=np.vstack([line[data.failed], -line[seen_whole]]),
        b_ub=np.append(np.log(data.life[data.failed]), -np.log(data.least_life[seen_whole])),
        bounds=[(None, None), (slope, slope)],
    )
    if through_all.success:
        raise InputError(
            "has inspections too far apart to show the scatter: lives without any would fit them "
            "all. Inspect more often, or test more specimens."
        )


def _starting_points(log_lives: Floats, slope: float, data: LifeData) -> list[Floats]:
    """Two first guesses, from ln N moved along the `slope` to the reference stress."""
    mean = log_lives[data.failed].mean()
    deviation = log_lives[data.failed].std()
    is_on_a_line = deviation < _NO_SCATTER and log_lives.max() < mean + _NO_SCATTER
    if is_on_a_line and not data.is_interval.any():
        raise InputError("has failures that lie exactly on a line, so their scatter is unknown.")
    narrow_scale = max(deviation, _LEAST_STARTING_SCALE)
    wide_scale = max(np.ptp(log_lives), _LEAST_STARTING_SCALE)
    through_the_failures = np.array([mean, slope, np.log(narrow_scale)])
    through_the_longest_test = np.array([log_lives.max(), slope, np.log(wide_scale)])
    return [through_the_failures, through_the_longest_test]
