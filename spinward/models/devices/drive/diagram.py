"""The curves of one design's drive, as a report stores them."""

from collections.abc import Sequence
from typing import TypedDict

import numpy as np

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.devices.drive.step_response import (
    LOAD_STEP,
    SPEED_STEP,
    integrate_steps,
    read_steps,
)
from spinward.models.devices.drive.time_step import DriveState
from spinward.models.devices.drive.torsional_model import build_drive_train, run_up_time

_RUN_UP_POINTS = 100
_SHOWN_TIMES = 1000


class DriveRunUp(TypedDict):
    """The `time` in s to reach each `speed` in rad/s, at the motor's full torque and power."""

    speed: Floats
    time: Floats


class StepHistory(TypedDict):
    """The drive after a step of some `size`, in rad/s or N·m. Each array is (times,).

    `time` is in s, torques are in N·m, and the energy `supplied` and `lost` is in J.
    """

    size: float
    time: Floats
    motor_speed: Floats
    load_speed: Floats
    motor_torque: Floats
    shaft_torque: Floats
    supplied: Floats
    lost: Floats


class DriveDiagram(TypedDict):
    """The drive's fastest run-up, and its response to a step in speed and to one in load."""

    run_up: DriveRunUp
    speed_step: StepHistory
    load_step: StepHistory


def drive_diagram(batch: Batch) -> DriveDiagram:
    """The run-up and both steps in time, for a batch of one."""
    train = batch.once(build_drive_train)
    steps = read_steps(batch, train)
    speeds = np.linspace(0, steps.top_speed[0], _RUN_UP_POINTS)
    with np.errstate(all="ignore"):
        states = list(integrate_steps(train, steps))
        run_up = DriveRunUp(speed=speeds, time=run_up_time(train, speeds))
    shown = states[:: len(states) // _SHOWN_TIMES]
    return DriveDiagram(
        run_up=run_up,
        speed_step=_history(shown, SPEED_STEP, size=steps.speed[0]),
        load_step=_history(shown, LOAD_STEP, size=steps.load[0]),
    )


def _history(states: Sequence[DriveState], case: int, size: float) -> StepHistory:
    by_field = np.array(states)[:, :, case].T
    series = DriveState(*by_field)
    return StepHistory(
        size=size,
        time=series.time,
        motor_speed=series.motor_speed,
        load_speed=series.load_speed,
        motor_torque=series.motor_torque,
        shaft_torque=series.shaft_torque,
        supplied=series.supplied,
        lost=series.lost,
    )
