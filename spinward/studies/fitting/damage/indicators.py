"""Damage from what a test measures. Bobyr et al. (2017), equations 3.36 and 3.37.

Each series is in the order of the test, and `reference` is its value without damage.
"""

import numpy as np

from spinward.arrays import Floats


def from_modulus(modulus: Floats, reference: float | None, by_energy: bool) -> Floats:
    """1 − Ẽ/E for equal strain, or 1 − √(Ẽ/E) for equal energy. By default E is the first."""
    left = modulus / (reference or modulus[0])
    return np.asarray(1 - (np.sqrt(left) if by_energy else left))


def from_growth(values: Floats, reference: float | None, exponent: float = 1.0) -> Floats:
    """1 − (least / value)^(1/exponent), of a creep rate or of a strain range.

    Before the least value the material still hardens, and no damage counts.
    """
    damage = 1 - ((reference or values.min()) / values) ** (1 / exponent)
    return np.where(np.arange(len(values)) < values.argmin(), 0, damage)
