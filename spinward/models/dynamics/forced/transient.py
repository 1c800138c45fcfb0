"""A run-up or run-down in time, at a constant angular acceleration α:

    M q'' + C q' − i G (Ω q)' + K q = (Ω² − iα) u exp(iφ)

In a frame that turns with the shaft, the state obeys z' = A(Ω) z + b(Ω): see `state_space`. A step
of `time_integration` may span many turns, and free vibration keeps its true decay, so the cost does
not depend on how long the passage takes.

All designs step together, each at its own speed. A step whose estimated error is too large is taken
again, shorter.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Complexes, Floats, Ints, take
from spinward.errors import SolveError
from spinward.models.dynamics.forced.ramp import Ramp
from spinward.models.dynamics.forced.state_space import (
    RampEquations,
    StateSpace,
    ramp_equations,
    state_space,
)
from spinward.models.dynamics.forced.step_modes import StepModes
from spinward.models.dynamics.forced.time_integration import READINGS_PER_STEP, take_step
from spinward.models.dynamics.modal.matrices import plane_count, whirl_circles
from spinward.models.dynamics.modal.system import System

# A step spans at most this share of the ramp's `local_width`.
_STEP_SHARE = 1.0
# The error of a step, as a share of the state.
_TOLERANCE = 1e-3
# The next step aims at this share of that, and is from half as long to twice as long.
_AIM = 0.4
_MOST_STEPS = 5000
# After the ramp, steps grow by these factors, and each is read this often.
_SETTLING_STEPS = 1.35 ** np.arange(32)
_SETTLING_READINGS = 32
# The first covers at most this angle at the top speed, and this share of 1/√|α|.
_FIRST_SETTLING_ANGLE = 4
_FIRST_SETTLING_SHARE = 0.2
# As a share of the top speed, the decay that keeps a steady state finite on an undamped critical.
_LEAST_DECAY = 1e-13


@dataclass(frozen=True)
class Passages:
    """Ramps of speed, each then held until the motion has settled. All are (designs, readings).

    A design that needed fewer steps than others has NaN for their readings.

    Attributes
    ----------
    times, speeds
        In s and rad/s.
    displacement, transmitted_force
        The major semi-axes of the orbit at the probe in m, and of the force into the frame in N.
        The force is NaN unless it was asked for.
    """

    times: Floats
    speeds: Floats
    displacement: Floats
    transmitted_force: Floats


@dataclass(frozen=True)
class _Readings:
    """Times in s, (designs, readings), and the outputs then, (designs, outputs, readings)."""

    times: Floats
    outputs: Complexes


def simulate_passages(system: System, frame_springs: Sequence[int] | None, ramp: Ramp) -> Passages:
    """The response during a ramp of speed that starts from a steady state.

    Parameters
    ----------
    system
        The designs, each with one unbalance.
    frame_springs
        The springs that lead into the frame, or None if the force through them is not wanted.
    ramp
        That of each design.

    Raises
    ------
    SolveError
        If a design's steps do not reach their accuracy.
    """
    equations = ramp_equations(system, frame_springs, ramp.top_speed)
    before, initial_state = _steady_running(equations, ramp, ramp.first_speed)
    after, settled_state = _steady_running(equations, ramp, ramp.last_speed)
    during_ramp, final_state = _integrate(equations, ramp, initial_state)
    ringing = _ringing(after, ramp, final_state - settled_state)

    duration = ((ramp.last_speed - ramp.first_speed) / ramp.acceleration)[:, None]
    settled_outputs = after.outputs(settled_state)[..., None]
    readings = [
        _Readings(np.zeros_like(duration), before.outputs(initial_state)[..., None]),
        *during_ramp,
        _Readings(duration + ringing.times, settled_outputs + ringing.outputs),
        _Readings(duration + ringing.times[:, -1:], settled_outputs),
    ]
    times = np.hstack([each.times for each in readings])
    outputs = np.concatenate([each.outputs for each in readings], axis=2)
    by_plane = outputs.reshape(len(system), -1, plane_count(system), times.shape[1])
    # (deflection or force, designs, readings)
    radii = abs(whirl_circles(by_plane.transpose(2, 1, 0, 3))).sum(axis=0)
    speeds = ramp.first_speed[:, None] + ramp.acceleration[:, None] * times
    return Passages(
        times=times,
        speeds=speeds.clip(0, ramp.top_speed[:, None]),
        displacement=radii[0],
        transmitted_force=np.full_like(times, np.nan) if frame_springs is None else radii[1],
    )


def _steady_running(
    equations: RampEquations, ramp: Ramp, speed: Floats
) -> tuple[StateSpace, Complexes]:
    """The equations at a constant speed, and their steady state."""
    frequency = np.maximum(speed, ramp.least_frequency)
    space = state_space(equations, np.arange(len(speed)), speed, frequency, np.zeros_like(speed))
    return space, space.steady_state(_LEAST_DECAY * ramp.top_speed)


def _integrate(
    equations: RampEquations, ramp: Ramp, initial_state: Complexes
) -> tuple[list[_Readings], Complexes]:
    """The readings of each step, and the state at the ramp's end."""
    count = len(initial_state)
    springs = equations.system.springs
    knots = np.union1d(springs.speed_knots, springs.frequency_knots)
    reading_shares = np.arange(1, READINGS_PER_STEP + 1) / READINGS_PER_STEP
    readings = []
    final_state = np.empty_like(initial_state)

    # These hold only the designs that are still on their way.
    designs = np.arange(count)
    state = initial_state
    speed = ramp.first_speed
    step_share = np.full(count, _STEP_SHARE)
    start = _equations_at(equations, designs, ramp, speed)
    modes: StepModes | None = None
    for _ in range(_MOST_STEPS + len(knots)):
        end_speed = _end_of_step(ramp, speed, step_share, knots)
        middle = _equations_at(equations, designs, ramp, (speed + end_speed) / 2)
        between = _equations_at(equations, designs, ramp, (speed + 3 * end_speed) / 4)
        end = _equations_at(equations, designs, ramp, end_speed)
        duration = (end_speed - speed) / ramp.acceleration
        fastest_growth = _fastest_growth(equations.system, ramp)
        step = take_step((start, middle, end), between, duration, state, modes, fastest_growth)

        is_accurate = step.error < _TOLERANCE
        start_time = (speed - ramp.first_speed) / ramp.acceleration
        times = np.full((count, READINGS_PER_STEP), np.nan)
        outputs = np.full((count, *step.outputs.shape[1:]), np.nan, complex)
        step_times = start_time[:, None] + duration[:, None] * reading_shares
        times[designs[is_accurate]] = step_times[is_accurate]
        outputs[designs[is_accurate]] = step.outputs[is_accurate]
        readings.append(_Readings(times, outputs))

        taken_share = abs(end_speed - speed) / ramp.local_width((speed + end_speed) / 2)
        change = np.fmax((_AIM * _TOLERANCE / step.error) ** (1 / 3), 1 / 2).clip(max=2)
        step_share = np.where(is_accurate, step_share, np.minimum(step_share, taken_share))
        step_share = np.minimum(change * step_share, _STEP_SHARE)
        state = np.where(is_accurate[:, None], step.state, state)
        speed = np.where(is_accurate, end_speed, speed)
        start = end if is_accurate.all() else _equations_at(equations, designs, ramp, speed)
        modes = step.modes

        final_state[designs] = state
        remaining = np.flatnonzero(speed != ramp.last_speed)
        if len(remaining) == 0:
            return readings, final_state
        if len(remaining) < len(designs):
            designs = designs[remaining]
            state = state[remaining]
            speed = speed[remaining]
            step_share = step_share[remaining]
            ramp = take(ramp, remaining)
            start = take(start, remaining)
            modes = take(modes, remaining)
    raise SolveError(
        "The run-up or run-down cannot be solved: the machine changes too abruptly with its speed."
    )


