"""A small basis that holds all motion up to a frequency, in coordinates where K = I.

It keeps the slow modes of (M + G, K). In the others, inertia is a small correction to the static
deflection, so their motion is a series: the static shapes under the support forces, the unbalances
and the slow modes' inertia, then the shapes under the inertia of those, and so on. Each term is
smaller than the last by a known factor, and terms are kept until they fall below a tolerance.
"""

from collections.abc import Callable

import numpy as np

from spinward.arrays import Floats

Inertia = Callable[[Floats], Floats]
"""M and G, each times the frequency squared, times some columns: (2, designs, rows, count)."""

# Modes up to this multiple of the frequency are kept whole.
WHOLE = 3.0
_MOST_TERMS, _FIRST_BLOCK, _ITERATIONS = 30, 12, 4


def completed(
    slow: Floats, loads: Floats, inertia: Inertia, tolerance: float, barred: Floats | None = None
) -> Floats | None:
    """The orthonormal `slow` modes, and the series for some static `loads`, if that converges.

    The modes need not be exact: what they lack becomes a part of the series.
    """
    known = slow if barred is None else np.concatenate([barred, slow], axis=2)

    def beyond(columns: Floats) -> Floats:
        for _ in range(2):  # Once leaves the rounding error of the slowest mode.
            columns = columns - known @ (known.mT @ columns)
        return columns

    def next_term(columns: Floats) -> Floats:
        return beyond(np.concatenate(inertia(columns), axis=2)) if columns.size else columns

    static, whole = beyond(loads), np.linalg.norm(loads, axis=1, keepdims=True)
    # A load that the slow modes hold to rounding error needs no shape of its own.
    static /= np.maximum(np.linalg.norm(static, axis=1, keepdims=True), 1e-6 * whole + 1e-300)
    terms, term = list[Floats](), np.concatenate([static, next_term(slow)], axis=2)
    while (term := _significant(term, tolerance)).shape[2]:
        if len(terms) == _MOST_TERMS:
            return None
        terms.append(term)
        term = next_term(term)
    if not terms:
        return slow
    extra = _significant(np.concatenate(terms, axis=2), tolerance)
    basis = np.linalg.qr(np.concatenate([known, extra], axis=2))[0]
    return np.asarray(basis[..., known.shape[2] - slow.shape[2] :], float)


def slow_modes(inertia: Inertia, designs: int, size: int) -> Floats | None:
    """By subspace iteration, which needs no matrix. None if so many are slow that it cannot pay."""
    random, block = np.random.default_rng(0), np.empty((designs, size, 0))
    while 4 * (count := max(_FIRST_BLOCK, 2 * block.shape[2])) <= size:
        fresh = random.standard_normal((size, count - block.shape[2]))
        moved = np.concatenate([block, np.broadcast_to(fresh, (designs, *fresh.shape))], axis=2)
        for _ in range(_ITERATIONS):
            block = np.asarray(np.linalg.qr(moved)[0], float)
            moved = inertia(block).sum(axis=0)
        values, vectors = np.linalg.eigh(block.mT @ moved)
        if (values[:, 1] < WHOLE**-2 / 2).all():
            slow = max(int((values >= WHOLE**-2).sum(axis=1).max()), 1)
            return np.asarray(np.linalg.qr(moved @ vectors[..., : -slow - 1 : -1])[0], float)
    return None


def _significant(columns: Floats, tolerance: float) -> Floats:
    """The directions in which the columns of any design exceed the tolerance, at their sizes."""
    directions, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    count = int((sizes > tolerance).sum(axis=1).max())
    return np.asarray((directions * sizes[:, None])[..., :count])
