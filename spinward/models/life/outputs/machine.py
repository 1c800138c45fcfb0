"""The lives of the shaft and the bearings, and the machine's: the first of all to fail."""

import re
from collections.abc import Sequence, Set
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.models import duty
from spinward.models.batch import Batch
from spinward.models.dynamics import operability
from spinward.models.dynamics.loads import run_loads
from spinward.models.dynamics.structure.shaft import shaft_inputs
from spinward.models.life import bearings, shaft
from spinward.models.life.outputs import rotor
from spinward.models.life.outputs.lives import (
    MACHINE_CYCLES,
    MACHINE_LIVES,
    SHAFT_CYCLES,
    SHAFT_STRESS,
    declare_life,
    declare_shortest,
    declare_times,
    life_as_times,
)
from spinward.models.life.outputs.machine_validity import machine_remarks
from spinward.models.life.rotor import life_from_log, mechanisms
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Score

# The paths of the inputs that are scores of scatter.
_SCORE_PATH = re.compile(r"[._]score$|_scores\.[0-9]+$")


def _outputs(machine: Machine) -> dict[str, Output]:
    durations = duty.required_inputs(machine, duty.TIMES)
    needs = (*shaft_inputs(machine), "operation.speed", *durations)
    blind_to = duty.overridden_inputs(machine)
    strengths = [f"{path}.ultimate_strength" for path in shaft.sections_by_material(machine)]

    outputs = {
        SHAFT_STRESS: Output(u.STRESS, "Largest notch stress in the shaft in any run", needs)
    }
    shaft_life = declare_life(
        "Runs to failure of the shaft",
        needs=(*needs, *strengths),
        scatter=shaft.scatter_scores(machine),
        blind_to=blind_to,
    )
    part_lives = {SHAFT_CYCLES: shaft_life}
    for part in bearings.rated_bearings(machine):
        scatter = [Score(f"{part}.rating.score")]
        description = f"Runs to failure of {part}"
        part_lives[f"{part}.cycles"] = declare_life(description, needs, scatter, blind_to)
        rating = declare_life("Rating life L10 in runs", needs, scatter=(), blind_to=blind_to)
        outputs |= {
            f"{part}.equivalent_load": Output(u.FORCE, "Its largest load P in a hold", needs),
            f"{part}.rating_cycles": rating,
            f"{part}.rating_time": replace(rating, kind=u.HOURS, description="L10 in running time"),
        }
    outputs |= part_lives

    rotor_lives = {}
    if machine.has(machine.carrier):
        rotor_outputs = machine.once(rotor.MODEL.outputs)
        rotor_lives = {name: rotor_outputs[name] for name in mechanisms(machine)}
    machine_life = declare_shortest("Machine life in runs", rotor_lives | part_lives)
    outputs[MACHINE_CYCLES] = machine_life
    outputs |= declare_times(machine, "life.machine_", "Machine", machine_life)
    return {name: replace(output, optional=True) for name, output in outputs.items()}


@dataclass(frozen=True)
class _Request:
    """What is to be found for each kind of run."""

    bearings: Sequence[str]
    shaft_life: bool
    shaft_stress: bool


@dataclass(frozen=True)
class _RunResults:
    """What one kind of run does to the shaft and the bearings. Each array is (designs,).

    Attributes
    ----------
    loads
        The shaft's stress and each bearing's equivalent load, by the names of their outputs.
    log_lives
        ln of the life of each of the shaft's materials, and of each bearing's L10, by their paths.
    """

    loads: dict[str, Floats]
    log_lives: dict[str, Floats]


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    machine = batch.machine
    wants_machine_life = not wanted.isdisjoint(MACHINE_LIVES)
    wanted_bearings = [
        part
        for part in bearings.rated_bearings(machine)
        if wants_machine_life or any(name.startswith(part) for name in wanted)
    ]
    request = _Request(
        bearings=wanted_bearings,
        shaft_life=wants_machine_life or SHAFT_CYCLES in wanted,
        shaft_stress=SHAFT_STRESS in wanted,
    )
    values = _shaft_and_bearing_outputs(batch, request)
    if wants_machine_life:
        if machine.has(machine.carrier):
            values |= rotor.MODEL.compute(batch, set(mechanisms(machine)))
        causes = machine.once(_outputs)[MACHINE_CYCLES].causes
        values[MACHINE_CYCLES] = reduce(np.minimum, (values[name] for name in causes))
        values |= life_as_times(batch, "life.machine_", values[MACHINE_CYCLES], wanted)

    faults = _dynamics_batch(batch).once(operability.faults)
    batch.fail(faults != "", faults)
    return {name: np.where(faults == "", values[name], np.nan) for name in wanted}


