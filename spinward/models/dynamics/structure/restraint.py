"""Whether the supports hold the machine: no part may move without straining a spring."""

import numpy as np

from spinward.arrays import Bools, Floats, Texts, blank_texts
from spinward.models.checks import SAME_POSITION
from spinward.models.dynamics.structure.couplings import rigid_shaft_motions
from spinward.models.dynamics.structure.supports import ON_FRAME, Supports

NOT_HELD = "is not held by its supports"
_SHAFT_IS_FREE = (
    f"The shaft {NOT_HELD}. It needs stiffness, in x and in y, in two bearings at different "
    "positions, or in one bearing that also has tilt_stiffness. So does each pedestal."
)
_BEYOND_A_HINGE = "So does each side of a coupling that lacks stiffness or tilt_stiffness."
_HOUSING_IS_FREE = f"The housing {NOT_HELD}: the mounts need stiffness and tilt_stiffness."

# Bearings this share of the shaft's length apart hold it beyond doubt.
_CLEARLY_APART = 1e-3


def stretch_rows(supports: Supports, bearing_rows: Floats) -> Floats:
    """The rows that give the stretch of each spring of the bearings and pedestals.

    A stretch is the motion of what the spring carries, less that of the pedestal under it.

    Parameters
    ----------
    supports
        Says what stands on what.
    bearing_rows
        (…, 2 × bearings, unknowns): the shaft's deflection and tilt at each bearing.

    Returns
    -------
    (…, springs, unknowns + pedestals). The pedestals' deflections follow the given unknowns.
    """
    *leading, bearing_springs, unknowns = bearing_rows.shape
    pedestals = len(supports.stands_on) - bearing_springs // 2
    rows = np.zeros((*leading, bearing_springs + 2 * pedestals, unknowns + pedestals))
    rows[..., :bearing_springs, :unknowns] = bearing_rows
    rows[..., bearing_springs::2, unknowns:] = np.eye(pedestals)
    for support, pedestal in enumerate(supports.stands_on):
        if pedestal != ON_FRAME:
            rows[..., 2 * support, unknowns + pedestal] = -1
    return rows


def restraint_faults(supports: Supports, length: Floats) -> Texts:
    """Why each design is not held by its supports.

    Parameters
    ----------
    supports
        Those of the designs.
    length
        The shaft's, in the unit of the supports' positions, (designs or 1,).

    Returns
    -------
    A reason for each design, or "" if it is held.
    """
    mounts_hold = supports.holds[:, 2 * len(supports.stands_on) : 2 * supports.count]
    reasons = blank_texts(len(mounts_hold))
    reasons[~mounts_hold.all(axis=(1, 2))] = _HOUSING_IS_FREE
    is_free = shaft_is_free(supports, length)
    reasons[is_free] = _SHAFT_IS_FREE
    if supports.coupling_springs:
        has_hinge = ~supports.holds[:, supports.coupling_springs].all(axis=(1, 2))
        reasons[is_free & has_hinge] = f"{_SHAFT_IS_FREE} {_BEYOND_A_HINGE}"
    return reasons


def shaft_is_free(supports: Supports, length: Floats) -> Bools:
    """Whether some part of each design's shaft, or a pedestal, can move without any strain.

    None can if, in x and in y, the stretches of the springs that have stiffness determine all
    rigid-body motions: the shaft's `rigid_shaft_motions`, and each pedestal's deflection.

    Parameters
    ----------
    supports, length
        As in `restraint_faults`.
    """
    designs, bearings = supports.bearings_at.shape
    if bearings == 0:
        return np.ones(designs, dtype=bool)
    if _has_two_bearings_apart(supports, length):
        return np.zeros(designs, dtype=bool)
    positions = _finite(supports.bearings_at / length[:, None])
    ends = _finite(supports.couplings.ends / length[:, None, None])
    stretches = stretch_rows(supports, rigid_shaft_motions(positions, ends))
    _, springs, motions = stretches.shape
    holds = supports.holds[:, :springs]
    if supports.coupling_springs:
        at_ends = rigid_shaft_motions(ends.reshape(designs, -1), ends)
        at_ends = np.pad(at_ends, ((0, 0), (0, 0), (0, motions - at_ends.shape[2])))
        by_coupling = supports.couplings.stretch_rows(ends) @ at_ends.reshape(
            designs, -1, 4, motions
        )
        stretches = np.hstack([stretches, by_coupling.reshape(designs, -1, motions)])
        holds = np.hstack([holds, supports.holds[:, supports.coupling_springs]])
    # (designs, x or y, springs, motions)
    resisted = stretches[:, None] * holds.swapaxes(1, 2)[..., None]
    rank = np.linalg.matrix_rank(resisted, tol=SAME_POSITION / 2)
    return np.asarray((rank < motions).any(axis=1))


def _finite(positions: Floats) -> Floats:
    """A design with a position that is not finite has failed its check, and must stop no other."""
    return np.where(np.isfinite(positions), positions, 0)


def _has_two_bearings_apart(supports: Supports, length: Floats) -> bool:
    """The usual case, which needs no rank: each design is one shaft on two stiff bearings."""
    bearings = supports.bearings_at.shape[1]
    if supports.coupling_springs or len(supports.stands_on) > bearings:
        return False
    is_stiff = supports.holds[:, : 2 * bearings : 2].all(axis=2)
    positions = _finite(supports.bearings_at / length[:, None])
    highest = positions.max(axis=1, where=is_stiff, initial=-np.inf)
    lowest = positions.min(axis=1, where=is_stiff, initial=np.inf)
    return bool((highest - lowest > _CLEARLY_APART).all())
