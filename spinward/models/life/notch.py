"""Stress and strain at the root of a notch that yields."""

import numpy as np

from spinward.arrays import Floats


def makhutov(concentration: Floats, ratio: Floats, hardening: Floats) -> tuple[Floats, Floats]:
    """Concentration factors of stress and of strain, (Kσ, Kε), by Makhutov's rule.

    `ratio` is the nominal stress over the yield strength, and `hardening` the exponent M of the
    tensile curve. The rule ends where the whole section yields, so the factors at a ratio of 1
    stand for all higher ones. Bobyr et al. (2017), equations 3.5 and 3.6, corrected.
    """
    ratio = np.minimum(ratio, 1)
    # The elastic root stress over yield. Held at 1 below yield, it makes both factors equal Kt.
    log_excess = np.log(np.maximum(concentration * ratio, 1))
    log_f = -0.5 * (1 - hardening) * (1 - ratio + 1 / concentration) * log_excess
    log_strain = (2 * log_excess + log_f) / (1 + hardening)
    stress = concentration * np.exp(hardening * log_strain - log_excess)
    return stress, concentration * np.exp(log_strain - log_excess)
