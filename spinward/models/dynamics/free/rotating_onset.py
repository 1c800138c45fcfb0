"""The speed at which rotating damping drives a machine on passive supports unstable.

Only forward whirl that is slower than the spin can grow. At the onset it has a real frequency ω,
and a slip d = Ω − ω that is not negative. On constant isotropic supports, with K = I,

    [I − ω²(M − G) + ωdG + i (ωC + H − dR − θN)] x = 0

C and H are the viscous and hysteretic damping that stand still, and R and N those that spin. θ is 1
for any slip, and rises from 0 to 1 at none. Each branch of such whirl starts from an undamped
forward critical, which the system's modes already are. So three continuations reach every onset,
without an eigensolve: the fixed damping is turned on, then θ, and then d grows.

A design whose branches cannot be followed, or are so damped that other roots might matter, takes
the dense sweep of `slow_whirl`, as all other supports do.
"""

import numpy as np

from spinward.arrays import Bools, Complexes, Floats, take
from spinward.models.dynamics.free.continuation import Path, Pencil, follow
from spinward.models.dynamics.free.critical_speeds import FORWARD, undamped_criticals
from spinward.models.dynamics.free.slow_whirl import swept_onset
from spinward.models.dynamics.modal.reduction import reduce_system
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.springs import Route

# Branches start from the undamped criticals up to this multiple of the top speed.
_START_RANGE = 1.3
# The fixed damping may move a branch by this share of its frequency.
_MOST_SHIFT = 0.4
_LONGEST_SLIP_STEP = 0.25
# Damping is slight while the trace of its force is under this share of the elastic one.
_SLIGHT_LOSS = 1e-3
# With more modes than this, the continuation is quicker in a reduced basis.
_MOST_MODES = 20


def rotating_onset(system: System, low_speed: Floats, top_speed: Floats) -> Floats:
    """The lowest speed within a range at which a root grows.

    Parameters
    ----------
    system
        Designs on passive supports that have no table against frequency.
    low_speed, top_speed
        The range, in rad/s, (designs,).

    Returns
    -------
    The speed in rad/s, (designs,), or infinity.
    """
    onset = np.full(len(system), np.inf)
    if not system.has_rotating_damping:  # All of it lies in seats that are rigid.
        return onset
    is_open = top_speed > 0
    if (system.springs.route == Route.FAST).all():
        is_large = system.mode_count > _MOST_MODES
        onset, is_proven = followed_onset(
            reduce_system(system, top_speed) if is_large else system, top_speed
        )
        # A machine may turn stable again, so an onset below the range says nothing of the range.
        is_open &= ~is_proven | (onset < low_speed)
    designs = np.flatnonzero(is_open)
    if len(designs):
        reduced = reduce_system(take(system, designs), top_speed[designs])
        onset[designs] = swept_onset(reduced, low_speed[designs], top_speed[designs])
    return onset


def followed_onset(system: System, top_speed: Floats) -> tuple[Floats, Bools]:
    """The onset on constant isotropic supports, by the module's continuations.

    Parameters
    ----------
    system
        The designs.
    top_speed
        Up to which to search from rest, in rad/s, (designs,).

    Returns
    -------
    The speed in rad/s or infinity, and whether that is proven, each (designs,).
    """
    onset = np.full(len(system), np.inf)
    is_proven = np.ones(len(system), dtype=bool)
    criticals = undamped_criticals(system, FORWARD)
    # The real part of x*Zx is positive for any whirl below the lowest critical.
    designs = np.flatnonzero(criticals[:, -1] < top_speed)
    if len(designs):
        supercritical = system if len(designs) == len(system) else take(system, designs)
        with np.errstate(all="ignore"):  # The padding is NaN.
            found = _follow_branches(supercritical, criticals[designs], top_speed[designs])
        onset[designs], is_proven[designs] = found
    return onset, is_proven


def _follow_branches(system: System, criticals: Floats, top_speed: Floats) -> tuple[Floats, Bools]:
    """`followed_onset` of designs that have a critical, from their `undamped_criticals`."""
    in_range = criticals <= _START_RANGE * top_speed[:, None]
    branches = in_range.sum(axis=1).max()  # The lowest criticals are those of the last modes.
    starts = np.where(in_range, criticals, np.nan)[:, -branches:] + 0j
    identity = np.broadcast_to(np.eye(system.mode_count, dtype=complex), system.gyroscopic.shape)
    zeros = np.zeros(identity.shape, complex)
    inertia = -system.eigenvalues[:, None] * identity
    viscous, hysteretic, rotating, rotating_loss = _damping_matrices(system, top_speed)

    turn_on_damping = Pencil(identity, zeros, inertia, 1j * hysteretic, 1j * viscous)
    no_limit = np.full(len(system), np.inf)
    path = follow(turn_on_damping, starts, identity[:, -branches:], no_limit)
    is_shifted = abs(path.last.values - starts) > _MOST_SHIFT * abs(starts)
    is_proven = ~path.is_lost & ~is_shifted.any(axis=1)

    stiffness = identity + 1j * hysteretic
    onset = no_limit
    if system.has_rotating_loss:
        turn_on_loss = Pencil(stiffness, 1j * viscous, inertia, -1j * rotating_loss, zeros)
        path = follow(turn_on_loss, _values_to_follow(path, is_proven), path.last.shapes, top_speed)
        is_proven &= ~path.is_lost
        onset = np.fmin.reduce(path.frequency, axis=1, initial=np.inf)
        stiffness = stiffness - 1j * rotating_loss

    limit = np.minimum(onset, top_speed)
    slip = (limit - criticals[:, -1]).clip(0)  # The most that any branch has within the limit.
    per_slip = slip[:, None, None] + 0j
    speed_up = Pencil(
        stiffness, 1j * viscous, inertia, -1j * per_slip * rotating, per_slip * system.gyroscopic
    )
    values = _values_to_follow(path, is_proven)
    path = follow(speed_up, values, path.last.shapes, limit, slip, _LONGEST_SLIP_STEP)
    speeds = path.frequency + path.threshold * slip[:, None]
    onset = np.minimum(onset, np.fmin.reduce(speeds, axis=1, initial=np.inf))
    return np.where(onset <= top_speed, onset, np.inf), is_proven & ~path.is_lost


def _values_to_follow(path: Path, is_proven: Bools) -> Complexes:
    """The roots that have come to the end of a path without growing, and NaN for the others."""
    has_arrived = is_proven & (path.stopped_at == 1)
    return np.where(has_arrived[:, None] & np.isnan(path.threshold), path.last.values, np.nan)


def _damping_matrices(system: System, top_speed: Floats) -> Complexes:
    """C, H, R and N of the module's equation, stacked: (4, designs, modes, modes).

    Where all are slight, the onset depends on their ratios alone. They are then scaled up together,
    so that no growth is lost in rounding.
    """
    damping = system.shaft_damping
    rotating = system.rotating_damping()
    if damping is None or rotating is None:
        raise ValueError("This system has no rotating damping.")
    dampers = system.dampers
    viscous = dampers.matrix(dampers.viscous)
    if damping.fixed is not None:
        viscous = viscous + damping.fixed.matrix
    terms = np.stack([viscous, dampers.matrix(dampers.hysteretic), rotating[:, 0], rotating[:, 1]])
    traces = np.trace(terms.real, axis1=2, axis2=3)
    total_loss = top_speed * (traces[0] + traces[2]) + traces[1] + traces[3]
    return np.asarray(terms * np.maximum(_SLIGHT_LOSS / total_loss, 1)[:, None, None])
