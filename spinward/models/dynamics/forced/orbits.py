"""The size of an orbit, also where the phases of several unbalances are unknown.

A `motion` holds complex amplitudes in any unit, (planes, designs, unbalances, …), as the functions
of `unbalance_response` give them.
"""

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.models.dynamics.modal.matrices import whirl_circles

# The worst direction is searched among this many, and then on ever finer grids around the best.
_DIRECTIONS = 24
_SEARCH_ROUNDS = 5
_FINER_GRID = np.linspace(-1, 1, 9)
_REFINEMENT = 4  # By how much that grid's spacing is finer than the one before.


def orbit_radius(motion: Complexes) -> Floats:
    """The orbit's major semi-axis: |forward circle| + |backward circle|, in closed form.

    With several unbalances it is the largest for any phases. Along any one direction α their
    amplitudes then simply add, so on ellipses it is the maximum of Σ |x cos α + y sin α|.

    SciPy's `find_minimum` finds that maximum a fifth faster for a large batch. It takes twice as
    long for one design, and is slow to import, so the search stays on fixed grids.

    Parameters
    ----------
    motion
        (planes, designs, unbalances, …).

    Returns
    -------
    The radius in the unit of the motion, (designs, …).
    """
    planes, _, unbalance_count = motion.shape[:3]
    if planes == 1 or unbalance_count == 1:
        return np.asarray(abs(whirl_circles(motion)).sum(axis=(0, 2)))
    x, y = motion

    def amplitude_along(angle: Floats) -> Floats:
        projection = np.cos(angle)[:, None] * x + np.sin(angle)[:, None] * y
        return np.asarray(abs(projection).sum(axis=1))

    spacing = np.pi / _DIRECTIONS
    offsets = spacing * np.arange(_DIRECTIONS)
    best_angle = np.zeros(x[:, 0].shape)
    for _ in range(_SEARCH_ROUNDS):
        amplitudes = np.array([amplitude_along(best_angle + offset) for offset in offsets])
        best_angle = best_angle + offsets[amplitudes.argmax(axis=0)]
        offsets = spacing * _FINER_GRID
        spacing /= _REFINEMENT
    return np.asarray(amplitudes.max(axis=0))


def backward_radius(motion: Complexes) -> Floats:
    """The backward circle's radius |x − iy|/2: all that alternates in the shaft itself.

    Parameters
    ----------
    motion
        (planes, designs, 1, …), for one unbalance.

    Returns
    -------
    The radius in the unit of the motion, (designs, …). It is 0 for one plane.
    """
    return np.asarray(abs(whirl_circles(motion)[1:, :, 0]).sum(axis=0))


def x_and_y(motion: Complexes) -> Complexes:
    """A motion with both planes. On a forward circle, y follows x by a quarter of a turn."""
    return motion if len(motion) == 2 else np.concatenate([motion, -1j * motion])
