"""The speed that is allowed with each load."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from spinward import units as u
from spinward.errors import SolveError
from spinward.models import containment, disc, duty
from spinward.models.batch import Batch
from spinward.models.evaluation import available_outputs, evaluate_batch, find_outputs
from spinward.models.life import rotor
from spinward.models.life.outputs import rotor as rotor_life
from spinward.models.life.outputs.validity import of_runs
from spinward.studies.design.service_life import SAMPLES, population
from spinward.studies.uncertainty.random_samples import power_of_two

MODELS = (disc.MODEL, rotor_life.MODEL, containment.MODEL)

_OF_RATED = np.linspace(0, 2, 9)
_HALVINGS = 34


def derate(
    design: Batch,
    loads: Sequence[float] = (),
    life: float | None = None,
    probability: float | None = None,
) -> dict[str, Any]:
    """At each load, the highest speed that keeps the life, the shell's margin and that to burst.

    By default the life is that at the top speed and the rated load, without scatter. With a
    `probability`, at most that share of rotors may fail within it. Each run is as long as the
    duty's longest.
    """
    find_outputs(design, ["life.cycles", "operation.speed"])
    top, rated = float(design["operation.speed"][0]), design[f"{design.machine.carrier}.load"][0]
    every, rotors = design.once(duty.gather), design
    up, hold, down = (every.largest(getattr(every, key))[None] for key in duty.TIMES)
    if probability:
        rotors = population(design, ["life.cycles"], max(SAMPLES, power_of_two(40 / probability)))

    def run(speed: float, load: float) -> duty.Runs:
        return duty.Runs(np.array([[speed]]), np.array([[load]]), up, hold, down, np.ones((1, 1)))

    def lasts(speed: float, load: float) -> float:
        with np.errstate(all="ignore"):
            return float(
                np.quantile(rotor.life(rotors, run(speed, load)), probability or 0, method="lower")
            )

    target = lasts(top, rated) if life is None else life
    if not target > 0:
        raise SolveError("At its top speed and rated load, the rotor fails on its first run.")
    rows: list[dict[str, Any]] = []
    for load in loads or np.unique(rated * _OF_RATED):
        low, high = 0.0, 4 * top
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            low, high = (middle, high) if lasts(middle, load) >= target else (low, middle)
        speeds = {"life": low, **_by_margins(design, top, rated, load)}
        limit = min(speeds, key=speeds.__getitem__)
        if speeds[limit] >= top * (1 - 1e-8):
            limit = "top speed"
        row = {"load": load, "speed": speeds.get(limit, top), "limited_by": limit}
        rows.append(row | {f"by_{key}": speed for key, speed in speeds.items()})
    # Where life sets the speed, every row has about the same stress.
    decisive = next((row for row in rows if row["limited_by"] == "life"), rows[-1])
    warnings = _beyond_tests(design, run(decisive["speed"], decisive["load"]))
    found = {"life": target, "probability": probability, "hold": hold[0, 0]}
    return found | {"derating": rows, "warnings": warnings}


def _beyond_tests(design: Batch, run: duty.Runs) -> list[str]:
    """The warnings on the laws in this run that they do not get under the machine's own duty."""

    def warnings(runs: duty.Runs) -> list[str]:
        with np.errstate(all="ignore"):
            lives = {
                m: rotor.life(design, runs, only=m)[0] for m in rotor.mechanisms(design.machine)
            }
            return [remark.text for remark in of_runs(design, runs, lives) if remark.warning]

    known = warnings(design.once(duty.gather))
    at = f"At {u.show(run.speed[0, 0], u.SPEED)} with {u.show(run.load[0, 0], u.MASS)}"
    return [f"{at}: {text}" for text in warnings(run) if text not in known]


def _by_margins(design: Batch, top: float, rated: float, load: float) -> dict[str, float]:
    """The speeds that keep each margin as it is at the rating, and at 1 or more."""
    speeds, loads = {}, np.array([rated, load])
    if "containment.margin" in available_outputs(design):
        found = evaluate_batch(design, ["containment.capacity"])
        if found.failed[0]:
            raise SolveError(found.reasons[0])
        mass, velocity = containment.fragment(design, np.array([top]), loads)
        at_rating, energy = mass * velocity**2 / 2
        allowed = min(at_rating, found.values["containment.capacity"][0])
        speeds["shell"] = top * float(np.sqrt(allowed / energy))
    if design.machine.has("disc"):
        at_rating, burst = disc.burst_speed(design, loads)
        speeds["burst"] = float(burst * min(top / at_rating, 1))
    return speeds
