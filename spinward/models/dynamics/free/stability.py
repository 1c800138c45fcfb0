"""Whether free vibration can grow, and from which speed on."""

from collections.abc import Callable

import numpy as np

from spinward.arrays import Bools, Complexes, Floats, Ints, chunks, take, widen
from spinward.errors import SolveError
from spinward.models.dynamics.free.coarse_growth import bounded_growth, growth_radius
from spinward.models.dynamics.free.eigenvalues import (
    MOST_DAMPING_RATIO,
    NEUTRAL_DAMPING_RATIO,
    damping_ratio,
)
from spinward.models.dynamics.free.frequency_sweep import log_frequency_grid, swept_modes
from spinward.models.dynamics.free.general_eigenproblem import LARGEST_FREQUENCY_SCALE, all_roots
from spinward.models.dynamics.free.modes import frequencies_at_rest
from spinward.models.dynamics.free.root_finding import find_all_zeros
from spinward.models.dynamics.modal.matrices import cases_per_chunk, plane_count, system_matrices
from spinward.models.dynamics.modal.reduction import reduce_system
from spinward.models.dynamics.modal.ritz_basis import SLOW_MODE_RATIO
from spinward.models.dynamics.modal.shaft_damping import LOSS_BAND
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.restraint import NOT_HELD
from spinward.models.dynamics.structure.supports import STATIC_FREQUENCY, Route, Springs, Supports

# At how many even speeds a table is checked for passivity, and a search for the onset starts.
_PASSIVITY_SPEEDS = 65
_ONSET_SPEEDS = 13
_ONSET_TOLERANCE = 1e-9
# A growth radius above this multiple of the top speed saves nothing.
_LARGEST_RADIUS = 3.5
# In rad/s. A loss factor's damper has no value at a frequency of 0, so this stands in for it.
_LOWEST_CHECKED_FREQUENCY = 1e-3
# A spring is singular if its determinant is under this share of the product of its direct terms.
_SINGULAR_SPRING = 1e-9
# An eigenvalue of K under this is a motion that meets no stiffness.
_NO_STIFFNESS = 1e-10
# On a grid of octaves, a root belongs to the frequencies within these ratios of its own.
_OCTAVE_BELOW = 0.49
_OCTAVE_ABOVE = 2.05
# A sweep for a root that may grow reaches this multiple of its frequency.
_SWEEP_RANGE = 2.1
# Rotating damping feeds only roots that are slower than the spin, and may do so very gently. Under
# this multiple of the speed, rounding is far less than `NEUTRAL_DAMPING_RATIO`, by this factor.
_SLOW_ROOT = 1.5
_SLOW_ROOT_PRECISION = 1e3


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
        speeds = _speed_grid(springs, low_speed[designs], top_speed[designs], _PASSIVITY_SPEEDS)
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


def onset_speed(
    system: System,
    low_speed: Floats,
    running_speed: Floats,
    top_speed: Floats,
    only_running: bool = False,
) -> Floats:
    """The lowest speed at which a root grows: the first zero of the largest σ/|s|.

    Parameters
    ----------
    system
        The designs, with all their modes.
    low_speed, top_speed
        The range to search, in rad/s, (designs,).
    running_speed
        Up to which the supports must hold the machine, in rad/s, (designs,).
    only_running
        End the search at that speed. Up to there, it finds what a full one would.

    Returns
    -------
    The speed in rad/s, (designs,), or infinity.

    Raises
    ------
    SolveError
        If some motion meets no stiffness while the machine turns, up to `running_speed`.
    """
    speeds = _speed_grid(system.springs, low_speed, top_speed, _ONSET_SPEEDS)
    speeds = np.column_stack([speeds, running_speed])
    if only_running:
        speeds = np.minimum(speeds, running_speed[:, None])
    radius = growth_radius(system, speeds)
    onset = np.full(len(system), np.inf)
    is_small = radius < _LARGEST_RADIUS * top_speed
    rows = np.flatnonzero(is_small & (radius > 0))
    if len(rows):
        onset[rows] = _bounded_onset(take(system, rows), speeds[rows], radius[rows])
    rows = np.flatnonzero(~is_small & (radius > 0))
    if len(rows):
        onset[rows] = dense_onset(
            take(system, rows), speeds[rows], running_speed[rows], top_speed[rows]
        )
    return onset


