"""The size of an orbit, also where the phases of several unbalances are unknown."""

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.models.dynamics.modal.matrices import circles

_DIRECTIONS = 24
_ZOOM = np.linspace(-1, 1, 9)


def radius(motion: Complexes) -> Floats:
    """The orbit's major semi-axis, from (planes, designs, unbalances, …) to (designs, …).

    With several unbalances it is the largest for any phases. Along any one direction their
    amplitudes then simply add, so the worst case is that sum in the worst direction.
    """
    if len(motion) == 1 or motion.shape[2] == 1:
        return np.asarray(abs(circles(motion)).sum(axis=(0, 2)))

    def along(angle: Floats) -> Floats:
        amplitudes = abs(np.cos(angle)[:, None] * motion[0] + np.sin(angle)[:, None] * motion[1])
        return np.asarray(amplitudes.sum(axis=1))

    step = np.pi / _DIRECTIONS
    best, offsets = np.zeros(motion[0, :, 0].shape), step * np.arange(_DIRECTIONS)
    for _ in range(5):
        sums = np.array([along(best + offset) for offset in offsets])
        best = best + offsets[sums.argmax(axis=0)]
        offsets, step = step * _ZOOM, step / 4
    return np.asarray(sums.max(axis=0))


def backward_radius(motion: Complexes) -> Floats:
    """The backward circle's radius, for one unbalance: all that alternates in the shaft itself."""
    return np.asarray(abs(circles(motion)[1:, :, 0]).sum(axis=0))


def x_and_y(motion: Complexes) -> Complexes:
    """Both planes. On a forward circle, y follows x by a quarter of a turn."""
    return motion if len(motion) == 2 else np.concatenate([motion, -1j * motion])
