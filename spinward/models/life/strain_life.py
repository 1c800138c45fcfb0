"""Ordinary fatigue from one start and stop, by the strain-life law of Smith, Watson and Topper."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.models.life.power_sum_solver import PowerTerm, solve_power_sum


@dataclass(frozen=True)
class StrainLife:
    """The law's constants, each (designs or 1,).

    Attributes
    ----------
    youngs_modulus
        E, in Pa.
    strength_coefficient, strength_exponent
        σf' in Pa, and b.
    ductility_coefficient, ductility_exponent
        εf' and c.
    cyclic_strength, cyclic_exponent
        K' in Pa, and n', of the cyclic stress-strain curve.
    """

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
    """Half the local strain range at a notch root, whose stress falls to 0 and returns.

    While unloading is elastic it is Kt σn / 2E. Past a range of twice the yield strength the root
    yields back, and the doubled cyclic curve gives the amplitudes:

        σa (σa/E + w (σa/K')^(1/n')) = (Kt σn / 2)² / E

    Parameters
    ----------
    law
        The material's constants.
    elastic_stress
        Kt σn, in Pa, (runs, designs or 1).
    yield_strength
        In Pa, (designs or 1,).
    by_energy
        Glinka's rule, w = 2/(1 + n'), in place of Neuber's, w = 1.

    Returns
    -------
    The amplitude εa, (runs, designs or 1).
    """
    elastic_amplitude = elastic_stress / (2 * law.youngs_modulus)
    yields_back = elastic_stress > 2 * yield_strength
    if not yields_back.any():
        return elastic_amplitude

    power = 1 / law.cyclic_exponent
    log_weight = np.log(2 / (1 + law.cyclic_exponent)) if by_energy else 0.0
    elastic_term = PowerTerm(-np.log(law.youngs_modulus), np.array([2.0]))
    plastic_term = PowerTerm(log_weight - power * np.log(law.cyclic_strength), power + 1)
    log_total = np.log(elastic_amplitude * elastic_stress / 2)
    stress = np.exp(solve_power_sum(elastic_term, plastic_term, log_total))
    strain = stress / law.youngs_modulus + (stress / law.cyclic_strength) ** power
    return np.where(yields_back, strain, elastic_amplitude)


def log_cycles(law: StrainLife, peak_stress: Floats, amplitude: Floats) -> Floats:
    """Median life by Smith, Watson and Topper: σmax εa = (σf'²/E)(2N)^(2b) + σf' εf' (2N)^(b+c).

    Parameters
    ----------
    law
        The material's constants.
    peak_stress, amplitude
        σmax in Pa, and the strain amplitude εa, each (runs, designs or 1).

    Returns
    -------
    ln N, (runs, designs or 1).
    """
    strength = law.strength_coefficient
    b = law.strength_exponent
    c = law.ductility_exponent
    # In powers of 1/2N, so that both exponents are positive.
    elastic_term = PowerTerm(np.log(strength**2 / law.youngs_modulus), -2 * b)
    plastic_term = PowerTerm(np.log(strength * law.ductility_coefficient), -b - c)
    log_total = np.log(peak_stress) + np.log(amplitude)
    log_reversals = -solve_power_sum(elastic_term, plastic_term, log_total)
    return log_reversals - float(np.log(2))
