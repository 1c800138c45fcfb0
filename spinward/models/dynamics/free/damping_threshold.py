"""At one speed, how much rotating damping makes each slow mode grow.

The damping is in proportion to a stiffness S. Its size is the ratio of its force to the elastic
one on a forward circle: η for a loss factor, and β (Ω − ω) for a time. Roots are complex
frequencies ω, as in `continuation`.
"""

from enum import Enum

import numpy as np

from spinward.arrays import Complexes, Floats, Ints, take
from spinward.models.dynamics.free.continuation import NEUTRAL_GROWTH, Pencil, follow, newton_step
from spinward.models.dynamics.free.modes import modes_up_to
from spinward.models.dynamics.free.root_finding import find_all_zeros
from spinward.models.dynamics.free.slow_whirl import (
    excess_growth,
    quadratic_roots,
    whirl_frequencies,
    whirl_matrices,
)
from spinward.models.dynamics.modal import matrices
from spinward.models.dynamics.modal.system import System

# The force of the damping is raised to this multiple of the elastic one. By then the shaft is all
# but locked, and a machine that is still stable bears any damping.
_MOST_LOSS = 10.0
_LONGEST_STEP = 0.5
# Modes are followed from under the first multiple of the speed, while they stay under the second.
_START_RANGE = 1.2
_FOLLOWED_RANGE = 1.3
# The least slip Ω − ω that sets the range of a time, as a share of the speed.
_LEAST_SLIP = 1e-2
# A mode that cannot be followed takes a dense sweep, from these shares of the most.
_SWEPT_SHARES = np.append(0, np.geomspace(1e-5, 1, 21))
_SWEEP_TOLERANCE = 1e-12


class Measure(Enum):
    """How rotating damping is given."""

    TIME = "time"
    LOSS_FACTOR = "loss factor"


def slow_modes(system: System, designs: Ints, speed: Floats) -> tuple[Ints, Complexes]:
    """The case and ω of each forward root up to a little over the speed, even if overdamped."""
    reach = _START_RANGE * speed
    roots: Complexes = np.empty((0, 0), complex)
    if len(designs) and len(system.springs.frequency_knots):
        roots = -1j * modes_up_to(system, designs, speed, reach)
        if matrices.plane_count(system) == 2:  # Either root of a conjugate pair may be listed.
            roots = np.where(roots.real < 0, -roots.conj(), roots)
    elif len(designs):
        roots = whirl_frequencies(system, designs, speed)
    # An overdamped root has no direction yet. Rotating damping turns it forward.
    is_forward = roots.real > -roots.imag / 2
    cases, columns = np.nonzero(is_forward & (abs(roots) < reach[:, None]))
    return cases, roots[cases, columns]


def thresholds(
    system: System,
    stiffness: Floats,
    designs: Ints,
    speed: Floats,
    roots: Complexes,
    measure: Measure,
) -> tuple[Floats, Floats]:
    """η or β (Ω − ω) at which each mode starts to grow, or infinity, and ω there.

    Parameters
    ----------
    system, stiffness
        All designs, without rotating damping, and their S: (designs, modes, modes).
    designs, speed, roots
        Each (cases,): which design, its speed in rad/s, and one of its `slow_modes`.
    measure
        How the damping is given, which matters to an ellipse.
    """
    loss, frequency = _thresholds_at_frequency(
        system, stiffness, designs, speed, roots, np.abs(roots), measure
    )
    # Tables were read at the frequency that the mode has without the damping.
    again = np.flatnonzero(np.isfinite(loss) & (frequency > 0))
    if len(again) and len(system.springs.frequency_knots):
        loss[again], frequency[again] = _thresholds_at_frequency(
            system, stiffness, designs[again], speed[again], roots[again], frequency[again], measure
        )
    return loss, frequency


def _thresholds_at_frequency(
    system: System,
    stiffness: Floats,
    designs: Ints,
    speed: Floats,
    roots: Complexes,
    frequency: Floats,
    measure: Measure,
) -> tuple[Floats, Floats]:
    """`thresholds`, with any table read at the `frequency`.

    The force of a loss factor is −ηJSq, and that of a time β (iω − ΩJ) Sq. On a forward circle
    both are −iSq times that threshold.
    """
    turn = matrices.quarter_turn(system)
    most_loss = _MOST_LOSS * stiffness[designs] + 0j
    per_turn = -np.kron(turn, most_loss)
    per_omega = np.zeros_like(per_turn)
    is_elliptic_time = measure == Measure.TIME and len(turn) == 2
    slip = np.maximum(speed - frequency, _LEAST_SLIP * speed)
    if is_elliptic_time:  # β rises until it gives the most loss at the slip that the mode has now.
        per_turn *= (speed / slip)[:, None, None]
        per_omega = 1j * np.kron(np.eye(2), most_loss) / slip[:, None, None]
    pencil = Pencil(*whirl_matrices(system, designs, speed, frequency), per_turn, per_omega)

    # Any amplitudes will do that no symmetry of the machine makes orthogonal to a mode.
    amplitudes = np.exp(1j * np.arange(per_turn.shape[1]) ** 2)
    shapes = np.broadcast_to(amplitudes, (len(designs), 1, len(amplitudes)))
    start = newton_step(pencil, np.zeros(len(designs)), roots[:, None], shapes)
    for _ in range(2 if len(system.springs.frequency_knots) else 0):
        start = newton_step(pencil, np.zeros(len(designs)), start.values, start.shapes)
    limit = _FOLLOWED_RANGE * speed
    path = follow(pencil, start.values, start.shapes, limit, longest_step=_LONGEST_STEP)

    share = np.fmin(path.threshold[:, 0], np.inf)
    at_threshold = path.frequency[:, 0]
    lost = np.flatnonzero(path.is_lost)
    if len(lost):
        share[lost], at_threshold[lost] = _swept_thresholds(take(pencil, lost), speed[lost])
    grows_already = roots.imag < -NEUTRAL_GROWTH * abs(roots)
    share[grows_already] = 0
    at_threshold[grows_already] = roots.real[grows_already]
    if is_elliptic_time:
        share = np.where(at_threshold < speed, share * (speed - at_threshold) / slip, np.inf)
    return _MOST_LOSS * share, at_threshold


def _swept_thresholds(pencil: Pencil, speed: Floats) -> tuple[Floats, Floats]:
    """The least p at which any slow root grows, or infinity, and ω there. Each is (cases,)."""

    def roots_at(cases: Ints, share: Floats) -> Complexes:
        constant = pencil.constant[cases] + share[:, None, None] * pencil.constant_rate[cases]
        linear = pencil.linear[cases] + share[:, None, None] * pencil.linear_rate[cases]
        return quadratic_roots(constant, linear, pencil.quadratic[cases], speed[cases])

    def largest_growth(cases: Ints, share: Floats) -> Floats:
        growth = excess_growth(roots_at(cases, share), speed[cases])
        return np.asarray(growth.max(axis=1, keepdims=True))

    every_case = np.arange(len(speed))
    grid_cases = every_case.repeat(len(_SWEPT_SHARES))
    grid = np.tile(_SWEPT_SHARES, len(speed))
    cases, _, zeros = find_all_zeros(largest_growth, grid_cases, grid, _SWEEP_TOLERANCE)
    share = np.full(len(speed), np.inf)
    np.minimum.at(share, cases, zeros)
    roots = roots_at(every_case, share.clip(max=1))
    frequency = roots[every_case, excess_growth(roots, speed).argmax(axis=1)].real
    return share, np.minimum(frequency, speed)
