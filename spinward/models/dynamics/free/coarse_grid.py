"""Which frequencies a short sweep for critical speeds needs, and which basis.

Both follow from bounds on the supports along the full grid of `frequency_sweep`, which cost no
eigensolve.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Bools, Floats, Ints
from spinward.models.dynamics.free.frequency_sweep import (
    CRITICAL_STEPS_PER_OCTAVE,
    critical_grid,
)
from spinward.models.dynamics.modal.ranked_basis import NestedSystems, nested_systems
from spinward.models.dynamics.modal.support_bounds import (
    SupportSamples,
    norm,
    sample_supports,
    skew_part,
)
from spinward.models.dynamics.modal.system import System

# While forces that are not conservative stay under this share of the elastic ones, a root with the
# frequency f has |s| < 1.1 f, or else is all but overdamped. Otherwise |s| may reach 2.3 f.
_LIGHT_DAMPING = 0.6
_LIGHT_RADIUS = 1.1
_HEAVY_RADIUS = 2.3
# A frequency is clear of roots if inertia and damping have under this share of the stiffness.
_CLEAR = 0.8
# A frequency outruns the speed only if a stiffness grows faster than the square of the speed. A
# point stays on the grid where a support changes faster than this power of it.
_STEEP_POWER = 1.6
# A spring under this share of the machine's stiffness at its place counts as that stiff.
_MINOR_SPRING = 0.1


@dataclass(frozen=True)
class CoarseGrid:
    """Where a sweep starts.

    Attributes
    ----------
    systems
        The designs, in bases that hold the roots near all these frequencies.
    designs, log_frequency
        The points, each (points,): by design, and then ascending.
    is_steep
        Whether the supports change so steeply beside each that a frequency may outrun the speed.
    """

    systems: NestedSystems
    designs: Ints
    log_frequency: Floats
    is_steep: Bools


def coarse_grid(system: System, top_speed: Floats, order: float, tolerance: float) -> CoarseGrid:
    """A point in each octave that may hold a critical, and all where the supports change steeply.

    Parameters
    ----------
    system, top_speed, order
        As in `frequency_sweep.swept_criticals`.
    tolerance
        As in `nested_systems`.
    """
    log_grid = np.sort(critical_grid(system, top_speed, order), axis=1)
    shape = log_grid.shape
    designs = np.arange(len(system)).repeat(shape[1])
    frequency = np.exp(log_grid).ravel()
    supports = sample_supports(system, designs, frequency / order, frequency)
    least_stiffness = supports.least_stiffness()
    losses = frequency[:, None] * norm(supports.damping) + skew_part(supports.stiffness)
    loss = supports.norm_of_sum(losses) + _shaft_loss(
        system, designs, frequency * max(1 / order, 1)
    )

    is_heavy = loss > _LIGHT_DAMPING * least_stiffness
    radius = np.where(is_heavy, _HEAVY_RADIUS, _LIGHT_RADIUS) * frequency

    # No root lies within the radius while K outweighs all the rest of s²M + sD + K there.
    added_mass = (norm(supports.mass) * supports.own_flexibility).sum(axis=1)
    rotor_mass = system.frequency_scale[designs] ** -2  # It bounds the norms of both M and G.
    inertia = radius**2 * (rotor_mass + added_mass) + radius * frequency / order * rotor_mass
    is_clear = (inertia + loss * radius / frequency < _CLEAR * least_stiffness).reshape(shape)
    first_needed = np.maximum(is_clear.cumprod(axis=1).sum(axis=1) - 1, 0)
    is_needed = np.arange(shape[1]) >= first_needed[:, None]

    radii = np.where(is_needed, radius.reshape(shape), 0)
    shares = supports.dynamic_shares(radii.ravel()).reshape(*shape, -1)
    systems = nested_systems(system, radii.max(axis=1), top_speed, shares.max(axis=1), tolerance)

    is_steep = _is_beside_steep_change(supports, log_grid)
    is_kept = _starts_an_octave(log_grid) | is_steep
    is_kept[np.arange(len(system)), first_needed] = True
    kept = np.flatnonzero(is_kept & is_needed)
    cases = np.column_stack([designs[kept], log_grid.ravel()[kept]])
    points, index = np.unique(cases, axis=0, return_inverse=True)
    is_steep_point = np.bincount(index.ravel(), is_steep.ravel()[kept]) > 0
    return CoarseGrid(systems, points[:, 0].astype(np.intp), points[:, 1], is_steep_point)


def _shaft_loss(system: System, designs: Ints, frequency: Floats) -> Floats:
    """A bound on the forces of the shaft's own damping over the elastic ones, (cases,)."""
    if system.shaft_damping is None:
        return np.zeros(len(designs))
    # The bound is linear in the frequency, so two frequencies give it for all.
    ones = np.ones(len(system))
    at_rest = np.sum(system.shaft_damping.loss_stiffnesses(0 * ones), axis=0)
    per_frequency = np.sum(system.shaft_damping.loss_stiffnesses(ones), axis=0) - at_rest
    constant, slope = np.linalg.eigvalsh([at_rest, per_frequency])[..., -1]
    return np.asarray(constant[designs] + slope[designs] * frequency)


def _starts_an_octave(log_grid: Floats) -> Bools:
    """The highest point in each octave, counted down from the top: (designs, points)."""
    half_step = 0.5 / CRITICAL_STEPS_PER_OCTAVE
    octave = np.floor((log_grid[:, -1:] - log_grid) / np.log(2) + half_step)
    return np.asarray(np.diff(octave, axis=1, append=-1) != 0)


def _is_beside_steep_change(supports: SupportSamples, log_grid: Floats) -> Bools:
    """Both ends of each interval in which a support changes steeply: (designs, points)."""
    frequency = np.exp(log_grid).reshape(-1, 1, 1, 1)
    stiffening = np.diff(supports.stiffness, axis=0)
    stiffening = np.where(np.eye(2), stiffening.clip(0), stiffening)  # Softening lifts no mode.
    change = np.hypot(stiffening, frequency[1:] * np.diff(supports.damping, axis=0))
    change += frequency[1:] ** 2 * abs(np.diff(supports.mass, axis=0))
    direct = np.diagonal(supports.stiffness, axis1=2, axis2=3)
    scale = np.sqrt(np.maximum(direct, _MINOR_SPRING / supports.own_flexibility[..., None]))
    change /= scale[1:, :, :, None] * scale[1:, :, None]
    largest_change = np.append(change.reshape(len(change), -1).max(axis=1), 0)
    # The last of each row is the change from one design to the next.
    largest_change = largest_change.reshape(log_grid.shape)[:, :-1]
    is_steep = largest_change > _STEEP_POWER * np.diff(log_grid, axis=1)
    return np.asarray(np.pad(is_steep, ((0, 0), (0, 1))) | np.pad(is_steep, ((0, 0), (1, 0))))
