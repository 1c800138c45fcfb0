"""Check a study's `[variables]` against its machine, and convert their ranges to SI."""

import math
from typing import Any

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.errors import InputError, under
from spinward.models.batch import Batch
from spinward.models.machine import Input, Machine
from spinward.optimize.design_space import Range
from spinward.studies.problem.design_variables import Continuous, Discrete, Variable
from spinward.studies.problem.schema import Span, VariableTable

_MOST_STEPS = 10**6
# Rounding must not cost a range its last step.
_ROUNDING = 1e-9
# The relative error that arithmetic leaves in a step or a level.
_NOISE = 1e-13


def parse_variable(machine: Machine, path: str, table: VariableTable) -> Variable:
    """The variable of one input: a range, steps, or a list of choices. It is no catalogue."""
    key = f"variables.{path}"
    given = table.model_fields_set
    if given == {"choices"}:
        with under(f"{key}.choices"):
            return _choices(machine, path, table.choices or [])
    if not {"min", "max"} <= given or given & {"choices", "catalogue"}:
        found = " and ".join(sorted(given)) or "nothing"
        raise InputError(f"{key}: found {found}; expected min and max, or choices, or a catalogue.")
    with under(key):
        declared = machine.input(path)
    if not (table.integer or declared.limits.whole or "step" in given):
        return Continuous(path, parse_range(machine, path, table, key))
    values = _steps(declared, table, key)
    _require_starting_value(machine, path, key)
    return Discrete({path: values}, ordered=True)


def _steps(declared: Input, table: VariableTable, key: str) -> Floats:
    """The values from min to max in equal steps, in SI."""
    low, high = parse_bounds(declared, table.min, table.max, key)
    if table.scale == "log":
        raise InputError(f'{key}.scale: steps are equal. List choices to space them by "log".')
    width = high - low
    with under(f"{key}.step"):
        if table.step is None and declared.kind.si:
            raise InputError(f'is needed with a unit, as in "1 {declared.kind.shown}".')
        step = 1.0 if table.step is None else u.to_si(table.step, declared.kind)
        if not width / _MOST_STEPS <= step <= width * (1 + _ROUNDING):
            raise InputError(f"must fit from 1 to {_MOST_STEPS:,} times between min and max.")
    step_count = math.floor(width / step + _ROUNDING)
    values = low + step * np.arange(step_count + 1)
    must_be_whole = (table.integer or declared.limits.whole) and not declared.kind.si
    if must_be_whole and (values % 1).any():
        raise InputError(f"{key}: is a whole number, so min and step must be whole.")
    # Twelve digits, so that a step is 14 mm and not 13.999… mm.
    decimals = 12 - math.ceil(math.log10(abs(values).max()))
    return as_written(values, values.round(decimals), declared.kind).clip(low, high)


def as_written(computed: Floats, rounded: Floats, kind: u.Kind) -> Floats:
    """The `rounded` values, but each that is round in the unit shown is as if it were so written.

    Rounding in SI alone would turn 20000 rpm into 19999.999999998 rpm. All values are in SI.
    """
    shown = computed / kind.factor
    short = np.array([float(f"{value:.9g}") for value in shown])
    is_round = np.isclose(short, shown, rtol=_NOISE, atol=0) & (abs(rounded) > 0)
    return np.where(is_round, short * kind.factor, rounded)


def _choices(machine: Machine, path: str, choices: list[Any]) -> Discrete:
    if isinstance(machine.choices.get(path), str):
        if not all(isinstance(choice, str) for choice in choices):
            raise InputError(f"expected names in quotes, since {path} is chosen by name.")
        names = np.array(list(dict.fromkeys(choices)), dtype=object)
        return Discrete({path: names}, ordered=False)
    values = np.unique([machine.input(path).parse(choice) for choice in choices])
    _require_starting_value(machine, path, path)
    return Discrete({path: values}, ordered=True)


def parse_range(machine: Machine, path: str, table: Span, key: str) -> Range:
    """The range of a continuous input, in SI. `key` is the table's place, for error messages."""
    declared = continuous_input(machine, path, key)
    low, high = parse_bounds(declared, table.min, table.max, key)
    if table.scale == "log" and low <= 0:
        raise InputError(f'{key}.min: found {u.quote(table.min)}; a "log" scale needs more than 0.')
    _require_starting_value(machine, path, key)
    return Range(low, high, table.scale == "log")


def _require_starting_value(machine: Machine, path: str, key: str) -> None:
    if path not in Batch(machine, {}):
        raise InputError(f"{key}: has no starting value. Give it one in {machine.source}.")


def continuous_input(machine: Machine, path: str, key: str) -> Input:
    """The input at `path`, which must not be a whole number."""
    with under(key):
        declared = machine.input(path)
        if declared.limits.whole:
            raise InputError("is a whole number, and only a continuous input will do here.")
    return declared


def parse_bounds(declared: Input, low: Any, high: Any, key: str) -> tuple[float, float]:
    """A min and a max as they are written, in SI. One that is None is infinite."""
    lower = -math.inf if low is None else _finite_bound(declared, low, f"{key}.min")
    upper = math.inf if high is None else _finite_bound(declared, high, f"{key}.max")
    if lower >= upper:
        found = f"min {u.quote(low)} and max {u.quote(high)}"
        raise InputError(f"{key}: found {found}; min must be less than max.")
    return lower, upper


def _finite_bound(declared: Input, written: Any, key: str) -> float:
    with under(key):
        bound = declared.parse(written)
        if math.isinf(bound):
            raise InputError('found "rigid"; a range needs a finite value.')
    return bound
