"""The constants of the coupled damage law, from creep and cycling tests.

Lives fix only the power 2m + n and one product of the strengths. Norton's A and n therefore come
from least creep rates, or from elsewhere, and the lives then give m and L.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.errors import InputError
from spinward.models.life import continuum_damage
from spinward.studies.fitting.life import censored_regression

HOUR = 3600.0


@dataclass(frozen=True)
class Norton:
    """ε' = (σ/strength)^exponent, in an hour."""

    strength: float
    exponent: float


def fit_norton(stress: Floats, rate: Floats) -> Norton:
    """By least squares on the logarithms of the least creep rates."""
    if np.ptp(np.log(stress)) < 1e-3:
        raise InputError("has creep rates at one stress level; their exponent needs two or more.")
    exponent, intercept = np.polyfit(np.log(stress), np.log(rate * HOUR), 1)
    if exponent < 0.1:
        raise InputError("has creep rates that do not rise with the stress.")
    return Norton(float(np.exp(-intercept / exponent)), float(exponent))


def fit_lives(
    tests: censored_regression.Tests, hold: Floats, ramps: Floats
) -> censored_regression.LifeFit:
    """Lognormal seconds to rupture at a steady stress. A creep test is one cycle with a long hold.

    On the ramps, the stress is linear in time.
    """

    def log_seconds(slope: float) -> Floats:
        return np.log(
            continuum_damage.time_at_full_stress(np.array(max(-slope, 0)), hold, ramps, 1)
        )

    return censored_regression.fit(tests, "lognormal", log_offset=log_seconds)


def constants(
    fit: censored_regression.LifeFit, norton: Norton, young: float, critical: float
) -> tuple[float, float]:
    """m and L, in SI, for a law that counts in hours."""
    life, slope, _ = fit.parameters
    exponent = (-slope - norton.exponent) / 2
    if exponent < 0.5:
        raise InputError(
            f"has lives that fall with the stress to the power {-slope:.3g}. The law needs at "
            f"least 1 more than the creep exponent, {norton.exponent:.3g}."
        )
    trial = np.array([young, 1, exponent, norton.strength, norton.exponent, HOUR, critical])
    law = continuum_damage.DamageLaw(*trial[:, None])
    log_rate = continuum_damage.log_rate(law, np.array([fit.pivot]), np.ones(1))
    log_time = continuum_damage.log_capacity(law, law.critical_damage) - log_rate
    return float(exponent), float(np.exp((life - log_time[0]) / exponent))
