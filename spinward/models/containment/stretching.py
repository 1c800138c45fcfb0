"""Energy that a ring absorbs by stretching, after the second stage of Hagg and Sankey."""

import numpy as np

from spinward.arrays import Floats
from spinward.models.containment.energy_curve import EnergyCurve


def plastic_work_density(
    yield_strength: Floats, ultimate_strength: Floats, strain: Floats, elongation: Floats
) -> Floats:
    """Work to stretch a unit volume: the flow stress ½(σy + σu), times the strain.

    Parameters
    ----------
    yield_strength, ultimate_strength
        σy and σu, in Pa, (designs or 1,).
    strain
        To which the ring stretches. At most a third of the `elongation` at break counts.

    Returns
    -------
    The work in J/m³.
    """
    flow_stress = (yield_strength + ultimate_strength) / 2
    return flow_stress * np.minimum(strain, elongation / 3)


def ring_stretching_curve(
    work_density: Floats, inner_radius: Floats, height: Floats
) -> EnergyCurve:
    """Energy that over-stretches a ring: the work density times its volume, π h (t² + 2 R t).

    Parameters
    ----------
    work_density
        Averaged over the whole ring, in J/m³, (designs or 1,).
    inner_radius, height
        R and h of the ring, in m, (designs or 1,).

    Returns
    -------
    The energy against the thickness t.
    """
    scale = np.pi * work_density * height
    return EnergyCurve(quadratic=scale, linear=2 * inner_radius * scale)
