"""How much rotating damping a machine bears, and the warning where its file gives none."""

from collections.abc import Mapping, Set
from dataclasses import replace

import numpy as np

from spinward import units as u
from spinward.arrays import Floats, Ints, take
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.batch import Batch
from spinward.models.dynamics import analyses, grouped_solve, operability
from spinward.models.dynamics.free.bearable_damping import bearable_damping
from spinward.models.dynamics.free.damping_threshold import Measure
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.damping import (
    has_rotating_damping,
    with_unit_rotating_damping,
    without_rotating_damping,
)
from spinward.models.dynamics.structure.rotor import gather_rotor
from spinward.models.model import Output

STABILITY_NOT_PROVEN = CaveatType(
    "rotating-damping-not-given",
    Severity.CAUTION,
    "The machine runs above a forward critical speed, where rotating damping can drive it "
    "unstable, and its file gives none.",
)

TIME = "stability.bearable_rotating_damping"
LOSS_FACTOR = "stability.bearable_rotating_loss_factor"
MEASURES = {TIME: Measure.TIME, LOSS_FACTOR: Measure.LOSS_FACTOR}


def declare_outputs(needs: tuple[str, ...]) -> dict[str, Output]:
    """The two outputs, which have these `needs`."""
    entries = {
        TIME: (u.TIME, "Most rotating damping that is stable up to speed"),
        LOSS_FACTOR: (u.NUMBER, "Most rotating loss factor that is stable up to speed"),
    }
    return {
        name: Output(kind, description, needs, higher_is_better=True)
        for name, (kind, description) in entries.items()
    }


def compute_outputs(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    """The wanted ones. Every section and seat has that damping, in place of the file's."""
    names = [name for name in MEASURES if name in wanted]
    _, top_speed = operability.running_range(batch)
    undamped = without_rotating_damping(batch).once(operability.running_stability)
    batch.fail(undamped.reasons != "", undamped.reasons)
    # A machine that is unstable as it is bears none.
    values = {name: np.where(undamped.reasons == "", 0.0, np.nan) for name in names}
    stable = np.flatnonzero(undamped.onset >= top_speed)
    if len(stable) == 0:
        return values

    rotor = take(batch.once(gather_rotor), stable)
    damping = with_unit_rotating_damping(rotor.damping, rotor.sections, rotor.seats)
    top_speed = top_speed[stable]

    def task(system: System, group: Ints) -> grouped_solve.Tables:
        measures = [MEASURES[name] for name in names]
        found = bearable_damping(system, top_speed[group], measures)
        return {name: found[MEASURES[name]] for name in names}

    tables = grouped_solve.nan_tables(len(stable), names)
    frequency = grouped_solve.HEADROOM * top_speed
    reasons = undamped.reasons.copy()
    reasons[stable] = grouped_solve.solve(replace(rotor, damping=damping), frequency, task, tables)
    batch.fail(reasons != "", reasons)
    for name in names:
        values[name][stable] = tables[name]
    return values


def unproven_caveats(design: Batch, values: Mapping[str, float]) -> list[Caveat]:
    """The warning for a design that seems stable only because it has no rotating damping.

    Parameters
    ----------
    design
        A batch of one.
    values
        Its outputs of stability, on which the warning bears.
    """
    time = values.get(TIME, np.nan)
    loss_factor = values.get(LOSS_FACTOR, np.nan)
    is_stable = values.get("stability.margin", np.nan) >= 0
    if has_rotating_damping(design)[0] or not is_stable or np.isnan(time + loss_factor):
        return []
    if np.isinf(time) and np.isinf(loss_factor):
        if not _runs_above_forward_critical(design):
            return []
        bears = "As described it bears any, but a seat that gives way could change that."
    elif time == 0 or loss_factor == 0:
        bears = "It bears none, since nothing damps one of its modes from outside."
    else:
        limits = [f"rotating_damping up to {u.show(time, u.TIME, 3)}"] if time < np.inf else []
        if loss_factor < np.inf:
            limits.append(f"rotating_loss_factor up to {loss_factor:.3g}")
        bears = f"It bears {', or '.join(limits)}."
    text = (
        "Stability is not proven: the machine runs above a forward critical speed, where damping "
        f"in the shaft or in a body's seat feeds whirl, and the file gives none. {bears} Give "
        "rotating_damping or rotating_loss_factor in each [[shaft]] and [body.seat]."
    )
    return [STABILITY_NOT_PROVEN(text, [name for name in values if name not in MEASURES])]


def unproven_above_caveat(critical: float) -> Caveat:
    """The same warning for a range of speeds, from its first forward critical speed in rad/s."""
    text = (
        f"Stability is not proven above the forward critical speed at {u.show(critical, u.SPEED)}. "
        "Damping in the shaft or in a body's seat feeds whirl there, and the file gives none. Give "
        "rotating_damping or rotating_loss_factor in each [[shaft]] and [body.seat]. `spinward "
        "analyze` says how much the machine bears."
    )
    return STABILITY_NOT_PROVEN(text)


def _runs_above_forward_critical(design: Batch) -> bool:
    solution = analyses.criticals_and_response(design, up_to=design["operation.speed"][0])
    return bool((solution.whirl >= 0).any())
