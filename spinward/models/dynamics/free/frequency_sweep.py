"""Roots whose frequency is the one at which the supports are read, by a sweep of that frequency.

At a fixed speed these are the modes of supports that depend on frequency. With the speed tied to
the frequency they are the critical speeds.

Each root has a distance from the region {|ω| ≤ f, |s| ≤ 2.5 f}, whose straight edges hold all roots
that vibrate at f. Sorted, those distances are continuous in f, however the modes cross, merge or
become overdamped. So their zeros are all the answers, and no mode has to be followed.
"""

import numpy as np

from spinward.arrays import Complexes, Floats, Ints, ragged
from spinward.models.dynamics.free.eigenvalues import in_order, vibrates
from spinward.models.dynamics.free.general_eigenproblem import spectrum
from spinward.models.dynamics.free.root_finding import all_zeros
from spinward.models.dynamics.modal import matrices
from spinward.models.dynamics.modal.system import System

_STEPS_PER_OCTAVE = 3


def swept_criticals(system: System, top: Floats, order: float = 1.0) -> Complexes:
    """The root at each critical speed of an order, up to the speed `top`: (designs, roots)."""
    knots = np.append(order * system.springs.knots(False), system.springs.knots(True))
    rows = np.arange(len(system))
    rungs = ladder(system.slowest, order * top, knots, _STEPS_PER_OCTAVE)
    return _crossings(system, rows, np.zeros(len(rows)), 1 / order, rungs, 1e-10)


def swept_modes(
    system: System, rows: Ints, speed: Floats, top: Floats, tolerance: float = 1e-10
) -> Complexes:
    """The modes of the designs `rows`, each at its speed, up to the frequency `top`."""
    rungs = ladder(system.slowest[rows], top, system.springs.knots(True), 1)
    return _crossings(system, rows, speed, 0.0, rungs, tolerance)


def ladder(slowest: Floats, top: Floats, knots: Floats, steps: int) -> Floats:
    """Logarithms of the frequencies to start from, (families, rungs). Some repeat."""
    top = np.log(top)[:, None]
    bottom = np.minimum(np.log(slowest)[:, None], top) - np.log(3)
    step = np.log(2) / steps
    rungs = top - step * np.arange(int((top - bottom).max() / step) + 2)
    # Supports may be far softer at a low speed or frequency than they are on average.
    soft = bottom - np.log([3, 10, 100, 1e4])
    tabled = np.minimum(np.log(knots[knots > 0]), top)
    return np.concatenate([np.where(rungs > bottom - step, rungs, top), soft, tabled], axis=1)


def _crossings(
    system: System, rows: Ints, speed: Floats, ratio: float, rungs: Floats, tolerance: float
) -> Complexes:
    """Each family turns at `speed` plus `ratio` times the frequency."""

    def distances(families: Ints, logarithm: Floats) -> tuple[Floats, Complexes]:
        frequency = np.exp(logarithm)
        roots = spectrum(system, rows[families], speed[families] + ratio * frequency, frequency)
        size = np.maximum(abs(roots.imag), abs(roots) / 2.5) / frequency[:, None]
        distance = np.fmin(np.log(size + 1e-300), 40).clip(-40)
        # The two roots of a conjugate pair are neighbours, so every other one counts each once.
        order = distance.argsort(axis=1)[:, :: matrices.planes(system)]
        return np.take_along_axis(distance, order, 1), np.take_along_axis(roots, order, 1)

    starts = np.arange(len(rows)).repeat(rungs.shape[1]), rungs.ravel()
    families, ranks, found = all_zeros(lambda *at: distances(*at)[0], *starts, tolerance)
    distance, roots = distances(families, found)
    roots = _distinct(distance, roots, ranks) if len(families) else np.empty(0, complex)
    kept = vibrates(roots) & (abs(abs(roots.imag) / np.exp(found) - 1) < 1e3 * tolerance)
    return in_order(ragged(families[kept], roots[kept], len(rows)))


def _distinct(distance: Floats, roots: Complexes, ranks: Ints) -> Complexes:
    """The root of each rank. Roots of one frequency, as at rest, rank by direction and damping."""
    each = np.arange(len(ranks))
    own = distance[each, ranks, None]
    tied = abs(distance - own) < 1e-9
    order = np.lexsort((-roots.real, roots.imag > 0, np.where(tied, own, distance)))
    return roots[each, order[each, ranks]]
