"""The speed from which free vibration grows, on any supports."""

from collections.abc import Callable

import numpy as np

from spinward.arrays import Floats, Ints, take
from spinward.errors import SolveError
from spinward.models.dynamics.free.coarse_growth import bounded_growth, growth_radius
from spinward.models.dynamics.free.eigenvalues import NEUTRAL_DAMPING_RATIO
from spinward.models.dynamics.free.growth import largest_growth, static_stiffnesses
from spinward.models.dynamics.free.modes import frequencies_at_rest
from spinward.models.dynamics.free.passivity import speed_grid
from spinward.models.dynamics.free.root_finding import find_all_zeros
from spinward.models.dynamics.modal.reduction import reduce_system
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.restraint import NOT_HELD

# At how many even speeds the search starts.
_ONSET_SPEEDS = 13
_ONSET_TOLERANCE = 1e-9
# A growth radius above this multiple of the top speed saves nothing.
_LARGEST_RADIUS = 3.5
# An eigenvalue of K under this is a motion that meets no stiffness.
_NO_STIFFNESS = 1e-10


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
    speeds = speed_grid(system.springs, low_speed, top_speed, _ONSET_SPEEDS)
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
        return largest_growth(bounded.systems.fine, designs, speed, radius[designs])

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
        return largest_growth(system, designs, speed, resolved[designs])

    onset = _first_growth(growth, speeds)

    # A fluid film may have no stiffness at rest, so rest counts only if it is all that was asked.
    is_turning = (speeds > 0) | (top_speed == 0)[:, None]
    must_hold = is_turning & (speeds <= running_speed[:, None])
    designs, _ = np.nonzero(must_hold)
    stiffnesses = static_stiffnesses(system, designs, speeds[must_hold])
    is_free = (abs(stiffnesses) < _NO_STIFFNESS).any(axis=1)
    if (is_free & (onset > running_speed)[designs]).any():
        raise SolveError(f"The machine {NOT_HELD}: in some direction they have no stiffness.")
    return onset
