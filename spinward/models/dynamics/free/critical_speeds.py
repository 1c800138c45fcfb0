"""Critical speeds: where a damped natural frequency equals a multiple of the speed."""

import numpy as np

from spinward.arrays import Bools, Complexes, Floats, Ints, take, widen
from spinward.models.dynamics.free import eigenvalues as r
from spinward.models.dynamics.free.damped_perturbation import nudged
from spinward.models.dynamics.free.frequency_sweep import swept_criticals
from spinward.models.dynamics.free.general_eigenproblem import spectrum
from spinward.models.dynamics.modal.anisotropic import unfold
from spinward.models.dynamics.modal.reduction import reduce
from spinward.models.dynamics.modal.system import Dampers, Plain, System, project
from spinward.models.dynamics.structure.supports import Route

# While damping forces stay under this share of the elastic ones, they move a critical by a few
# per cent, and add none. Undamped criticals up to `_REACH` times the top are then all the starts.
_LIGHT = 0.35
_REACH = 1.3


def undamped(system: Plain, direction: int) -> Floats:
    """Undamped criticals, infinite where a mode has none.

    They are the positive eigenvalues 1/Ω² of (M − G, K), forward, and of (M + G, K), backward.
    """
    values = system.eigenvalues
    if direction < 0:
        values = np.asarray(np.linalg.eigvalsh(system.mass + system.gyroscopic))
    real = values > 1e-13 * abs(values).max(axis=1, keepdims=True, initial=0)
    return np.where(real, np.where(real, values, 1) ** -0.5, np.inf)


def excites_backward(route: Route, order: float = 1.0) -> bool:
    """Unbalance does so only on anisotropic supports. Of other orders, no direction is known."""
    return order != 1 or route == Route.ELLIPTIC


def critical_roots(
    system: System, top: Floats, order: float = 1.0, only_excited: bool = False
) -> Complexes:
    """The root σ ± i·order·Ω at each critical speed Ω up to `top`, lowest first, padded with NaN.

    `only_excited` leaves out the backward whirl that unbalance cannot excite. The system must hold
    vibration up to `order` times `top`.
    """
    only_forward = only_excited and not excites_backward(system.route, order)
    if system.route != Route.FAST and not system.unfolded:
        roots = swept_criticals(system, top, order)
        return r.in_order(np.where(only_forward & (roots.imag < 0), np.nan, roots))
    if order != 1:
        # Vibration at n times the speed is synchronous in a machine with 1/n of the polar inertia.
        system = unfold(project(system, np.eye(system.eigenvalues.shape[1]), 1 / order))
    return _from_undamped(system, order * top, not (only_forward or system.unfolded))


def speeds_of(roots: Complexes, order: float = 1.0) -> Floats:
    """The critical speeds in a table of `critical_roots`."""
    return np.where(np.isnan(roots), np.nan, abs(roots.imag) / order)


def _from_undamped(system: System, top: Floats, both_ways: bool) -> Complexes:
    """The fast route's forward criticals, and the backward ones as those of its mirror image."""
    plain: Plain = system.unfolded or system
    size = len(system)
    if both_ways:
        plain, top = _with_mirror_image(plain), np.tile(top, 2)
    table, doubtful = _forward(plain, top)
    if both_ways:
        table[size:] = table[size:].conj()
    ways = np.where(np.arange(len(plain)) < size, 1, -1)
    if len(rows := np.flatnonzero(~doubtful & ~_lightly_damped(plain, _REACH * top))):
        below = _modes_below(take(system, rows % size), top[rows], ways[rows])
        doubtful[rows] = below != np.isfinite(table[rows]).sum(1)
    if len(rows := np.flatnonzero(doubtful)):
        designs, which = np.unique(rows % size, return_inverse=True)
        swept = swept_criticals(reduce(take(system, designs), top[designs]), top[designs])[which]
        if system.unfolded:  # In x and y, the sweep gives either root of a conjugate pair.
            swept = np.where(swept.imag < 0, swept.conj(), swept)
        table = widen(table, swept.shape[1])
        table[rows] = widen(
            np.where(ways[rows, None] * swept.imag > 0, swept, np.nan), table.shape[1]
        )
    return r.in_order(np.hstack([table[size:], table[:size]]) if both_ways else table)


def _with_mirror_image(system: Plain) -> Plain:
    """These designs, and then the same ones turning the other way."""
    values, vectors = np.linalg.eigh(system.mass + system.gyroscopic)
    old = system.dampers
    laws = (np.vstack([law, law]) for law in (old.stiffness, old.viscous, old.hysteretic))
    return Plain(
        np.vstack([system.eigenvalues, values]),
        np.vstack([system.gyroscopic, -(vectors.mT @ system.gyroscopic @ vectors)]),
        Dampers(old.springs, np.vstack([old.rows, old.rows @ vectors]), *laws),
    )


def _forward(system: Plain, top: Floats) -> tuple[Complexes, Bools]:
    """The roots that the undamped criticals lead to, and in which designs one went astray."""
    speeds, size = undamped(system, 1), system.eigenvalues.shape[1]
    within = speeds <= _REACH * top[:, None]
    # Eigenvalues ascend, so the lowest criticals are those of the last modes.
    first = size - within.sum(axis=1).max(initial=0)
    starts, doubtful = np.where(within, speeds, np.nan)[:, first:], np.zeros(len(system), bool)
    table: Complexes = 1j * starts
    rows, columns = np.nonzero(within[:, first:])
    if system.dampers.springs and len(rows):
        table, shapes = nudged(system, starts)
        found, shapes = table[rows, columns], shapes[rows, columns]
        if (hard := np.isnan(found)).any():
            each = rows[hard], columns[hard]
            modes = np.eye(size, dtype=complex)[first + each[1]]
            found[hard], shapes[hard] = r.refine(
                take(system, each[0]), 1j * starts[each], modes, None
            )
            table[each] = found[hard]
        sound = r.damping_ratio(found) < r.MOST_DAMPING_RATIO
        doubtful[rows[~sound | r.repeated(rows, found, shapes)]] = True
    return np.where(table.imag <= top[:, None], table, np.nan), doubtful


def _lightly_damped(system: Plain, frequency: Floats) -> Bools:
    """Two bounds on the norm of the damping matrix, in coordinates where that of K is 1."""
    dampers = system.dampers
    force = dampers.viscous * frequency[:, None] + dampers.hysteretic
    by_spring = (force / dampers.stiffness).max(axis=1, initial=0)
    by_trace = (force * (dampers.rows**2).sum(2)).sum(1)
    light: Bools = np.minimum(by_spring, by_trace) <= _LIGHT
    return light


def _modes_below(system: System, speed: Floats, directions: Ints) -> Floats:
    """How many modes lie below the speed: each has crossed it once."""
    roots = spectrum(system, np.arange(len(system)), speed, speed)
    frequency = directions[:, None] * roots.imag
    count: Floats = (r.vibrates(roots) & (frequency > 0) & (frequency <= speed[:, None])).sum(1)
    return count
