"""Named outputs of the drive, and the warnings about it."""

from collections.abc import Mapping, Set
from dataclasses import replace

import numpy as np

from spinward import units as u
from spinward.arrays import Bools, Floats
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.batch import Batch
from spinward.models.devices.drive.step_response import (
    LOAD_STEP,
    SPEED_STEP,
    read_steps,
    step_response,
)
from spinward.models.devices.drive.torsional_model import (
    DriveTrain,
    build_drive_train,
    drive_needs,
    eigenvalues,
    natural_frequencies,
    overload_speed_drop,
    run_up_time,
)
from spinward.models.dynamics.free.separation import row_minimum, separation_margins
from spinward.models.dynamics.operability import running_range
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Remark
from spinward.models.placeholder_data import placeholder_caveats

MOTOR_STALLS = CaveatType(
    "motor-stalls",
    Severity.SERIOUS,
    "The motor cannot reach the top speed against its drags and its load.",
)
RUN_UP_TOO_SHORT = CaveatType(
    "run-up-too-short",
    Severity.CAUTION,
    "The drive needs longer to reach speed than operation.run_up, which other outputs use.",
)
TORSIONAL_RESONANCE = CaveatType(
    "torsional-resonance",
    Severity.SERIOUS,
    "A torsional frequency of the drive lies within the running range.",
)
MOTOR_TORQUE_EXCEEDED = CaveatType(
    "motor-torque-exceeded",
    Severity.CAUTION,
    "A step takes the hydraulic motor above its torque, and the model has no relief valve.",
)

_LINEAR_OUTPUTS = {
    "drive.shaft_stiffness": Output(
        u.TILT_STIFFNESS, "Torsional stiffness from the motor to the load", higher_is_better=True
    ),
    "drive.fluid_stiffness": Output(
        u.TILT_STIFFNESS, "Torsional stiffness of the oil", higher_is_better=True
    ),
    "drive.first_frequency": Output(
        u.FREQUENCY, "Lowest torsional frequency", higher_is_better=True
    ),
    "drive.second_frequency": Output(
        u.FREQUENCY, "Second torsional frequency", higher_is_better=True
    ),
    "drive.separation": Output(
        u.SHARE,
        "Least distance of a torsional frequency from the running range",
        higher_is_better=True,
    ),
    "drive.decay_rate": Output(
        u.RATE, "Slowest decay of a disturbance of the drive", higher_is_better=True
    ),
    "drive.run_up_time": Output(
        u.TIME, "Time from rest to speed at the motor's full torque and power"
    ),
    "drive.start_torque": Output(
        u.MOMENT, "Peak shaft torque when the motor's full torque comes at once"
    ),
}
# These need an integration in time.
_STEP_OUTPUTS = {
    "drive.speed_step_torque": Output(u.MOMENT, "Peak shaft torque after the step in speed"),
    "drive.overshoot": Output(u.SHARE, "Overshoot of the load after the step in speed"),
    "drive.rise_time": Output(u.TIME, "Time for the load to make 90 % of the step in speed"),
    "drive.load_step_torque": Output(u.MOMENT, "Peak shaft torque after the step in load"),
    "drive.speed_dip": Output(u.SPEED, "Most that the load slows after the step in load"),
    "drive.peak_torque": Output(u.MOMENT, "Peak shaft torque of the start and both steps"),
    "drive.peak_motor_torque": Output(u.MOMENT, "Peak torque of the motor in both steps"),
}
_HYDRAULIC_ONLY = ("drive.fluid_stiffness", "drive.second_frequency")
_FROM_RUN_UP_TIME = (
    "drive.run_up_time",
    "run_up.*",
    "life.*",
    "bearing.*",
    "bucket.hot_spot.*",
    "disc.hot_spot.*",
    "swing.largest_angle",
    "swing.level_time",
)

# By these factors a result may pass its input without a warning.
_RUN_UP_ALLOWANCE = 1.01
_TORQUE_ALLOWANCE = 1.001


def _outputs(machine: Machine) -> dict[str, Output]:
    needs = drive_needs(machine)
    is_electric = machine.choices.get("drive.kind") == "electric"
    return {
        name: replace(output, needs=needs)
        for name, output in (_LINEAR_OUTPUTS | _STEP_OUTPUTS).items()
        if not (is_electric and name in _HYDRAULIC_ONLY)
    }


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    train = batch.once(build_drive_train)
    is_complete = _check_train(batch, train)
    values = _linear_outputs(batch, train)
    if not wanted.isdisjoint(_STEP_OUTPUTS):
        values |= _step_outputs(batch, train, values["drive.start_torque"])
    return {name: np.where(is_complete, column, np.nan) for name, column in values.items()}


