"""A notch that relaxes by Norton creep, ε' = (σ/A)ⁿ, while σ ε stays constant (Neuber).

With u = σ/σ0, the first strain ε0 and e = σ0/E, time runs as dt = −(ε0/u² + e) du / (ε0' uⁿ).
Both the time and the damage are then sums of two powers of u. The load keeps the nominal stress
where it is, so the notch relaxes that far and no further.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.models.life.continuum_damage import DamageLaw
from spinward.models.life.power_sum_solver import solve_power_sum


@dataclass(frozen=True)
class Relaxation:
    """`steady` time is that which would do the same damage if the first stress stayed."""

    law: DamageLaw
    stress: Floats
    strain: Floats
    nominal: Floats

    def log_time(self, log_steady: Floats) -> Floats:
        """ln of the true seconds that some steady seconds take."""
        return self._convert(log_steady, -2 * self.law.damage_exponent, self.law.creep_exponent)

    def log_steady(self, log_time: Floats) -> Floats:
        """ln of the steady seconds that some true seconds are worth."""
        return self._convert(log_time, self.law.creep_exponent, -2 * self.law.damage_exponent)

    def _convert(self, log_given: Floats, given: Floats, wanted: Floats) -> Floats:
        """From one of ∫(ε0 eʸ + e e⁻ʸ) exp(power · y) dy to the other, where y = −ln u."""
        law, elastic = self.law, self.stress / self.law.youngs_modulus
        log_creep = law.creep_exponent * np.log(self.stress / law.creep_strength)
        log_creep = log_creep - np.log(law.time_unit)
        total, sign = np.exp(log_given + log_creep), np.sign(given)

        def integral(power: Floats, y: Floats) -> Floats:
            of_strain = self.strain * np.expm1((power + 1) * y) / (power + 1)
            return np.asarray(of_strain + elastic * np.expm1((power - 1) * y) / (power - 1))

        end = np.log(self.stress / self.nominal).clip(0)
        beyond = total - integral(given, end)
        first, second = self.strain / abs(given + 1), elastic / abs(given - 1)
        left = first + second + sign * total
        y = sign * solve_power_sum(
            (np.log(first), abs(given + 1)), (np.log(second), abs(given - 1)), np.log(left.clip(0))
        )
        relaxed = integral(wanted, end) + beyond * np.exp((wanted - given) * end)
        found = np.where(beyond > 0, relaxed, integral(wanted, np.minimum(y, end)))
        # So early that nothing has relaxed, where `left` would have lost the digits of `total`.
        return np.where(total < 1e-8 * (first + second), log_given, np.log(found) - log_creep)
