"""Whether free vibration can grow, and from which speed on."""

import numpy as np

from spinward.arrays import Bools, Complexes, Floats, Ints, chunks, widen
from spinward.errors import SolveError
from spinward.models.dynamics.free.eigenvalues import MOST_DAMPING_RATIO, NEUTRAL, damping_ratio
from spinward.models.dynamics.free.frequency_sweep import ladder, swept_modes
from spinward.models.dynamics.free.general_eigenproblem import spectrum
from spinward.models.dynamics.free.modes import frequencies_at_rest
from spinward.models.dynamics.free.root_finding import all_zeros
from spinward.models.dynamics.modal.matrices import at_once, matrices, planes
from spinward.models.dynamics.modal.reduction import reduce
from spinward.models.dynamics.modal.ritz_basis import WHOLE
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.restraint import NOT_HELD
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
    """The lowest speed from `low` to `top` at which a root grows, or infinity.

    Raises:
        SolveError: If some motion meets no stiffness while the machine turns, up to `speed`.
    """
    second = frequencies_at_rest(system)[:, :2]
    resolved = np.maximum(top, np.where(np.isinf(second), 1.0, second).max(axis=1))
    system, rows, unit = reduce(system, resolved), np.arange(len(system)), top.clip(1e-300)
    grid = np.column_stack([_speeds(system.springs, low, top, 13), speed])

    def growth(designs: Ints, shares: Floats) -> Floats:
        return (
            _growth(system, designs, shares * unit[designs], resolved[designs])[:, None] - NEUTRAL
        )

    found = np.where(growth(rows, low / unit)[:, 0] > 0, low, np.inf)
    if len(rest := np.flatnonzero(np.isinf(found))):
        starts = rest.repeat(grid.shape[1]), (grid / unit[:, None])[rest].ravel()
        designs, _, shares = all_zeros(growth, *starts, tolerance=1e-9)
        np.minimum.at(found, designs, shares * unit[designs])
    # A fluid film may have no stiffness at rest.
    turning = ((grid > 0) | (top == 0)[:, None]) & (grid <= speed[:, None])
    free = abs(_static_stiffnesses(system, np.nonzero(turning)[0], grid[turning])) < 1e-10
    if (free.any(axis=1) & (found > speed)[np.nonzero(turning)[0]]).any():
        raise SolveError(f"The machine {NOT_HELD}: in some direction they have no stiffness.")
    return found


def _speeds(springs: Springs, low: Floats, top: Floats, count: int) -> Floats:
    knots = springs.knots(False).clip(low[:, None], top[:, None])
    return np.concatenate([np.linspace(low, top, count, axis=1), knots], axis=1)


def _static_stiffnesses(system: System, rows: Ints, speed: Floats) -> Complexes:
    """The eigenvalues of K for a motion that does not oscillate. For a sound machine, about 1."""
    parts = [
        np.linalg.eigvals(
            matrices(system, rows[part], speed[part], np.full(len(rows[part]), 1e-9))[2]
        )
        for part in chunks(len(rows), at_once(system))
    ]
    return np.concatenate(parts).astype(complex)


def _growth(system: System, rows: Ints, speed: Floats, resolved: Floats) -> Floats:
    """The largest σ/|s| of any root, or something of its sign. It passes through 0 continuously."""
    scale = np.minimum(system.slowest[rows], 1e9)
    roots = spectrum(system, rows, speed, scale)
    laws = system.springs.coefficients(rows, speed, scale)
    _, pushes, lightens = np.diagonal(laws, axis1=3, axis2=4).min(axis=(2, 3))[..., None] < 0
    # A negative added mass is a fit for low frequencies. Far above, it would outweigh the shaft
    # and give a root that runs away. True runaways need a negative damping or stiffness.
    limit = np.where(lightens, WHOLE * resolved[:, None], np.inf)
    runs_away = damping_ratio(roots) < -MOST_DAMPING_RATIO
    roots[runs_away & lightens & ~pushes] = np.nan
    if system.springs.depend_on_frequency:
        highest = np.minimum(2 * np.fmax.reduce(abs(roots), axis=1, initial=1.0), limit[:, 0])
        modes = _least_damped(system, rows, speed, highest)
        roots = np.hstack([modes, np.where(runs_away, roots, np.nan)])
    growth = np.where(abs(roots) <= limit, roots.real / np.maximum(abs(roots), scale[:, None]), -1)
    if lightens.any() or len(system.springs.knots(True)):
        growth = np.hstack([growth, -_static_stiffnesses(system, rows, speed).real])
    return np.asarray(growth.max(axis=1, initial=-1.0))


def _least_damped(system: System, rows: Ints, speed: Floats, top: Floats) -> Complexes:
    """The modes that may grow, each at its own frequency, and a bound on the others.

    A mode that decays with the supports read at the rungs on both sides of its frequency is not
    followed further.
    """
    rungs = np.sort(
        np.exp(ladder(system.slowest[rows], top, system.springs.knots(True), 1)), axis=1
    )
    fresh = family, _ = np.nonzero(np.diff(rungs, axis=1, prepend=0) > 0)
    near = np.full((*rungs.shape, 2 * planes(system) * system.eigenvalues.shape[1]), np.nan + 0j)
    near[fresh] = spectrum(system, rows[family], speed[family], rungs[fresh])
    ratio = abs(near.imag) / rungs[..., None]
    near = np.where((ratio > 0.49) & (ratio < 2.05), near, np.nan).reshape(len(rows), -1)
    doubted = 2.1 * np.where(near.real > NEUTRAL * abs(near), abs(near.imag), 0).max(axis=1)
    if len(which := np.flatnonzero(doubted)):
        modes = swept_modes(system, rows[which], speed[which], doubted[which], tolerance=1e-6)
        near[which] = widen(modes, near.shape[1])
    return near
