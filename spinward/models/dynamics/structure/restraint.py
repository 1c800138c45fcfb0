"""Whether the supports hold the machine: no part may move without straining a spring."""

import numpy as np

from spinward.arrays import Bools, Floats, Texts
from spinward.models.checks import SAME_POSITION
from spinward.models.dynamics.structure.supports import Supports

NOT_HELD = "is not held by its supports"
_SHAFT = (
    f"The shaft {NOT_HELD}. It needs stiffness, in x and in y, in two bearings at different "
    "positions, or in one bearing that also has tilt_stiffness. So does each pedestal."
)
_HOUSING = f"The housing {NOT_HELD}: the mounts need stiffness and tilt_stiffness."


def stretches(supports: Supports, shaft: Floats) -> Floats:
    """The rows that give the stretch of each spring of the bearings and pedestals.

    `shaft`, (..., 2 × bearings, unknowns), gives the deflection and the tilt at each bearing. The
    pedestals' deflections follow those unknowns.
    """
    count, unknowns = shaft.shape[-2:]
    pedestals = len(supports.stands_on) - count // 2
    rows = np.zeros((*shaft.shape[:-2], count + 2 * pedestals, unknowns + pedestals))
    rows[..., :count, :unknowns] = shaft
    rows[..., count::2, unknowns:] = np.eye(pedestals)
    for support, below in enumerate(supports.stands_on):
        if below >= 0:
            rows[..., 2 * support, unknowns + below] = -1
    return rows


def unheld(supports: Supports, places: Floats) -> Texts:
    """Why each design is not held, or "". `places` are the bearings', as shares of the shaft."""
    rigid_body = np.zeros((len(places), 2 * places.shape[1], 2))
    rigid_body[:, ::2, 0], rigid_body[:, ::2, 1], rigid_body[:, 1::2, 1] = 1, places, 1
    rows = stretches(supports, rigid_body)
    own, mounts = np.split(supports.holds, [rows.shape[1]], axis=1)
    loose: Bools = np.ones(len(places), dtype=bool)
    if rows.shape[1]:
        strained = rows[:, None] * own.swapaxes(1, 2)[..., None]
        loose = (np.linalg.matrix_rank(strained, SAME_POSITION / 2) < rows.shape[2]).any(axis=1)
    fault = np.where(loose, 1, 2 * ~mounts.all(axis=(1, 2)))
    return np.array(["", _SHAFT, _HOUSING], dtype=object)[fault]