def _fastest_growth(system: System, ramp: Ramp) -> Floats:
    """In 1/s, (designs,). The machine is stable, so a root that grows faster is an artefact.

    A negative added mass makes one run away. And a loss factor that is read at the speed damps the
    ringing of a slow mode too little, so that rotating damping would seem to feed it.
    """
    if system.has_rotating_damping and system.depends_on_frequency:
        return np.zeros_like(ramp.sweep_width)
    return ramp.sweep_width


def _equations_at(equations: RampEquations, designs: Ints, ramp: Ramp, speed: Floats) -> StateSpace:
    frequency = ramp.vibration_frequency(speed)
    slip = ramp.slip(speed) if equations.system.has_rotating_loss else None
    return state_space(equations, designs, speed, frequency, ramp.acceleration, slip)


def _end_of_step(ramp: Ramp, speed: Floats, step_share: Floats, knots: Floats) -> Floats:
    """The speed at which each design's next step ends. None steps over a knot of a table."""
    direction = np.sign(ramp.acceleration)
    estimate = direction * step_share * ramp.local_width(speed)
    length = step_share * ramp.local_width(speed + estimate / 2)
    stops = np.column_stack([np.broadcast_to(knots, (len(speed), len(knots))), ramp.last_speed])
    distances = direction[:, None] * (stops - speed[:, None])
    nearest = np.where(distances > 0, distances, np.inf).argmin(axis=1)
    stop = stops[np.arange(len(speed)), nearest]
    return np.where(abs(stop - speed) <= length, stop, speed + direction * length)


def _ringing(after: StateSpace, ramp: Ramp, deviation: Complexes) -> _Readings:
    """The free vibration at the last speed, from a `deviation` off its steady state.

    Times count from the ramp's end. No mode grows: see `_integrate`.
    """
    eigenvalues, modes = np.linalg.eig(after.state_matrix)
    eigenvalues = np.where(eigenvalues.real > 0, -eigenvalues.conj(), eigenvalues)
    amplitudes = np.linalg.solve(modes, deviation[..., None])[..., 0]
    first_pause = np.minimum(
        _FIRST_SETTLING_SHARE / ramp.sweep_width, _FIRST_SETTLING_ANGLE / ramp.top_speed
    )
    pauses = first_pause[:, None] * _SETTLING_STEPS
    exponents = pauses[..., None] * eigenvalues[:, None]
    starts = amplitudes[:, None] * np.exp(exponents.cumsum(axis=1) - exponents)
    factors = np.exp(exponents / _SETTLING_READINGS)
    rows = after.output_matrix @ modes
    outputs = np.empty((*rows.shape[:2], len(_SETTLING_STEPS), _SETTLING_READINGS), complex)
    for reading in range(_SETTLING_READINGS):
        starts *= factors
        outputs[..., reading] = rows @ starts.mT
    times = pauses.repeat(_SETTLING_READINGS, axis=1).cumsum(axis=1) / _SETTLING_READINGS
    return _Readings(times, outputs.reshape(*rows.shape[:2], -1))
