"""M, D and K of the equations of motion on any supports: M q'' + D q' + K q = f.

Where orbits are circular, q is x + iy. Otherwise it is all of x and then all of y.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from spinward.arrays import Complexes, Floats, Ints
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.supports import Route

# Real in x and y, and complex in x + iy.
Square = NDArray[Any]


def planes(system: System) -> int:
    return 2 if system.route == Route.ELLIPTIC else 1


def quarter_turn(system: System) -> Square:
    """What turns a deflection by 90° in the direction of spin: (planes, planes)."""
    return np.array([[0.0, -1], [1, 0]]) if planes(system) == 2 else np.array([[1j]])


def forward(system: System) -> Complexes:
    """A unit forward circle: q = forward · exp(iΩt), of which x and y take the real part."""
    return np.array([1, -1j]) if planes(system) == 2 else np.ones(1, complex)


def circles(motion: Complexes) -> Complexes:
    """From amplitudes of q, (planes, ...), to the forward circle and any backward one.

    They add up to x = Re[(forward + backward) exp(iωt)] and y = Im[(forward − backward) exp(iωt)].
    """
    if len(motion) == 1:
        return motion
    return np.array([(motion[0] + way * motion[1]) / 2 for way in (1j, -1j)])


def support_laws(system: System, rows: Ints, speed: Floats, frequency: Floats) -> Square:
    """What each spring adds to the system's own K, D and M: (3, rows, springs, planes, planes)."""
    laws = system.springs.coefficients(rows, speed, frequency)
    laws[0] -= system.stiffness[rows, :, None, None] * np.eye(2)
    return laws if planes(system) == 2 else laws[..., :1, :1] + 1j * laws[..., 1:, :1]


def matrices(
    system: System, rows: Ints, speed: Floats, frequency: Floats
) -> tuple[Square, Square, Square]:
    """M, D and K of the designs `rows`, each at its speed, for vibration at its frequency."""
    laws, stretch = support_laws(system, rows, speed, frequency), system.spring_rows[rows]
    count, size = planes(system), stretch.shape[2]
    terms = np.zeros((3, len(rows), count, size, count, size), laws.dtype)
    for term, law in zip(terms, laws, strict=True):
        for a, b in np.ndindex(count, count):
            if len(used := np.flatnonzero(law[..., a, b].any(axis=0))):
                weighted = stretch[:, used].mT * law[:, None, used, a, b]
                term[:, a, :, b] = weighted @ stretch[:, used]
    gyroscopic, turn = system.gyroscopic[rows], quarter_turn(system)
    mass = gyroscopic + system.eigenvalues[rows, None] * np.eye(size)
    for a in range(count):
        terms[0, :, a, :, a] += np.eye(size)
        terms[1, :, a, :, -1 - a] -= (turn[a, -1 - a] * speed)[:, None, None] * gyroscopic
        terms[2, :, a, :, a] += mass
    stiffness, velocity, inertia = terms.reshape(3, len(rows), count * size, count * size)
    return inertia, velocity, stiffness


def dynamic_stiffness(system: System, rows: Ints, speed: Floats, roots: Complexes) -> Complexes:
    """s²M + sD + K, with the supports at the frequency of each s."""
    mass, velocity, stiffness = matrices(system, rows, speed, np.abs(roots.imag))
    s = roots[:, None, None]
    return (s * mass + velocity) * s + stiffness


def at_once(system: System) -> int:
    """How many of these matrices to hold at a time."""
    return max(1, 200_000 // (planes(system) * system.eigenvalues.shape[1] + 1) ** 2)
