"""Confidence bounds of a life fit, from the same parameter errors that a Monte Carlo run draws."""

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

from spinward.arrays import Floats
from spinward.models.life.parameter_uncertainty import parameter_errors
from spinward.models.life.sn_curve import standard_noise
from spinward.studies.fitting.estimate import Estimate
from spinward.studies.fitting.life import random_fatigue_limit
from spinward.studies.fitting.life.censored_regression import LifeFit

_SAMPLES = 2**14
# With a random fatigue limit, each sample's quantile takes a bisection over a quadrature.
_SAMPLES_WITH_A_LIMIT = 2**9


def sample_parameters(fit: LifeFit, count: int = _SAMPLES) -> Floats:
    """Sets of parameters, each as likely as another to be the true one.

    `spinward.models.life.parameter_uncertainty` has the law of the errors. They are taken at
    unscrambled Sobol' points, so the same fit always gives the same bounds.

    Parameters
    ----------
    fit
        The fit whose covariance is sampled.
    count
        The number of samples, a power of 2.

    Returns
    -------
    Shape (parameters, count).
    """
    # Half a cell keeps the first point off 0, whose normal score is infinite.
    points = qmc.Sobol(len(fit.parameters), scramble=False).random(count) + 0.5 / count
    scores = ndtri(points).T
    deviations = parameter_errors(
        fit.covariance, fit.data.specimen_count, fit.data.failure_count, scores
    )
    return np.asarray(fit.parameters[:, None] + deviations)


def two_sided_interval(samples: Floats, confidence: float) -> Floats:
    """The quantiles (1 ∓ confidence) / 2 of `samples`, shape (..., samples), as shape (2, ...)."""
    tails = [(1 - confidence) / 2, (1 + confidence) / 2]
    return np.asarray(np.quantile(samples, tails, axis=-1, method="inverted_cdf"))


def estimate_with_interval(value: float, samples: Floats, confidence: float) -> Estimate:
    """A fitted value, with the two-sided interval of its `samples`, shape (samples,)."""
    low, high = two_sided_interval(samples, confidence).tolist()
    return Estimate(value, low, high)


def life_quantiles(fit: LifeFit, stress: Floats, probability: float, confidence: float) -> Floats:
    """The life by which a share has failed, with its confidence bounds.

    For a line, in closed form, with z the quantile of the standard noise:

        ln N = log_life + slope · ln(S / reference_stress) + scale · z

    Parameters
    ----------
    fit
        The fitted model.
    stress
        Shape (stresses,), in the unit of the tests.
    probability
        The share that has failed: 0.01 for the B1 life.
    confidence
        That of the two-sided interval.

    Returns
    -------
    Rows of the estimate, the lower and the upper bound, shape (3, stresses), in the tests' unit.
    """
    has_limit = fit.distribution == random_fatigue_limit.NAME
    samples = sample_parameters(fit, _SAMPLES_WITH_A_LIMIT if has_limit else _SAMPLES)
    # The estimate goes through the same batch as the samples, as its first column.
    parameters = np.column_stack([fit.parameters, samples])
    if has_limit:
        log_lives = random_fatigue_limit.log_life_quantile(
            parameters, fit.reference_stress, stress[:, None], probability
        )
    else:
        log_life, slope, log_scale = parameters
        z = standard_noise(fit.distribution, ndtri(np.array(probability)))
        log_stress = np.log(stress[:, None] / fit.reference_stress)
        log_lives = log_life + slope * log_stress + np.exp(log_scale) * z
    log_bounds = two_sided_interval(log_lives[:, 1:], confidence)
    with np.errstate(over="ignore"):
        return np.exp(np.vstack([log_lives[:, 0], log_bounds]))
