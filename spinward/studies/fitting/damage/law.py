"""The constants of the coupled creep-fatigue law, from creep and cycling tests.

    dD/dt = [σ² Rv / (2EL(1 − D)²)]^m [σ / (A(1 − D))]^n

Bobyr et al. (2017), equations 3.26 to 3.33. Lives fix only the power 2m + n and one product of the
strengths. Norton's A and n therefore come from minimum creep rates, or from elsewhere, and the
lives then give m and L.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.errors import InputError
from spinward.models.life import continuum_damage
from spinward.studies.fitting.life.censored_regression import LifeFit, fit_line
from spinward.studies.fitting.life.life_data import LifeData, is_single_level

HOUR = 3600.0
"""In s. A fitted law counts time in hours."""

_LEAST_CREEP_EXPONENT = 0.1
_LEAST_DAMAGE_EXPONENT = 0.5


@dataclass(frozen=True)
class NortonLaw:
    """The creep strain in an hour is (σ / strength)^exponent: A in Pa, and n."""

    strength: float
    exponent: float


@dataclass(frozen=True)
class DamageConstants:
    """The damage strength L in Pa, and the damage exponent m."""

    strength: float
    exponent: float


def fit_norton_law(stress: Floats, creep_rate: Floats) -> NortonLaw:
    """Fit Norton's law, by least squares on ln(rate × 1 h) = n ln σ − n ln A.

    Parameters
    ----------
    stress
        In Pa, shape (tests,).
    creep_rate
        Each test's minimum creep rate, in 1/s.

    Raises
    ------
    InputError
        If the tests are at one stress, or their rates do not rise with it.
    """
    if is_single_level(stress):
        raise InputError("has creep rates at one stress level; their exponent needs two or more.")
    exponent, intercept = np.polyfit(np.log(stress), np.log(creep_rate * HOUR), 1)
    if exponent < _LEAST_CREEP_EXPONENT:
        raise InputError("has creep rates that do not rise with the stress.")
    return NortonLaw(strength=float(np.exp(-intercept / exponent)), exponent=float(exponent))


def fit_rupture_times(data: LifeData, hold_time: Floats, ramp_time: Floats) -> LifeFit:
    """Fit a lognormal time to rupture at a steady stress, by maximum likelihood.

    With the stress linear in time on the ramps, N cycles do the damage of the time

        t_R = N (hold + ramps / k),   k = 2m + n + 1

    at full stress (Bobyr et al., 2017). ln t_R is a line in ln σ, with the slope −(2m + n).

    Parameters
    ----------
    data
        Stresses in Pa, and lives in cycles. A creep test is one cycle with a long hold.
    hold_time, ramp_time
        Of one cycle of each test, in s, shape (rows,). The second is that of both ramps together.

    Returns
    -------
    The fit of t_R in s against σ in Pa.
    """

    def log_seconds_per_cycle(slope: float) -> Floats:
        power = np.array(max(-slope, 0))
        return np.log(continuum_damage.time_at_full_stress(power, hold_time, ramp_time, 1))

    return fit_line(data, "lognormal", log_offset=log_seconds_per_cycle)


def damage_constants(
    fit: LifeFit, norton: NortonLaw, youngs_modulus: float, critical_damage: float
) -> DamageConstants:
    """Solve the law's time to rupture for m and L (Bobyr et al., 2017), with Rv = 1.

        t_R = [1 − (1 − D_R)^k] / k · (2EL)^m A^n / σ^(2m + n)

    Parameters
    ----------
    fit
        From `fit_rupture_times`.
    norton
        A and n.
    youngs_modulus
        E, in Pa.
    critical_damage
        D_R, the damage at rupture.

    Raises
    ------
    InputError
        If the lives do not fall steeply enough with the stress to leave an m beside n.
    """
    power = -fit.slope
    exponent = (power - norton.exponent) / 2
    if exponent < _LEAST_DAMAGE_EXPONENT:
        raise InputError(
            f"has lives that fall with the stress to the power {power:.3g}. The law needs at "
            f"least 1 more than the creep exponent, {norton.exponent:.3g}."
        )
    # t_R goes as L^m, so the time for L = 1 Pa gives L.
    unit_law = continuum_damage.DamageLaw(
        youngs_modulus=np.array([youngs_modulus]),
        damage_strength=np.ones(1),
        damage_exponent=np.array([exponent]),
        creep_strength=np.array([norton.strength]),
        creep_exponent=np.array([norton.exponent]),
        time_unit=np.array([HOUR]),
        critical_damage=np.array([critical_damage]),
    )
    log_rate = continuum_damage.log_rate(unit_law, np.array([fit.reference_stress]), np.ones(1))
    log_unit_time = continuum_damage.log_capacity(unit_law, unit_law.critical_damage) - log_rate
    strength = np.exp((fit.log_life - log_unit_time[0]) / exponent)
    return DamageConstants(strength=float(strength), exponent=float(exponent))
