"""A small basis that holds all motion up to a frequency ω, in coordinates where K = I.

It keeps the slow modes of (M + G, K). In the others, inertia is a small correction to the static
deflection, so their motion is a series: the static shapes under the support forces, the unbalances
and the slow modes' inertia, then the shapes under the inertia of those, and so on. Each term is
smaller than the last by a known factor, and terms are kept until they fall below a tolerance.

The shaft's own damping loads every strain, so its forces enter the series as those of inertia do.
"""

from collections.abc import Callable

import numpy as np

from spinward.arrays import Floats

InertiaProduct = Callable[[Floats], Floats]
"""From columns x, (designs, size, columns), to ω²Mx and ω²Gx: (2, designs, size, columns).

For `augmented_basis`, any forces of damping follow along the first axis.
"""

# A mode is slow, and kept whole, up to this multiple of the frequency.
SLOW_MODE_RATIO = 3.0
# The same as an eigenvalue of ω² (M + G).
LEAST_SLOW_EIGENVALUE = SLOW_MODE_RATIO**-2

# Damping enters the series at no more than this share of the elastic force. It is a few constant
# factors on the strains, so the first terms span all that it does, however large it is.
MOST_DAMPING_SHARE = 0.25

_MOST_TERMS = 30
# A load of which the slow modes leave less than this share is theirs, to rounding error.
_NEGLIGIBLE_LOAD = 1e-6
_FIRST_BLOCK_WIDTH = 12
_SUBSPACE_ITERATIONS = 4
# Subspace iteration pays only while the whole space is this many times as wide as its block.
_LEAST_SAVING = 4


def augmented_basis(
    slow_modes: Floats,
    loads: Floats,
    inertia_times: InertiaProduct,
    tolerance: float,
    excluded: Floats | None = None,
) -> Floats | None:
    """The slow modes, and the series of static corrections in the module's docstring.

    Parameters
    ----------
    slow_modes
        Orthonormal, (designs, size, modes). They need not be exact: what they lack becomes a part
        of the series.
    loads
        (designs, size, loads). Since K = I, these are their static deflections too.
    inertia_times
        The product with the inertia at the highest frequency.
    tolerance
        The share of a deflection that may be left out.
    excluded
        Orthonormal directions that the basis must not have, (designs, size, directions).

    Returns
    -------
    Orthonormal columns, (designs, size, columns), or None if the series does not converge.
    """
    spanned = slow_modes if excluded is None else np.concatenate([excluded, slow_modes], axis=2)

    def remainder(columns: Floats) -> Floats:
        """By Gram and Schmidt, twice: once leaves the rounding error of the slowest mode."""
        for _ in range(2):
            columns = columns - spanned @ (spanned.mT @ columns)
        return columns

    def next_term(columns: Floats) -> Floats:
        if columns.size == 0:
            return columns
        return remainder(np.concatenate(inertia_times(columns), axis=2))

    static_shapes = remainder(loads)
    least_norm = _NEGLIGIBLE_LOAD * np.linalg.norm(loads, axis=1, keepdims=True) + 1e-300
    static_shapes /= np.maximum(np.linalg.norm(static_shapes, axis=1, keepdims=True), least_norm)

    terms: list[Floats] = []
    first_term = np.concatenate([static_shapes, next_term(slow_modes)], axis=2)
    term = _significant_directions(first_term, tolerance)
    while term.shape[2]:
        if len(terms) == _MOST_TERMS:
            return None
        terms.append(term)
        term = _significant_directions(next_term(term), tolerance)
    if not terms:
        return slow_modes
    corrections = _significant_directions(np.concatenate(terms, axis=2), tolerance)
    basis = _orthonormalise(np.concatenate([spanned, corrections], axis=2))
    excluded_count = spanned.shape[2] - slow_modes.shape[2]
    return basis[..., excluded_count:]


def find_slow_modes(inertia_times: InertiaProduct, designs: int, size: int) -> Floats | None:
    """Approximate slow modes by subspace iteration, which needs no matrix.

    The block of trial vectors doubles until it reaches well beyond the slow modes.

    Parameters
    ----------
    inertia_times
        The product with the inertia at the highest frequency.
    designs, size
        The number of designs, and of coordinates.

    Returns
    -------
    Orthonormal columns, (designs, size, modes), or None if so many are slow that it cannot pay.
    """
    random = np.random.default_rng(0)
    block = np.empty((designs, size, 0))
    width = _FIRST_BLOCK_WIDTH
    while _LEAST_SAVING * width <= size:
        new_columns = random.standard_normal((size, width - block.shape[2]))
        new_columns = np.broadcast_to(new_columns, (designs, *new_columns.shape))
        iterate = np.concatenate([block, new_columns], axis=2)
        for _ in range(_SUBSPACE_ITERATIONS):
            block = _orthonormalise(iterate)
            iterate = inertia_times(block).sum(axis=0)
        eigenvalues, eigenvectors = np.linalg.eigh(block.mT @ iterate)
        has_two_fast_modes = eigenvalues[:, 1] < LEAST_SLOW_EIGENVALUE / 2
        if has_two_fast_modes.all():
            slow_count = max(int((eigenvalues >= LEAST_SLOW_EIGENVALUE).sum(axis=1).max()), 1)
            slowest_first = eigenvectors[..., ::-1]
            return _orthonormalise(iterate @ slowest_first[..., :slow_count])
        width *= 2
    return None


def _orthonormalise(columns: Floats) -> Floats:
    orthonormal, _ = np.linalg.qr(columns)
    return np.asarray(orthonormal, float)


def _significant_directions(columns: Floats, tolerance: float) -> Floats:
    """The directions in which the columns of any design exceed the tolerance, at their sizes."""
    directions, singular_values, _ = np.linalg.svd(columns, full_matrices=False)
    count = int((singular_values > tolerance).sum(axis=1).max())
    return np.asarray((directions * singular_values[:, None])[..., :count])
