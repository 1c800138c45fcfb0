"""Life of rolling bearings after ISO 281: L10 = (C/P)^p million turns."""

import numpy as np

from spinward.arrays import Floats
from spinward.models import masses
from spinward.models.batch import Batch
from spinward.models.life.sn_curve import standard_noise
from spinward.models.machine import Machine

# p, by the kind of rolling elements.
_LIFE_EXPONENTS = {"ball": 3.0, "roller": 10 / 3}
# The share of bearings that outlast L10.
_RATING_RELIABILITY = 0.9


def rated_bearings(machine: Machine) -> list[str]:
    """The paths of the bearings that have a `[rating]`, and so a life."""
    return [
        part for part in machine.parts["bearing"] if f"{part}.rating.elements" in machine.choices
    ]


def equivalent_load(batch: Batch, part: str, force: Floats) -> Floats:
    """The dynamic equivalent load of ISO 281, P = max(Fr, X Fr + Y Fa).

    The steady loads add in full: `radial_load` to Fr, and the share of the rotor's weight to Fa.

    Parameters
    ----------
    batch
        The designs.
    part
        The bearing's path.
    force
        Its radial force from unbalance, in N, (designs, speeds).

    Returns
    -------
    P in N, (designs, speeds).
    """
    table = f"{part}.rating"
    radial = force + batch[f"{table}.radial_load"][:, None]
    weight = masses.GRAVITY * masses.rotor_mass(batch) * batch[f"{table}.weight_share"]
    axial = batch[f"{table}.axial_load"] + weight
    radial_term = batch[f"{table}.radial_factor"][:, None] * radial
    axial_term = (batch[f"{table}.axial_factor"] * axial)[:, None]
    return np.maximum(radial, radial_term + axial_term)


def log_rating_life(batch: Batch, part: str, load: Floats, turns: Floats) -> Floats:
    """The rating life of ISO 281 in runs: `life_factor` · 10⁶ / Σ turns (P/C)^p.

    Parameters
    ----------
    batch
        The designs.
    part
        The bearing's path.
    load, turns
        P in N, and how many turns one run makes at it, each (designs, speeds).

    Returns
    -------
    ln L10, (designs,).
    """
    table = f"{part}.rating"
    exponent = _LIFE_EXPONENTS[str(batch.machine.choices[f"{table}.elements"])]
    load_ratio = load / batch[f"{table}.dynamic_load"][:, None]
    turns_at_rating = (turns * load_ratio**exponent).sum(axis=1)
    return np.asarray(np.log(1e6 * batch[f"{table}.life_factor"]) - np.log(turns_at_rating))


def log_life(batch: Batch, part: str, log_rating: Floats) -> Floats:
    """The life of one bearing, on a Weibull distribution of which a tenth fail before L10.

    Parameters
    ----------
    batch
        The designs. `rating.score` says where in the distribution this bearing lies.
    part
        The bearing's path.
    log_rating
        ln L10, (designs,).

    Returns
    -------
    ln of the life in the unit of L10, (designs,).
    """
    noise = standard_noise("weibull", batch[f"{part}.rating.score"])
    noise_at_rating = np.log(-np.log(_RATING_RELIABILITY))
    shape = batch[f"{part}.rating.weibull_shape"]
    return np.asarray(log_rating + (noise - noise_at_rating) / shape)
