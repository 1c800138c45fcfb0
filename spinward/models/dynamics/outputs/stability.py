"""Stability, and the warnings about supports that are read outside their tables."""

from collections.abc import Mapping, Set

import numpy as np

from spinward import units as u
from spinward.arrays import Floats, Ints
from spinward.models.batch import Batch
from spinward.models.dynamics import grouped_solve, operability
from spinward.models.dynamics.analyses import resolving_lowest_mode
from spinward.models.dynamics.free.eigenvalues import MOST_DAMPING_RATIO, log_decrement
from spinward.models.dynamics.free.modes import modes_up_to
from spinward.models.dynamics.free.separation import least
from spinward.models.dynamics.modal.reduction import reduce
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.rotor import gather
from spinward.models.dynamics.structure.shaft import needs
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Remark

_DECREMENT = "stability.log_decrement"
# That of the most damped root that counts as vibration.
_MOST_DECREMENT = 2 * np.pi * MOST_DAMPING_RATIO / (1 - MOST_DAMPING_RATIO**2) ** 0.5


def _outputs(machine: Machine) -> dict[str, Output]:
    running = (*needs(machine), "operation.speed")
    return {
        "stability.stable_up_to": Output(
            u.SPEED, "Onset of instability, or twice the top speed if there is none", running, True
        ),
        "stability.margin": Output(u.SHARE, "How far that is above the top speed", running, True),
        _DECREMENT: Output(u.NUMBER, "Least log decrement of a mode at speed", running, True),
    }


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    values, speed = {}, operability.running_range(batch)[1]
    if wanted - {_DECREMENT}:
        found = batch.once(operability.stability)
        batch.fail(found.reasons != "", found.reasons)
        values["stability.stable_up_to"] = up_to = np.minimum(
            found.onset, grouped_solve.HEADROOM * speed
        )
        values["stability.margin"] = up_to / speed - 1
    if _DECREMENT in wanted:
        rotor = batch.once(gather)
        top = resolving_lowest_mode(rotor, grouped_solve.HEADROOM * speed)

        def task(system: System, rows: Ints) -> grouped_solve.Tables:
            small = reduce(system, top[rows])
            roots = modes_up_to(small, np.arange(len(rows)), speed[rows], top[rows])
            return {_DECREMENT: least(log_decrement(roots), _MOST_DECREMENT)}

        values |= grouped_solve.blank(batch.size, [_DECREMENT])
        reasons = grouped_solve.solve(rotor, top, task, values)
        batch.fail(reasons != "", reasons)
    return values


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark]:
    speed = batch["operation.speed"][0]
    warnings = _beyond_tables(batch.machine, 0.0, speed)
    if 0 < values.get("stability.margin", 1) < grouped_solve.HEADROOM - 1:
        onset = u.show(values["stability.stable_up_to"], u.SPEED)
        warnings.append(f"Above its top speed, the machine turns unstable at {onset}.")
    return [Remark(text, True) for text in warnings]


def warnings_between(batch: Batch, low: float, high: float) -> list[str]:
    """What undermines the results of one design at the speeds from `low` to `high`."""
    warnings = _beyond_tables(batch.machine, low, high)
    with np.errstate(all="ignore"):
        found = operability.search(batch, np.array([low]), np.array([high]), np.array([high]))
    if found.reasons[0] or found.onset[0] <= high:
        warnings.append(found.reasons[0] or operability.instability(batch, found.onset[0]))
    return warnings


def _beyond_tables(machine: Machine, low: float, high: float) -> list[str]:
    """Warnings for tables that do not reach from `low` to `high`, as speeds or frequencies."""
    warnings = []
    for key, kind in (("speeds", u.SPEED), ("frequencies", u.FREQUENCY)):
        tables = {part: machine.series(f"{part}.{key}") for part in machine.supports}
        short = {
            part: points
            for part, points in tables.items()
            if points and (low < points[0] * (1 - 1e-9) or high > points[-1] * (1 + 1e-9))
        }
        if short:
            first, last = max(p[0] for p in short.values()), min(p[-1] for p in short.values())
            names = ", ".join(list(short)[:3]) + (f" and {len(short) - 3} more" * (len(short) > 3))
            warnings.append(
                f"The tables of {names} have data only from {u.show(first, kind)} to "
                f"{u.show(last, kind)}. "
                f"Results outside that rest on a guess."
            )
    return warnings


MODEL = Model(_outputs, _compute, _remarks)
