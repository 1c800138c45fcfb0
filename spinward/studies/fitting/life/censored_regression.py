"""Maximum likelihood for ln N = location + scale · noise, with run-outs.

The likelihood is that of ln N. Parameters are in the order of `fit_errors.PARAMETERS`.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr

from spinward.arrays import Bools, Floats
from spinward.errors import InputError
from spinward.studies.fitting.life.maximum_likelihood import maximise

# Stresses closer than this in their logarithm are one level.
_SAME_LEVEL = 1e-3


@dataclass(frozen=True)
class Tests:
    """Each row is `count` specimens that failed at `life`, or else were still whole then."""

    stress: Floats
    life: Floats
    failed: Bools
    count: Floats

    @property
    def total(self) -> int:
        return int(self.count.sum())

    @property
    def failures(self) -> int:
        return int(self.count[self.failed].sum())

    def at(self, rows: Bools) -> "Tests":
        return Tests(self.stress[rows], self.life[rows], self.failed[rows], self.count[rows])


@dataclass(frozen=True)
class LifeFit:
    """ln N = life + slope · ln(S/pivot) + scale · noise, or that near `pivot` with a limit."""

    distribution: str
    pivot: float
    parameters: Floats
    covariance: Floats
    log_likelihood: float
    tests: Tests


def log_terms(distribution: str, residual: Floats, log_scale: float, failed: Bools) -> Floats:
    """ln of the density of a failure, and of the chance of a run-out."""
    z = residual / np.exp(log_scale)
    if distribution == "weibull":
        return np.asarray(failed * (z - log_scale) - np.exp(z))
    density = -(z**2) / 2 - log_scale - np.log(2 * np.pi) / 2
    return np.asarray(np.where(failed, density, log_ndtr(-z)))


def require_enough(tests: Tests, parameters: int, slope_is_free: bool) -> None:
    """Refuse tests on which the likelihood has no maximum, and say what they lack."""
    if tests.failures == 0:
        raise InputError(
            f"has no failures: all {tests.total} tests are run-outs. They show that life "
            "is longer than the tests, but not by how much, so nothing can be fitted."
        )
    if slope_is_free and np.ptp(np.log(tests.stress[tests.failed])) < _SAME_LEVEL:
        whose = "tests" if np.ptp(np.log(tests.stress)) < _SAME_LEVEL else "failures"
        raise InputError(
            f"has all its {whose} at one stress level, and a slope needs failures at two or more."
        )
    if tests.failures < parameters:
        raise InputError(
            f"has {tests.failures} failure{'s' * (tests.failures > 1)}; this model needs at least "
            f"{parameters} to show any scatter."
        )


def fit(
    tests: Tests,
    distribution: str,
    slope: float | None = None,
    log_offset: Callable[[float], Floats] | None = None,
) -> LifeFit:
    """A Weibull or lognormal line. A `slope` that is given is kept, and has no variance.

    `log_offset`, a function of the slope, is added to each ln N.
    """
    free = np.array([True, slope is None, True])
    require_enough(tests, int(free.sum()), slope is None)
    broken = tests.at(tests.failed)
    log_pivot = np.average(np.log(broken.stress), weights=broken.count)
    x, y = np.log(tests.stress) - log_pivot, np.log(tests.life)

    def filled(values: Floats) -> Floats:
        return values if slope is None else np.array([values[0], slope, values[1]])

    def residual(life: float, tilt: float) -> Floats:
        return np.asarray(y + (log_offset(tilt) if log_offset else 0) - life - tilt * x)

    def log_likelihood(values: Floats) -> float:
        life, tilt, log_scale = filled(values)
        terms = log_terms(distribution, residual(life, tilt), log_scale, tests.failed)
        return float(tests.count @ terms)

    tilt = -1.0 if slope is None else slope
    for _ in range(8 if slope is None else 0):  # The offset moves with the slope, but little.
        tilt += np.polyfit(x[tests.failed], residual(0, tilt)[tests.failed], 1)[0]
    misfit = residual(0, tilt)
    middle, spread = misfit[tests.failed].mean(), misfit[tests.failed].std()
    if spread < 1e-6 and misfit.max() < middle + 1e-6:
        raise InputError("has failures that lie exactly on a line, so their scatter is unknown.")
    wide = max(np.ptp(misfit), 1e-3)
    starts = [[middle, tilt, np.log(max(spread, 1e-3))], [misfit.max(), tilt, np.log(wide)]]
    found = maximise(log_likelihood, [np.array(start)[free] for start in starts])
    covariance = np.zeros((3, 3))
    covariance[np.ix_(free, free)] = found.covariance
    pivot, parameters = float(np.exp(log_pivot)), filled(found.parameters)
    return LifeFit(distribution, pivot, parameters, covariance, found.log_likelihood, tests)
