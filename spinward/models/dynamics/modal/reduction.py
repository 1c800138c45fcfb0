"""The same designs with fewer unknowns, so that dense solves stay cheap."""

from dataclasses import replace

import numpy as np

from spinward.arrays import Floats
from spinward.models.dynamics.modal.anisotropic import with_two_plane_form
from spinward.models.dynamics.modal.projection import project
from spinward.models.dynamics.modal.ritz_basis import (
    LEAST_SLOW_EIGENVALUE,
    MOST_DAMPING_SHARE,
    augmented_basis,
)
from spinward.models.dynamics.modal.system import System, backward_form
from spinward.models.dynamics.structure.springs import Route

# What the basis leaves out of a deflection. A root's error is about the square of it.
TOLERANCE = 1e-5
# With no more modes than this, a reduction costs more than it saves.
_FEW_MODES = 20


def reduce_system(system: System, frequency: Floats, tolerance: float = TOLERANCE) -> System:
    """Project a system on its slow modes and static corrections: see `ritz_basis`.

    Parameters
    ----------
    system
        The designs.
    frequency
        The highest speed or frequency at which it will be solved, in rad/s, (designs,).
    tolerance
        The share of a deflection that may be left out.

    Returns
    -------
    The smaller system, or the same one if nothing can be left out.
    """
    inertia = frequency[:, None, None] ** 2 * np.stack([system.mass, system.gyroscopic])
    eigenvalues, modes = np.linalg.eigh(inertia.sum(axis=0))
    # Eigenvalues ascend, so the fast modes come first. One mode at least is kept.
    fast_count = int((eigenvalues < LEAST_SLOW_EIGENVALUE).sum(axis=1).min())
    fast_count = min(fast_count, system.mode_count - 1)
    if fast_count == 0:
        return system
    support_loads = system.spring_rows[:, system.active_springs]
    loads = np.hstack([support_loads, system.unbalances.real, system.unbalances.imag]).mT
    if system.shaft_damping is not None:
        losses = np.stack(system.shaft_damping.loss_stiffnesses(frequency))
        norms = np.linalg.eigvalsh(losses)[..., -1:, None]
        losses /= np.maximum(norms / MOST_DAMPING_SHARE, 1)
        inertia = np.concatenate([inertia, losses])

    def inertia_times(columns: Floats) -> Floats:
        return np.asarray(inertia @ columns)

    basis = augmented_basis(modes[..., fast_count:], loads, inertia_times, tolerance)
    return system if basis is None else project(system, basis)


def reduce_for_route(system: System, frequency: Floats) -> System:
    """The form in which critical speeds and responses are cheapest to compute.

    The fast route is exact, and cheap, at full size, unless it has an excitation. The others are
    reduced, and get a two-plane form where they can have one.

    Parameters
    ----------
    system, frequency
        As in `reduce_system`.
    """
    if system.route == Route.FAST and system.forcing is None:
        return system
    if system.mode_count > _FEW_MODES:
        system = reduce_system(system, frequency)
    system = with_two_plane_form(system)
    if system.route == Route.ELLIPTIC and system.two_plane_form is None:
        return replace(system, backward_form=backward_form(system))
    return system
