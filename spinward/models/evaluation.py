"""Run the models that some outputs need, on a batch of designs."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from spinward.arrays import Floats, blank_texts, chunks
from spinward.errors import InputError, suggest
from spinward.models import containment, crash, devices, disc, masses
from spinward.models.arithmetic.compute import compute_derived
from spinward.models.batch import Batch
from spinward.models.case_evaluation import CaseEvaluator
from spinward.models.case_names import in_case, split_case, split_extreme
from spinward.models.case_outputs import merge_caveats
from spinward.models.cases import about_cases, each_case
from spinward.models.checks import check_designs
from spinward.models.dynamics import outputs as dynamics
from spinward.models.dynamics.operability import faults
from spinward.models.evaluated import Analysis, Evaluation
from spinward.models.formula import underlying_names
from spinward.models.geometry import outputs as geometry
from spinward.models.life import outputs as life
from spinward.models.machine import Machine
from spinward.models.model import Model, Output
from spinward.models.needs import cure_for_lacking, missing_needs, with_study_outputs
from spinward.models.remarks import collect_remarks
from spinward.models.stress import tabulated_mass

__all__ = [
    "CASES",
    "CHUNK",
    "MODELS",
    "Analysis",
    "Evaluation",
    "Settings",
    "analyze",
    "available_outputs",
    "declared_outputs",
    "evaluate_batch",
    "find_declarations",
    "find_outputs",
    "machine_models",
    "one_design",
]

MODELS = (
    masses.MODEL,
    geometry.MODEL,
    tabulated_mass.MODEL,
    *dynamics.MODELS,
    disc.MODEL,
    *life.MODELS,
    containment.MODEL,
    crash.MODEL,
    *devices.MODELS,
)

# The most designs that a model gets at once, which bounds the memory.
CHUNK = 65_536

Settings = Mapping[str, float | str | Floats]
"""Inputs and choices by path, in which a design differs from its machine."""


def machine_models(machine: Machine) -> tuple[Model, ...]:
    """The built-in models if there is a machine file, and then the user's own."""
    built_in = MODELS if machine.has("shaft") else ()
    if not machine.solver:
        return tuple(built_in)
    # It needs pandas, which is slow to import, and which no built-in model does.
    from spinward.models import user_model

    return (*built_in, user_model.MODEL)


def declared_outputs(machine: Machine) -> dict[str, Output]:
    """Every output that the models know, whether or not the machine has what it needs."""
    if machine.cases:
        return CASES.declared(machine)
    outputs: dict[str, Output] = {}
    for model in machine_models(machine):
        outputs |= machine.once(model.outputs)
    return with_study_outputs(machine, outputs)


def available_outputs(batch: Batch) -> dict[str, Output]:
    """The outputs that can be computed for these designs."""
    if batch.machine.cases:
        return CASES.available(batch)
    declared = declared_outputs(batch.machine)
    return {name: output for name, output in declared.items() if not missing_needs(batch, output)}


def find_outputs(batch: Batch, names: Iterable[str]) -> dict[str, Output]:
    """Look up outputs by name. An input can serve as an output.

    Raises
    ------
    InputError
        If a name is unknown, or the machine lacks what its output needs.
    """
    machine = batch.machine
    if machine.cases:
        return CASES.find(batch, names)
    outputs = find_declarations(machine, names)
    for name, output in outputs.items():
        lacking = missing_needs(batch, output)
        if lacking:
            text = f"{name} needs {', '.join(lacking)}, which {machine.source} lacks."
            raise InputError(f"{text} {cure_for_lacking(batch, lacking)}".rstrip())
    return outputs


def find_declarations(machine: Machine, names: Iterable[str]) -> dict[str, Output]:
    """As `find_outputs`, whether or not the machine has what the outputs need."""
    declared = machine.once(declared_outputs)
    outputs = {}
    for name in names:
        if name in machine.inputs and name not in machine.set_by_solver:
            as_input = machine.inputs[name]
            outputs[name] = Output(as_input.kind, as_input.description, needs=(name,))
        elif name in declared:
            outputs[name] = declared[name]
        else:
            machine.refuse_derived(name)
            if split_extreme(name)[0] or split_case(name)[0]:
                raise InputError(f'"{name}" is an output of cases, but there is no [[case]].')
            hint = suggest(name, [*declared, *machine.inputs]) or "`spinward outputs` lists them."
            raise InputError(f'"{name}" is no output of {machine.source}. {hint}')
    return outputs


def evaluate_batch(batch: Batch, names: Sequence[str], must_run: bool = False) -> Evaluation:
    """Compute the named outputs of every design. A design that fails never stops the others.

    Parameters
    ----------
    batch
        The designs.
    names
        The outputs. Only the models that offer them are run.
    must_run
        Whether a design that is unstable, or not held by its supports, fails whichever outputs
        are asked for.

    Returns
    -------
    The outputs in SI, each (designs,), with the reason for each design that failed.
    """
    # Both raise an InputError for an unknown name.
    for path in batch.columns:
        batch.machine.input(split_case(path)[1] if batch.machine.cases else path)
    find_outputs(batch, names)

    values = {name: np.empty(batch.size) for name in names}
    failed = batch.failed.copy()
    reasons = blank_texts(batch.size)
    if failed.any():
        reasons[failed] = batch.reasons[failed]
    # Overflow and 0/0 become inf and NaN, and `_run_models` gives NaN a reason.
    with np.errstate(all="ignore"):
        for rows in chunks(batch.size, CHUNK):
            chunk = batch.take(rows)
            for name, column in _evaluate_chunk(chunk, names, must_run).items():
                values[name][rows] = column
            if chunk.failed.any():
                failed[rows] = chunk.failed
                reasons[rows] = chunk.reasons
    return Evaluation(values, failed, reasons)


