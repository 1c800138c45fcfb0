"""The damage curve D(N) of one design."""

import numpy as np

from spinward.arrays import Floats
from spinward.models import duty
from spinward.models.batch import Batch
from spinward.models.life import creep_fatigue, hot_spots, material_constants, rotor

# Shares of the life. The coupled law does most of its damage in the last hundredth.
_SHARES = np.concatenate([np.linspace(0, 0.98, 50), 1 - np.geomspace(1e-2, 1e-4, 5), [1]])


def damage_curve(batch: Batch, shares: Floats = _SHARES) -> dict[str, Floats]:
    """At `shares` of the rotor's life: the `cycles`, and what each mechanism has used of its own.

    With the coupled law there is also its `damage`, at the worst hot spot.
    """
    runs, table = batch.once(duty.build_runs), material_constants.chosen(batch.machine)
    with np.errstate(all="ignore"):
        curve = {"cycles": shares * rotor.life(batch, runs)}
        for wear in rotor.wears(batch, runs, rotor.mechanisms(batch.machine)):
            key = f"{wear.mechanism.removeprefix('life.').removesuffix('_cycles')}_used"
            used = curve["cycles"] / rotor.cycles(duty.log_life(wear.log_lives, runs.weight))
            curve[key] = np.maximum(curve.get(key, 0), used)
        for part in hot_spots.parts(batch.machine) if table.creep and not table.summed else ():
            at = hot_spots.spot(batch, part, runs.speed, runs.load)
            # A hair more, since the last rounding error is worth half of the damage.
            damage = creep_fatigue.damage_after(batch, at, runs, curve["cycles"] * (1 + 1e-11))
            curve["damage"] = np.maximum(curve.get("damage", 0), damage)
    return curve
