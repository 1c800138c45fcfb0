"""What all lives share as outputs: their names, their declarations, and their times."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import replace

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.models import duty
from spinward.models.batch import Batch
from spinward.models.life.rotor import LONGEST_LIFE
from spinward.models.machine import Machine
from spinward.models.model import Output, Score

ROTOR_CYCLES = "life.cycles"
SHAFT_CYCLES = "life.shaft_cycles"
SHAFT_STRESS = "life.shaft_stress"
MACHINE_CYCLES = "life.machine_cycles"
# Each life in runs, in running time and in service.
ROTOR_LIVES = (ROTOR_CYCLES, "life.running_time", "life.service_time")
MACHINE_LIVES = (MACHINE_CYCLES, "life.machine_running_time", "life.machine_service_time")


def declare_life(
    description: str, needs: Iterable[str], scatter: Iterable[Score], blind_to: Iterable[str]
) -> Output:
    """A life in runs. The arguments are those of `Output`, and may repeat themselves."""
    return Output(
        u.NUMBER,
        description,
        needs=tuple(dict.fromkeys(needs)),
        higher_is_better=True,
        logarithmic=True,
        scatter=tuple(dict.fromkeys(scatter)),
        blind_to=tuple(dict.fromkeys(blind_to)),
    )


def declare_shortest(description: str, causes: Mapping[str, Output]) -> Output:
    """The shortest of several lives, which needs and scatters with all that they do."""
    needs: list[str] = []
    scatter: list[Score] = []
    blind_to: list[str] = []
    for cause in causes.values():
        needs += cause.needs
        scatter += cause.scatter
        blind_to += cause.blind_to
    return replace(declare_life(description, needs, scatter, blind_to), causes=tuple(causes))


def declare_times(machine: Machine, prefix: str, whose: str, life: Output) -> dict[str, Output]:
    """A `life` in runs as the time that they take, and as the years over which they are made.

    The names start with `prefix`, such as "life.", and the descriptions with `whose`.
    """
    durations = duty.required_inputs(machine, duty.TIMES)
    running_time = replace(
        life,
        kind=u.HOURS,
        description=f"{whose} life in running time",
        needs=tuple(dict.fromkeys((*life.needs, *durations))),
        causes=(),
    )
    service_time = replace(
        life,
        kind=u.YEARS,
        description=f"{whose} life in service",
        needs=(*life.needs, "operation.runs_per_year"),
        causes=(),
        optional=True,
    )
    return {f"{prefix}running_time": running_time, f"{prefix}service_time": service_time}


def life_as_times(batch: Batch, prefix: str, life: Floats, wanted: Set[str]) -> dict[str, Floats]:
    """The `wanted` outputs of `declare_times` in s, for a `life` in runs, (designs or 1,)."""
    seconds_per_run = {f"{prefix}running_time": batch.once(duty.build_runs).mean_duration}
    if "operation.runs_per_year" in batch:
        seconds_per_run[f"{prefix}service_time"] = u.YEARS.factor / batch["operation.runs_per_year"]
    return {
        name: np.minimum(life * seconds, LONGEST_LIFE)
        for name, seconds in seconds_per_run.items()
        if name in wanted
    }
