"""Whether the supports hold the machine: no part may move without straining a spring."""

import numpy as np

from spinward.arrays import Bools, Floats, Texts, blank_texts
from spinward.models.checks import SAME_POSITION
from spinward.models.dynamics.structure.supports import ON_FRAME, Supports

NOT_HELD = "is not held by its supports"
_SHAFT_IS_FREE = (
    f"The shaft {NOT_HELD}. It needs stiffness, in x and in y, in two bearings at different "
    "positions, or in one bearing that also has tilt_stiffness. So does each pedestal."
)
_HOUSING_IS_FREE = f"The housing {NOT_HELD}: the mounts need stiffness and tilt_stiffness."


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


def restraint_faults(supports: Supports, bearing_positions: Floats) -> Texts:
    """Why each design is not held by its supports.

    It is held if, in x and in y, the stretches of the springs that have stiffness determine all
    rigid-body motions: the shaft's translation and tilt, and each pedestal's deflection.

    Parameters
    ----------
    supports
        Those of the designs.
    bearing_positions
        As shares of the shaft's length, (designs, bearings).

    Returns
    -------
    A reason for each design, or "" if it is held.
    """
    designs, bearings = bearing_positions.shape
    rigid_body = np.zeros((designs, 2 * bearings, 2))
    rigid_body[:, ::2, 0] = 1  # A translation deflects every bearing alike.
    rigid_body[:, ::2, 1] = bearing_positions  # A tilt deflects each by its position,
    rigid_body[:, 1::2, 1] = 1  # and tilts them all.
    stretches = stretch_rows(supports, rigid_body)
    springs, motions = stretches.shape[1:]
    shaft_springs_hold, mounts_hold = np.split(supports.holds, [springs], axis=1)

    shaft_is_free: Bools = np.ones(designs, dtype=bool)
    if springs:
        # (designs, x or y, springs, motions)
        resisted = stretches[:, None] * shaft_springs_hold.swapaxes(1, 2)[..., None]
        rank = np.linalg.matrix_rank(resisted, tol=SAME_POSITION / 2)
        shaft_is_free = (rank < motions).any(axis=1)
    reasons = blank_texts(designs)
    reasons[~mounts_hold.all(axis=(1, 2))] = _HOUSING_IS_FREE
    reasons[shaft_is_free] = _SHAFT_IS_FREE
    return reasons
