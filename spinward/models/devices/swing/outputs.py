"""Named outputs of buckets that swing, and the curves of one design."""

from collections.abc import Mapping, Set
from typing import Any

import numpy as np

from spinward import units as u
from spinward.arrays import Complexes, Floats
from spinward.models import masses
from spinward.models.batch import Batch
from spinward.models.devices.swing import steady
from spinward.models.devices.swing.run_up import SwingOut, swing_out
from spinward.models.dynamics.operability import running_range
from spinward.models.machine import Machine
from spinward.models.model import YES_OR_NO, Model, Output, Remark

_ROOTS = {
    "swing.decay_rate": (u.RATE, "Slowest decay of swing and spin in the running range"),
    "swing.stable": (YES_OR_NO, "1 if the buckets are asymptotically stable, or else 0"),
}
_RUN_UP = {
    "swing.largest_angle": (u.ANGLE, "Largest angle of the buckets during the run-up"),
    "swing.level_time": (u.TIME, "Time from rest until the buckets stay level"),
}
_SPEEDS, _SHOWN = 5, 800


def _outputs(machine: Machine) -> dict[str, Output]:
    running = ("swing", "operation.speed")
    # An inertia that the file gives stays as it is, whatever the bucket's mass.
    given = machine.has("swing") and machine.inputs["swing.inertia"].value is not None
    blind = ("bucket.mass", "bucket.wall_scale", "bucket.load") if given else ()
    return {
        "swing.angle": Output(
            u.ANGLE, "Angle of the buckets from the vertical at speed", running, True
        ),
        "swing.least_angle": Output(
            u.ANGLE, "Angle of the buckets at the lowest running speed", running, True
        ),
        "swing.level_speed": Output(u.SPEED, "Speed from which the buckets are level", ("swing",)),
        "swing.frequency": Output(
            u.FREQUENCY, "Undamped frequency of the swing at speed", running, blind_to=blind
        ),
        **{n: Output(*e, (*running, *masses.densities(machine)), True) for n, e in _ROOTS.items()},
        **{n: Output(*e, (*running, "operation.run_up")) for n, e in _RUN_UP.items()},
    }


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    buckets = batch.once(steady.buckets)
    values = {"swing.level_speed": steady.speed_at(buckets, np.pi / 2 - batch["swing.tolerance"])}
    if "operation.speed" not in batch:
        return values
    low, top = running_range(batch)
    values["swing.least_angle"], angle = steady.angle_at(buckets, np.array([low, top]))
    values["swing.angle"] = angle
    values["swing.frequency"] = np.sqrt(buckets.stiffness(angle, top) / buckets.inertia)
    if wanted & _ROOTS.keys():
        found = np.hstack([_roots(batch, speed) for speed in np.linspace(low, top, _SPEEDS)])
        rate = -np.fmax.reduce(found.real, axis=1)
        # Without drag or damping a root lies on the axis, and only rounding could move it off.
        free = (batch["swing.spin_drag"] == 0) | ((buckets.damping == 0) & (buckets.count > 1))
        values["swing.decay_rate"] = rate = np.where(free, 0 * rate + 0.0, rate)
        values["swing.stable"] = (rate > 0) + 0 * rate
    if wanted & _RUN_UP.keys():
        found_out = _swing_out(batch)
        batch.fail(np.isnan(found_out.largest), "The run-up is too slow to follow every swing.")
        values |= {
            "swing.largest_angle": found_out.largest,
            "swing.level_time": found_out.level_time,
        }
    return values


def _roots(batch: Batch, speed: Floats) -> Complexes:
    ring = batch["bucket.count"] * masses.bucket_moment(batch, 2, batch["bucket.load"])
    rest = masses.polar_inertia(batch) - ring
    return steady.roots(batch.once(steady.buckets), speed, rest, batch["swing.spin_drag"])


def _swing_out(batch: Batch, record: bool = False) -> SwingOut:
    given = running_range(batch)[1], batch["operation.run_up"], batch["swing.tolerance"]
    return swing_out(batch.once(steady.buckets), *given, record)


def diagram(batch: Batch) -> dict[str, Any]:
    """The steady angle against speed, the roots at the top speed, and the swing-out."""
    buckets, top = batch.once(steady.buckets), running_range(batch)[1]
    level = steady.speed_at(buckets, np.pi / 2 - batch["swing.tolerance"])[0]
    speeds, roots = np.linspace(0, 1.5 * level, 150), _roots(batch, top)[0]
    found: dict[str, Any] = {"speeds": speeds, "angles": steady.angle_at(buckets, speeds)}
    found["roots"] = [
        {"decay_rate": 0.0 - root.real, "frequency": root.imag, "in_step": index < 3}
        for index, root in enumerate(roots)
        if root.imag >= 0 and not np.isnan(root)
    ]
    if "operation.run_up" in batch:
        with np.errstate(all="ignore"):
            history = _swing_out(batch, record=True).history[..., 0]
        time, speed, angle = history[:: max(len(history) // _SHOWN, 1)].T
        found["run_up"] = {"time": time, "angle": angle, "steady": steady.angle_at(buckets, speed)}
    return found


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark]:
    text = (
        "A swinging bucket is its mass at the end of an arm, with viscous damping and no stop. "
        "Vibration and life take the buckets as level and rigid at all speeds."
    )
    warnings = []
    if values.get("swing.stable") == 0:
        warnings.append(
            "The buckets are not asymptotically stable: a disturbance dies away only with both "
            "swing.damping and swing.spin_drag above 0."
        )
    if values.get("swing.least_angle", np.inf) < np.pi / 2 - batch["swing.tolerance"][0]:
        level = u.show(values["swing.level_speed"], u.SPEED)
        warnings.append(f"The buckets are level only from {level}, above the lowest running speed.")
    if values.get("swing.largest_angle", 0) > np.pi / 2 + batch["swing.tolerance"][0]:
        angle = u.show(values["swing.largest_angle"], u.ANGLE)
        warnings.append(
            f"In the run-up the buckets swing past level, to {angle}, and may strike a stop."
        )
    return [Remark(text), *(Remark(each, True) for each in warnings)]


MODEL = Model(_outputs, _compute, _remarks)
