"""The same designs with fewer unknowns, so that dense solves stay cheap."""

import numpy as np

from spinward.arrays import Floats
from spinward.models.dynamics.modal.anisotropic import unfold
from spinward.models.dynamics.modal.ritz_basis import WHOLE, completed
from spinward.models.dynamics.modal.system import System, project
from spinward.models.dynamics.structure.supports import Route

# What the basis leaves out of a deflection. A root's error is about the square of it.
TOLERANCE = 1e-5


def reduce(system: System, frequency: Floats, tolerance: float = TOLERANCE) -> System:
    """For speeds and frequencies up to `frequency`."""
    both = frequency[:, None, None] ** 2 * np.stack([system.mass, system.gyroscopic])
    values, modes = np.linalg.eigh(both.sum(axis=0))
    fast = min(int((values < WHOLE**-2).sum(axis=1).min()), values.shape[1] - 1)
    if fast == 0:
        return system
    loads = [system.spring_rows[:, system.active], system.unbalances.real, system.unbalances.imag]
    basis = completed(modes[..., fast:], np.hstack(loads).mT, both.__matmul__, tolerance)
    return system if basis is None else project(system, basis)


def for_route(system: System, frequency: Floats) -> System:
    """The fast route is exact, and cheap, at full size. The others are reduced."""
    return system if system.route == Route.FAST else unfold(reduce(system, frequency))