def _bounded_onset(system: System, speeds: Floats, radius: Floats) -> Floats:
    """The onset of designs that are held, and whose roots grow only within a radius."""
    bounded = bounded_growth(system, speeds, radius)

    def exact_growth(designs: Ints, speed: Floats) -> Floats:
        return _largest_growth(bounded.systems.fine, designs, speed, radius[designs])

    if system.depends_on_frequency or system.has_rotating_damping:
        return _first_growth(exact_growth, speeds)
    return _first_growth(bounded.largest, speeds)


def _first_growth(growth: Callable[[Ints, Floats], Floats], speeds: Floats) -> Floats:
    """The lowest speed at which a function of designs and speeds is above neutral, or infinity."""
    low_speed = speeds.min(axis=1)
    speed_unit = speeds.max(axis=1).clip(1e-300)

    def excess_growth(designs: Ints, speed_share: Floats) -> Floats:
        speed = speed_share * speed_unit[designs]
        return growth(designs, speed)[:, None] - NEUTRAL_DAMPING_RATIO

    starts_unstable = excess_growth(np.arange(len(speeds)), low_speed / speed_unit)[:, 0] > 0
    onset = np.where(starts_unstable, low_speed, np.inf)
    remaining = np.flatnonzero(~starts_unstable)
    if len(remaining):
        grid_designs = remaining.repeat(speeds.shape[1])
        grid_shares = (speeds / speed_unit[:, None])[remaining].ravel()
        designs, _, shares = find_all_zeros(
            excess_growth, grid_designs, grid_shares, _ONSET_TOLERANCE, only_first=True
        )
        np.minimum.at(onset, designs, shares * speed_unit[designs])
    return onset


def dense_onset(system: System, speeds: Floats, running_speed: Floats, top_speed: Floats) -> Floats:
    """`onset_speed` from every root, starting from a grid of `speeds`: (designs, speeds)."""
    # The two lowest modes are resolved even if they lie far above the speeds.
    lowest_two = frequencies_at_rest(system)[:, :2]
    resolved = np.maximum(top_speed, np.where(np.isinf(lowest_two), 1.0, lowest_two).max(axis=1))
    system = reduce_system(system, resolved)

    def growth(designs: Ints, speed: Floats) -> Floats:
        return _largest_growth(system, designs, speed, resolved[designs])

    onset = _first_growth(growth, speeds)

    # A fluid film may have no stiffness at rest, so rest counts only if it is all that was asked.
    is_turning = (speeds > 0) | (top_speed == 0)[:, None]
    must_hold = is_turning & (speeds <= running_speed[:, None])
    designs, _ = np.nonzero(must_hold)
    stiffnesses = _static_stiffnesses(system, designs, speeds[must_hold])
    is_free = (abs(stiffnesses) < _NO_STIFFNESS).any(axis=1)
    if (is_free & (onset > running_speed)[designs]).any():
        raise SolveError(f"The machine {NOT_HELD}: in some direction they have no stiffness.")
    return onset


def _speed_grid(springs: Springs, low_speed: Floats, top_speed: Floats, count: int) -> Floats:
    """`count` even speeds for each design, and then the knots of the tables, within that range."""
    knots = springs.speed_knots.clip(low_speed[:, None], top_speed[:, None])
    return np.concatenate([np.linspace(low_speed, top_speed, count, axis=1), knots], axis=1)


def _static_stiffnesses(system: System, designs: Ints, speed: Floats) -> Complexes:
    """The eigenvalues of K for a motion that does not oscillate. For a sound machine, about 1."""
    frequency = np.full(len(designs), STATIC_FREQUENCY)
    eigenvalues = []
    for chunk in chunks(len(designs), cases_per_chunk(system)):
        _, _, stiffness = system_matrices(system, designs[chunk], speed[chunk], frequency[chunk])
        eigenvalues.append(np.linalg.eigvals(stiffness))
    return np.concatenate(eigenvalues).astype(complex)


