"""Curved tetrahedra that fill a piece, checked against its volume in closed form."""

from collections.abc import Sequence
from typing import Any

import ngsolve as ng
import numpy as np
from netgen import meshing, occ

from spinward.errors import SolveError
from spinward.models.stress.finite_elements.solver.piece import LocalSize, Piece

# Of the polynomials that give the elements their shape.
_ORDER = 4
_VOLUME_TOLERANCE = 1e-3
# Factors on a piece's `elements_per_radius` and `grading`. The mesher is given the next pair if it
# fails with one.
_SETTINGS = ((1.0, 1.0), (1.15, 0.85), (0.9, 0.9), (1.4, 0.7))
_MOST_ELEMENTS = 8000
# An element whose Jacobian falls below this share of its mean is too distorted by its curving.
_LEAST_JACOBIAN = 0.03
_MOST_REPAIRS = 3
_STEEP_GRADING = 0.8


def checked_geometry(piece: Piece, volume: float) -> Any:
    """The piece's solid, if it has its share of the part's `volume`, which is in m³."""
    try:
        solid = piece.solid()
        found = sum(body.mass for body in solid.solids)
    except Exception as error:  # The kernel raises several kinds.
        raise SolveError(f"The solid could not be built: {error}") from None
    _check_volume("solid", piece, found, volume)
    if len(solid.solids) != 1:
        raise SolveError(f"The shape falls into {len(solid.solids)} separate pieces.")
    return occ.OCCGeometry(solid)


def curved_mesh(
    piece: Piece, geometry: Any, volume: float, sizes: Sequence[LocalSize], fineness: float
) -> Any:
    """A mesh with no element turned inside out.

    Parameters
    ----------
    piece, geometry
        The piece, and its `checked_geometry`.
    volume
        Of the whole part, in m³.
    sizes
        Where the mesh must be fine.
    fineness
        Divides the size of every element.
    """
    if piece.grading > _STEEP_GRADING:
        sizes = _with_surroundings(sizes)
    failure = ""
    for curvature, grading in _SETTINGS:
        repairs: list[LocalSize] = []
        for _ in range(_MOST_REPAIRS + 1):
            parameters = meshing.MeshingParameters(
                maxh=piece.largest_element / fineness,
                curvaturesafety=curvature * piece.elements_per_radius * fineness,
                grading=grading * piece.grading / fineness**0.5,
                segmentsperedge=0.5,
                closeedgefac=0,
            )
            for local in (*sizes, *repairs):
                parameters.RestrictH(*local.point, local.size)
            try:
                mesh = ng.Mesh(geometry.GenerateMesh(parameters))
                _check_size(mesh, fineness)
                _curve(mesh)
            except meshing.NgException as error:
                failure = str(error)
                break
            distorted = _distorted_elements(mesh)
            if not distorted:
                _check_volume("mesh", piece, ng.Integrate(1, mesh, order=2 * _ORDER), volume)
                return mesh
            failure = "some curved elements stay distorted"
            repairs += distorted
    raise SolveError(f"The shape could not be meshed: {failure}.")


def _with_surroundings(sizes: Sequence[LocalSize]) -> list[LocalSize]:
    """Sizes around each point too. Steep grading would join a fine point to far ones by slivers."""
    directions = np.vstack([np.eye(3), -np.eye(3)])
    surroundings = []
    for local in sizes:
        for point in local.point + 2 * local.size * directions:
            surroundings.append(LocalSize(tuple(point), 1.5 * local.size))
    return [*sizes, *surroundings]


def _curve(mesh: Any) -> None:
    """Curve the faces on the surface, and carry the inner edges along with them.

    The mesher leaves inner edges straight, so in a thin curved wall they cut through the surface.
    Here the surface's shift from the straight mesh is extended inwards by Laplace's equation.
    """
    position = ng.CF((ng.x, ng.y, ng.z))
    vectors = ng.H1(mesh, order=_ORDER, dim=3)
    shift = ng.GridFunction(vectors)
    straight = ng.GridFunction(vectors)
    mesh.Curve(_ORDER)
    shift.Set(position, ng.BND, definedon=mesh.Boundaries(".*"))
    mesh.Curve(1)
    straight.Set(position, ng.BND, definedon=mesh.Boundaries(".*"))
    shift.vec.data -= straight.vec

    scalars = ng.H1(mesh, order=_ORDER, dirichlet=".*")
    trial, test = scalars.TnT()
    laplacian = ng.BilinearForm(ng.Grad(trial) * ng.Grad(test) * ng.dx, symmetric=True).Assemble()
    inverse = laplacian.mat.Inverse(scalars.FreeDofs(), inverse="sparsecholesky")
    component = ng.GridFunction(scalars).vec
    for values in shift.vec.FV().NumPy().reshape(-1, 3).T:
        component.FV().NumPy()[:] = values
        component.data -= inverse * (laplacian.mat * component).Evaluate()
        values[:] = component.FV().NumPy()
    mesh.SetDeformation(shift)


def _check_size(mesh: Any, fineness: float) -> None:
    if mesh.ne == 0:
        raise meshing.NgException("the mesher gave no elements")
    if mesh.ne > _MOST_ELEMENTS * fineness**3:
        raise SolveError(
            f"The shape needs {mesh.ne:,} elements, and at most {_MOST_ELEMENTS:,} are solved. "
            "It has a radius or a wall that is very small beside the whole part."
        )


def _check_volume(what: str, piece: Piece, found: float, volume: float) -> None:
    ratio = found * piece.copies * piece.unit**3 / volume
    if not abs(ratio - 1) < _VOLUME_TOLERANCE:
        raise SolveError(
            f"The {what} has {100 * ratio:.2f} % of the volume that the dimensions give, "
            "so it is not the right shape."
        )


def _distorted_elements(mesh: Any) -> list[LocalSize]:
    """A smaller size at each element that curving has nearly turned inside out."""
    rule = ng.IntegrationRule(ng.TET, _ORDER + 1)
    mapped = mesh.MapToAllElements(rule, ng.VOL)
    jacobians = ng.Det(ng.specialcf.JacobianMatrix(3))(mapped).reshape(mesh.ne, -1)
    shares = jacobians / jacobians.mean(axis=1, keepdims=True)
    points = ng.CF((ng.x, ng.y, ng.z))(mapped).reshape(mesh.ne, -1, 3)
    sizes = []
    for element in points[shares.min(axis=1) < _LEAST_JACOBIAN]:
        centre = element.mean(axis=0)
        reach = np.linalg.norm(element - centre, axis=1).max()
        sizes.append(LocalSize(tuple(centre), 0.4 * float(reach)))
    return sizes
