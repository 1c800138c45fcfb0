"""A user's own solver as a model: a function from a table of inputs to a table of outputs."""

import inspect
from collections.abc import Collection, Mapping, Set
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from spinward import units as u
from spinward.arrays import Floats, Ints, Texts, blank_texts
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError, under
from spinward.io.spreadsheet.headings import split_heading
from spinward.models.batch import Batch
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Remark
from spinward.models.user_columns import declare_output, find_set_column, has_numbers, name_and_unit
from spinward.models.user_rows import Answer, is_probe_due, match_rows, probe_order, result_table
from spinward.models.user_script import describe_error, working_folder_restored
from spinward.models.user_solver import Chain, Function, ResultColumn, Solver

SOLVER_RETURNS_INPUT = CaveatType(
    "solver-returns-input",
    Severity.CAUTION,
    "The user's solver returns a changed input, which is ignored.",
)
SOLVER_REPLACES_OUTPUT = CaveatType(
    "solver-replaces-output",
    Severity.CAUTION,
    "The user's solver replaces a built-in output, but not the outputs that follow from it.",
)
SOLVER_COLUMNS_NOT_READ = CaveatType(
    "solver-columns-not-read",
    Severity.CAUTION,
    "The user's solver returns a column of text, or a flag, that fails no design.",
)

_STATUS_LOOKALIKES = ("status", "converged", "success", "ok", "valid", "exit_code", "returncode")


def attach_solver(
    machine: Machine,
    name: str,
    function: Function,
    built_in: Mapping[str, Output],
    chain: Chain | None = None,
    starting: Batch | None = None,
) -> Machine:
    """Give a machine a user's solver, whose outputs are learnt from a call on the starting design.

    Parameters
    ----------
    machine
        The starting design.
    name
        The function, as messages name it.
    function
        From a table of inputs in SI to a table of outputs, headed "name" or "name [unit]".
    built_in
        The outputs of the built-in models. The function's replace those of the same name.
    chain
        What it needs of those models, and what it sets.
    starting
        The starting design with the outputs that it needs, if it needs any.

    Returns
    -------
    The machine with its `solver` set.
    """
    inputs = _input_table(starting or Batch(machine, {}))
    declared: dict[str, Output] = {}
    columns: dict[str, ResultColumn] = {}
    changed_inputs = []
    unread_headings = []
    with under(name):
        results = _call_on_starting_design(function, inputs, built_in)
        sets = chain.sets if chain else ()
        set_columns = {path: find_set_column(machine, path, results, inputs) for path in sets}
        set_headings = [column.heading for column in set_columns.values()]
        for heading, column in results.items():
            if heading in set_headings:
                continue
            if not has_numbers(column):
                if heading not in inputs and _word(heading) not in ("status", "reason"):
                    unread_headings.append(str(heading))
                continue
            output_name, unit = name_and_unit(str(heading))
            if output_name in inputs:
                if not column.equals(inputs[output_name]):
                    changed_inputs.append(output_name)
                continue
            output, si_factor = declare_output(str(heading), output_name, unit, built_in)
            declared[output_name] = output
            columns[output_name] = ResultColumn(heading, si_factor)
        for heading in list(columns):
            # "hoop (MPa)" is an output as it stands, and also gives "hoop" with that unit.
            output_name, unit = split_heading(heading)
            is_free = output_name not in columns and output_name not in inputs
            if unit and u.is_unit(unit) and is_free and output_name not in built_in:
                with suppress(InputError):  # As for "°C", which is no multiple of an SI unit.
                    output, si_factor = declare_output(heading, output_name, unit, built_in)
                    declared[output_name] = output
                    columns[output_name] = ResultColumn(columns[heading].heading, si_factor)
        if not declared and not sets:
            raise InputError("returns no column of numbers, other than its inputs.")

    replaced = [output_name for output_name in declared if output_name in built_in]
    caveats = _solver_caveats(name, changed_inputs, replaced)
    caveats += _unread_caveats(name, unread_headings, declared)
    signature = results.to_csv(float_format="%.6g")
    with suppress(OSError, TypeError):  # Not every callable has a source.
        signature += inspect.getsource(function)
    solver = Solver(
        name, function, declared, columns | set_columns, caveats, signature, chain=chain
    )
    return replace(machine, solver=solver)


def _call_on_starting_design(
    function: Function, inputs: pd.DataFrame, built_in: Collection[str]
) -> pd.DataFrame:
    try:
        with np.errstate(all="ignore"), working_folder_restored():
            result = function(inputs.copy())
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        text = f"fails on the starting design: {describe_error(error)}"
        if isinstance(error, KeyError) and built_in:
            text += f" {_needs_hint(error, [name for name in built_in if name not in inputs])}"
        raise InputError(text) from error
    return result_table(result, len(inputs))


def _needs_hint(error: KeyError, outputs: list[str]) -> str:
    missing = [f'"{name}"' for name in outputs if f"'{name}'" in str(error)]
    if not missing:
        return "Its table has the inputs, and only those outputs that model.needs lists."
    return f"To get an output as a column, add it to [model]: needs = [{', '.join(missing)}]."


def _solver_caveats(
    solver_name: str, changed_inputs: list[str], replaced_outputs: list[str]
) -> tuple[Caveat, ...]:
    caveats = []
    for path in changed_inputs:
        text = f"{solver_name} returns {path}, which is an input, so that is ignored."
        caveats.append(SOLVER_RETURNS_INPUT(text))
    if replaced_outputs:
        text = (
            f"{solver_name} replaces {', '.join(replaced_outputs)}. Built-in outputs that follow "
            "from these, and the diagrams, still use the built-in values."
        )
        caveats.append(SOLVER_REPLACES_OUTPUT(text))
    return tuple(caveats)


