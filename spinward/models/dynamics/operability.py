"""Whether a machine can run at all: held by its supports, and stable from rest to its top speed."""

from dataclasses import dataclass

import numpy as np

from spinward import units as u
from spinward.arrays import Bools, Floats, Ints, Texts, take
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.batch import Batch
from spinward.models.checks import check_designs, shaft_length
from spinward.models.dynamics import grouped_solve
from spinward.models.dynamics.analyses import frequency_covering_lowest_mode
from spinward.models.dynamics.free.buckling import buckling_speed, require_no_buckling
from spinward.models.dynamics.free.passivity import is_passive
from spinward.models.dynamics.free.rotating_onset import rotating_onset
from spinward.models.dynamics.free.stability import onset_speed
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.damping import gather_damping, has_rotating_damping
from spinward.models.dynamics.structure.restraint import restraint_faults
from spinward.models.dynamics.structure.rotor import gather_rotor
from spinward.models.dynamics.structure.shaft import is_compressed, shaft_inputs
from spinward.models.dynamics.structure.supports import gather_supports, is_constant_outside_table

MACHINE_UNSTABLE = CaveatType(
    "machine-unstable",
    Severity.SERIOUS,
    "Free vibration grows at a speed that was asked for, so there is no steady state.",
)


@dataclass(frozen=True)
class Stability:
    """The result of a search for instability.

    Attributes
    ----------
    onset
        The speed at which it starts in rad/s, (designs,): infinite for none, and NaN if unknown.
    reasons
        Why it is unknown, or "".
    """

    onset: Floats
    reasons: Texts


def running_range(batch: Batch) -> tuple[Floats, Floats]:
    """The lowest and the top speed of each design, in rad/s, each (designs,)."""
    top_speed = np.broadcast_to(batch["operation.speed"], batch.size)
    return np.minimum(batch["operation.min_speed"], top_speed), top_speed


def stability(batch: Batch) -> Stability:
    """From rest to twice the top speed. Without one, at the first speed that all tables cover."""
    if "operation.speed" in batch:
        _, top_speed = running_range(batch)
        return stability_up_to(batch, grouped_solve.HEADROOM * top_speed)
    speed = np.full(batch.size, max(_first_table_speeds(batch).values(), default=0.0))
    return stability_between(batch, speed, speed, speed)


def running_stability(batch: Batch) -> Stability:
    """As `stability`, but it may not know an onset above the top speed, which saves most work."""
    known = batch.if_known(stability)
    if known is not None or "operation.speed" not in batch:
        return batch.once(stability)
    _, speed = running_range(batch)
    headroom = grouped_solve.HEADROOM * speed
    return stability_between(batch, np.zeros_like(speed), speed, headroom, only_running=True)


def stability_up_to(batch: Batch, top_speed: Floats) -> Stability:
    """From rest to a speed in rad/s, (designs,)."""
    running_speed = np.minimum(batch.get("operation.speed", np.inf), top_speed)
    return stability_between(batch, np.zeros_like(top_speed), running_speed, top_speed)


def stability_between(
    batch: Batch,
    low_speed: Floats,
    running_speed: Floats,
    top_speed: Floats,
    only_running: bool = False,
) -> Stability:
    """Search a range of speeds for instability.

    A machine on passive supports and without rotating damping needs no eigenproblem.

    Parameters
    ----------
    batch
        The designs.
    low_speed, top_speed
        The range, in rad/s, (designs,).
    running_speed
        Up to which the supports must hold the machine, in rad/s, (designs,).
    only_running
        Whether an onset above that speed may be left unfound.
    """
    supports = batch.once(gather_supports)
    reasons = restraint_faults(supports, shaft_length(batch))
    onset = np.where(reasons == "", np.inf, np.nan)
    compressed = np.flatnonzero((reasons == "") & batch.once(is_compressed))
    if len(compressed):
        buckling = _buckling(batch, compressed, low_speed, running_speed, top_speed)
        onset[compressed] = buckling.onset
        reasons[compressed] = buckling.reasons
    is_held = reasons == ""
    passive = is_passive(supports, low_speed, top_speed)
    damping = batch.once(gather_damping)
    if len(compressed) and damping is not None:
        # βK takes in the geometric stiffness, which compression makes negative.
        per_stiffness = np.hstack([damping.per_stiffness, damping.layer_per_stiffness])
        passive[compressed] &= ~per_stiffness[compressed].any(axis=1)
    doubtful = np.flatnonzero(is_held & (~passive | has_rotating_damping(batch)))
    if len(doubtful) == 0:
        return Stability(onset, reasons)
    lacking = [path for path in shaft_inputs(batch.machine) if path not in batch]
    if lacking:
        onset[doubtful] = np.nan
        reasons[doubtful] = f"Its stability is unknown without {lacking[0]}."
        return Stability(onset, reasons)

    # Where only the rotating damping can feed a mode, a far cheaper search serves.
    only_rotating = passive[doubtful] & (len(supports.springs.frequency_knots) == 0)
    if only_rotating.any():
        fed = doubtful[only_rotating]
        last_speed = running_speed if only_running else top_speed
        whirl = _rotating_onset(batch, fed, low_speed[fed], last_speed[fed], top_speed[fed])
        onset[fed] = np.minimum(onset[fed], whirl.onset)
        reasons[fed] = whirl.reasons
        doubtful = doubtful[~only_rotating]
        if len(doubtful) == 0:
            return Stability(onset, reasons)

    def task(system: System, group: Ints) -> grouped_solve.Tables:
        rows = doubtful[group]
        speeds = (low_speed[rows], running_speed[rows], top_speed[rows])
        return {"onset": onset_speed(system, *speeds, only_running)}

    rotor = take(batch.once(gather_rotor), doubtful)
    frequency = top_speed[doubtful]
    if rotor.sections.refinable.any():
        frequency = frequency_covering_lowest_mode(rotor, frequency)
    tables = grouped_solve.nan_tables(len(doubtful), ["onset"])
    reasons[doubtful] = grouped_solve.solve(rotor, frequency, task, tables, all_modes=True)
    onset[doubtful] = np.minimum(onset[doubtful], tables["onset"])
    return Stability(onset, reasons)


