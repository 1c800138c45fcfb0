"""A user's solver between the built-in models: it gets some of their outputs, and sets inputs.

The outputs that it needs are computed with the file's values of the inputs that it sets. They are
computed again with the values that it has set, for every design. If they then differ, there is a
ring, so no result ever rests on a value that the design does not have.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from spinward.arrays import Bools, Floats, Ints
from spinward.errors import InputError
from spinward.models.batch import Batch
from spinward.models.checks import check_limits
from spinward.models.evaluation import Evaluation, evaluate_batch, find_declarations
from spinward.models.machine import Input, Limits, Machine
from spinward.models.user_model import solve_designs
from spinward.models.user_solver import Chain, Solver

# Values that differ by less than this share differ by the rounding of an iterative solve.
_SAME_VALUE = 1e-6


def make_chain(needs: Sequence[str], sets: Sequence[str]) -> Chain:
    """The record of a solver that `needs` these outputs, and `sets` these inputs."""
    return Chain(tuple(needs), tuple(sets), _evaluate, _set_inputs)


def with_needs(designs: Batch, needed: Mapping[str, Floats]) -> Batch:
    """The designs as the solver gets them: with the `needed` outputs among their inputs."""
    inputs = dict(designs.machine.inputs)
    for name, output in find_declarations(designs.machine, needed).items():
        inputs.setdefault(name, Input(output.kind, Limits(), output.description))
    machine = replace(designs.machine, inputs=inputs)
    return Batch(machine, {**designs.columns, **needed}, designs.size)


def refuse_ring(designs: Batch, needs: Sequence[str], values: Mapping[str, Floats]) -> None:
    """Raise an `InputError` if these `values` of some inputs change an output among the `needs`.

    The `designs` have no solver. Each input is tried alone, to name it, and then all together.
    """
    before = evaluate_batch(designs, needs).values
    trials = [[path] for path in values]
    if len(values) > 1:
        trials.append(list(values))
    for paths in trials:
        columns = designs.columns | {path: values[path] for path in paths}
        after = evaluate_batch(Batch(designs.machine, columns, designs.size), needs).values
        for name in needs:
            if _differ(before[name], after[name]).any():
                raise ring_error(name, " and ".join(paths))


def ring_error(needed: str, given: str) -> InputError:
    """The error for a `needed` output that depends on something that the solver has `given`."""
    return InputError(
        f"model: has a ring: the solver needs {needed}, which depends on {given}, which the "
        "solver gives. Need an output that does not depend on it, or compute both in the solver."
    )


def _without_solver(machine: Machine) -> Machine:
    return replace(machine, solver=None)


def _set_inputs(batch: Batch) -> dict[str, Floats]:
    """What the solver sets, for whoever reads such an input outside an evaluation."""
    solver = batch.machine.solver
    assert solver is not None
    result = evaluate_batch(batch, solver.sets)
    batch.fail(result.failed, result.reasons)
    return result.values


def _evaluate(batch: Batch, names: Sequence[str], must_run: bool) -> dict[str, Floats]:
    """The outputs of the solver and of the built-in models, each (designs,)."""
    solver = batch.machine.solver
    assert solver is not None
    built_in = batch.machine.once(_without_solver)
    own_names = [name for name in names if name in solver.declared]
    other_names = [name for name in names if name not in solver.declared]
    # A column stands above the solver, as where a report moves one input of a design.
    to_set = [path for path in solver.sets if path not in batch.columns]
    given = {path: column for path, column in batch.columns.items() if path not in solver.sets}
    unset = Batch(built_in, given, batch.size)

    needed: dict[str, Floats] = {}
    answers: dict[str, Floats] = {}
    if own_names or to_set:
        needed = _needed_outputs(solver, unset)
        answers = _solve(solver, unset, needed, [*own_names, *to_set])
        batch.fail(unset.failed, unset.reasons)
    values = {name: answers[name] for name in own_names}

    set_columns = {path: answers[path] for path in to_set}
    settled = Batch(built_in, batch.columns | set_columns, batch.size)
    rows = np.flatnonzero(~batch.failed) if to_set else np.arange(batch.size)
    checked_names = solver.needs if to_set else ()
    result = _evaluate_rows(settled, rows, [*other_names, *checked_names], must_run)
    batch.fail(result.failed, result.reasons)
    if any(_differ(needed[name], result.values[name]).any() for name in checked_names):
        of_rows = {path: column[rows] for path, column in set_columns.items()}
        refuse_ring(unset.take(rows), solver.needs, of_rows)
    if to_set and own_names:
        # A design that cannot be built with what the solver sets has no outputs at all.
        unbuildable = _evaluate_rows(settled, np.flatnonzero(result.failed), [], False).failed
        values = {name: np.where(unbuildable, np.nan, column) for name, column in values.items()}
    return values | {name: result.values[name] for name in other_names}


def _needed_outputs(solver: Solver, unset: Batch) -> dict[str, Floats]:
    """The outputs to hand over. A design that lacks one, or cannot be built, fails."""
    if not solver.needs:
        # Whether inputs contradict each other shows only once the solver has set its own.
        check_limits(unset)
        return {}
    result = evaluate_batch(unset, solver.needs)
    if result.failed.any():
        prefix = f"{solver.name} needs {', '.join(solver.needs)}, and was not called. "
        unset.fail(result.failed, prefix + result.reasons)
    return result.values


def _solve(
    solver: Solver, unset: Batch, needed: Mapping[str, Floats], names: Sequence[str]
) -> dict[str, Floats]:
    """Call the solver on the designs that have not failed. The others get NaN."""
    answers = {name: np.full(unset.size, np.nan) for name in names}
    rows = np.flatnonzero(~unset.failed)
    if len(rows):
        handed = with_needs(unset, needed).take(rows)
        for name, column in solve_designs(solver, handed, set(names)).items():
            answers[name][rows] = column
        unset.failed[rows] = handed.failed
        unset.reasons[rows] = handed.reasons
    for name in names:
        unset.fail(np.isnan(answers[name]), f"{solver.name} gave no {name} for this design.")
    return answers


def _evaluate_rows(batch: Batch, rows: Ints, names: Sequence[str], must_run: bool) -> Evaluation:
    """Evaluate some of the designs. The others get NaN, and do not count as failed."""
    names = list(dict.fromkeys(names))
    if len(rows) == batch.size:
        return evaluate_batch(batch, names, must_run)
    values = {name: np.full(batch.size, np.nan) for name in names}
    failed = np.zeros(batch.size, dtype=bool)
    reasons = batch.reasons.copy()
    if len(rows):
        result = evaluate_batch(batch.take(rows), names, must_run)
        for name in names:
            values[name][rows] = result.values[name]
        failed[rows] = result.failed
        reasons[rows] = result.reasons
    return Evaluation(values, failed, reasons)


def _differ(one: Floats, other: Floats) -> Bools:
    """Where both have a value, and not the same."""
    have_values = ~np.isnan(one) & ~np.isnan(other)
    return have_values & ~np.isclose(one, other, rtol=_SAME_VALUE, atol=0)
