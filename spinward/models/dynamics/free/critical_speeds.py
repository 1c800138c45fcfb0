"""Critical speeds: where a damped natural frequency equals a multiple of the speed.

On the fast route, each grows out of an undamped critical, which one eigensolve gives. The other
routes take a `frequency_sweep`, and so does a design on which that start fails.
"""

import numpy as np

from spinward.arrays import Bools, Complexes, Floats, Ints, replace_rows, take
from spinward.models.dynamics.free.coarse_sweep import general_criticals
from spinward.models.dynamics.free.damped_perturbation import perturbed_roots
from spinward.models.dynamics.free.eigenvalues import (
    MOST_DAMPING_RATIO,
    damping_ratio,
    is_vibration,
    sort_by_frequency,
)
from spinward.models.dynamics.free.frequency_sweep import swept_criticals
from spinward.models.dynamics.free.general_eigenproblem import all_roots
from spinward.models.dynamics.free.rayleigh_iteration import is_duplicate, refine_roots
from spinward.models.dynamics.modal.anisotropic import with_two_plane_form
from spinward.models.dynamics.modal.projection import project
from spinward.models.dynamics.modal.reduction import reduce_system
from spinward.models.dynamics.modal.system import Dampers, ModalMatrices, System
from spinward.models.dynamics.structure.springs import Route

FORWARD = 1
BACKWARD = -1

# While damping forces stay under this share of the elastic ones, they move a critical by a few
# per cent, and add none. Undamped criticals up to `_START_RANGE` times the top are then all starts.
_LIGHT_DAMPING = 0.35
_START_RANGE = 1.3
# An eigenvalue under this share of the largest is rounding error.
_ZERO_EIGENVALUE = 1e-13


def undamped_criticals(system: ModalMatrices, direction: int) -> Floats:
    """The undamped critical speeds Ω of one direction of whirl.

    1/Ω² are the positive eigenvalues of (M − G, K), forward, and of (M + G, K), backward.

    Parameters
    ----------
    system
        The designs.
    direction
        `FORWARD` or `BACKWARD`.

    Returns
    -------
    Speeds in rad/s, (designs, modes), highest first. Infinite where a mode has none.
    """
    eigenvalues = system.eigenvalues
    if direction == BACKWARD:
        eigenvalues = np.asarray(np.linalg.eigvalsh(system.mass + system.gyroscopic))
    largest = abs(eigenvalues).max(axis=1, keepdims=True, initial=0)
    is_positive = eigenvalues > _ZERO_EIGENVALUE * largest
    return np.where(is_positive, np.where(is_positive, eigenvalues, 1) ** -0.5, np.inf)


def excites_backward(route: Route, order: float = 1.0) -> bool:
    """Whether an excitation of this order drives backward whirl.

    Unbalance does so only on anisotropic supports. Of other orders, no direction is known.
    """
    return order != 1 or route == Route.ELLIPTIC


def critical_roots(
    system: System, top_speed: Floats, order: float = 1.0, only_excited: bool = False
) -> Complexes:
    """The root σ ± i · order · Ω at each damped critical speed Ω.

    Parameters
    ----------
    system
        It must hold vibration up to `order` times `top_speed`.
    top_speed
        Up to which to search, in rad/s, (designs,).
    order
        The frequency of the excitation over the speed.
    only_excited
        Leave out the backward whirl that unbalance cannot excite.

    Returns
    -------
    Roots in 1/s, (designs, criticals), lowest first and padded with NaN.
    """
    only_forward = only_excited and not excites_backward(system.route, order)
    is_general = system.route != Route.FAST and system.two_plane_form is None
    # Rotating damping is slight only on the whirl that keeps step with the shaft.
    if is_general or (system.has_rotating_damping and not only_forward):
        if not is_general:
            system = reduce_system(system, max(order, 1) * top_speed)
        roots = general_criticals(system, top_speed, order)
        if only_forward:
            roots = np.where(roots.imag < 0, np.nan, roots)
        return sort_by_frequency(roots)
    if order != 1:
        # Vibration at n times the speed is synchronous in a machine with 1/n of the polar inertia.
        rescaled = project(system, np.eye(system.mode_count), spin_ratio=1 / order)
        system = with_two_plane_form(rescaled)
    # The forward criticals of a two-plane form are those of both directions already.
    add_backward = not only_forward and system.two_plane_form is None
    return _fast_route_roots(system, order * top_speed, add_backward)


def critical_speeds_of(roots: Complexes, order: float = 1.0) -> Floats:
    """The speeds |ω|/order in rad/s, of a table of `critical_roots`."""
    return np.where(np.isnan(roots), np.nan, abs(roots.imag) / order)


