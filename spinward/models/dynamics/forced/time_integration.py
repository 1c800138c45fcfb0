"""One step of z' = A(t) z + b(t), which may span many oscillations, for an A that changes slowly.

The motion is a polynomial that follows the load (`collocation`), and the free vibration that makes
up the rest of the starting state (`step_modes`). Neither needs to resolve an oscillation.

x runs from −1 to 1 within the step. A, b and the outputs' terms are parabolas through their values
at its three nodes: its start, its middle and its end.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.models.dynamics.forced import collocation
from spinward.models.dynamics.forced.state_space import StateSpace
from spinward.models.dynamics.forced.step_modes import (
    StepModes,
    diagonal,
    exact_modes,
    followed_modes,
    free_vibration,
    mode_mixing,
)

READINGS_PER_STEP = 128
"""The outputs are read at so many even times, of which the last is the step's end."""

# The most that the mixing may add to the real part of an exponent beyond 0.
_GROWTH_BY_MIXING = 1e-3
# What a parabola misses changes its sign within the step, so it builds up no more than it would in
# a mode with this exponent.
_LEAST_RATE = 3

_READINGS = np.linspace(-1, 1, READINGS_PER_STEP + 1)[1:]
_POINTS_TO_READINGS = collocation.interpolation(_READINGS)
# From the values at the nodes to a parabola's coefficients of 1, x and x², and to its readings.
_TO_PARABOLA = np.array([[0, 1, 0], [-0.5, 0, 0.5], [0.5, -1, 0.5]])
_NODE_WEIGHTS = (np.vander(_READINGS, 3, increasing=True) @ _TO_PARABOLA).T.astype(complex)


@dataclass(frozen=True)
class Step:
    """The result of a step.

    Attributes
    ----------
    state
        z at its end, (designs, states).
    outputs
        (designs, outputs, readings).
    modes
        Those from which the next step's are found.
    error
        An estimate, as a share of the state's length: (designs,).
    """

    state: Complexes
    outputs: Complexes
    modes: StepModes
    error: Floats


def take_step(
    nodes: tuple[StateSpace, StateSpace, StateSpace],
    between: StateSpace,
    duration: Floats,
    state: Complexes,
    previous_modes: StepModes | None,
    fastest_growth: Floats,
) -> Step:
    """Carry the state of each design through a step of its own length.

    Parameters
    ----------
    nodes
        The equations at the step's start, middle and end, with a case for each design.
    between
        Those at three quarters of the step, which show how well the parabolas hold.
    duration
        In s, (designs,).
    state
        z at the start, (designs, states).
    previous_modes
        Those of the step before, if there was one.
    fastest_growth
        In 1/s, (designs,). A mode that grows faster is made to decay at that rate instead.
    """
    half_duration = duration[:, None] / 2
    modes, matrix = _modal_matrix(nodes, half_duration[..., None], previous_modes)
    loads = np.stack([node.load for node in nodes], axis=2) * half_duration[..., None]
    load = np.tensordot(_TO_PARABOLA, modes.inverse @ loads, axes=(1, 2))
    mean = modes.mean
    runs_away = diagonal(mean).real > fastest_growth[:, None] * half_duration
    if runs_away.any():  # Scaling a mode's whole equation keeps its static response.
        scale = np.where(runs_away, -np.exp(-2j * np.angle(diagonal(mean))), 1)
        mean = mean * scale[..., None]
        matrix *= scale[..., None]
        load *= scale

    start = _times(modes.inverse, state)
    forced, forced_error = collocation.forced_motion(matrix, load, diagonal(mean), start)

    mixing, is_entangled = mode_mixing(matrix, mean)
    vibration = start - forced[..., 0]
    first_order = _times(mixing[0], vibration)
    second_order = _times(mixing[0], first_order)
    exponents = diagonal(mean) + _exponent_shift(matrix, mixing)
    # In a long step even a small error of that shift could make a mode grow.
    exponents.real = np.minimum(exponents.real, diagonal(mean).real.clip(min=0) + _GROWTH_BY_MIXING)
    free_start = vibration - first_order + second_order  # (I + X)⁻¹ as a series.
    free = free_vibration(free_start, exponents, diagonal(matrix[1]), READINGS_PER_STEP)
    end = forced[..., -1] + free[:, -1] + _times(mixing[2], free[:, -1])
    end_state = _times(modes.shapes, end)

    missed_rate = _missed_by_parabola(nodes, between, (state + end_state) / 2) * half_duration
    parabola_error = abs(_times(modes.inverse, missed_rate)) / abs(exponents).clip(min=_LEAST_RATE)
    free_error = abs(np.where(is_entangled, vibration, second_order))
    error = np.linalg.norm(forced_error + free_error + parabola_error, axis=1)
    length = np.maximum(np.linalg.norm(start, axis=1), np.linalg.norm(forced[..., -1], axis=1))
    return Step(
        state=end_state,
        outputs=_outputs(nodes, modes.shapes, forced, free, mixing),
        modes=modes,
        error=error / np.maximum(length, 1e-300),
    )


