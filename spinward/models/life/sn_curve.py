"""Life from a fitted S-N curve.

Cycles of any mean stress are compared by the stress of Smith, Watson and Topper, √(σmax σa): the
amplitude of the fully reversed cycle that does the same damage.
"""

import numpy as np

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.life import parameter_uncertainty

MEANINGS = {"amplitude": "stress amplitude", "range": "stress range", "maximum": "maximum stress"}


def noise(distribution: str, score: Floats) -> Floats:
    """The standard noise in ln N that is as likely to be undercut as a standard normal score."""
    if distribution != "weibull":
        return score
    from scipy.special import log_ndtr  # Slow to import, and seldom needed.

    return np.log(-log_ndtr(-score))


def stated_stress(batch: Batch, table: str, reversed_stress: Floats) -> Floats:
    """The stress, as the curve states it, of the test that does the same damage."""
    amplitude = (1 - batch[f"{table}.stress_ratio"]) / 2
    of_maximum = {"amplitude": amplitude, "range": 2 * amplitude, "maximum": np.ones(1)}
    stated = of_maximum[str(batch.machine.choices[f"{table}.stress_is"])]
    return np.asarray(reversed_stress * (stated / np.sqrt(amplitude)))


def log_cycles(
    batch: Batch, table: str, reversed_stress: Floats, score: Floats, limit_score: Floats
) -> Floats:
    """ln N of a part with the given scores. Below its own fatigue limit it never fails."""
    pivot, zero = batch[f"{table}.stress"], np.zeros(1)
    error = dict.fromkeys(parameter_uncertainty.PARAMETERS, zero) | parameter_uncertainty.drawn(
        batch, table
    )
    spread = bend = zero
    if f"{table}.limit" in batch:
        bend = batch[f"{table}.limit"] / (pivot - batch[f"{table}.limit"])
        spread = batch[f"{table}.limit_scale"] * np.exp(error["limit_scale"] - error["limit"])
    slope = batch[f"{table}.slope"] * (1 + bend)
    # A slope that its error turns upwards would make the lowest stress the worst.
    slope, bend = np.minimum(slope + error["slope"], slope / 100), bend * np.exp(error["limit"])
    limit = pivot * bend / (1 + bend)
    excess = stated_stress(batch, table, reversed_stress) - limit * np.exp(spread * limit_score)
    log_life = np.log(batch[f"{table}.cycles"]) + error["life"]
    log_life = log_life + slope / (1 + bend) * np.log(excess.clip(0) / (pivot - limit))
    scale = batch[f"{table}.scale"] * np.exp(error["scale"])
    distribution = str(batch.machine.choices[f"{table}.distribution"])
    return np.asarray(log_life + scale * noise(distribution, score))
