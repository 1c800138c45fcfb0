"""Ordinary fatigue of one hot spot, by the strain-life law or by an S-N curve."""

import numpy as np

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.life import sn_curve, strain_life
from spinward.models.life.hot_spots import HotSpot, notch_factors
from spinward.models.life.material_constants import law_tables, read_law


def log_lives(batch: Batch, spot: HotSpot) -> list[Floats]:
    """The fatigue life under each kind of run, whose start and stop are one cycle.

    Parameters
    ----------
    batch
        The designs, with their scores of scatter.
    spot
        The hot spot at the speeds and loads of the runs.

    Returns
    -------
    ln of the runs to failure, (runs, designs or 1). With a random fatigue limit there is one such
    array for each bucket, and otherwise one in all.
    """
    if law_tables(batch.machine).uses_sn_curve:
        return _sn_curve_lives(batch, spot)
    return [_strain_life_lives(batch, spot)]


def reversed_stress(batch: Batch, spot: HotSpot) -> Floats:
    """Smith, Watson and Topper's stress √(σmax σa) of one start and stop, with the elastic σa.

    Returns
    -------
    The amplitude of the fully reversed cycle that does the same damage, in Pa,
    (runs, designs or 1).
    """
    peak_times_range = _peak_stress(batch, spot) * spot.concentration * spot.effective_stress
    return np.sqrt(peak_times_range * spot.state.stress_strain_product / 2)


def _peak_stress(batch: Batch, spot: HotSpot) -> Floats:
    """The notch stress in the heat that the constants describe.

    Fatigue strength does not grow with yield, so a stronger heat gets neither credit nor blame for
    its higher notch stress.
    """
    return notch_factors(batch, spot, "calibration_yield").stress * spot.effective_stress


def _strain_life_lives(batch: Batch, spot: HotSpot) -> Floats:
    machine = batch.machine
    tables = law_tables(machine)
    law = read_law(batch, strain_life.StrainLife)
    state = spot.state
    von_mises_amplitude = strain_life.strain_amplitude(
        law,
        elastic_stress=spot.effective_stress * (spot.concentration * state.von_mises),
        yield_strength=batch[f"{tables.material}.yield_strength"],
        by_energy=machine.choices["life.notch_rule"] == "glinka",
    )
    amplitude = von_mises_amplitude * (state.stress_strain_product / state.von_mises)
    log_median = strain_life.log_cycles(law, _peak_stress(batch, spot), amplitude)
    scale = np.log(10) * batch[f"{tables.fatigue}.scatter"]
    return np.asarray(log_median + scale * batch[f"{machine.carrier}.fatigue_score"])


def _sn_curve_lives(batch: Batch, spot: HotSpot) -> list[Floats]:
    machine = batch.machine
    table = law_tables(machine).fatigue
    stress = reversed_stress(batch, spot)
    score = batch[f"{machine.carrier}.fatigue_score"]
    noise_paths = machine.entries(f"{machine.carrier}.noise_scores")
    limit_paths = machine.entries(f"{machine.carrier}.limit_scores")
    if not limit_paths:
        return [sn_curve.log_cycles(batch, table, stress, score, limit_score=np.zeros(1))]

    lives = []
    for index, (noise, limit) in enumerate(zip(noise_paths, limit_paths, strict=True)):
        log_life = sn_curve.log_cycles(batch, table, stress, score + batch[noise], batch[limit])
        if index > 0:  # A design may have fewer buckets than the file.
            log_life = np.where(index < batch["bucket.count"], log_life, np.inf)
        lives.append(log_life)
    return lives