def _largest_growth(system: System, designs: Ints, speed: Floats, resolved: Floats) -> Floats:
    """The largest σ/|s| of any root, or something of its sign. It passes through 0 continuously."""
    scale = np.minimum(system.frequency_scale[designs], LARGEST_FREQUENCY_SCALE)
    roots = all_roots(system, designs, speed, frequency=scale)
    coefficients = system.springs.coefficients(designs, speed, frequency=scale)
    least_direct_terms = np.diagonal(coefficients, axis1=3, axis2=4).min(axis=(2, 3))
    _, has_negative_damping, has_negative_mass = least_direct_terms[..., None] < 0

    # A negative added mass is a fit for low frequencies. Far above, it would outweigh the shaft
    # and give a root that runs away. True runaways need a negative damping or stiffness.
    valid_up_to = np.where(has_negative_mass, SLOW_MODE_RATIO * resolved[:, None], np.inf)
    runs_away = damping_ratio(roots) < -MOST_DAMPING_RATIO
    roots[runs_away & has_negative_mass & ~has_negative_damping] = np.nan
    if system.depends_on_frequency:
        largest_root = np.fmax.reduce(abs(roots), axis=1, initial=1.0)
        top_frequency = np.minimum(2 * largest_root, valid_up_to[:, 0])
        modes = _least_damped_roots(system, designs, speed, top_frequency)
        roots = np.hstack([modes, np.where(runs_away, roots, np.nan)])

    growth = roots.real / np.maximum(abs(roots), scale[:, None])
    if system.has_rotating_damping:
        growth *= np.where(abs(roots) < _SLOW_ROOT * speed[:, None], _SLOW_ROOT_PRECISION, 1)
    growth = np.where(abs(roots) <= valid_up_to, growth, -1)
    if has_negative_mass.any() or len(system.springs.frequency_knots):
        # The roots above may miss a static divergence, which a negative eigenvalue of K shows.
        growth = np.hstack([growth, -_static_stiffnesses(system, designs, speed).real])
    return np.asarray(growth.max(axis=1, initial=-1.0))


def _least_damped_roots(
    system: System, designs: Ints, speed: Floats, top_frequency: Floats
) -> Complexes:
    """The modes that may grow, each at its own frequency, and a bound on the others.

    The supports are read on a grid of octaves. A mode that decays with them read on both sides of
    its frequency is not followed further.
    """
    knots = system.springs.frequency_knots
    log_grid = log_frequency_grid(system.frequency_scale[designs], top_frequency, knots, 1)
    grid = np.exp(log_grid)
    if system.has_rotating_loss:  # It feeds a mode in full up to a hair under the speed.
        just_slower = np.where(speed > 0, (1 - 2 * LOSS_BAND) * speed, top_frequency)
        grid = np.column_stack([grid, just_slower])
    grid = np.sort(grid, axis=1)
    distinct = np.nonzero(np.diff(grid, axis=1, prepend=0) > 0)
    cases = distinct[0]
    roots = np.full((*grid.shape, 2 * plane_count(system) * system.mode_count), np.nan + 0j)
    roots[distinct] = all_roots(system, designs[cases], speed[cases], grid[distinct])
    ratio = abs(roots.imag) / grid[..., None]
    is_near_grid_point = (ratio > _OCTAVE_BELOW) & (ratio < _OCTAVE_ABOVE)
    roots = np.where(is_near_grid_point, roots, np.nan).reshape(len(designs), -1)

    precision = _SLOW_ROOT_PRECISION if system.has_rotating_damping else 1
    neutral = np.where(abs(roots) < _SLOW_ROOT * speed[:, None], 1 / precision, 1)
    may_grow = roots.real > neutral * NEUTRAL_DAMPING_RATIO * abs(roots)
    sweep_up_to = _SWEEP_RANGE * np.where(may_grow, abs(roots.imag), 0).max(axis=1)
    cases = np.flatnonzero(sweep_up_to)
    if len(cases):
        modes = swept_modes(
            system, designs[cases], speed[cases], sweep_up_to[cases], tolerance=1e-6
        )
        roots[cases] = widen(modes, roots.shape[1])
    return roots
