"""How far the true parameters of a life law may lie from those that were fitted."""

import numpy as np

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.machine import Machine
from spinward.models.model import Score

# The order of a covariance matrix: ln of the life at the law's reference stress S, the slope of
# ln N against ln S there, and ln of the scale. With a fatigue limit g, also ln κ, κ = g/(S − g),
# and ln of κ times the limit's scale. Tests fix these far more evenly than they fix g and b1.
PARAMETERS = ("life", "slope", "scale", "limit", "limit_scale")
_SCALE = PARAMETERS.index("scale")


def parameter_errors(covariance: Floats, tests: int, failures: int, scores: Floats) -> Floats:
    """Turn standard normal scores into errors of a fit's `PARAMETERS`.

    A normal law would trust a few tests too much. So the scale follows a gamma law, and the errors
    of life and slope grow with it. For lognormal lives without run-outs that is exact, and the life
    of a further part follows Student's t. With a random fatigue limit, the errors are normal.

    Parameters
    ----------
    covariance
        Of the fit, (parameters, parameters). There are 3, or 5 with a random fatigue limit.
    tests, failures
        How many specimens were tested, and how many of them failed.
    scores
        Independent and standard normal, (parameters, samples).

    Returns
    -------
    The true parameters less the fitted ones, (parameters, samples).
    """
    # Each other parameter is its regression on the scale, plus a part that is independent of it.
    others = np.delete(np.arange(len(covariance)), _SCALE)
    scale_variance = covariance[_SCALE, _SCALE]
    regression = covariance[:, _SCALE] / scale_variance
    conditional = covariance - np.outer(regression, regression) * scale_variance
    independent = _matrix_square_root(conditional[np.ix_(others, others)]) @ scores[others]

    errors = np.empty(scores.shape)
    if len(covariance) == len(PARAMETERS):
        errors[_SCALE] = np.sqrt(scale_variance) * scores[_SCALE]
        errors[others] = independent + regression[others, None] * errors[_SCALE]
        return errors
    fitted_count = int(np.count_nonzero(covariance.diagonal()[others]))
    ratio = _true_over_fitted_scale(scale_variance, tests, failures, fitted_count, scores[_SCALE])
    errors[_SCALE] = np.log(ratio)
    errors[others] = ratio * independent + regression[others, None] * (ratio - 1)
    return errors


def _matrix_square_root(covariance: Floats) -> Floats:
    """The symmetric square root, which exists for a singular covariance too."""
    eigenvalues, eigenvectors = np.linalg.eigh(covariance)
    return np.asarray((eigenvectors * np.sqrt(eigenvalues.clip(0))) @ eigenvectors.T)


def _true_over_fitted_scale(
    variance: float, tests: int, failures: int, fitted_count: int, score: Floats
) -> Floats:
    """That ratio at each standard normal `score`. `variance` is that of ln of the scale."""
    from scipy.special import gammainccinv, gammaincinv, ndtr  # Slow to import, seldom needed.

    # A power of the scale's inverse has a gamma law: the square without run-outs, and the inverse
    # itself where nearly all tests are run-outs.
    power = 1 + min(failures / tests, 1) ** 2
    information = 1 / (power**2 * variance)
    # Each other parameter that was fitted takes a degree of freedom.
    shape = information * max(failures - fitted_count, 1) / failures
    # Each quantile is found from its nearer tail, which keeps its digits.
    tail = ndtr(-abs(score))
    quantile = np.where(score > 0, gammaincinv(shape, tail), gammainccinv(shape, tail))
    return np.asarray((information / np.maximum(quantile, 1e-30)) ** (1 / power))


def fit_scores(machine: Machine, table: str) -> tuple[Score, ...]:
    """The scores of the fit of the law in this `table`, if any. An assumed slope has none."""
    variances = _covariance(machine, table).diagonal()
    return tuple(
        Score(f"{table}.fit.{name}_score", fitted=True)
        for name, variance in zip(PARAMETERS, variances, strict=False)
        if variance
    )


def sampled_errors(batch: Batch, table: str) -> dict[str, Floats]:
    """The errors of the parameters of the law in this `table`, at each design's scores.

    Returns
    -------
    By the names in `PARAMETERS`, each (designs or 1,). Empty unless some score has a value.
    """
    machine = batch.machine
    covariance = _covariance(machine, table)
    names = PARAMETERS[: len(covariance)]
    paths = [f"{table}.fit.{name}_score" for name in names]
    if not any(path in batch for path in paths):
        return {}
    scores = np.array(np.broadcast_arrays(*(batch.get(path, 0.0) for path in paths)))
    tests = machine.whole(f"{table}.fit.tests")
    failures = machine.whole(f"{table}.fit.failures")
    return dict(zip(names, parameter_errors(covariance, tests, failures, scores), strict=True))


def _covariance(machine: Machine, table: str) -> Floats:
    """The fit's covariance matrix. It is empty if the law has no fit."""
    entries = np.array(machine.series(f"{table}.fit.covariance"))
    size = round(len(entries) ** 0.5)
    return entries.reshape(size, size)
