"""Modes, critical speeds and response curves of a batch, each on a mesh that is fine enough."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Complexes, Floats, Ints, Texts, take
from spinward.errors import InputError
from spinward.models.batch import Batch
from spinward.models.checks import check
from spinward.models.dynamics import groups
from spinward.models.dynamics.criticals import critical_roots, undamped
from spinward.models.dynamics.modal import System
from spinward.models.dynamics.modes import in_order, lowest_modes
from spinward.models.dynamics.response import deflections
from spinward.models.dynamics.rotor import Rotor, gather, needs

# A mesh resolves this multiple of the top speed, since the modes just above it shape the response.
HEADROOM = 2.0


@dataclass(frozen=True)
class Modes:
    """Roots σ + iω, (designs, modes), lowest first and padded with NaN. Forward whirl has ω > 0."""

    roots: Complexes
    reasons: Texts


@dataclass(frozen=True)
class Synchronous:
    """The root at each critical speed, as in `Modes`, and x + iy at a position for each speed."""

    criticals: Complexes
    response: Complexes
    reasons: Texts


def modes(batch: Batch, speeds: Floats, count: int) -> Modes:
    """The `count` lowest modes of each design at its speed, or of one design at many speeds."""
    rotor = _checked(batch)
    designs, speeds = np.broadcast_arrays(np.arange(batch.size), speeds)
    rotor, reasons = take(rotor, designs), batch.reasons[designs]
    roots = np.full((len(rotor), count), np.nan, complex)
    frequency = speeds.astype(float)
    automatic = np.array(rotor.sections.elements) == 0
    refinable = rotor.sections.density[:, automatic].sum(axis=1) > 0
    pending = np.flatnonzero(reasons == "")
    # A coarse mesh overestimates. So mesh for the highest mode found, until that is resolved.
    while len(pending):
        found, reasons[pending] = _modes(
            take(rotor, pending), speeds[pending], frequency[pending], count
        )
        roots[pending] = found
        highest = np.nan_to_num(abs(found[:, -1]), nan=np.inf)
        now = frequency[pending]
        lowest = np.nan_to_num(abs(found[:, 0]), nan=100.0)
        frequency[pending] = np.minimum(1.001 * highest, 3 * np.maximum(now, lowest))
        pending = pending[(highest > now) & refinable[pending] & (reasons[pending] == "")]
    roots[reasons != ""] = np.nan
    return Modes(roots, reasons)


def campbell(batch: Batch, speeds: Floats, up_to: float) -> Modes:
    """Every mode of one design that is no faster than `up_to`, at each of the speeds below it."""
    found = synchronous(batch, up_to)
    if found.reasons[0]:
        return Modes(np.empty((len(speeds), 0), complex), found.reasons.repeat(len(speeds)))
    # Spin lowers backward modes and raises forward ones, so the backward criticals bound them both.
    count = 2 * int((found.criticals.imag < 0).sum()) + 2
    rotor = take(gather(batch), np.zeros(len(speeds), dtype=np.intp))
    roots, reasons = _modes(rotor, speeds, np.full(len(speeds), up_to), count)
    return Modes(np.where(abs(roots.imag) <= up_to, roots, np.nan), reasons)


def _modes(rotor: Rotor, speeds: Floats, frequency: Floats, count: int) -> tuple[Complexes, Texts]:
    def task(system: System, rows: Ints) -> groups.Tables:
        return {"roots": lowest_modes(system, speeds[rows], count)}

    tables = {"roots": np.full((len(rotor), count), np.nan, complex)}
    reasons = groups.solve(rotor, frequency, np.empty((len(rotor), 0)), task, tables)
    return tables["roots"], reasons


def synchronous(
    batch: Batch, up_to: float = 0.0, at: Floats | None = None, speeds: Floats | None = None
) -> Synchronous:
    """Critical speeds of both directions `up_to` a speed, and the response `at` a position.

    `at` holds one position for each design, or one for all; the `speeds` are the same for all.
    """
    everyone = _checked(batch)
    rows = np.flatnonzero(~batch.failed)
    speeds = np.empty(0) if speeds is None else speeds
    probes = np.empty((batch.size, 0)) if at is None else np.broadcast_to(at, batch.size)[:, None]
    # Inside the running range, share the mesh of the named outputs, and so their very numbers.
    running = batch["operation.speed"] if "operation.speed" in batch else np.zeros(1)
    frequency = np.maximum(up_to, HEADROOM * np.maximum(running, speeds.max(initial=0)))

    def task(system: System, group: Ints) -> groups.Tables:
        found, top = {}, np.full(len(group), up_to)
        if up_to > 0:
            both = [critical_roots(system, top, direction) for direction in (-1, 1)]
            found["criticals"] = in_order(np.concatenate(both, axis=1))
        if at is not None:
            grid = np.broadcast_to(speeds, (len(group), len(speeds)))
            found["response"] = deflections(system, grid)[:, 0]
        return found

    widths = {"criticals": 0, "response": len(speeds)}
    tables = {name: np.full((len(rows), width), np.nan, complex) for name, width in widths.items()}
    reasons = batch.reasons.copy()
    if len(rows):
        frequency = np.broadcast_to(frequency, batch.size)[rows]
        reasons[rows] = groups.solve(take(everyone, rows), frequency, probes[rows], task, tables)
    for name, table in tables.items():
        tables[name] = np.full((batch.size, table.shape[1]), np.nan, complex)
        tables[name][rows] = table
    return Synchronous(tables["criticals"], tables["response"], reasons)


def first_forward_critical(rotor: Rotor, above: Floats) -> tuple[Floats, Texts]:
    """The lowest forward critical of designs that have none up to `above`; infinite if none."""
    first, top = np.full(len(rotor), np.nan), above.copy()
    reasons = np.full(len(rotor), "", dtype=object)
    pending = np.arange(len(rotor))

    def task(system: System, rows: Ints) -> groups.Tables:
        limit, speeds = top[pending[rows]], undamped(system, 1)[0]
        found = np.full(len(rows), np.inf)
        if limit.all():
            roots = critical_roots(system, limit, 1)
            found = np.where(np.isnan(roots), np.inf, roots.imag).min(axis=1, initial=np.inf)
        # An undamped critical far below the limit that gave no root is overdamped.
        hopeful = np.where(speeds > limit[:, None] / 3, speeds, np.inf)
        return {"first": found, "next": hopeful.min(axis=1, initial=np.inf)}

    while len(pending):
        tables = {name: np.full(len(pending), np.nan) for name in ("first", "next")}
        probes = np.empty((len(pending), 0))
        reasons[pending] = groups.solve(take(rotor, pending), top[pending], probes, task, tables)
        first[pending] = tables["first"]
        top[pending] = 1.2 * np.maximum(top[pending], tables["next"])
        pending = pending[np.isinf(tables["first"]) & np.isfinite(tables["next"])]
    return first, reasons


def _checked(batch: Batch) -> Rotor:
    if lacking := [path for path in needs(batch.machine) if path not in batch]:
        raise InputError(
            f"The dynamics need {', '.join(lacking)}, which {batch.machine.source} lacks."
        )
    with np.errstate(all="ignore"):
        check(batch)
        return gather(batch)
