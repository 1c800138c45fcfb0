"""Modes, critical speeds and response curves of a batch, each on a mesh that is fine enough."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Complexes, Floats, Ints, Texts, blank_texts, take
from spinward.errors import InputError
from spinward.models.batch import Batch
from spinward.models.checks import check
from spinward.models.dynamics import grouped_solve
from spinward.models.dynamics.forced.orbits import x_and_y
from spinward.models.dynamics.forced.unbalance_response import deflections, together
from spinward.models.dynamics.free.critical_speeds import (
    critical_roots,
    excites_backward,
    speeds_of,
    undamped,
)
from spinward.models.dynamics.free.general_eigenproblem import oriented
from spinward.models.dynamics.free.modes import frequencies_at_rest, lowest_modes
from spinward.models.dynamics.free.separation import least
from spinward.models.dynamics.modal.reduction import for_route
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.rotor import Rotor, gather
from spinward.models.dynamics.structure.shaft import needs


@dataclass(frozen=True)
class Modes:
    """Roots σ + iω, (designs, modes), lowest first and padded with NaN. Backward whirl has ω < 0.

    Attributes:
        whirl: From 1 for forward circles, through 0 for lines, to −1 for backward circles.
        resolved: The frequency that each design was meshed for.
    """

    roots: Complexes
    whirl: Floats
    resolved: Floats
    reasons: Texts


@dataclass(frozen=True)
class Synchronous:
    """The root and whirl at each critical speed, as in `Modes`, and x and y at each speed."""

    criticals: Complexes
    whirl: Floats
    x: Complexes
    y: Complexes
    reasons: Texts


def modes(batch: Batch, speeds: Floats, count: int) -> Modes:
    """The `count` lowest modes of each design at its speed, or of one design at many speeds."""
    rotor = checked(batch)
    designs, speeds = np.broadcast_arrays(np.arange(batch.size), speeds)
    rotor, reasons = take(rotor, designs), batch.reasons[designs]
    roots, whirl = (np.full((len(rotor), count), np.nan, kind) for kind in (complex, float))
    frequency = speeds.astype(float)
    pending = np.flatnonzero(reasons == "")

    def task(system: System, rows: Ints) -> grouped_solve.Tables:
        speed = speeds[pending[rows]]
        small, found = lowest_modes(system, speed, count)
        return dict(zip(("roots", "whirl"), oriented(small, speed[:, None], found), strict=True))

    # A coarse mesh overestimates. So mesh for the highest mode found, until that is resolved.
    while len(pending):
        tables = {"roots": np.nan * roots[pending], "whirl": np.nan * whirl[pending]}
        now = frequency[pending]
        reasons[pending] = grouped_solve.solve(
            take(rotor, pending), now, task, tables, all_modes=True
        )
        roots[pending], whirl[pending] = tables["roots"], tables["whirl"]
        highest = np.nan_to_num(abs(roots[pending, -1]), nan=np.inf)
        lowest = np.nan_to_num(abs(roots[pending, 0]), nan=100.0)
        finer = np.minimum(1.001 * highest, 3 * np.maximum(now, lowest))
        again = (highest > now) & rotor.sections.refinable[pending] & (reasons[pending] == "")
        pending = pending[again]
        frequency[pending] = finer[again]
    return Modes(roots, whirl, frequency, reasons)


def synchronous(
    batch: Batch,
    up_to: float = 0.0,
    at: Floats | str | None = None,
    speeds: Floats | None = None,
    order: float = 1.0,
) -> Synchronous:
    """Critical speeds of an `order` `up_to` a speed, and the response to unbalance `at` a place.

    `at` holds one position for each design or one for all, or is a pedestal's path. The `speeds`
    are the same for all.
    """
    everyone, rows = checked(batch), np.flatnonzero(~batch.failed)
    speeds = np.empty(0) if speeds is None else speeds
    probes, place = np.empty((batch.size, 0)), 0
    if isinstance(at, str):
        place = batch.machine.parts["pedestal"].index(at)
    elif at is not None:
        probes = np.broadcast_to(at, batch.size)[:, None]
    # Inside the running range, share the mesh of the named outputs, and so their very numbers.
    running = batch["operation.speed"] if "operation.speed" in batch else np.zeros(1)
    reach = grouped_solve.HEADROOM * np.maximum(running, speeds.max(initial=0))
    frequency = np.broadcast_to(np.maximum(max(order, 1) * up_to, reach), batch.size)[rows]

    def task(system: System, group: Ints) -> grouped_solve.Tables:
        system, found = for_route(system, frequency[group]), grouped_solve.Tables()
        if up_to > 0:
            roots = critical_roots(system, np.full(len(group), up_to), order)
            found["criticals"], found["whirl"] = oriented(system, np.abs(roots.imag) / order, roots)
        if at is not None:
            grid = np.broadcast_to(speeds, (len(group), len(speeds)))
            found["x"], found["y"] = x_and_y(deflections(together(system), grid)[:, :, 0, place])
        return found

    widths = {"criticals": 0, "whirl": 0, "x": len(speeds), "y": len(speeds)}
    tables = {name: np.full((len(rows), width), np.nan, complex) for name, width in widths.items()}
    reasons = batch.reasons.copy()
    if len(rows):
        rotor = grouped_solve.some(everyone, rows)
        reasons[rows] = grouped_solve.solve(rotor, frequency, task, tables, probes[rows])
    for name, table in tables.items() if len(rows) < batch.size else ():
        tables[name] = np.full((batch.size, table.shape[1]), np.nan, complex)
        tables[name][rows] = table
    return Synchronous(tables["criticals"], tables["whirl"].real, tables["x"], tables["y"], reasons)


def first_critical(rotor: Rotor, above: Floats) -> tuple[Floats, Texts]:
    """The lowest excited critical of designs that have none up to `above`; infinite if none."""
    first, top = np.full(len(rotor), np.nan), above.copy()
    reasons = blank_texts(len(rotor))
    pending = np.arange(len(rotor))

    def task(system: System, rows: Ints) -> grouped_solve.Tables:
        limit, found = top[pending[rows]], np.empty((len(rows), 0))
        if limit.all():
            found = speeds_of(critical_roots(for_route(system, limit), limit, only_excited=True))
        ways = (1, -1) if excites_backward(system.route) else (1,)
        speeds = np.hstack([undamped(system, way) for way in ways])
        # An undamped critical far below the limit that gave no root is overdamped.
        hopeful = np.where(speeds > limit[:, None] / 3, speeds, np.inf)
        return {"first": least(found), "next": least(hopeful)}

    while len(pending):
        tables = grouped_solve.blank(len(pending), ("first", "next"))
        reasons[pending] = grouped_solve.solve(
            take(rotor, pending), top[pending], task, tables, all_modes=True
        )
        first[pending] = tables["first"]
        top[pending] = 1.2 * np.maximum(top[pending], tables["next"])
        pending = pending[np.isinf(tables["first"]) & np.isfinite(tables["next"])]
    return first, reasons


def resolving_lowest_mode(rotor: Rotor, frequency: Floats) -> Floats:
    """`frequency`, raised where the machine's lowest mode lies above it."""

    def task(system: System, rows: Ints) -> grouped_solve.Tables:
        return {"lowest": least(frequencies_at_rest(system))}

    tables = grouped_solve.blank(len(rotor), ["lowest"])
    # Whatever fails here fails again in the solve that follows, with its reason.
    grouped_solve.solve(rotor, frequency, task, tables, all_modes=True)
    return np.maximum(frequency, np.where(np.isfinite(tables["lowest"]), 1.2 * tables["lowest"], 0))


def checked(batch: Batch) -> Rotor:
    """Every design's rotor, after marking the designs that cannot be built."""
    if lacking := [path for path in needs(batch.machine) if path not in batch]:
        raise InputError(
            f"The dynamics need {', '.join(lacking)}, which {batch.machine.source} lacks."
        )
    with np.errstate(all="ignore"):
        check(batch)
        return batch.once(gather)
