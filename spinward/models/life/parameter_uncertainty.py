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
_SCALE = 2


def errors(covariance: Floats, tests: int, failures: int, scores: Floats) -> Floats:
    """Errors of the `PARAMETERS`, for standard normal `scores`: (parameters, samples).

    A normal law would trust a few tests too much. So the scale follows a gamma law, and the errors
    of life and slope grow with it. For lognormal lives without run-outs that is exact, and the life
    of a further part follows Student's t. With a random fatigue limit, the errors are normal.
    """
    variance = covariance[_SCALE, _SCALE]
    slopes = covariance[:, _SCALE] / variance
    rest = np.delete(np.arange(len(covariance)), _SCALE)
    given_scale = (covariance - np.outer(slopes, slopes) * variance)[np.ix_(rest, rest)]
    values, vectors = np.linalg.eigh(given_scale)
    found = np.empty(scores.shape)
    found[rest] = (vectors * np.sqrt(values.clip(0))) @ vectors.T @ scores[rest]
    if len(covariance) == len(PARAMETERS):
        found[_SCALE] = np.sqrt(variance) * scores[_SCALE]
        found[rest] += slopes[rest, None] * found[_SCALE]
        return found
    from scipy.special import gammainccinv, gammaincinv, ndtr  # Slow to import, seldom needed.

    # A power of the scale's inverse has a gamma law: the square without run-outs, and the inverse
    # itself where nearly all tests are run-outs.
    power = 1 + min(failures / tests, 1) ** 2
    worth, fitted = 1 / (power**2 * variance), np.count_nonzero(covariance.diagonal()[rest])
    shape, tail = worth * max(failures - fitted, 1) / failures, ndtr(-abs(scores[_SCALE]))
    gamma = np.where(scores[_SCALE] > 0, gammaincinv(shape, tail), gammainccinv(shape, tail))
    ratio = (worth / np.maximum(gamma, 1e-30)) ** (1 / power)
    found[_SCALE] = np.log(ratio)
    found[rest] = ratio * found[rest] + slopes[rest, None] * (ratio - 1)
    return found


def scores(machine: Machine, table: str) -> tuple[Score, ...]:
    """Those of a law's fit, if it has one. A slope that was assumed has none."""
    variances = _covariance(machine, table).diagonal()
    names = (name for name, variance in zip(PARAMETERS, variances, strict=False) if variance)
    return tuple(Score(f"{table}.fit.{name}_score", fitted=True) for name in names)


def drawn(batch: Batch, table: str) -> dict[str, Floats]:
    """The errors of a law's parameters in each design. Empty unless some score has a value."""
    covariance = _covariance(batch.machine, table)
    paths = [f"{table}.fit.{name}_score" for name in PARAMETERS[: len(covariance)]]
    if not any(path in batch for path in paths):
        return {}
    columns = np.broadcast_arrays(*(batch[p] if p in batch else np.zeros(1) for p in paths))
    tests, failures = (batch.machine.whole(f"{table}.fit.{key}") for key in ("tests", "failures"))
    found = errors(covariance, tests, failures, np.array(columns))
    return dict(zip(PARAMETERS, found, strict=False))


def _covariance(machine: Machine, table: str) -> Floats:
    entries = np.array(machine.series(f"{table}.fit.covariance"))
    size = round(len(entries) ** 0.5)
    return entries.reshape(size, size)
