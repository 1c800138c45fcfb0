"""The sector of a shaped rotor that flies off with the most energy."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.geometry.properties import (
    density,
    fill_density,
    integrals_of_rotor,
    integrate_rotors,
)
from spinward.models.geometry.shapes import distinct_shapes

EVEN_HALF_ANGLE = 1.1655611852072114
"""The half-angle a, in rad, of the worst sector of a body of revolution.

Its energy of translation goes as sin²a / a for any profile, which peaks where tan a = 2a.
"""

# Between these, the energy is within 0.1 % of its peak.
_HALF_ANGLES = EVEN_HALF_ANGLE + np.radians(3.5) * np.arange(-6, 7)
_HARMONICS = np.arange(1, 9)


@dataclass(frozen=True)
class _CavityShares:
    """For each candidate sector, the cavities' shares that lie in it, (shapes, candidates).

    Attributes
    ----------
    of_mass
        The share of their volume.
    of_moment
        The first moment along the sector's middle, over their ∫ r dV.
    """

    of_mass: Floats
    of_moment: Floats


def worst_sector(batch: Batch, load: Floats) -> tuple[Floats, Floats]:
    """Mass and first moment of the sector whose energy of translation is highest.

    That energy is Ω² S² / 2m, with the mass m and the first moment S. The sectors that are tried
    have their middle on a cavity or between two, and half-angles from 46° to 88°.

    Parameters
    ----------
    batch
        The designs.
    load
        The mass of the filling of all cavities, in kg, (designs or 1,).

    Returns
    -------
    m in kg and S in kg·m, with the filling, each (designs or 1,).
    """
    shapes = batch.once(distinct_shapes)
    shares = shapes.spread(shapes.batch.once(_cavity_shares))
    integrals = batch.once(integrals_of_rotor)
    metal_density = density(batch)
    filling_density = fill_density(batch, load)
    half_angles = np.tile(_HALF_ANGLES, 2)

    def in_sector(power: int, even_share: Floats, cavity_share: Floats) -> Floats:
        hollow = metal_density * integrals.hollow.radial(power)
        uncut = metal_density * integrals.metal.radial(power) + hollow
        missing = hollow - filling_density * integrals.filling.radial(power)
        return uncut[:, None] * even_share - missing[:, None] * cavity_share

    masses = in_sector(0, half_angles / np.pi, shares.of_mass)
    moments = in_sector(1, np.sin(half_angles) / np.pi, shares.of_moment)
    worst = np.argmax(moments**2 / masses, axis=1)
    designs = np.arange(len(worst))
    return masses[designs, worst], moments[designs, worst]


def _cavity_shares(shapes: Batch) -> _CavityShares:
    """The cavities as a Fourier series in the angle, with each as an even band of its own spread.

    Their density is then (1 + 2 Σ cₖ cos kθ) / 2π, over the multiples k of their count.
    """
    spread = shapes.once(integrate_rotors).spread
    orders = shapes.get("disc.cavities.count", 2.0)[:, None] * _HARMONICS
    on_cavity = np.sinc(orders * np.sqrt(3) * spread[:, None] / np.pi)
    between_cavities = on_cavity * (-1.0) ** _HARMONICS

    def cosine_integral(order: Floats) -> Floats:
        """∫ cos kθ dθ from 0 to each half-angle, (shapes or 1, harmonics, half-angles)."""
        return np.asarray(np.sin(order[..., None] * _HALF_ANGLES) / order[..., None])

    mass_terms = 2 * cosine_integral(orders)
    moment_terms = cosine_integral(orders - 1) + cosine_integral(orders + 1)
    of_mass = []
    of_moment = []
    for coefficients in (on_cavity[..., None], between_cavities[..., None]):
        of_mass.append(_HALF_ANGLES + (coefficients * mass_terms).sum(axis=1))
        of_moment.append(np.sin(_HALF_ANGLES) + (coefficients * moment_terms).sum(axis=1))
    return _CavityShares(np.hstack(of_mass) / np.pi, np.hstack(of_moment) / np.pi)
