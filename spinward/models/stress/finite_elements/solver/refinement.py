"""Solve, make the mesh finer where a peak has not converged, and solve again."""

from collections.abc import Mapping

import ngsolve as ng
import numpy as np

from spinward.errors import SolveError
from spinward.models.stress.finite_elements.problem import Bucket, Problem
from spinward.models.stress.finite_elements.solver.bucket import BucketPiece
from spinward.models.stress.finite_elements.solver.elasticity import Samples, solve_on_mesh
from spinward.models.stress.finite_elements.solver.meshing import checked_geometry, curved_mesh
from spinward.models.stress.finite_elements.solver.peaks import Peak, find_peaks
from spinward.models.stress.finite_elements.solver.piece import LocalSize, Piece
from spinward.models.stress.finite_elements.solver.rotor import RotorPiece
from spinward.models.stress.solution import HotSpotStress, StressSolution, SurfaceStress

# The mesh is refined where the last order moved a peak by more than this share.
_TOLERANCE = 0.03
_MOST_MESHES = 4
# The work is bounded by the elements of all meshes together, since a clock is not repeatable.
# A solution that misses twice the tolerance is worth the longer wait.
_USUAL_BUDGET = 1700
_LARGEST_BUDGET = 9000
# A larger mesh gets polynomials of order 4.
_MOST_ELEMENTS_OF_ORDER_5 = 4000
_SHRINKAGE = 0.3
# Both orders share the curved elements and the points of the search, so their change misses this.
_LEAST_ERROR = 0.005


def solve(problem: Problem) -> StressSolution:
    """The stresses of one design.

    Raises
    ------
    SolveError
        If its solid or its first mesh cannot be made, or has the wrong volume.
    """
    ng.SetNumThreads(1)
    ng.ngsglobals.msg_level = 0
    piece: Piece
    if isinstance(problem.shape, Bucket):
        piece = BucketPiece(problem.shape, problem.density)
    else:
        piece = RotorPiece(problem.shape, problem.density)
    geometry = checked_geometry(piece, problem.volume)
    fineness = problem.fineness
    sizes = [LocalSize(local.point, local.size / fineness) for local in piece.local_sizes()]
    mesh = curved_mesh(piece, geometry, problem.volume, sizes, fineness)

    tolerance = _TOLERANCE / fineness
    elements_solved = 0
    for meshes_left in reversed(range(_MOST_MESHES)):
        order = 5 if mesh.ne <= _MOST_ELEMENTS_OF_ORDER_5 * fineness**3 else 4
        samples = solve_on_mesh(piece, mesh, problem.poisson_ratio, order)
        if not np.isfinite([samples.empty, samples.loaded, samples.rough]).all():
            raise SolveError("The finite elements gave stresses that are not numbers.")
        peaks = find_peaks(piece, samples)
        elements_solved += mesh.ne

        finer = _finer_sizes(peaks, tolerance)
        if not finer or not meshes_left:
            break
        budget = _LARGEST_BUDGET if _finer_sizes(peaks, 2 * tolerance) else _USUAL_BUDGET
        sizes += finer
        try:
            mesh = curved_mesh(piece, geometry, problem.volume, sizes, fineness)
        except SolveError:
            break  # The last solution stands, with its own estimate of the error.
        if elements_solved + mesh.ne > budget * fineness**3:
            break
    return _in_si(problem, piece, samples, peaks)


def _finer_sizes(peaks: Mapping[str, Peak], tolerance: float) -> list[LocalSize]:
    """Smaller elements where a peak still moves. A low peak is judged beside the highest."""
    highest = max(peak.principal[0] for peak in peaks.values())
    sizes = []
    for peak in peaks.values():
        is_moving = peak.changes > tolerance * max(peak.principal[0], 0.6 * highest)
        for point, size in zip(peak.rivals[is_moving], peak.element_sizes[is_moving], strict=True):
            sizes.append(LocalSize(tuple(point), _SHRINKAGE * float(size)))
    return sizes


def _in_si(
    problem: Problem, piece: Piece, samples: Samples, peaks: Mapping[str, Peak]
) -> StressSolution:
    """Undo the scaling. Stress is proportional to ρΩ²L²."""
    stress_unit = problem.density * (problem.speed * piece.unit) ** 2
    highest = max(peak.principal[0] for peak in peaks.values())
    errors = {name: piece.error_factor * peak.changes.max() for name, peak in peaks.items()}
    hot_spots = []
    for name in piece.regions:
        if name not in peaks:
            raise SolveError(f'The shape has no surface left for its region "{name}".')
        peak = peaks[name]
        # A region in compression has no tension but rounding, and ratios to that mean nothing.
        first = max(float(peak.principal[0]), 1e-3 * highest)
        x, y, z = (np.round(peak.point * piece.unit, 9) + 0.0).tolist()
        spot = HotSpotStress(
            name=name,
            loaded=float(first * stress_unit),
            empty=peak.empty * stress_unit,
            position=(x, y, z),
            second_stress_ratio=round(float(peak.principal[1] / first), 4) + 0.0,
            third_stress_ratio=round(float(peak.principal[2] / first), 4) + 0.0,
            mesh_error=max(float(errors[name] / first), _LEAST_ERROR),
        )
        hot_spots.append(spot)

    # A lower peak with a larger error may be the true highest one.
    upper_bound = max(peak.principal[0] + errors[name] for name, peak in peaks.items())
    return StressSolution(
        part=piece.part,
        speed=problem.speed,
        hot_spots=tuple(hot_spots),
        mesh_error=max(float(upper_bound / highest - 1), _LEAST_ERROR),
        unknowns=samples.unknowns,
        surface=_surface(piece, samples, stress_unit) if problem.with_surface else None,
    )


def _surface(piece: Piece, samples: Samples, stress_unit: float) -> SurfaceStress:
    """The samples of the outer surface, and the outline of the planes of symmetry."""
    is_inside = samples.inside[samples.triangles[:, 0]]
    used, renumbered = np.unique(samples.triangles[~is_inside], return_inverse=True)
    return SurfaceStress(
        points=samples.points[used] * piece.unit,
        triangles=renumbered.reshape(-1, 3),
        stress=samples.loaded[used] * stress_unit,
        copies=piece.copies,
        cuts=samples.points[samples.triangles[is_inside]] * piece.unit,
    )
