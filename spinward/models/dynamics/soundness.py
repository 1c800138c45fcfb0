"""Whether a machine can run at all: held by its supports, and stable up to its top speed."""

from dataclasses import dataclass

import numpy as np

from spinward import units as u
from spinward.arrays import Floats, Ints, Texts, take
from spinward.models.batch import Batch
from spinward.models.checks import shaft_length
from spinward.models.dynamics import groups
from spinward.models.dynamics.analyses import resolving_lowest_mode
from spinward.models.dynamics.free.stability import onset, passive
from spinward.models.dynamics.modal import System
from spinward.models.dynamics.structure import shaft, supports
from spinward.models.dynamics.structure.holding import unheld
from spinward.models.dynamics.structure.rotor import gather

UNSTABLE = "The machine is unstable"


@dataclass(frozen=True)
class Stability:
    """The speed at which instability starts, infinite for none, or else why that is unknown."""

    onset: Floats
    reasons: Texts


def running_range(batch: Batch) -> tuple[Floats, Floats]:
    """The lowest and the top speed of each design. Without any, the first that all tables cover."""
    if "operation.speed" not in batch:
        return (np.full(batch.size, first_tabled_speed(batch)),) * 2
    top = np.broadcast_to(batch["operation.speed"], batch.size)
    return np.minimum(batch["operation.min_speed"], top), top


def first_tabled_speed(batch: Batch) -> float:
    tables = (batch.machine.series(f"{part}.speeds") for part in supports.parts(batch.machine))
    return max((speeds[0] for speeds in tables if speeds), default=0.0)


def stability(batch: Batch) -> Stability:
    """Up to twice the top speed."""
    reach = groups.HEADROOM if "operation.speed" in batch else 1
    return up_to(batch, reach * running_range(batch)[1])


def up_to(batch: Batch, top: Floats) -> Stability:
    """From rest, or from where all tables have data if `min_speed` is no lower than that.

    Below its first speed a table is only a straight line, which may well turn negative.
    """
    low, speed = running_range(batch)
    low = np.minimum(np.minimum(low, first_tabled_speed(batch)), top)
    return search(batch, low, np.minimum(speed, top) if "operation.speed" in batch else top, top)


def search(batch: Batch, low: Floats, speed: Floats, top: Floats) -> Stability:
    """Between any two speeds. Passive supports need no eigenproblem."""
    held = batch.once(supports.gather)
    reasons = unheld(held, held.bearings_at / shaft_length(batch)[:, None])
    found = np.where(reasons == "", np.inf, np.nan)
    rows = np.flatnonzero((reasons == "") & ~passive(held, low, top))
    if len(rows) == 0:
        return Stability(found, reasons)
    if lacking := [path for path in shaft.needs(batch.machine) if path not in batch]:
        found[rows], reasons[rows] = np.nan, f"Its stability is unknown without {lacking[0]}."
        return Stability(found, reasons)

    def task(system: System, group: Ints) -> groups.Tables:
        return {"onset": onset(system, low[rows[group]], speed[rows[group]], top[rows[group]])}

    rotor, tables = take(batch.once(gather), rows), groups.blank(len(rows), ["onset"])
    reasons[rows] = groups.solve(rotor, resolving_lowest_mode(rotor, top[rows]), task, tables)
    found[rows] = tables["onset"]
    return Stability(found, reasons)


def faults(batch: Batch) -> Texts:
    """Why each design cannot run, or ""."""
    found, (_, top) = batch.once(stability), running_range(batch)
    reasons = found.reasons.copy()
    for row in np.flatnonzero(found.onset <= top):
        reasons[row] = instability(found.onset[row])
    return reasons


def instability(speed: float) -> str:
    where = f"from {u.show(speed, u.SPEED)} on" if speed else "at the lowest speed examined"
    return f"{UNSTABLE} {where}: its vibration grows without limit, and has no steady state."


def unless_unsound(batch: Batch, values: dict[str, Floats]) -> dict[str, Floats]:
    """Fail the designs that cannot run, and blank their `values`, which describe them running."""
    reasons = batch.once(faults)
    batch.fail(reasons != "", reasons)
    return {name: np.where(reasons == "", column, np.nan) for name, column in values.items()}
