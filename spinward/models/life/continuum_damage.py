"""Creep-fatigue damage, dD/dt = [σ² Rv / (2EL(1 − D)²)]^m [σ / (A(1 − D))]^n.

Bobyr et al. (2017), equations 3.26 to 3.33. With k = 2m + n + 1, the law separates into
(1 − D)^(k−1) dD = rate · dt, where the rate is that of undamaged material. Stress enters to a power
above 50, so all is in logarithms. The arrays of each function broadcast against each other.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats


@dataclass(frozen=True)
class DamageLaw:
    """The law's constants, each (designs or 1,).

    Attributes
    ----------
    youngs_modulus
        E, in Pa.
    damage_strength, damage_exponent
        L in Pa, and m.
    creep_strength, creep_exponent
        A in Pa, and n.
    time_unit
        The time in which the law counts, in s. The source's is an hour.
    critical_damage
        D_R, at which a crack starts.
    """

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
    """How much the undamaged rate may add up to before rupture: [1 − (1 − D_R)^k] / k.

    Parameters
    ----------
    law
        The material's constants.
    critical
        The damage D_R at rupture, above 0 and at most 1.

    Returns
    -------
    ln of the capacity. The time to rupture is the capacity over the rate.
    """
    k = law.power + 1
    with np.errstate(divide="ignore"):  # At a critical damage of 1.
        return np.asarray(np.log(-np.expm1(k * np.log1p(-critical)) / k))


def log_rate(law: DamageLaw, stress: Floats, triaxiality: Floats) -> Floats:
    """The rate of damage while there is none yet: σ^(2m+n) (Rv / 2EL)^m / Aⁿ.

    Parameters
    ----------
    law
        The material's constants.
    stress
        The equivalent stress σ, in Pa.
    triaxiality
        Rv, which is 1 in plain tension.

    Returns
    -------
    ln of the rate in 1/s.
    """
    # The constants are summed first, since most batches share them.
    log_resistance = (
        np.log(law.time_unit)
        + law.damage_exponent * np.log(2 * law.youngs_modulus * law.damage_strength / triaxiality)
        + law.creep_exponent * np.log(law.creep_strength)
    )
    return law.power * np.log(stress) - log_resistance


def damage_after(law: DamageLaw, rate_integral: Floats) -> Floats:
    """The damage D = 1 − (1 − k ∫ rate dt)^(1/k). Equation 3.28.

    Parameters
    ----------
    law
        The material's constants.
    rate_integral
        What the undamaged rate has added up to so far.

    Returns
    -------
    D, from 0 to 1.
    """
    k = law.power + 1
    return np.asarray(-np.expm1(np.log1p(-np.minimum(k * rate_integral, 1)) / k))


def time_at_full_stress(power: Floats, hold: Floats, ramps: Floats, order: int) -> Floats:
    """Time at full stress that does the damage of one run: hold + ramps / (order · power + 1).

    Parameters
    ----------
    power
        Of stress in the rate of damage.
    hold, ramps
        The time at speed, and that of run-up and run-down together, in s.
    order
        The power of time by which stress grows on a ramp: 1 where the stress ramps linearly, and
        2 where the speed does.

    Returns
    -------
    The time in s.
    """
    return hold + ramps / (order * power + 1)
