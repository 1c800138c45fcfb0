"""Slopes of a quantile or a probability, from the samples that lie next to its threshold.

For a continuous response g with the density f, and any parameter θ:

    d quantile / dθ = E[∂g/∂θ | g = quantile]        d P(g < 0) / dθ = −f(0) E[∂g/∂θ | g = 0]

Both follow from differentiating P(g < t) = ∫ f. Neither needs the inputs' densities, so they hold
where a distribution's ends move, and for an input with little or no scatter.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from spinward.arrays import Floats, Ints
from spinward.studies.sensitivity.effects.sampler import Sampler
from spinward.studies.sensitivity.effects.samples import Estimate, Sample, quantiles
from spinward.studies.sensitivity.effects.targets import Target, ranked

_FEWEST_FOR_PARABOLA = 128
_FEWEST_FOR_CHECK = 128
# The quantile function is fitted over this many standard deviations to either side, or fewer.
_WINDOWS = (0.6, 0.3, 0.15)
_POSITIONS = np.linspace(-1, 1, 17)
_CUBIC_FIT = np.linalg.pinv(np.vander(_POSITIONS, 4, increasing=True))
_LARGEST_BEND = 0.15
_MOST_FAILED_SHARE = 0.01
_CHECK_STEP = 0.02
# A slope that is this many times as steep as nine in ten of the others is a jump.
_JUMP_RATIO = 20.0


@dataclass(frozen=True)
class Boundary:
    """How the slopes of some samples give that of a target.

    Attributes
    ----------
    rows
        The samples next to the threshold.
    weights
        Their weight in each estimate of the jackknife, of shape (1 + replicates, rows).
    smoothing_error
        A bound on the error of the density, as a share of it.
    """

    rows: Ints
    weights: Floats
    smoothing_error: float


def find_boundary(
    sampler: Sampler, target: Target, sample: Sample, response: Floats, count: int
) -> Boundary | None:
    """With about `count` rows. None where the response jumps, so that the formulas do not hold."""
    response = ranked(response)
    estimate = target.estimate(response, sample)
    is_probability = target.statistic == "probability"
    thresholds = np.zeros_like(estimate) if is_probability else estimate
    levels = estimate if is_probability else np.full_like(estimate, target.level)
    if sample.shares[0] @ np.isneginf(response) > _MOST_FAILED_SHARE * levels[0]:
        return None
    if not np.isfinite(thresholds).all() or (response == thresholds[0]).sum() > 2:
        return None

    finite = np.flatnonzero(np.isfinite(response))
    order = finite[np.argsort(response[finite], kind="stable")]
    middle = int(response[order].searchsorted(thresholds[0]))
    reach = min(count // 2, middle, len(order) - middle)
    rows = order[middle - reach : middle + reach]
    if reach < 4 or len(np.unique(response[rows])) < len(rows) / 4:
        return None
    weights = _regression_weights(response[rows], sample.shares[:, rows], thresholds)
    if len(sample) < _FEWEST_FOR_CHECK and not is_probability:
        return Boundary(rows, weights, 0.0)

    density, smoothing_error = _density(response, sample, levels)
    if not np.isfinite(density).all():
        return None
    flux = Boundary(rows, -density[:, None] * weights, smoothing_error)
    if not _agrees_with_scores(sampler, target, sample, response, thresholds[0], flux):
        return None
    return flux if is_probability else Boundary(rows, weights, 0.0)


def _regression_weights(response: Floats, shares: Floats, thresholds: Floats) -> Floats:
    """Local polynomial regression at each threshold, with Epanechnikov's kernel over the ranks."""
    count = len(response)
    kernel = 1 - np.linspace(-1, 1, count + 2)[1:-1] ** 2
    weights = kernel * shares / shares.max()
    distances = (response - thresholds[:, None]) / np.ptp(response[count // 4 : -count // 4 + 1])
    degree = 2 if count >= _FEWEST_FOR_PARABOLA else 1
    # The arcsinh keeps the few far samples of a response that spans decades from ruling the fit.
    powers = np.arcsinh(np.nan_to_num(distances) / 4)[:, :, None] ** np.arange(degree + 1)
    weighted = powers * weights[:, :, None]
    inverse = np.linalg.pinv(weighted.transpose(0, 2, 1) @ powers, hermitian=True)
    return np.asarray((weighted @ inverse[:, :, :1])[:, :, 0])


def _density(response: Floats, sample: Sample, levels: Floats) -> tuple[Floats, float]:
    """The density at the quantile of each level, and a bound on its relative error of smoothing.

    It is φ(z) / Q′(z), where the quantile Q of the normal score z is nearly straight, and is
    fitted by a cubic. The density is NaN where Q is not finite or does not rise.
    """
    scores = ndtri(levels)
    for window in _WINDOWS:
        curve = quantiles(response, sample.shares, ndtr(scores[:, None] + window * _POSITIONS))
        _, linear, _, cubic = _CUBIC_FIT @ curve.T
        bend = abs(cubic[0] / linear[0])
        # Among few samples, a narrower window would show only more noise.
        is_straight = bend < _LARGEST_BEND or len(sample) < 8 * _FEWEST_FOR_CHECK
        if np.isfinite(bend) and is_straight:
            break
    normal_density = np.exp(-(scores**2) / 2) / np.sqrt(2 * np.pi)
    density = np.where(linear > 0, normal_density * window / linear, np.nan)
    # For an exponential Q, the fit misses its slope by about 0.07 bend².
    return density, 0.002 + 0.1 * float(bend) ** 2


def _agrees_with_scores(
    sampler: Sampler,
    target: Target,
    sample: Sample,
    response: Floats,
    threshold: float,
    flux: Boundary,
) -> bool:
    """Whether the boundary accounts for all the probability that crosses the threshold.

    A jump, such as a life that drops to 0, carries samples across from afar. So the scores u are
    moved by v = a + b u, and the boundary's slope of the probability is compared with that by the
    score function, E[1(g < t) (a u + b (u² − 1))], which holds for any g. The vectors a and b are
    the means of u and of u² − 1 below the threshold.
    """
    is_below = response < threshold
    probability = sample.shares[0] @ is_below
    centred = (is_below - probability) / probability
    features = np.hstack([sample.scores, sample.scores**2 - 1])
    means = (sample.shares * centred) @ features
    # Each replicate's own means meet those of the others, so that no noise is squared.
    own_means = sample.replicates * means[0] - (sample.replicates - 1) * means[1:]
    by_scores = (own_means * means[1:]).sum(axis=1)

    shift, stretch = np.split(means[0], 2)
    scores = sample.scores[flux.rows]
    moves = shift + stretch * scores
    step = _CHECK_STEP / max(float(np.linalg.norm(moves, axis=1).max()), _CHECK_STEP)
    steps = step * np.resize([1.0, -1.0], len(scores))
    moved = target.response(sampler.at(scores + steps[:, None] * moves))
    slopes = (moved - response[flux.rows]) / steps
    is_known = np.isfinite(slopes)
    if is_known.mean() < 0.9:
        return False
    # A sample that jumps here would swell the error, and with it the tolerance below.
    steepness = abs(slopes[is_known])
    if steepness.max() > _JUMP_RATIO * np.quantile(steepness, 0.9):
        return False
    by_boundary = Estimate(flux.weights[:, is_known] @ slopes[is_known] / probability)
    by_boundary_error = by_boundary.half_width / 2
    by_scores_error = by_scores.std(ddof=1) / np.sqrt(sample.replicates)
    tolerance = 4 * np.hypot(by_boundary_error, by_scores_error) + 0.02 * abs(by_scores.mean())
    return bool(abs(by_boundary.value - by_scores.mean()) <= tolerance)
