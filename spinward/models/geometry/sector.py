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
# The middle of a sector, in shares of the way from one cavity to the next.
_MIDDLES = (0, 0.25, 0.5)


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
    integrals = batch.once(integrals_of_rotor)
    metal_density = density(batch)
    filling_density = fill_density(batch, load)
    hollow = integrals.hollow
    uncut_mass = metal_density * (integrals.metal.volume + hollow.volume)
    uncut_moment = metal_density * (integrals.metal.r + hollow.r)
    missing_mass = metal_density * hollow.volume - filling_density * integrals.filling.volume
    missing_moment = metal_density * hollow.r - filling_density * integrals.filling.r

    shares = shapes.batch.once(_cavity_shares)
    worst_mass = np.ones(1)
    worst_moment = np.zeros(1)
    for index, half_angle in enumerate(np.tile(_HALF_ANGLES, len(_MIDDLES))):
        mass = uncut_mass * (half_angle / np.pi)
        mass = mass - missing_mass * shapes.spread(shares.of_mass[:, index])
        moment = uncut_moment * (np.sin(half_angle) / np.pi)
        moment = moment - missing_moment * shapes.spread(shares.of_moment[:, index])
        # Written so that NaN is kept.
        is_milder = moment**2 * worst_mass < worst_moment**2 * mass
        worst_mass = np.where(is_milder, worst_mass, mass)
        worst_moment = np.where(is_milder, worst_moment, moment)
    return worst_mass, worst_moment


def _cavity_shares(shapes: Batch) -> _CavityShares:
    """The cavities as a Fourier series in the angle, with each as an even band of its own spread.

    Their density is then (1 + 2 Σ cₖ cos kθ) / 2π, over the multiples k of their count.
    """
    spread = shapes.once(integrate_rotors).spread
    orders = shapes.get("disc.cavities.count", 2.0)[:, None] * _HARMONICS
    on_cavity = np.sinc(orders * np.sqrt(3) * spread[:, None] / np.pi)

    def cosine_integral(order: Floats) -> Floats:
        """∫ cos kθ dθ from 0 to each half-angle, (shapes or 1, harmonics, half-angles)."""
        return np.asarray(np.sin(order[..., None] * _HALF_ANGLES) / order[..., None])

    mass_terms = 2 * cosine_integral(orders)
    moment_terms = cosine_integral(orders - 1) + cosine_integral(orders + 1)
    of_mass = []
    of_moment = []
    for middle in _MIDDLES:
        coefficients = (on_cavity * np.cos(2 * np.pi * middle * _HARMONICS))[..., None]
        of_mass.append(_HALF_ANGLES + (coefficients * mass_terms).sum(axis=1))
        of_moment.append(np.sin(_HALF_ANGLES) + (coefficients * moment_terms).sum(axis=1))
    return _CavityShares(np.hstack(of_mass) / np.pi, np.hstack(of_moment) / np.pi)
