"""Run the models that some outputs need, on a batch of designs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Bools, Floats, Texts, blank_texts, chunks
from spinward.caveats import PLACEHOLDER_DATA, UNCLASSIFIED, Caveat, in_reading_order, texts_of
from spinward.errors import InputError, suggest
from spinward.models import containment, devices, disc, masses
from spinward.models.batch import Batch
from spinward.models.checks import check
from spinward.models.dynamics import outputs as dynamics
from spinward.models.dynamics.operability import faults
from spinward.models.life import outputs as life
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Remark

MODELS = (
    masses.MODEL,
    *dynamics.MODELS,
    disc.MODEL,
    *life.MODELS,
    containment.MODEL,
    *devices.MODELS,
)

CHUNK = 65_536

Settings = Mapping[str, float | str | Floats]
"""Inputs and choices by path, in which a design differs from its machine."""


@dataclass(frozen=True)
class Evaluation:
    """Outputs for a batch. A value that could not be computed is NaN, and its row has a reason."""

    values: dict[str, Floats]
    failed: Bools
    reasons: Texts

    @property
    def columns(self) -> dict[str, Floats | Texts]:
        """The outputs, then `status` and `reason`, as a table has them."""
        status = np.array(["ok", "failed"], dtype=object)[self.failed.astype(int)]
        return {**self.values, "status": status, "reason": self.reasons}

    def take(self, rows: slice) -> "Evaluation":
        values = {name: column[rows] for name, column in self.values.items()}
        return Evaluation(values, self.failed[rows], self.reasons[rows])

    def failures(self, rows: str) -> str:
        """How many of the `rows`, such as "samples", failed, and why the first did."""
        first = self.reasons[self.failed][0]
        return f"{self.failed.sum()} of {len(self.failed)} {rows} failed. The first: {first}"


def models_of(machine: Machine) -> tuple[Model, ...]:
    """The built-in models if there is a machine file, and then the user's own."""
    own = (machine.solver.model,) if machine.solver else ()
    return (*MODELS, *own) if machine.has("shaft") else own


def declared_outputs(machine: Machine) -> dict[str, Output]:
    """Every output that the models know, whether or not the machine has what it needs."""
    models = models_of(machine)
    return {name: out for model in models for name, out in machine.once(model.outputs).items()}


def missing(batch: Batch, output: Output) -> list[str]:
    """The tables, or else the inputs, that an output needs and the machine lacks."""
    paths = [need for need in output.needs if "." in need or need in batch.machine.inputs]
    either = [need.split("|") for need in output.needs if need not in paths]
    lacking = [names for names in either if not any(map(batch.machine.has, names))]
    tables = [" or ".join(f"[{name}]" for name in names) for names in lacking]
    return tables or [path for path in paths if path not in batch]


def available_outputs(batch: Batch) -> dict[str, Output]:
    """The outputs that can be computed for these designs."""
    declared = declared_outputs(batch.machine)
    return {name: output for name, output in declared.items() if not missing(batch, output)}


def find_outputs(batch: Batch, names: Iterable[str]) -> dict[str, Output]:
    """Look up outputs, or say why one is not to be had. An input can serve as an output."""
    machine, found = batch.machine, {}
    declared = machine.once(declared_outputs)
    for name in names:
        if name in machine.inputs:
            found[name] = Output(
                machine.inputs[name].kind, machine.inputs[name].description, (name,)
            )
        elif name in declared:
            found[name] = declared[name]
        else:
            hint = suggest(name, [*declared, *machine.inputs]) or "`spinward outputs` lists them."
            raise InputError(f'"{name}" is no output of {machine.source}. {hint}')
        if lacking := missing(batch, found[name]):
            raise InputError(f"{name} needs {', '.join(lacking)}, which {machine.source} lacks.")
    return found


