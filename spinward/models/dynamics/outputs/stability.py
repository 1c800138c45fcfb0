"""Stability, and the warnings about supports that are read outside their tables."""

from collections.abc import Mapping, Set

import numpy as np

from spinward import units as u
from spinward.arrays import Floats, Ints
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.batch import Batch
from spinward.models.dynamics import grouped_solve, operability
from spinward.models.dynamics.analyses import frequency_covering_lowest_mode
from spinward.models.dynamics.free.eigenvalues import MOST_DAMPING_RATIO, log_decrement
from spinward.models.dynamics.free.modes import modes_up_to
from spinward.models.dynamics.free.separation import row_minimum
from spinward.models.dynamics.grouped_solve import HEADROOM
from spinward.models.dynamics.modal.reduction import reduce_system
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.outputs import bearable_damping
from spinward.models.dynamics.structure.excitations import excited_orders
from spinward.models.dynamics.structure.rotor import gather_rotor
from spinward.models.dynamics.structure.shaft import shaft_inputs
from spinward.models.machine import Machine
from spinward.models.model import Model, Output
from spinward.models.output_families import FORCED_RESPONSE, SEPARATION

UNSTABLE_ABOVE_TOP_SPEED = CaveatType(
    "unstable-above-top-speed",
    Severity.CAUTION,
    "The machine turns unstable between its top speed and twice that speed.",
)
STABILITY_UNKNOWN = CaveatType(
    "stability-unknown",
    Severity.SERIOUS,
    "The supports do not hold the machine at the speeds asked for, or its stability has no answer.",
)
SUPPORT_TABLE_EXTRAPOLATED = CaveatType(
    "support-table-extrapolated",
    Severity.CAUTION,
    "A support's table does not cover all the speeds or frequencies at which it is read.",
)

_STABLE_UP_TO = "stability.stable_up_to"
_MARGIN = "stability.margin"
_DECREMENT = "stability.log_decrement"
# That of the most damped root that counts as vibration: δ = 2πζ / √(1 − ζ²).
_MOST_DECREMENT = 2 * np.pi * MOST_DAMPING_RATIO / (1 - MOST_DAMPING_RATIO**2) ** 0.5
# A table covers a speed that lies beyond its end by less than this share.
_ROUNDING = 1e-9
# A warning names no more supports than this.
_NAMED_SUPPORTS = 3


def _outputs(machine: Machine) -> dict[str, Output]:
    needs = (*shaft_inputs(machine), "operation.speed")
    entries = {
        _STABLE_UP_TO: (u.SPEED, "Onset of instability, or twice the top speed if there is none"),
        _MARGIN: (u.SHARE, "How far that is above the top speed"),
        _DECREMENT: (u.NUMBER, "Least log decrement of a mode at speed"),
    }
    outputs = {
        name: Output(kind, description, needs, higher_is_better=True)
        for name, (kind, description) in entries.items()
    }
    return outputs | bearable_damping.declare_outputs(needs)


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    _, top_speed = operability.running_range(batch)
    values = {}
    if wanted & {_STABLE_UP_TO, _MARGIN}:
        stability = batch.once(operability.stability)
        batch.fail(stability.reasons != "", stability.reasons)
        values[_STABLE_UP_TO] = np.minimum(stability.onset, HEADROOM * top_speed)
        values[_MARGIN] = values[_STABLE_UP_TO] / top_speed - 1
    if _DECREMENT in wanted:
        values[_DECREMENT] = _least_log_decrement(batch, top_speed)
    if wanted & bearable_damping.MEASURES.keys():
        values |= bearable_damping.compute_outputs(batch, wanted)
    return values


def _least_log_decrement(batch: Batch, speed: Floats) -> Floats:
    """Among the modes up to twice the speed, or up to the lowest if that lies higher."""
    rotor = batch.once(gather_rotor)
    frequency = frequency_covering_lowest_mode(rotor, HEADROOM * speed)

    def task(system: System, group: Ints) -> grouped_solve.Tables:
        reduced = reduce_system(system, frequency[group])
        roots = modes_up_to(reduced, np.arange(len(group)), speed[group], frequency[group])
        return {_DECREMENT: row_minimum(log_decrement(roots), at_most=_MOST_DECREMENT)}

    tables = grouped_solve.nan_tables(batch.size, [_DECREMENT])
    reasons = grouped_solve.solve(rotor, frequency, task, tables)
    batch.fail(reasons != "", reasons)
    return tables[_DECREMENT]


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Caveat]:
    order = max([1.0, *excited_orders(batch.machine)])
    caveats = _extrapolation_caveats(batch.machine, 0.0, batch["operation.speed"][0], order)
    if 0 < values.get(_MARGIN, np.inf) < HEADROOM - 1:
        onset = u.show(values[_STABLE_UP_TO], u.SPEED)
        text = f"Above its top speed, the machine turns unstable at {onset}."
        outputs = [_STABLE_UP_TO, _MARGIN, _DECREMENT]
        # An onset that is nearer than a critical speed may be bears on all of steady running.
        if values[_MARGIN] < batch["operation.separation"][0]:
            outputs += [*SEPARATION, *FORCED_RESPONSE]
        caveats.append(UNSTABLE_ABOVE_TOP_SPEED(text, outputs))
    return caveats + bearable_damping.unproven_caveats(batch, values)


def caveats_between(
    batch: Batch, low_speed: float, top_speed: float, order: float = 1.0
) -> list[Caveat]:
    """What undermines the results of one design within a range of speeds.

    Parameters
    ----------
    batch
        One design.
    low_speed, top_speed
        The range, in rad/s.
    order
        The frequency of the vibration over the speed.
    """
    caveats = _extrapolation_caveats(batch.machine, low_speed, top_speed, order)
    top = np.array([top_speed])
    with np.errstate(all="ignore"):
        stability = operability.stability_between(batch, np.array([low_speed]), top, top)
    if stability.reasons[0]:
        caveats.append(STABILITY_UNKNOWN(stability.reasons[0]))
    elif stability.onset[0] <= top_speed:
        caveats.append(operability.instability_caveat(batch, stability.onset[0]))
    return caveats


def _extrapolation_caveats(
    machine: Machine, low_speed: float, top_speed: float, order: float
) -> list[Caveat]:
    """Warnings for tables that do not span these speeds, or their frequencies at an order."""
    caveats = []
    for key, kind, factor in (("speeds", u.SPEED, 1), ("frequencies", u.FREQUENCY, order)):
        low = factor * low_speed
        high = factor * top_speed
        short_tables = {}
        for part in machine.supports:
            knots = machine.series(f"{part}.{key}")
            if knots and (low < knots[0] * (1 - _ROUNDING) or high > knots[-1] * (1 + _ROUNDING)):
                short_tables[part] = knots
        if not short_tables:
            continue
        first = max(knots[0] for knots in short_tables.values())
        last = min(knots[-1] for knots in short_tables.values())
        names = ", ".join(list(short_tables)[:_NAMED_SUPPORTS])
        if len(short_tables) > _NAMED_SUPPORTS:
            names += f" and {len(short_tables) - _NAMED_SUPPORTS} more"
        text = (
            f"The tables of {names} have data only from {u.show(first, kind)} to "
            f"{u.show(last, kind)}. Results outside that rest on a guess."
        )
        caveats.append(SUPPORT_TABLE_EXTRAPOLATED(text))
    return caveats


MODEL = Model(_outputs, _compute, _remarks)
