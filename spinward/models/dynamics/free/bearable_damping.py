"""The most rotating damping that leaves a machine stable from rest to a speed.

It is the same share of the stiffness S of every section and seat. At each speed, every mode that is
slower than the spin is followed while that share rises, until the mode grows. The least such share
over all speeds is the answer. More damping may restore stability, by locking the shaft, but that is
never counted on.
"""

from dataclasses import replace

import numpy as np

from spinward.arrays import Bools, Floats, Ints, chunks, take
from spinward.models.dynamics.free.critical_speeds import (
    FORWARD,
    critical_roots,
    critical_speeds_of,
    undamped_criticals,
)
from spinward.models.dynamics.free.damping_threshold import Measure, slow_modes, thresholds
from spinward.models.dynamics.free.rotating_onset import rotating_onset
from spinward.models.dynamics.modal import matrices
from spinward.models.dynamics.modal.reduction import TOLERANCE, reduce_system
from spinward.models.dynamics.modal.shaft_damping import LOSS_BAND, ShaftDamping
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.springs import Route

# What the basis leaves out of a deflection in x and y, where its size sets the whole cost.
_ELLIPTIC_TOLERANCE = 2e-2
# The search starts from the criticals, from these multiples of them and of the top speed, and from
# a grid. That is finer on supports where no quick search for the onset can check the answer.
_ABOVE_CRITICAL = 1.04
_NEAR_TOP = 0.99
_GRID_SPEEDS = 6
_UNCHECKED_GRID_SPEEDS = 16
# Unless the top speed is the worst, the gaps on both sides of the worst are then cut into four,
# again and again, until none of those speeds bears more than this share above it.
_TRIAL_STEPS = np.array([-3, -2, -1, 1, 2, 3])
_MOST_REFINEMENTS = 8
_FLAT = 1e-4
# The search for the onset checks this share of the answer. More damping may be stable again, so it
# also checks these, where they are less: times as multiples of 1/Ω, and a loss factor.
_CHECKED_SHARE = 0.995
_CHECKED_TIMES = np.array([1.0, 10, 100])
_CHECKED_LOSS_FACTOR = np.ones(1)
# Where that check fails, it takes over, and closes in by halving.
_HALVINGS = 16


def bearable_damping(
    system: System, top_speed: Floats, measures: list[Measure]
) -> dict[Measure, Floats]:
    """The least rotating damping at which a root grows, at some speed up to the top.

    Parameters
    ----------
    system
        Designs whose rotating damping is 1 s in every section and seat, so that its matrix is S.
        Without it they must be stable.
    top_speed
        In rad/s, (designs,).
    measures
        Which are wanted.

    Returns
    -------
    For each measure, the time in s or the loss factor, (designs,). It may be 0, or infinite.
    """
    is_elliptic = system.route == Route.ELLIPTIC
    system = reduce_system(system, top_speed, _ELLIPTIC_TOLERANCE if is_elliptic else TOLERANCE)
    plain = _without_rotating(system)
    criticals = critical_speeds_of(critical_roots(plain, top_speed, only_excited=True))
    undamped = undamped_criticals(plain, FORWARD).min(axis=1)
    lowest = np.minimum(np.fmin.reduce(criticals, axis=1, initial=np.inf), undamped)
    results = {measure: np.full(len(system), np.inf) for measure in measures}
    designs = np.flatnonzero(lowest < top_speed)
    if len(designs) == 0:
        return results

    system = take(system, designs)
    top_speed = top_speed[designs]
    can_check = bool((system.springs.route == Route.FAST).all())
    count = _GRID_SPEEDS if can_check else _UNCHECKED_GRID_SPEEDS
    grid = np.geomspace(lowest[designs], top_speed, count, axis=1)
    for measure, least in _least_over_speeds(system, grid, criticals[designs], measures).items():
        checked = np.flatnonzero(can_check & (least > 0))
        if len(checked):
            least[checked] = _checked(
                take(system, checked), top_speed[checked], measure, least[checked]
            )
        results[measure][designs] = least
    return results


def _without_rotating(system: System) -> System:
    damping = replace(_unit_damping(system), rotating=None, longest_time=np.zeros(len(system)))
    return replace(system, shaft_damping=None if damping.fixed is None else damping)


def _with_rotating(system: System, measure: Measure, amount: Floats) -> System:
    """The system with an amount of rotating damping, (designs,), in place of its 1 s."""
    damping = _unit_damping(system).scaled(amount)
    if measure == Measure.LOSS_FACTOR:
        damping = ShaftDamping(damping.fixed, None, damping.rotating, np.zeros(len(system)))
    return replace(system, shaft_damping=damping)


def _unit_damping(system: System) -> ShaftDamping:
    if system.shaft_damping is None:
        raise ValueError("This system lacks the rotating damping that stands for its stiffness.")
    return system.shaft_damping


