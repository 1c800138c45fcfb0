"""Damage D from what a test measures. Bobyr et al. (2017), equations 3.36 and 3.37."""

import numpy as np

from spinward.arrays import Floats


def damage_from_modulus(modulus: Floats, undamaged: float | None, equal_energy: bool) -> Floats:
    """Damage from the loss of stiffness: D = 1 − Ẽ/E, or D = 1 − √(Ẽ/E).

    Parameters
    ----------
    modulus
        The measured modulus Ẽ in the order of the test, shape (readings,), in any unit.
    undamaged
        E, in the same unit. By default, the first reading.
    equal_energy
        True for the hypothesis of equal energy, which has the root; False for equal strain.

    Returns
    -------
    D, shape (readings,).
    """
    remaining = modulus / (undamaged or modulus[0])
    if equal_energy:
        remaining = np.sqrt(remaining)
    return np.asarray(1 - remaining)


def damage_from_growth(values: Floats, undamaged: float | None, exponent: float = 1.0) -> Floats:
    """Damage from a growing creep rate or strain range: D = 1 − (undamaged / value)^(1/n).

    Parameters
    ----------
    values
        The readings in the order of the test, shape (readings,), in any unit.
    undamaged
        The value without damage, in the same unit. By default, the least reading.
    exponent
        n: Norton's exponent for a creep rate, and 1 for a strain range.

    Returns
    -------
    D, shape (readings,). It is 0 before the least reading, where the material still hardens.
    """
    damage = 1 - ((undamaged or values.min()) / values) ** (1 / exponent)
    is_hardening = np.arange(len(values)) < values.argmin()
    return np.where(is_hardening, 0, damage)
