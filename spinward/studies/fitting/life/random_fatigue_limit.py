"""The random fatigue-limit model of Pascual and Meeker (1999).

    ln N = b0 + b1 ln(S − g) + scale · noise

Each specimen has its own fatigue limit g, and never fails at a stress below it. The noise and ln g
are normal, and g is integrated out by Gauss-Legendre quadrature.

Tests fix b0, b1 and g poorly, so the five parameters that are fitted are others: ln of the life at
a reference stress S₀, the slope of ln N against ln S there, ln of the scale, ln κ, and ln of κ
times the standard deviation of ln g. Here κ = g / (S₀ − g), at the median g. Stresses and lives
are in the units of the tests.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.special import log_ndtr, logsumexp, ndtr

from spinward.arrays import Floats
from spinward.errors import InputError, SolveError
from spinward.studies.fitting.life.censored_regression import LifeFit, log_likelihood_terms
from spinward.studies.fitting.life.life_data import LifeData, require_enough_failures
from spinward.studies.fitting.life.maximum_likelihood import maximise_likelihood

NAME = "random-fatigue-limit"

_FEWEST_FAILURES = 6
# ln g is integrated over this many standard deviations each way, on this many points.
_SCORE_RANGE = 7.0
_GAUSS_POINTS = 160
# A fit is refused if three times the points change its log-likelihood by more than this,
_QUADRATURE_TOLERANCE = 2e-3
# or if one of the three parameters that are logarithms of a scale or of κ has a larger variance.
_LARGEST_VARIANCE = 4
# The search starts from limits at these shares of the lowest stress with a failure. Each start
# gives the noise this share of the residuals' deviation, and ln g this standard deviation.
_STARTING_LIMITS = (0.4, 0.7, 0.9)
_STARTING_NOISE_SHARE = 0.7
_STARTING_LOG_LIMIT_STD = 0.04
# A quantile is bracketed this many scales beyond the median lives, and found by bisection.
_BRACKET_SCALES = 8
_BISECTIONS = 22

_NOT_IDENTIFIABLE = (
    "These tests do not fix a random fatigue limit: they cannot tell its scatter from that of "
    "life, or show no limit at all. Fit a lognormal or Weibull line, or test at lower stresses."
)

GaussRule = tuple[Floats, Floats]
"""The nodes and the weights of a Gauss-Legendre rule on [−1, 1]."""


class PublishedParameters(NamedTuple):
    """The model as Pascual and Meeker write it: b0, b1, the median g, and the deviation of ln g."""

    intercept: Floats
    slope: Floats
    limit: Floats
    log_limit_std: Floats


class _Quadrature(NamedTuple):
    """The integral over the limits below each stress. The nodes are along a last axis."""

    log_median_lives: Floats
    log_weights: Floats
    stress_score: Floats
    """The normal score of a limit that equals the stress. Φ of it is the share that ever fails."""


def fit(data: LifeData) -> LifeFit:
    """Fit the model by maximum likelihood (Pascual and Meeker, 1999).

    A test's likelihood is that of a lognormal life, averaged over the limits g below its stress. A
    run-out adds the probability that g is above its stress.

    Parameters
    ----------
    data
        Tests with six failures or more, at three stresses or more.

    Returns
    -------
    The fit, with the five parameters that the module describes.

    Raises
    ------
    InputError
        If the failures are too few, or at too few stresses.
    SolveError
        If the tests do not fix the parameters.
    """
    require_enough_failures(data, minimum=_FEWEST_FAILURES, slope_is_free=True)
    failures = data.select(data.failed)
    if len(np.unique(np.round(np.log(failures.stress), 3))) < 3:
        raise InputError("has failures at two stress levels; a fatigue limit needs three or more.")
    reference_stress = float(np.exp(data.mean_log_failure_stress()))
    limits = [share * failures.stress.min() for share in _STARTING_LIMITS]
    starts = [_starting_point(failures, reference_stress, limit) for limit in limits]
    rule = leggauss(_GAUSS_POINTS)
    try:
        maximum = maximise_likelihood(
            lambda parameters: _log_likelihood(parameters, reference_stress, data, rule), starts
        )
    except SolveError:
        raise SolveError(_NOT_IDENTIFIABLE) from None

    # Where a scale shrinks towards 0, the quadrature itself can make a maximum.
    finer_rule = leggauss(3 * _GAUSS_POINTS)
    on_finer_rule = _log_likelihood(maximum.parameters, reference_stress, data, finer_rule)
    is_artefact = abs(on_finer_rule - maximum.log_likelihood) > _QUADRATURE_TOLERANCE
    if is_artefact or maximum.covariance.diagonal()[2:].max() > _LARGEST_VARIANCE:
        raise SolveError(_NOT_IDENTIFIABLE)
    return LifeFit(
        distribution=NAME,
        reference_stress=reference_stress,
        parameters=maximum.parameters,
        covariance=maximum.covariance,
        log_likelihood=maximum.log_likelihood,
        data=data,
    )


def published_parameters(parameters: Floats, reference_stress: float) -> PublishedParameters:
    """Convert the fitted parameters to those of Pascual and Meeker (1999), in closed form.

        g = S₀ κ / (1 + κ)      b1 = slope / (1 + κ)      b0 = ln N₀ − b1 ln(S₀ − g)

    Parameters
    ----------
    parameters
        Shape (5,), or (5, samples).
    reference_stress
        S₀, at which the life is N₀.

    Returns
    -------
    Four scalars, or four arrays of shape (samples,), in the units of the tests.
    """
    log_life, local_slope, _, log_kappa, log_kappa_times_std = parameters
    kappa = np.exp(log_kappa)
    slope = local_slope / (1 + kappa)
    return PublishedParameters(
        intercept=log_life - slope * np.log(reference_stress / (1 + kappa)),
        slope=slope,
        limit=reference_stress * kappa / (1 + kappa),
        log_limit_std=np.exp(log_kappa_times_std - log_kappa),
    )


def failure_probability(
    parameters: Floats, reference_stress: float, stress: Floats, life: Floats
) -> Floats:
    """The distribution function of life (Pascual and Meeker, 1999).

        F(N; S) = ∫ Φ((ln N − b0 − b1 ln(S − g)) / scale) dP(g), over g < S

    Parameters
    ----------
    parameters, reference_stress
        Those of a fit. The parameters have the shape (5,).
    stress, life
        Shape (rows,), in the units of the tests.

    Returns
    -------
    The share that has failed by each life at its stress, shape (rows,).
    """
    nodes = _quadrature(parameters, reference_stress, stress, leggauss(_GAUSS_POINTS))
    scores = (np.log(life)[:, None] - nodes.log_median_lives) / np.exp(parameters[2])
    return np.asarray((np.exp(nodes.log_weights) * ndtr(scores)).sum(axis=1))


def log_life_quantile(
    parameters: Floats, reference_stress: float, stress: Floats, probability: float
) -> Floats:
    """Solve `failure_probability` = `probability` for ln N, by bisection.

    Parameters
    ----------
    parameters, reference_stress
        Those of a fit. The parameters have the shape (5,), or (5, samples).
    stress
        In the unit of the tests. It broadcasts with each row of `parameters`.
    probability
        The share that has failed.

    Returns
    -------
    ln N, in the broadcast shape. It is infinite where too few specimens ever fail.
    """
    nodes = _quadrature(parameters, reference_stress, stress, leggauss(_GAUSS_POINTS // 2))
    scale = np.asarray(np.exp(parameters[2]))
    weights = np.exp(nodes.log_weights)
    low = nodes.log_median_lives.min(axis=-1) - _BRACKET_SCALES * scale
    high = nodes.log_median_lives.max(axis=-1) + _BRACKET_SCALES * scale
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        scores = (middle[..., None] - nodes.log_median_lives) / scale[..., None]
        is_too_short = (weights * ndtr(scores)).sum(axis=-1) < probability
        low = np.where(is_too_short, middle, low)
        high = np.where(is_too_short, high, middle)
    share_that_ever_fails = ndtr(nodes.stress_score)
    return np.where(share_that_ever_fails > probability, (low + high) / 2, np.inf)


def _starting_point(failures: LifeData, reference_stress: float, limit: float) -> Floats:
    """A first guess of the parameters, by least squares with the limit held fixed."""
    log_lives = np.log(failures.middle_life)
    log_excess = np.log((failures.stress - limit) / (reference_stress - limit))
    slope, log_life = np.polyfit(log_excess, log_lives, 1)
    residuals = log_lives - log_life - slope * log_excess
    scale = max(_STARTING_NOISE_SHARE * residuals.std(), 1e-3)
    kappa = limit / (reference_stress - limit)
    logarithms = np.log([scale, kappa, _STARTING_LOG_LIMIT_STD * kappa])
    return np.array([log_life, slope * (1 + kappa), *logarithms])


def _log_likelihood(
    parameters: Floats, reference_stress: float, data: LifeData, rule: GaussRule
) -> float:
    """The log-likelihood of all tests, with the limit integrated out."""
    nodes = _quadrature(parameters, reference_stress, data.stress, rule)
    residual = np.log(data.life)[:, None] - nodes.log_median_lives
    width = data.log_interval_width
    if width is not None:
        width = width[:, None]
    terms = log_likelihood_terms("lognormal", residual, parameters[2], data.failed[:, None], width)
    with_limit_below = logsumexp(terms + nodes.log_weights, axis=1)
    # A specimen whose limit is above its stress runs out for certain.
    with_any_limit = np.logaddexp(with_limit_below, log_ndtr(-nodes.stress_score))
    return float(data.count @ np.where(data.failed, with_limit_below, with_any_limit))


def _quadrature(
    parameters: Floats, reference_stress: float, stress: Floats, rule: GaussRule
) -> _Quadrature:
    """Place a rule's nodes on the normal scores of the limits below each stress."""
    published = published_parameters(parameters, reference_stress)
    intercept, slope, limit, log_limit_std = (np.asarray(value)[..., None] for value in published)
    nodes, weights = rule
    stress_score = np.log(stress[..., None] / limit) / log_limit_std
    highest_score = np.minimum(stress_score, _SCORE_RANGE)
    # The range is at least two standard deviations wide, however far down the stress lies.
    half_width = np.maximum(highest_score + _SCORE_RANGE, 2) / 2
    scores = highest_score + half_width * (nodes - 1)
    # S − g, in a form that does not cancel where g is near S.
    excess_stress = -stress[..., None] * np.expm1((scores - stress_score) * log_limit_std)
    return _Quadrature(
        log_median_lives=intercept + slope * np.log(excess_stress),
        log_weights=np.log(half_width * weights) - scores**2 / 2 - np.log(2 * np.pi) / 2,
        stress_score=stress_score[..., 0],
    )
