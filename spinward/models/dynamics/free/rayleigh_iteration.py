"""Improve single roots s = σ + iω of the fast route's free vibration,

    [s²M + s (C + H/|ω| − iΩG) + K + (s − iΩ) R] x = 0,   with K = I

H holds the loss factors: each is the viscous damper ηk/|ω| at the root's own frequency. R is
the rotating damping. A rotating loss factor is allowed at a critical speed alone, where it adds
ηK/2Ω to R. The matrices are symmetric and not Hermitian, so products use xᵀ, without a conjugate.

Throughout, `spin` is Ω in rad/s. Where it is None, the machine turns at Ω = |ω|, which makes the
root that of a critical speed.
"""

from typing import NamedTuple

import numpy as np

from spinward.arrays import Bools, Complexes, Floats, Ints, take
from spinward.models.dynamics.modal.system import ModalMatrices

_MOST_ITERATIONS = 12
_NEWTON_STEPS = 3
# A root has converged once it changes by less than this share.
_TOLERANCE = 1e-8
# A hair off the root, so that a mode which no damper touches leaves the matrix regular.
_SHIFT = 1 + 1e-11
# Two roots are one if their values are this close, and the product of their unit shapes this large.
_SAME_ROOT = 1e-6
_SAME_SHAPE = 0.999


class ModalCoefficients(NamedTuple):
    """m = xᵀMx, g = xᵀGx, k = xᵀKx, c = xᵀCx, h = xᵀHx and any r = xᵀRx of some shapes x."""

    mass: Complexes
    gyroscopic: Complexes
    stiffness: Complexes
    viscous: Complexes
    hysteretic: Complexes
    rotating: Complexes | None = None


def refine_roots(
    system: ModalMatrices, roots: Complexes, shapes: Complexes, spin: Floats | None
) -> tuple[Complexes, Complexes]:
    """Improve one root and shape of each design, by Rayleigh quotient iteration.

    Each iteration finds the root of xᵀ[…]x = 0, and then a better x by inverse iteration.

    Parameters
    ----------
    system
        One design for each root.
    roots, shapes
        The estimates: (designs,) in 1/s, and (designs, modes).
    spin
        (designs,), or None: see the module's docstring.

    Returns
    -------
    The roots and their unit shapes. A root that does not converge, or that changes its direction of
    whirl, is NaN.
    """
    final_roots = np.full(len(roots), np.nan, complex)
    final_shapes = shapes.copy()
    direction = np.sign(roots.imag)
    pending = np.arange(len(roots))
    mass = system.mass
    for iteration in range(_MOST_ITERATIONS):
        previous = roots
        coefficients = _modal_coefficients(system, mass, roots, shapes)
        roots = solve_modal_equation(coefficients, roots, spin, _NEWTON_STEPS)
        converged = (abs(roots - previous) < _TOLERANCE * abs(roots)) & (iteration > 0)
        same_direction = roots.imag * direction[pending] > 0
        accepted = converged & same_direction
        final_roots[pending[accepted]] = roots[accepted]
        final_shapes[pending[converged]] = shapes[converged]

        remaining = np.flatnonzero(same_direction & ~converged)
        if len(remaining) == 0:
            break
        if len(remaining) < len(pending):
            pending = pending[remaining]
            system = take(system, remaining)
            mass = mass[remaining]
            roots = roots[remaining]
            shapes = shapes[remaining]
            spin = None if spin is None else spin[remaining]
        shapes = _inverse_iteration(system, mass, roots, shapes, spin)
    return final_roots, final_shapes


def _inverse_iteration(
    system: ModalMatrices, mass: Floats, roots: Complexes, shapes: Complexes, spin: Floats | None
) -> Complexes:
    """[…]⁻¹ x at the `roots`, scaled to unit length."""
    s = (roots * _SHIFT)[:, None]
    frequency = abs(roots.imag)[:, None]
    speed = frequency if spin is None else spin[:, None]
    dampers = system.dampers
    # Summed in place, since these are the largest arrays of the iteration.
    matrix = dampers.matrix(s * (dampers.viscous + dampers.hysteretic / frequency))
    matrix += (s * s)[..., None] * mass
    matrix -= (1j * speed * s)[..., None] * system.gyroscopic
    matrix += np.eye(system.mode_count)
    rotating = _rotating_matrix(system, roots)
    if rotating is not None:
        matrix += (s - 1j * speed)[..., None] * rotating
    improved: Complexes = np.linalg.solve(matrix, shapes[..., None])[..., 0]
    improved /= np.linalg.norm(improved, axis=1, keepdims=True)
    return improved


