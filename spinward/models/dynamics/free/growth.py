"""How fast free vibration grows at a speed, from every root of a system."""

import numpy as np

from spinward.arrays import Complexes, Floats, Ints, chunks, widen
from spinward.models.dynamics.free.eigenvalues import (
    MOST_DAMPING_RATIO,
    NEUTRAL_DAMPING_RATIO,
    damping_ratio,
)
from spinward.models.dynamics.free.frequency_sweep import log_frequency_grid, swept_modes
from spinward.models.dynamics.free.general_eigenproblem import LARGEST_FREQUENCY_SCALE, all_roots
from spinward.models.dynamics.modal.matrices import cases_per_chunk, plane_count, system_matrices
from spinward.models.dynamics.modal.ritz_basis import SLOW_MODE_RATIO
from spinward.models.dynamics.modal.shaft_damping import LOSS_BAND
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.springs import STATIC_FREQUENCY

# On a grid of octaves, a root belongs to the frequencies within these ratios of its own.
_OCTAVE_BELOW = 0.49
_OCTAVE_ABOVE = 2.05
# A sweep for a root that may grow reaches this multiple of its frequency.
_SWEEP_RANGE = 2.1
# Rotating damping feeds only roots that are slower than the spin, and may do so very gently. Under
# this multiple of the speed, rounding is far less than `NEUTRAL_DAMPING_RATIO`, by this factor.
_SLOW_ROOT = 1.5
_SLOW_ROOT_PRECISION = 1e3


def static_stiffnesses(system: System, designs: Ints, speed: Floats) -> Complexes:
    """The eigenvalues of K for a motion that does not oscillate. For a sound machine, about 1."""
    frequency = np.full(len(designs), STATIC_FREQUENCY)
    eigenvalues = []
    for chunk in chunks(len(designs), cases_per_chunk(system)):
        _, _, stiffness = system_matrices(system, designs[chunk], speed[chunk], frequency[chunk])
        eigenvalues.append(np.linalg.eigvals(stiffness))
    return np.concatenate(eigenvalues).astype(complex)


def largest_growth(system: System, designs: Ints, speed: Floats, resolved: Floats) -> Floats:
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
        growth = np.hstack([growth, -static_stiffnesses(system, designs, speed).real])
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