def _check_train(batch: Batch, train: DriveTrain) -> Bools:
    """Which designs have two inertias with a spring between them. The others fail."""
    batch.fail(
        train.motor_inertia <= 0,
        "The motor has no inertia. Give drive.motor_inertia, or its body a polar_inertia.",
    )
    batch.fail(
        train.load_inertia <= 0, "The motor has no inertia to drive. Give drive.load_inertia."
    )
    batch.fail(
        np.isinf(train.shaft_stiffness),
        "The motor and its load are at one place. Give drive.stiffness.",
    )
    return (train.motor_inertia > 0) & (train.load_inertia > 0) & np.isfinite(train.shaft_stiffness)


def _linear_outputs(batch: Batch, train: DriveTrain) -> dict[str, Floats]:
    min_speed, top_speed = running_range(batch)
    lower, higher = natural_frequencies(train)
    frequencies = np.column_stack([np.where(lower > 0, lower, np.nan), higher])
    orders = batch.machine.series("operation.orders")
    resonant_speeds = np.hstack([frequencies / order for order in orders])

    # Without any damping the eigenvalues lie on the axis, and only rounding moves them off.
    is_damped = train.gain + train.shaft_damping + train.motor_drag + train.load_drag > 0
    decay_rate = row_minimum(-eigenvalues(train).real.astype(float)).clip(0) * is_damped

    # A torque that comes at once on an undamped spring peaks at twice its steady rise.
    start_acceleration = train.acceleration(0 * top_speed).clip(0)
    start_torque = train.load_torque + 2 * train.load_inertia * start_acceleration
    return {
        "drive.shaft_stiffness": train.shaft_stiffness,
        "drive.fluid_stiffness": train.fluid_stiffness,
        "drive.first_frequency": row_minimum(frequencies),
        "drive.second_frequency": higher,
        "drive.separation": row_minimum(separation_margins(resonant_speeds, min_speed, top_speed)),
        "drive.decay_rate": decay_rate,
        "drive.run_up_time": run_up_time(train, top_speed),
        "drive.start_torque": start_torque,
    }


def _step_outputs(batch: Batch, train: DriveTrain, start_torque: Floats) -> dict[str, Floats]:
    steps = read_steps(batch, train)
    response = step_response(train, steps)
    overshoot = response.highest_load_speed[SPEED_STEP] - steps.top_speed
    transient_dip = steps.top_speed - response.lowest_load_speed[LOAD_STEP]
    final_dip = overload_speed_drop(train, steps.top_speed, steps.load)
    return {
        "drive.speed_step_torque": response.peak_shaft_torque[SPEED_STEP],
        "drive.overshoot": (overshoot / steps.speed).clip(0),
        "drive.rise_time": response.rise_time[SPEED_STEP],
        "drive.load_step_torque": response.peak_shaft_torque[LOAD_STEP],
        "drive.speed_dip": np.maximum(transient_dip, final_dip),
        "drive.peak_torque": np.maximum(response.peak_shaft_torque.max(axis=0), start_torque),
        "drive.peak_motor_torque": response.peak_motor_torque.max(axis=0),
    }


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark | Caveat]:
    text = "The drive is two inertias on a torsion spring, with no backlash and no lateral motion."
    remarks: list[Remark | Caveat] = [Remark(text)]

    time = values["drive.run_up_time"]
    if np.isinf(time):
        text = "The motor cannot reach the top speed against its drags and its load."
        remarks.append(MOTOR_STALLS(text))
    elif "operation.run_up" in batch and time > _RUN_UP_ALLOWANCE * batch["operation.run_up"][0]:
        text = (
            f"The drive needs {u.show(time, u.TIME, 3)} to reach speed, which is longer than "
            "operation.run_up. Life and the passage through criticals use the shorter time."
        )
        remarks.append(RUN_UP_TOO_SHORT(text, _FROM_RUN_UP_TIME))
    if values["drive.separation"] < 0:
        text = "A torsional frequency of the drive lies within the running range."
        remarks.append(TORSIONAL_RESONANCE(text, ["drive.*"]))
    peak = values["drive.peak_motor_torque"]
    if peak > _TORQUE_ALLOWANCE * batch["drive.torque"][0] and np.isfinite(time):
        text = (
            f"A step takes the hydraulic motor to {u.show(peak, u.MOMENT, 3)}, above "
            "drive.torque. A relief valve would open, and the model has none."
        )
        remarks.append(MOTOR_TORQUE_EXCEEDED(text, _STEP_OUTPUTS))
    if "drive.slip" in batch:
        subject = "The drive's response to a step"
        outputs = ["drive.decay_rate", *_STEP_OUTPUTS]
        remarks += placeholder_caveats(batch, subject, ["drive.slip"], outputs)
    return remarks


MODEL = Model(_outputs, _compute, _remarks)
