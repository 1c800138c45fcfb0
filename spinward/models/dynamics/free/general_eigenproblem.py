"""All roots of the free vibration on any supports, and the shape and whirl of each."""

import numpy as np

from spinward.arrays import Complexes, Floats, Ints, chunks
from spinward.models.dynamics.free.eigenvalues import invert
from spinward.models.dynamics.modal import matrices
from spinward.models.dynamics.modal.system import System

# Below this whirl index an orbit is a line.
PLANAR = 1e-4


def spectrum(system: System, rows: Ints, speed: Floats, frequency: Floats) -> Complexes:
    """Every root, (rows, roots), with the supports read at `frequency`. Infinite ones are NaN.

    In x and y each mode appears twice, as a conjugate pair. The eigenvalues are 1/(s − shift), so
    that neither M nor K has to be regular.
    """
    size = matrices.planes(system) * system.eigenvalues.shape[1]
    roots = np.empty((len(rows), 2 * size), complex)
    shifts = 0.7 * np.minimum(system.slowest, 1e9)[rows]
    for part in chunks(len(rows), matrices.at_once(system)):
        mass, velocity, stiffness = matrices.matrices(
            system, rows[part], speed[part], frequency[part]
        )
        shift = shifts[part, None, None]
        mass, velocity = shift**2 * mass, shift * velocity
        matrix = np.zeros((len(mass), 2 * size, 2 * size), mass.dtype)
        matrix[:, :size] = -np.linalg.solve(
            mass + velocity + stiffness, np.concatenate([velocity + 2 * mass, mass], axis=2)
        )
        matrix[:, size:, :size] = np.eye(size)
        roots[part] = shift[:, 0] * (1 + invert(np.linalg.eigvals(matrix).astype(complex)))
    return roots


def shapes(system: System, rows: Ints, speed: Floats, roots: Complexes) -> Complexes:
    """The forward and the backward part of each root's mode, (2, roots, modes), of unit energy.

    Of two equal roots that follow each other, the first gets a backward shape if it can have one.
    """
    count, size = matrices.planes(system), system.eigenvalues.shape[1]
    s: Complexes = np.where((roots.imag < 0) & (count == 2), roots.conj(), roots)
    same = (np.diff(rows) == 0) & (abs(np.diff(speed)) <= 1e-7 * abs(speed[1:]))
    again = np.append(False, (abs(np.diff(s)) < 1e-7 * abs(s[1:])) & same)
    turn = matrices.forward(system)
    turns = np.where(again[: len(s), None], turn + 1e-3 * turn.conj(), turn.conj() + 1e-3 * turn)
    # Any start will do that no symmetry of the machine makes orthogonal to a mode.
    start = np.cos(np.outer(1 + again[: len(s)], 1 + np.arange(size) ** 2))
    vectors = (turns[..., None] * start[:, None]).reshape(len(s), count * size, 1)
    beside: Complexes = s * (1 + 1e-10 + 0j)
    for part in chunks(len(s), matrices.at_once(system)):
        matrix = matrices.dynamic_stiffness(system, rows[part], speed[part], beside[part])
        for _ in range(2):
            vectors[part] = np.linalg.solve(matrix, vectors[part])
    parts = matrices.circles(vectors.reshape(len(s), count, size).swapaxes(0, 1))
    if count == 1:
        parts = np.concatenate(
            [parts * (s.imag > 0)[:, None], parts.conj() * (s.imag < 0)[:, None]]
        )
    return np.asarray(parts / np.sqrt(energies(system, rows, parts).sum(0))[:, None])


def energies(system: System, rows: Ints, parts: Complexes) -> Floats:
    """The kinetic energy in each part of some shapes, up to a common factor: (2, roots)."""
    mass, energy = system.mass, np.empty(parts.shape[:2])
    for part in chunks(len(rows), matrices.at_once(system)):
        moved = (mass[rows[part]] @ parts[:, part, :, None])[..., 0]
        energy[:, part] = (parts[:, part].conj() * moved).real.sum(2)
    return energy


def index_of(system: System, rows: Ints, parts: Complexes) -> Floats:
    """The whirl index of some `shapes`: their forward less their backward energy."""
    ahead, behind = energies(system, rows, parts)
    return np.where(abs(ahead - behind) < PLANAR, 0, ahead - behind)


def oriented(system: System, speed: Floats, roots: Complexes) -> tuple[Complexes, Floats]:
    """A table of (designs, roots) with ω < 0 for backward whirl alone, and its whirl indices."""
    index = np.where(np.isnan(roots), np.nan, np.sign(roots.imag))
    if matrices.planes(system) == 1:
        return roots, index
    found = rows, _ = np.nonzero(np.isfinite(roots))
    parts = shapes(system, rows, np.broadcast_to(speed, roots.shape)[found], roots[found])
    index[found] = index_of(system, rows, parts)
    return np.where((index < 0) == (roots.imag < 0), roots, roots.conj()), index


def whirl_name(index: float) -> str:
    return "forward" if index > 0 else "backward" if index < 0 else "planar"
