"""Damped natural frequencies at a given speed."""

import numpy as np

from spinward.arrays import Complexes, Floats, Ints, chunks, join, ragged, take
from spinward.errors import SolveError
from spinward.models.dynamics.free import eigenvalues as r
from spinward.models.dynamics.free.frequency_sweep import swept_modes
from spinward.models.dynamics.free.general_eigenproblem import spectrum
from spinward.models.dynamics.modal.matrices import at_once
from spinward.models.dynamics.modal.reduction import reduce
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.supports import Route

# A loss factor alone stays under this damping ratio. With a viscous damper beside it, the
# equivalent damper can grow until no root oscillates.
_MAY_VANISH = 0.4


def modes_up_to(system: System, rows: Ints, speed: Floats, top: Floats) -> Complexes:
    """The modes of the designs `rows`, each at its speed, in order of frequency up to `top`.

    On isotropic supports at rest, each frequency appears twice: whirling backward, and forward.
    """
    if not system.springs.depend_on_frequency:
        roots = spectrum(system, rows, speed, np.ones(len(rows)))
        roots[(roots.imag < 0) & (system.route == Route.ELLIPTIC)] = np.nan
    elif system.route == Route.FAST:
        parts = [
            _both_ways(take(system, rows[part]), speed[part], top[part])
            for part in chunks(len(rows), at_once(system))
        ]
        roots = join(parts)
    else:
        roots = swept_modes(system, rows, speed, top)
    return r.in_order(
        np.where(r.vibrates(roots) & (abs(roots.imag) <= top[:, None]), roots, np.nan)
    )


def lowest_modes(system: System, speed: Floats, count: int) -> tuple[System, Complexes]:
    """Each design's `count` lowest roots, padded with NaN, and a reduced system that has them."""
    resting = frequencies_at_rest(system)
    finite = np.isfinite(resting).sum(axis=1)
    rows = np.arange(len(system))
    last = np.where(finite, resting[rows, np.maximum(finite - 1, 0)], 1.0)
    top = 1.2 * np.minimum(resting[:, min(count // 2, resting.shape[1] - 1)], last)
    while True:
        small = reduce(system, np.maximum(top, speed))
        roots = modes_up_to(small, rows, speed, top)
        # Spin, or a support that is far stiffer than its average, can lift a mode over the last.
        short = (np.isfinite(roots).sum(axis=1) < count) & (top < 100 * np.maximum(last, speed))
        if not short.any():
            return small, roots[:, :count]
        top = np.where(short, 3 * top, top)


def frequencies_at_rest(system: System) -> Floats:
    """Those of the undamped system on its typical springs, lowest first, and then infinity."""
    values = np.linalg.eigvalsh(system.mass)[:, ::-1]
    real = values > 1e-12 * values[:, :1]
    return np.where(real, np.where(real, values, 1) ** -0.5, np.inf)


def _both_ways(system: System, speed: Floats, top: Floats) -> Complexes:
    """The fast route with a loss factor. Where a start goes astray, a sweep takes over."""
    try:
        return np.concatenate([_with_loss(system, speed, top, way) for way in (-1, 1)], axis=1)
    except SolveError:
        return swept_modes(system, np.arange(len(system)), speed, top)


def _with_loss(system: System, spin: Floats, top: Floats, direction: int) -> Complexes:
    """Roots of one direction. Those of the complex stiffness are within η² of them, and start."""
    matrix = r.first_order_matrix(system, spin, system.dampers.viscous, direction)
    eigenvalues, vectors = np.linalg.eig(matrix)
    starts = r.invert(eigenvalues)
    usable = (direction * starts.imag > 0) & (r.damping_ratio(starts) < r.MOST_DAMPING_RATIO)
    # The damper of a loss factor lowers a frequency by less than that.
    rows, columns = np.nonzero(usable & (abs(starts.imag) <= 2 * top[:, None]))
    starts, shapes = starts[rows, columns], vectors[rows, : matrix.shape[1] // 2, columns]
    roots, shapes = r.refine(take(system, rows), starts, shapes, spin[rows])
    lost = np.isnan(roots) & (r.damping_ratio(starts) < _MAY_VANISH)
    if lost.any() or r.repeated(rows, roots, shapes).any():
        raise SolveError("A mode with a loss factor did not converge on a frequency of its own.")
    return ragged(rows, roots, len(system))
