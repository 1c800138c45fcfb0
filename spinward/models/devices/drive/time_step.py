"""One step of the drive's equations by the implicit midpoint rule.

The rule neither adds nor loses energy. At the middle of a step, the load's speed and both torques
are linear in the motor's speed there, so one unknown is left, with the motor's limit and friction.
"""

from typing import NamedTuple

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.models.devices.drive.torsional_model import DriveTrain


class DriveState(NamedTuple):
    """The drive at one instant, in SI. Each array is (cases,).

    Attributes
    ----------
    spring_torque, shaft_torque
        The shaft's torque without its damping, and with it.
    supplied, lost
        The energy that the motor has been given, and that has gone to losses and to the load.
    """

    time: Floats
    motor_speed: Floats
    load_speed: Floats
    motor_torque: Floats
    spring_torque: Floats
    shaft_torque: Floats
    supplied: Floats
    lost: Floats


class _Line(NamedTuple):
    """A quantity at the middle of a step, against the motor's speed there."""

    offset: Floats
    slope: Floats

    def at(self, motor_speed: Floats) -> Floats:
        return self.offset + self.slope * motor_speed


def advance(
    train: DriveTrain, state: DriveState, command: Floats, step: Floats, damping: Floats
) -> DriveState:
    """The state one step later. Every array is (cases,).

    Parameters
    ----------
    train
        The drive.
    state
        At the start of the step.
    command
        φin', the speed to which the motor is set, in rad/s.
    step
        Its length, in s.
    damping
        Of the shaft during this step, in N·m·s/rad.
    """
    is_electric = train.is_electric
    limit = np.where(is_electric, train.available_torque(state.motor_speed), np.inf)
    load_line, shaft_line = _load_and_shaft_lines(train, state, step, damping)
    motor_line = _motor_line(train, state, command, step, is_electric)

    motor_speed = _solve_motor_speed(train, state.motor_speed, step, motor_line, shaft_line, limit)
    load_speed = load_line.at(motor_speed)
    motor_torque = motor_line.at(motor_speed).clip(-limit, limit)
    shaft_torque = shaft_line.at(motor_speed)
    twist_rate = motor_speed - load_speed

    # A motor that sticks has lost what speed it had to friction.
    sticks = motor_speed == 0
    friction_loss = np.where(
        sticks,
        train.motor_inertia * state.motor_speed**2 / 2,
        step * train.friction * abs((motor_torque + shaft_torque) * motor_speed),
    )
    power_lost = (
        train.motor_drag * motor_speed**2
        + train.load_drag * load_speed**2
        + damping * twist_rate**2
        + train.load_torque * load_speed
    )
    energy_supplied = step * motor_torque * np.where(is_electric, motor_speed, command)

    # From the middle of the step on to its end.
    end_motor_speed = np.where(sticks, 0, 2 * motor_speed - state.motor_speed)
    end_load_speed = 2 * load_speed - state.load_speed
    spring_torque = state.spring_torque + step * train.shaft_stiffness * twist_rate
    return DriveState(
        time=state.time + step,
        motor_speed=end_motor_speed,
        load_speed=end_load_speed,
        motor_torque=np.where(is_electric, motor_torque, 2 * motor_torque - state.motor_torque),
        spring_torque=spring_torque,
        shaft_torque=spring_torque + train.shaft_damping * (end_motor_speed - end_load_speed),
        supplied=state.supplied + energy_supplied,
        lost=state.lost + friction_loss + step * power_lost,
    )


def _load_and_shaft_lines(
    train: DriveTrain, state: DriveState, step: Floats, damping: Floats
) -> tuple[_Line, _Line]:
    """The load's speed and the shaft's torque, from the load's equation of motion."""
    shaft_impedance = train.shaft_stiffness * step / 2 + damping
    load_impedance = 2 * train.load_inertia / step + train.load_drag
    impedance = load_impedance + shaft_impedance
    momentum_term = 2 * train.load_inertia * state.load_speed / step
    load_speed = _Line(
        offset=(momentum_term + state.spring_torque - train.load_torque) / impedance,
        slope=shaft_impedance / impedance,
    )
    shaft_torque = _Line(
        offset=state.spring_torque - shaft_impedance * load_speed.offset,
        slope=shaft_impedance * (1 - load_speed.slope),
    )
    return load_speed, shaft_torque


def _motor_line(
    train: DriveTrain, state: DriveState, command: Floats, step: Floats, is_electric: Bools
) -> _Line:
    """The motor's torque before its limit: by its slip, or by the wind-up of its oil."""
    impedance = train.fluid_stiffness * step / 2 + train.gain
    wound_up = np.where(is_electric, 0, state.motor_torque)
    return _Line(offset=wound_up + impedance * command, slope=-impedance)


def _solve_motor_speed(
    train: DriveTrain, start_speed: Floats, step: Floats, motor: _Line, shaft: _Line, limit: Floats
) -> Floats:
    """The v of 2 I1 (v − start_speed)/step + β1 v = M − S − f |M + S| sign v, or 0 if it sticks."""
    inertia_term = 2 * train.motor_inertia / step
    torque_at_rest = motor.offset.clip(-limit, limit)
    net_at_rest = inertia_term * start_speed + torque_at_rest - shaft.offset
    slips = abs(net_at_rest) > train.friction * abs(torque_at_rest + shaft.offset)
    direction = np.sign(net_at_rest) * slips

    # The sign of M + S depends on v, so friction takes a second pass.
    speed = start_speed
    for _ in range(2 if train.friction.any() else 1):
        torque_sum = motor.at(speed).clip(-limit, limit) + shaft.offset + shaft.slope * speed
        friction = train.friction * direction * np.sign(torque_sum)
        constant = inertia_term * start_speed - (1 + friction) * shaft.offset
        impedance = inertia_term + train.motor_drag + (1 + friction) * shaft.slope
        # First as if the motor had no limit, and then with the torque that the limit leaves.
        driving = 1 - friction
        speed = (constant + driving * motor.offset) / (impedance - driving * motor.slope)
        speed = (constant + driving * motor.at(speed).clip(-limit, limit)) / impedance
    return np.asarray(speed * abs(direction))
