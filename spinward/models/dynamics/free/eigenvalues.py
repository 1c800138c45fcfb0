"""Roots s = σ + iω of the free vibration, det[s²M + s(C + H/|ω| − iΩG) + K] = 0.

H holds the loss factors: each is the viscous damper ηk/|ω| at the root's own frequency.
The matrices here are those of the fast route.
"""

import numpy as np

from spinward.arrays import Bools, Complexes, Floats, Ints, take
from spinward.models.dynamics.modal.system import Plain

# A root damped more than this dies within a fraction of a turn, and counts as no vibration.
MOST_DAMPING_RATIO = 0.9
# A damping ratio between this and its negative is rounding error.
NEUTRAL = 1e-7
# Where a shaft has no mass, rounding leaves roots that are this far, or further, above the lowest.
_INFINITE = 1e6


def damping_ratio(roots: Complexes) -> Floats:
    return -roots.real / abs(roots)


def vibrates(roots: Complexes) -> Bools:
    return (damping_ratio(roots) < MOST_DAMPING_RATIO) & (abs(roots.imag) > 1e-6 * abs(roots))


def log_decrement(roots: Complexes) -> Floats:
    """−2π σ/|ω|, which is negative for a mode that grows. Growth by rounding error counts as 0."""
    decrement = -2 * np.pi * roots.real / abs(roots.imag)
    return np.where((decrement <= 0) & (damping_ratio(roots) >= -NEUTRAL), 0.0, decrement)


def in_order(roots: Complexes) -> Complexes:
    """Sort each row by frequency, with backward first among equals, and NaN last."""
    key = np.where(np.isnan(roots), np.inf, abs(roots.imag) * (1 + 1e-8 * np.sign(roots.imag)))
    ordered = np.take_along_axis(roots, key.argsort(axis=1), axis=1)
    return ordered[:, : np.isfinite(key).sum(1).max(initial=0)]


def first_order_matrix(system: Plain, spin: Floats, viscous: Floats, loss: int = 0) -> Complexes:
    """A matrix whose eigenvalues are 1/s, so that a singular M does no harm.

    `viscous` gives each damper's coefficient. With `loss` = ±1, K gains ±iH.
    """
    values, vectors = np.linalg.eigh(system.mass)
    values[values < 1e-15 * values.max(axis=1, keepdims=True, initial=0)] = 0
    root = vectors * np.sqrt(values)[:, None]
    velocity = system.dampers.matrix(viscous) - 1j * spin[:, None, None] * system.gyroscopic
    top = -np.concatenate([velocity, root], axis=2)
    if loss:
        stiffness = np.eye(root.shape[1]) + system.dampers.matrix(
            1j * loss * system.dampers.hysteretic
        )
        top = np.linalg.solve(stiffness, top)
    return np.concatenate([top, np.concatenate([root.mT, 0 * root], axis=2)], axis=1)


def invert(eigenvalues: Complexes) -> Complexes:
    """Roots from the eigenvalues of `first_order_matrix`. Infinite ones become NaN."""
    sizes = abs(eigenvalues)
    finite = sizes * _INFINITE > sizes.max(axis=1, keepdims=True, initial=0)
    return np.where(finite, 1 / np.where(finite, eigenvalues, 1), np.nan)


def refine(
    system: Plain, roots: Complexes, vectors: Complexes, spin: Floats | None
) -> tuple[Complexes, Complexes]:
    """Improve one root and vector of each design, by Rayleigh quotient iteration.

    With no `spin`, the machine turns at the root's own frequency, which makes it a critical speed.
    A root that does not converge, or that changes its direction, comes back as NaN.
    """
    found, shapes = np.full(len(roots), np.nan, complex), vectors.copy()
    active, direction = np.arange(len(roots)), np.sign(roots.imag)
    mass, identity = system.mass, np.eye(vectors.shape[1])
    for step in range(12):
        previous, roots = roots, _rayleigh(system, mass, roots, vectors, spin)
        done = (abs(roots - previous) < 1e-8 * abs(roots)) & (step > 0)
        kept = roots.imag * direction[active] > 0
        found[active[done & kept]], shapes[active[done]] = roots[done & kept], vectors[done]
        rest = np.flatnonzero(kept & ~done)
        if len(rest) == 0:
            break
        if len(rest) < len(active):
            system, mass, roots, vectors = (
                take(system, rest),
                mass[rest],
                roots[rest],
                vectors[rest],
            )
            active, spin = active[rest], None if spin is None else spin[rest]
        # A hair off the root, so that a mode which no damper touches leaves the matrix regular.
        s, frequency = (roots * (1 + 1e-11))[:, None], abs(roots.imag)[:, None]
        turning = frequency if spin is None else spin[:, None]
        matrix = system.dampers.matrix(
            s * (system.dampers.viscous + system.dampers.hysteretic / frequency)
        )
        matrix += (s * s)[..., None] * mass
        matrix -= (1j * turning * s)[..., None] * system.gyroscopic
        matrix += identity
        vectors = np.linalg.solve(matrix, vectors[..., None])[..., 0]
        vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    return found, shapes


def _rayleigh(
    system: Plain, mass: Floats, roots: Complexes, vectors: Complexes, spin: Floats | None
) -> Complexes:
    """The root of xᵀ[…]x = 0 near each given one. The matrices are symmetric, not Hermitian."""

    def times(matrix: Floats) -> Complexes:
        pairs = np.ascontiguousarray(vectors).view(float).reshape(*vectors.shape, 2)
        return np.asarray((matrix @ pairs).view(complex)[..., 0])

    m, g = (vectors * times(mass)).sum(1), (vectors * times(system.gyroscopic)).sum(1)
    k, stretch = (vectors * vectors).sum(1), times(system.dampers.rows) ** 2
    c, h = (stretch * system.dampers.viscous).sum(1), (stretch * system.dampers.hysteretic).sum(1)
    return scalar_root((m, g, k, c, h), roots, spin, 3)


def scalar_root(
    terms: tuple[Complexes, ...], roots: Complexes, spin: Floats | None, steps: int
) -> Complexes:
    """Improve roots of m s² + (c + h/|ω| − iΩg) s + k, whose `terms` are m, g, k, c and h.

    The equation is not analytic in s, so Newton's method treats σ and ω as two real unknowns.
    """
    m, g, k, c, h = terms
    turning = 1j * g
    for _ in range(steps):
        frequency, inertia = abs(roots.imag), m * roots
        loss = h / frequency
        inner = inertia + c + loss - turning * (frequency if spin is None else spin)
        residual, by_sigma = inner * roots + k, inner + inertia
        slope = loss / roots.imag + (np.sign(roots.imag) * turning if spin is None else 0)
        by_omega = (1j * by_sigma - roots * slope).conj()
        step = (residual * by_omega).imag - 1j * (residual * by_sigma.conj()).imag
        roots = roots - step / (by_sigma * by_omega).imag
    return roots


def repeated(rows: Ints, roots: Complexes, vectors: Complexes) -> Bools:
    """Which roots repeat another of the same design, in value and in shape. `rows` ascend."""
    twice = np.zeros(len(rows), dtype=bool)
    for lag in range(1, np.bincount(rows).max(initial=0)):
        close = abs(roots[lag:] - roots[:-lag]) < 1e-6 * abs(roots[lag:])
        pairs = np.flatnonzero(close & (rows[lag:] == rows[:-lag]))
        twice[pairs] |= abs((vectors[pairs] * vectors[pairs + lag].conj()).sum(1)) > 0.999
    return twice
