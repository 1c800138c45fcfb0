"""The rotor's own life, in runs, hours and years."""

from collections.abc import Set
from dataclasses import replace

import numpy as np

from spinward.arrays import Floats
from spinward.models import duty
from spinward.models.batch import Batch
from spinward.models.life import rotor
from spinward.models.life.continuum_damage import DamageLaw
from spinward.models.life.hot_spots import further_hot_spot_paths, hot_spot_name
from spinward.models.life.linear_summation import SummedLaw
from spinward.models.life.material_constants import constant_paths, law_tables
from spinward.models.life.outputs.lives import (
    ROTOR_CYCLES,
    declare_life,
    declare_shortest,
    declare_times,
    life_as_times,
)
from spinward.models.life.outputs.peak_stresses import stress_scores
from spinward.models.life.outputs.rotor_validity import rotor_remarks
from spinward.models.life.outputs.stresses import notch_needs
from spinward.models.life.parameter_uncertainty import fit_scores
from spinward.models.life.strain_life import StrainLife
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Score
from spinward.models.stress.source import uses_finite_elements
from spinward.models.stress.validity import unseen_inputs

# The reference stresses stand for these, so a change in one needs a new stress analysis.
_BUCKET_GEOMETRY = ("bucket.mass", "bucket.radius", "bucket.load_radius", "bucket.floor_area")


def _outputs(machine: Machine) -> dict[str, Output]:
    outputs = {}
    if rotor.CREEP in rotor.mechanisms(machine):
        outputs[rotor.CREEP] = _declare_creep_fatigue(machine)
    outputs[rotor.FATIGUE] = _declare_fatigue(machine)
    rotor_life = declare_shortest("Rotor life in runs", outputs)
    outputs[ROTOR_CYCLES] = rotor_life
    for part in further_hot_spot_paths(machine):
        description = "Life of this hot spot in runs"
        if uses_finite_elements(machine):
            description = f"Life in runs at the {hot_spot_name(part)}"
        outputs[f"{part}.cycles"] = replace(rotor_life, description=description, causes=())
    return outputs | declare_times(machine, "life.", "Rotor", rotor_life)


def _declare_creep_fatigue(machine: Machine) -> Output:
    tables = law_tables(machine)
    if tables.uses_summed_law:
        constants = constant_paths(machine, SummedLaw)
    else:
        constants = constant_paths(machine, DamageLaw)
    durations = duty.required_inputs(machine, duty.TIMES)
    return declare_life(
        "Runs to failure by creep-fatigue",
        needs=(*_stress_needs(machine), *durations, *constants.values()),
        scatter=(
            _part_score(machine, "creep_fatigue_score"),
            *fit_scores(machine, tables.creep),
            *stress_scores(machine),
        ),
        blind_to=_unseen_inputs(machine),
    )


def _declare_fatigue(machine: Machine) -> Output:
    tables = law_tables(machine)
    if tables.uses_sn_curve:
        constants = [f"{tables.fatigue}.slope"]
    else:
        constants = list(constant_paths(machine, StrainLife).values())
    # With a random fatigue limit, each bucket has two scores of its own.
    noise_paths = machine.entries(f"{machine.carrier}.noise_scores")
    limit_paths = machine.entries(f"{machine.carrier}.limit_scores")
    scores = [Score(path) for path in (*noise_paths, *limit_paths)]
    if not scores:
        scores = [_part_score(machine, "fatigue_score")]
    return declare_life(
        "Runs to failure by fatigue",
        needs=(*_stress_needs(machine), *constants),
        scatter=(*scores, *fit_scores(machine, tables.fatigue), *stress_scores(machine)),
        blind_to=_unseen_inputs(machine),
    )


def _stress_needs(machine: Machine) -> tuple[str, ...]:
    """What the notch stress of every run needs, in the heat of the tests."""
    speeds = duty.required_inputs(machine, ("speed",))
    return (*notch_needs(machine), *speeds, f"{law_tables(machine).material}.calibration_yield")


def _unseen_inputs(machine: Machine) -> tuple[str, ...]:
    by_stress = unseen_inputs(machine) if uses_finite_elements(machine) else _BUCKET_GEOMETRY
    return (*by_stress, *duty.overridden_inputs(machine))


def _part_score(machine: Machine, key: str) -> Score:
    """A disc draws one score. Each bucket draws its own, and the weakest counts."""
    count = "" if machine.has("disc") else "bucket.count"
    return Score(f"{machine.carrier}.{key}", count)


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    runs = batch.once(duty.build_runs)
    mechanisms = rotor.mechanisms(batch.machine)
    if wanted <= set(mechanisms):  # The file may then lack the other mechanism's constants.
        mechanisms = tuple(name for name in mechanisms if name in wanted)

    # Each life is the shortest of the failure modes that belong to it.
    log_lives: dict[str, Floats] = {}
    governing_only = not any(".hot_spot." in name for name in wanted)
    for mode in rotor.failure_modes(batch, runs, mechanisms, governing_only):
        log_life = duty.log_life(mode.log_lives, runs.weight)
        for name in (mode.mechanism, f"{mode.part}.cycles", ROTOR_CYCLES):
            if name in log_lives:
                log_lives[name] = np.minimum(log_lives[name], log_life)
            elif name in wanted or name == ROTOR_CYCLES:
                log_lives[name] = log_life
    values = {name: rotor.life_from_log(log_life) for name, log_life in log_lives.items()}
    return values | life_as_times(batch, "life.", values[ROTOR_CYCLES], wanted)


MODEL = Model(_outputs, _compute, rotor_remarks)
