"""Censored life data, and whether there is enough of it to fit a model."""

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
    last_intact
        The greatest age at which they were known to be whole. Where that is below `life`, they
        failed at some time between the two, and 0 is a failure before the first inspection. None
        if it equals `life` in every row.
    """

    stress: Floats
    life: Floats
    failed: Bools
    count: Floats
    last_intact: Floats | None = None

    @property
    def least_life(self) -> Floats:
        """What each life is known to be at least."""
        return self.life if self.last_intact is None else self.last_intact

    @property
    def is_interval(self) -> Bools:
        """Which rows failed between two inspections, or before the first."""
        return self.failed & (self.least_life < self.life)

    @property
    def middle_life(self) -> Floats:
        """The life, or the middle of its interval, for first guesses."""
        return (self.least_life + self.life) / 2

    @property
    def log_interval_width(self) -> Floats | None:
        """ln(life / last_intact), which may be 0 or infinite. None if no life is an interval."""
        if not self.is_interval.any():
            return None
        with np.errstate(divide="ignore"):
            return np.log(self.life) - np.log(self.least_life)

    @property
    def specimen_count(self) -> int:
        """The number of specimens, with repeated rows counted."""
        return int(self.count.sum())

    @property
    def failure_count(self) -> int:
        """The number of specimens that failed, and were no run-outs."""
        return int(self.count[self.failed].sum())

    @property
    def count_between_inspections(self) -> int:
        """The number of failures that are known only to lie between two inspections."""
        return int(self.count[self.is_interval & (self.least_life > 0)].sum())

    @property
    def count_before_first_inspection(self) -> int:
        """The number of specimens that had failed when they were first inspected."""
        return int(self.count[self.least_life == 0].sum())

    @property
    def stress_levels(self) -> Floats:
        """The distinct stresses, in rising order."""
        return np.unique(self.stress)

    def select(self, rows: Bools) -> "LifeData":
        """The tests in these rows."""
        return LifeData(
            stress=self.stress[rows],
            life=self.life[rows],
            failed=self.failed[rows],
            count=self.count[rows],
            last_intact=self.least_life[rows],
        )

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
    if not data.least_life.any():
        raise InputError(
            "has only failures before their first inspection. They show that life is shorter, but "
            "not by how much, so nothing can be fitted."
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
    if data.is_interval.any():
        _require_informative_inspections(data, slope_is_free)


def _require_informative_inspections(data: LifeData, slope_is_free: bool) -> None:
    """Refuse intervals that leave the slope endless."""
    seen_whole = data.stress[data.least_life > 0]
    seen_failed = data.stress[data.failed]
    are_separated = seen_whole.max() <= seen_failed.min() or seen_whole.min() >= seen_failed.max()
    if slope_is_free and are_separated:
        raise InputError(
            "has inspections that set no bound on the slope: at all stresses but one, every "
            "specimen failed before its first inspection, or none failed. Assume a --slope."
        )
