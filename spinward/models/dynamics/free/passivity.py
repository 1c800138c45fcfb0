"""Whether the supports can feed free vibration at all. If they cannot, no root need be found."""

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.models.dynamics.structure.springs import Route, Springs
from spinward.models.dynamics.structure.supports import Supports

# At how many even speeds a table is checked.
_PASSIVITY_SPEEDS = 65
# In rad/s. A loss factor's damper has no value at a frequency of 0, so this stands in for it.
_LOWEST_CHECKED_FREQUENCY = 1e-3
# A spring is singular if its determinant is under this share of the product of its direct terms.
_SINGULAR_SPRING = 1e-9


def is_passive(supports: Supports, low_speed: Floats, top_speed: Floats) -> Bools:
    """Which designs' supports only store and dissipate energy, within a range of speeds.

    Their K and M must be symmetric, and K, C and M positive semi-definite. Once held, such a
    machine is stable whatever its speed (Kelvin, Tait and Chetaev), unless some damping spins.

    Parameters
    ----------
    supports
        Those of the designs.
    low_speed, top_speed
        In rad/s, (designs,).
    """
    springs = supports.springs
    passive: Bools = springs.route == Route.FAST
    designs = np.flatnonzero(~passive)
    if len(designs) == 0:
        return passive
    speeds = top_speed[designs, None]
    if springs.tabulated:
        speeds = speed_grid(springs, low_speed[designs], top_speed[designs], _PASSIVITY_SPEEDS)
    # No table is against both, so the frequencies can be stepped through beside the speeds.
    frequencies = _frequencies_across(springs.frequency_knots, speeds.shape[1])
    is_elastic = (supports.holds.any(axis=2) & np.isfinite(springs.stiffness))[designs]
    passive[designs] = True
    for speed, frequency in zip(speeds.T, frequencies, strict=True):
        coefficients = springs.coefficients(designs, speed, np.full(len(designs), frequency))
        passive[designs] &= _is_passive_spring(coefficients, is_elastic).all(axis=1)
    return passive


def _frequencies_across(knots: Floats, count: int) -> Floats:
    """`count` frequencies, of which equally many lie between each two knots."""
    if len(knots) == 0:
        return np.full(count, _LOWEST_CHECKED_FREQUENCY)
    positions = np.linspace(0, len(knots) - 1, count)
    frequencies = np.interp(positions, np.arange(len(knots)), knots)
    return np.asarray(frequencies.clip(_LOWEST_CHECKED_FREQUENCY))


def _is_passive_spring(coefficients: Floats, is_elastic: Bools) -> Bools:
    """(designs, springs), from `Springs.coefficients`. An elastic one must also stay stiff."""
    (xx, xy), (yx, yy) = np.moveaxis(coefficients, (3, 4), (0, 1))  # Each is K, C and M, stacked.
    determinant = xx * yy - ((xy + yx) / 2) ** 2
    is_semi_definite = ((xx >= 0) & (yy >= 0) & (determinant >= 0)).all(axis=0)
    stiffness_is_symmetric, _, mass_is_symmetric = xy == yx
    has_stiffness = determinant[0] > _SINGULAR_SPRING * xx[0] * yy[0]
    is_conservative = stiffness_is_symmetric & mass_is_symmetric
    return np.asarray(is_conservative & is_semi_definite & (has_stiffness | ~is_elastic))


def speed_grid(springs: Springs, low_speed: Floats, top_speed: Floats, count: int) -> Floats:
    """`count` even speeds for each design, and then the knots of the tables, within that range."""
    knots = springs.speed_knots.clip(low_speed[:, None], top_speed[:, None])
    return np.concatenate([np.linspace(low_speed, top_speed, count, axis=1), knots], axis=1)
