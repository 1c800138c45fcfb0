"""The box that a search moves in, mapped to the unit cube."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from spinward.arrays import Floats, Ints


@dataclass(frozen=True)
class Range:
    """One variable's bounds. On a `logarithmic` range, equal steps are equal factors."""

    low: float
    high: float
    logarithmic: bool = False

    def value(self, share: Floats) -> Floats:
        """The value at a share of the way from `low` to `high`."""
        if self.logarithmic:
            value = self.low * (self.high / self.low) ** share
        else:
            value = self.low + (self.high - self.low) * share
        return value.clip(self.low, self.high)

    def share(self, value: Floats) -> Floats:
        """The inverse of `value`. What lies outside the range goes to its nearer end."""
        value = value.clip(self.low, self.high)
        if self.logarithmic:
            return np.log(value / self.low) / float(np.log(self.high / self.low))
        return (value - self.low) / (self.high - self.low)


@dataclass(frozen=True)
class Axis:
    """One side of the unit cube: continuous, or cut into `levels` equal cells.

    Where the levels are not `ordered`, as with materials, neighbours have nothing in common.
    """

    levels: int = 0
    ordered: bool = True

    def level(self, share: Floats) -> Ints:
        return (share * self.levels).astype(int).clip(0, self.levels - 1)

    def snapped(self, share: Floats) -> Floats:
        """The middle of the cell, so that equal designs are equal points."""
        return (self.level(share) + 0.5) / self.levels if self.levels else share


def snapped(points: Floats, axes: Sequence[Axis]) -> Floats:
    return np.column_stack([axis.snapped(x) for axis, x in zip(axes, points.T, strict=True)])


def every_point(axes: Sequence[Axis], most: int) -> Floats | None:
    """All the designs that there are, or None if there are more than `most`."""
    if not 0 < math.prod(axis.levels for axis in axes) <= most:
        return None
    return np.array(list(product(*((np.arange(a.levels) + 0.5) / a.levels for a in axes))))
