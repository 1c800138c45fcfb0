"""Two more formulas for the perforation of steel. They are for comparison, and size nothing.

Neither was checked against its original.
"""

import numpy as np

from spinward.arrays import Floats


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