def _buckling(
    batch: Batch, designs: Ints, low_speed: Floats, running_speed: Floats, top_speed: Floats
) -> Stability:
    """Of some designs. Buckling up to the running speed is a fault, and above it an onset."""
    tables = grouped_solve.nan_tables(len(designs), ["onset"])
    lacking = [path for path in shaft_inputs(batch.machine) if path not in batch]
    if lacking:
        reason = f"Whether its shaft buckles is unknown without {lacking[0]}."
        return Stability(tables["onset"], np.full(len(designs), reason, object))

    def task(system: System, group: Ints) -> grouped_solve.Tables:
        rows = designs[group]
        require_no_buckling(system, low_speed[rows], running_speed[rows])
        return {"onset": buckling_speed(system, running_speed[rows], top_speed[rows])}

    rotor = take(batch.once(gather_rotor), designs)
    reasons = grouped_solve.solve(rotor, top_speed[designs], task, tables)
    return Stability(tables["onset"], reasons)


def _rotating_onset(
    batch: Batch, designs: Ints, low_speed: Floats, last_speed: Floats, top_speed: Floats
) -> Stability:
    """The `rotating_onset` of some designs up to the last speed, on a mesh for the top speed."""

    def task(system: System, group: Ints) -> grouped_solve.Tables:
        return {"onset": rotating_onset(system, low_speed[group], last_speed[group])}

    rotor = grouped_solve.select_designs(batch.once(gather_rotor), designs)
    tables = grouped_solve.nan_tables(len(designs), ["onset"])
    reasons = grouped_solve.solve(rotor, top_speed, task, tables)
    return Stability(tables["onset"], reasons)


def onset_below_top_speed(batch: Batch) -> Bools:
    """Whether each design turns unstable before its top speed, or at all if it has none."""
    return batch.once(running_stability).onset < batch.get("operation.speed", np.inf)


def is_unstable(batch: Batch) -> Bools:
    """Whether each design's fault is instability, (designs,).

    Any batch will do, and is left as it is. A design that cannot be built, or is not held by its
    supports, has another fault and is not called unstable.
    """
    unstable = np.zeros(batch.size, dtype=bool)
    if not batch.machine.has("shaft"):
        return unstable
    trial = batch.take(slice(None))
    with np.errstate(all="ignore"):
        check_designs(trial)
        buildable = np.flatnonzero(~trial.failed)
        if len(buildable):
            unstable[buildable] = onset_below_top_speed(batch.take(buildable))
    return unstable


def faults(batch: Batch) -> Texts:
    """Why each design cannot run, or "". Call it through `batch.once`."""
    result = batch.once(running_stability)
    reasons = result.reasons.copy()
    for design in np.flatnonzero(onset_below_top_speed(batch)):
        reasons[design] = instability_caveat(batch, result.onset[design], int(design)).text
    return reasons


def instability_caveat(batch: Batch, onset: float, design: int = 0) -> Caveat:
    """The warning for an onset in rad/s. Below a table's data, its extension may be to blame."""
    where = f"at {u.show(onset, u.SPEED)}" if onset else "from rest"
    text = (
        f"The machine is unstable {where}: its vibration grows without limit, and has no steady "
        "state."
    )
    if batch.once(has_rotating_damping)[design]:
        text += (
            " Rotating damping feeds forward whirl above a critical speed. More damping in the "
            "supports holds that off."
        )
    for part, first_speed in _first_table_speeds(batch).items():
        if onset < first_speed and not is_constant_outside_table(batch.machine, part):
            text += (
                f" The table of {part} starts at {u.show(first_speed, u.SPEED)}, and is a straight "
                "line below. If that is the cause, extend it to rest, or give it "
                '`extrapolation = "constant"`.'
            )
            break
    return MACHINE_UNSTABLE(text)


def fail_inoperable(batch: Batch, values: dict[str, Floats]) -> dict[str, Floats]:
    """Fail the designs that cannot run.

    Parameters
    ----------
    batch
        The designs.
    values
        Outputs that describe them running, each (designs or 1,).

    Returns
    -------
    The same outputs, with NaN for those designs.
    """
    reasons = batch.once(faults)
    can_run = reasons == ""
    batch.fail(~can_run, reasons)
    return {name: np.where(can_run, column, np.nan) for name, column in values.items()}


def _first_table_speeds(batch: Batch) -> dict[str, float]:
    """The first speed of each support that has a table against speed."""
    tables = {part: batch.machine.series(f"{part}.speeds") for part in batch.machine.supports}
    return {part: speeds[0] for part, speeds in tables.items() if speeds}
