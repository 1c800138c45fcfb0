"""The Campbell diagram: each mode followed by its shape, so that lines may cross.

Two shapes are compared by the modal assurance criterion, weighted by mass. For shapes of unit
kinetic energy that is MAC = |x₁* M x₂|².
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from spinward.arrays import Complexes, Floats, Ints
from spinward.models.dynamics.free.general_eigenproblem import mode_shapes, whirl_index
from spinward.models.dynamics.free.modes import modes_up_to
from spinward.models.dynamics.modal.system import System

# A step in speed is halved while a pair of its modes has a MAC under this.
_CERTAIN_MAC = 0.9
_MOST_HALVINGS = 5
# Under this MAC, two modes are different ones.
_LEAST_MAC = 0.3


@dataclass(frozen=True)
class Campbell:
    """The lines of a Campbell diagram, with NaN where a mode is out of it.

    Attributes
    ----------
    speeds
        In rad/s, (speeds,).
    roots
        In 1/s, (modes, speeds).
    whirl
        Their whirl indices, from 1 for forward to −1 for backward circles.
    """

    speeds: Floats
    roots: Complexes
    whirl: Floats


@dataclass(frozen=True)
class _ModesAtSpeed:
    speed: float
    roots: Complexes
    whirl: Floats
    shapes: Complexes


@dataclass(frozen=True)
class _Pairing:
    """The modes at two speeds that are the same, and the least MAC of all that were assigned."""

    before: Ints
    after: Ints
    least_mac: float


def track_modes(system: System, speeds: Floats, top_frequency: float) -> Campbell:
    """Follow the modes of one design along the speeds.

    Parameters
    ----------
    system
        One design.
    speeds
        In rad/s, ascending, (speeds,). More are added where shapes change fast.
    top_frequency
        Up to which modes are included, in rad/s.
    """
    steps = _refined_steps(system, speeds, top_frequency)
    mass = system.mass[0]

    # For each speed, the line of each of its modes. A mode without a partner starts a new line.
    line_count = len(steps[0].roots)
    lines_by_step = [np.arange(line_count)]
    for before, after in pairwise(steps):
        pairing = _pair_modes(before, after, mass, top_frequency)
        lines = np.full(len(after.roots), -1)
        lines[pairing.after] = lines_by_step[-1][pairing.before]
        new_count = len(lines) - len(pairing.after)
        lines[lines < 0] = line_count + np.arange(new_count)
        line_count += new_count
        lines_by_step.append(lines)

    roots = np.full((line_count, len(steps)), complex(np.nan, np.nan))
    whirl = np.full((line_count, len(steps)), np.nan)
    for column, (lines, step) in enumerate(zip(lines_by_step, steps, strict=True)):
        roots[lines, column] = step.roots
        whirl[lines, column] = step.whirl
    return Campbell(np.array([step.speed for step in steps]), roots, whirl)


def _refined_steps(system: System, speeds: Floats, top_frequency: float) -> list[_ModesAtSpeed]:
    """The modes at the `speeds`, and between those whose modes pair up uncertainly."""
    steps = _modes_at(system, speeds, top_frequency)
    mass = system.mass[0]
    for _ in range(_MOST_HALVINGS):
        middles = [
            (before.speed + after.speed) / 2
            for before, after in pairwise(steps)
            if _pair_modes(before, after, mass, top_frequency).least_mac < _CERTAIN_MAC
        ]
        if not middles:
            break
        steps += _modes_at(system, np.array(middles), top_frequency)
        steps.sort(key=lambda step: step.speed)
    return steps


def _modes_at(system: System, speeds: Floats, top_frequency: float) -> list[_ModesAtSpeed]:
    """The modes at all speeds, solved as one batch."""
    count = len(speeds)
    table = modes_up_to(system, np.zeros(count, np.intp), speeds, np.full(count, top_frequency))
    exists = np.isfinite(table)
    mode_counts = exists.sum(axis=1)
    roots = table[exists]
    designs = np.zeros(len(roots), np.intp)
    shapes = mode_shapes(system, designs, speeds.repeat(mode_counts), roots)
    whirl = whirl_index(system, designs, shapes)
    steps = []
    for speed, mode_count, end in zip(speeds, mode_counts, mode_counts.cumsum(), strict=True):
        modes = slice(end - mode_count, end)
        steps.append(_ModesAtSpeed(speed, roots[modes], whirl[modes], shapes[:, modes]))
    return steps


def _pair_modes(
    before: _ModesAtSpeed, after: _ModesAtSpeed, mass: Floats, top_frequency: float
) -> _Pairing:
    """The assignment with the highest MACs and the least changes of frequency."""
    from scipy.optimize import linear_sum_assignment  # Slow to import, and seldom needed.

    mac = abs((before.shapes.conj() @ mass @ after.shapes.mT).sum(axis=0)) ** 2
    frequency_change = abs(abs(before.roots.imag)[:, None] - abs(after.roots.imag)) / top_frequency
    modes_before, modes_after = linear_sum_assignment(frequency_change - mac)
    assigned_mac = mac[modes_before, modes_after]
    is_same = assigned_mac > _LEAST_MAC
    return _Pairing(modes_before[is_same], modes_after[is_same], float(assigned_mac.min(initial=1)))
