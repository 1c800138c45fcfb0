"""A quarter of a bucket: its solid, its loads and its regions."""

import math
from typing import Any

import ngsolve as ng
import numpy as np
from netgen import occ

from spinward.arrays import Bools, Floats, Ints
from spinward.models.stress.finite_elements.problem import Bucket
from spinward.models.stress.finite_elements.solver import piece
from spinward.models.stress.finite_elements.solver.piece import LoadCase, LocalSize, Piece
from spinward.models.stress.solution import BUCKET_HOT_SPOTS

# A shorter edge, of the piece's size of 100, is left out of the outline.
_SHORTEST_EDGE = 1e-3
_LEAST_LIGAMENT = 0.01


class BucketPiece(Piece):
    """The quarter with y ≥ 0 and z ≥ 0. Stations along its axis are distances from the spin axis.

    Parameters
    ----------
    shape
        The bucket, in SI.
    density
        Of its material, in kg/m³.
    """

    part = "bucket"
    copies = 4
    regions = BUCKET_HOT_SPOTS
    free_axis = 0

    def __init__(self, shape: Bucket, density: float) -> None:
        unit = max(shape.depth + shape.floor, shape.bore + 2 * shape.collar_wall) / piece.SIZE
        self.unit = unit
        self.planes = {piece.PLANE_Y: (0.0, 1.0, 0.0), piece.PLANE_Z: (0.0, 0.0, 1.0)}
        self.inner = shape.bore / 2 / unit
        self.wall = shape.wall / unit
        self.outer = self.inner + self.wall
        self.step = (shape.collar_wall - shape.wall) / unit
        self.collar = self.outer + self.step
        self.fillet = shape.fillet / unit
        self.hole = shape.pin_diameter / 2 / unit

        self.pin = shape.pivot_radius / unit
        self.mouth = self.pin - shape.pin_depth / unit
        self.collar_end = self.mouth + shape.collar_length / unit
        self.floor_top = self.mouth + shape.depth / unit
        self.bottom = self.floor_top + shape.floor / unit

        # A hole that just touches an edge of the step leaves a cusp, which no element can fill.
        for edge in (self.collar_end, self.collar_end + self.step):
            if abs(abs(edge - self.pin) - self.hole) < _LEAST_LIGAMENT:
                self.hole = abs(edge - self.pin) - _LEAST_LIGAMENT

        self.load_force = shape.load_moment / (density * unit**4)
        self.seat_radius = min(2 * self.hole, (self.hole + self.pin - self.mouth) / 2)
        # Bending in a cylindrical wall dies away over a few times this length.
        self.bending_length = math.sqrt(self.inner * self.wall)
        self.largest_element = min(0.55 * self.outer, 2.2 * self.bending_length)
        # A small radius fills its whole ring with small elements, so it gets fewer across it.
        radii = [radius for radius in (self.fillet, self.step) if radius >= _SHORTEST_EDGE]
        slenderness = 1 + sum(self.outer / radius for radius in radii)
        self.elements_per_radius = min(max(50 / slenderness, 0.6), 1.3)
        self.grading = 0.7 if slenderness < 40 else 0.9
        self.error_factor = 1.0 if self.elements_per_radius >= 1 else 2.0

    def solid(self) -> Any:
        cup = self._outline().Revolve(occ.Axis((0, 0, 0), occ.X), 90)
        start = (self.pin, -1, 0)
        drill = occ.Cylinder(start, occ.Y, r=self.hole, h=self.collar + 2)
        drill.faces.name = piece.HOLE
        solid = cup - drill
        for face in solid.faces:
            if abs(face.center.y) < 1e-6:
                face.name = piece.PLANE_Y
            elif abs(face.center.z) < 1e-6:
                face.name = piece.PLANE_Z
            elif face.name != piece.HOLE:
                face.name = piece.WETTED if self._is_wetted(face) else piece.FREE
        return solid

    def _is_wetted(self, face: Any) -> bool:
        """Whether a face is the fillet or the top of the floor."""
        stations = [vertex.p.x for vertex in face.vertices]
        radii = [math.hypot(vertex.p.y, vertex.p.z) for vertex in face.vertices]
        return bool(
            min(stations) > self.floor_top - self.fillet - _SHORTEST_EDGE
            and abs(max(stations) - self.floor_top) < _SHORTEST_EDGE
            and max(radii) < self.inner + _SHORTEST_EDGE
        )

    def _outline(self) -> Any:
        """The section in the plane z = 0, as a face."""
        sagitta = 1 - math.sqrt(0.5)
        step_end = self.collar_end + self.step
        step_middle = (self.collar_end + sagitta * self.step, self.outer + sagitta * self.step)
        rise = sagitta * self.fillet
        fillet_middle = (self.floor_top - rise, self.inner - rise)
        # Each corner as (station, radius), and the middle of the arc that leads to it, if any.
        path = [
            ((self.mouth, self.collar), None),
            ((self.collar_end, self.collar), None),
            ((step_end, self.outer), step_middle),
            ((self.bottom, self.outer), None),
            ((self.bottom, 0.0), None),
            ((self.floor_top, 0.0), None),
            ((self.floor_top, self.inner - self.fillet), None),
            ((self.floor_top - self.fillet, self.inner), fillet_middle),
            ((self.mouth, self.inner), None),
        ]
        edges = []
        start = path[-1][0]
        for end, middle in path:
            if math.dist(start, end) < _SHORTEST_EDGE:
                continue
            ends = occ.Pnt(*start, 0), occ.Pnt(*end, 0)
            if middle is None:
                edges.append(occ.Segment(*ends))
            else:
                edges.append(occ.ArcOfCircle(ends[0], occ.Pnt(*middle, 0), ends[1]))
            start = end
        return occ.Face(occ.Wire(edges))

    def local_sizes(self) -> list[LocalSize]:
        """Fine at the mouth above the pin, along the hole's side, and round the step's foot."""
        sizes = [LocalSize((self.mouth, self.inner, 0), 0.25 * self.largest_element)]
        for radius in np.linspace(self.inner, self.collar, 6):
            side = math.sqrt(radius**2 - self.hole**2)
            sizes.append(LocalSize((self.pin, side, self.hole), 0.25 * self.hole))
        foot = self.collar_end + 0.9 * self.step
        for angle in np.linspace(0, math.pi / 4, 8):
            point = (foot, self.outer * math.cos(angle), self.outer * math.sin(angle))
            sizes.append(LocalSize(point, 0.7 * self.bending_length))
        return sizes

    def load_cases(self, mesh: Any) -> tuple[LoadCase, LoadCase]:
        """The pin presses as the cosine of the angle, just enough to carry bucket and load."""
        inertia = ng.CF((ng.x, ng.y, 0))
        outward = ng.specialcf.normal(3)[0]
        cosine = (self.pin - ng.x) / self.hole
        bearing = ng.IfPos(cosine, cosine, 0)
        own_force = ng.Integrate(ng.x, mesh, order=6)
        pin_area = ng.Integrate(bearing * outward * ng.ds(piece.HOLE, bonus_intorder=8), mesh)
        floor_area = ng.Integrate(-outward * ng.ds(piece.WETTED, bonus_intorder=8), mesh)

        load_force = self.load_force / self.copies
        empty = {piece.HOLE: bearing * (own_force / pin_area)}
        loaded = {
            piece.HOLE: bearing * ((own_force + load_force) / pin_area),
            piece.WETTED: ng.CF(load_force / floor_area),
        }
        return LoadCase(inertia, empty), LoadCase(inertia, loaded)

    def region_of(self, points: Floats, wetted: Bools) -> Ints:
        """Each region reaches beyond its feature, so that its flanks are no peak of another."""
        station = points[:, 0]
        radius = np.hypot(points[:, 1], points[:, 2])
        from_pin = np.hypot(station - self.pin, points[:, 2])
        is_outside = radius > self.inner + self.wall / 2
        step_start = min(self.collar_end + 0.01 * self.step, self.floor_top)
        step_end = self.collar_end + self.step
        fillet_start = self.floor_top - self.fillet

        is_hole = from_pin < 1.02 * self.hole
        is_step = is_outside & (station > step_start)
        is_step &= station < min(step_end + self.bending_length, (step_end + self.bottom) / 2)
        is_floor = station > self.bottom - _SHORTEST_EDGE
        is_floor |= wetted & (radius < (self.inner - self.fillet) / 2)
        is_fillet = ~is_outside & (station > fillet_start - self.bending_length)
        conditions = {
            "floor": is_floor,
            "step": is_step & ~is_hole,
            "seat": (from_pin < self.seat_radius) & ~wetted,
            "fillet": is_fillet,
        }
        indices = [self.regions.index(name) for name in conditions]
        return np.select(list(conditions.values()), indices, self.regions.index("body"))
