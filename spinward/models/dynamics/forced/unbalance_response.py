"""Steady response to unbalance: the complex amplitudes q of exp(iΩt) that solve

    (K + iΩD − Ω²M) q = Ω² u

A system with a `forcing` has other loads beside u or in its place, and its order n. It vibrates at
ω = nΩ, and solves (K + iωD − ω²M) q = f.

Throughout, `speeds` holds Ω in rad/s, (designs, speeds). Each result is in SI, and has the axes
(planes, designs, unbalances, places, speeds). One plane holds x + iy, and two hold x and y.
"""

from dataclasses import replace

import numpy as np

from spinward.arrays import Complexes, Floats, chunks
from spinward.models.dynamics.forced.applied_loads import applied_loads, as_one_source, source_count
from spinward.models.dynamics.forced.support_forces import (
    LOWEST_FREQUENCY,
    NEAREST_TO_CRITICAL,
    response_by_support_forces,
)
from spinward.models.dynamics.modal import matrices
from spinward.models.dynamics.modal.shaft_damping import ShaftDamping
from spinward.models.dynamics.modal.system import Dampers, ModalMatrices, System
from spinward.models.dynamics.structure.springs import Route

# A loss factor that keeps a dense matrix regular even on an undamped critical.
_LEAST_LOSS_FACTOR = 1e-14
# In SI. It keeps 1/z finite for a viscous damper at rest.
_LEAST_LOSS_STIFFNESS = 1e-100
# How many numbers to work on at a time, so that they stay in the cache.
_CHUNK_ENTRIES = 250_000


def combine_unbalances(system: System) -> System:
    """The system with its unbalances summed into one, at the phases that they were given."""
    if system.forcing is not None:
        return replace(system, forcing=as_one_source(system.forcing))
    reactions = system.reactions
    reactions = replace(reactions, unbalances=reactions.unbalances.sum(axis=1, keepdims=True))
    unbalances = system.unbalances.sum(axis=1, keepdims=True)
    return replace(system, unbalances=unbalances, reactions=reactions)


def steady_response(system: System, rows: Floats, speeds: Floats) -> Complexes:
    """What some rows read from the response to each unbalance.

    Parameters
    ----------
    system
        The designs.
    rows
        (designs, places, modes).
    speeds
        In rad/s, (designs, speeds).

    Returns
    -------
    Complex amplitudes, (planes, designs, unbalances, places, speeds).
    """
    if system.forcing is not None:  # The shortcuts below hold for unbalance alone.
        return rows[:, None] @ _dense_response(system, speeds)
    two_plane_form = system.two_plane_form
    is_general = system.route != Route.FAST and two_plane_form is None
    designs, places, modes = rows.shape
    if is_general and (system.has_shaft_damping or len(system.active_springs) >= modes):
        return rows[:, None] @ _dense_response(system, speeds)
    if places > modes:  # It is cheaper to find every modal coordinate first.
        identity = np.broadcast_to(np.eye(modes), (designs, modes, modes))
        return rows[:, None] @ steady_response(system, identity, speeds)
    if is_general:
        return response_by_support_forces(system, rows, speeds)
    if two_plane_form is None:
        return _modal_response(system, system.unbalances, rows, speeds)[None]
    rows_of_both = (rows[:, None] @ two_plane_form.shapes).reshape(designs, 2 * places, -1)
    unbalances = system.unbalances @ two_plane_form.shapes.sum(axis=1)
    response = _modal_response(two_plane_form, unbalances, rows_of_both, speeds)
    x, i_y = np.split(response, 2, axis=2)
    return np.stack([x, -1j * i_y])


