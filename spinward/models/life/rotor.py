"""Every way in which the rotor wears out: each mechanism, at each hot spot."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.duty import Runs, log_damage, log_life
from spinward.models.life import creep_fatigue, hot_spots, material_constants, sn_curve, strain_life
from spinward.models.life.hot_spots import Spot
from spinward.models.machine import Machine

CREEP, FATIGUE = "life.creep_fatigue_cycles", "life.fatigue_cycles"

# Far below its tested range the damage law passes the largest float. Lives stop here.
LONGEST = 1e300


@dataclass(frozen=True)
class Wear:
    """ln of the life under each run, (runs, designs), by one mechanism at one hot spot."""

    mechanism: str
    part: str
    log_lives: Floats


def mechanisms(machine: Machine) -> tuple[str, ...]:
    """The names of their lives."""
    return (CREEP, FATIGUE) if material_constants.chosen(machine).creep else (FATIGUE,)


def wears(batch: Batch, runs: Runs, wanted: Sequence[str]) -> Iterator[Wear]:
    """The rotor fails with the first of them. A broken hot spot does not finish its first run."""
    for part in hot_spots.parts(batch.machine):
        at = hot_spots.spot(batch, part, runs.speed, runs.load)
        for mechanism in wanted:
            found = (
                [creep_fatigue.log_lives(batch, at, runs)]
                if mechanism == CREEP
                else _fatigue(batch, at)
            )
            yield from (Wear(mechanism, part, np.where(at.broken, -np.inf, each)) for each in found)


def life(batch: Batch, runs: Runs, past: Runs | None = None, only: str = "") -> Floats:
    """The runs of this mix that the rotor lasts after `past` ones, whose weights are counts.

    With `only`, by that mechanism alone.
    """
    every, done = (past.followed_by(runs), len(past.weight)) if past else (runs, 0)
    least = np.array([LONGEST])
    for wear in wears(batch, every, [only] if only else mechanisms(batch.machine)):
        whole = cycles(log_life(wear.log_lives[done:], runs.weight))
        used = np.exp(log_damage(wear.log_lives[:done], past.weight)) if past else np.zeros(1)
        least = np.minimum(least, whole * (1 - np.minimum(used, 1)))
    return least


def cycles(logarithm: Floats) -> Floats:
    return np.exp(np.minimum(logarithm, np.log(LONGEST)))


def reversed_stress(batch: Batch, at: Spot) -> Floats:
    """√(σmax σa) of one start and stop, with the elastic amplitude."""
    return np.sqrt(_peak_stress(batch, at) * at.concentration * at.felt * at.state.cyclic / 2)


def _peak_stress(batch: Batch, at: Spot) -> Floats:
    """That of the heat which the constants describe.

    Fatigue strength does not grow with yield, so a stronger heat gets neither credit nor blame for
    its higher notch stress.
    """
    return hot_spots.factors(batch, at, "calibration_yield").stress * at.felt


def _fatigue(batch: Batch, at: Spot) -> list[Floats]:
    """ln N of one start and stop. With a random fatigue limit, one for each bucket."""
    machine, table = batch.machine, material_constants.chosen(batch.machine)
    score = batch[f"{machine.carrier}.fatigue_score"]
    if table.sn_curve:
        stress, found = reversed_stress(batch, at), []
        drawn = (machine.entries(f"{machine.carrier}.{key}_scores") for key in ("noise", "limit"))
        for index, (noise, limit) in enumerate(zip(*drawn, strict=True)):
            own = sn_curve.log_cycles(
                batch, table.fatigue, stress, score + batch[noise], batch[limit]
            )
            found.append(np.where(index < batch["bucket.count"], own, np.inf) if index else own)
        return found or [sn_curve.log_cycles(batch, table.fatigue, stress, score, np.zeros(1))]
    law = material_constants.constants(batch, strain_life.StrainLife)
    amplitude = strain_life.strain_amplitude(
        law,
        at.felt * (at.concentration * at.state.intensity),
        batch[f"{table.material}.yield_strength"],
        by_energy=machine.choices["life.notch_rule"] == "glinka",
    )
    weighed = amplitude * (at.state.cyclic / at.state.intensity)
    log_median = strain_life.log_cycles(law, _peak_stress(batch, at), weighed)
    return [log_median + np.log(10) * batch[f"{table.fatigue}.scatter"] * score]
