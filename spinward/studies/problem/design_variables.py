"""A study's design variables: continuous ranges, and lists of steps, choices or catalogue rows.

Each variable is one axis of the unit cube, in which searches and sweeps place their designs.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spinward.arrays import Floats, Ints
from spinward.models.batch import Batch
from spinward.models.machine import Machine
from spinward.optimize.design_space import Axis, Range

Designs = dict[str, NDArray[Any]]
"""A column of shape (designs,) for each input that varies: SI numbers, or names of choices."""


@dataclass(frozen=True)
class Continuous:
    """The input at `path`, anywhere within its `span`."""

    path: str
    span: Range

    @property
    def axis(self) -> Axis:
        """Its axis of the unit cube."""
        return Axis()

    @property
    def reach(self) -> Designs:
        """The least and the greatest value that it gives to its input."""
        return {self.path: np.array([self.span.low, self.span.high])}

    def values(self, share: Floats) -> Designs:
        """The input's values at positions from 0 to 1 along the axis."""
        return {self.path: self.span.value_at(share)}

    def start(self, nominal: Batch) -> float:
        """The position along the axis of the machine as it is."""
        return float(self.span.fraction_at(nominal[self.path])[0])


@dataclass(frozen=True, eq=False)
class Discrete:
    """One row of a table at a time.

    Attributes
    ----------
    reach
        The table: a column for each input or choice that the variable sets.
    ordered
        Whether neighbouring rows are alike, as steps are and names are not.
    """

    reach: Designs
    ordered: bool

    @property
    def axis(self) -> Axis:
        """Its axis of the unit cube, with a level for each row."""
        return Axis(design_count(self.reach), self.ordered)

    def values(self, share: Floats) -> Designs:
        """The rows at positions from 0 to 1 along the axis."""
        return rows_of(self.reach, self.axis.level(share))

    def start(self, nominal: Batch) -> float:
        """The position along the axis of the row that is most like the machine as it is."""
        distance = np.zeros(self.axis.levels)
        for path, column in self.reach.items():
            if column.dtype == object:
                distance += column != nominal.machine.choices.get(path)
            elif np.isfinite(column).all() and np.isfinite(nominal[path][0]):
                distance += abs(column - nominal[path][0]) / (np.ptp(column) or 1.0)
        return (int(distance.argmin()) + 0.5) / self.axis.levels


Variable = Continuous | Discrete


def design_count(designs: Mapping[str, NDArray[Any]]) -> int:
    """The number of rows. With no columns, there is one design: the machine itself."""
    for column in designs.values():
        return len(column)
    return 1


def rows_of(designs: Mapping[str, NDArray[Any]], rows: Ints | slice) -> Designs:
    """Some of the designs."""
    return {path: column[rows] for path, column in designs.items()}


def design_at(designs: Designs, row: int) -> dict[str, float | str]:
    """One design, as plain numbers and names."""
    design = {}
    for path, column in designs.items():
        design[path] = column[row] if column.dtype == object else float(column[row])
    return design


def at_points(variables: Mapping[str, Variable], points: Floats) -> Designs:
    """The designs at `points` of the unit cube, of shape (designs, variables)."""
    designs: Designs = {}
    for variable, share in zip(variables.values(), points.T, strict=True):
        designs |= variable.values(share)
    return designs


def group_by_choices(
    machine: Machine, designs: Designs, size: int
) -> Iterator[tuple[Ints, Machine, Designs]]:
    """Split `size` designs into groups that can share a batch, having the same named choices.

    Yields
    ------
    A group's rows, the machine with its choices, and its columns of numbers.
    """
    choice_paths = [path for path in designs if path in machine.choices]
    numbers = {path: column for path, column in designs.items() if column.dtype != object}
    if not choice_paths:
        if size:
            yield np.arange(size), machine, numbers
        return
    groups: dict[tuple[str, ...], list[int]] = {}
    choice_columns = [designs[path] for path in choice_paths]
    for row, names in enumerate(zip(*choice_columns, strict=True)):
        groups.setdefault(names, []).append(row)
    for names, members in groups.items():
        rows = np.array(members)
        choices = dict(zip(choice_paths, names, strict=True))
        yield rows, machine.choosing(choices), rows_of(numbers, rows)
