"""The lives of the shaft and the bearings, and the machine's: the first of all to fail."""

import re
from collections.abc import Mapping, Set
from dataclasses import replace
from functools import reduce

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.models import duty
from spinward.models.batch import Batch
from spinward.models.dynamics import operability
from spinward.models.dynamics.loads import loads
from spinward.models.dynamics.structure.shaft import needs as shaft_needs
from spinward.models.life import bearings, shaft
from spinward.models.life.outputs import rotor
from spinward.models.life.outputs.validity import of_bearings, of_shaft
from spinward.models.life.rotor import cycles, mechanisms
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Remark, Score

SHAFT, MACHINE, STRESS = "life.shaft_cycles", "life.machine_cycles", "life.shaft_stress"
_SCORE = re.compile(r"[._]score$|_scores\.[0-9]+$")
_TIMES = {"life.machine_running_time", "life.machine_service_time"}


def _outputs(machine: Machine) -> dict[str, Output]:
    running = (*shaft_needs(machine), "operation.speed")
    timed, blind_to = (
        (*running, *duty.required_inputs(machine, duty.TIMES)),
        duty.overridden_inputs(machine),
    )
    strengths = [f"{material}.ultimate_strength" for material in shaft.materials(machine)]
    words = "Runs to failure of the shaft"
    causes = {SHAFT: rotor.life(words, (*timed, *strengths), shaft.scores(machine), blind_to)}
    outputs = {STRESS: Output(u.STRESS, "Largest notch stress in the shaft in any run", timed)}
    for part in bearings.rated(machine):
        words, score = f"Runs to failure of {part}", Score(f"{part}.rating.score")
        causes[f"{part}.cycles"] = rotor.life(words, timed, [score], blind_to)
        rating = rotor.life("Rating life L10 in runs", timed, [], blind_to)
        outputs |= {
            f"{part}.equivalent_load": Output(u.FORCE, "Its largest load P in a hold", timed),
            f"{part}.rating_cycles": rating,
            f"{part}.rating_time": replace(rating, kind=u.HOURS, description="L10 in running time"),
        }
    own = machine.once(rotor.MODEL.outputs)
    of_rotor = {name: own[name] for name in mechanisms(machine) if machine.has(machine.carrier)}
    whole = rotor.first_of("Machine life in runs", of_rotor | causes)
    outputs |= causes | {MACHINE: whole}
    outputs |= rotor.declare_times(machine, "life.machine_", "Machine", whole)
    return {name: replace(output, optional=True) for name, output in outputs.items()}


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    machine, runs = batch.machine, batch.once(duty.build_runs)
    whole = bool(wanted & {MACHINE, *_TIMES})
    parts = [p for p in bearings.rated(machine) if whole or any(n.startswith(p) for n in wanted)]
    each = [
        _run(batch, runs, index, parts, whole or SHAFT in wanted, STRESS in wanted)
        for index in range(len(runs.weight))
    ]
    found = {key: np.array([run[key] for run in each]) for key in each[0]}
    values = {key: runs.largest(found.pop(key)) for key in list(found) if key in wanted}
    lives = {key: duty.log_life(column, runs.weight) for key, column in found.items()}
    if whole or SHAFT in wanted:
        values[SHAFT] = cycles(reduce(np.minimum, (lives[m] for m in shaft.materials(machine))))
    for part in parts:
        values[f"{part}.cycles"] = cycles(bearings.log_life(batch, part, lives[part]))
        values[f"{part}.rating_cycles"] = cycles(lives[part])
        values[f"{part}.rating_time"] = cycles(lives[part] + np.log(runs.mean_duration))
    if whole:
        if machine.has(machine.carrier):
            values |= rotor.MODEL.compute(batch, set(mechanisms(machine)))
        causes = machine.once(_outputs)[MACHINE].causes
        values[MACHINE] = reduce(np.minimum, (values[name] for name in causes))
        values |= rotor.times(batch, "life.machine_", values[MACHINE], wanted)
    faults = _vibrating(batch).once(operability.faults)
    batch.fail(faults != "", faults)
    return {name: np.where(faults == "", values[name], np.nan) for name in wanted}


def _vibrating(batch: Batch) -> Batch:
    """The batch as the dynamics see it. Designs that differ only in scores are one to them."""
    columns = {path: c for path, c in batch.columns.items() if not _SCORE.search(path)}
    if len(columns) == len(batch.columns) or any(len(c) > 1 for c in columns.values()):
        return batch
    return Batch(batch.machine, columns)


def _run(
    batch: Batch, runs: duty.Runs, index: int, parts: list[str], life: bool, stress: bool
) -> dict[str, Floats]:
    """One run's loads under their outputs' names, and ln of its lives by material and bearing."""
    machine, loaded = batch.machine, batch
    if machine.has("duty") and machine.has(machine.carrier):
        columns = batch.columns | {f"{machine.carrier}.load": runs.load[index]}
        loaded = Batch(machine, columns, batch.size)
    factors = shaft.notch_factors(batch) if life or stress else []
    still = _vibrating(loaded)
    run = loads(still, runs.speed[index], parts, factors)
    faults = still.once(operability.faults)
    reasons = np.broadcast_to(np.where(faults == "", run.reasons, faults), batch.size)
    batch.fail(reasons != "", reasons)

    rate = runs.speed[index] / (2 * np.pi)
    turns = run.shares * (rate * runs.ramp_time[index] / 2)[:, None]
    turns[:, 0] += rate * runs.hold[index]
    found = {STRESS: np.max(run.peaks, axis=0)} if stress else {}
    if life:
        for material, *stresses in zip(
            shaft.materials(machine), run.peaks, run.alternating, strict=True
        ):
            found[material] = shaft.log_life(batch, material, stresses[0], stresses[1], turns)
    for part, force in zip(parts, run.forces, strict=True):
        load = bearings.equivalent_load(loaded, part, force)
        found[f"{part}.equivalent_load"] = load[:, 0]
        found[part] = bearings.log_rating_life(batch, part, load, turns)
    return {key: np.where(reasons == "", column, np.nan) for key, column in found.items()}


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark]:
    machine, remarks = batch.machine, []
    if SHAFT in values and not np.isnan(values[SHAFT]):
        remarks += of_shaft(batch, values[STRESS], values[SHAFT])
    rated = bearings.rated(machine)
    remarks += of_bearings(batch, {part: values[f"{part}.equivalent_load"] for part in rated})
    if MACHINE in values and (others := [p for p in machine.parts["bearing"] if p not in rated]):
        text = f"The machine's life leaves out what has no [bearing.rating]: {', '.join(others)}."
        remarks.append(Remark(text, True))
    runs = batch.once(duty.build_runs)
    if (slowest := runs.speed.min()) < batch["operation.min_speed"][0] and machine.has("duty"):
        text = (
            f"A [[duty]] runs at {u.show(slowest, u.SPEED)}, below operation.min_speed. The "
            "separation margins do not cover it."
        )
        remarks.append(Remark(text, True))
    return remarks


MODEL = Model(_outputs, _compute, _remarks)
