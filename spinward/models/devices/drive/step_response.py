"""The response to a step in speed and to one in load, with dry friction and a motor's limits.

Both are integrated at once, as twice as many cases as there are designs.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from spinward.arrays import Floats, take
from spinward.models.batch import Batch
from spinward.models.devices.drive.time_step import DriveState, advance
from spinward.models.devices.drive.torsional_model import DriveTrain, eigenvalues
from spinward.models.dynamics.operability import running_range

# The rows of a `StepResponse`.
SPEED_STEP = 0
LOAD_STEP = 1

# The steps that a file leaves out, as shares of the top speed and of the motor's full torque.
_DEFAULT_SPEED_STEP = 0.05
_DEFAULT_LOAD_STEP = 0.25
# The share of the step in speed at which the rise time is read.
_RISE_SHARE = 0.9

# Short time steps resolve the fastest eigenvalue. Long ones then span the slowest.
_SHORT_STEP_COUNT = 1500
_LONG_STEP_COUNT = 2500
_RADIANS_PER_SHORT_STEP = 0.08
_TIME_CONSTANTS_SPANNED = 16


@dataclass(frozen=True)
class Steps:
    """The disturbances, each (designs,).

    Attributes
    ----------
    top_speed
        In rad/s. The step in speed ends there, and the step in load is made there.
    speed, load
        The sizes of the steps, in rad/s and N·m.
    """

    top_speed: Floats
    speed: Floats
    load: Floats


@dataclass(frozen=True)
class StepResponse:
    """The extremes after both steps, in SI. Each is (2, designs): `SPEED_STEP` and `LOAD_STEP`.

    Attributes
    ----------
    rise_time
        Until the load has made 90 % of the step in speed.
    """

    peak_shaft_torque: Floats
    peak_motor_torque: Floats
    highest_load_speed: Floats
    lowest_load_speed: Floats
    rise_time: Floats


def read_steps(batch: Batch, train: DriveTrain) -> Steps:
    """The file's steps, or else the default ones. That in speed is at most the top speed."""
    _, top_speed = running_range(batch)
    speed = batch.get("drive.speed_step", _DEFAULT_SPEED_STEP * top_speed)
    load = batch.get("drive.load_step", _DEFAULT_LOAD_STEP * train.max_torque)
    return Steps(top_speed, np.minimum(speed, top_speed), np.broadcast_to(load, batch.size))


def step_response(train: DriveTrain, steps: Steps) -> StepResponse:
    """Integrate both steps from steady running, and keep the extremes."""
    states = integrate_steps(train, steps)
    previous = next(states)
    peak_shaft_torque = abs(previous.shaft_torque)
    peak_motor_torque = abs(previous.motor_torque)
    highest_speed = previous.load_speed
    lowest_speed = previous.load_speed
    rise = np.tile(steps.top_speed, 2) - previous.load_speed
    risen_speed = previous.load_speed + _RISE_SHARE * rise
    rise_time = np.full(len(risen_speed), np.inf)

    for state in states:
        speed = state.load_speed
        peak_shaft_torque = np.maximum(peak_shaft_torque, abs(state.shaft_torque))
        peak_motor_torque = np.maximum(peak_motor_torque, abs(state.motor_torque))
        highest_speed = np.maximum(highest_speed, speed)
        lowest_speed = np.minimum(lowest_speed, speed)
        crosses = (speed >= risen_speed) & (previous.load_speed < risen_speed) & np.isinf(rise_time)
        if crosses.any():
            share_after = (speed - risen_speed) / (speed - previous.load_speed)
            crossing_time = state.time - (state.time - previous.time) * share_after
            rise_time = np.where(crosses, crossing_time, rise_time)
        previous = state

    rise_time = rise_time + 0 * previous.load_speed  # NaN where the integration has failed.
    return StepResponse(
        peak_shaft_torque=peak_shaft_torque.reshape(2, -1),
        peak_motor_torque=peak_motor_torque.reshape(2, -1),
        highest_load_speed=highest_speed.reshape(2, -1),
        lowest_load_speed=lowest_speed.reshape(2, -1),
        rise_time=rise_time.reshape(2, -1),
    )


def integrate_steps(train: DriveTrain, steps: Steps) -> Iterator[DriveState]:
    """The states after both steps, from steady running on, by the implicit midpoint rule.

    Yields
    ------
    The state at each time. Its arrays are (2 × designs,): every design after the step in speed,
    and then after the step in load. Each design has time steps of its own.
    """
    design_count = len(steps.top_speed)
    cases = take(train, np.tile(np.arange(design_count), 2))
    final_speed = np.tile(steps.top_speed, 2)
    # An electric motor is set to the speed at which its slip leaves it at the top speed.
    slip = cases.steady_motor_torque(final_speed) / cases.gain.clip(1e-300)
    command = final_speed + np.where(cases.is_electric, slip, 0)

    state = _steady_state(cases, np.append(steps.top_speed - steps.speed, steps.top_speed))
    yield state
    extra_load = np.append(np.zeros(design_count), steps.load)
    cases = replace(cases, load_torque=cases.load_torque + extra_load)

    short_step, long_step, extra_damping = _time_steps(train, steps)
    stages = (
        (_SHORT_STEP_COUNT, short_step, train.shaft_damping),
        (_LONG_STEP_COUNT, long_step, train.shaft_damping + extra_damping),
    )
    for step_count, design_step, design_damping in stages:
        step = np.tile(design_step, 2)
        damping = np.tile(design_damping, 2)
        for _ in range(step_count):
            state = advance(cases, state, command, step, damping)
            yield state


def _steady_state(train: DriveTrain, speed: Floats) -> DriveState:
    shaft_torque = train.steady_shaft_torque(speed)
    zero = np.zeros(len(speed))
    return DriveState(
        time=zero,
        motor_speed=speed,
        load_speed=speed,
        # At rest there is no friction, and the motor only holds the shaft.
        motor_torque=np.where(speed > 0, train.steady_motor_torque(speed), shaft_torque),
        spring_torque=shaft_torque,
        shaft_torque=shaft_torque,
        supplied=zero,
        lost=zero,
    )


def _time_steps(train: DriveTrain, steps: Steps) -> tuple[Floats, Floats, Floats]:
    """The short and the long time step, and the damping to add to the shaft during long ones."""
    roots = eigenvalues(train)
    slowest_rate = np.fmin.reduce(abs(roots), axis=1)
    fastest_root = roots[:, -1]

    # An electric motor at its limit first needs time to make up the step in speed.
    climb_time = steps.speed / train.acceleration(steps.top_speed)
    climb_time = np.where(train.is_electric & (climb_time > 0), climb_time, 0)
    duration = _TIME_CONSTANTS_SPANNED / slowest_rate + climb_time
    even_step = duration / (_SHORT_STEP_COUNT + _LONG_STEP_COUNT)
    short_step = np.minimum(_RADIANS_PER_SHORT_STEP / abs(fastest_root), even_step)
    long_step = (duration - _SHORT_STEP_COUNT * short_step) / _LONG_STEP_COUNT

    # Long steps slow the decay of the fastest ringing. This damping on the shaft restores it.
    decay_rate = (-fastest_root.real).clip(0)
    restoring = train.shaft_stiffness * long_step * np.minimum(decay_rate * long_step / 2, 0.5)
    return short_step, long_step, restoring * (long_step > 2 * short_step)
