"""A small basis that holds all motion up to a frequency, so that dense solves stay cheap.

It keeps the slow modes of (M + G, K). In the others, inertia is a small correction to the static
deflection, so their motion is a series: the static shapes under the support forces, the unbalances
and the gyroscopic moments, then the shapes under the inertia of those, and so on. Each term is
smaller than the last by a known factor, and terms are kept until they fall below a tolerance.
"""

import numpy as np

from spinward.arrays import Floats
from spinward.models.dynamics.modal import System, project
from spinward.models.dynamics.structure.supports import Route

# Modes up to this multiple of the frequency are kept whole.
WHOLE = 3.0
# What the basis leaves out of a deflection. A root's error is about the square of it.
TOLERANCE = 1e-5


def reduce(system: System, frequency: Floats, tolerance: float = TOLERANCE) -> System:
    """The same designs with fewer unknowns, for speeds and frequencies up to `frequency`."""
    square = frequency[:, None, None] ** 2
    inertia, modes = np.linalg.eigh(square * (system.mass + system.gyroscopic))
    fast = int((inertia < WHOLE**-2).sum(axis=1).min())
    if fast == 0:
        return system
    high, low = modes[..., :fast], modes[..., fast:]
    coupling = square * high.mT @ system.gyroscopic
    gyroscopic = coupling @ high
    mass = inertia[:, :fast, None] * np.eye(fast) - gyroscopic

    loads = [system.spring_rows[:, _active(system)], system.unbalances.real, system.unbalances.imag]
    static = (np.concatenate(loads, axis=1) @ high).mT
    # A load that the slow modes hold to rounding error needs no shape of its own.
    whole = np.linalg.norm(np.concatenate(loads, axis=1), axis=2)[:, None]
    static /= np.maximum(np.linalg.norm(static, axis=1, keepdims=True), 1e-8 * whole + 1e-300)
    terms = [np.concatenate([static, coupling @ low], axis=2)]
    while (term := _significant(terms[-1], tolerance)).shape[2]:
        terms.append(np.concatenate([mass @ term, gyroscopic @ term], axis=2))
    extra = _significant(np.concatenate(terms, axis=2), tolerance, weighted=False)
    if low.shape[2] + extra.shape[2] == 0:
        return project(system, high[..., -1:])
    return project(system, np.concatenate([low, high @ extra], axis=2))


def for_route(system: System, frequency: Floats) -> System:
    """The fast route is exact, and cheap, at full size. The others are reduced."""
    return system if system.route == Route.FAST else reduce(system, frequency)


def _active(system: System) -> list[int]:
    """The springs whose forces differ from those in K."""
    active = set(system.dampers.springs)
    if system.route != Route.FAST:
        tilting = np.flatnonzero(system.stiffness[0])
        active |= {*range(0, system.stiffness.shape[1], 2), *tilting.tolist()}
    return sorted(active)


def _significant(columns: Floats, tolerance: float, weighted: bool = True) -> Floats:
    """The directions in which the columns of any design exceed the tolerance."""
    directions, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    count = int((sizes > tolerance).sum(axis=1).max())
    return np.asarray((directions * sizes[:, None] if weighted else directions)[..., :count])
