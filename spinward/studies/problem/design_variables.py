"""A study's variables: ranges, whole numbers, lists of choices, and rows of a catalogue."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spinward import units as u
from spinward.arrays import Floats, Ints
from spinward.errors import InputError, under
from spinward.models.batch import Batch
from spinward.models.machine import Input, Machine
from spinward.optimize.design_space import Axis, Range
from spinward.studies.problem import schema

Designs = dict[str, NDArray[Any]]
"""A column for each input that varies: SI numbers, or texts for what is chosen by name."""

_MOST_STEPS = 10**6


@dataclass(frozen=True)
class Continuous:
    path: str
    span: Range

    @property
    def axis(self) -> Axis:
        return Axis()

    @property
    def reach(self) -> Designs:
        return {self.path: np.array([self.span.low, self.span.high])}

    def values(self, share: Floats) -> Designs:
        return {self.path: self.span.value(share)}

    def start(self, nominal: Batch) -> float:
        return float(self.span.share(nominal[self.path])[0])


@dataclass(frozen=True, eq=False)
class Listed:
    """One row of `reach` at a time. Where the rows are `ordered`, neighbours are alike."""

    reach: Designs
    ordered: bool

    @property
    def axis(self) -> Axis:
        return Axis(count(self.reach), self.ordered)

    def values(self, share: Floats) -> Designs:
        return rows_of(self.reach, self.axis.level(share))

    def start(self, nominal: Batch) -> float:
        """The share of the row that is most like the machine as it is."""
        distance = np.zeros(self.axis.levels)
        for path, column in self.reach.items():
            if column.dtype == object:
                distance += column != nominal.machine.choices.get(path)
            elif np.isfinite(column).all() and np.isfinite(value := nominal[path][0]):
                distance += abs(column - value) / (np.ptp(column) or 1.0)
        return (int(distance.argmin()) + 0.5) / self.axis.levels


Variable = Continuous | Listed


def count(designs: Mapping[str, NDArray[Any]]) -> int:
    """With no columns, there is one design: the machine itself."""
    return len(next(iter(designs.values()), [None]))


def rows_of(designs: Mapping[str, NDArray[Any]], rows: Ints | slice) -> Designs:
    return {path: column[rows] for path, column in designs.items()}


def design_at(designs: Designs, row: int) -> dict[str, float | str]:
    return {p: c[row] if c.dtype == object else float(c[row]) for p, c in designs.items()}


def at_points(variables: Mapping[str, Variable], points: Floats) -> Designs:
    """The designs at points of the unit cube."""
    each = zip(variables.values(), points.T, strict=True)
    return {path: c for variable, share in each for path, c in variable.values(share).items()}


def alike(machine: Machine, designs: Designs, size: int) -> Iterator[tuple[Ints, Machine, Designs]]:
    """The rows that share their choices by name, with that machine and their numbers."""
    named = [path for path in designs if path in machine.choices]
    numbers = {path: column for path, column in designs.items() if column.dtype != object}
    if size and not named:
        yield np.arange(size), machine, numbers
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, names in enumerate(zip(*(designs[path] for path in named), strict=True)):
        groups.setdefault(names, []).append(row)
    for names, listed in groups.items():
        rows = np.array(listed)
        yield rows, machine.choosing(dict(zip(named, names, strict=True))), rows_of(numbers, rows)


def variable(machine: Machine, path: str, table: schema.Variable) -> Variable:
    """A variable that is no catalogue."""
    key, given = f"variables.{path}", table.model_fields_set
    if given == {"choices"}:
        with under(f"{key}.choices"):
            return _choices(machine, path, table.choices or [])
    if not {"min", "max"} <= given or given & {"choices", "catalogue"}:
        found = " and ".join(sorted(given)) or "nothing"
        raise InputError(f"{key}: found {found}; expected min and max, or choices, or a catalogue.")
    with under(key):
        declared = machine.input(path)
    if not (table.integer or declared.limits.whole or "step" in given):
        return Continuous(path, span(machine, path, table, key))
    low, high = bounds(declared, table.min, table.max, key)
    if table.scale == "log":
        raise InputError(f'{key}.scale: steps are equal. List choices to space them by "log".')
    with under(f"{key}.step"):
        if table.step is None and declared.kind.si:
            raise InputError(f'is needed with a unit, as in "1 {declared.kind.shown}".')
        step = 1.0 if table.step is None else u.to_si(table.step, declared.kind)
        if not (high - low) / _MOST_STEPS <= step <= (high - low) * (1 + 1e-9):
            raise InputError(f"must fit from 1 to {_MOST_STEPS:,} times between min and max.")
    values = low + step * np.arange(math.floor((high - low) / step + 1e-9) + 1)
    if (table.integer or declared.limits.whole) and not declared.kind.si and (values % 1).any():
        raise InputError(f"{key}: is a whole number, so min and step must be whole.")
    _require_start(machine, path, key)
    values = values.round(12 - math.ceil(math.log10(abs(values).max())))  # 14 mm, not 13.999….
    return Listed({path: values.clip(low, high)}, ordered=True)


def _choices(machine: Machine, path: str, choices: list[Any]) -> Listed:
    if isinstance(machine.choices.get(path), str):
        if not all(isinstance(each, str) for each in choices):
            raise InputError(f"expected names in quotes, since {path} is chosen by name.")
        return Listed({path: np.array(list(dict.fromkeys(choices)), dtype=object)}, ordered=False)
    values = np.unique([machine.input(path).parse(each) for each in choices])
    _require_start(machine, path, path)
    return Listed({path: values}, ordered=True)


def span(machine: Machine, path: str, table: schema.Span, key: str) -> Range:
    low, high = bounds(continuous(machine, path, key), table.min, table.max, key)
    if table.scale == "log" and low <= 0:
        raise InputError(f'{key}.min: found {u.quote(table.min)}; a "log" scale needs more than 0.')
    _require_start(machine, path, key)
    return Range(low, high, table.scale == "log")


def _require_start(machine: Machine, path: str, key: str) -> None:
    if path not in Batch(machine, {}):
        raise InputError(f"{key}: has no starting value. Give it one in {machine.source}.")


def continuous(machine: Machine, path: str, key: str) -> Input:
    with under(key):
        declared = machine.input(path)
        if declared.limits.whole:
            raise InputError("is a whole number, and only a continuous input will do here.")
    return declared


def bounds(declared: Input, low: Any, high: Any, key: str) -> tuple[float, float]:
    """In SI. An end that is None is infinite."""
    ends = [-math.inf, math.inf]
    for index, (name, found) in enumerate((("min", low), ("max", high))):
        with under(f"{key}.{name}"):
            if found is not None:
                ends[index] = declared.parse(found)
                if math.isinf(ends[index]):
                    raise InputError('found "rigid"; a range needs a finite value.')
    if ends[0] >= ends[1]:
        found = f"min {u.quote(low)} and max {u.quote(high)}"
        raise InputError(f"{key}: found {found}; min must be less than max.")
    return ends[0], ends[1]
