"""Damped natural frequencies at a given speed."""

import numpy as np

from spinward.arrays import Complexes, Floats, Ints, chunks, join, ragged, take
from spinward.errors import SolveError
from spinward.models.dynamics.free.critical_speeds import BACKWARD, FORWARD
from spinward.models.dynamics.free.eigenvalues import (
    MOST_DAMPING_RATIO,
    damping_ratio,
    finite_reciprocals,
    is_vibration,
    sort_by_frequency,
)
from spinward.models.dynamics.free.frequency_sweep import swept_modes
from spinward.models.dynamics.free.general_eigenproblem import all_roots
from spinward.models.dynamics.free.rayleigh_iteration import is_duplicate, refine_roots
from spinward.models.dynamics.modal.matrices import cases_per_chunk
from spinward.models.dynamics.modal.reduction import reduce_system
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.springs import Route

# A loss factor alone stays under this damping ratio. With a viscous damper beside it, the
# equivalent damper can grow until no root oscillates.
_MAY_VANISH = 0.4
# The damper of a loss factor lowers a frequency by less than this factor.
_MOST_LOWERING = 2
# A search for modes starts this far above their frequency at rest. While it finds too few, it
# widens by the second factor, up to the third times the highest frequency at rest or the speed.
_FIRST_RANGE = 1.2
_WIDENING = 3
_WIDEST_RANGE = 100
# Eigenvalues of M under these shares of the largest give no frequency, and are rounding error.
_MASSLESS = 1e-12
_ROUNDING = 1e-15


def modes_up_to(system: System, designs: Ints, speed: Floats, top_frequency: Floats) -> Complexes:
    """The roots of all modes up to a frequency, with the supports read at each one's own.

    On isotropic supports at rest, each frequency appears twice: whirling backward, and forward.

    Parameters
    ----------
    system
        All designs.
    designs, speed, top_frequency
        Each (cases,): which design, its speed, and up to which frequency to search, in rad/s.

    Returns
    -------
    Roots in 1/s, (cases, modes), lowest first and padded with NaN.
    """
    if not system.depends_on_frequency:
        any_frequency = np.ones(len(designs))
        roots = all_roots(system, designs, speed, any_frequency)
        if system.route == Route.ELLIPTIC:  # Keep one root of each conjugate pair.
            roots[roots.imag < 0] = np.nan
    elif system.route == Route.FAST and not system.has_rotating_loss:
        tables = [
            _loss_factor_modes(take(system, designs[chunk]), speed[chunk], top_frequency[chunk])
            for chunk in chunks(len(designs), cases_per_chunk(system))
        ]
        roots = join(tables)
    else:
        roots = swept_modes(system, designs, speed, top_frequency)
    is_wanted = is_vibration(roots) & (abs(roots.imag) <= top_frequency[:, None])
    return sort_by_frequency(np.where(is_wanted, roots, np.nan))


