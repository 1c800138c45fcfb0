"""Damped criticals from undamped ones, without solving any system of equations.

At a forward critical, s²M − iωsG = s²(M − G) + sσG. The first term is diagonal, and the second is
as small as the damping. So each mode takes on a little of the others, by Jacobi's iteration, and
the error of its root is the square of that of its shape.
"""

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.models.dynamics.free.eigenvalues import scalar_root
from spinward.models.dynamics.modal.system import Plain

_STEPS, _SETTLED = 12, 3e-5


def nudged(system: Plain, speeds: Floats) -> tuple[Complexes, Complexes]:
    """The roots and shapes from the last modes, whose undamped `speeds` are (designs, count).

    A root is NaN where its speed is, and where the damping mixes the modes too much.
    """
    dampers, size = system.dampers, system.eigenvalues.shape[1]
    rows, values = dampers.rows.astype(complex), system.eigenvalues[:, None].astype(complex)
    both = np.concatenate([system.gyroscopic, rows.mT], axis=2)
    laws = np.stack([dampers.viscous, dampers.hysteretic], axis=2).astype(complex)
    own = np.broadcast_to(np.eye(size, dtype=bool)[-speeds.shape[1] :], (*speeds.shape, size))
    x, s, found = own.astype(complex, "C"), 1j * speeds, np.full(speeds.shape, np.nan, complex)
    pending, settled, shapes = np.isfinite(speeds), np.zeros(speeds.shape, bool), x.copy()
    for _ in range(_STEPS):
        moved, square = x @ both, x * x
        turned, stretch = moved[..., :size], moved[..., size:]
        g, damping = np.einsum("dkn,dkn->dk", x, turned), stretch**2 @ laws
        m, k = (square @ values.mT)[..., 0] + g, np.einsum("dkn->dk", square)
        s = scalar_root((m, g, k, damping[..., 0], damping[..., 1]), s, None, 2)
        if (done := pending & settled).any():
            found[done], shapes[done], pending = s[done], x[done], pending & ~done
        if not pending.any():
            break
        forces = (laws[:, None, :, 0] + laws[:, None, :, 1] / s.imag[..., None]) * stretch
        pull = s.real[..., None] * turned + forces @ rows
        new = np.where(own, 1, pull / (-s[..., None] * values - 1 / s[..., None]))
        change = (new - x).view(float)
        x, settled = new, np.einsum("dkn,dkn->dk", change, change) < _SETTLED**2
    shapes /= np.linalg.norm(shapes, axis=2, keepdims=True)
    return np.where(found.imag > 0, found, np.nan), shapes