def _fast_route_roots(system: System, top_speed: Floats, add_backward: bool) -> Complexes:
    """The forward criticals, and the backward ones as the forward ones of the mirror image.

    Each row of the work is one design in one direction: all forward, and then all backward.
    """
    count = len(system)
    modal: ModalMatrices = system.two_plane_form or system
    if add_backward:
        modal = _with_mirror_image(modal)
        top_speed = np.concatenate([top_speed, top_speed])
    designs = np.arange(len(modal)) % count
    directions = np.where(np.arange(len(modal)) < count, FORWARD, BACKWARD)
    roots, needs_sweep = _forward_roots(modal, top_speed)
    roots[count:] = roots[count:].conj()

    # Heavy damping may add a critical that no undamped one leads to. A count of the modes shows it.
    is_compressed = system.unloaded_flexibility is not None
    is_light = _is_lightly_damped(modal, _START_RANGE * top_speed, is_compressed)
    rows = np.flatnonzero(~needs_sweep & ~is_light)
    if len(rows):
        expected = _count_modes_below(
            take(system, designs[rows]), top_speed[rows], directions[rows]
        )
        needs_sweep[rows] = expected != np.isfinite(roots[rows]).sum(axis=1)

    rows = np.flatnonzero(needs_sweep)
    if len(rows):
        swept = _sweep_instead(system, designs[rows], directions[rows], top_speed)
        roots = replace_rows(roots, rows, swept)
    if add_backward:
        roots = np.hstack([roots[count:], roots[:count]])
    return sort_by_frequency(roots)


def _sweep_instead(system: System, designs: Ints, directions: Ints, top_speed: Floats) -> Complexes:
    """The swept criticals of some designs, each in one direction. No design is swept twice."""
    distinct, position = np.unique(designs, return_inverse=True)
    reduced = reduce_system(take(system, distinct), top_speed[distinct])
    roots = swept_criticals(reduced, top_speed[distinct])[position]
    if system.two_plane_form is not None:
        # In x and y, the sweep gives either root of a conjugate pair.
        roots = np.where(roots.imag < 0, roots.conj(), roots)
    return np.where(directions[:, None] * roots.imag > 0, roots, np.nan)


def _with_mirror_image(system: ModalMatrices) -> ModalMatrices:
    """These designs, and then the same ones turning the other way, which has −G for G."""
    eigenvalues, modes = np.linalg.eigh(system.mass + system.gyroscopic)
    dampers = system.dampers
    return ModalMatrices(
        eigenvalues=np.concatenate([system.eigenvalues, eigenvalues]),
        gyroscopic=np.concatenate([system.gyroscopic, -(modes.mT @ system.gyroscopic @ modes)]),
        dampers=Dampers(
            springs=dampers.springs,
            rows=np.concatenate([dampers.rows, dampers.rows @ modes]),
            stiffness=np.concatenate([dampers.stiffness, dampers.stiffness]),
            viscous=np.concatenate([dampers.viscous, dampers.viscous]),
            hysteretic=np.concatenate([dampers.hysteretic, dampers.hysteretic]),
        ),
    )


def _forward_roots(system: ModalMatrices, top_speed: Floats) -> tuple[Complexes, Bools]:
    """The roots that the undamped criticals lead to, and in which designs one went astray."""
    undamped = undamped_criticals(system, FORWARD)
    in_range = undamped <= _START_RANGE * top_speed[:, None]
    # Eigenvalues ascend, so the lowest criticals are those of the last modes.
    first_mode = system.mode_count - in_range.sum(axis=1).max(initial=0)
    starts = np.where(in_range, undamped, np.nan)[:, first_mode:]
    designs, columns = np.nonzero(in_range[:, first_mode:])
    roots: Complexes = 1j * starts
    went_astray = np.zeros(len(system), bool)
    if system.dampers.springs and len(designs):
        roots, shapes = perturbed_roots(system, starts)
        failed = np.nonzero(np.isfinite(starts) & np.isnan(roots))
        failed_designs, failed_columns = failed
        if len(failed_designs):
            undamped_shapes = np.eye(system.mode_count, dtype=complex)[first_mode + failed_columns]
            roots[failed], shapes[failed] = refine_roots(
                take(system, failed_designs), 1j * starts[failed], undamped_shapes, spin=None
            )
        listed_roots = roots[designs, columns]
        vibrates = damping_ratio(listed_roots) < MOST_DAMPING_RATIO  # False for NaN.
        duplicate = is_duplicate(designs, listed_roots, shapes[designs, columns])
        went_astray[designs[~vibrates | duplicate]] = True
    return np.where(roots.imag <= top_speed[:, None], roots, np.nan), went_astray


def _is_lightly_damped(system: ModalMatrices, frequency: Floats, is_compressed: bool) -> Bools:
    """By two bounds on the norm of ωC + H, in coordinates where that of K is 1."""
    dampers = system.dampers
    loss_stiffness = dampers.viscous * frequency[:, None] + dampers.hysteretic
    bound_by_spring = (loss_stiffness / dampers.stiffness).max(axis=1, initial=0)
    if is_compressed:  # A spring may then hold more energy than the whole machine does.
        bound_by_spring = np.inf
    bound_by_trace = (loss_stiffness * (dampers.rows**2).sum(axis=2)).sum(axis=1)
    is_light: Bools = np.minimum(bound_by_spring, bound_by_trace) <= _LIGHT_DAMPING
    return is_light


def _count_modes_below(system: System, speed: Floats, directions: Ints) -> Ints:
    """How many modes of a direction lie below the speed: each has crossed it once."""
    roots = all_roots(system, np.arange(len(system)), speed, frequency=speed)
    frequency = directions[:, None] * roots.imag
    is_below = is_vibration(roots) & (frequency > 0) & (frequency <= speed[:, None])
    return np.asarray(is_below.sum(axis=1))
