"""Ordinary fatigue from one start and stop, by the strain-life law of Smith, Watson and Topper."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.models.life.power_sum_solver import solve_power_sum


@dataclass(frozen=True)
class StrainLife:
    """The constants in SI: E; σf', b, εf' and c; and K' and n' of the cyclic curve."""

    youngs_modulus: Floats
    strength_coefficient: Floats
    strength_exponent: Floats
    ductility_coefficient: Floats
    ductility_exponent: Floats
    cyclic_strength: Floats
    cyclic_exponent: Floats


def strain_amplitude(
    law: StrainLife, elastic_stress: Floats, yield_strength: Floats, by_energy: bool = False
) -> Floats:
    """Half the local strain range, for an elastic root stress Kt σn that falls to 0 and returns.

    Past a range of twice the yield strength the root yields back. The doubled cyclic curve then
    gives the amplitudes: σa (σa/E + w (σa/K')^(1/n')) = (Kt σn / 2)² / E. Neuber's rule has w = 1,
    and Glinka's, `by_energy`, w = 2/(1 + n').
    """
    elastic = elastic_stress / (2 * law.youngs_modulus)
    yields_back = elastic_stress > 2 * yield_strength
    if not yields_back.any():
        return elastic
    power = 1 / law.cyclic_exponent
    log_weight = np.log(2 / (1 + law.cyclic_exponent)) * by_energy
    log_stress = solve_power_sum(
        (-np.log(law.youngs_modulus), np.array([2.0])),
        (log_weight - power * np.log(law.cyclic_strength), power + 1),
        np.log(elastic * elastic_stress / 2),
    )
    stress = np.exp(log_stress)
    strain = stress / law.youngs_modulus + (stress / law.cyclic_strength) ** power
    return np.where(yields_back, strain, elastic)


def log_cycles(law: StrainLife, peak_stress: Floats, amplitude: Floats) -> Floats:
    """ln N, from σmax εa = (σf'²/E)(2N)^(2b) + σf' εf' (2N)^(b+c)."""
    strength, b = law.strength_coefficient, law.strength_exponent
    # In powers of 1/2N, so that both exponents are positive.
    log_inverse = solve_power_sum(
        (np.log(strength**2 / law.youngs_modulus), -2 * b),
        (np.log(strength * law.ductility_coefficient), -b - law.ductility_exponent),
        np.log(peak_stress) + np.log(amplitude),
    )
    return -log_inverse - float(np.log(2))