def _least_over_speeds(
    system: System, grid: Floats, criticals: Floats, measures: list[Measure]
) -> dict[Measure, Floats]:
    """From a geometric grid of speeds and the criticals, which are each (designs, speeds)."""
    lowest = grid[:, :1]
    top = grid[:, -1:]
    above_criticals = _ABOVE_CRITICAL * criticals
    above_criticals[above_criticals > top] = np.nan
    elsewhere = np.hstack([grid, _NEAR_TOP * top, above_criticals])
    speeds = np.hstack([elsewhere, criticals])
    # A loss factor sets in at a critical, which it moves a little as it rises.
    fastest = np.hstack([elsewhere, np.broadcast_to(top, criticals.shape)])
    results = {}
    rows = np.arange(len(speeds))
    for measure, table in _bearable_at(system, speeds, fastest, measures).items():
        least = table.min(axis=1)
        worst_speed = speeds[rows, table.argmin(axis=1), None]
        is_open = np.isfinite(least) & (least > 0) & (worst_speed < top)[:, 0]
        ratio = grid[:, 1:2] / lowest
        for _ in range(_MOST_REFINEMENTS):
            if not is_open.any():
                break
            ratio = ratio**0.25
            trials = worst_speed * ratio**_TRIAL_STEPS
            trials[(trials < lowest) | (trials > top) | ~is_open[:, None]] = np.nan
            finer = _bearable_at(system, trials, trials, [measure])[measure]
            is_worse = finer.min(axis=1) < least
            worst_speed[is_worse] = trials[rows, finer.argmin(axis=1), None][is_worse]
            least = np.minimum(least, finer.min(axis=1))
            most = np.where(np.isnan(trials), 0, finer).max(axis=1)
            is_open &= most > (1 + _FLAT) * least
        results[measure] = least
    return results


def _bearable_at(
    system: System, speeds: Floats, fastest: Floats, measures: list[Measure]
) -> dict[Measure, Floats]:
    """What is borne at each of (designs, speeds), which is infinite for a speed of NaN.

    A loss factor counts where the whirl that it feeds is no faster than `fastest`.
    """
    plain = _without_rotating(system)
    unit = _unit_damping(system).rotating
    stiffness = np.zeros_like(system.gyroscopic) if unit is None else unit.matrix
    cells = np.nonzero(np.isfinite(speeds))
    cases, all_roots = slow_modes(plain, cells[0], speeds[cells])
    tables = {measure: np.full(speeds.shape, np.inf) for measure in measures}
    for chunk in chunks(len(cases), matrices.cases_per_chunk(plain)):
        designs = cells[0][cases[chunk]]
        cell = (designs, cells[1][cases[chunk]])
        speed = speeds[cell]
        roots = all_roots[chunk]
        for index, measure in enumerate(measures):
            if index == 0 or matrices.plane_count(plain) == 2:  # On circles, both are the same.
                loss, frequency = thresholds(plain, stiffness, designs, speed, roots, measure)
            if measure == Measure.TIME:
                amount = np.where(frequency < speed, loss / (speed - frequency), np.inf)
            else:
                # Only a mode that has met the speed, within its own width, can be at its critical.
                has_met_speed = roots.real - abs(roots.imag) <= (1 + LOSS_BAND) * speed
                amount = np.where(has_met_speed & (frequency <= fastest[cell]), loss, np.inf)
            np.minimum.at(tables[measure], cell, amount)
    return tables


def _checked(system: System, top_speed: Floats, measure: Measure, least: Floats) -> Floats:
    """The same, unless the search for the onset finds a narrow range of speeds that bears less."""

    def is_unstable(designs: Ints, amount: Floats) -> Bools:
        damped = _with_rotating(take(system, designs), measure, amount)
        return np.isfinite(rotating_onset(damped, np.zeros(len(designs)), top_speed[designs]))

    ladder = (
        _CHECKED_TIMES / top_speed[:, None] if measure == Measure.TIME else _CHECKED_LOSS_FACTOR
    )
    amounts = np.minimum(_CHECKED_SHARE * least[:, None], ladder)
    rows, rungs = np.nonzero(np.diff(amounts, axis=1, prepend=0) > 0)
    fails = is_unstable(rows, amounts[rows, rungs])
    unstable = np.full(len(least), np.inf)
    np.minimum.at(unstable, rows[fails], amounts[rows, rungs][fails])
    designs = np.flatnonzero(np.isfinite(unstable))
    if len(designs) == 0:
        return least
    unstable = unstable[designs]
    stable = np.zeros(len(designs))
    for _ in range(_HALVINGS):
        middle = (stable + unstable) / 2
        fails = is_unstable(designs, middle)
        unstable = np.where(fails, middle, unstable)
        stable = np.where(fails, stable, middle)
    checked = least.copy()
    checked[designs] = stable
    return checked
