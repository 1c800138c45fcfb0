"""Critical speeds: where a damped natural frequency equals the speed."""

import numpy as np

from spinward.arrays import Bools, Complexes, Floats, ragged, take
from spinward.models.dynamics import roots as r
from spinward.models.dynamics.modal import System
from spinward.models.dynamics.modes import in_order

# While damping forces stay under this share of the elastic ones, they move a critical by a few
# per cent, and add none. Undamped criticals up to `_REACH` times the top are then all the starts.
_LIGHT = 0.35
_REACH = 1.3
_SWEEP_STEPS_PER_OCTAVE = 8


def undamped(system: System, direction: int) -> tuple[Floats, Floats]:
    """Undamped criticals, infinite where a mode has none, and their vectors as columns.

    They are the positive eigenvalues 1/Ω² of (M − G, K), forward, and of (M + G, K), backward.
    """
    if direction > 0:
        values = system.eigenvalues
        vectors = np.broadcast_to(np.eye(values.shape[1]), system.gyroscopic.shape)
    else:
        values, vectors = np.linalg.eigh(system.mass + system.gyroscopic)
    real = values > 1e-13 * abs(values).max(axis=1, keepdims=True, initial=0)
    return np.where(real, np.where(real, values, 1) ** -0.5, np.inf), vectors


def critical_roots(system: System, top: Floats, direction: int) -> Complexes:
    """The root σ ± iΩ at each critical speed Ω up to `top`, lowest first, padded with NaN.

    `direction` is 1 for forward whirl, and −1 for backward.
    """
    speeds, vectors = undamped(system, direction)
    rows, columns = np.nonzero(speeds <= _REACH * top[:, None])
    found = 1j * direction * speeds[rows, columns]
    doubtful = np.zeros(len(system), dtype=bool)
    if system.dampers.springs:
        shapes = vectors[rows, :, columns].astype(complex)
        found, shapes = r.refine(take(system, rows), found, shapes, None)
        sound = r.damping_ratio(found) < r.MOST_DAMPING_RATIO
        doubtful[rows[~sound | r.repeated(rows, found, shapes)]] = True
    within = abs(found.imag) <= top[rows]
    table = ragged(rows[within], found[within], len(system))

    heavy = np.flatnonzero(~doubtful & ~_lightly_damped(system, _REACH * top))
    if len(heavy):
        below = _modes_below(take(system, heavy), top[heavy], direction)
        doubtful[heavy] = below != np.isfinite(table[heavy]).sum(1)
    for row in np.flatnonzero(doubtful):
        swept = _sweep(take(system, np.array([row])), top[row], direction)
        table = np.pad(
            table, ((0, 0), (0, max(0, len(swept) - table.shape[1]))), constant_values=np.nan
        )
        table[row] = np.pad(swept, (0, table.shape[1] - len(swept)), constant_values=np.nan)
    return in_order(table)


def _lightly_damped(system: System, frequency: Floats) -> Bools:
    """Two bounds on the norm of the damping matrix, in coordinates where that of K is 1."""
    dampers = system.dampers
    force = dampers.viscous * frequency[:, None] + dampers.hysteretic
    by_spring = (force / system.stiffness[:, list(dampers.springs)]).max(axis=1, initial=0)
    by_trace = (force * (dampers.rows**2).sum(2)).sum(1)
    light: Bools = np.minimum(by_spring, by_trace) <= _LIGHT
    return light


def _all_roots(system: System, speed: Floats) -> Complexes:
    """Every root at a speed, with the loss factors as dampers at that speed."""
    viscous = system.dampers.viscous + system.dampers.hysteretic / speed[:, None]
    return r.invert(np.linalg.eigvals(r.first_order_matrix(system, speed, viscous)))


def _modes_below(system: System, speed: Floats, direction: int) -> Floats:
    """How many modes lie below the speed: each has crossed it once."""
    roots = _all_roots(system, speed)
    frequency = direction * roots.imag
    vibrating = r.damping_ratio(roots) < r.MOST_DAMPING_RATIO
    count: Floats = (vibrating & (frequency > 0) & (frequency <= speed[:, None])).sum(1)
    return count


def _sweep(system: System, top: float, direction: int) -> Complexes:
    """One design's critical roots the slow way, for damping that reshapes the modes.

    Each root has a distance from the region {ω ≤ Ω, |s| ≤ 2.5 Ω}, whose straight edge holds all
    roots that vibrate. Sorted, those distances are continuous in Ω, so bisection finds their zeros.
    """
    from scipy.optimize import brentq  # Slow to import, and seldom needed.

    def distances(speeds: Floats) -> tuple[Floats, Complexes]:
        roots = _all_roots(take(system, np.zeros(len(speeds), dtype=np.intp)), speeds)
        scaled = roots / speeds[:, None]
        distance = np.fmin(np.maximum(direction * scaled.imag - 1, abs(scaled) - 2.5), 10)
        order = distance.argsort(axis=1)
        return np.take_along_axis(distance, order, 1), np.take_along_axis(roots, order, 1)

    def distance(speed: float, rank: int) -> float:
        return float(distances(np.array([speed]))[0][0, rank])

    bottom = 0.2 * min(undamped(system, -1)[0].min(), top)
    grid = np.geomspace(bottom, top, int(_SWEEP_STEPS_PER_OCTAVE * np.log2(top / bottom)) + 2)
    inside = np.concatenate([distances(part)[0] for part in np.array_split(grid, 8)]) <= 0
    found = []
    for step, rank in zip(*np.nonzero(inside[1:] != inside[:-1]), strict=True):
        speed = brentq(distance, grid[step], grid[step + 1], args=(int(rank),), rtol=1e-11)
        root = distances(np.array([speed]))[1][0, rank]
        crosses = abs(direction * root.imag / speed - 1) < 1e-6
        if crosses and r.damping_ratio(root) < r.MOST_DAMPING_RATIO:
            found.append(root)
    return np.array(found, dtype=complex)