def _evaluate_chunk(batch: Batch, names: Sequence[str], must_run: bool) -> dict[str, Floats]:
    """The models' outputs, and then those that are derived from them."""
    formulas = batch.machine.formulas
    if not formulas:
        return _evaluate_buildable(batch, names, must_run)
    underlying = _evaluate_buildable(batch, underlying_names(formulas, names), must_run)
    return compute_derived(batch, names, underlying)


def _evaluate_buildable(batch: Batch, names: Sequence[str], must_run: bool) -> dict[str, Floats]:
    """Run the models on the designs that can be built. The others get NaN."""
    if batch.machine.cases:
        return CASES.compute(batch, names, must_run)
    solver = batch.machine.solver
    if solver and solver.chain:
        return solver.chain.evaluate(batch, names, must_run)
    check_designs(batch)
    if not batch.failed.any():
        return _run_models(batch, names, must_run)
    values = {name: np.full(batch.size, np.nan) for name in names}
    rows = np.flatnonzero(~batch.failed)
    if len(rows):
        buildable = batch.take(rows)
        for name, column in _run_models(buildable, names, must_run).items():
            values[name][rows] = column
        batch.failed[rows] = buildable.failed
        batch.reasons[rows] = buildable.reasons
    return values


def _run_models(batch: Batch, names: Sequence[str], must_run: bool) -> dict[str, Floats]:
    machine = batch.machine
    if must_run and machine.has("shaft"):
        reasons = batch.once(faults)
        batch.fail(reasons != "", reasons)

    models = machine_models(machine)
    if machine.solver:
        # The user's model goes first, since its outputs replace built-in ones of the same name.
        models = (models[-1], *models[:-1])
    values = {name: batch[name] for name in names if name in machine.inputs}
    for model in models:
        offered = machine.once(model.outputs).keys()
        wanted = (offered & names) - values.keys()
        if wanted:
            computed = model.compute(batch, wanted)
            values |= {name: computed[name] for name in wanted}
    for name in names:
        batch.fail(np.isnan(values[name]), f"{name} is undefined for this design.")
    return values


def _has_output(machine: Machine, name: str) -> bool:
    """Whether a machine has the tables that an output needs, even if it lacks an input."""
    output = machine.once(declared_outputs).get(name)
    if output is None:
        return name in machine.inputs
    return not any(need.startswith("[") for need in missing_needs(Batch(machine, {}), output))


CASES = CaseEvaluator(
    _has_output, declared_outputs, available_outputs, find_outputs, _evaluate_chunk
)
"""Does all that for a machine that stands for several cases."""


def one_design(machine: Machine, design: Settings) -> Batch:
    """A batch of one: the machine with some inputs, in SI, and some choices set."""
    choices = {}
    columns = {}
    for path, value in design.items():
        if isinstance(value, str):
            choices[path] = value
        else:
            columns[path] = np.atleast_1d(value)
    return Batch(machine.choosing(choices), columns)


def analyze(batch: Batch, models: Sequence[Model] = ()) -> Analysis:
    """Compute every available output of one design, and collect assumptions and warnings.

    Parameters
    ----------
    batch
        A batch of one.
    models
        The models to run. By default, all of the machine's.
    """
    machine = batch.machine
    if machine.cases:
        return _analyze_cases(batch, models)
    formulas = {} if models else machine.formulas
    models = models or machine_models(machine)
    offered = {name for model in models for name in machine.once(model.outputs)}
    offered.update(machine.set_by_solver)
    offered.update(name for name in formulas if not _uses_unknown_input(batch, name))
    available = available_outputs(batch)
    outputs = {name: output for name, output in available.items() if name in offered}
    result = evaluate_batch(batch, list(outputs))
    values = {name: float(column[0]) for name, column in result.values.items()}

    setter = machine_models(machine)[-1] if machine.set_by_solver else None
    remarks, caveats = collect_remarks(batch, models, formulas, values, available, setter)
    return Analysis(values, outputs, remarks, result.reasons[0], caveats)


def _uses_unknown_input(design: Batch, name: str) -> bool:
    """The starting design is no row of a catalogue, so it has no cost, and that is no failure."""
    machine = design.machine
    used = set(underlying_names(machine.formulas, [name])) - set(machine.set_by_solver)
    inputs = used & machine.inputs.keys()
    return any(path in design and np.isnan(design[path][0]) for path in inputs)


def _analyze_cases(batch: Batch, models: Sequence[Model]) -> Analysis:
    each = {case: analyze(own, models) for case, own in each_case(batch).items()}
    values = {
        in_case(case, name): value
        for case, own in each.items()
        for name, value in own.values.items()
    }
    remarks = list(dict.fromkeys(remark for own in each.values() for remark in own.remarks))
    reasons = [about_cases([case]) + own.reason for case, own in each.items() if own.reason]
    caveats = merge_caveats({case: own.caveats for case, own in each.items()})
    return Analysis(values, find_outputs(batch, values), remarks, " ".join(reasons), caveats)
