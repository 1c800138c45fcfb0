"""The forces that unbalances and excitations apply at a speed."""

from dataclasses import replace

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.models.dynamics.modal.matrices import forward_circle
from spinward.models.dynamics.modal.system import Forcing, System
from spinward.models.dynamics.structure.excitations import Growth


def applied_loads(
    system: System, vectors: Complexes, speed: Floats, acceleration: Floats | float = 0.0
) -> Complexes:
    """The complex amplitudes of each source's force, in SI.

    Parameters
    ----------
    system
        The designs.
    vectors
        Its `unbalances`, or those of its reactions, for each case: (cases, unbalances, places).
    speed, acceleration
        Ω in rad/s and α in rad/s², (cases,).

    Returns
    -------
    (cases, sources, planes, places). Without a `forcing`, each unbalance is a source.
    """
    forward = forward_circle(system)[:, None]
    of_unbalance = speed**2 - 1j * acceleration
    if system.forcing is None:
        return np.asarray((of_unbalance[:, None, None] * vectors)[:, :, None] * forward)
    factors = {
        Growth.UNBALANCE: of_unbalance,
        Growth.SQUARE: speed**2,
        Growth.CONSTANT: np.ones_like(speed),
    }
    loads = system.forcing.loads
    forces = np.zeros((len(speed), source_count(system), len(forward), vectors.shape[2]), complex)
    for index, load in enumerate(loads):
        circle = forward.conj() if load.is_backward else forward
        amplitudes = factors[load.growth][:, None] * vectors[:, index]
        forces[:, load.source] += circle * amplitudes[:, None]
    return forces


def source_count(system: System) -> int:
    """How many sources a response has."""
    if system.forcing is None:
        return int(system.unbalances.shape[1])
    return 1 + max(load.source for load in system.forcing.loads)


def as_one_source(forcing: Forcing) -> Forcing:
    """The same loads, all summed at the phases that they were given."""
    return replace(forcing, loads=tuple(load._replace(source=0) for load in forcing.loads))


def has_backward_load(system: System) -> bool:
    """Whether an excitation drives backward whirl directly."""
    return system.forcing is not None and any(load.is_backward for load in system.forcing.loads)
