"""The outline of each part in a section through the machine. All lengths are in millimetres."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from spinward.models.geometry.sections import PartSection, bucket_section, rotor_section
from spinward.studies.design.record import DesignRecord
from spinward.studies.storage.summary import MachineRecord

Outline = Sequence[tuple[float, float]]
"""The radius and the height of each corner of a polygon."""

_MM_PER_M = 1e3
# How many symbols, such as that of a bearing, fit along the shaft.
_SYMBOLS_PER_SHAFT = 22


@dataclass(frozen=True)
class Shape:
    """A polygon to the right of the axis, which the drawing mirrors."""

    group: str
    name: str
    outline: Outline


def _rectangle(inner: float, outer: float, centre: float, height: float) -> Outline:
    """Between two radii, with its `centre` at a height."""
    bottom = centre - height / 2
    top = centre + height / 2
    return [(inner, bottom), (outer, bottom), (outer, top), (inner, top)]


def _part_shapes(
    section: PartSection, height: float, group: str, name: str, hollow_name: str
) -> list[Shape]:
    """A shaped part, with the zero of its own heights at this `height`."""
    polygons = [
        (group, name, section.metal),
        ("Hollows", hollow_name, section.hollow),
        ("Load", "filling", section.filling),
    ]
    return [
        Shape(member_of, label, (_MM_PER_M * polygon + [0, height]).tolist())
        for member_of, label, polygon in polygons
        if polygon is not None and len(polygon)
    ]


class CrossSection:
    """The shapes of one design's parts."""

    def __init__(self, machine: MachineRecord, design: DesignRecord) -> None:
        self._parts = machine["parts"]
        self._choices = machine["choices"]
        self._inputs = design["inputs"]
        self._outputs = design["outputs"]
        # The shaft's outer surface, at both ends of each of its sections.
        self._surface_heights: list[float] = []
        self._surface_radii: list[float] = []
        self._shaft_length = 0.0
        for section in self._parts["shaft"]:
            bottom = self._shaft_length
            self._shaft_length += self._mm(f"{section}.length")
            self._surface_heights += [bottom, self._shaft_length]
            self._surface_radii.append(self._mm(f"{section}.diameter") / 2)
            self._surface_radii.append(self._mm(f"{section}.end_diameter") / 2)
        self._symbol_size = self._shaft_length / _SYMBOLS_PER_SHAFT

    def shapes(self) -> list[Shape]:
        """Those of every part that the machine has."""
        shapes = self._shaft()
        shapes += [self._body(part) for part in self._parts["body"]]
        shapes += [self._bearing(part) for part in self._parts["bearing"]]
        shapes += [self._pedestal(part) for part in self._parts["pedestal"]]
        if self._parts["housing"]:
            shapes += self._housing_and_mounts(enclosed=shapes)
        return shapes + self._rotor_and_shell()

    def about_carrier(self) -> list[Shape]:
        """The rotor's and then the shell's, with heights from the body that carries the samples."""
        carrier = "disc" if self._parts["disc"] else "bucket"
        zero = self._mm(f"body.{self._choices[f'{carrier}.on']}.at")
        return [
            replace(shape, outline=[(x, y - zero) for x, y in shape.outline])
            for shape in self._rotor_and_shell()
        ]

    def _rotor_and_shell(self) -> list[Shape]:
        """Those of the buckets or the disc, and of the shell."""
        shapes = []
        if "bucket.shape.bore" in self._inputs:
            shapes += self._shaped_bucket()
        elif self._parts["bucket"]:
            shapes.append(self._bucket())
        elif self._parts.get("profile"):
            shapes += self._shaped_rotor()
        elif self._parts["disc"]:
            shapes.append(self._disc())
        if self._parts["containment"]:
            shapes += self._shell_layers()
        return shapes

    def _mm(self, path: str) -> float:
        return _MM_PER_M * self._inputs[path]

    def _shaft_radius(self, height: float) -> float:
        return float(np.interp(height, self._surface_heights, self._surface_radii))

    def _shaft(self) -> list[Shape]:
        """Each section, and the layers on it."""
        shapes = []
        for index, section in enumerate(self._parts["shaft"]):
            bottom, top = self._surface_heights[2 * index : 2 * index + 2]
            is_coupling = f"{section}.coupling" in self._parts.get("coupling", ())
            group = "Couplings" if is_coupling else "Shaft"
            shapes.append(Shape(group, section, self._tube(section, bottom, top)))
            for layer in self._parts["layer"]:
                if layer.rpartition(".layer.")[0] == section:
                    shapes.append(Shape("Layers", layer, self._tube(layer, bottom, top)))
        return shapes

    def _tube(self, part: str, bottom: float, top: float) -> Outline:
        return [
            (self._mm(f"{part}.bore") / 2, bottom),
            (self._mm(f"{part}.diameter") / 2, bottom),
            (self._mm(f"{part}.end_diameter") / 2, top),
            (self._mm(f"{part}.end_bore") / 2, top),
        ]

    def _body(self, part: str) -> Shape:
        """Its equivalent cylinder, but large enough to be seen."""
        centre = self._mm(f"{part}.at")
        radius, height = self._equivalent_cylinder(part)
        inner = self._shaft_radius(centre)
        outer = max(radius, inner + self._symbol_size)
        height = max(height, self._symbol_size / 2)
        return Shape("Bodies", part, _rectangle(inner, outer, centre, height))

    def _equivalent_cylinder(self, part: str) -> tuple[float, float]:
        """The radius r and height h of the solid cylinder with a body's mass m and inertias.

        In closed form, from Ip = m r² / 2 and Id = m (3 r² + h²) / 12.
        """
        mass = self._inputs[f"{part}.mass"] or np.inf  # A body without mass gets no size.
        radius_squared = 2 * self._inputs[f"{part}.polar_inertia"] / mass
        height_squared = 12 * self._inputs[f"{part}.diametral_inertia"] / mass - 3 * radius_squared
        return _MM_PER_M * radius_squared**0.5, _MM_PER_M * max(height_squared, 0) ** 0.5

    def _bearing(self, part: str) -> Shape:
        size = self._symbol_size
        centre = self._mm(f"{part}.at")
        surface = self._shaft_radius(centre)
        return Shape("Bearings", part, _rectangle(surface, surface + size, centre, size))

    def _pedestal(self, part: str) -> Shape:
        size = self._symbol_size
        centre = self._mm(f"{part}.at")
        surface = self._shaft_radius(centre)
        outline = _rectangle(surface + size, surface + 2.5 * size, centre, 1.5 * size)
        return Shape("Pedestals", part, outline)

    def _housing_and_mounts(self, enclosed: Sequence[Shape]) -> list[Shape]:
        """A box around all that lies between the bearings, with the mounts beside it."""
        size = self._symbol_size
        mounts_height = self._mm("mounts.at")
        heights = [mounts_height, *(self._mm(f"{part}.at") for part in self._parts["bearing"])]
        bottom = min(heights) - size
        top = max(heights) + size
        radii_inside = []
        for shape in enclosed:
            radii_inside += [x for x, y in shape.outline if bottom <= y < top - size]
        outer = max(radii_inside, default=size) + size
        housing = _rectangle(0, outer, (bottom + top) / 2, top - bottom)
        mounts = _rectangle(outer, outer + 2 * size, mounts_height, 1.5 * size)
        return [Shape("Housing", "housing", housing), Shape("Mounts", "mounts", mounts)]

    def _bucket(self) -> Shape:
        """A box around the centres of mass of the bucket and of its load."""
        centre = self._mm(f"body.{self._choices['bucket.on']}.at")
        load_radius = self._mm("bucket.load_radius")
        radii = [load_radius]
        if "bucket.radius" in self._inputs:  # A stress table may give it instead.
            radii.append(self._mm("bucket.radius"))
        outline = _rectangle(0.8 * min(radii), 1.04 * max(radii), centre, load_radius / 4)
        return Shape("Buckets", "bucket, swung out", outline)

    def _disc(self) -> Shape:
        outline = _rectangle(
            inner=self._mm("disc.inner_radius"),
            outer=self._mm("disc.outer_radius"),
            centre=self._mm(f"body.{self._choices['disc.on']}.at"),
            height=self._mm("disc.height"),
        )
        return Shape("Disc", "fixed-angle rotor", outline)

    def _shaped_bucket(self) -> list[Shape]:
        height = self._mm(f"body.{self._choices['bucket.on']}.at")
        section = bucket_section(self._inputs)
        return _part_shapes(section, height, "Buckets", "bucket, swung out", "hole for the pin")

    def _shaped_rotor(self) -> list[Shape]:
        """Its loaded centre of mass is at its body."""
        section = rotor_section(self._inputs, self._parts["profile"])
        middle = (section.metal[:, 1].min() + section.metal[:, 1].max()) / 2
        offset = np.nan_to_num(self._outputs.get("disc.middle_offset", 0.0))
        height = self._mm(f"body.{self._choices['disc.on']}.at") + _MM_PER_M * (offset - middle)
        return _part_shapes(section, height, "Disc", "fixed-angle rotor", "cavity")

    def _shell_layers(self) -> list[Shape]:
        has_position = "containment.at" in self._inputs
        centre = self._mm("containment.at") if has_position else self._shaft_length
        height = self._mm("containment.height")
        outer = self._mm("containment.inner_radius")
        shapes = []
        # A folder of the first release lists no layers.
        for layer in ("containment", *self._parts.get("shell_layer", ())):
            inner = outer if layer == "containment" else outer + self._mm(f"{layer}.gap")
            thickness = self._mm(f"{layer}.thickness")
            outer = inner + thickness
            outline = _rectangle(inner, outer, centre, height)
            shapes.append(Shape("Shell", f"{layer}, {thickness:.4g} mm thick", outline))
        return shapes
