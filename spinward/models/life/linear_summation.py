"""The simpler pair of laws of Bobyr et al. (2017): creep and cycling, each alone, and summed."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats


@dataclass(frozen=True)
class SummedLaw:
    """The laws' constants, each (designs or 1,).

    Attributes
    ----------
    youngs_modulus
        E, in Pa.
    rupture_strength, creep_exponent
        B in Pa, and n, of creep.
    cyclic_strength, cyclic_exponent, damage_strength
        C in Pa, m, and L in Pa, of cycling.
    time_unit
        The time in which the creep law counts, in s.
    """

    youngs_modulus: Floats
    rupture_strength: Floats
    creep_exponent: Floats
    cyclic_strength: Floats
    cyclic_exponent: Floats
    damage_strength: Floats
    time_unit: Floats


def log_cycles(law: SummedLaw, stress: Floats, hold: Floats) -> Floats:
    """Life N, from N/N_D + N · hold/t_R = 1. Equations 3.13, 3.18 and 3.24.

    1/t_R = (n + 3)(σ/B)^(n+2) in creep, and 1/N_D = (C²/2EL)(σ/C)^(m+2) in cycling.

    Parameters
    ----------
    law
        The material's constants.
    stress, hold
        σ in Pa, and the time at speed in s, each (runs, designs or 1).

    Returns
    -------
    ln N, (runs, designs or 1).
    """
    creep_power = law.creep_exponent + 2
    log_creep_damage = (
        creep_power * np.log(stress / law.rupture_strength)
        + np.log(hold * (creep_power + 1))
        - np.log(law.time_unit)
    )
    cyclic_power = law.cyclic_exponent + 2
    energy_ratio = law.cyclic_strength**2 / (2 * law.youngs_modulus * law.damage_strength)
    log_cyclic_damage = cyclic_power * np.log(stress / law.cyclic_strength) + np.log(energy_ratio)
    return np.asarray(-np.logaddexp(log_creep_damage, log_cyclic_damage))
