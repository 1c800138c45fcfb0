"""Whether the two ends of an interval show all the critical speeds within it.

The ends hold the sorted distances of `frequency_sweep`, against ln f. A root that stood still would
have a distance with the slope −1. An interval is settled if each distance either falls at about
that rate, or stays clear of zero by more than its error and a margin for the interval's width.
"""

from dataclasses import dataclass, replace

import numpy as np

from spinward.arrays import Bools, Complexes, Floats, Ints, take
from spinward.models.dynamics.free.eigenvalues import damping_ratio

# The range of slopes of a distance that falls steadily, and the least in a narrow interval.
_STEEPEST = 1.6
_STEADY = 0.4
_SHALLOWEST = 0.1
# An interval of ln f is narrow below this width: about a third of a step of the full sweep.
_NARROW = 0.07
# A distance is clear of zero if it stays this many widths of its interval away, or the second
# number of them where the supports change steeply.
_CLEARANCE = 0.5
_STEEP_CLEARANCE = 1.5
# The largest error that a distance may have near zero, and anywhere.
_LARGEST_ERROR_NEAR_ZERO = 0.045
_LARGEST_ERROR = 0.3
# A crossing root with a damping ratio between these may or may not count as vibration. One above
# the second is overdamped, and so is one above the third at both ends of a narrow interval.
_CLEARLY_VIBRATES = 0.8
_CLEARLY_OVERDAMPED = 0.99
_OVERDAMPED = 0.93
# The distance of a root that is set aside.
_ASIDE = 40.0
# Newton's method may end this far outside an interval through rounding alone.
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Points:
    """Points of a sweep.

    Attributes
    ----------
    designs, log_frequency, error
        Of each point, (points,). The error is that of its distances.
    is_steep
        As in `CoarseGrid`.
    distances, roots
        As `ranked_roots` gives them, (points, roots).
    """

    designs: Ints
    log_frequency: Floats
    error: Floats
    is_steep: Bools
    distances: Floats
    roots: Complexes


@dataclass(frozen=True)
class Intervals:
    """The two ends of some intervals, and the index of the upper one among the sweep's points."""

    lower: Points
    upper: Points
    upper_index: Ints

    @property
    def designs(self) -> Ints:
        """The design of each interval."""
        return self.lower.designs

    @property
    def widths(self) -> Floats:
        """In ln f, (intervals, 1)."""
        return (self.upper.log_frequency - self.lower.log_frequency)[:, None]

    @property
    def error(self) -> Floats:
        """That of the worse end, (intervals,)."""
        return np.maximum(self.lower.error, self.upper.error)

    @property
    def is_steep(self) -> Bools:
        """Whether a distance may rise within each interval, whatever its ends show."""
        return self.lower.is_steep & self.upper.is_steep

    @property
    def crosses(self) -> Bools:
        """Whether each distance changes its sign, (intervals, roots)."""
        return np.asarray((self.lower.distances > 0) != (self.upper.distances > 0))

    def vibrating_crossings(self) -> tuple[Bools, Bools]:
        """The roots that cross and are not overdamped, as ranked at the lower and the upper end."""
        at_lower_end = damping_ratio(self.lower.roots) < _OVERDAMPED
        at_upper_end = damping_ratio(self.upper.roots) < _OVERDAMPED
        return self.crosses & at_lower_end, self.crosses & at_upper_end

    def needs_halving(self) -> Bools:
        """Whether each interval is neither settled nor narrow."""
        slopes = self._slopes_near_zero()
        is_unsteady = (slopes < _STEADY) | (slopes > _STEEPEST)
        is_ambiguous = self.crosses & (_may_vibrate(self.lower) | _may_vibrate(self.upper))
        is_unsettled = (is_unsteady | is_ambiguous).any(axis=1) | self.is_in_doubt()
        can_help = (self.widths[:, 0] > _NARROW) & (self.error < _LARGEST_ERROR)
        return np.asarray(is_unsettled & can_help)

    def is_in_doubt(self) -> Bools:
        """Whether each interval, settled or narrow, may still hide a critical speed."""
        slopes = self._slopes_near_zero()
        least_ratio = np.minimum(damping_ratio(self.lower.roots), damping_ratio(self.upper.roots))
        slopes[least_ratio > _OVERDAMPED] = np.nan
        is_near_zero = np.isfinite(slopes).any(axis=1)
        may_turn_back = (slopes < _SHALLOWEST).any(axis=1) | (is_near_zero & self.is_steep)
        largest_error = np.where(is_near_zero, _LARGEST_ERROR_NEAR_ZERO, _LARGEST_ERROR)
        at_lower_end, at_upper_end = self.vibrating_crossings()
        changes_its_nature = at_lower_end.sum(axis=1) != at_upper_end.sum(axis=1)
        return np.asarray(may_turn_back | changes_its_nature | ~(self.error < largest_error))

    def may_cross_before(self, log_frequency: Floats) -> Bools:
        """Whether a distance that ends above zero may have crossed by this ln f, by its error."""
        ends_above = self.upper.distances > 0
        remaining = (self.upper.log_frequency - log_frequency)[:, None]
        distance_there = self.upper.distances + self._slopes_near_zero() * remaining
        return np.asarray((ends_above & (distance_there < self.error[:, None])).any(axis=1))

    def contains(self, log_frequency: Floats) -> Bools:
        """Whether a crossing of each interval may lie at this ln f, given the error."""
        slack = self.error / _STEADY + _ROUNDING
        is_above_start = log_frequency > self.lower.log_frequency - slack
        return np.asarray(is_above_start & (log_frequency < self.upper.log_frequency + slack))

    def _slopes_near_zero(self) -> Floats:
        """Minus the slope of each distance, or NaN where it stays clear: (intervals, roots)."""
        lower = self.lower.distances
        upper = self.upper.distances
        margin = np.where(self.is_steep, _STEEP_CLEARANCE, _CLEARANCE)[:, None] * self.widths
        clearance = margin + self.error[:, None]
        comes_near = self.crosses | (np.minimum(abs(lower), abs(upper)) < clearance)
        return np.where(comes_near, (lower - upper) / self.widths, np.nan)


def intervals_between(points: Points) -> Intervals:
    """The intervals between neighbours, of points that are sorted by design and then ascend.

    A damper's creep is an overdamped root, which may linger at the region's round edge. Where both
    ends have equally many such roots, they are set aside.
    """
    upper_index = 1 + np.flatnonzero(np.diff(points.designs) == 0)
    is_creep = damping_ratio(points.roots) > _CLEARLY_OVERDAMPED
    creep_count = is_creep.sum(axis=1)
    is_same_count = creep_count[upper_index - 1] == creep_count[upper_index]
    lower, upper = (
        _set_aside(take(points, index), is_creep[index] & is_same_count[:, None])
        for index in (upper_index - 1, upper_index)
    )
    return Intervals(lower, upper, upper_index)


def _set_aside(points: Points, is_aside: Bools) -> Points:
    distances = np.where(is_aside, _ASIDE, points.distances)
    order = distances.argsort(axis=1, kind="stable")
    return replace(
        points,
        distances=np.take_along_axis(distances, order, axis=1),
        roots=np.take_along_axis(points.roots, order, axis=1),
    )


def _may_vibrate(points: Points) -> Bools:
    ratio = damping_ratio(points.roots)
    return (ratio > _CLEARLY_VIBRATES) & (ratio < _CLEARLY_OVERDAMPED)
