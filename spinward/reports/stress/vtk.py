"""A surface and its stress in VTK's legacy binary format, which ParaView and meshio read."""

import numpy as np

from spinward.models.stress.solution import SurfaceStress
from spinward.reports.stress.whole_part import principal_stress

_TRIANGLE = 5


def vtk_file(surface: SurfaceStress) -> bytes:
    """The file's content, in m and Pa. The format's numbers are big-endian."""
    point_count = len(surface.points)
    cell_count = len(surface.triangles)
    cells = np.column_stack([np.full(cell_count, 3), surface.triangles])
    mean = np.trace(surface.stress, axis1=1, axis2=2) / 3
    deviator = surface.stress - mean[:, None, None] * np.eye(3)
    von_mises = np.sqrt(1.5 * (deviator**2).sum(axis=(1, 2)))

    lines = [
        b"# vtk DataFile Version 3.0",
        b"Spinward: linear elastic stress on the surface, in m and Pa",
        b"BINARY",
        b"DATASET UNSTRUCTURED_GRID",
        b"POINTS %d float" % point_count,
        surface.points.astype(">f4").tobytes(),
        b"CELLS %d %d" % (cell_count, cells.size),
        cells.astype(">i4").tobytes(),
        b"CELL_TYPES %d" % cell_count,
        np.full(cell_count, _TRIANGLE, ">i4").tobytes(),
        b"POINT_DATA %d" % point_count,
        b"SCALARS principal_stress float 1",
        b"LOOKUP_TABLE default",
        principal_stress(surface).astype(">f4").tobytes(),
        b"TENSORS stress float",
        surface.stress.astype(">f4").tobytes(),
        b"FIELD further 1",
        b"von_mises_stress 1 %d float" % point_count,
        von_mises.astype(">f4").tobytes(),
    ]
    return b"\n".join(lines) + b"\n"
