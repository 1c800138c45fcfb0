"""Fatigue of the shaft from its vibration.

On a forward circle the shaft turns with its bend, and its stress does not alternate. So each run
counts two reversed cycles at the highest steady stress on the way, one up and one down. A backward
part of the orbit, from supports that differ by direction, adds two cycles to every turn.
"""

import numpy as np

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.life import parameter_uncertainty, sn_curve
from spinward.models.machine import Machine
from spinward.models.model import Score

# The textbook estimate of an S-N line: these shares of the ultimate strength at 1e3 and at 1e6
# cycles, the latter for a polished specimen of steel or of anything else, and for a machined part.
_AT_A_THOUSAND, _OF_STEEL, _OF_OTHERS, _MACHINED = 0.9, 0.5, 0.3, 0.6
_STRONGEST = 1400e6


def materials(machine: Machine) -> dict[str, tuple[str, ...]]:
    """The sections in which each material stands, itself or as a layer."""
    found: dict[str, dict[str, None]] = {}
    for section in machine.parts["shaft"]:
        for tube in machine.layers(section):
            found.setdefault(machine.material(tube), {})[section] = None
    return {material: tuple(sections) for material, sections in found.items()}


def has_curve(machine: Machine, material: str) -> bool:
    return f"{material}.sn_curve.slope" in machine.inputs


def scores(machine: Machine) -> list[Score]:
    found = [Score("life.shaft_score")]
    for material in materials(machine):
        if machine.choices.get(f"{material}.sn_curve.distribution") == "random-fatigue-limit":
            found.append(Score("life.shaft_limit_score"))
        found += parameter_uncertainty.scores(machine, f"{material}.sn_curve")
    return found


def notch_factors(batch: Batch) -> list[list[Floats]]:
    """For each material, each section's factor, or 0 where it has none of that material."""
    sections = batch.machine.parts["shaft"]
    return [
        [batch[f"{section}.notch_factor"] * (section in own) for section in sections]
        for own in materials(batch.machine).values()
    ]


def fatigue_strength(batch: Batch, material: str) -> Floats:
    """The reversed amplitude for a million cycles: the material's own, or else an estimate."""
    if f"{material}.fatigue_strength" in batch:
        return batch[f"{material}.fatigue_strength"]
    share = _OF_STEEL if batch.machine.choices.get(f"{material}.family") == "steel" else _OF_OTHERS
    return _MACHINED * share * np.minimum(batch[f"{material}.ultimate_strength"], _STRONGEST)


def log_cycles(batch: Batch, material: str, stress: Floats) -> Floats:
    """ln of the cycles to failure at a reversed local stress, (…, designs).

    The estimated line has no endurance limit: larger cycles on the way to speed would remove it.
    """
    score, ultimate = batch["life.shaft_score"], batch[f"{material}.ultimate_strength"]
    if has_curve(batch.machine, material):
        limit_score = batch["life.shaft_limit_score"]
        found = sn_curve.log_cycles(batch, f"{material}.sn_curve", stress, score, limit_score)
    else:
        strength = fatigue_strength(batch, material)
        span = np.log(_AT_A_THOUSAND * ultimate / strength)
        text = f"{material}.fatigue_strength must be less than 0.9 times its ultimate_strength."
        batch.fail(span <= 0, text)
        decades = 6 - 3 * np.log(stress / strength) / np.where(span > 0, span, np.nan)
        found = np.log(10) * (decades + batch[f"{material}.fatigue.scatter"] * score)
    return np.where(stress >= ultimate, -np.inf, found)


def log_life(
    batch: Batch, material: str, peak: Floats, alternating: Floats, turns: Floats
) -> Floats:
    """ln of the runs to failure. The `turns` of a run are made at the `alternating` stresses."""
    log_damage = np.log(2) - log_cycles(batch, material, peak)
    if alternating.any():
        each = np.log(2 * turns.T) - log_cycles(batch, material, alternating.T)
        vibration = np.logaddexp.reduce(np.where(turns.T == 0, -np.inf, each), axis=0)
        log_damage = np.logaddexp(log_damage, vibration)
    return np.asarray(-log_damage)
