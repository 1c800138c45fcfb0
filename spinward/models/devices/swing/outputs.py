"""Named outputs of buckets that swing, and the warnings about them."""

from collections.abc import Mapping, Set

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models import masses
from spinward.models.batch import Batch
from spinward.models.devices.swing import steady
from spinward.models.devices.swing.run_up import swing_out
from spinward.models.dynamics.operability import running_range
from spinward.models.geometry import shape_paths
from spinward.models.machine import Machine
from spinward.models.model import YES_OR_NO, Model, Output, Remark

SWING_NOT_STABLE = CaveatType(
    "swing-not-stable",
    Severity.CAUTION,
    "The buckets are not asymptotically stable, so a disturbance of them does not die away.",
)
BUCKETS_NOT_LEVEL = CaveatType(
    "buckets-not-level",
    Severity.CAUTION,
    "The buckets are not yet level at the lowest running speed.",
)
BUCKETS_SWING_PAST_LEVEL = CaveatType(
    "buckets-swing-past-level",
    Severity.CAUTION,
    "In the run-up the buckets swing past level, and may strike a stop.",
)

_STABILITY_OUTPUTS = ("swing.decay_rate", "swing.stable")
_RUN_UP_OUTPUTS = ("swing.largest_angle", "swing.level_time")
# Stability is judged at so many even speeds of the running range.
_STABILITY_SPEED_COUNT = 5


def _outputs(machine: Machine) -> dict[str, Output]:
    needs = ("swing", *masses.carrier_densities(machine))
    speed_needs = (*needs, "operation.speed")
    stability_needs = (*speed_needs, *masses.densities(machine))
    run_up_needs = (*speed_needs, "operation.run_up")
    # An inertia that the file gives stays as it is, whatever the bucket's mass.
    has_inertia = machine.has("swing") and machine.inputs["swing.inertia"].value is not None
    mass_paths = shape_paths(machine) or ("bucket.mass", "bucket.wall_scale")
    blind_to = (*mass_paths, "bucket.load") if has_inertia else ()
    return {
        "swing.angle": Output(
            u.ANGLE,
            "Angle of the buckets from the vertical at speed",
            speed_needs,
            higher_is_better=True,
        ),
        "swing.least_angle": Output(
            u.ANGLE,
            "Angle of the buckets at the lowest running speed",
            speed_needs,
            higher_is_better=True,
        ),
        "swing.level_speed": Output(u.SPEED, "Speed from which the buckets are level", needs),
        "swing.frequency": Output(
            u.FREQUENCY, "Undamped frequency of the swing at speed", speed_needs, blind_to=blind_to
        ),
        "swing.decay_rate": Output(
            u.RATE,
            "Slowest decay of swing and spin in the running range",
            stability_needs,
            higher_is_better=True,
        ),
        "swing.stable": Output(
            YES_OR_NO,
            "1 if the buckets are asymptotically stable, or else 0",
            stability_needs,
            higher_is_better=True,
        ),
        "swing.largest_angle": Output(
            u.ANGLE, "Largest angle of the buckets during the run-up", run_up_needs
        ),
        "swing.level_time": Output(
            u.TIME, "Time from rest until the buckets stay level", run_up_needs
        ),
    }


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    values = {"swing.level_speed": steady.level_speed(batch)}
    if "operation.speed" not in batch:
        return values

    buckets = batch.once(steady.build_buckets)
    min_speed, top_speed = running_range(batch)
    least_angle, angle = steady.steady_angle(buckets, np.array([min_speed, top_speed]))
    values["swing.least_angle"] = least_angle
    values["swing.angle"] = angle
    values["swing.frequency"] = np.sqrt(buckets.stiffness(angle, top_speed) / buckets.inertia)
    if not wanted.isdisjoint(_STABILITY_OUTPUTS):
        decay_rate = _slowest_decay_rate(batch, min_speed, top_speed)
        values["swing.decay_rate"] = decay_rate
        values["swing.stable"] = np.where(np.isfinite(decay_rate), decay_rate > 0, np.nan)
    if not wanted.isdisjoint(_RUN_UP_OUTPUTS):
        run_up = swing_out(buckets, top_speed, batch["operation.run_up"], batch["swing.tolerance"])
        batch.fail(np.isnan(run_up.largest_angle), "The run-up is too slow to follow every swing.")
        values["swing.largest_angle"] = run_up.largest_angle
        values["swing.level_time"] = run_up.level_time
    return values


def _slowest_decay_rate(batch: Batch, min_speed: Floats, top_speed: Floats) -> Floats:
    speeds = np.linspace(min_speed, top_speed, _STABILITY_SPEED_COUNT)
    roots = np.hstack([steady.machine_eigenvalues(batch, speed) for speed in speeds])
    decay_rate = -np.fmax.reduce(roots.real, axis=1)
    # Without drag or damping a root lies on the axis, and only rounding could move it off.
    buckets = batch.once(steady.build_buckets)
    swings_freely = (buckets.damping == 0) & (buckets.count > 1)
    is_undamped = (batch["swing.spin_drag"] == 0) | swings_freely
    return np.where(is_undamped & np.isfinite(decay_rate), 0.0, decay_rate)


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark | Caveat]:
    text = (
        "A swinging bucket is its mass at the end of an arm, with viscous damping and no stop. "
        "Vibration and life take the buckets as level and rigid at all speeds."
    )
    remarks: list[Remark | Caveat] = [Remark(text)]
    tolerance = batch["swing.tolerance"][0]
    if values.get("swing.stable") == 0:
        text = (
            "The buckets are not asymptotically stable: a disturbance dies away only with both "
            "swing.damping and swing.spin_drag above 0."
        )
        remarks.append(SWING_NOT_STABLE(text, ["swing.*"]))
    if values.get("swing.least_angle", np.inf) < steady.LEVEL - tolerance:
        speed = u.show(values["swing.level_speed"], u.SPEED)
        text = f"The buckets are level only from {speed}, above the lowest running speed."
        remarks.append(BUCKETS_NOT_LEVEL(text, ["swing.*"]))
    if values.get("swing.largest_angle", 0) > steady.LEVEL + tolerance:
        angle = u.show(values["swing.largest_angle"], u.ANGLE)
        text = f"In the run-up the buckets swing past level, to {angle}, and may strike a stop."
        remarks.append(BUCKETS_SWING_PAST_LEVEL(text, _RUN_UP_OUTPUTS))
    return remarks


MODEL = Model(_outputs, _compute, _remarks)
