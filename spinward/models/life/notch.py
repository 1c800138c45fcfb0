"""Stress and strain at the root of a notch that yields. Every rule is in closed form.

Beyond yield the tensile curve is σ/σy = (ε/εy)^M. The rules end where the whole section yields, so
the factors at a nominal stress of σy stand for all higher ones.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spinward.arrays import Floats


@dataclass(frozen=True)
class NotchFactors:
    """The concentration factors of stress and of strain, each computed only if it is used.

    Attributes
    ----------
    concentration
        The elastic factor Kt.
    hardening
        The exponent M of the tensile curve.
    log_elastic_stress
        ln(Kt σn / σy), the stress of a root that would not yield. It is 0 below yield.
    log_strain
        ln(ε / εy) at the root. It is 0 below yield.
    """

    concentration: Floats
    hardening: Floats
    log_elastic_stress: Floats
    log_strain: Floats

    @cached_property
    def stress(self) -> Floats:
        """Kσ, the stress at the root over the nominal stress."""
        log_stress = self.hardening * self.log_strain
        return self.concentration * np.exp(log_stress - self.log_elastic_stress)

    @property
    def strain(self) -> Floats:
        """Kε, the strain at the root over the nominal strain."""
        return self.concentration * np.exp(self.log_strain - self.log_elastic_stress)


def makhutov(concentration: Floats, stress_ratio: Floats, hardening: Floats) -> NotchFactors:
    """Notch factors by Makhutov's rule: Bobyr et al. (2017), equations 3.5 and 3.6, corrected.

    (ε/εy)^(1+M) = (Kt s)² F, with F = (Kt s)^(−½ (1 − M)(1 − s + 1/Kt)).

    Parameters
    ----------
    concentration, stress_ratio, hardening
        Kt; s, the nominal stress over the yield strength; and M. They broadcast.

    Returns
    -------
    Kσ and Kε.
    """
    log_elastic = _log_elastic_stress(concentration, stress_ratio)
    exponent = -0.5 * (1 - hardening) * (1 - np.minimum(stress_ratio, 1) + 1 / concentration)
    log_strain = (2 * log_elastic + exponent * log_elastic) / (1 + hardening)
    return NotchFactors(concentration, hardening, log_elastic, log_strain)


def neuber(concentration: Floats, stress_ratio: Floats, hardening: Floats) -> NotchFactors:
    """Notch factors by Neuber's rule: stress times strain is that of an elastic notch.

    (ε/εy)^(1+M) = (Kt s)².

    Parameters
    ----------
    concentration, stress_ratio, hardening
        Kt; s, the nominal stress over the yield strength; and M. They broadcast.

    Returns
    -------
    Kσ and Kε.
    """
    log_elastic = _log_elastic_stress(concentration, stress_ratio)
    log_strain = 2 * log_elastic / (1 + hardening)
    return NotchFactors(concentration, hardening, log_elastic, log_strain)


def glinka(concentration: Floats, stress_ratio: Floats, hardening: Floats) -> NotchFactors:
    """Notch factors by Glinka's rule: the area under the tensile curve is that of an elastic notch.

    (ε/εy)^(1+M) = 1 + (1 + M)((Kt s)² − 1)/2.

    Parameters
    ----------
    concentration, stress_ratio, hardening
        Kt; s, the nominal stress over the yield strength; and M. They broadcast.

    Returns
    -------
    Kσ and Kε.
    """
    log_elastic = _log_elastic_stress(concentration, stress_ratio)
    log_strain = np.log1p((1 + hardening) * np.expm1(2 * log_elastic) / 2) / (1 + hardening)
    return NotchFactors(concentration, hardening, log_elastic, log_strain)


# By the choice `life.notch_rule`.
RULES = {"makhutov": makhutov, "neuber": neuber, "glinka": glinka}


def _log_elastic_stress(concentration: Floats, stress_ratio: Floats) -> Floats:
    """ln(Kt s). Held at 0 below yield, it makes both factors equal Kt."""
    return np.log(np.maximum(concentration * np.minimum(stress_ratio, 1), 1))
