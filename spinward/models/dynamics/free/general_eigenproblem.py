"""All roots of (s²M + sD + K) x = 0 on any supports, and the shape and whirl of each.

`designs` and `speed` describe cases, as in `modal.matrices`.
"""

import numpy as np

from spinward.arrays import Bools, Complexes, Floats, Ints, chunks
from spinward.models.dynamics.free.eigenvalues import finite_reciprocals
from spinward.models.dynamics.modal import matrices
from spinward.models.dynamics.modal.system import System

# Below this whirl index an orbit is a line.
PLANAR_WHIRL_INDEX = 1e-4
# In rad/s. It stands in for the infinite `frequency_scale` of a machine without inertia.
LARGEST_FREQUENCY_SCALE = 1e9

# The shift of the eigenproblem, as a share of the `frequency_scale`.
_SHIFT_SHARE = 0.7
# Roots, and speeds, that differ by less than this share are equal.
_EQUAL = 1e-7
# A start for inverse iteration holds this much of the other direction of whirl.
_OTHER_DIRECTION = 1e-3
# A hair off the root, so that the matrix is regular.
_BESIDE_ROOT = 1 + 1e-10 + 0j
_INVERSE_ITERATIONS = 2


def all_roots(system: System, designs: Ints, speed: Floats, frequency: Floats) -> Complexes:
    """Every root, with the supports read at a given frequency.

    With a real shift a, and s = a (1 + 1/μ), the quadratic eigenproblem in s becomes

        μ² (a²M + aD + K) x + μ (2a²M + aD) x + a²M x = 0

    Its companion matrix has the eigenvalues μ, and neither M nor K has to be regular.

    Parameters
    ----------
    system
        All designs.
    designs, speed, frequency
        Each (cases,): which design, and its speed and the frequency in rad/s.

    Returns
    -------
    Roots in 1/s, (cases, 2 × planes × modes), unsorted. Infinite ones are NaN, and so are those of
    a shaft's relaxation. In x and y each mode appears twice, as a conjugate pair.
    """
    size = matrices.plane_count(system) * system.mode_count
    roots = np.empty((len(designs), 2 * size), complex)
    shifts = _SHIFT_SHARE * np.minimum(system.frequency_scale, LARGEST_FREQUENCY_SCALE)[designs]
    for chunk in chunks(len(designs), matrices.cases_per_chunk(system)):
        mass, damping, stiffness = matrices.system_matrices(
            system, designs[chunk], speed[chunk], frequency[chunk]
        )
        shift = shifts[chunk, None, None]
        mass = shift**2 * mass
        damping = shift * damping
        leading = mass + damping + stiffness
        trailing = np.concatenate([damping + 2 * mass, mass], axis=2)
        companion = np.zeros((len(mass), 2 * size, 2 * size), mass.dtype)
        companion[:, :size] = -np.linalg.solve(leading, trailing)
        companion[:, size:, :size] = np.eye(size)
        mu = np.linalg.eigvals(companion).astype(complex)
        roots[chunk] = shift[:, 0] * (1 + finite_reciprocals(mu))
    if system.shaft_damping is not None:
        oriented = roots.real + 1j * abs(roots.imag) if size > system.mode_count else roots
        roots[system.shaft_damping.is_relaxation(designs, speed, oriented)] = np.nan
    return roots


def mode_shapes(system: System, designs: Ints, speed: Floats, roots: Complexes) -> Complexes:
    """The shape of each root's mode, by inverse iteration.

    Of two equal roots that follow each other, the first gets a backward shape if it can have one.

    Parameters
    ----------
    system
        All designs.
    designs, speed, roots
        Each (cases,): which design, its speed in rad/s, and one of its roots in 1/s.

    Returns
    -------
    The forward and the backward part in modal coordinates, (2, cases, modes). Their kinetic
    energies add up to 1.
    """
    planes = matrices.plane_count(system)
    s: Complexes = roots
    if planes == 2:  # Both roots of a conjugate pair are the same mode.
        s = np.where(roots.imag < 0, roots.conj(), roots)
    vectors = null_vectors(system, designs, speed, np.abs(s.imag), s)
    by_plane = vectors.reshape(len(s), planes, system.mode_count).swapaxes(0, 1)
    shapes = matrices.whirl_circles(by_plane)
    if planes == 1:  # A pure circle, whose direction is the sign of ω.
        forward = shapes * (s.imag > 0)[:, None]
        backward = shapes.conj() * (s.imag < 0)[:, None]
        shapes = np.concatenate([forward, backward])
    energy = _kinetic_energies(system, designs, shapes).sum(axis=0)
    return np.asarray(shapes / np.sqrt(energy)[:, None])


