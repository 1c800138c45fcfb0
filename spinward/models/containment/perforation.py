"""Energy at which a blunt fragment perforates a plate, by each of the three laws.

No formula was checked against its original. Every array has the shape (designs or 1,).
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.models.containment.energy_curve import EnergyCurve

PERFORATION_LAWS = ("envelope", "sri", "jowett")

# The envelope credits no more ultimate strength than this, in Pa: stronger aluminium alloys stopped
# little more in the plate tests.
_ENVELOPE_STRENGTH_OF_STEEL = 600e6
_ENVELOPE_STRENGTH_OF_OTHERS = 340e6
# Between these velocities, in m/s, a steel plate comes to fail by plugging.
_PLUGGING_STARTS = 122.0
_PLUGGING_IS_COMPLETE = 160.0
# The factor and the exponent of each branch of Jowett's formula: for thin plates, and thick ones.
_JOWETT_THIN = (1.312, 1.74)
_JOWETT_THICK = (0.378, 0.84)
# The travel over which a plug is sheared: this share of the thickness, or of the diameter.
_PLUG_TRAVEL_BY_THICKNESS = 0.907
_PLUG_TRAVEL_BY_DIAMETER = 0.8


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


def jowett_energy(
    ultimate_strength: Floats, diameter: Floats, height: Floats, thickness: Floats
) -> Floats:
    """Energy that perforates a steel plate, by Jowett's formula.

    E = σu d³ min(h/d, 12)^0.61 min(1.312 x^1.74, 0.378 x^0.84), with x = t/d.

    Parameters
    ----------
    ultimate_strength
        σu of the plate, in Pa.
    diameter, height, thickness
        The fragment's contact diameter d, and the plate's free width h and thickness t, in m.

    Returns
    -------
    The energy in J.
    """
    # By logarithms, one exponential serves both branches. Two powers would cost twice as much.
    log_ratio = np.log(thickness / diameter)
    thin = np.log(_JOWETT_THIN[0]) + _JOWETT_THIN[1] * log_ratio
    thick = np.log(_JOWETT_THICK[0]) + _JOWETT_THICK[1] * log_ratio
    scale = _jowett_scale(ultimate_strength, diameter, height)
    return np.asarray(scale * np.exp(np.minimum(thin, thick)))


def jowett_thickness(
    ultimate_strength: Floats, diameter: Floats, height: Floats, energy: Floats
) -> Floats:
    """The thickness in m at which `jowett_energy` is this `energy` in J. Closed form."""
    scaled_energy = energy / _jowett_scale(ultimate_strength, diameter, height)
    thin = (scaled_energy / _JOWETT_THIN[0]) ** (1 / _JOWETT_THIN[1])
    thick = (scaled_energy / _JOWETT_THICK[0]) ** (1 / _JOWETT_THICK[1])
    return np.asarray(diameter * np.maximum(thin, thick))


def _jowett_scale(ultimate_strength: Floats, diameter: Floats, height: Floats) -> Floats:
    span_factor = np.minimum(height / diameter, 12) ** 0.61
    return np.asarray(ultimate_strength * diameter * diameter**2 * span_factor)


def plugging_energy(ultimate_strength: Floats, diameter: Floats, thickness: Floats) -> Floats:
    """Energy that shears a plug out of a plate: E = σu d t max(0.907 t, 0.8 d).

    Its constants were chosen to lie under published plate tests.

    Parameters
    ----------
    ultimate_strength
        σu of the plate, in Pa.
    diameter, thickness
        The fragment's contact diameter d, and the plate's thickness t, in m.

    Returns
    -------
    The energy in J.
    """
    travel = np.maximum(_PLUG_TRAVEL_BY_THICKNESS * thickness, _PLUG_TRAVEL_BY_DIAMETER * diameter)
    return np.asarray(ultimate_strength * diameter * thickness * travel)


def plugging_thickness(ultimate_strength: Floats, diameter: Floats, energy: Floats) -> Floats:
    """The thickness in m at which `plugging_energy` is this `energy` in J. Closed form."""
    thickness_times_travel = energy / (ultimate_strength * diameter)
    thick = np.sqrt(thickness_times_travel / _PLUG_TRAVEL_BY_THICKNESS)
    thin = thickness_times_travel / (_PLUG_TRAVEL_BY_DIAMETER * diameter)
    return np.asarray(np.minimum(thick, thin))


@dataclass(frozen=True)
class Plate:
    """A plate under one fragment, by one perforation law. Make one with `struck_plate`.

    The envelope is a + p (b − a). There a is the lesser of the SRI and Jowett formulas, and b is
    the lesser of a and the energy of plugging.

    Attributes
    ----------
    law
        One of `PERFORATION_LAWS`.
    strength
        The ultimate strength that the law credits, in Pa.
    diameter, height
        The fragment's contact diameter, and the plate's free width, in m.
    plugging_share
        p, from 0 to 1.
    """

    law: str
    strength: Floats
    diameter: Floats
    height: Floats
    plugging_share: Floats

    def formula_energies(self, thickness: Floats) -> dict[str, Floats]:
        """The energy in J by each formula that the law uses: "sri", "jowett" or "plugging"."""
        energies = {}
        if self.law != "jowett":
            curve = sri_perforation_curve(self.strength, self.diameter, self.height)
            energies["sri"] = curve.energy(thickness)
        if self.law != "sri":
            energies["jowett"] = jowett_energy(self.strength, self.diameter, self.height, thickness)
        if self.plugging_share.any():
            energies["plugging"] = plugging_energy(self.strength, self.diameter, thickness)
        return energies

    def energy(self, thickness: Floats) -> Floats:
        """The energy in J that perforates it at this `thickness` in m."""
        energies = self.formula_energies(thickness)
        if self.law != "envelope":
            return energies[self.law]
        without_plugging = np.minimum(energies["sri"], energies["jowett"])
        if "plugging" not in energies:
            return without_plugging
        with_plugging = np.minimum(without_plugging, energies["plugging"])
        return np.asarray(
            without_plugging + self.plugging_share * (with_plugging - without_plugging)
        )

    @property
    def has_closed_inverse(self) -> Bools:
        """Where `sufficient_thickness` is also the least one."""
        return np.asarray((self.plugging_share == 0) | (self.plugging_share == 1))

    def sufficient_thickness(self, energy: Floats) -> Floats:
        """A thickness in m that stops this `energy` in J: the greatest that a formula asks."""
        thickness = np.zeros(1)
        if self.law != "jowett":
            curve = sri_perforation_curve(self.strength, self.diameter, self.height)
            thickness = curve.thickness(energy)
        if self.law != "sri":
            by_jowett = jowett_thickness(self.strength, self.diameter, self.height, energy)
            thickness = np.maximum(thickness, by_jowett)
        if self.plugging_share.any():
            by_plugging = plugging_thickness(self.strength, self.diameter, energy)
            thickness = np.maximum(thickness, np.where(self.plugging_share > 0, by_plugging, 0))
        return thickness


def struck_plate(
    law: str,
    is_steel: bool,
    ultimate_strength: Floats,
    diameter: Floats,
    height: Floats,
    velocity: Floats,
) -> Plate:
    """A plate as a law sees it.

    The envelope caps the strength. Under it a steel starts to plug at 122 m/s, and does so fully
    from 160 m/s. Every other material always does.

    Parameters
    ----------
    ultimate_strength
        In Pa.
    diameter, height
        The fragment's contact diameter, and the plate's free width, in m.
    velocity
        The fragment's, in m/s.
    """
    if law != "envelope":
        return Plate(law, ultimate_strength, diameter, height, plugging_share=np.zeros(1))
    if not is_steel:
        strength = np.minimum(ultimate_strength, _ENVELOPE_STRENGTH_OF_OTHERS)
        return Plate(law, strength, diameter, height, plugging_share=np.ones(1))
    strength = np.minimum(ultimate_strength, _ENVELOPE_STRENGTH_OF_STEEL)
    plugging_share = np.zeros(1)
    if (velocity > _PLUGGING_STARTS).any():
        transition = _PLUGGING_IS_COMPLETE - _PLUGGING_STARTS
        plugging_share = ((velocity - _PLUGGING_STARTS) / transition).clip(0, 1)
    return Plate(law, strength, diameter, height, plugging_share)
