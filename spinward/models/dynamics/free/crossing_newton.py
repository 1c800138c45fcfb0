"""A critical speed on any supports, by Newton's method in the root and the speed at once.

At a critical of order n the root is s = σ ± if, the speed is f/n, and the supports are read at f.
So Z x = (s²M + sD + K) x = 0 has two real unknowns, σ and f, beside the shape x. One step is

    x ← −Δσ Z⁻¹ (∂Z/∂σ) x − Δf Z⁻¹ (∂Z/∂f) x

where Δσ and Δf are such that the new x has the product 1 with the old one.
"""

import numpy as np

from spinward.arrays import Complexes, Floats, Ints, chunks
from spinward.models.dynamics.modal import matrices
from spinward.models.dynamics.modal.system import System

_MOST_STEPS = 10
# No step is longer than this share of the frequency.
_LONGEST_STEP = 0.3
# The share of the frequency over which the matrices' change is measured.
_DIFFERENCE = 1e-7
# A step starts a hair off its estimate, so that Z is regular even where that is exact.
_BESIDE_ROOT = 1 + 1e-10 + 0j


def refine_crossings(
    system: System,
    designs: Ints,
    roots: Complexes,
    shapes: Complexes,
    order: float,
    last_step: float,
) -> tuple[Complexes, Complexes]:
    """Converge on the root at a critical speed, from each estimate.

    Parameters
    ----------
    system
        All designs.
    designs, roots
        Each (cases,): which design, and an estimate of σ ± if in 1/s.
    shapes
        Estimates of x, (cases, planes × modes).
    order
        The frequency of the excitation over the speed.
    last_step
        A step under this share of the frequency is the last. It leaves an error near its square.

    Returns
    -------
    The roots, with NaN for one that does not converge, and their shapes of unit length.
    """
    roots = roots.copy()
    shapes = shapes / np.linalg.norm(shapes, axis=1, keepdims=True)
    pending = np.flatnonzero(np.isfinite(roots))
    for _ in range(_MOST_STEPS):
        if len(pending) == 0:
            break
        previous = roots[pending]
        for chunk in chunks(len(pending), matrices.cases_per_chunk(system)):
            cases = pending[chunk]
            roots[cases], shapes[cases] = _step(
                system, designs[cases], roots[cases], shapes[cases], order
            )
        # One that has become NaN is left as it is.
        pending = pending[abs(roots[pending] - previous) > last_step * abs(previous.imag)]
    roots[pending] = np.nan
    return roots, shapes


def _step(
    system: System, designs: Ints, roots: Complexes, shapes: Complexes, order: float
) -> tuple[Complexes, Complexes]:
    """One step of the module's docstring."""
    roots = roots * _BESIDE_ROOT
    direction = np.sign(roots.imag)
    frequency: Floats = np.abs(roots.imag)
    s = roots[:, None]
    at_root = matrices.system_matrices(system, designs, frequency / order, frequency)
    beside = frequency * (1 + _DIFFERENCE)
    beside_root = matrices.system_matrices(system, designs, beside / order, beside)
    mass_x, damping_x, stiffness_x = (_times(matrix, shapes) for matrix in at_root)
    next_mass_x, next_damping_x, next_stiffness_x = (_times(m, shapes) for m in beside_root)

    by_sigma = 2 * s * mass_x + damping_x
    change = s**2 * (next_mass_x - mass_x) + s * (next_damping_x - damping_x)
    change += next_stiffness_x - stiffness_x
    by_frequency = 1j * direction[:, None] * by_sigma + change / (beside - frequency)[:, None]

    dynamic_stiffness = matrices.combine(at_root, roots)
    responses = np.linalg.solve(dynamic_stiffness, np.stack([by_sigma, by_frequency], axis=2))
    a, b = (shapes.conj()[:, None] @ responses)[:, 0].T
    # Cramer's rule, for the real and imaginary parts of a Δσ + b Δf = −1.
    determinant = (a.conj() * b).imag
    steps = np.column_stack([-b.imag, a.imag]) / determinant[:, None]
    next_shapes = -(responses @ steps[..., None])[..., 0]
    next_shapes /= np.linalg.norm(next_shapes, axis=1, keepdims=True)

    step = steps[:, 0] + 1j * direction * steps[:, 1]
    step /= np.maximum(abs(step) / (_LONGEST_STEP * frequency), 1)
    return roots + step, next_shapes


def _times(matrix: matrices.Matrices, shapes: Complexes) -> Complexes:
    """Each case's matrix times its shape."""
    if np.iscomplexobj(matrix):
        return np.asarray((matrix @ shapes[..., None])[..., 0])
    # Seen as two real columns, x multiplies a real matrix without a complex copy of that matrix.
    real_pairs: Floats = np.ascontiguousarray(shapes).view(float).reshape(*shapes.shape, 2)
    return np.asarray((matrix @ real_pairs).view(complex)[..., 0])