def null_vectors(
    system: System, designs: Ints, speed: Floats, frequency: Floats, roots: Complexes
) -> Complexes:
    """The x of each root, at any scale, by inverse iteration: (cases, planes × modes).

    Parameters
    ----------
    system, designs, speed, frequency
        As in `all_roots`.
    roots
        One of those that it gives for each case, in 1/s.
    """
    vectors = _starting_vectors(system, _repeats_previous(designs, speed, roots))
    beside_roots: Complexes = roots * _BESIDE_ROOT
    for chunk in chunks(len(roots), matrices.cases_per_chunk(system)):
        terms = matrices.system_matrices(system, designs[chunk], speed[chunk], frequency[chunk])
        matrix = matrices.combine(terms, beside_roots[chunk])
        for _ in range(_INVERSE_ITERATIONS):
            vectors[chunk] = np.linalg.solve(matrix, vectors[chunk])
    return vectors[..., 0]


def _repeats_previous(designs: Ints, speed: Floats, roots: Complexes) -> Bools:
    """Whether each case has the design, the speed and the root of the one before it."""
    same_speed = abs(np.diff(speed)) <= _EQUAL * abs(speed[1:])
    same_root = abs(np.diff(roots)) < _EQUAL * abs(roots[1:])
    repeats = np.zeros(len(roots), dtype=bool)
    repeats[1:] = (np.diff(designs) == 0) & same_speed & same_root
    return repeats


def _starting_vectors(system: System, is_repeat: Bools) -> Complexes:
    """(cases, planes × modes, 1): mostly backward, or for a repeated root mostly forward."""
    forward = matrices.forward_circle(system)
    backward = forward.conj()
    mostly_forward = forward + _OTHER_DIRECTION * backward
    mostly_backward = backward + _OTHER_DIRECTION * forward
    orbits = np.where(is_repeat[:, None], mostly_forward, mostly_backward)
    # Any amplitudes will do that no symmetry of the machine makes orthogonal to a mode.
    amplitudes = np.cos(np.outer(1 + is_repeat, 1 + np.arange(system.mode_count) ** 2))
    vectors: Complexes = orbits[..., None] * amplitudes[:, None]
    return vectors.reshape(len(is_repeat), len(forward) * system.mode_count, 1)


def _kinetic_energies(system: System, designs: Ints, shapes: Complexes) -> Floats:
    """x*Mx of the forward and the backward part of some shapes: (2, cases)."""
    mass = system.mass
    energies = np.empty(shapes.shape[:2])
    for chunk in chunks(len(designs), matrices.cases_per_chunk(system)):
        momentum = (mass[designs[chunk]] @ shapes[:, chunk, :, None])[..., 0]
        energies[:, chunk] = (shapes[:, chunk].conj() * momentum).real.sum(axis=2)
    return energies


def whirl_index(system: System, designs: Ints, shapes: Complexes) -> Floats:
    """The forward less the backward share of each mode's kinetic energy.

    Parameters
    ----------
    system, designs, shapes
        The arguments and the result of `mode_shapes`.

    Returns
    -------
    (cases,): from 1 for forward circles, through 0 for lines, to −1 for backward circles.
    """
    forward, backward = _kinetic_energies(system, designs, shapes)
    index = forward - backward
    return np.where(abs(index) < PLANAR_WHIRL_INDEX, 0, index)


def orient_by_whirl(system: System, speed: Floats, roots: Complexes) -> tuple[Complexes, Floats]:
    """Give each root the sign of ω that says its whirl: negative for backward whirl alone.

    Parameters
    ----------
    system
        The designs.
    speed
        In rad/s, in a shape that broadcasts to that of the roots.
    roots
        In 1/s, (designs, roots), padded with NaN.

    Returns
    -------
    The roots, and the `whirl_index` of each.
    """
    index = np.where(np.isnan(roots), np.nan, np.sign(roots.imag))
    if matrices.plane_count(system) == 1:
        return roots, index
    cells = np.nonzero(np.isfinite(roots))
    designs = cells[0]
    shapes = mode_shapes(system, designs, np.broadcast_to(speed, roots.shape)[cells], roots[cells])
    index[cells] = whirl_index(system, designs, shapes)
    has_right_sign = (index < 0) == (roots.imag < 0)
    return np.where(has_right_sign, roots, roots.conj()), index


def whirl_name(index: float) -> str:
    """The word for a `whirl_index`."""
    if index > 0:
        return "forward"
    if index < 0:
        return "backward"
    return "planar"
