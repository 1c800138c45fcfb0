"""Half a sector of a fixed-angle rotor: its solid, its loads and its regions."""

import math
from typing import Any

import ngsolve as ng
import numpy as np
from netgen import occ

from spinward.arrays import Bools, Floats, Ints
from spinward.models.stress.finite_elements.problem import Cavities, Rotor
from spinward.models.stress.finite_elements.solver import piece
from spinward.models.stress.finite_elements.solver.piece import LoadCase, LocalSize, Piece
from spinward.models.stress.solution import ROTOR_HOT_SPOTS

# A rotor without cavities is solved as one of this many slices.
_SLICES = 18


class RotorPiece(Piece):
    """The wedge from the plane y = 0, which halves a cavity, to the plane between two cavities.

    Parameters
    ----------
    shape
        The rotor, in SI.
    density
        Of its material, in kg/m³.
    """

    part = "disc"
    free_axis = 2

    def __init__(self, shape: Rotor, density: float) -> None:
        profile = np.array(shape.profile)
        self.unit = float(max(profile[:, 0].max(), np.ptp(profile[:, 1]))) / piece.SIZE
        self.profile = profile / self.unit
        self.cavities = shape.cavities
        self.density = density

        self.copies = 2 * shape.cavities.count if shape.cavities else _SLICES
        self.wedge = 2 * math.pi / self.copies
        self.planes = {
            piece.PLANE_Y: (0.0, 1.0, 0.0),
            piece.PLANE_SLANTED: (-math.sin(self.wedge), math.cos(self.wedge), 0.0),
        }
        self.regions = tuple(name for name in ROTOR_HOT_SPOTS if name != "cavity" or shape.cavities)

        self.bore = float(self.profile[:, 0].min())
        rim = float(self.profile[:, 0].max())
        self.hub_radius = self.bore + (rim - self.bore) / 4
        if self.bore == 0:
            self.core_radius = self.hub_radius
        height = float(np.ptp(self.profile[:, 1]))
        self.largest_element = max(min(piece.SIZE / 5, 4 * height), piece.SIZE / 12)

    def solid(self) -> Any:
        corners = [occ.Pnt(radius, 0, height) for radius, height in self.profile]
        ends = zip(corners, [*corners[1:], corners[0]], strict=True)
        edges = [occ.Segment(start, end) for start, end in ends if (end - start).Norm() > 1e-6]
        section = occ.Face(occ.Wire(edges))
        solid = section.Revolve(occ.Axis((0, 0, 0), occ.Z), math.degrees(self.wedge))
        if self.cavities:
            solid = solid - self._cavity(self.cavities)
        for face in solid.faces:
            centre = face.center
            if face.name == piece.WETTED:
                continue
            if abs(centre.y) < 1e-6:
                face.name = piece.PLANE_Y
            elif abs(centre.y * math.cos(self.wedge) - centre.x * math.sin(self.wedge)) < 1e-6:
                face.name = piece.PLANE_SLANTED
            else:
                face.name = piece.FREE
        return solid

    def _cavity_frame(self, cavities: Cavities) -> tuple[float, Floats, Floats]:
        """A cavity's radius, the centre of its half sphere, and the direction of its axis."""
        radius = cavities.diameter / 2 / self.unit
        centre = np.array([cavities.max_radius, 0, cavities.bottom]) / self.unit
        centre += [-radius, 0, radius]
        axis = np.array([-math.sin(cavities.angle), 0, math.cos(cavities.angle)])
        return radius, centre, axis

    def _cavity(self, cavities: Cavities) -> Any:
        """One turned outline, with its seam outside the wedge. Other cuts can fail in silence."""
        radius, centre, axis = self._cavity_frame(cavities)
        seam = np.array([0, -radius, 0])
        top = centre + axis * cavities.length / self.unit
        pole = occ.Pnt(*(centre - radius * axis))
        shoulder = occ.Pnt(*(centre + (seam - radius * axis) * math.sqrt(0.5)))
        equator = occ.Pnt(*(centre + seam))
        lip = occ.Pnt(*(top + seam))
        edges = [
            occ.ArcOfCircle(pole, shoulder, equator),
            occ.Segment(equator, lip),
            occ.Segment(lip, occ.Pnt(*top)),
            occ.Segment(occ.Pnt(*top), pole),
        ]
        cavity = occ.Face(occ.Wire(edges)).Revolve(occ.Axis(pole, occ.Dir(*axis)), 360)
        cavity.faces.name = piece.WETTED
        return cavity

    def local_sizes(self) -> list[LocalSize]:
        """None: the curvature of the bore and the cavity makes the first mesh fine there."""
        return []

    def load_cases(self, mesh: Any) -> tuple[LoadCase, LoadCase]:
        """The filling presses with ½ρΩ²(r² − r₀²) beyond its free surface at r₀."""
        inertia = ng.CF((ng.x, ng.y, 0))
        empty = LoadCase(inertia, {})
        if not self.cavities:
            return empty, empty
        head = (ng.x**2 + ng.y**2 - (self.cavities.min_radius / self.unit) ** 2) / 2
        pressure = self.cavities.fill_density / self.density * ng.IfPos(head, head, 0)
        return empty, LoadCase(inertia, {piece.WETTED: pressure})

    def region_of(self, points: Floats, wetted: Bools) -> Ints:
        """The cavity's region takes in a rim around its mouth, and the bore's the hub's faces."""
        regions = np.full(len(points), self.regions.index("body"))
        radius = np.hypot(points[:, 0], points[:, 1])
        regions[radius < self.hub_radius] = self.regions.index("bore")
        if self.cavities:
            is_on_bore = radius < 1.001 * self.bore
            is_at_mouth = self._is_at_mouth(points, self.cavities) & ~is_on_bore
            regions[wetted | is_at_mouth] = self.regions.index("cavity")
        return regions

    def _is_at_mouth(self, points: Floats, cavities: Cavities) -> Bools:
        """Which points are beside the cavity's cylinder, and not behind a thin wall of it."""
        radius, centre, axis = self._cavity_frame(cavities)
        along = (points - centre) @ axis
        across = points - centre - along[:, None] * axis
        distance = np.linalg.norm(across, axis=1)
        is_beside = (along > 0) & (distance < 1.5 * radius)
        # Beside the mouth, a short way up the cavity's nearest wall leads out of the metal.
        on_wall = points - across * (1 - radius / np.maximum(distance, radius))[:, None]
        return np.asarray(is_beside & ~self._is_within_profile(on_wall + radius / 2 * axis))

    def _is_within_profile(self, points: Floats) -> Bools:
        """Whether a ray outwards from each point crosses the profile an odd number of times."""
        radius = np.hypot(points[:, 0], points[:, 1])
        height = points[:, 2]
        is_within = np.zeros(len(points), dtype=bool)
        for start, end in zip(self.profile, np.roll(self.profile, -1, axis=0), strict=True):
            if start[1] != end[1]:
                share = (height - start[1]) / (end[1] - start[1])
                is_level = (start[1] > height) != (end[1] > height)
                is_within ^= is_level & (radius < start[0] + share * (end[0] - start[0]))
        return is_within
