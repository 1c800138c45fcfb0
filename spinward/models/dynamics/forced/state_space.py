"""Designs at a constant angular acceleration α, in first-order form.

With the quarter turn J, and D = C − ΩJG, the equations of motion at the angle φ are

    M q'' + D q' + (K − αJG) q = (Ω² − iα) u exp(iφ)

Excitations of order 1 add to the right side: see `applied_loads`.

The state z is (q, Rq') exp(−iφ), where RᵀR is the rotor's mass matrix. The factor moves it into a
frame that turns with the shaft, where a steady response stands still. Its square is twice the
energy, so its entries scale well.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spinward.arrays import Complexes, Floats, Ints
from spinward.models.dynamics.forced.applied_loads import applied_loads
from spinward.models.dynamics.forced.ramp_damping import damping_forces, without_rotating_loss
from spinward.models.dynamics.modal import matrices
from spinward.models.dynamics.modal.matrices import Matrices
from spinward.models.dynamics.modal.system import System

# What has no mass gets enough to vibrate at this multiple of the top speed.
_MASSLESS_FREQUENCY_RATIO = 1000.0


@dataclass(frozen=True)
class StateSpace:
    """z' = A z + b, with the outputs C z + d, in each of some cases.

    The outputs are each plane's deflection at the probe in m, and then, if it was asked for, its
    force into the frame in N.

    Attributes
    ----------
    state_matrix, load
        A, (cases, states, states), and b, (cases, states).
    output_matrix, feedthrough
        C, (cases, outputs, states), and d, (cases, outputs).
    """

    state_matrix: Complexes
    load: Complexes
    output_matrix: Complexes
    feedthrough: Complexes

    def steady_state(self, extra_decay: Floats) -> Complexes:
        """z = (γI − A)⁻¹ b, (cases, states), if all modes decay faster by γ in 1/s, (cases,)."""
        matrix = extra_decay[:, None, None] * np.eye(self.load.shape[1]) - self.state_matrix
        return np.linalg.solve(matrix, self.load[..., None])[..., 0]

    def outputs(self, state: Complexes) -> Complexes:
        """C z + d, (cases, outputs), for one state in each case."""
        return np.asarray((self.output_matrix @ state[..., None])[..., 0] + self.feedthrough)


@dataclass(frozen=True)
class RampEquations:
    """What does not change during a ramp. `ramp_equations` makes it.

    Attributes
    ----------
    system
        The designs, each with one unbalance. Their first probe is read.
    in_frame
        1 for each spring that leads into the frame, and else 0. None if no force is wanted.
    least_mass
        What is added to the diagonal of M, (designs,).
    mass_factor, inverse_factor
        R and R⁻¹ of one plane, (designs, modes, modes).
    """

    system: System
    in_frame: Floats | None
    least_mass: Floats
    mass_factor: Floats
    inverse_factor: Floats


def ramp_equations(
    system: System, frame_springs: Sequence[int] | None, top_speed: Floats
) -> RampEquations:
    """Prepare the module's equations.

    Parameters
    ----------
    system
        The designs, each with one unbalance.
    frame_springs
        The springs that lead into the frame, or None if the force through them is not wanted.
    top_speed
        The highest of the whole run, in rad/s, (designs,).
    """
    least_mass = 1 / (_MASSLESS_FREQUENCY_RATIO * top_speed) ** 2
    mass = system.mass + least_mass[:, None, None] * np.eye(system.mode_count)
    mass_factor = np.asarray(np.linalg.cholesky(mass, upper=True), float)
    in_frame = None
    if frame_springs is not None:
        in_frame = np.isin(np.arange(system.stiffness.shape[1]), frame_springs).astype(float)
    return RampEquations(system, in_frame, least_mass, mass_factor, np.linalg.inv(mass_factor))


def state_space(
    equations: RampEquations,
    designs: Ints,
    speed: Floats,
    frequency: Floats,
    acceleration: Floats,
    slip: Floats | None = None,
) -> StateSpace:
    """The module's equations in some cases.

    Parameters
    ----------
    equations
        Those of all designs.
    designs, speed, frequency, acceleration
        Each (cases,): which design, Ω and the frequency at which the supports are read in rad/s,
        and α in rad/s².
    slip
        As in `damping_forces`.
    """
    system = equations.system
    each_plane = np.eye(matrices.plane_count(system))
    turn = matrices.quarter_turn(system)
    viscous = without_rotating_loss(system)
    mass, damping, stiffness = matrices.system_matrices(viscous, designs, speed, frequency)
    shaft_forces = list(damping_forces(system, speed, frequency, slip))
    if system.has_rotating_loss:  # It is the last term.
        loss, loss_per_q, loss_per_q_dot = shaft_forces[-1]
        stiffness = stiffness + _in_planes(loss_per_q, loss.matrix[designs])
        damping = damping + _in_planes(loss_per_q_dot, loss.matrix[designs])
    stiffness -= _in_planes(turn, acceleration[:, None, None] * system.gyroscopic[designs])
    cases, size, _ = mass.shape
    applied_force = applied_loads(system, system.unbalances[designs], speed, acceleration)

    inverse_factor = _in_planes(each_plane, equations.inverse_factor[designs]).astype(mass.dtype)
    scaled_flexibility = inverse_factor.mT  # R M⁻¹, where the rotor's mass is all of M.
    if not np.array_equal(mass, _in_planes(each_plane, system.mass[designs])):
        mass += equations.least_mass[designs, None, None] * np.eye(size)
        mass_factor = _in_planes(each_plane, equations.mass_factor[designs])
        scaled_flexibility = mass_factor @ np.linalg.inv(mass)

    state_matrix = np.zeros((cases, 2 * size, 2 * size), complex)
    state_matrix[:, :size, size:] = inverse_factor
    state_matrix[:, size:, :size] = -scaled_flexibility @ stiffness
    state_matrix[:, size:, size:] = -scaled_flexibility @ damping @ inverse_factor
    load = np.zeros((cases, 2 * size), complex)
    load[:, size:] = (scaled_flexibility @ applied_force.reshape(cases, size, 1))[..., 0]

    output_matrix = np.zeros((cases, len(each_plane), 2 * size), complex)
    output_matrix[..., :size] = _in_planes(each_plane, system.probe_rows[designs, :1])
    feedthrough = np.zeros(output_matrix.shape[:2], complex)
    if equations.in_frame is not None:
        per_q, per_q_dot, per_q_ddot = _frame_force_rows(
            system, equations.in_frame, designs, speed, frequency, acceleration
        )
        rigid_in_frame = equations.in_frame[list(system.reactions.springs)]
        for term, term_per_q, term_per_q_dot in shaft_forces:
            into_frame = rigid_in_frame[None] @ term.reaction_rows[designs]
            per_q = per_q - _in_planes(term_per_q, into_frame)
            per_q_dot = per_q_dot - _in_planes(term_per_q_dot, into_frame)
        per_scaled_q_ddot = per_q_ddot @ inverse_factor
        force = np.concatenate([per_q, per_q_dot @ inverse_factor], axis=2)
        force = force + per_scaled_q_ddot @ state_matrix[:, size:]
        on_rigid = applied_loads(system, system.reactions.unbalances[designs], speed, acceleration)
        direct_force = on_rigid[:, 0] @ rigid_in_frame
        direct_force += (per_scaled_q_ddot @ load[:, size:, None])[..., 0]
        output_matrix = np.concatenate([output_matrix, force], axis=1)
        feedthrough = np.concatenate([feedthrough, direct_force], axis=1)

    states = np.arange(2 * size)
    state_matrix[:, states, states] -= 1j * speed[:, None]  # The frame turns.
    return StateSpace(state_matrix, load, output_matrix, feedthrough)


def _in_planes(between_planes: Matrices, blocks: Matrices) -> Matrices:
    """The Kronecker product of (planes, planes), or one for each case, with (cases, …, …)."""
    product = between_planes[..., None, :, None] * blocks[:, None, :, None]
    return np.asarray(product.reshape(len(blocks), between_planes.shape[-1] * blocks.shape[1], -1))


def _frame_force_rows(
    system: System,
    in_frame: Floats,
    designs: Ints,
    speed: Floats,
    frequency: Floats,
    acceleration: Floats,
) -> Matrices:
    """What q, q' and q'' add to the force into the frame: (3, cases, planes, planes × modes).

    `in_frame` is 1 for each spring that leads into the frame, and else 0. An elastic one carries
    its own force. A rigid one carries its share of all other forces: see `Reactions`.
    """
    planes = matrices.plane_count(system)
    each_plane = np.eye(planes)
    turn = matrices.quarter_turn(system)
    reactions = system.reactions
    spring_rows = system.spring_rows[designs]
    rigid_in_frame = in_frame[list(reactions.springs)]

    corrections = matrices.support_corrections(system, designs, speed, frequency)
    share_into_frame = in_frame - reactions.stretches[designs] @ rigid_in_frame
    # t: term, c: case, s: spring, a and b: planes, m: mode.
    rows = np.einsum("tcsab,csm->tcabm", corrections, share_into_frame[..., None] * spring_rows)
    rows = rows.reshape(3, len(speed), planes, planes * system.mode_count)

    elastic = _in_planes(each_plane, (in_frame * system.stiffness[designs])[:, None] @ spring_rows)
    gyroscopic = _in_planes(turn, rigid_in_frame[None] @ reactions.gyroscopic[designs])
    rows[0] += elastic + acceleration[:, None, None] * gyroscopic
    rows[1] += speed[:, None, None] * gyroscopic
    rows[2] -= _in_planes(each_plane, rigid_in_frame[None] @ reactions.mass[designs])
    return np.asarray(rows)
