"""The simpler pair of laws of Bobyr et al. (2017): creep and cycling, each alone, and summed."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats


@dataclass(frozen=True)
class SummedLaw:
    """The constants in SI: E; B and n of creep; C, m and L of cycling; and the time of B."""

    youngs_modulus: Floats
    rupture_strength: Floats
    creep_exponent: Floats
    cyclic_strength: Floats
    cyclic_exponent: Floats
    damage_strength: Floats
    time_unit: Floats


def log_cycles(law: SummedLaw, stress: Floats, hold: Floats) -> Floats:
    """ln N, from N/N_D + N · hold/t_R = 1. Equations 3.13, 3.18 and 3.24."""
    power = law.creep_exponent + 2
    log_creep = power * np.log(stress / law.rupture_strength) + np.log(hold * (power + 1))
    energy = law.cyclic_strength**2 / (2 * law.youngs_modulus * law.damage_strength)
    log_cycling = (law.cyclic_exponent + 2) * np.log(stress / law.cyclic_strength) + np.log(energy)
    return np.asarray(-np.logaddexp(log_creep - np.log(law.time_unit), log_cycling))