def _times(matrices: Complexes, vectors: Complexes) -> Complexes:
    return np.asarray((matrices @ vectors[..., None])[..., 0])


def _missed_by_parabola(
    nodes: tuple[StateSpace, StateSpace, StateSpace], between: StateSpace, state: Complexes
) -> Complexes:
    """What the parabolas lack of Az + b at three quarters of the step."""
    rates = [_times(each.state_matrix, state) + each.load for each in (*nodes, between)]
    start, middle, end, true_rate = rates
    return true_rate - (6 * middle + 3 * end - start) / 8


def _modal_matrix(
    nodes: tuple[StateSpace, StateSpace, StateSpace],
    half_duration: Floats,
    previous_modes: StepModes | None,
) -> tuple[StepModes, Complexes]:
    """The step's modes, and the coefficients of 1, x and x² in V⁻¹AV per unit of x."""
    start, middle, end = (node.state_matrix for node in nodes)
    linear = (end - start) * (half_duration / 2)
    constant = middle * half_duration
    quadratic = (start + end) * (half_duration / 2) - constant
    mean = constant + quadratic * (1 / 3)
    modes = exact_modes(mean) if previous_modes is None else followed_modes(mean, previous_modes)
    matrix = np.empty((3, *mean.shape), complex)
    np.matmul(modes.inverse @ linear, modes.shapes, out=matrix[1])
    np.matmul(modes.inverse @ quadratic, modes.shapes, out=matrix[2])
    matrix[0] = modes.mean - matrix[2] * (1 / 3)
    return modes, matrix


def _exponent_shift(matrix: Complexes, mixing: Complexes) -> Complexes:
    """What the mixing adds to each exponent: the mean of Σₖ Eⱼₖ Xₖⱼ, by Simpson's rule."""
    even = matrix[0] + matrix[2]
    start = np.einsum("djk,dkj->dj", even - matrix[1], mixing[0])
    middle = np.einsum("djk,dkj->dj", matrix[0], mixing[1])
    end = np.einsum("djk,dkj->dj", even + matrix[1], mixing[2])
    return np.asarray((start + 4 * middle + end) / 6)


def _outputs(
    nodes: tuple[StateSpace, StateSpace, StateSpace],
    shapes: Complexes,
    forced: Complexes,
    free: Complexes,
    mixing: Complexes,
) -> Complexes:
    """C V (p + (I + X) b) + d at the readings, (designs, outputs, readings)."""
    rows = np.stack([node.output_matrix for node in nodes], axis=1)
    designs, _, output_count, states = rows.shape
    rows = rows.reshape(designs, -1, states) @ shapes
    by_node = rows.reshape(designs, 3, output_count, states)
    free_rows = (by_node + by_node @ mixing.swapaxes(0, 1)).reshape(rows.shape)
    at_points = (rows @ forced).reshape(designs, 3, output_count, -1)
    at_points += np.stack([node.feedthrough for node in nodes], axis=1)[..., None]
    readings = at_points.reshape(-1, len(collocation.POINTS)) @ _POINTS_TO_READINGS
    readings += (free_rows @ free.mT).reshape(readings.shape)
    readings = readings.reshape(designs, 3, output_count, -1)
    return np.asarray((readings * _NODE_WEIGHTS[:, None]).sum(axis=1))
