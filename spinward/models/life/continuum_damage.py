"""Creep-fatigue damage, dD/dt = [σ² Rv / (2EL(1 − D)²)]^m [σ / (A(1 − D))]^n.

Bobyr et al. (2017), equations 3.26 to 3.33. Stress enters to a power above 50, so all is in logs.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats


@dataclass(frozen=True)
class DamageLaw:
    """The law's constants, in SI: E, L, m, A, n, the time in which it counts, and D_R."""

    youngs_modulus: Floats
    damage_strength: Floats
    damage_exponent: Floats
    creep_strength: Floats
    creep_exponent: Floats
    time_unit: Floats
    critical_damage: Floats

    @property
    def power(self) -> Floats:
        """The power of stress in the damage rate, 2m + n."""
        return 2 * self.damage_exponent + self.creep_exponent


def log_capacity(law: DamageLaw, critical: Floats) -> Floats:
    """ln of ∫(1 − D)^(k−1) dD up to the `critical` damage, with k = 2m + n + 1."""
    k = law.power + 1
    with np.errstate(divide="ignore"):  # At a critical damage of 1.
        return np.asarray(np.log(-np.expm1(k * np.log1p(-critical)) / k))


def log_rate(law: DamageLaw, stress: Floats, triaxiality: Floats) -> Floats:
    """ln of the damage in a second, while there is none yet. Capacity over it is the life."""
    return law.power * np.log(stress) - (
        np.log(law.time_unit)
        + law.damage_exponent * np.log(2 * law.youngs_modulus * law.damage_strength / triaxiality)
        + law.creep_exponent * np.log(law.creep_strength)
    )


def damage_after(law: DamageLaw, used: Floats) -> Floats:
    """D, once the undamaged rate has added up to `used`. Equation 3.28."""
    k = law.power + 1
    return np.asarray(-np.expm1(np.log1p(-np.minimum(k * used, 1)) / k))


def time_at_full_stress(power: Floats, hold: Floats, ramps: Floats, order: int) -> Floats:
    """Seconds at full stress that do the damage of one run, at a rate that goes as σ^`power`.

    On the ramps, stress grows as time to the power `order`: 2 where the speed ramps linearly.
    """
    return hold + ramps / (order * power + 1)
