"""A run-up or run-down in time, at a constant angular acceleration α:

    M q'' + C q' − i G (Ω q)' + K q = (Ω² − iα) u exp(iφ)

In a frame that turns with the shaft, the state obeys z' = A(Ω) z + b(Ω). It is split into the
steady response y of a machine with more damping, which is smooth, and a rest that its modes
carry across each step. A step may therefore span many turns, free vibration keeps its
true decay, and the cost does not depend on how long the passage takes.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.models.dynamics.forced.time_integration import carry, decompose, parabolas
from spinward.models.dynamics.free.general_eigenproblem import oriented
from spinward.models.dynamics.modal import matrices
from spinward.models.dynamics.modal.matrices import Square
from spinward.models.dynamics.modal.system import System

# A step spans this share of a resonance's width, and the response is read this often within it.
_STEP, _READINGS = 0.2, 16
# What has no mass gets enough to vibrate at this multiple of the top speed.
_FASTEST = 1000.0
# Bounds on the angle that the top speed covers in the passage's time, in radians.
_SHORTEST, _LONGEST = 1.0, 1e9
_SETTLING = 1.35 ** np.arange(32)


@dataclass(frozen=True)
class Passage:
    """The major semi-axes of the orbit at the probe and of the force into the frame, in time.

    After the ramp the speed is held until the motion has settled.
    """

    times: Floats
    speeds: Floats
    displacement: Floats
    transmitted_force: Floats


@dataclass(frozen=True)
class _Frozen:
    """For each speed, z' = rate z + load, and the outputs are gauge z + direct."""

    rate: Complexes
    load: Complexes
    gauge: Complexes
    direct: Complexes

    def steady(self, damping: Floats) -> Complexes:
        matrix = damping[:, None, None] * np.eye(self.load.shape[1]) - self.rate
        return np.linalg.solve(matrix, self.load[..., None])[..., 0]

    def read(self, state: Complexes) -> Complexes:
        return np.asarray((self.gauge @ state[..., None])[..., 0] + self.direct)


def passage(
    system: System, frame: Sequence[int], roots: Complexes, ends: tuple[float, float], time: float
) -> Passage:
    """One design with one unbalance, from a steady state at the first of the `ends` to the second.

    `roots` are those at its critical speeds, and `frame` the springs that lead into the frame.
    """
    top = max(ends)
    alpha = (ends[1] - ends[0]) / np.clip(time, _SHORTEST / top, _LONGEST / top)
    pace, criticals = abs(alpha) ** 0.5, np.abs(roots.imag)
    widths = np.hypot(pace, roots.real)
    whirl = oriented(system, criticals, roots[None])[1][0]
    # A run-down leaves its last resonance ringing, and a loss factor's damper has no value at rest.
    lowest = criticals[whirl > -0.999].min(initial=min(8 * pace, top))
    centres = criticals
    if len(system.springs.knots(False)):  # Such supports may be free at rest.
        centres, widths = np.append(centres, 0), np.append(widths, pace)
    edges = _edges(top, np.append(centres, top), np.append(widths, top / 20))
    speeds = np.interp(np.arange(0, len(edges) - 0.9, 0.5), np.arange(len(edges)), edges)
    speeds = speeds[:: int(np.sign(alpha))]
    frequencies = np.maximum(_vibrating_at(speeds, roots, whirl, pace), lowest)
    ramp = _freeze(system, frame, speeds, frequencies, alpha, top)
    held = _freeze(system, frame, np.array(ends), np.maximum(ends, lowest), 0.0, top)
    damping = (pace / (1 + ((speeds[:, None] - centres) / (2 * widths)) ** 2)).sum(axis=1)
    smooth, settled = ramp.steady(damping), held.steady(np.full(2, 1e-13 * top))

    steps = np.diff(speeds[::2]) / alpha
    forcing = parabolas(damping[:, None] * smooth)
    forcing[:, :2] -= parabolas(smooth)[:, 1:] * np.array([[1], [2]]) / steps[:, None, None]
    shares = np.arange(1, _READINGS + 1) / _READINGS
    # The machine is stable, so a root that runs away is the artefact of a negative added mass.
    rest, final = carry(ramp.rate, forcing, steps, settled[0] - smooth[0], shares, pace)
    powers = np.vander(shares, 3, increasing=True)
    readings = powers @ parabolas(ramp.read(smooth)) + rest @ ramp.gauge[1::2].mT

    pauses = _SETTLING * min(_STEP / pace, 4 / top)
    values, vectors = decompose(held.rate[1], 0.0)
    modal = np.linalg.solve(vectors, smooth[-1] + final - settled[1])
    waits = pauses.repeat(_READINGS).cumsum() / _READINGS
    after = (np.exp(np.outer(waits, values)) * modal) @ (held.gauge[1] @ vectors).T
    before, last = held.read(settled)[:, None]
    every = np.concatenate([before, *readings, last + after, last])
    sizes = abs(matrices.circles(every.reshape(len(every), 2, -1).T)).sum(axis=0)
    times = np.concatenate([[0], np.append(steps, pauses).repeat(_READINGS), [0]]).cumsum()
    times /= _READINGS
    return Passage(times, (ends[0] + alpha * times).clip(0, top), *sizes)