def _word(heading: object) -> str:
    """A heading without what people vary: its letter case, and spaces around it."""
    return str(heading).strip().casefold()


def _unread_caveats(
    solver_name: str, unread_headings: list[str], outputs: Collection[str]
) -> tuple[Caveat, ...]:
    """Name the columns that are no outputs, and any output that looks like a status."""
    caveats = []
    how_to_fail = 'To fail a design, return a column "status" with a word other than "ok".'
    if unread_headings:
        text = f"{solver_name} returns columns without numbers, which are not read: "
        caveats.append(
            SOLVER_COLUMNS_NOT_READ(f"{text}{', '.join(unread_headings)}. {how_to_fail}")
        )
    for name in outputs:
        if _word(name) in _STATUS_LOOKALIKES:
            text = f'{solver_name} returns "{name}" as an output, which by itself fails no design.'
            caveats.append(SOLVER_COLUMNS_NOT_READ(f"{text} {how_to_fail}"))
    return tuple(caveats)


def _input_table(batch: Batch) -> pd.DataFrame:
    """Every input in SI, and every choice that is a name, one row a design."""
    machine = batch.machine
    paths = [path for path in machine.inputs if path in batch]
    # One block, since pandas warns a function that adds a column to a table of many.
    numbers = np.empty((len(paths), batch.size))
    for row, path in enumerate(paths):
        numbers[row] = batch[path]
    table = pd.DataFrame(numbers.T, columns=paths, copy=False)
    names = {path: choice for path, choice in machine.choices.items() if isinstance(choice, str)}
    if not names:
        return table
    return pd.concat([table, pd.DataFrame(names, index=table.index)], axis=1)


def _varying_inputs(batch: Batch, inputs: pd.DataFrame) -> pd.DataFrame:
    """The `inputs` that tell the designs apart, under the very same index."""
    columns = {}
    for path in batch.machine.inputs:
        if path in batch and batch[path].size > 1 and (batch[path] != batch[path][0]).any():
            columns[path] = batch[path]
    return pd.DataFrame(columns, index=inputs.index, dtype=float, copy=False)


def _solve(solver: Solver, batch: Batch) -> Answer | str:
    """The solver's answer for these designs, or why it has none."""
    inputs = _input_table(batch)
    asked = _varying_inputs(batch, inputs)
    try:
        with working_folder_restored():
            result = solver.function(inputs)
    except (Exception, SystemExit) as error:
        return f"{solver.name} raised {describe_error(error)}"
    return match_rows(result, asked, inputs)


def _check_order(solver: Solver, batch: Batch, answer: Answer, wanted: Set[str]) -> None:
    """Where the order of an answer is open, try it on a few of its designs."""
    if answer.is_certain or not wanted or not is_probe_due(solver.token, batch.size):
        return

    def solve_again(rows: Ints) -> pd.DataFrame | None:
        again = _solve(solver, batch.take(rows))
        return None if isinstance(again, str) else again.table

    headings = [column.heading for name, column in solver.columns.items() if name in wanted]
    probe_order(answer.table, headings, solve_again)


def _outputs(machine: Machine) -> dict[str, Output]:
    return machine.solver.declared if machine.solver else {}


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    solver = batch.machine.solver
    assert solver is not None
    return solve_designs(solver, batch, wanted)


def solve_designs(solver: Solver, batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    """The `wanted` columns of a solver in SI, each (designs,), with NaN where a design fails.

    A call that raises is repeated in halves, so that one bad design fails alone.
    """
    values = {name: np.full(batch.size, np.nan) for name in wanted}
    reasons = blank_texts(batch.size)
    pending = [(0, batch.size)]
    while pending:
        start, stop = pending.pop()
        rows = slice(start, stop)
        designs = batch.take(rows)
        with under(solver.name):
            answer = _solve(solver, designs)
        if isinstance(answer, str):
            if stop - start > 1:
                middle = (start + stop) // 2
                pending += [(middle, stop), (start, middle)]
            else:
                reasons[rows] = answer
            continue
        table = answer.table
        with under(solver.name):
            for name in wanted:
                values[name][rows] = _column_in_si(table, solver.columns[name])
            _check_order(solver, designs, answer, wanted)
        words = {
            _word(heading): table[heading] for heading in table if heading not in solver.declared
        }
        if "status" in words:
            reasons[rows] = _reasons_from_status(words["status"], words.get("reason"), solver.name)

    failed = reasons != ""
    batch.fail(failed, reasons)
    return {name: np.where(failed, np.nan, column) for name, column in values.items()}


def _column_in_si(table: pd.DataFrame, column: ResultColumn) -> Floats:
    heading = column.heading
    if heading not in table or table[heading].dtype.kind == "c":
        raise InputError(f'returned no real "{heading}", which it had for the starting design.')
    numbers = pd.to_numeric(table[heading], errors="coerce").to_numpy(float)
    return np.asarray(numbers * column.si_factor)


def _reasons_from_status(statuses: pd.Series, causes: pd.Series | None, solver_name: str) -> Texts:
    """Why each row failed, by the function's own `status` and `reason`. Empty where it is "ok"."""
    status = statuses.fillna("").astype(str)
    reason = "" if causes is None else causes.fillna("").astype(str)
    text = f'{solver_name} gave the status "' + status + '", not "ok". ' + reason
    is_ok = status.str.strip().str.lower() == "ok"
    return np.where(is_ok, "", text.str.strip())


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark | Caveat]:
    solver = batch.machine.solver
    assert solver is not None
    names = ", ".join([*values, *solver.sets])
    text = f"These come from {solver.name}, which Spinward has not checked: {names}."
    return [Remark(text), *solver.caveats]


MODEL = Model(_outputs, _compute, _remarks)