def evaluate_batch(batch: Batch, names: Sequence[str], must_run: bool = False) -> Evaluation:
    """The named outputs of every design. A design that fails never stops the others.

    With `must_run`, one that is unstable or not held fails, whichever outputs are asked for.
    """
    for path in batch.columns:
        batch.machine.input(path)
    find_outputs(batch, names)
    values = {name: np.empty(batch.size) for name in names}
    failed, reasons = batch.failed.copy(), blank_texts(batch.size)
    reasons[failed] = batch.reasons[failed] if failed.any() else ""
    # Overflow and 0/0 become inf and NaN, and NaN is caught below with a reason.
    with np.errstate(all="ignore"):
        for rows in chunks(batch.size, CHUNK):
            part = batch.take(rows)
            for name, column in _evaluate_chunk(part, names, must_run).items():
                values[name][rows] = column
            if part.failed.any():
                failed[rows], reasons[rows] = part.failed, part.reasons
    return Evaluation(values, failed, reasons)


def _evaluate_chunk(batch: Batch, names: Sequence[str], must_run: bool) -> dict[str, Floats]:
    check(batch)
    if not batch.failed.any():
        return _compute(batch, names, must_run)
    values = {name: np.full(batch.size, np.nan) for name in names}
    rows = np.flatnonzero(~batch.failed)
    if len(rows):
        buildable = batch.take(rows)
        for name, column in _compute(buildable, names, must_run).items():
            values[name][rows] = column
        batch.failed[rows], batch.reasons[rows] = buildable.failed, buildable.reasons
    return values


def _compute(batch: Batch, names: Sequence[str], must_run: bool) -> dict[str, Floats]:
    if must_run and batch.machine.has("shaft"):
        batch.fail(batch.once(faults) != "", batch.once(faults))
    values = {name: batch[name] for name in names if name in batch.machine.inputs}
    models = models_of(batch.machine)
    # The user's own model goes first, since its outputs replace built-in ones of the same name.
    for model in (models[-1], *models[:-1]) if batch.machine.solver else models:
        if wanted := (batch.machine.once(model.outputs).keys() & names) - values.keys():
            computed = model.compute(batch, wanted)
            values |= {name: computed[name] for name in wanted}
    for name in names:
        batch.fail(np.isnan(values[name]), f"{name} is undefined for this design.")
    return values


@dataclass(frozen=True)
class Analysis:
    """Every available output of one design, and what a reader must know about them."""

    values: dict[str, float]
    outputs: dict[str, Output]
    remarks: list[Remark]
    reason: str
    caveats: list[Caveat]

    @property
    def warnings(self) -> list[str]:
        return texts_of(self.caveats)


def one_design(machine: Machine, design: Settings) -> Batch:
    """A batch of one: the machine with some inputs and choices set."""
    choices = {path: value for path, value in design.items() if isinstance(value, str)}
    columns = {path: np.atleast_1d(v) for path, v in design.items() if not isinstance(v, str)}
    return Batch(machine.choosing(choices), columns)


def analyze(batch: Batch, models: Sequence[Model] = ()) -> Analysis:
    """All that the models, or some, make of a batch of one. `reason` is empty unless one failed."""
    models = models or models_of(batch.machine)
    offered = {name for model in models for name in batch.machine.once(model.outputs)}
    outputs = {name: each for name, each in available_outputs(batch).items() if name in offered}
    result = evaluate_batch(batch, list(outputs))
    values = {name: float(column[0]) for name, column in result.values.items()}
    remarks: list[Remark] = []
    caveats: list[Caveat] = []
    for model in models:
        own = {name: values[name] for name in batch.machine.once(model.outputs) if name in values}
        with np.errstate(all="ignore"):
            said = model.remarks(batch, own) if own else []
        for remark in said:
            if isinstance(remark, Caveat):
                caveats.append(remark if remark.outputs else remark.bearing_on(own))
                remark = Remark(remark.text, warning=True)
            elif remark.warning:
                is_placeholder = "rests on a placeholder" in remark.text  # TRANSITIONAL
                caveat_type = PLACEHOLDER_DATA if is_placeholder else UNCLASSIFIED
                caveats.append(caveat_type(remark.text, own))
            remarks.append(remark)
    return Analysis(values, outputs, remarks, result.reasons[0], in_reading_order(caveats))
