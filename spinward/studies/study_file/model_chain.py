"""A study's `[model]`: what a user's solver needs of the built-in models, and what it sets."""

from collections.abc import Mapping, Sequence

import numpy as np

from spinward.arrays import Floats
from spinward.errors import InputError, under
from spinward.models.batch import Batch
from spinward.models.evaluation import (
    declared_outputs,
    evaluate_batch,
    find_declarations,
    find_outputs,
)
from spinward.models.formula import underlying_names
from spinward.models.geometry import shape_paths
from spinward.models.machine import Machine
from spinward.models.user_chain import make_chain, refuse_ring, ring_error, with_needs
from spinward.models.user_model import attach_solver
from spinward.models.user_solver import Function
from spinward.studies.problem.design_variables import Variable, at_points, group_by_choices
from spinward.studies.problem.schema import CommonKeys
from spinward.studies.problem.study import Study
from spinward.studies.shell.paths import MODEL_FACTOR, SIZE_COLUMNS
from spinward.studies.shell.plan import ShellPlan
from spinward.studies.study_file.derived_outputs import with_derived_outputs
from spinward.studies.study_kind import AnyKind
from spinward.studies.uncertainty.random_samples import random_stream, unit_cube_points

# Each input that the solver sets is tried at these multiples of its value in the file.
_TRIAL_FACTORS = np.array([0, 1e-3, 0.1, 0.5, 0.9, 0.99, 1.01, 1.1, 2, 10, 1e3])
_TRIAL_DESIGNS = 4


def check_model_table(file: CommonKeys, has_user_model: bool) -> None:
    """Refuse a `[model]` that has no solver, or no built-in models, to join."""
    if file.model is None:
        return
    if not has_user_model:
        raise InputError(
            "model: describes a solver of your own, but none is given. Add --model "
            "FILE.py:FUNCTION to the command, or call load_study(…, model=function). A study file "
            "never runs code by itself."
        )
    has_machine = file.machine or any(case.machine for case in file.case)
    if (file.model.needs or file.model.sets) and not has_machine:
        raise InputError("machine: is missing, and [model] needs one for the built-in models.")


def check_set_inputs(
    machine: Machine,
    file: CommonKeys,
    variables: Mapping[str, Variable],
    sections: Mapping[str, AnyKind],
) -> None:
    """Refuse to let the solver set what is no input, or what the study gives values itself."""
    if file.model is None:
        return
    other_roles: dict[str, str] = {}
    for output in declared_outputs(machine).values():
        other_roles |= {score.path: "sampled as life scatter" for score in output.scatter}
    for key, section in sections.items():
        for named in section.named_inputs(variables):
            other_roles[named.path.casefold()] = f"given values by [{key}]"
    for case in file.case:
        other_roles |= dict.fromkeys(case.set, f'set by the case "{case.name}"')
    other_roles |= dict.fromkeys(file.uncertain, "uncertain")
    for variable in variables.values():
        other_roles |= dict.fromkeys(variable.reach, "a design variable")
    roles = {path.casefold(): role for path, role in other_roles.items()}

    with under("model.sets"):
        for path in file.model.sets:
            if path in declared_outputs(machine) and path not in machine.inputs:
                raise InputError(
                    f"{path} is an output. To replace it, return a column of that name, and leave "
                    "it out of sets."
                )
            for own in (machine, *machine.cases.values()):
                own.input(path)
            if path.casefold() in roles:
                raise InputError(
                    f"{path} is {roles[path.casefold()]} too. Either the solver sets it, or the "
                    "study does."
                )
            if path not in Batch(machine, {}):
                raise InputError(f"{path}: has no starting value. Give it one in {machine.source}.")
            machines = machine.cases.values() or [machine]
            if any(path in shape_paths(own) and own.stresses.table is None for own in machines):
                raise InputError(
                    f"{path} is a dimension of a shape, which a solver can set only within a "
                    "stress table. `spinward stress-table` makes one."
                )


def check_shell_inputs(study: Study) -> None:
    """Refuse to let the solver set what `[shell]` chooses."""
    solver = study.machine.solver
    plan = study.plan_of_type(ShellPlan)
    if solver is None or plan is None:
        return
    chosen = {*SIZE_COLUMNS.values(), MODEL_FACTOR, plan.resized_input}
    for candidate in plan.candidates:
        chosen.update(candidate.inputs)
    for path in solver.sets:
        if path in chosen:
            raise InputError(
                f"model.sets: {path} is given values by [shell] too. Either the solver sets it, or "
                "the study does."
            )


def attach_chained_solver(
    machine: Machine,
    name: str,
    function: Function,
    file: CommonKeys,
    variables: Mapping[str, Variable],
) -> Machine:
    """The machine with a solver that is joined to its models as the file's `[model]` says."""
    assert file.model is not None
    needs = list(dict.fromkeys(file.model.needs))
    sets = list(dict.fromkeys(file.model.sets))
    built_in = declared_outputs(machine)
    try:
        derived_needs = [need for need in needs if need in file.derived]
        if derived_needs:
            machine = with_derived_outputs(machine, file.derived, variables, only=derived_needs)
        find_declarations(machine, needs)
    except InputError as error:
        raise InputError(
            f"model.needs: {error} The solver can need only what the built-in models give: its own "
            "outputs would make a ring."
        ) from None
    starting = Batch(machine, {})
    with under("model.needs"):
        find_outputs(starting, needs)
    result = evaluate_batch(starting, needs)
    if result.failed[0]:
        raise InputError(
            "model.needs: fails for the starting design, on which the solver is first called. "
            f"{result.reasons[0]}"
        )
    if needs and sets:
        _look_for_ring(machine, needs, sets, variables)

    handed = with_needs(starting, result.values)
    machine = attach_solver(machine, name, function, built_in, make_chain(needs, sets), handed)
    assert machine.solver is not None
    for need in needs:
        for used in underlying_names(machine.formulas, [need]):
            if used in machine.solver.declared:
                raise ring_error(need, used)
    return machine


def _look_for_ring(
    machine: Machine, needs: Sequence[str], sets: Sequence[str], variables: Mapping[str, Variable]
) -> None:
    """Find a ring before any work, on a few designs. Each evaluation checks its own too."""
    for need in needs:
        for used in underlying_names(machine.formulas, [need]):
            if used in sets:
                raise ring_error(need, used)
    designs = [Batch(machine, {})]
    if variables:
        random = random_stream(1, "ring")
        in_cube = unit_cube_points("lhs", _TRIAL_DESIGNS, len(variables), random)
        points = at_points(variables, in_cube)
        for rows, variant, numbers in group_by_choices(machine, points, _TRIAL_DESIGNS):
            designs.append(Batch(variant, numbers, len(rows)))
    for batch in designs:
        try:
            find_outputs(batch, needs)
        except InputError:  # As for several shapes, whose stress table is not made yet.
            continue
        trials = batch.take(np.arange(batch.size).repeat(len(_TRIAL_FACTORS)))
        refuse_ring(trials, needs, {path: _trial_values(trials, path) for path in sets})


def _trial_values(trials: Batch, path: str) -> Floats:
    """Values around the file's. Where that is 0 or "rigid", they lie around one shown unit."""
    declared = trials.machine.inputs[path]
    present = trials[path]
    scale = np.where(np.isfinite(present) & (present != 0), present, declared.kind.factor)
    values = scale * np.resize(_TRIAL_FACTORS, trials.size)
    values = values.clip(declared.limits.at_least, declared.limits.at_most)
    return np.asarray(values.round() if declared.limits.whole else values)
