"""Whether free vibration can grow, and from which speed on."""

import numpy as np

from spinward.arrays import Bools, Floats, Ints
from spinward.errors import SolveError
from spinward.models.dynamics.free.crossings import swept_modes
from spinward.models.dynamics.free.modes import frequencies_at_rest
from spinward.models.dynamics.free.roots import MOST_DAMPING_RATIO, NEUTRAL, damping_ratio
from spinward.models.dynamics.free.spectrum import spectrum
from spinward.models.dynamics.free.zeros import all_zeros
from spinward.models.dynamics.modal import System
from spinward.models.dynamics.reduction import reduce
from spinward.models.dynamics.structure.holding import NOT_HELD
from spinward.models.dynamics.structure.supports import Route, Springs, Supports


def passive(supports: Supports, low: Floats, top: Floats) -> Bools:
    """Which designs' supports only store and dissipate energy, at speeds from `low` to `top`.

    Once held, such a machine is stable whatever its shaft and speed (Kelvin, Tait and Chetaev).
    """
    springs = supports.springs
    found: Bools = springs.route == Route.FAST
    if len(rows := np.flatnonzero(~found)) == 0:
        return found
    tabled = any(curve.knots for curve in springs.curves)
    speeds = _speeds(springs, low[rows], top[rows], 65) if tabled else top[rows, None]
    knots = springs.knots(True)
    places = np.linspace(0, len(knots) - 1, speeds.shape[1])
    frequencies = np.interp(places, np.arange(len(knots)), knots) if len(knots) else 0 * places
    elastic = (supports.holds.any(axis=2) & np.isfinite(springs.stiffness))[rows]
    found[rows] = True
    for speed, frequency in zip(speeds.T, frequencies.clip(1e-3), strict=True):
        laws = springs.coefficients(rows, speed, np.full(len(rows), frequency))
        (xx, xy), (yx, yy) = np.moveaxis(laws, (3, 4), (0, 1))
        determinant = xx * yy - ((xy + yx) / 2) ** 2
        stores = (xy == yx)[::2].all(axis=0) & ((xx >= 0) & (yy >= 0) & (determinant >= 0)).all(0)
        holds = ~elastic | (determinant[0] > 1e-9 * xx[0] * yy[0])
        found[rows] &= (stores & holds).all(axis=1)
    return found


def onset(system: System, low: Floats, speed: Floats, top: Floats) -> Floats:
    """The lowest speed from `low` to `top` at which a root grows: 0 at once, infinite for none.

    Raises:
        SolveError: If some motion meets no stiffness at the running `speed`.
    """
    second = frequencies_at_rest(system)[:, :2]
    system = reduce(system, np.maximum(top, np.where(np.isinf(second), 1.0, second).max(axis=1)))
    rows, scale = np.arange(len(system)), np.minimum(system.slowest, 1e9)
    if (abs(spectrum(system, rows, speed, scale)) < 1e-6 * scale[:, None]).any():
        raise SolveError(f"The machine {NOT_HELD}: in one direction they have no stiffness.")
    unit = np.maximum(top, 1e-300)

    def growth(designs: Ints, shares: Floats) -> Floats:
        return _growth(system, designs, shares * unit[designs], scale[designs])[:, None] - NEUTRAL

    found = np.where(growth(rows, low / unit)[:, 0] > 0, 0.0, np.inf)
    if len(rest := np.flatnonzero(found)):
        grid = np.column_stack([_speeds(system.springs, low, top, 13), speed])[rest]
        starts = rest.repeat(grid.shape[1]), (grid / unit[rest, None]).ravel()
        designs, _, shares = all_zeros(growth, *starts, tolerance=1e-9)
        np.minimum.at(found, designs, shares * unit[designs])
    return found


def _speeds(springs: Springs, low: Floats, top: Floats, count: int) -> Floats:
    knots = springs.knots(False).clip(low[:, None], top[:, None])
    return np.concatenate([np.linspace(low, top, count, axis=1), knots], axis=1)


def _growth(system: System, rows: Ints, speed: Floats, scale: Floats) -> Floats:
    """The largest σ/|s| of any root. For a root near 0, `scale` stands in for |s|."""
    roots = spectrum(system, rows, speed, scale)
    if system.springs.depend_on_frequency:
        highest = np.fmax.reduce(abs(roots), axis=1, initial=1.0)
        modes = swept_modes(system, rows, speed, 2 * highest, tolerance=1e-6)
        # A root that runs away without turning has no frequency to be matched.
        roots = np.hstack(
            [modes, np.where(damping_ratio(roots) < -MOST_DAMPING_RATIO, roots, np.nan)]
        )
    growth = roots.real / np.maximum(abs(roots), scale[:, None])
    return np.asarray(np.fmax.reduce(growth, axis=1, initial=-1.0))
