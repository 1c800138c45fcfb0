"""The true maximum of a response between rest and a speed."""

from collections.abc import Callable

import numpy as np

from spinward.arrays import Complexes, Floats, take
from spinward.models.dynamics.modal import System

Amplitude = Callable[[System, Floats], Floats]

_GRID = np.linspace(1, 0, 48)
_HALF_WIDTHS = np.array([-4, -2, -1, -0.5, 0, 0.5, 1, 2, 4])
_ZOOM = np.linspace(0, 1, 9)
_ZOOMS = 7


def find_peak(
    system: System, amplitude: Amplitude, top: Floats, roots: Complexes
) -> tuple[Floats, Floats]:
    """The highest `amplitude` up to the speed `top`, and the speed at which it occurs.

    A grid finds the broad peaks, and points around the forward critical `roots` the narrow ones.
    Every local maximum is then closed in on. A resonance that nothing damps gives infinity.
    """
    speeds = _candidates(system, top, roots)
    values = amplitude(system, speeds)
    rising = values[:, 1:-1] > values[:, :-2]
    rows, before = np.nonzero(rising & (values[:, 1:-1] >= values[:, 2:]))
    peak, where = values.max(axis=1), top.copy()
    if len(rows) == 0:
        return peak, where

    local, each = take(system, rows), np.arange(len(rows))
    low, best, high = (speeds[rows, before + offset] for offset in range(3))
    for _ in range(_ZOOMS):
        # Half the points on each side of the best so far, which therefore is never lost.
        sides = np.where(_ZOOM < 0.5, (best - low)[:, None], (high - best)[:, None])
        trials = best[:, None] + sides * (2 * _ZOOM - 1)
        values = amplitude(local, trials)
        index = values[:, 1:-1].argmax(axis=1)
        low, best, high = (trials[each, index + offset] for offset in range(3))
    heights = values[each, index + 1]
    beside = amplitude(local, best[:, None] * (1 - 1e-5))[:, 0]
    heights[heights > 1e3 * beside] = np.inf
    # Among equally high peaks, the lowest speed is written last.
    order = np.lexsort((-best, heights))
    peak[rows[order]], where[rows[order]] = heights[order], best[order]
    return peak, where


def _candidates(system: System, top: Floats, roots: Complexes) -> Floats:
    """Speeds in ascending order, from 0 to `top`, which is repeated so that it can be a maximum."""
    lowest = abs(system.eigenvalues).max(axis=1, initial=0) ** -0.5
    bottom = np.minimum(lowest, top)[:, None] / 4
    grid = top[:, None] * (bottom / top[:, None]) ** _GRID
    width = np.maximum(-roots.real, 1e-6 * roots.imag)
    near = (roots.imag[..., None] + width[..., None] * _HALF_WIDTHS).reshape(len(top), -1)
    speeds = np.concatenate([0 * bottom, grid, near, top[:, None]], axis=1)
    return np.sort(np.fmin(speeds, top[:, None]).clip(0), axis=1)
