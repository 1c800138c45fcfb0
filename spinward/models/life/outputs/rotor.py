"""The rotor's own life, in runs, hours and years."""

from collections.abc import Iterable, Set
from dataclasses import replace

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.models import duty
from spinward.models.batch import Batch
from spinward.models.life import material_constants, parameter_uncertainty, rotor
from spinward.models.life.continuum_damage import DamageLaw
from spinward.models.life.linear_summation import SummedLaw
from spinward.models.life.outputs.stresses import notch_needs
from spinward.models.life.outputs.validity import remarks
from spinward.models.life.strain_life import StrainLife
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Score

CYCLES = "life.cycles"
# The reference stresses stand for these, so a change in one needs a new stress analysis.
_GEOMETRY = ("bucket.mass", "bucket.radius", "bucket.load_radius", "bucket.floor_area")


def life(
    description: str, needs: Iterable[str], scatter: Iterable[Score], blind_to: Iterable[str]
) -> Output:
    """A life in runs."""
    needed, scores = tuple(dict.fromkeys(needs)), tuple(dict.fromkeys(scatter))
    return Output(u.NUMBER, description, needed, True, True, scores, tuple(dict.fromkeys(blind_to)))


def first_of(description: str, causes: dict[str, Output]) -> Output:
    """The shortest of several lives."""
    joined = life(
        description,
        (need for each in causes.values() for need in each.needs),
        (score for each in causes.values() for score in each.scatter),
        (path for each in causes.values() for path in each.blind_to),
    )
    return replace(joined, causes=tuple(causes))


def declare_times(machine: Machine, prefix: str, whose: str, runs: Output) -> dict[str, Output]:
    """A life as the time that the runs take, and as the years over which they are made."""
    timed = tuple(dict.fromkeys((*runs.needs, *duty.required_inputs(machine, duty.TIMES))))
    dated, plain = (*runs.needs, "operation.runs_per_year"), replace(runs, causes=())
    return {
        f"{prefix}running_time": replace(
            plain, kind=u.HOURS, description=f"{whose} life in running time", needs=timed
        ),
        f"{prefix}service_time": replace(
            plain, kind=u.YEARS, description=f"{whose} life in service", needs=dated, optional=True
        ),
    }


def times(batch: Batch, prefix: str, runs: Floats, wanted: Set[str]) -> dict[str, Floats]:
    each = {f"{prefix}running_time": batch.once(duty.build_runs).mean_duration}
    if "operation.runs_per_year" in batch:
        each[f"{prefix}service_time"] = u.YEARS.factor / batch["operation.runs_per_year"]
    return {name: np.minimum(runs * each[name], rotor.LONGEST) for name in wanted & each.keys()}


def _mechanisms(machine: Machine) -> dict[str, Output]:
    table, carrier = material_constants.chosen(machine), machine.carrier
    count = "" if machine.has("disc") else "bucket.count"
    speeds = duty.required_inputs(machine, ("speed",))
    heat = (*notch_needs(machine), *speeds, f"{table.material}.calibration_yield")
    blind_to, outputs = (*_GEOMETRY, *duty.overridden_inputs(machine)), {}
    if table.creep:
        law = (
            material_constants.paths(machine, SummedLaw)
            if table.summed
            else material_constants.paths(machine, DamageLaw)
        )
        needs = (*heat, *duty.required_inputs(machine, duty.TIMES), *law.values())
        own = Score(f"{carrier}.creep_fatigue_score", count)
        scatter = [own, *parameter_uncertainty.scores(machine, table.creep)]
        outputs[rotor.CREEP] = life("Runs to failure by creep-fatigue", needs, scatter, blind_to)
    constants = [f"{table.fatigue}.slope"]
    if not table.sn_curve:
        constants = list(material_constants.paths(machine, StrainLife).values())
    each = [p for key in ("noise", "limit") for p in machine.entries(f"{carrier}.{key}_scores")]
    scatter = [Score(path) for path in each] or [Score(f"{carrier}.fatigue_score", count)]
    scatter += parameter_uncertainty.scores(machine, table.fatigue)
    outputs[rotor.FATIGUE] = life(
        "Runs to failure by fatigue", (*heat, *constants), scatter, blind_to
    )
    return outputs


def _outputs(machine: Machine) -> dict[str, Output]:
    outputs = _mechanisms(machine)
    whole = outputs[CYCLES] = first_of("Rotor life in runs", outputs)
    own = replace(whole, description="Life of this hot spot in runs", causes=())
    outputs |= {f"{part}.cycles": own for part in machine.parts["hot_spot"]}
    return outputs | declare_times(machine, "life.", "Rotor", whole)


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    runs, every = batch.once(duty.build_runs), rotor.mechanisms(batch.machine)
    needed = [name for name in every if name in wanted] if wanted <= set(every) else every
    logs: dict[str, Floats] = {}
    for wear in rotor.wears(batch, runs, needed):
        log_life = duty.log_life(wear.log_lives, runs.weight)
        for name in (wear.mechanism, f"{wear.part}.cycles", CYCLES):
            if name in wanted or name == CYCLES:
                logs[name] = np.minimum(logs[name], log_life) if name in logs else log_life
    values = {name: rotor.cycles(log_life) for name, log_life in logs.items()}
    return values | times(batch, "life.", values[CYCLES], wanted)


MODEL = Model(_outputs, _compute, remarks)
