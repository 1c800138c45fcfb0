"""A notch that relaxes by Norton creep, ε' = (σ/A)ⁿ, while σ ε stays constant (Neuber).

Closed form. Let y = ln(σ0/σ) measure how far the stress has fallen from its first value σ0. With
the first strain ε0, its elastic part e = σ0/E and the first creep rate ε0',

    ε0' dt = (ε0 eʸ + e e⁻ʸ) exp(n y) dy

The damage rate goes as exp(−(2m + n) y). So the *steady time*, which would do the same damage if
the first stress stayed, is the same integral with −2m in place of n. The load keeps the nominal
stress where it is, so the notch relaxes that far and no further.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.models.life.continuum_damage import DamageLaw
from spinward.models.life.power_sum_solver import PowerTerm, solve_power_sum


@dataclass(frozen=True)
class Relaxation:
    """Converts between true time and steady time. Every array is (designs or 1,).

    Attributes
    ----------
    law
        The material's constants.
    stress, strain
        σ0 in Pa, and ε0, at the root before it relaxes.
    nominal_stress
        Where relaxation ends, in Pa.
    """

    law: DamageLaw
    stress: Floats
    strain: Floats
    nominal_stress: Floats

    def log_true_time(self, log_steady_time: Floats) -> Floats:
        """ln of the true seconds that do the damage of some steady seconds."""
        return self._convert(log_steady_time, self._steady_power, self._true_power)

    def log_steady_time(self, log_true_time: Floats) -> Floats:
        """ln of the steady seconds that do the damage of some true seconds."""
        return self._convert(log_true_time, self._true_power, self._steady_power)

    @property
    def _true_power(self) -> Floats:
        return self.law.creep_exponent

    @property
    def _steady_power(self) -> Floats:
        return -2 * self.law.damage_exponent

    @property
    def _elastic_strain(self) -> Floats:
        return self.stress / self.law.youngs_modulus

    def _integral(self, power: Floats, y: Floats) -> Floats:
        """∫ (ε0 eʸ + e e⁻ʸ) exp(power · y) dy from 0: a time multiplied by the first creep rate."""
        total_part = self.strain * np.expm1((power + 1) * y) / (power + 1)
        elastic_part = self._elastic_strain * np.expm1((power - 1) * y) / (power - 1)
        return np.asarray(total_part + elastic_part)

    def _convert(self, log_time: Floats, given_power: Floats, wanted_power: Floats) -> Floats:
        """From the time of one power to that of the other, through the y that both have reached."""
        law = self.law
        log_creep_rate = law.creep_exponent * np.log(self.stress / law.creep_strength)
        log_creep_rate = log_creep_rate - np.log(law.time_unit)
        given = np.exp(log_time + log_creep_rate)

        # The integral is a sum of two powers of exp(±y), less their values at y = 0.
        sign = np.sign(given_power)
        first_exponent = abs(given_power + 1)
        second_exponent = abs(given_power - 1)
        first = self.strain / first_exponent
        second = self._elastic_strain / second_exponent
        power_sum = first + second + sign * given
        y = sign * solve_power_sum(
            PowerTerm(np.log(first), first_exponent),
            PowerTerm(np.log(second), second_exponent),
            np.log(power_sum.clip(0)),
        )

        # Once the notch is down to the nominal stress, both times run at constant rates.
        final_y = np.log(self.stress / self.nominal_stress).clip(0)
        given_after_end = given - self._integral(given_power, final_y)
        wanted_after_end = given_after_end * np.exp((wanted_power - given_power) * final_y)
        fully_relaxed = self._integral(wanted_power, final_y) + wanted_after_end
        still_relaxing = self._integral(wanted_power, np.minimum(y, final_y))
        wanted = np.where(given_after_end > 0, fully_relaxed, still_relaxing)

        # So early that nothing has relaxed, `power_sum` has lost the digits of `given`.
        is_unrelaxed = given < 1e-8 * (first + second)
        return np.where(is_unrelaxed, log_time, np.log(wanted) - log_creep_rate)