def _modal_response(
    system: ModalMatrices, unbalances: Complexes, rows: Floats, speeds: Floats
) -> Complexes:
    """The fast route: (designs, unbalances, places, speeds).

    Without dampers the modes are uncoupled. With the eigenvalues λ of M − G, the receptance between
    a row a and a load b is then

        R(a, b) = Σ aₙ bₙ / (1 − Ω² λₙ)

    A damper with the row d and the dynamic stiffness z corrects that by a term of rank one (Sherman
    and Morrison), so the dampers can be added one by one:

        R(a, b) ← R(a, b) − R(a, d) R(d, b) / (1/z + R(d, d))
    """
    designs, places, modes = rows.shape
    unbalance_count = unbalances.shape[1]
    speed_count = speeds.shape[1]
    # The real and imaginary parts of u are loads of their own, so that the large product is real.
    readers = np.concatenate([system.dampers.rows, rows], axis=1)
    loads = np.concatenate([system.dampers.rows, unbalances.real, unbalances.imag], axis=1)
    numerators = (readers[:, :, None] * loads[:, None]).reshape(designs, -1, modes)
    # 1 − Ω²λ is the product (1, −λ) · (1, Ω²), which is faster than broadcasting it.
    speeds_squared = speeds**2
    mode_factors = np.ones((designs, modes, 2))
    mode_factors[..., 1] = -system.eigenvalues
    speed_factors = np.ones((designs, 2, speed_count))
    speed_factors[:, 1] = speeds_squared
    viscous = system.dampers.viscous.T[..., None]
    least_losses = system.dampers.hysteretic.T[..., None] + _LEAST_LOSS_STIFFNESS

    response = np.empty((designs, unbalance_count, places, speed_count), complex)
    entries_per_design = (2 * numerators.shape[1] + modes) * speed_count
    largest_gain = 1 / NEAREST_TO_CRITICAL
    for chunk in chunks(designs, 1 + _CHUNK_ENTRIES // (entries_per_design + 1)):
        gains = mode_factors[chunk] @ speed_factors[chunk]
        with np.errstate(divide="ignore"):
            np.divide(1, gains, out=gains)  # In place, for speed.
        gains.clip(-largest_gain, largest_gain, out=gains)
        sums = (numerators[chunk] @ gains).reshape(len(gains), readers.shape[1], loads.shape[1], -1)
        sums = sums.transpose(1, 2, 0, 3)  # So each entry of R is one long run of numbers.
        receptance = sums[:, :-unbalance_count].astype(complex, order="C")
        receptance.imag[:, -unbalance_count:] = sums[:, -unbalance_count:]

        # The next damper is always the first row and column, which are dropped once it is added.
        for loss in least_losses[:, chunk] + viscous[:, chunk] * speeds[chunk]:  # z/i
            # The rest of the machine is passive, so this sum of 1/z and R(d, d) is never 0.
            in_series = receptance[0, 0]
            in_series.imag -= 1 / loss
            damper_force = receptance[0, 1:] * np.reciprocal(in_series)
            correction = receptance[1:, :1] * damper_force
            receptance = np.subtract(receptance[1:, 1:], correction, out=correction)
        response[chunk] = (receptance * speeds_squared[chunk]).transpose(2, 1, 0, 3)
    return response


def _dense_response(system: System, speeds: Floats) -> Complexes:
    """The other routes, by a solve for each speed: (planes, designs, unbalances, modes, speeds)."""
    designs = np.arange(len(system)).repeat(speeds.shape[1])
    speed = speeds.ravel()
    turning_speed, frequency = _speed_and_frequency(system, speed)
    size = matrices.plane_count(system) * system.mode_count
    unbalance_count = source_count(system)
    motion = np.empty((len(designs), size, unbalance_count), complex)
    for chunk in chunks(len(designs), matrices.cases_per_chunk(system)):
        s = 1j * frequency[chunk]
        matrix = matrices.dynamic_stiffness(system, designs[chunk], turning_speed[chunk], s)
        matrix += 1j * _LEAST_LOSS_FACTOR * np.eye(size)
        loads = applied_loads(system, system.unbalances[designs[chunk]], speed[chunk])
        motion[chunk] = np.linalg.solve(matrix, loads.reshape(len(s), unbalance_count, size).mT)
    shape = (*speeds.shape, matrices.plane_count(system), system.mode_count, unbalance_count)
    return motion.reshape(shape).transpose(2, 0, 4, 3, 1)


def _speed_and_frequency(system: System, speeds: Floats) -> tuple[Floats, Floats]:
    """Ω and ω in rad/s. Rest is the limit of low speeds, where a loss factor keeps its force."""
    turning_speeds = np.maximum(speeds, LOWEST_FREQUENCY)
    return turning_speeds, system.order * turning_speeds


def deflections(system: System, speeds: Floats) -> Complexes:
    """The deflection in m at each probe and of each pedestal, relative to the ground.

    The module's docstring has the shapes.
    """
    return steady_response(system, system.probe_rows, speeds)


def shaft_deflections(system: System, speeds: Floats) -> Complexes:
    """The deflection in m at the points of `System.shaft_rows`, relative to the ground.

    The module's docstring has the shapes.
    """
    return steady_response(system, system.shaft_rows.deflection, speeds)


def spring_forces(system: System, speeds: Floats) -> Complexes:
    """The force or moment through each spring with its damper.

    An elastic spring with the stretch δ carries kδ + f, where f is all that K does not hold. A
    rigid one carries, with ψ and its stretches δψ as in `Reactions`,

        Ω² ψᵀ[u + (M + iJG) q] − Σ δψ f

    and ψᵀ of the forces of the shaft's own damping is taken off that.

    Parameters
    ----------
    system
        The designs.
    speeds
        In rad/s, (designs, speeds).

    Returns
    -------
    Amplitudes in N or N·m, (planes, designs, unbalances, springs, speeds).
    """
    reactions = system.reactions
    spring_count = system.stiffness.shape[1]
    rows = np.concatenate([system.spring_rows, reactions.mass, reactions.gyroscopic], axis=1)
    readings = steady_response(system, rows, speeds)
    stretches = readings[..., :spring_count, :]
    extra_forces = _forces_beyond_stiffness(system, stretches, speeds)
    forces = system.stiffness[:, None, :, None] * stretches + extra_forces
    if reactions.springs:
        vectors = reactions.unbalances.repeat(speeds.shape[1], axis=0)
        loads = applied_loads(system, vectors, speeds.ravel())
        direct = loads.reshape(*speeds.shape, *loads.shape[1:]).transpose(3, 0, 2, 4, 1)
        mass_term, gyroscopic_term = np.split(readings[..., spring_count:, :], 2, axis=3)
        inertia = _inertia(system, mass_term, gyroscopic_term)
        applied = direct + speeds[:, None, None] ** 2 * inertia
        through_other_springs = reactions.stretches.mT[:, None] @ extra_forces
        forces[..., list(reactions.springs), :] = applied - through_other_springs
        is_synchronous_circle = system.route == Route.FAST and system.order == 1
        if system.shaft_damping is not None and not is_synchronous_circle:
            forces[..., list(reactions.springs), :] -= _shaft_damping_share(
                system, system.shaft_damping, speeds
            )
    return forces


def bending_stresses(system: System, speeds: Floats) -> Complexes:
    """The nominal bending stress along the shaft, from the element forces [K − Ω² (M + iJG)] q.

    Parameters
    ----------
    system
        The designs, with their `shaft_rows`.
    speeds
        In rad/s, (designs, speeds).

    Returns
    -------
    Amplitudes in Pa, (planes, designs, unbalances, points, speeds).
    """
    rows = system.shaft_rows.stress.reshape(len(system), -1, system.mode_count)
    readings = steady_response(system, rows, speeds)
    elastic_term, mass_term, gyroscopic_term = np.split(readings, 3, axis=3)
    inertia = _inertia(system, mass_term, gyroscopic_term)
    return elastic_term - speeds[:, None, None] ** 2 * inertia


def _inertia(system: System, mass_term: Complexes, gyroscopic_term: Complexes) -> Complexes:
    """n²Mq + n iJGq, the force of inertia over Ω². iJ is −1 on a forward circle, and else 1."""
    turned = np.tensordot(1j * matrices.quarter_turn(system), gyroscopic_term, axes=1)
    return np.asarray(system.order**2 * mass_term + system.order * turned)


def _shaft_damping_share(system: System, damping: ShaftDamping, speeds: Floats) -> Complexes:
    """ψᵀT (a q' − b J q) of all terms: (planes, designs, unbalances, rigid springs, speeds)."""
    turning_speeds, frequency = _speed_and_frequency(system, speeds)
    shares = []
    for term, per_velocity, per_turn in damping.forces(turning_speeds, frequency):
        reading = steady_response(system, term.reaction_rows, speeds)
        turned = np.tensordot(matrices.quarter_turn(system), reading, axes=1)
        from_velocity = (1j * frequency * per_velocity)[:, None, None] * reading
        shares.append(from_velocity - per_turn[:, None, None] * turned)
    return np.asarray(sum(shares))


def _forces_beyond_stiffness(system: System, stretches: Complexes, speeds: Floats) -> Complexes:
    """Each spring's force, less that of the stiffness which the system's K holds for it."""
    if system.route == Route.FAST:
        damped = list(system.dampers.springs)
        damper_stiffnesses = _damper_dynamic_stiffness(system.dampers, system.order * speeds)
        forces = np.zeros_like(stretches)
        forces[..., damped, :] = damper_stiffnesses[:, None] * stretches[..., damped, :]
        return forces
    designs = np.arange(len(system)).repeat(speeds.shape[1])
    speed, frequency = _speed_and_frequency(system, speeds.ravel())
    stiffness, damping, mass = matrices.support_corrections(system, designs, speed, frequency)
    s = 1j * frequency[:, None, None, None]
    dynamic_stiffness = (s * mass + damping) * s + stiffness
    dynamic_stiffness = dynamic_stiffness.reshape(*speeds.shape, *mass.shape[1:])
    # d: design, v: speed, s: spring, u: unbalance, a and b: planes.
    return np.asarray(np.einsum("dvsab,bdusv->adusv", dynamic_stiffness, stretches))


def _damper_dynamic_stiffness(dampers: Dampers, speeds: Floats) -> Complexes:
    """z = i (ηk + Ωc) of each damper on the fast route: (designs, dampers, speeds)."""
    z = np.zeros((*dampers.viscous.shape, speeds.shape[1]), complex)
    z.imag = dampers.hysteretic[..., None] + dampers.viscous[..., None] * speeds[:, None]
    return z
