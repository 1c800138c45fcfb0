"""The true maximum of a response between rest and a speed."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Complexes, Floats, Ints, take
from spinward.models.dynamics.modal.system import System

Amplitude = Callable[[System, Floats], Floats]

_GRID = np.linspace(1, 0, 48)
_HALF_WIDTHS = np.array([-4, -2, -1, -0.5, 0, 0.5, 1, 2, 4])
_ZOOM = np.linspace(0, 1, 9)
_ZOOMS = 7


@dataclass(frozen=True)
class Peaks:
    """The design, speed and height of each local maximum, and the curves that they were seen on."""

    rows: Ints
    speeds: Floats
    heights: Floats
    grid: Floats
    values: Floats


def find_peak(
    system: System, amplitude: Amplitude, top: Floats, roots: Complexes
) -> tuple[Floats, Floats]:
    """The highest `amplitude` up to the speed `top`, and the speed at which it occurs."""
    peaks = local_peaks(system, amplitude, top, roots)
    peak, where = peaks.values.max(axis=1), top.copy()
    # Among equally high peaks, the lowest speed is written last.
    order = np.lexsort((-peaks.speeds, peaks.heights))
    peak[peaks.rows[order]], where[peaks.rows[order]] = peaks.heights[order], peaks.speeds[order]
    return peak, where


def local_peaks(system: System, amplitude: Amplitude, top: Floats, roots: Complexes) -> Peaks:
    """Every local maximum up to `top`, and `top` itself if the curve rises there.

    A grid finds the broad peaks, and points around the critical `roots` the narrow ones. Each is
    then closed in on. A resonance that nothing damps gives infinity.
    """
    speeds = _candidates(system, top, roots)
    curves = amplitude(system, speeds)
    rising = curves[:, 1:-1] > curves[:, :-2]
    rows, before = np.nonzero(rising & (curves[:, 1:-1] >= curves[:, 2:]))
    if len(rows) == 0:
        return Peaks(rows, np.empty(0), np.empty(0), speeds, curves)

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
    return Peaks(rows, best, heights, speeds, curves)


def _candidates(system: System, top: Floats, roots: Complexes) -> Floats:
    """Speeds in ascending order, from 0 to `top`, which is repeated so that it can be a maximum."""
    lowest = abs(system.eigenvalues).max(axis=1, initial=0) ** -0.5
    bottom = np.minimum(lowest, top)[:, None] / 4
    grid = top[:, None] * (bottom / top[:, None]) ** _GRID
    width = np.maximum(abs(roots.real), 1e-6 * abs(roots.imag))
    near = (abs(roots.imag)[..., None] + width[..., None] * _HALF_WIDTHS).reshape(len(top), -1)
    speeds = np.concatenate([0 * bottom, grid, near, top[:, None]], axis=1)
    return np.sort(np.fmin(speeds, top[:, None]).clip(0), axis=1)
