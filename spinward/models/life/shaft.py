"""Fatigue of the shaft from its vibration.

On a forward circle the shaft turns with its bend, and its stress does not alternate. So each run
counts two reversed cycles at the highest steady stress on the way, one up and one down. A backward
part of the orbit, from supports that differ by direction, adds two cycles to every turn. An
axial tension is the mean stress of them all.
"""

import numpy as np

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.life import sn_curve
from spinward.models.life.parameter_uncertainty import fit_scores
from spinward.models.machine import Machine
from spinward.models.model import Score

# The textbook estimate of an S-N line, in shares of the ultimate strength: at a thousand cycles,
# and at a million for a polished specimen.
_STRENGTH_RATIO_AT_THOUSAND = 0.9
_ENDURANCE_RATIO_STEEL = 0.5
_ENDURANCE_RATIO_OTHERS = 0.3
# What a machined part keeps of the polished specimen's strength at a million cycles.
_MACHINED_FACTOR = 0.6
# Above this ultimate strength, in Pa, the fatigue strength grows no more.
_ULTIMATE_STRENGTH_CAP = 1400e6


def sections_by_material(machine: Machine) -> dict[str, tuple[str, ...]]:
    """The shaft's sections in which each material stands, itself or as a layer."""
    sections: dict[str, list[str]] = {}
    for section in machine.parts["shaft"]:
        for tube in machine.layers(section):
            sections.setdefault(machine.material(tube), []).append(section)
    return {material: tuple(dict.fromkeys(paths)) for material, paths in sections.items()}


def has_sn_curve(machine: Machine, material: str) -> bool:
    """Whether a material has an S-N curve of its own, which replaces the estimated line."""
    return f"{material}.sn_curve.slope" in machine.inputs


def scatter_scores(machine: Machine) -> list[Score]:
    """The inputs that carry scatter into the shaft's life."""
    scores = [Score("life.shaft_score")]
    for material in sections_by_material(machine):
        if machine.choices.get(f"{material}.sn_curve.distribution") == "random-fatigue-limit":
            scores.append(Score("life.shaft_limit_score"))
        scores += fit_scores(machine, f"{material}.sn_curve")
    return scores


def notch_factors(batch: Batch) -> list[list[Floats]]:
    """For each material, each section's notch factor, or 0 where it has none of that material."""
    factors = []
    for sections in sections_by_material(batch.machine).values():
        by_section = [
            batch[f"{section}.notch_factor"] if section in sections else np.zeros(1)
            for section in batch.machine.parts["shaft"]
        ]
        factors.append(by_section)
    return factors


def fatigue_strength(batch: Batch, material: str) -> Floats:
    """The reversed amplitude for a million cycles: the material's own, or else an estimate.

    The estimate is 0.3 σu for a steel and 0.18 σu otherwise, with σu at most 1400 MPa.

    Returns
    -------
    The stress in Pa, (designs or 1,).
    """
    if f"{material}.fatigue_strength" in batch:
        return batch[f"{material}.fatigue_strength"]
    is_steel = batch.machine.choices.get(f"{material}.family") == "steel"
    endurance_ratio = _ENDURANCE_RATIO_STEEL if is_steel else _ENDURANCE_RATIO_OTHERS
    ultimate = np.minimum(batch[f"{material}.ultimate_strength"], _ULTIMATE_STRENGTH_CAP)
    return _MACHINED_FACTOR * endurance_ratio * ultimate


def mean_stress(batch: Batch, material: str) -> Floats:
    """The largest nominal tension from `axial_force` in any section or layer of a material.

    Returns
    -------
    The stress in Pa, (designs or 1,). Compression earns no credit, so it is at least 0.
    """
    machine = batch.machine
    largest = np.zeros(1)
    for section in machine.parts["shaft"]:
        for tube in machine.layers(section):
            force = batch[f"{tube}.axial_force"]
            if machine.material(tube) != material or not force.any():
                continue
            for end in ("", "end_"):
                squares = batch[f"{tube}.{end}diameter"] ** 2 - batch[f"{tube}.{end}bore"] ** 2
                largest = np.maximum(largest, force / (np.pi / 4 * squares))
    return largest


def reversed_stress(batch: Batch, material: str, amplitude: Floats) -> Floats:
    """The reversed amplitude that does the same damage, on Goodman's line: σa / (1 − σm/σu).

    Parameters
    ----------
    batch
        The designs.
    material
        Its path.
    amplitude
        The local σa in Pa, (…, designs), about the material's `mean_stress` σm.

    Returns
    -------
    The stress in Pa, (…, designs). It is σu where the mean alone breaks the shaft.
    """
    ultimate = batch[f"{material}.ultimate_strength"]
    reserve = 1 - mean_stress(batch, material) / ultimate
    is_broken = reserve <= 0
    return np.where(is_broken, ultimate, amplitude / np.where(is_broken, 1, reserve))


def log_cycles(batch: Batch, material: str, stress: Floats) -> Floats:
    """Cycles to failure at a reversed local stress, by the material's curve or an estimated line.

    Parameters
    ----------
    batch
        The designs.
    material
        Its path.
    stress
        The amplitude in Pa, (…, designs).

    Returns
    -------
    ln N, (…, designs). The life is 0 from the ultimate strength on.
    """
    score = batch["life.shaft_score"]
    if has_sn_curve(batch.machine, material):
        limit_score = batch["life.shaft_limit_score"]
        log_life = sn_curve.log_cycles(batch, f"{material}.sn_curve", stress, score, limit_score)
    else:
        log_life = _estimated_log_cycles(batch, material, stress, score)
    return np.where(stress >= batch[f"{material}.ultimate_strength"], -np.inf, log_life)


def _estimated_log_cycles(batch: Batch, material: str, stress: Floats, score: Floats) -> Floats:
    """On the line through 0.9 σu at 10³ cycles and the fatigue strength at 10⁶.

    It has no endurance limit: larger cycles on the way to speed would remove it.
    """
    strength = fatigue_strength(batch, material)
    strength_at_thousand = _STRENGTH_RATIO_AT_THOUSAND * batch[f"{material}.ultimate_strength"]
    log_span = np.log(strength_at_thousand / strength)
    reason = f"{material}.fatigue_strength must be less than 0.9 times its ultimate_strength."
    batch.fail(log_span <= 0, reason)
    decades = 6 - 3 * np.log(stress / strength) / np.where(log_span > 0, log_span, np.nan)
    return np.asarray(np.log(10) * (decades + batch[f"{material}.fatigue.scatter"] * score))


def log_life(
    batch: Batch, material: str, peak: Floats, alternating: Floats, turns: Floats
) -> Floats:
    """Runs to failure, by linear summation: 1/life = 2/N(peak) + Σ 2 turns/N(alternating).

    Parameters
    ----------
    batch
        The designs.
    material
        Its path.
    peak
        The largest notch stress up to speed, in Pa, (designs,).
    alternating, turns
        The stress in Pa that alternates twice a turn, and how many turns one run makes at it,
        each (designs, speeds).

    Returns
    -------
    ln of the runs to failure, (designs,).
    """
    log_damage = np.log(2) - log_cycles(batch, material, reversed_stress(batch, material, peak))
    if alternating.any():
        stress = reversed_stress(batch, material, alternating.T)
        by_speed = np.log(2 * turns.T) - log_cycles(batch, material, stress)
        by_speed = np.where(turns.T == 0, -np.inf, by_speed)
        log_damage = np.logaddexp(log_damage, np.logaddexp.reduce(by_speed, axis=0))
    return np.asarray(-log_damage)
