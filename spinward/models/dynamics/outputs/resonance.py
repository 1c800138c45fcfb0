"""Critical speeds against the running range: margins, free zones and API 684."""

from collections.abc import Set

import numpy as np

from spinward import units as u
from spinward.arrays import Bools, Floats, Ints, blank_texts, take
from spinward.models.batch import Batch
from spinward.models.dynamics import grouped_solve, operability
from spinward.models.dynamics.analyses import first_critical
from spinward.models.dynamics.forced.amplification import MOST_ABOVE, required_margin
from spinward.models.dynamics.free.critical_speeds import critical_roots, speeds_of
from spinward.models.dynamics.free.separation import distances, free_zones, least
from spinward.models.dynamics.modal.reduction import for_route
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.rotor import gather
from spinward.models.machine import Machine
from spinward.models.model import Output

API = {"api684.margin", "api684.amplification_factor"}
_ZONE = ("separation.free_from", "separation.free_to")
# The amplification factor is that of the resonances up to this multiple of the top speed.
_APPROACHED = 1.5


def declare(machine: Machine, shaft: tuple[str, ...]) -> dict[str, Output]:
    running = (*shaft, "operation.speed")
    outputs = {
        "critical.first": Output(u.SPEED, "Lowest critical that unbalance excites", shaft, True),
        "critical.count": Output(u.NUMBER, "Criticals that a run-up passes", running),
        "separation.margin": Output(
            u.SHARE, "Separation of the criticals from the running range", running, True
        ),
    }
    for order, name in _other_orders(machine).items():
        outputs[name] = Output(u.SHARE, f"Separation at {order:g} times a turn", running, True)
    return outputs | {
        _ZONE[0]: Output(u.SPEED, "Start of the free speed zone nearest the top speed", running),
        _ZONE[1]: Output(u.SPEED, "End of that zone", running, True),
        "api684.amplification_factor": Output(
            u.NUMBER, "Largest amplification factor of a resonance", (*running, "body")
        ),
        "api684.margin": Output(
            u.SHARE, "Separation beyond what API 684 asks for", (*running, "body"), True
        ),
    }


def _other_orders(machine: Machine) -> dict[float, str]:
    orders = machine.series("operation.orders")
    return {order: f"separation.margin_{order:g}x" for order in orders if order != 1}


def from_criticals(
    batch: Batch, speeds: Floats, solved: Bools, wanted: Set[str]
) -> dict[str, Floats]:
    """`speeds` are the criticals that unbalance excites, up to twice the top speed."""
    (low, top), first = operability.running_range(batch), least(speeds)
    rows = np.flatnonzero(np.isinf(first) & solved)
    if len(rows) and wanted & {"critical.first", "separation.margin"}:
        reasons, rotor = blank_texts(batch.size), take(batch.once(gather), rows)
        first[rows], reasons[rows] = first_critical(rotor, grouped_solve.HEADROOM * top[rows])
        batch.fail(reasons != "", reasons)
        solved = solved & (reasons == "")
    values = {
        "critical.first": first,
        "critical.count": (speeds <= top[:, None]).sum(axis=1) * 1.0,
        "separation.margin": least(distances(np.column_stack([speeds, first]), low, top)),
    }
    for order, name in _other_orders(batch.machine).items():
        if wanted & {name, *_ZONE}:
            own, known = of_order(batch, order)
            margin = least(distances(own, low, top), grouped_solve.HEADROOM - 1)
            values[name], speeds = np.where(known, margin, np.nan), np.hstack([speeds, own])
    if wanted & set(_ZONE):
        starts, ends = zones(batch, speeds)
        gap = np.maximum(starts - top[:, None], top[:, None] - ends)
        nearest = np.arange(batch.size), np.where(np.isnan(gap), np.inf, gap).argmin(axis=1)
        for name, table in zip(_ZONE, (starts, ends), strict=True):
            values[name] = np.where(batch.failed, np.nan, table[nearest])
    return {name: np.where(solved, column, np.nan) for name, column in values.items()}


def of_order(batch: Batch, order: float) -> tuple[Floats, Bools]:
    """Critical speeds of both directions up to twice the top speed, and which rows are known."""
    top = grouped_solve.HEADROOM * operability.running_range(batch)[1]
    frequency = max(order, 1) * top

    def task(system: System, rows: Ints) -> grouped_solve.Tables:
        roots = critical_roots(for_route(system, frequency[rows]), top[rows], order)
        return {"speeds": speeds_of(roots, order)}

    tables: grouped_solve.Tables = {"speeds": np.empty((batch.size, 0))}
    reasons = grouped_solve.solve(batch.once(gather), frequency, task, tables)
    batch.fail(reasons != "", reasons)
    return tables["speeds"], reasons == ""


def zones(batch: Batch, criticals: Floats) -> tuple[Floats, Floats]:
    searched = grouped_solve.HEADROOM * operability.running_range(batch)[1]
    onset = batch.once(operability.stability).onset
    return free_zones(criticals, batch["operation.separation"], searched, onset)


def api684(speeds: Floats, factors: Floats, low: Floats, top: Floats) -> grouped_solve.Tables:
    """From each resonance's speed and amplification factor."""
    spare = distances(speeds, low, top) - required_margin(speeds, factors, low, top)
    met = np.where(speeds <= _APPROACHED * top[:, None], factors, np.nan)
    return {
        # A sharp resonance may lie just beyond the speeds that were searched.
        "api684.margin": least(spare, grouped_solve.HEADROOM - 1 - MOST_ABOVE),
        "api684.amplification_factor": np.fmax.reduce(met, axis=1, initial=0.0),
    }
