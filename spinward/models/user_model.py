"""A user's own solver as a model: a function from a table of inputs to a table of outputs."""

import inspect
import sys
import traceback
from collections.abc import Callable, Mapping, Set
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd

from spinward import units as u
from spinward.arrays import Floats, blank_texts
from spinward.errors import InputError, suggest, under
from spinward.models.batch import Batch
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Remark

Function = Callable[[pd.DataFrame], Any]


@dataclass(frozen=True)
class Script:
    """A function in a file. It travels as text, so every worker runs the very same code."""

    path: Path
    name: str
    content: bytes = field(repr=False)

    def __call__(self, table: pd.DataFrame) -> Any:
        return _function(self)(table)


@cache
def _function(script: Script) -> Any:
    module = ModuleType(f"spinward_model_{abs(hash(script))}")
    module.__file__, sys.modules[module.__name__] = str(script.path), module
    if str(script.path.parent) not in sys.path:
        sys.path.append(str(script.path.parent))
    try:
        exec(compile(script.content, script.path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot be imported: {_described(error)}") from error
    known = [name for name, each in vars(module).items() if callable(each) and name[0] != "_"]
    if not callable(getattr(module, script.name, None)):
        raise InputError(f'has no function "{script.name}". {suggest(script.name, known)}')
    return getattr(module, script.name)


def _described(error: BaseException) -> str:
    """The error, and the first line of the user's code on the way to it."""
    frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename != __file__]
    where = f" (line {frames[0].lineno} of {Path(frames[0].filename).name})" if frames else ""
    return f"{type(error).__name__}: {error}{where}."


@dataclass(frozen=True)
class Solver:
    """`columns` has each output's heading in the function's table, and its unit's size in SI.

    `mark` changes with the function's source, or with what it gives for the starting design.
    """

    name: str
    function: Function
    declared: dict[str, Output]
    columns: Mapping[str, tuple[Any, float]]
    warnings: tuple[str, ...]
    mark: str

    @property
    def model(self) -> Model:
        return Model(_outputs, _compute, _remarks)


def attach(
    machine: Machine, name: str, function: Function, built_in: Mapping[str, Output]
) -> Machine:
    """Learn the outputs from one call on the starting design. They replace the `built_in` ones."""
    table, declared, columns, ignored = _inputs(Batch(machine, {})), {}, {}, list[str]()
    with under(name):
        try:
            with np.errstate(all="ignore"):
                result = function(table.copy())
        except InputError:
            raise
        except (Exception, SystemExit) as error:
            raise InputError(f"fails on the starting design: {_described(error)}") from error
        for heading, column in _table(result, table).items():
            output, _, unit = (
                part.strip() for part in str(heading).removesuffix("]").partition("[")
            )
            if column.infer_objects().dtype.kind not in "biuf":
                continue
            if output in table:
                ignored += [output] * (not column.equals(table[output]))
                continue
            # What is no unit, such as a currency, is only a label.
            unit = unit if u.is_unit(unit) or output in built_in else ""
            own = Output(u.kind_of(f"1 {unit}"), output if unit else str(heading))
            if known := built_in.get(output):
                own = replace(known, needs=(), scatter=(), blind_to=(), causes=())
            declared[output] = own
            columns[output] = heading, u.to_si(f"1 {unit}", own.kind) if unit else 1.0
        if not declared:
            raise InputError("returns no column of numbers, other than its inputs.")
    warnings = [
        f"{name} returns {each}, which is an input, so that is ignored." for each in ignored
    ]
    if replaced := ", ".join(each for each in declared if each in built_in):
        warnings.append(
            f"{name} replaces {replaced}. Built-in outputs that follow from these, and the "
            "diagrams, still use the built-in values."
        )
    mark = _table(result, table).to_csv(float_format="%.6g")
    with suppress(OSError, TypeError):
        mark += inspect.getsource(function)
    solver = Solver(name, function, declared, columns, tuple(warnings), mark)
    return replace(machine, solver=solver)


def _inputs(batch: Batch) -> pd.DataFrame:
    machine = batch.machine
    columns: dict[str, Any] = {
        path: np.broadcast_to(batch[path], batch.size).astype(float)
        for path in machine.inputs
        if path in batch
    }
    columns |= {path: name for path, name in machine.choices.items() if isinstance(name, str)}
    return pd.DataFrame(columns, index=pd.RangeIndex(batch.size), copy=False)


def _table(result: Any, asked: pd.DataFrame) -> pd.DataFrame:
    """What a function returned, with its rows in the order in which they were asked for."""
    if not isinstance(result, pd.DataFrame | Mapping):
        raise InputError(f"returned {type(result).__name__}; expected a DataFrame of outputs.")
    try:
        table = pd.DataFrame(result, copy=False)
    except ValueError as error:
        raise InputError(f"returned columns that make no table: {error}.") from None
    if len(table) != len(asked) or table.columns.has_duplicates:
        raise InputError(
            f"returned {len(table)} rows of {', '.join(map(str, table.columns))} for {len(asked)} "
            "designs; expected each output once, and a row for each design, NaN where it fails."
        )
    shuffled = not table.index.equals(asked.index) and asked.index.isin(table.index).all()
    return table.loc[asked.index] if shuffled else table


def _outputs(machine: Machine) -> dict[str, Output]:
    return machine.solver.declared if machine.solver else {}


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    """A call that raises is repeated in halves, so that one bad design fails alone."""
    solver = batch.machine.solver
    assert solver is not None
    values = {name: np.full(batch.size, np.nan) for name in wanted}
    reasons, pending = blank_texts(batch.size), [(0, batch.size)]
    while pending:
        rows = slice(*pending.pop())
        asked = _inputs(batch.take(rows))
        try:
            result = solver.function(asked)
        except (Exception, SystemExit) as error:
            middle = (rows.start + rows.stop) // 2
            if middle > rows.start:
                pending += [(middle, rows.stop), (rows.start, middle)]
            else:
                reasons[rows] = f"{solver.name} raised {_described(error)}"
            continue
        with under(solver.name):
            table = _table(result, pd.DataFrame(index=range(rows.stop - rows.start)))
            for name in wanted:
                values[name][rows] = _column(table, *solver.columns[name])
        if "status" in table and "status" not in solver.declared:
            status = table["status"].fillna("").astype(str)
            said = table["reason"].fillna("").astype(str) if "reason" in table else ""
            text = f'{solver.name} gave the status "' + status + '", not "ok". ' + said
            reasons[rows] = np.where(status.str.strip().str.lower() == "ok", "", text.str.strip())
    failed = reasons != ""
    batch.fail(failed, reasons)
    return {name: np.where(failed, np.nan, column) for name, column in values.items()}


def _column(table: pd.DataFrame, heading: Any, size: float) -> Floats:
    if heading not in table or table[heading].dtype.kind == "c":
        raise InputError(f'returned no real "{heading}", which it had for the starting design.')
    return np.asarray(pd.to_numeric(table[heading], errors="coerce").to_numpy(float) * size)


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark]:
    solver = batch.machine.solver
    assert solver is not None
    text = f"These come from {solver.name}, which Spinward has not checked: {', '.join(values)}."
    return [Remark(text), *(Remark(each, True) for each in solver.warnings)]
