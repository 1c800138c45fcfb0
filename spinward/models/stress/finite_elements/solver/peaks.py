"""Find the peak of each region of the surface, and estimate the mesh's error there."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats, Ints
from spinward.models.stress.finite_elements.solver.elasticity import Samples
from spinward.models.stress.finite_elements.solver.piece import Piece

# A point within this share of its region's peak could be the true peak.
_NEAR_PEAK = 0.03
_BISECTIONS = 6


@dataclass(frozen=True)
class Peak:
    """The peak of one region, in the units of its piece.

    Attributes
    ----------
    point
        Where it is, (3,).
    principal
        The loaded principal stresses there, the largest first, (3,).
    empty
        The region's peak without the load.
    rivals
        The points that could be the true peak, (rivals, 3).
    changes
        How far the last order of the polynomials moved the stress at each, (rivals,).
    element_sizes
        The size of the elements at each, (rivals,).
    """

    point: Floats
    principal: Floats
    empty: float
    rivals: Floats
    changes: Floats
    element_sizes: Floats


def find_peaks(piece: Piece, samples: Samples) -> dict[str, Peak]:
    """The peak of the largest principal stress in each of the piece's regions."""
    first, second, share, regions = _search_points(piece, samples)

    def at_points(values: Floats) -> Floats:
        weight = share.reshape(-1, *[1] * (values.ndim - 1))
        return (1 - weight) * values[first] + weight * values[second]

    points = at_points(samples.points)
    principal = at_points(_principal(samples.loaded))
    loaded = principal[:, 0]
    empty = at_points(_principal(samples.empty)[:, 0])
    rough = at_points(_principal(samples.rough)[:, 0])

    peaks = {}
    for index, name in enumerate(piece.regions):
        members = np.flatnonzero(regions == index)
        if len(members) == 0:
            continue
        highest = members[loaded[members].argmax()]
        threshold = loaded[highest] - _NEAR_PEAK * abs(loaded[highest])
        rivals = members[loaded[members] >= threshold]
        peaks[name] = Peak(
            point=points[highest],
            principal=principal[highest],
            empty=float(empty[members].max()),
            rivals=points[rivals],
            changes=abs(loaded - rough)[rivals],
            element_sizes=samples.element_size[first[rivals]],
        )
    return peaks


def _principal(stress: Floats) -> Floats:
    """The principal stresses of tensors, the largest first: (points, 3, 3) to (points, 3)."""
    return np.linalg.eigvalsh(stress)[:, ::-1].astype(float)


def _search_points(piece: Piece, samples: Samples) -> tuple[Ints, Ints, Floats, Ints]:
    """The samples, and the points between them where one region meets another.

    A region's peak may lie on its border. Without points on the border itself, that peak would
    jump with the mesh from one design to the next.

    Returns
    -------
    For each point two samples, its share of the way from the first to the second, and its region.
    """
    points = samples.points
    regions = piece.region_of(points, samples.wetted)
    is_searched = ~samples.inside | (np.hypot(points[:, 0], points[:, 1]) < piece.core_radius)
    searched = np.flatnonzero(is_searched)

    start = samples.triangles.ravel()
    end = np.roll(samples.triangles, 1, axis=1).ravel()
    crosses = (regions[start] != regions[end]) & ~samples.inside[start]
    start, end = np.concatenate([[start[crosses], end[crosses]], [end[crosses], start[crosses]]], 1)
    share = np.zeros(len(start))
    for halving in range(1, _BISECTIONS + 1):
        trial = share + 0.5**halving
        between = points[start] + trial[:, None] * (points[end] - points[start])
        is_same = piece.region_of(between, samples.wetted[start]) == regions[start]
        share = np.where(is_same, trial, share)

    first = np.concatenate([searched, start])
    second = np.concatenate([searched, end])
    return first, second, np.concatenate([np.zeros(len(searched)), share]), regions[first]