def lowest_modes(system: System, speed: Floats, count: int) -> tuple[System, Complexes]:
    """Each design's lowest modes.

    Parameters
    ----------
    system
        The designs, with all their modes.
    speed
        In rad/s, (designs,).
    count
        How many modes, of both directions together.

    Returns
    -------
    A reduced system that has them, and their roots in 1/s: (designs, at most `count`), lowest first
    and padded with NaN.
    """
    designs = np.arange(len(system))
    at_rest = frequencies_at_rest(system)
    finite_count = np.isfinite(at_rest).sum(axis=1)
    highest = np.where(finite_count, at_rest[designs, np.maximum(finite_count - 1, 0)], 1.0)
    # Each frequency at rest splits into two modes.
    last_needed = at_rest[:, min(count // 2, at_rest.shape[1] - 1)]
    top_frequency = _FIRST_RANGE * np.minimum(last_needed, highest)
    # Spin, or a support that is far stiffer than its average, can lift a mode over the highest.
    limit = _WIDEST_RANGE * np.maximum(highest, speed)
    while True:
        reduced = reduce_system(system, np.maximum(top_frequency, speed))
        roots = modes_up_to(reduced, designs, speed, top_frequency)
        too_few = (np.isfinite(roots).sum(axis=1) < count) & (top_frequency < limit)
        if not too_few.any():
            return reduced, roots[:, :count]
        top_frequency = np.where(too_few, _WIDENING * top_frequency, top_frequency)


def frequencies_at_rest(system: System) -> Floats:
    """The undamped natural frequencies at rest, on the springs' typical stiffnesses.

    Since K = I, 1/ω² are the eigenvalues of M.

    Returns
    -------
    Frequencies in rad/s, (designs, modes), lowest first. Those without mass are infinite.
    """
    eigenvalues = np.linalg.eigvalsh(system.mass)[:, ::-1]
    has_mass = eigenvalues > _MASSLESS * eigenvalues[:, :1]
    return np.where(has_mass, np.where(has_mass, eigenvalues, 1) ** -0.5, np.inf)


def _loss_factor_modes(system: System, speed: Floats, top_frequency: Floats) -> Complexes:
    """The fast route with a loss factor. Where a start goes astray, a sweep takes over."""
    try:
        backward = _loss_factor_roots(system, speed, top_frequency, BACKWARD)
        forward = _loss_factor_roots(system, speed, top_frequency, FORWARD)
    except SolveError:
        return swept_modes(system, np.arange(len(system)), speed, top_frequency)
    return np.concatenate([backward, forward], axis=1)


def _loss_factor_roots(
    system: System, speed: Floats, top_frequency: Floats, direction: int
) -> Complexes:
    """Roots of one direction, refined from those of the complex stiffness, which are within η²."""
    eigenvalues, eigenvectors = np.linalg.eig(_inverse_state_matrix(system, speed, direction))
    estimates = finite_reciprocals(eigenvalues)
    if system.shaft_damping is not None:
        each_design = np.arange(len(system))
        estimates[system.shaft_damping.is_relaxation(each_design, speed, estimates)] = np.nan
    has_direction = direction * estimates.imag > 0
    vibrates = damping_ratio(estimates) < MOST_DAMPING_RATIO
    in_range = abs(estimates.imag) <= _MOST_LOWERING * top_frequency[:, None]
    designs, columns = np.nonzero(has_direction & vibrates & in_range)

    starts = estimates[designs, columns]
    start_shapes = eigenvectors[designs, : system.mode_count, columns]
    roots, shapes = refine_roots(take(system, designs), starts, start_shapes, speed[designs])
    is_lost = np.isnan(roots) & (damping_ratio(starts) < _MAY_VANISH)
    if is_lost.any() or is_duplicate(designs, roots, shapes).any():
        raise SolveError("A mode with a loss factor did not converge on a frequency of its own.")
    return ragged(designs, roots, len(system))


def _inverse_state_matrix(system: System, speed: Floats, direction: int) -> Complexes:
    """A matrix whose eigenvalues are 1/s, so that a singular M does no harm.

    With M = RRᵀ, D = C − iΩG, the complex stiffness K = I ± iH and the state (x, sRᵀx), it is

        ⎡−K⁻¹D  −K⁻¹R⎤
        ⎣  Rᵀ      0 ⎦

    Rotating damping adds itself to D, and −iΩ times itself to K.
    """
    masses, axes = np.linalg.eigh(system.mass)
    masses[masses < _ROUNDING * masses.max(axis=1, keepdims=True, initial=0)] = 0
    mass_factor = axes * np.sqrt(masses)[:, None]
    dampers = system.dampers
    damping = dampers.matrix(dampers.viscous) - 1j * speed[:, None, None] * system.gyroscopic
    stiffness = np.eye(system.mode_count) + dampers.matrix(1j * direction * dampers.hysteretic)
    rotating = system.rotating_damping()
    if rotating is not None:
        damping += rotating[:, 0]
        stiffness -= 1j * speed[:, None, None] * rotating[:, 0]
    upper = np.linalg.solve(stiffness, -np.concatenate([damping, mass_factor], axis=2))
    lower = np.concatenate([mass_factor.mT, np.zeros_like(mass_factor)], axis=2)
    return np.concatenate([upper, lower], axis=1)
