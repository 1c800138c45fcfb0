"""Energy at which a blunt fragment perforates a plate. None was checked against its original."""

import numpy as np

from spinward.arrays import Floats
from spinward.models.containment.energy_curve import EnergyCurve

# The range of the tests behind the Stanford Research Institute's formula, all of them on steel.
SRI_VELOCITY_RANGE = (21, 122)  # m/s
SRI_THICKNESS_RATIO_RANGE = (0.1, 0.8)  # Thickness over contact diameter.


def sri_perforation_curve(
    ultimate_strength: Floats, diameter: Floats, height: Floats
) -> EnergyCurve:
    """Energy that perforates a plate, by the Stanford Research Institute's formula.

    E = σu d (42.7 t² + w t) / 10.3, with the span w = min(height, 8 d).

    Parameters
    ----------
    ultimate_strength
        σu of the plate, in Pa, (designs or 1,).
    diameter, height
        The fragment's contact diameter d, and the plate's free width, in m, (designs or 1,).

    Returns
    -------
    The energy against the thickness t.
    """
    span = np.minimum(height, 8 * diameter)
    scale = ultimate_strength * diameter / 10.3
    return EnergyCurve(quadratic=42.7 * scale, linear=span * scale)


def brl_perforation_energy(diameter: Floats, thickness: Floats) -> Floats:
    """Energy that perforates a steel plate, by the Ballistic Research Laboratory's formula.

    E = 1.44·10⁹ (d t)^1.5, in SI. For comparison only.

    Parameters
    ----------
    diameter, thickness
        The fragment's contact diameter d, and the plate's thickness t, in m, (designs or 1,).

    Returns
    -------
    The energy in J.
    """
    return 1.44e9 * (diameter * thickness) ** 1.5


def shear_plug_energy(plug_strength: Floats, diameter: Floats, thickness: Floats) -> Floats:
    """Energy that shears a plug out of a plate, by the FAA's formula.

    E = π d Gd t². For comparison only.

    Parameters
    ----------
    plug_strength
        Gd, in Pa, (designs or 1,). It is near 1300 MPa for steel.
    diameter, thickness
        The fragment's contact diameter d, and the plate's thickness t, in m, (designs or 1,).

    Returns
    -------
    The energy in J.
    """
    return np.pi * diameter * plug_strength * thickness**2