def _rotating_matrix(system: ModalMatrices, roots: Complexes) -> Floats | None:
    """R of the module's docstring, (designs, modes, modes), or None."""
    rotating = system.rotating_damping()
    if rotating is None:
        return None
    return np.asarray(rotating[:, 0] + rotating[:, 1] / (2 * abs(roots.imag))[:, None, None])


def _modal_coefficients(
    system: ModalMatrices, mass: Floats, roots: Complexes, shapes: Complexes
) -> ModalCoefficients:
    # Seen as two real columns, x multiplies a real matrix without a complex copy of that matrix.
    real_pairs = np.ascontiguousarray(shapes).view(float).reshape(*shapes.shape, 2)

    def times_shapes(matrix: Floats) -> Complexes:
        return np.asarray((matrix @ real_pairs).view(complex)[..., 0])

    stretch_squared = times_shapes(system.dampers.rows) ** 2
    rotating = _rotating_matrix(system, roots)
    return ModalCoefficients(
        mass=(shapes * times_shapes(mass)).sum(axis=1),
        gyroscopic=(shapes * times_shapes(system.gyroscopic)).sum(axis=1),
        stiffness=(shapes * shapes).sum(axis=1),
        viscous=(stretch_squared * system.dampers.viscous).sum(axis=1),
        hysteretic=(stretch_squared * system.dampers.hysteretic).sum(axis=1),
        rotating=None if rotating is None else (shapes * times_shapes(rotating)).sum(axis=1),
    )


def solve_modal_equation(
    coefficients: ModalCoefficients, roots: Complexes, spin: Floats | None, steps: int
) -> Complexes:
    """Improve roots of f(s) = m s² + (c + h/|ω| − iΩg) s + k + r (s − iΩ), by Newton's method.

    f is not analytic in s, so σ and ω are two real unknowns. With d the factor in first brackets,

        ∂f/∂σ = 2ms + d + r          ∂f/∂ω = i ∂f/∂σ + s ∂d/∂ω

    and Cramer's rule solves the real and imaginary parts of Δσ ∂f/∂σ + Δω ∂f/∂ω = f.

    Parameters
    ----------
    coefficients, roots
        Those of each equation, and an estimate of its root in 1/s. All have the same shape.
    spin
        Of that shape too, or None: see the module's docstring.
    steps
        How many steps to take.

    Returns
    -------
    The improved roots.
    """
    m, g, k, c, h, r = coefficients
    i_g = 1j * g
    s = roots
    for _ in range(steps):
        frequency = abs(s.imag)
        speed = frequency if spin is None else spin
        m_s = m * s
        loss_damper = h / frequency
        factor_of_s = m_s + c + loss_damper - i_g * speed
        residual = factor_of_s * s + k

        df_dsigma = factor_of_s + m_s
        minus_dd_domega = loss_damper / s.imag
        if spin is None:
            minus_dd_domega = minus_dd_domega + np.sign(s.imag) * i_g
        df_domega = 1j * df_dsigma - s * minus_dd_domega
        if r is not None:
            residual = residual + r * (s - 1j * speed)
            df_dsigma = df_dsigma + r
            slip_per_omega = 1 - np.sign(s.imag) if spin is None else 1
            df_domega = df_domega + 1j * r * slip_per_omega
        df_domega_conjugate = df_domega.conj()

        determinant = (df_dsigma * df_domega_conjugate).imag
        sigma_numerator = (residual * df_domega_conjugate).imag
        omega_numerator = -(residual * df_dsigma.conj()).imag
        s = s - (sigma_numerator + 1j * omega_numerator) / determinant
    return s


def is_duplicate(designs: Ints, roots: Complexes, shapes: Complexes) -> Bools:
    """Which roots repeat a later one of the same design, in value and in shape.

    Parameters
    ----------
    designs, roots
        Each root's design, ascending, and its value in 1/s: (roots,).
    shapes
        Of unit length, (roots, modes).
    """
    duplicate = np.zeros(len(designs), dtype=bool)
    for lag in range(1, np.bincount(designs).max(initial=0)):
        same_value = abs(roots[lag:] - roots[:-lag]) < _SAME_ROOT * abs(roots[lag:])
        if not same_value.any():
            continue
        first = np.flatnonzero(same_value & (designs[lag:] == designs[:-lag]))
        overlap = abs((shapes[first] * shapes[first + lag].conj()).sum(axis=1))
        duplicate[first] |= overlap > _SAME_SHAPE
    return duplicate
