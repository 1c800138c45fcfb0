"""Whether a machine can run at all: held by its supports, and stable from rest to its top speed."""

from dataclasses import dataclass

import numpy as np

from spinward import units as u
from spinward.arrays import Floats, Ints, Texts, take
from spinward.models.batch import Batch
from spinward.models.checks import shaft_length
from spinward.models.dynamics import grouped_solve
from spinward.models.dynamics.analyses import resolving_lowest_mode
from spinward.models.dynamics.free.stability import onset, passive
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure import shaft, supports
from spinward.models.dynamics.structure.restraint import unheld
from spinward.models.dynamics.structure.rotor import gather

UNSTABLE = "The machine is unstable"


@dataclass(frozen=True)
class Stability:
    """The speed at which instability starts, infinite for none, or else why that is unknown."""

    onset: Floats
    reasons: Texts


def running_range(batch: Batch) -> tuple[Floats, Floats]:
    """The lowest and the top speed of each design."""
    top = np.broadcast_to(batch["operation.speed"], batch.size)
    return np.minimum(batch["operation.min_speed"], top), top


def stability(batch: Batch) -> Stability:
    """From rest to twice the top speed. Without one, at the first speed that all tables cover."""
    if "operation.speed" in batch:
        return up_to(batch, grouped_solve.HEADROOM * running_range(batch)[1])
    speed = np.full(batch.size, max(_first_speeds(batch).values(), default=0.0))
    return search(batch, speed, speed, speed)


def up_to(batch: Batch, top: Floats) -> Stability:
    speed = np.minimum(batch["operation.speed"], top) if "operation.speed" in batch else top
    return search(batch, 0 * top, speed, top)


def search(batch: Batch, low: Floats, speed: Floats, top: Floats) -> Stability:
    """From `low` to `top`, and held up to `speed`. Passive supports need no eigenproblem."""
    held = batch.once(supports.gather)
    reasons = unheld(held, held.bearings_at / shaft_length(batch)[:, None])
    found = np.where(reasons == "", np.inf, np.nan)
    rows = np.flatnonzero((reasons == "") & ~passive(held, low, top))
    if len(rows) == 0:
        return Stability(found, reasons)
    if lacking := [path for path in shaft.needs(batch.machine) if path not in batch]:
        found[rows], reasons[rows] = np.nan, f"Its stability is unknown without {lacking[0]}."
        return Stability(found, reasons)

    def task(system: System, group: Ints) -> grouped_solve.Tables:
        return {"onset": onset(system, low[rows[group]], speed[rows[group]], top[rows[group]])}

    rotor, tables = take(batch.once(gather), rows), grouped_solve.blank(len(rows), ["onset"])
    frequency = resolving_lowest_mode(rotor, top[rows])
    reasons[rows] = grouped_solve.solve(rotor, frequency, task, tables, all_modes=True)
    found[rows] = tables["onset"]
    return Stability(found, reasons)


def faults(batch: Batch) -> Texts:
    """Why each design cannot run, or ""."""
    found = batch.once(stability)
    top = running_range(batch)[1] if "operation.speed" in batch else np.inf
    reasons = found.reasons.copy()
    for row in np.flatnonzero(found.onset < top):
        reasons[row] = instability(batch, found.onset[row])
    return reasons


def instability(batch: Batch, speed: float) -> str:
    """In words. Where it starts below a table's data, the straight line may be to blame."""
    where = f"at {u.show(speed, u.SPEED)}" if speed else "from rest"
    text = f"{UNSTABLE} {where}: its vibration grows without limit, and has no steady state."
    for part, first in _first_speeds(batch).items():
        if speed < first and not supports.levels_off(batch.machine, part):
            return (
                f"{text} The table of {part} starts at {u.show(first, u.SPEED)}, and is a straight "
                "line below. If that is the cause, extend it to rest, or give it "
                '`extrapolation = "constant"`.'
            )
    return text


def _first_speeds(batch: Batch) -> dict[str, float]:
    tables = {p: batch.machine.series(f"{p}.speeds") for p in batch.machine.supports}
    return {part: speeds[0] for part, speeds in tables.items() if speeds}


def unless_unsound(batch: Batch, values: dict[str, Floats]) -> dict[str, Floats]:
    """Fail the designs that cannot run, and blank their `values`, which describe them running."""
    reasons = batch.once(faults)
    batch.fail(reasons != "", reasons)
    return {name: np.where(reasons == "", column, np.nan) for name, column in values.items()}
