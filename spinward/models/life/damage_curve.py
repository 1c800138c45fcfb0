"""The damage curve D(N) of one design."""

import numpy as np

from spinward.arrays import Floats
from spinward.models import duty
from spinward.models.batch import Batch
from spinward.models.life import creep_fatigue, rotor
from spinward.models.life.hot_spots import hot_spot_paths, loaded_hot_spot
from spinward.models.life.material_constants import law_tables

# Shares of the life. The coupled law does most of its damage in the last hundredth.
_SHARES = np.concatenate([np.linspace(0, 0.98, 50), 1 - np.geomspace(1e-2, 1e-4, 5), [1]])
_USED_KEYS = {rotor.CREEP: "creep_fatigue_used", rotor.FATIGUE: "fatigue_used"}


def damage_curve(batch: Batch, shares: Floats = _SHARES) -> dict[str, Floats]:
    """How the rotor's damage grows over its life, at the worst hot spot.

    Parameters
    ----------
    batch
        A batch of one.
    shares
        Of the rotor's life, from 0 to 1, (points,).

    Returns
    -------
    The columns of a table, each (points,): the number of runs, `cycles`; the share of its own life
    that each mechanism has used, `creep_fatigue_used` and `fatigue_used`; and, with the coupled
    law, its `damage` D.
    """
    runs = batch.once(duty.build_runs)
    tables = law_tables(batch.machine)
    with np.errstate(all="ignore"):
        cycles = shares * rotor.runs_to_failure(batch, runs)
        curve = {"cycles": cycles}
        for mode in rotor.failure_modes(batch, runs, rotor.mechanisms(batch.machine)):
            key = _USED_KEYS[mode.mechanism]
            life = rotor.life_from_log(duty.log_life(mode.log_lives, runs.weight))
            curve[key] = np.maximum(curve.get(key, 0), cycles / life)
        if tables.creep and not tables.uses_summed_law:
            curve["damage"] = _largest_damage(batch, runs, cycles)
    return curve


def _largest_damage(batch: Batch, runs: duty.Runs, cycles: Floats) -> Floats:
    # A hair more, since at the end of life the last rounding error is half of the damage.
    cycles = cycles * (1 + 1e-11)
    largest = np.zeros(1)
    for part in hot_spot_paths(batch.machine):
        spot = loaded_hot_spot(batch, part, runs.speed, runs.load)
        largest = np.maximum(largest, creep_fatigue.damage_after(batch, spot, runs, cycles))
    return largest
