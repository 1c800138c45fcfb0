"""The energy that a shell absorbs, against its thickness."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats


@dataclass(frozen=True)
class EnergyCurve:
    """E = a t² + b t. Perforation and stretching both have this form, so both invert exactly.

    Attributes
    ----------
    quadratic
        a, in J/m², (designs or 1,).
    linear
        b, in J/m, (designs or 1,).
    """

    quadratic: Floats
    linear: Floats

    def energy(self, thickness: Floats) -> Floats:
        """The energy in J that a shell of this `thickness` in m absorbs."""
        return (self.quadratic * thickness + self.linear) * thickness

    def thickness(self, energy: Floats) -> Floats:
        """The thickness in m that absorbs this `energy` in J.

        Closed form: the positive root, written as 2E/(b + √(b² + 4aE)) so that nothing cancels.
        """
        discriminant = self.linear**2 + 4 * self.quadratic * energy
        return 2 * energy / (self.linear + np.sqrt(discriminant))
