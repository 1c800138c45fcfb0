"""The whole part, from the piece that was solved and its mirror images."""

import math

import numpy as np

from spinward.arrays import Floats
from spinward.models.stress.solution import SurfaceStress


def symmetries(part: str, copies: int) -> list[Floats]:
    """The orthogonal matrices that put the piece in each of its places. The first leaves it."""
    mirror = np.diag([1.0, -1.0, 1.0])
    if part == "bucket":
        half_turn = np.diag([1.0, -1.0, -1.0])
        return [np.eye(3), mirror, half_turn, half_turn @ mirror]
    matrices = []
    for sector in range(copies // 2):
        cosine = math.cos(4 * math.pi * sector / copies)
        sine = math.sin(4 * math.pi * sector / copies)
        turn = np.array([[cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]])
        matrices += [turn, turn @ mirror]
    return matrices


def whole_surface(part: str, piece: SurfaceStress) -> SurfaceStress:
    """The surface of the whole part, with each copy's stress turned as the copy is."""
    points = []
    triangles = []
    stress = []
    for index, matrix in enumerate(symmetries(part, piece.copies)):
        is_mirrored = np.linalg.det(matrix) < 0
        corners = piece.triangles[:, ::-1] if is_mirrored else piece.triangles
        points.append(piece.points @ matrix.T)
        triangles.append(corners + index * len(piece.points))
        stress.append(matrix @ piece.stress @ matrix.T)
    no_cuts = np.zeros((0, 3, 3))
    return SurfaceStress(np.vstack(points), np.vstack(triangles), np.vstack(stress), 1, no_cuts)


def principal_stress(surface: SurfaceStress) -> Floats:
    """The largest principal stress at each point, in Pa."""
    return np.linalg.eigvalsh(surface.stress)[:, -1].astype(float)
