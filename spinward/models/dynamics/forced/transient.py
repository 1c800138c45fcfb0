"""A run-up or run-down in time, at a constant angular acceleration α:

    M q'' + C q' − i G (Ω q)' + K q = (Ω² − iα) u exp(iφ)

In a frame that turns with the shaft, the state obeys z' = A(Ω) z + b(Ω): see `state_space`. It is
split as z = y + d. The smooth part y = (γI − A)⁻¹ b is the steady response of a machine whose modes
decay faster by γ. The remainder obeys

    d' = A d + γ y − y'

and the modes carry it across each step: see `time_integration`. A step may therefore span many
turns, free vibration keeps its true decay, and the cost does not depend on how long the passage
takes.

The sweep widens each resonance by about √|α|, in rad/s, which is called the sweep width here.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.models.dynamics.forced.state_space import StateSpace, state_space
from spinward.models.dynamics.forced.time_integration import (
    bounded_modes,
    integrate,
    parabola_coefficients,
)
from spinward.models.dynamics.free.general_eigenproblem import orient_by_whirl
from spinward.models.dynamics.modal.matrices import whirl_circles
from spinward.models.dynamics.modal.system import System

# A step spans this share of a resonance's width, and the response is read this often within it.
_STEP_SHARE = 0.2
_READINGS_PER_STEP = 16
# The top speed over these gives the width of the ramp's upper end, and the largest width anywhere.
_TOP_WIDTH_DIVISOR = 20
_LARGEST_WIDTH_DIVISOR = 6
# Bounds on the angle that the top speed covers in the passage's time, in radians.
_LEAST_ANGLE = 1.0
_LARGEST_ANGLE = 1e9
# After the ramp, steps grow by these factors. The first covers at most this angle at the top speed.
_SETTLING_STEPS = 1.35 ** np.arange(32)
_FIRST_SETTLING_ANGLE = 4
# As a share of the top speed, the decay that keeps a steady state finite on an undamped critical.
_LEAST_DECAY = 1e-13
# Unbalance does not excite a mode whose whirl index is under this.
_PURELY_BACKWARD = -0.999
# In sweep widths: how near a resonance sets the supports' frequency, and the floor of that
# frequency if no resonance is lower.
_RESONANCE_REACH = 4
_FREQUENCY_FLOOR = 8


@dataclass(frozen=True)
class Passage:
    """A ramp of speed, which is then held until the motion has settled. All are (readings,).

    Attributes
    ----------
    times, speeds
        In s and rad/s.
    displacement, transmitted_force
        The major semi-axes of the orbit at the probe in m, and of the force into the frame in N.
    """

    times: Floats
    speeds: Floats
    displacement: Floats
    transmitted_force: Floats


def simulate_passage(
    system: System,
    frame_springs: Sequence[int],
    roots: Complexes,
    end_speeds: tuple[float, float],
    duration: float,
) -> Passage:
    """The response during a ramp of speed that starts from a steady state.

    Parameters
    ----------
    system
        One design with one unbalance.
    frame_springs
        The springs that lead into the frame.
    roots
        Those at its critical speeds, in 1/s, (criticals,).
    end_speeds
        The first and the last speed, in rad/s. One of them is 0.
    duration
        Of the ramp, in s.
    """
    first_speed, last_speed = end_speeds
    top_speed = max(end_speeds)
    duration = np.clip(duration, _LEAST_ANGLE / top_speed, _LARGEST_ANGLE / top_speed)
    acceleration = (last_speed - first_speed) / duration
    sweep_width = abs(acceleration) ** 0.5

    centres, widths = _resonance_bands(system, roots, sweep_width)
    speeds = _node_speeds(top_speed, centres, widths)
    if acceleration < 0:
        speeds = speeds[::-1]
    step_durations = np.diff(speeds[::2]) / acceleration

    criticals = np.abs(roots.imag)
    whirl = orient_by_whirl(system, criticals, roots[None])[1][0]
    # A run-down leaves its last resonance ringing, and a loss factor's damper has no value at rest.
    floor = min(_FREQUENCY_FLOOR * sweep_width, top_speed)
    floor = criticals[whirl > _PURELY_BACKWARD].min(initial=floor)
    frequencies = np.maximum(_vibration_frequencies(speeds, roots, whirl, sweep_width), floor)
    ramp = state_space(system, frame_springs, speeds, frequencies, acceleration, top_speed)
    ends = np.array(end_speeds)
    at_ends = state_space(system, frame_springs, ends, np.maximum(ends, floor), 0.0, top_speed)
    steady_states = at_ends.steady_state(np.full(2, _LEAST_DECAY * top_speed))
    initial_outputs, final_outputs = at_ends.outputs(steady_states)

    # γ is the sweep width at each resonance, and fades away from it.
    extra_decay = (sweep_width / (1 + ((speeds[:, None] - centres) / (2 * widths)) ** 2)).sum(
        axis=1
    )
    during_ramp, final_state = _ramp_outputs(
        ramp, extra_decay, step_durations, steady_states[0], sweep_width
    )
    first_pause = min(_STEP_SHARE / sweep_width, _FIRST_SETTLING_ANGLE / top_speed)
    pause_durations = _SETTLING_STEPS * first_pause
    ringing = _ringing_outputs(at_ends, final_state - steady_states[1], pause_durations)

    outputs = np.vstack([initial_outputs, during_ramp, final_outputs + ringing, final_outputs])
    by_plane = outputs.reshape(len(outputs), 2, -1).T  # (planes, deflection or force, readings)
    displacement, force = abs(whirl_circles(by_plane)).sum(axis=0)
    intervals = np.append(step_durations, pause_durations).repeat(_READINGS_PER_STEP)
    times = np.concatenate([[0], intervals, [0]]).cumsum() / _READINGS_PER_STEP
    return Passage(
        times=times,
        speeds=(first_speed + acceleration * times).clip(0, top_speed),
        displacement=displacement,
        transmitted_force=force,
    )


def _ramp_outputs(
    ramp: StateSpace,
    extra_decay: Floats,
    step_durations: Floats,
    initial_state: Complexes,
    sweep_width: float,
) -> tuple[Complexes, Complexes]:
    """The outputs of z = y + d during the ramp, (readings, outputs), and z at its end."""
    smooth = ramp.steady_state(extra_decay)
    # γ y − y', where the parabola y₀ + y₁τ + y₂τ² has the rate (y₁ + 2 y₂τ)/h.
    forcing = parabola_coefficients(extra_decay[:, None] * smooth)
    smooth_slope = parabola_coefficients(smooth)[:, 1:] * np.array([[1], [2]])
    forcing[:, :2] -= smooth_slope / step_durations[:, None, None]

    shares = np.arange(1, _READINGS_PER_STEP + 1) / _READINGS_PER_STEP
    remainder, final_remainder = integrate(
        ramp.state_matrix,
        forcing,
        step_durations,
        initial_state=initial_state - smooth[0],
        output_shares=shares,
        # The machine is stable, so a root that runs away is the artefact of a negative added mass.
        fastest_growth=sweep_width,
    )
    powers_of_shares = np.vander(shares, 3, increasing=True)
    smooth_outputs = powers_of_shares @ parabola_coefficients(ramp.outputs(smooth))
    outputs = smooth_outputs + remainder @ ramp.output_matrix[1::2].mT
    return outputs.reshape(-1, outputs.shape[2]), smooth[-1] + final_remainder


def _ringing_outputs(
    at_ends: StateSpace, deviation: Complexes, pause_durations: Floats
) -> Complexes:
    """The free vibration at the last speed, from a `deviation` off its steady state."""
    eigenvalues, modes = bounded_modes(at_ends.state_matrix[1], fastest_growth=0.0)
    amplitudes = np.linalg.solve(modes, deviation)
    times = pause_durations.repeat(_READINGS_PER_STEP).cumsum() / _READINGS_PER_STEP
    modal_motion = np.exp(np.outer(times, eigenvalues)) * amplitudes
    return np.asarray(modal_motion @ (at_ends.output_matrix[1] @ modes).T)


def _resonance_bands(system: System, roots: Complexes, sweep_width: float) -> tuple[Floats, Floats]:
    """The centre and the width of each resonance as the sweep sees it, in rad/s."""
    centres = np.abs(roots.imag)
    widths = np.hypot(sweep_width, roots.real)
    if len(system.springs.speed_knots):  # Such supports may be free at rest.
        return np.append(centres, 0), np.append(widths, sweep_width)
    return centres, widths


def _node_speeds(top_speed: float, centres: Floats, widths: Floats) -> Floats:
    """The ends and middles of steps from rest to the top, short near the resonances and the top."""
    centres = np.append(centres, top_speed)
    widths = np.append(widths, top_speed / _TOP_WIDTH_DIVISOR)
    edges = [0.0]
    while edges[-1] < top_speed:
        local_width = np.hypot(widths, (edges[-1] - centres) / 2).min()
        edges.append(edges[-1] + _STEP_SHARE * min(local_width, top_speed / _LARGEST_WIDTH_DIVISOR))
    # The last two steps share what remains, so each is half a step at the least.
    edges[-2:] = [(edges[-3] + top_speed) / 2, top_speed]
    half_steps = np.arange(2 * len(edges) - 1) / 2
    return np.interp(half_steps, np.arange(len(edges)), edges)


def _vibration_frequencies(
    speeds: Floats, roots: Complexes, whirl: Floats, sweep_width: float
) -> Floats:
    """The frequency at which to read the supports: that of a resonance while it is being passed.

    A loss factor's damper ηk/Ω would otherwise weaken just as the mode swings up, and make the
    peak of a run-up a tenth too high. Away from all resonances it is the speed.
    """
    peak_speeds = abs(roots) * (1 + 2 * (roots.real / abs(roots)) ** 2)  # ωn (1 + 2ζ²)
    distance = (speeds[:, None] - peak_speeds) / sweep_width
    # Unbalance excites a mode through its forward part alone. A twentieth of it counts in full.
    excitability = np.minimum(10 * (1 + whirl), 1)
    nearness = np.exp(-((distance / _RESONANCE_REACH) ** 4)) * excitability
    weights = nearness / (1 + distance**2)
    resonance_speed = weights @ peak_speeds / (weights.sum(axis=1) + 1e-300)
    return np.asarray(speeds + nearness.max(axis=1, initial=0) * (resonance_speed - speeds))
