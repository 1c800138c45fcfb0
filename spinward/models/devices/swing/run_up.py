"""The swing-out while the speed rises at a constant rate, from buckets that hang at rest."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spinward.arrays import Floats
from spinward.models.devices.swing.steady import LEVEL, Buckets, steady_angle
from spinward.models.masses import GRAVITY

# Radians of the fastest swing in one time step.
_RADIANS_PER_STEP = 0.08
_MOST_STEPS = 200_000
# Radians of swing at the top speed, after which the rest is left to the linear decay.
_RADIANS_AT_TOP_SPEED = 300


@dataclass(frozen=True)
class SwingOut:
    """The outcome of a run-up. It is NaN for a design that could not be followed to the end.

    Attributes
    ----------
    largest_angle
        From the vertical, in rad, (designs,).
    level_time
        When the buckets are last outside the tolerance about level, in s, (designs,).
    history
        Time, speed and angle, (steps, 3, designs). Empty unless it was asked for.
    """

    largest_angle: Floats
    level_time: Floats
    history: Floats


class _State(NamedTuple):
    """A bucket at one instant, and the rotor's speed, in SI. Each array is (designs,)."""

    time: Floats
    speed: Floats
    angle: Floats
    rate: Floats
    acceleration: Floats


def swing_out(
    buckets: Buckets, top_speed: Floats, ramp_time: Floats, tolerance: Floats, record: bool = False
) -> SwingOut:
    """Integrate the swing through a run-up by Verlet's method, each design with its own steps.

    A design is finished once its swing and its droop together are within the tolerance, since both
    only shrink from then on.

    Parameters
    ----------
    buckets
        Their constants.
    top_speed, ramp_time
        The speed in rad/s that is reached after this time in s, (designs or 1,).
    tolerance
        Within this angle of the horizontal a bucket is level, in rad, (designs or 1,).
    record
        Whether to keep the history.
    """
    zero = np.zeros(len(buckets.mass))
    ramp_time = np.maximum(ramp_time, 1e-12)
    final_angle = steady_angle(buckets, top_speed)
    allowed_amplitude = tolerance - (LEVEL - final_angle)
    damping_rate = buckets.damping / buckets.inertia
    # The inverse length of the simple pendulum that swings as the bucket does.
    inverse_length = buckets.mass * buckets.arm / buckets.inertia
    level_radius = buckets.pivot_radius + buckets.arm

    def frequency_bound(speed: Floats) -> Floats:
        return np.sqrt(inverse_length * (GRAVITY + level_radius * speed**2))

    def speed_at(time: Floats) -> Floats:
        return top_speed * np.minimum(time / ramp_time, 1)

    def verlet_step(state: _State, step: Floats) -> _State:
        half_rate = (state.rate + step / 2 * state.acceleration) / (1 + step / 2 * damping_rate)
        time = state.time + step
        angle = state.angle + step * half_rate
        speed = speed_at(time)
        acceleration = buckets.moment(angle, speed) / buckets.inertia
        rate = half_rate * (1 - step / 2 * damping_rate) + step / 2 * acceleration
        return _State(time, speed, angle, rate, acceleration)

    inputs_sum = inverse_length + damping_rate + top_speed + ramp_time + tolerance
    is_valid = np.isfinite(inputs_sum) & (inverse_length > 0)
    step_at_rest = _RADIANS_PER_STEP / np.sqrt(inverse_length * GRAVITY)
    top_frequency = frequency_bound(top_speed)

    state = _State(time=zero, speed=zero, angle=zero, rate=zero, acceleration=zero)
    is_running = is_valid.copy()
    largest_angle = zero
    last_time_outside = zero
    radians_at_top_speed = zero
    decay_time = zero
    history = []
    for _ in range(_MOST_STEPS):
        if not is_running.any():
            break
        # The speed a little ahead sets the step, so that a sudden start is not stepped over.
        frequency = frequency_bound(speed_at(state.time + step_at_rest))
        step = np.where(is_running, _RADIANS_PER_STEP / frequency, 0)
        previous_angle = state.angle
        state = verlet_step(state, step)
        if record:
            history.append([state.time, state.speed, state.angle])
        largest_angle = np.maximum(largest_angle, state.angle)
        last_time_outside = _last_time_outside(
            last_time_outside, state, previous_angle, step, tolerance
        )

        frequency_squared, centre, amplitude = _linear_swing(buckets, state)
        is_level = abs(state.angle - LEVEL) <= tolerance
        has_settled = is_level & (abs(centre - LEVEL) + amplitude <= tolerance)
        radians_swung = np.where(state.time > ramp_time, step * top_frequency, 0)
        radians_at_top_speed = radians_at_top_speed + radians_swung
        hands_over = is_running & ~has_settled & (radians_at_top_speed > _RADIANS_AT_TOP_SPEED)
        if hands_over.any():
            wait = _linear_decay_time(damping_rate, frequency_squared, amplitude, allowed_amplitude)
            decay_time = np.where(hands_over, wait, decay_time)
            last_time_outside = np.where(hands_over, state.time, last_time_outside)
        is_running &= ~has_settled & ~hands_over

    is_known = is_valid & ~is_running
    return SwingOut(
        largest_angle=np.where(is_known, np.maximum(largest_angle, final_angle), np.nan),
        level_time=np.where(is_known, last_time_outside + decay_time, np.nan),
        history=np.array(history),
    )


def _last_time_outside(
    so_far: Floats, state: _State, previous_angle: Floats, step: Floats, tolerance: Floats
) -> Floats:
    """When a bucket was last outside the tolerance, interpolated if it has just come within."""
    deviation = abs(state.angle - LEVEL)
    previous_deviation = abs(previous_angle - LEVEL)
    approach = np.maximum(previous_deviation - deviation, 1e-300)
    crossing_time = state.time - step * (tolerance - deviation) / approach
    if_within = np.where(previous_deviation > tolerance, crossing_time, so_far)
    return np.where(deviation > tolerance, state.time, if_within)


def _linear_swing(buckets: Buckets, state: _State) -> tuple[Floats, Floats, Floats]:
    """The swing linearised about this instant: its squared frequency, its centre, its amplitude."""
    stiffness = buckets.stiffness(state.angle, state.speed)
    frequency_squared = np.maximum(stiffness / buckets.inertia, 1e-300)
    offset = state.acceleration / frequency_squared
    amplitude = np.sqrt(offset**2 + state.rate**2 / frequency_squared)
    return frequency_squared, state.angle + offset, amplitude


def _linear_decay_time(
    damping_rate: Floats, frequency_squared: Floats, amplitude: Floats, allowed_amplitude: Floats
) -> Floats:
    """The time for a swing to shrink to the allowed amplitude. Infinite if it never does."""
    # The slower root of the pair, which for light damping is half the damping rate.
    decay_rate = damping_rate / 2 - np.sqrt((damping_rate**2 / 4 - frequency_squared).clip(0))
    time = np.log((amplitude / allowed_amplitude).clip(1)) / decay_rate
    return np.where((allowed_amplitude > 0) & (decay_rate > 0), time, np.inf)
