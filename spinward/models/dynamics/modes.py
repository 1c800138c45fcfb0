"""Damped natural frequencies at a given speed."""

import numpy as np

from spinward.arrays import Complexes, Floats, ragged, take
from spinward.errors import SolveError
from spinward.models.dynamics import roots as r
from spinward.models.dynamics.modal import System

# A loss factor alone stays under this damping ratio. With a viscous damper beside it, the
# equivalent damper can grow until no root oscillates.
_MAY_VANISH = 0.4


def lowest_modes(system: System, spin: Floats, count: int) -> Complexes:
    """Each design's `count` lowest roots, in order of frequency, padded with NaN.

    At rest, each frequency appears twice: whirling backward, and forward.
    """
    if system.dampers.hysteretic.any():
        roots = np.concatenate([_with_loss(system, spin, count, way) for way in (-1, 1)], axis=1)
    else:
        roots = r.invert(
            np.linalg.eigvals(r.first_order_matrix(system, spin, system.dampers.viscous))
        )
    return in_order(np.where(r.damping_ratio(roots) < r.MOST_DAMPING_RATIO, roots, np.nan))[
        :, :count
    ]


def in_order(roots: Complexes) -> Complexes:
    """Sort each row by frequency, with backward first among equals, and NaN last."""
    key = np.where(np.isnan(roots), np.inf, abs(roots.imag) * (1 + 1e-8 * np.sign(roots.imag)))
    ordered = np.take_along_axis(roots, key.argsort(axis=1), axis=1)
    return ordered[:, : np.isfinite(key).sum(1).max(initial=0)]


def _with_loss(system: System, spin: Floats, count: int, direction: int) -> Complexes:
    """Roots of one direction. Those of the complex stiffness are within η² of them, and start."""
    matrix = r.first_order_matrix(system, spin, system.dampers.viscous, direction)
    eigenvalues, vectors = np.linalg.eig(matrix)
    starts = r.invert(eigenvalues)
    usable = (direction * starts.imag > 0) & (r.damping_ratio(starts) < r.MOST_DAMPING_RATIO)
    rank = np.where(usable, abs(starts.imag), np.inf).argsort(axis=1).argsort(axis=1)
    # Spares, for those that change places or turn out overdamped.
    rows, columns = np.nonzero(usable & (rank < count + len(system.dampers.springs)))
    starts, shapes = starts[rows, columns], vectors[rows, : matrix.shape[1] // 2, columns]
    roots, shapes = r.refine(take(system, rows), starts, shapes, spin[rows])
    lost = np.isnan(roots) & (r.damping_ratio(starts) < _MAY_VANISH)
    if lost.any() or r.repeated(rows, roots, shapes).any():
        raise SolveError("A mode with a loss factor did not converge on a frequency of its own.")
    return ragged(rows, roots, len(system))
