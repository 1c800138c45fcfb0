"""One design at a constant angular acceleration α, in first-order form.

With the quarter turn J, and D = C − ΩJG, the equations of motion at the angle φ are

    M q'' + D q' + (K − αJG) q = (Ω² − iα) u exp(iφ)

The state z is (q, Rq') exp(−iφ), where RᵀR is the rotor's mass matrix. The factor moves it into a
frame that turns with the shaft, where a steady response stands still. Its square is twice the
energy, so its entries scale well.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.models.dynamics.modal import matrices
from spinward.models.dynamics.modal.matrices import Matrices
from spinward.models.dynamics.modal.system import System

# What has no mass gets enough to vibrate at this multiple of the top speed.
_MASSLESS_FREQUENCY_RATIO = 1000.0


@dataclass(frozen=True)
class StateSpace:
    """z' = A z + b, with the outputs C z + d, at each of some speeds.

    The outputs are each plane's deflection at the probe in m, and then its force into the frame
    in N.

    Attributes
    ----------
    state_matrix, load
        A, (speeds, states, states), and b, (speeds, states).
    output_matrix, feedthrough
        C, (speeds, outputs, states), and d, (speeds, outputs).
    """

    state_matrix: Complexes
    load: Complexes
    output_matrix: Complexes
    feedthrough: Complexes

    def steady_state(self, extra_decay: Floats) -> Complexes:
        """z = (γI − A)⁻¹ b, (speeds, states), if all modes decay faster by γ in 1/s, (speeds,)."""
        matrix = extra_decay[:, None, None] * np.eye(self.load.shape[1]) - self.state_matrix
        return np.linalg.solve(matrix, self.load[..., None])[..., 0]

    def outputs(self, state: Complexes) -> Complexes:
        """C z + d, (speeds, outputs), for one state at each speed."""
        return np.asarray((self.output_matrix @ state[..., None])[..., 0] + self.feedthrough)


def state_space(
    system: System,
    frame_springs: Sequence[int],
    speed: Floats,
    frequency: Floats,
    acceleration: float,
    top_speed: float,
) -> StateSpace:
    """The module's equations at some speeds.

    Parameters
    ----------
    system
        One design with one unbalance. Its first probe is read.
    frame_springs
        The springs that lead into the frame.
    speed, frequency
        Ω, and the frequency at which the supports are read, in rad/s, (speeds,).
    acceleration
        α in rad/s².
    top_speed
        The highest of the whole run, in rad/s.
    """
    designs = np.zeros(len(speed), dtype=np.intp)
    each_plane = np.eye(matrices.plane_count(system))
    turn = matrices.quarter_turn(system)
    mass, damping, stiffness = matrices.system_matrices(system, designs, speed, frequency)
    stiffness = stiffness - acceleration * np.kron(turn, system.gyroscopic[0])
    size = mass.shape[1]
    least_mass = np.eye(size) / (_MASSLESS_FREQUENCY_RATIO * top_speed) ** 2
    mass_factor = np.linalg.cholesky(np.kron(each_plane, system.mass[0]) + least_mass, upper=True)
    excitation = np.multiply.outer(speed**2 - 1j * acceleration, matrices.forward_circle(system))

    # Each of q, q' and q'' is a matrix on (z, 1): its last column is the unbalance's term.
    q, scaled_q_dot = np.split(np.eye(2 * size), 2)
    q_dot = np.linalg.solve(mass_factor, scaled_q_dot)
    unbalance_force = np.kron(excitation, system.unbalances[0, 0])[..., None]
    forces = np.concatenate([-stiffness @ q - damping @ q_dot, unbalance_force], axis=2)
    q_ddot = np.linalg.solve(mass + least_mass, forces)
    q = np.pad(q, ((0, 0), (0, 1)))
    q_dot = np.pad(q_dot, ((0, 0), (0, 1)))
    rates = np.concatenate([np.broadcast_to(q_dot, forces.shape), mass_factor @ q_ddot], axis=1)

    in_frame = np.isin(np.arange(system.stiffness.shape[1]), frame_springs).astype(float)
    per_q, per_q_dot, per_q_ddot = _frame_force_rows(
        system, in_frame, speed, frequency, acceleration
    )
    force = (per_q @ q + per_q_dot @ q_dot).astype(complex) + per_q_ddot @ q_ddot
    rigid_in_frame = in_frame[list(system.reactions.springs)]
    force[..., -1] += excitation * (system.reactions.unbalances[0, 0] @ rigid_in_frame)
    probe = np.broadcast_to(np.kron(each_plane, system.probe_rows[0, 0]) @ q, force.shape)
    outputs: Complexes = np.concatenate([probe, force], axis=1)

    frame_rotation = 1j * speed[:, None, None] * np.eye(2 * size)
    return StateSpace(
        state_matrix=rates[..., :-1] - frame_rotation,
        load=rates[..., -1],
        output_matrix=outputs[..., :-1],
        feedthrough=outputs[..., -1],
    )


def _frame_force_rows(
    system: System, in_frame: Floats, speed: Floats, frequency: Floats, acceleration: float
) -> Matrices:
    """What q, q' and q'' add to the force into the frame: (3, speeds, planes, planes × modes).

    `in_frame` is 1 for each spring that leads into the frame, and else 0. An elastic one carries
    its own force. A rigid one carries its share of all other forces: see `Reactions`.
    """
    planes = matrices.plane_count(system)
    each_plane = np.eye(planes)
    reactions = system.reactions
    spring_rows = system.spring_rows[0]
    rigid_in_frame = in_frame[list(reactions.springs)]

    designs = np.zeros(len(speed), dtype=np.intp)
    corrections = matrices.support_corrections(system, designs, speed, frequency)
    share_into_frame = in_frame - reactions.stretches[0] @ rigid_in_frame
    # t: term, v: speed, s: spring, a and b: planes, m: mode.
    rows = np.einsum("tvsab,sm->tvabm", corrections, share_into_frame[:, None] * spring_rows)
    rows = rows.reshape(3, len(speed), planes, planes * system.mode_count)

    elastic = np.kron(each_plane, (in_frame * system.stiffness[0]) @ spring_rows)
    gyroscopic = np.kron(matrices.quarter_turn(system), rigid_in_frame @ reactions.gyroscopic[0])
    rows[0] += elastic + acceleration * gyroscopic
    rows[1] += speed[:, None, None] * gyroscopic
    rows[2] -= np.kron(each_plane, rigid_in_frame @ reactions.mass[0])
    return np.asarray(rows)
