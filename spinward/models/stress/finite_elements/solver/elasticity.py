"""Linear elasticity on one mesh, and the stress on its surface."""

from dataclasses import dataclass
from typing import Any

import ngsolve as ng
import numpy as np

from spinward.arrays import Bools, Floats, Ints
from spinward.models.stress.finite_elements.solver import piece as faces
from spinward.models.stress.finite_elements.solver.piece import LoadCase, Piece

# Stress is sampled on a lattice with this many steps along each side of a surface element.
_LATTICE_STEPS = 6
# It is exact for straight elements of order 5. The next degree has nearly three times the points.
_QUADRATURE_DEGREE = 8
# For a Young's modulus of 1: the stiffness that holds a plane of symmetry, and one that stops the
# piece from drifting along its free axis. The loads are in equilibrium, so that carries nothing.
_PENALTY = 1e5
_DRIFT_SPRING = 1e-10


@dataclass(frozen=True)
class Samples:
    """Stress tensors at points of a piece's faces. A point on an edge comes once for each face.

    Attributes
    ----------
    points
        (points, 3).
    triangles
        The lattice that joins them, (triangles, 3).
    wetted, inside
        Which points the load presses on, and which lie on a plane of symmetry, (points,).
    element_size
        The mean side of the elements at each point, (points,).
    empty, loaded
        The stress without the load and with it, (points, 3, 3).
    rough
        The loaded stress with polynomials of one order less, (points, 3, 3).
    unknowns
        The number of degrees of freedom.
    """

    points: Floats
    triangles: Ints
    wetted: Bools
    inside: Bools
    element_size: Floats
    empty: Floats
    loaded: Floats
    rough: Floats
    unknowns: int


def solve_on_mesh(piece: Piece, mesh: Any, poisson: float, order: int) -> Samples:
    """Solve both load cases at this polynomial `order`, and the loaded one at one order less."""
    empty, loaded = piece.load_cases(mesh)
    fine = _displacements(piece, mesh, poisson, order, [empty, loaded])
    rough = _displacements(piece, mesh, poisson, order - 1, [loaded])

    corners, lattice = _lattice()
    rule = ng.IntegrationRule([tuple(corner) for corner in corners], [0.0] * len(corners))
    mapped = mesh.MapToAllElements(rule, ng.BND)
    points = ng.CF((ng.x, ng.y, ng.z))(mapped)
    face_numbers = np.repeat([element.index for element in mesh.Elements(ng.BND)], len(corners))
    names = np.array(mesh.GetBoundaries())[face_numbers]
    inside = np.isin(names, faces.PLANES)
    # Neighbouring elements of one face each give a stress on their common edge. Take the mean.
    keys = np.column_stack([face_numbers, np.round(points, 6)])
    _, kept, merged = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    merged = merged.ravel()

    def sample(displacement: Any, case: LoadCase) -> Floats:
        pressure = mesh.BoundaryCF(case.pressures, default=0)
        stress = _surface_stress(displacement, pressure, poisson)(mapped)
        if piece.core_radius:
            in_volume = _hooke(ng.Sym(ng.Grad(displacement)), poisson)
            stress[inside] = ng.BoundaryFromVolumeCF(in_volume)(mapped[inside])
        return _means(stress, merged).reshape(-1, 3, 3)

    first_points = np.arange(0, len(points), len(corners))
    vertices = points[first_points[:, None] + [0, _LATTICE_STEPS, len(corners) - 1]]
    sides = np.linalg.norm(vertices - np.roll(vertices, 1, axis=1), axis=2)
    return Samples(
        points=points[kept],
        triangles=merged[first_points[:, None, None] + lattice].reshape(-1, 3),
        wetted=names[kept] == faces.WETTED,
        inside=inside[kept],
        element_size=_means(sides.mean(axis=1).repeat(len(corners))[:, None], merged)[:, 0],
        empty=sample(fine[0], empty),
        loaded=sample(fine[1], loaded),
        rough=sample(rough[0], loaded),
        unknowns=3 * fine[0].space.ndof,
    )


def _means(values: Floats, groups: Ints) -> Floats:
    """The mean of the rows of each group: (rows, columns) to (groups, columns)."""
    sums = [np.bincount(groups, weights=column) for column in values.T]
    return np.stack(sums, axis=1) / np.bincount(groups)[:, None]


