"""A section through the machine. All lengths here are in millimetres."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from spinward.models.geometry.sections import PartSection, bucket_section, rotor_section
from spinward.reports import style
from spinward.reports.components import Figure
from spinward.studies.design.record import DesignRecord
from spinward.studies.storage.summary import MachineRecord

DRAWING_NOTE = (
    "The shaft, the shell and all heights are to scale. Each body is drawn as the solid cylinder "
    "that has its mass and inertias. Housing and supports are symbols, and so are buckets without "
    "a shape."
)

Outline = Sequence[tuple[float, float]]
"""The radius and the height of each corner of a polygon."""

# The groups of the legend, in the order in which they are painted.
_GROUP_COLOURS = {
    "Shell": style.RED,
    "Housing": style.PALE_GREY,
    "Mounts": style.GREEN,
    "Buckets": style.ORANGE,
    "Disc": style.ORANGE,
    "Hollows": "white",
    "Load": style.BLUE,
    "Bodies": style.SKY,
    "Layers": style.YELLOW,
    "Shaft": style.DARK_GREY,
    "Couplings": style.GREEN,
    "Bearings": style.PURPLE,
    "Pedestals": style.LIGHT_GREY,
}
_MM_PER_M = 1e3
# How many symbols, such as that of a bearing, fit along the shaft.
_SYMBOLS_PER_SHAFT = 22


@dataclass(frozen=True)
class _Shape:
    """A polygon to the right of the axis, which the drawing mirrors."""

    group: str
    name: str
    outline: Outline


def machine_drawings(
    machine: MachineRecord, designs: Mapping[str, DesignRecord]
) -> dict[str, Figure]:
    """A drawing of each design, all to one scale.

    Parameters
    ----------
    machine
        What the designs have in common. It must have a shaft.
    designs
        By role.

    Returns
    -------
    The figures, by role.
    """
    sections = {role: _CrossSection(machine, design) for role, design in designs.items()}
    return _to_one_scale({role: section.shapes() for role, section in sections.items()})


def rotor_drawings(
    machine: MachineRecord, designs: Mapping[str, DesignRecord]
) -> dict[str, Figure]:
    """One side of each design's rotor and shell, by role, all to one scale.

    Heights count from the body that carries the samples. Where the recommended rotor differs, the
    starting one's outline is dashed over it.
    """
    shapes_by_role = {
        role: _CrossSection(machine, design).about_carrier() for role, design in designs.items()
    }
    figures = _to_one_scale(shapes_by_role, mirrored=False)
    before = shapes_by_role["starting"][0].outline
    after = shapes_by_role["recommended"][0].outline
    if not np.allclose(before, after):
        x, y = np.array([*before, before[0]]).T
        line = {"color": style.INK, "width": 1, "dash": "dot"}
        figures["recommended"].add_scatter(x=x, y=y, mode="lines", line=line, name="Starting")
    return figures


def _to_one_scale(
    shapes_by_role: Mapping[str, Sequence[_Shape]], mirrored: bool = True
) -> dict[str, Figure]:
    corners: list[tuple[float, float]] = []
    for shapes in shapes_by_role.values():
        for shape in shapes:
            corners += shape.outline
    radii, heights = np.array(corners).T
    padding = 0.04 * max(np.ptp(heights), radii.max())
    x_range = [-radii.max() - padding if mirrored else 0, radii.max() + padding]
    y_range = [heights.min() - padding, heights.max() + padding]

    figures = {}
    for role, shapes in shapes_by_role.items():
        figure = _draw(shapes, mirrored)
        figure.update_xaxes(range=x_range, showgrid=False)
        figure.update_yaxes(range=y_range, scaleanchor="x", showgrid=False)
        figures[role] = figure
    return figures


def _draw(shapes: Sequence[_Shape], mirrored: bool) -> Figure:
    figure = style.figure("Radius [mm]", "Height [mm]", height=400)
    for group, colour in _GROUP_COLOURS.items():
        members = [shape for shape in shapes if shape.group == group]
        for index, shape in enumerate(members):
            x, y = np.array([*shape.outline, shape.outline[0]]).T
            figure.add_scatter(
                x=[*x, None, *-x] if mirrored else [*x],
                y=[*y, None, *y] if mirrored else [*y],
                mode="lines",
                fill="toself",
                fillcolor=colour,
                line={"color": style.DARK_GREY, "width": 0.6},
                name=group,
                text=style.escape_markup(shape.name),
                hoverinfo="text",
                legendgroup=group,
                showlegend=index == 0 and group != "Hollows",
            )
    return figure


def _rectangle(inner: float, outer: float, centre: float, height: float) -> Outline:
    """Between two radii, with its `centre` at a height."""
    bottom = centre - height / 2
    top = centre + height / 2
    return [(inner, bottom), (outer, bottom), (outer, top), (inner, top)]


def _part_shapes(
    section: PartSection, height: float, group: str, name: str, hollow_name: str
) -> list[_Shape]:
    """A shaped part, with the zero of its own heights at this `height`."""
    polygons = [
        (group, name, section.metal),
        ("Hollows", hollow_name, section.hollow),
        ("Load", "filling", section.filling),
    ]
    return [
        _Shape(member_of, label, (_MM_PER_M * polygon + [0, height]).tolist())
        for member_of, label, polygon in polygons
        if polygon is not None and len(polygon)
    ]


class _CrossSection:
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

    def shapes(self) -> list[_Shape]:
        """Those of every part that the machine has."""
        shapes = self._shaft()
        shapes += [self._body(part) for part in self._parts["body"]]
        shapes += [self._bearing(part) for part in self._parts["bearing"]]
        shapes += [self._pedestal(part) for part in self._parts["pedestal"]]
        if self._parts["housing"]:
            shapes += self._housing_and_mounts(enclosed=shapes)
        return shapes + self._rotor_and_shell()

    def about_carrier(self) -> list[_Shape]:
        """The rotor's and then the shell's, with heights from the body that carries the samples."""
        carrier = "disc" if self._parts["disc"] else "bucket"
        zero = self._mm(f"body.{self._choices[f'{carrier}.on']}.at")
        return [
            replace(shape, outline=[(x, y - zero) for x, y in shape.outline])
            for shape in self._rotor_and_shell()
        ]

    def _rotor_and_shell(self) -> list[_Shape]:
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

    def _shaft(self) -> list[_Shape]:
        """Each section, and the layers on it."""
        shapes = []
        for index, section in enumerate(self._parts["shaft"]):
            bottom, top = self._surface_heights[2 * index : 2 * index + 2]
            is_coupling = f"{section}.coupling" in self._parts.get("coupling", ())
            group = "Couplings" if is_coupling else "Shaft"
            shapes.append(_Shape(group, section, self._tube(section, bottom, top)))
            for layer in self._parts["layer"]:
                if layer.rpartition(".layer.")[0] == section:
                    shapes.append(_Shape("Layers", layer, self._tube(layer, bottom, top)))
        return shapes

    def _tube(self, part: str, bottom: float, top: float) -> Outline:
        return [
            (self._mm(f"{part}.bore") / 2, bottom),
            (self._mm(f"{part}.diameter") / 2, bottom),
            (self._mm(f"{part}.end_diameter") / 2, top),
            (self._mm(f"{part}.end_bore") / 2, top),
        ]

    def _body(self, part: str) -> _Shape:
        """Its equivalent cylinder, but large enough to be seen."""
        centre = self._mm(f"{part}.at")
        radius, height = self._equivalent_cylinder(part)
        inner = self._shaft_radius(centre)
        outer = max(radius, inner + self._symbol_size)
        height = max(height, self._symbol_size / 2)
        return _Shape("Bodies", part, _rectangle(inner, outer, centre, height))

    def _equivalent_cylinder(self, part: str) -> tuple[float, float]:
        """The radius r and height h of the solid cylinder with a body's mass m and inertias.

        In closed form, from Ip = m r² / 2 and Id = m (3 r² + h²) / 12.
        """
        mass = self._inputs[f"{part}.mass"] or np.inf  # A body without mass gets no size.
        radius_squared = 2 * self._inputs[f"{part}.polar_inertia"] / mass
        height_squared = 12 * self._inputs[f"{part}.diametral_inertia"] / mass - 3 * radius_squared
        return _MM_PER_M * radius_squared**0.5, _MM_PER_M * max(height_squared, 0) ** 0.5

    def _bearing(self, part: str) -> _Shape:
        size = self._symbol_size
        centre = self._mm(f"{part}.at")
        surface = self._shaft_radius(centre)
        return _Shape("Bearings", part, _rectangle(surface, surface + size, centre, size))

    def _pedestal(self, part: str) -> _Shape:
        size = self._symbol_size
        centre = self._mm(f"{part}.at")
        surface = self._shaft_radius(centre)
        outline = _rectangle(surface + size, surface + 2.5 * size, centre, 1.5 * size)
        return _Shape("Pedestals", part, outline)

    def _housing_and_mounts(self, enclosed: Sequence[_Shape]) -> list[_Shape]:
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
        return [_Shape("Housing", "housing", housing), _Shape("Mounts", "mounts", mounts)]

    def _bucket(self) -> _Shape:
        """A box around the centres of mass of the bucket and of its load."""
        centre = self._mm(f"body.{self._choices['bucket.on']}.at")
        load_radius = self._mm("bucket.load_radius")
        radii = [load_radius]
        if "bucket.radius" in self._inputs:  # A stress table may give it instead.
            radii.append(self._mm("bucket.radius"))
        outline = _rectangle(0.8 * min(radii), 1.04 * max(radii), centre, load_radius / 4)
        return _Shape("Buckets", "bucket, swung out", outline)

    def _disc(self) -> _Shape:
        outline = _rectangle(
            inner=self._mm("disc.inner_radius"),
            outer=self._mm("disc.outer_radius"),
            centre=self._mm(f"body.{self._choices['disc.on']}.at"),
            height=self._mm("disc.height"),
        )
        return _Shape("Disc", "fixed-angle rotor", outline)

    def _shaped_bucket(self) -> list[_Shape]:
        height = self._mm(f"body.{self._choices['bucket.on']}.at")
        section = bucket_section(self._inputs)
        return _part_shapes(section, height, "Buckets", "bucket, swung out", "hole for the pin")

    def _shaped_rotor(self) -> list[_Shape]:
        """Its loaded centre of mass is at its body."""
        section = rotor_section(self._inputs, self._parts["profile"])
        middle = (section.metal[:, 1].min() + section.metal[:, 1].max()) / 2
        offset = np.nan_to_num(self._outputs.get("disc.middle_offset", 0.0))
        height = self._mm(f"body.{self._choices['disc.on']}.at") + _MM_PER_M * (offset - middle)
        return _part_shapes(section, height, "Disc", "fixed-angle rotor", "cavity")

    def _shell_layers(self) -> list[_Shape]:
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
            shapes.append(_Shape("Shell", f"{layer}, {thickness:.4g} mm thick", outline))
        return shapes
