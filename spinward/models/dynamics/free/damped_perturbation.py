"""Damped critical speeds from undamped ones, without solving any system of equations.

At a forward critical the speed is ω, so s²M − iωsG = s²(M − G) + sσG. With Λ = M − G, which is
diagonal, and K = I, the free vibration divided by s becomes

    (sΛ + 1/s) x = −(σG + C + H/ω + σR/s) x

R is the rotating damping, as in `rayleigh_iteration`. The right side is as small as the damping. So
each mode takes on a little of the others, by Jacobi's iteration, and the error of its root is the
square of that of its shape.
"""

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.models.dynamics.free.rayleigh_iteration import ModalCoefficients, solve_modal_equation
from spinward.models.dynamics.modal.system import ModalMatrices

_MOST_ITERATIONS = 12
# The first shapes get two of Newton's steps each. A later one moves the root so little that one
# step follows it.
_EARLY_ITERATIONS = 2
# A shape has converged once it changes by less than this.
_SHAPE_TOLERANCE = 3e-5


def perturbed_roots(system: ModalMatrices, undamped: Floats) -> tuple[Complexes, Complexes]:
    """The damped roots that grow out of the undamped criticals, by the module's iteration.

    Parameters
    ----------
    system
        The designs.
    undamped
        The undamped critical speeds of the system's last modes, in rad/s, (designs, criticals).
        NaN for one that is not wanted.

    Returns
    -------
    roots
        In 1/s, (designs, criticals). NaN where `undamped` is, and where the damping mixes the modes
        too much.
    shapes
        Of unit length, (designs, criticals, modes).
    """
    modes = system.mode_count
    dampers = system.dampers
    # This is the hottest loop of a search. So its constants are made complex once, and are joined
    # side by side, such that one product gives both Gx and the stretches, and one both c and h.
    damper_rows = dampers.rows.astype(complex)
    eigenvalues = system.eigenvalues[:, None].astype(complex)
    gyroscopic_and_dampers = np.concatenate([system.gyroscopic, damper_rows.mT], axis=2)
    damper_coefficients = np.stack([dampers.viscous, dampers.hysteretic], axis=2).astype(complex)
    viscous = damper_coefficients[:, None, :, 0]
    hysteretic = damper_coefficients[:, None, :, 1]
    rotating = system.rotating_damping()

    # Each shape starts as its undamped mode, whose coordinate stays 1.
    last_modes = np.eye(modes, dtype=bool)[-undamped.shape[1] :]
    is_main_mode = np.broadcast_to(last_modes, (*undamped.shape, modes))
    x = is_main_mode.astype(complex, order="C")
    s: Complexes = 1j * undamped
    roots = np.full(undamped.shape, np.nan, complex)
    shapes = x.copy()
    pending = np.isfinite(undamped)
    converged = np.zeros(undamped.shape, bool)
    for iteration in range(_MOST_ITERATIONS):
        # The root of the present shape.
        products = x @ gyroscopic_and_dampers
        gyroscopic_x = products[..., :modes]
        stretches = products[..., modes:]
        conjugate = x.conj()  # `vecdot` conjugates it back, and is the fastest sum of products.
        g = np.vecdot(conjugate, gyroscopic_x)
        c_and_h = stretches**2 @ damper_coefficients
        rotating_x = None
        if rotating is not None:
            rotating_x = x @ rotating[:, 0] + x @ rotating[:, 1] / (2 * s.imag[..., None])
        coefficients = ModalCoefficients(
            mass=np.vecdot(conjugate, eigenvalues * x) + g,
            gyroscopic=g,
            stiffness=np.vecdot(conjugate, x),
            viscous=c_and_h[..., 0],
            hysteretic=c_and_h[..., 1],
            rotating=None if rotating_x is None else np.vecdot(conjugate, rotating_x),
        )
        steps = 2 if iteration < _EARLY_ITERATIONS else 1
        s = solve_modal_equation(coefficients, s, spin=None, steps=steps)

        finished = pending & converged
        if finished.any():
            roots[finished] = s[finished]
            shapes[finished] = x[finished]
            pending = pending & ~finished
        if not pending.any():
            break

        # The next shape, by one step of Jacobi's iteration.
        damper_forces = (viscous + hysteretic / s.imag[..., None]) * stretches
        coupling = damper_forces @ damper_rows
        coupling += s.real[..., None] * gyroscopic_x
        if rotating_x is not None:
            coupling += (s.real / s)[..., None] * rotating_x
        minus_diagonal = -s[..., None] * eigenvalues
        minus_diagonal -= 1 / s[..., None]
        next_x = np.where(is_main_mode, 1, coupling / minus_diagonal)
        change = (next_x - x).view(float)  # Real and imaginary parts, for a cheap norm.
        converged = np.vecdot(change, change) < _SHAPE_TOLERANCE**2
        x = next_x
    shapes /= np.linalg.norm(shapes, axis=2, keepdims=True)
    return np.where(roots.imag > 0, roots, np.nan), shapes
