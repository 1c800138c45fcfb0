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


def log_rupture_time(law: DamageLaw, stress: Floats, triaxiality: Floats) -> Floats:
    """ln of the seconds to rupture under a steady stress."""
    k = law.power + 1
    integral = (1 - (1 - law.critical_damage) ** k) / k
    return (
        np.log(law.time_unit * integral)
        + law.damage_exponent * np.log(2 * law.youngs_modulus * law.damage_strength / triaxiality)
        + law.creep_exponent * np.log(law.creep_strength)
        - law.power * np.log(stress)
    )


def time_at_full_stress(law: DamageLaw, hold: Floats, ramps: Floats, order: int) -> Floats:
    """Seconds at full stress that do the damage of one run.

    On the ramps, stress grows as time to the power `order`: 2 where the speed ramps linearly.
    """
    return hold + ramps / (order * law.power + 1)
