"""Whether a compressed shaft buckles on supports that are anisotropic or have tables.

The system's K holds each spring at its stiffest, and `modal.prestress` has shown that it stands on
those. With the springs' rows B, and what their true static stiffness differs by, Δk, the matrix
I + BᵀΔk B has the eigenvalues of I + Δk BBᵀ, and otherwise only ones. So the work is on a matrix
with a row for each spring.
"""

import numpy as np

from spinward import units as u
from spinward.arrays import Bools, Floats, Ints, Texts, blank_texts
from spinward.errors import DesignsFailedError
from spinward.models.dynamics.modal.matrices import support_corrections
from spinward.models.dynamics.modal.prestress import BUCKLES, CURE
from spinward.models.dynamics.modal.system import System
from spinward.models.dynamics.structure.springs import STATIC_FREQUENCY, Route

# At how many even speeds tables are read, besides their own.
_SPEEDS = 17
_BISECTIONS = 30
# An eigenvalue of K that is negative by less than this is rounding error.
_ROUNDING = 1e-9


def buckling_speed(system: System, low_speed: Floats, top_speed: Floats) -> Floats:
    """The lowest speed in a range at which the supports are too soft for the compression.

    Parameters
    ----------
    system
        The designs.
    low_speed, top_speed
        The range, in rad/s, (designs,).

    Returns
    -------
    The speed in rad/s, (designs,), or infinity.
    """
    designs = np.arange(len(system))
    if system.unloaded_flexibility is None or system.route == Route.FAST:
        return np.full(len(system), np.inf)
    knots = system.springs.speed_knots
    if len(knots) == 0:
        return np.where(_buckles(system, designs, low_speed), low_speed, np.inf)

    even = np.linspace(low_speed, top_speed, _SPEEDS, axis=1)
    speeds = np.sort(np.hstack([even, knots.clip(low_speed[:, None], top_speed[:, None])]), axis=1)
    buckles = np.column_stack([_buckles(system, designs, speed) for speed in speeds.T])
    first = buckles.argmax(axis=1)
    upper = np.where(buckles.any(axis=1), speeds[designs, first], np.inf)
    rows = np.flatnonzero(first)
    if len(rows):
        lower = speeds[rows, first[rows] - 1]
        for _ in range(_BISECTIONS):
            middle = (lower + upper[rows]) / 2
            is_above = _buckles(system, rows, middle)
            upper[rows] = np.where(is_above, middle, upper[rows])
            lower = np.where(is_above, lower, middle)
    return upper


def require_no_buckling(system: System, low_speed: Floats, top_speed: Floats) -> None:
    """Raise a `DesignsFailedError` for the designs that have a `buckling_speed` in a range.

    A top speed of NaN is unknown. Only supports that are the same at all speeds are then judged.
    """
    if system.unloaded_flexibility is None:
        return
    depends_on_speed = len(system.springs.speed_knots) > 0
    speed = buckling_speed(system, low_speed, np.fmax(top_speed, low_speed))
    if depends_on_speed:
        speed[np.isnan(top_speed)] = np.inf
    if np.isfinite(speed).any():
        raise DesignsFailedError(_reasons(speed, depends_on_speed))


def _reasons(speed: Floats, depends_on_speed: bool) -> Texts:
    reasons = blank_texts(len(speed))
    for design in np.flatnonzero(np.isfinite(speed)):
        where = f" at {u.show(speed[design], u.SPEED)}" if depends_on_speed else ""
        reasons[design] = f"{BUCKLES}{where}, where its supports are softest. {CURE}"
    return reasons


def _buckles(system: System, designs: Ints, speed: Floats) -> Bools:
    """Whether K has a negative eigenvalue, which it would not have without the axial forces."""
    assert system.unloaded_flexibility is not None
    frequency = np.full(len(designs), STATIC_FREQUENCY)
    corrections = support_corrections(system, designs, speed, frequency)[0]
    springs = np.flatnonzero(corrections.any(axis=(0, 2, 3)))
    size = len(springs) * corrections.shape[2]

    def gives_way(flexibility: Floats) -> Bools:
        between_springs = flexibility[:, springs][:, :, springs]
        # c: case, s and t: springs, a and b: planes.
        product = np.einsum("csab,cst->csatb", corrections[:, springs], between_springs)
        eigenvalues = 1 + np.linalg.eigvals(product.reshape(len(designs), size, size))
        return np.asarray((eigenvalues.real < -_ROUNDING).any(axis=1))

    rows = system.spring_rows[designs]
    return gives_way(rows @ rows.mT) & ~gives_way(system.unloaded_flexibility[designs])
