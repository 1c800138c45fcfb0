"""Ordinary fatigue from one start and stop, by the strain-life law of Smith, Watson and Topper."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats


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


def strain_amplitude(law: StrainLife, elastic_stress: Floats, yield_strength: Floats) -> Floats:
    """Half the local strain range, for an elastic root stress Kt σn that falls to 0 and returns.

    Past a range of twice the yield strength the root yields back. Neuber's rule on the doubled
    cyclic curve then gives the amplitudes: σa (σa/E + (σa/K')^(1/n')) = (Kt σn / 2)² / E.
    """
    elastic = elastic_stress / (2 * law.youngs_modulus)
    yields_back = elastic_stress > 2 * yield_strength
    if not yields_back.any():
        return elastic
    log_product = np.log(elastic * elastic_stress / 2)
    power = 1 / law.cyclic_exponent
    log_stress = _solve_power_sum(
        (-np.log(law.youngs_modulus), np.array([2.0])),
        (-power * np.log(law.cyclic_strength), power + 1),
        log_product,
    )
    return np.where(yields_back, np.exp(log_product - log_stress), elastic)


def log_cycles(law: StrainLife, peak_stress: Floats, amplitude: Floats) -> Floats:
    """ln N, from σmax εa = (σf'²/E)(2N)^(2b) + σf' εf' (2N)^(b+c)."""
    strength, b = law.strength_coefficient, law.strength_exponent
    # In powers of 1/2N, so that both exponents are positive.
    log_inverse = _solve_power_sum(
        (np.log(strength**2 / law.youngs_modulus), -2 * b),
        (np.log(strength * law.ductility_coefficient), -b - law.ductility_exponent),
        np.log(peak_stress) + np.log(amplitude),
    )
    return -log_inverse - float(np.log(2))


def _solve_power_sum(
    first: tuple[Floats, Floats], second: tuple[Floats, Floats], log_total: Floats
) -> Floats:
    """ln x, where a xᵖ + b xᵠ = total. Each term is given as (ln a, p), with p > 0.

    The sum's logarithm is convex in ln x, so Newton's method falls monotonically onto the root
    from the point where one term alone makes the total.
    """
    (log_a, p), (log_b, q) = first, second
    log_a, log_b = log_a - log_total, log_b - log_total
    root: Floats = np.minimum(-log_a / p, -log_b / q)
    for _ in range(50):
        one, other = np.exp(log_a + p * root), np.exp(log_b + q * root)
        total = one + other
        step = np.log(total) * total / (p * one + q * other)
        # A term that is exactly 0 leaves the root infinite, and nothing to correct.
        root = np.where(np.isinf(root), root, root - step)
        if not (step > 1e-7).any():
            return root
    return np.where(step > 1e-7, np.nan, root)