def _shaft_and_bearing_outputs(batch: Batch, request: _Request) -> dict[str, Floats]:
    """Over the duty: the largest of each load, and each life by linear summation of damage."""
    runs = batch.once(duty.build_runs)
    results = [_solve_run(batch, runs, index, request) for index in range(len(runs.weight))]

    def log_life(path: str) -> Floats:
        return duty.log_life(np.array([run.log_lives[path] for run in results]), runs.weight)

    values = {}
    for name in results[0].loads:
        values[name] = runs.largest(np.array([run.loads[name] for run in results]))
    if request.shaft_life:
        by_material = [log_life(path) for path in shaft.sections_by_material(batch.machine)]
        values[SHAFT_CYCLES] = life_from_log(reduce(np.minimum, by_material))
    for part in request.bearings:
        log_rating = log_life(part)
        values[f"{part}.cycles"] = life_from_log(bearings.log_life(batch, part, log_rating))
        values[f"{part}.rating_cycles"] = life_from_log(log_rating)
        values[f"{part}.rating_time"] = life_from_log(log_rating + np.log(runs.mean_duration))
    return values


def _solve_run(batch: Batch, runs: duty.Runs, index: int, request: _Request) -> _RunResults:
    """Solve the dynamics of the kind of run at `index`. A design that fails gets NaN."""
    machine = batch.machine
    loaded = batch
    if machine.has("duty") and machine.has(machine.carrier):
        columns = batch.columns | {f"{machine.carrier}.load": runs.load[index]}
        loaded = Batch(machine, columns, batch.size)
    needs_stresses = request.shaft_life or request.shaft_stress
    notch_factors = shaft.notch_factors(batch) if needs_stresses else []
    dynamics = _dynamics_batch(loaded)
    loads = run_loads(dynamics, runs.speed[index], request.bearings, notch_factors)
    faults = dynamics.once(operability.faults)
    reasons = np.broadcast_to(np.where(faults == "", loads.reasons, faults), batch.size)
    batch.fail(reasons != "", reasons)

    # A ramp makes half the turns that its time would at speed. The first speed is the hold's.
    turns_per_second = runs.speed[index] / (2 * np.pi)
    turns = loads.turn_shares * (turns_per_second * runs.ramp_time[index] / 2)[:, None]
    turns[:, 0] += turns_per_second * runs.hold[index]

    largest_loads = {}
    log_lives = {}
    if request.shaft_stress:
        largest_loads[SHAFT_STRESS] = np.max(loads.peak_stresses, axis=0)
    if request.shaft_life:
        materials = shaft.sections_by_material(machine)
        stresses = zip(materials, loads.peak_stresses, loads.alternating_stresses, strict=True)
        for material, peak, alternating in stresses:
            log_lives[material] = shaft.log_life(batch, material, peak, alternating, turns)
    for part, force in zip(request.bearings, loads.bearing_forces, strict=True):
        equivalent_load = bearings.equivalent_load(loaded, part, force)
        largest_loads[f"{part}.equivalent_load"] = equivalent_load[:, 0]
        log_lives[part] = bearings.log_rating_life(batch, part, equivalent_load, turns)

    def nan_where_failed(columns: dict[str, Floats]) -> dict[str, Floats]:
        return {key: np.where(reasons == "", column, np.nan) for key, column in columns.items()}

    return _RunResults(nan_where_failed(largest_loads), nan_where_failed(log_lives))


def _dynamics_batch(batch: Batch) -> Batch:
    """The batch as the dynamics see it. Designs that differ only in scores are solved as one."""
    columns = {
        path: column for path, column in batch.columns.items() if not _SCORE_PATH.search(path)
    }
    has_scores = len(columns) < len(batch.columns)
    if has_scores and not any(len(column) > 1 for column in columns.values()):
        return Batch(batch.machine, columns)
    return batch


MODEL = Model(_outputs, _compute, machine_remarks)