def _vibrating_at(speeds: Floats, roots: Complexes, whirl: Floats, pace: float) -> Floats:
    """The frequency at which to read the supports: that of a resonance while it is being passed.

    A loss factor's damper ηk/Ω would otherwise weaken just as the mode swings up, and make the
    peak of a run-up a tenth too high. `pace` is √α, by which the passage widens a resonance.
    """
    peaks = abs(roots) * (1 + 2 * (roots.real / abs(roots)) ** 2)
    distance = (speeds[:, None] - peaks) / pace
    # Unbalance excites a mode through its forward part alone.
    near = np.exp(-((distance / 4) ** 4)) * np.minimum(10 * (1 + whirl), 1)
    pull = near / (1 + distance**2)
    target = pull @ peaks / (pull.sum(axis=1) + 1e-300)
    return np.asarray(speeds + near.max(axis=1, initial=0) * (target - speeds))


def _edges(top: float, centres: Floats, widths: Floats) -> Floats:
    """Speeds from rest to `top`, close together near each of the `centres`."""
    edges = [0.0]
    while edges[-1] < top:
        near = np.hypot(widths, (edges[-1] - centres) / 2).min()
        edges.append(edges[-1] + _STEP * min(near, top / 6))
    # Half a step at the least remains for the end.
    return np.array([*edges[:-2], (edges[-3] + top) / 2, top])


def _freeze(
    system: System, frame: Sequence[int], speed: Floats, frequency: Floats, alpha: float, top: float
) -> _Frozen:
    """The state is q and Rq', where RᵀR is the mass. Its square, the energy, scales well."""
    rows, planes = np.zeros(len(speed), dtype=np.intp), np.eye(matrices.planes(system))
    mass, velocity, stiffness = matrices.matrices(system, rows, speed, frequency)
    turn, size = matrices.quarter_turn(system), mass.shape[1]
    least = np.eye(size) / (_FASTEST * top) ** 2
    root = np.linalg.cholesky(np.kron(planes, system.mass[0]) + least, upper=True)
    deflection, pace = np.split(np.eye(2 * size), 2)
    pace = np.linalg.solve(root, pace)
    drive = np.multiply.outer(speed**2 - 1j * alpha, matrices.forward(system))
    stiffness = stiffness - alpha * np.kron(turn, system.gyroscopic[0])
    # Each of q, q' and q'' is a matrix on the state, with one more column for the unbalance.
    load = np.kron(drive, system.unbalances[0, 0])[..., None]
    forces = np.concatenate([-stiffness @ deflection - velocity @ pace, load], axis=2)
    motion: list[Square] = [np.pad(each, ((0, 0), (0, 1))) for each in (deflection, pace)]
    motion.append(np.linalg.solve(mass + least, forces))
    rate = np.concatenate([np.broadcast_to(motion[1], forces.shape), root @ motion[2]], axis=1)

    reactions, in_frame = system.reactions, np.isin(np.arange(system.stiffness.shape[1]), frame)
    rigid, stretch = in_frame[list(reactions.springs)] * 1.0, system.spring_rows[0]
    laws = matrices.support_laws(system, rows, speed, frequency)
    weighted = (in_frame - reactions.stretches[0] @ rigid)[:, None] * stretch
    terms = np.einsum("tvsab,sm->tvabm", laws, weighted).reshape(3, len(speed), len(planes), size)
    gyroscopic = np.kron(turn, rigid @ reactions.gyroscopic[0])
    terms[0] += np.kron(planes, (in_frame * system.stiffness[0]) @ stretch) + alpha * gyroscopic
    terms[1] += speed[:, None, None] * gyroscopic
    terms[2] -= np.kron(planes, rigid @ reactions.mass[0])
    force = (terms[0] @ motion[0] + terms[1] @ motion[1]) + 0j + terms[2] @ motion[2]
    force[..., -1] += drive * (reactions.unbalances[0, 0] @ rigid)
    probe = np.broadcast_to(np.kron(planes, system.probe_rows[0, 0]) @ motion[0], force.shape)
    gauge = np.concatenate([probe, force], axis=1)
    turning = 1j * speed[:, None, None] * np.eye(2 * size)
    return _Frozen(rate[..., :-1] - turning, rate[..., -1], gauge[..., :-1], gauge[..., -1])