def _hooke(strain: Any, poisson: float) -> Any:
    """σ = (ε + ν/(1 − 2ν) tr ε I)/(1 + ν), for a Young's modulus of 1."""
    dilatation = poisson / (1 - 2 * poisson) * ng.Trace(strain)
    return (strain + dilatation * ng.Id(3)) / (1 + poisson)


def _surface_stress(displacement: Any, pressure: Any, poisson: float) -> Any:
    """The stress at a surface, from the strain within that surface and the pressure on it.

    σ = (εs + ν/(1 − ν) tr εs P)/(1 + ν) − p (ν/(1 − ν) P + n nᵀ), where P projects onto the
    surface. It meets the boundary condition exactly, and needs no derivative across the surface,
    which is the least accurate one.
    """
    normal = ng.specialcf.normal(3)
    across = ng.OuterProduct(normal, normal)
    within = ng.Id(3) - across
    strain = within * ng.Sym(ng.Grad(displacement).Trace()) * within
    lateral = poisson / (1 - poisson)
    plane_stress = (strain + lateral * ng.Trace(strain) * within) / (1 + poisson)
    return (plane_stress - pressure * (lateral * within + across)).Compile()


def _displacements(
    piece: Piece, mesh: Any, poisson: float, order: int, cases: list[LoadCase]
) -> list[Any]:
    """The displacement under each load case, from one factorisation."""
    # Blocks of three unknowns factorise twice as fast, but cannot be fixed one component at a time.
    space = ng.H1(mesh, order=order, dim=3)
    trial, test = space.TnT()
    stiffness = ng.BilinearForm(space, symmetric=True, condense=True)
    volume = ng.dx(intrules={ng.TET: ng.IntegrationRule(ng.TET, _QUADRATURE_DEGREE)})
    stress = _hooke(ng.Sym(ng.Grad(trial)), poisson)
    stiffness += ng.InnerProduct(stress, ng.Sym(ng.Grad(test))).Compile() * volume
    for plane, direction in piece.planes.items():
        normal = ng.CF(direction)
        stiffness += _PENALTY * (trial * normal) * (test * normal) * ng.ds(plane)
    axis = piece.free_axis
    stiffness += _DRIFT_SPRING * trial[axis] * test[axis] * ng.ds(faces.PLANE_Y)
    stiffness.Assemble()
    inverse = stiffness.mat.Inverse(space.FreeDofs(coupling=True), inverse="sparsecholesky")

    displacements = []
    for case in cases:
        forces = _forces(space, piece, case)
        displacement = ng.GridFunction(space)
        forces.data += stiffness.harmonic_extension_trans * forces
        displacement.vec.data = inverse * forces
        displacement.vec.data += stiffness.harmonic_extension * displacement.vec
        displacement.vec.data += stiffness.inner_solve * forces
        displacements.append(displacement)
    return displacements


def _forces(space: Any, piece: Piece, case: LoadCase) -> Any:
    """The nodal forces. A body force balances their resultant along the free axis."""
    test = space.TestFunction()
    forces = ng.LinearForm(space)
    forces += case.body_force * test * ng.dx(bonus_intorder=2)
    for name, pressure in case.pressures.items():
        forces += -pressure * ng.specialcf.normal(3) * test * ng.ds(name, bonus_intorder=4)
    forces.Assemble()

    weight = ng.LinearForm(test[piece.free_axis] * ng.dx).Assemble()
    # The basis is hierarchical: a rigid translation is 1 at the vertices, which come first.
    vertices = slice(piece.free_axis, 3 * space.mesh.nv, 3)
    resultant = forces.vec.FV().NumPy()[vertices].sum()
    volume = weight.vec.FV().NumPy()[vertices].sum()
    forces.vec.data -= float(resultant / volume) * weight.vec
    return forces.vec


def _lattice() -> tuple[Floats, Ints]:
    """Evenly spaced points of the unit triangle, (points, 2), and the triangles between them."""
    steps = _LATTICE_STEPS
    nodes = [(i, j) for j in range(steps + 1) for i in range(steps + 1 - j)]
    index = {node: number for number, node in enumerate(nodes)}
    triangles = []
    for i, j in nodes:
        if i + j < steps:
            triangles.append((index[i, j], index[i + 1, j], index[i, j + 1]))
        if i + j < steps - 1:
            triangles.append((index[i + 1, j], index[i + 1, j + 1], index[i, j + 1]))
    return np.array(nodes) / steps, np.array(triangles)
