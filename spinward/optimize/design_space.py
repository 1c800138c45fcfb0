"""The design space, mapped to the unit cube in which a search moves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from spinward.arrays import Floats, Ints


@dataclass(frozen=True)
class Range:
    """One variable's bounds, in SI. On a `logarithmic` range, equal steps are equal factors."""

    low: float
    high: float
    logarithmic: bool = False

    def value_at(self, fraction: Floats) -> Floats:
        """The value at a fraction of the way from `low` to `high`."""
        if self.logarithmic:
            value = self.low * (self.high / self.low) ** fraction
        else:
            value = self.low + (self.high - self.low) * fraction
        return value.clip(self.low, self.high)

    def fraction_at(self, value: Floats) -> Floats:
        """The inverse of `value_at`. A value outside the range goes to the nearer bound."""
        value = value.clip(self.low, self.high)
        if self.logarithmic:
            return np.log(value / self.low) / float(np.log(self.high / self.low))
        return (value - self.low) / (self.high - self.low)


@dataclass(frozen=True)
class Axis:
    """One side of the unit cube.

    Attributes
    ----------
    levels
        How many values a discrete variable has, each of which takes an equal cell of the axis.
        It is 0 for a continuous variable.
    ordered
        False for a categorical variable, such as a material, whose neighbours are unrelated.
    """

    levels: int = 0
    ordered: bool = True

    def level(self, coordinate: Floats) -> Ints:
        """The index of the cell in which each coordinate, from 0 to 1, lies."""
        return (coordinate * self.levels).astype(int).clip(0, self.levels - 1)

    def snap(self, coordinate: Floats) -> Floats:
        """The centre of each coordinate's cell. A continuous axis leaves it as it is."""
        if not self.levels:
            return coordinate
        return (self.level(coordinate) + 0.5) / self.levels


def snap_to_levels(points: Floats, axes: Sequence[Axis]) -> Floats:
    """Move each discrete coordinate to the centre of its cell, so equal designs are equal points.

    Parameters
    ----------
    points
        In the unit cube, (designs, variables).
    axes
        One for each variable.

    Returns
    -------
    The moved points, (designs, variables).
    """
    columns = [axis.snap(column) for axis, column in zip(axes, points.T, strict=True)]
    return np.column_stack(columns)


def is_enumerable(axes: Sequence[Axis], max_designs: int) -> bool:
    """Whether all variables are discrete, with at most `max_designs` combinations."""
    return 0 < math.prod(axis.levels for axis in axes) <= max_designs


def full_factorial(axes: Sequence[Axis]) -> Floats:
    """Every combination of discrete variables, as points of the unit cube, (designs, variables)."""
    cell_centres = [(np.arange(axis.levels) + 0.5) / axis.levels for axis in axes]
    return np.array(list(product(*cell_centres)))
