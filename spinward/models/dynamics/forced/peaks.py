"""The true maximum of a response between rest and a speed.

Each peak is closed in on by a few rounds of many speeds. SciPy's `find_minimum` needs under half as
many speeds, but more calls. It takes up to three times as long for one design, and about as long
for a large batch on the fast route. It wins only on large batches of the dense routes, and it is
slow to import, which an analysis of one design would pay.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Complexes, Floats, Ints, take
from spinward.models.dynamics.free.eigenvalues import speeds_around
from spinward.models.dynamics.modal.system import System

Amplitude = Callable[[System, Floats], Floats]
"""From a system and speeds in rad/s, (designs, speeds), to a real amplitude of the same shape."""

# A geometric grid, from the lowest critical over `_GRID_MARGIN` up to the top speed.
_GRID_EXPONENTS = np.linspace(1, 0, 48)
_GRID_MARGIN = 4
# More speeds around each critical, in units of its half width.
_HALF_WIDTHS = np.array([-4, -2, -1, -0.5, 0, 0.5, 1, 2, 4])
# Speeds that differ by less than this share count as one.
_SAME_SPEED = 1e-8
# Each round narrows a peak's bracket to about a quarter. −1 and 1 are its ends, and 0 is the best.
_BRACKET_GRID = np.linspace(-1, 1, 9)
_ROUNDS = 7
# A peak is unbounded if, this share of its speed away, the response is lower by this factor.
_UNBOUNDED_OFFSET = 1e-5
_UNBOUNDED_RATIO = 1e3


@dataclass(frozen=True)
class Peaks:
    """The local maxima of some response curves.

    Attributes
    ----------
    designs, speeds, heights
        Of each maximum, (peaks,). Speeds are in rad/s.
    grid_speeds, grid_amplitudes
        The curves that they were seen on, (designs, speeds).
    """

    designs: Ints
    speeds: Floats
    heights: Floats
    grid_speeds: Floats
    grid_amplitudes: Floats


def highest_peak(
    system: System, amplitude: Amplitude, top_speed: Floats, roots: Complexes
) -> tuple[Floats, Floats]:
    """The highest amplitude from rest to a speed, and where it occurs.

    Parameters
    ----------
    system, amplitude, top_speed, roots
        As in `local_peaks`.

    Returns
    -------
    The amplitude in its own unit, and its speed in rad/s, each (designs,).
    """
    peaks = local_peaks(system, amplitude, top_speed, roots)
    height = peaks.grid_amplitudes.max(axis=1)
    speed = top_speed.copy()
    # A design's highest peak is written last, and among equally high ones that of the lowest speed.
    order = np.lexsort((-peaks.speeds, peaks.heights))
    height[peaks.designs[order]] = peaks.heights[order]
    speed[peaks.designs[order]] = peaks.speeds[order]
    at_rest = peaks.grid_amplitudes[:, 0]  # A constant force acts there too.
    is_highest_at_rest = (at_rest >= height) & (at_rest > 0)
    return np.where(is_highest_at_rest, at_rest, height), np.where(is_highest_at_rest, 0, speed)


def local_peaks(system: System, amplitude: Amplitude, top_speed: Floats, roots: Complexes) -> Peaks:
    """Every local maximum up to a speed, and that speed itself if the curve rises there.

    A grid finds the broad peaks, and points around the critical speeds the narrow ones. Each is
    then closed in on. A resonance that nothing damps gives infinity.

    Parameters
    ----------
    system, amplitude
        The designs, and which of their responses.
    top_speed
        In rad/s, (designs,).
    roots
        Those at the critical speeds, in 1/s, (designs, criticals), padded with NaN.
    """
    grid = _search_grid(system, top_speed, roots)
    curves = amplitude(system, grid)
    rises = curves[:, 1:-1] > curves[:, :-2]
    then_falls = curves[:, 1:-1] >= curves[:, 2:]
    designs, lower_end = np.nonzero(rises & then_falls)
    if len(designs) == 0:
        return Peaks(designs, np.empty(0), np.empty(0), grid, curves)

    system_by_peak = take(system, designs)
    peaks = np.arange(len(designs))
    trials = grid[designs]
    best_index = lower_end + 1
    for _ in range(_ROUNDS):
        best = trials[peaks, best_index, None]
        gap_below = best - trials[peaks, best_index - 1, None]
        gap_above = trials[peaks, best_index + 1, None] - best
        # Half the points on each side of the best so far, which therefore is never lost.
        trials = best + np.where(_BRACKET_GRID < 0, gap_below, gap_above) * _BRACKET_GRID
        amplitudes = amplitude(system_by_peak, trials)
        best_index = 1 + amplitudes[:, 1:-1].argmax(axis=1)
    speeds = trials[peaks, best_index]
    heights = amplitudes[peaks, best_index]

    beside = amplitude(system_by_peak, speeds[:, None] * (1 - _UNBOUNDED_OFFSET))[:, 0]
    heights[heights > _UNBOUNDED_RATIO * beside] = np.inf
    return Peaks(designs, speeds, heights, grid, curves)


def _search_grid(system: System, top_speed: Floats, roots: Complexes) -> Floats:
    """Ascending speeds from 0 to the top, which is repeated so that it can be a maximum."""
    top = top_speed[:, None]
    lowest_critical = abs(system.eigenvalues).max(axis=1, initial=0) ** -0.5 / system.order
    bottom = np.minimum(lowest_critical[:, None], top) / _GRID_MARGIN
    geometric = top * (bottom / top) ** _GRID_EXPONENTS
    around_criticals = speeds_around(roots, _HALF_WIDTHS) / system.order
    speeds = np.concatenate([np.zeros_like(top), geometric, around_criticals, top], axis=1)
    speeds = np.sort(np.fmin(speeds, top).clip(0), axis=1)  # `fmin` turns NaN into the top.
    # Two criticals may coincide. A speed that came twice would leave its peak half a bracket.
    is_repeat = np.diff(speeds, prepend=-1.0) <= _SAME_SPEED * speeds
    return np.sort(np.where(is_repeat, top, speeds), axis=1)
