"""Right-censored life data, and whether there is enough of it to fit a model."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.errors import InputError

# Stresses closer than this in their logarithm are one level.
_SAME_LEVEL = 1e-3


class SingleStressLevelError(InputError):
    """All failures are at one stress, so no slope can be fitted."""


@dataclass(frozen=True)
class LifeData:
    """Life tests with run-outs. Every array has the shape (rows,).

    Attributes
    ----------
    stress, life
        In any one unit each. A fit's parameters are in the same units.
    failed
        True where the specimens failed at `life`, and False where they were still whole then.
    count
        How many specimens the row stands for.
    """

    stress: Floats
    life: Floats
    failed: Bools
    count: Floats

    @property
    def specimen_count(self) -> int:
        """The number of specimens, with repeated rows counted."""
        return int(self.count.sum())

    @property
    def failure_count(self) -> int:
        """The number of specimens that failed, and were no run-outs."""
        return int(self.count[self.failed].sum())

    @property
    def stress_levels(self) -> Floats:
        """The distinct stresses, in rising order."""
        return np.unique(self.stress)

    def select(self, rows: Bools) -> "LifeData":
        """The tests in these rows."""
        return LifeData(self.stress[rows], self.life[rows], self.failed[rows], self.count[rows])

    def mean_log_failure_stress(self) -> float:
        """The mean of ln S over the specimens that failed."""
        failures = self.select(self.failed)
        return float(np.average(np.log(failures.stress), weights=failures.count))


def is_single_level(stress: Floats) -> bool:
    """Whether all the stresses are the same, within 0.1 %."""
    return bool(np.ptp(np.log(stress)) < _SAME_LEVEL)


def require_enough_failures(data: LifeData, minimum: int, slope_is_free: bool) -> None:
    """Refuse tests on which the likelihood has no maximum, and say what they lack.

    Parameters
    ----------
    data
        The tests.
    minimum
        The fewest failures that the model needs.
    slope_is_free
        Whether the slope is to be fitted, which takes failures at two stresses or more.
    """
    if data.failure_count == 0:
        raise InputError(
            f"has no failures: all {data.specimen_count} tests are run-outs. They show that life "
            "is longer than the tests, but not by how much, so nothing can be fitted."
        )
    if slope_is_free and is_single_level(data.stress[data.failed]):
        subject = "tests" if is_single_level(data.stress) else "failures"
        raise SingleStressLevelError(
            f"has all its {subject} at one stress level, and a slope needs failures at two or more."
        )
    if data.failure_count < minimum:
        noun = "failure" if data.failure_count == 1 else "failures"
        raise InputError(
            f"has {data.failure_count} {noun}; this model needs at least {minimum} to show any "
            "scatter."
        )
