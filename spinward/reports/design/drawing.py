"""A section through the machine, in millimetres."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from spinward.reports import style
from spinward.studies.storage.results import number

NOTE = (
    "The shaft, the shell and all heights are to scale. Each body is drawn as the solid cylinder "
    "that has its mass and inertias. Buckets, housing and supports are symbols."
)

Points = Sequence[tuple[float, float]]

_COLOURS = {
    "Shell": style.RED,
    "Housing": "#E5E7EB",
    "Mounts": style.GREEN,
    "Buckets": style.ORANGE,
    "Disc": style.ORANGE,
    "Bodies": style.SKY,
    "Layers": "#F0E442",
    "Shaft": "#374151",
    "Bearings": style.PURPLE,
    "Pedestals": "#9CA3AF",
}


@dataclass(frozen=True)
class Shape:
    """A polygon to the right of the axis, which the drawing mirrors."""

    group: str
    name: str
    points: Points


def drawings(designs: Mapping[str, Any], roles: Sequence[str]) -> list[Any]:
    """A figure for each design, all to one scale."""
    every = [_shapes(designs, designs[role]["inputs"]) for role in roles]
    points = np.array([point for shapes in every for shape in shapes for point in shape.points])
    (_, low), (right, high) = points.min(axis=0), points.max(axis=0)
    pad = 0.04 * max(high - low, right)
    figures = []
    for shapes in every:
        figure = style.figure("Radius [mm]", "Height [mm]", 400)
        for group, colour in _COLOURS.items():
            for index, shape in enumerate(shape for shape in shapes if shape.group == group):
                x, y = np.array([*shape.points, shape.points[0]]).T
                figure.add_scatter(
                    x=[*x, None, *-x],
                    y=[*y, None, *y],
                    mode="lines",
                    fill="toself",
                    fillcolor=colour,
                    line={"color": "#374151", "width": 0.6},
                    name=group,
                    text=style.text(shape.name),
                    hoverinfo="text",
                    legendgroup=group,
                    showlegend=index == 0,
                )
        figure.update_xaxes(range=[-right - pad, right + pad], showgrid=False)
        figures.append(
            figure.update_yaxes(range=[low - pad, high + pad], scaleanchor="x", showgrid=False)
        )
    return figures


def _box(inner: float, outer: float, middle: float, height: float) -> Points:
    low, high = middle - height / 2, middle + height / 2
    return [(inner, low), (outer, low), (outer, high), (inner, high)]


def _shapes(designs: Mapping[str, Any], inputs: Mapping[str, Any]) -> list[Shape]:
    parts = designs["parts"]

    def mm(path: str) -> float:
        return 1e3 * number(inputs[path])

    shapes, heights, radii = [], [0.0], []
    for part in parts["shaft"]:
        low, high = heights[-1], heights[-1] + mm(f"{part}.length")
        ends = (("bore", low), ("diameter", low), ("end_diameter", high), ("end_bore", high))
        layers = [each for each in parts["layer"] if each.rpartition(".layer.")[0] == part]
        for tube in (part, *layers):
            outline = [(mm(f"{tube}.{key}") / 2, y) for key, y in ends]
            shapes.append(Shape("Shaft" if tube == part else "Layers", tube, outline))
        heights += [low, high]
        radii += [mm(f"{part}.diameter") / 2, mm(f"{part}.end_diameter") / 2]
    size = heights[-1] / 22

    def surface(at: float) -> float:
        return float(np.interp(at, heights[1:], radii))

    for part in parts["body"]:
        at, (radius, height) = mm(f"{part}.at"), _cylinder(inputs, part)
        outer = max(radius, surface(at) + size)
        shapes.append(Shape("Bodies", part, _box(surface(at), outer, at, max(height, size / 2))))
    for part in parts["bearing"]:
        at = mm(f"{part}.at")
        shapes.append(Shape("Bearings", part, _box(surface(at), surface(at) + size, at, size)))
    for part in parts["pedestal"]:
        at = mm(f"{part}.at")
        box = _box(surface(at) + size, surface(at) + 2.5 * size, at, 1.5 * size)
        shapes.append(Shape("Pedestals", part, box))
    if parts["housing"]:
        shapes += _housing(shapes, [mm(f"{p}.at") for p in parts["bearing"]], mm("mounts.at"), size)
    if parts["bucket"]:
        at, own, load = (
            mm(f"body.{designs['choices']['bucket.on']}.at"),
            mm("bucket.radius"),
            mm("bucket.load_radius"),
        )
        box = _box(0.8 * min(own, load), 1.04 * max(own, load), at, load / 4)
        shapes.append(Shape("Buckets", "bucket, swung out", box))
    if parts["disc"]:
        at = mm(f"body.{designs['choices']['disc.on']}.at")
        box = _box(mm("disc.inner_radius"), mm("disc.outer_radius"), at, mm("disc.height"))
        shapes.append(Shape("Disc", "fixed-angle rotor", box))
    if parts["containment"]:
        at = mm("containment.at") if "containment.at" in inputs else heights[-1]
        inner, thickness = mm("containment.inner_radius"), mm("containment.thickness")
        box = _box(inner, inner + thickness, at, mm("containment.height"))
        shapes.append(Shape("Shell", f"containment, {thickness:.4g} mm thick", box))
    return shapes


def _cylinder(inputs: Mapping[str, Any], part: str) -> tuple[float, float]:
    """Radius and height of the solid cylinder that has a body's mass and inertias."""
    mass = inputs[f"{part}.mass"] or np.inf
    square = 2 * inputs[f"{part}.polar_inertia"] / mass
    height_square = 12 * inputs[f"{part}.diametral_inertia"] / mass - 3 * square
    return 1e3 * square**0.5, 1e3 * max(height_square, 0) ** 0.5


def _housing(
    inside: Sequence[Shape], bearings: Sequence[float], mounts: float, size: float
) -> list[Shape]:
    """An outline around all between the bearings, with the mounts beside it."""
    low, high = min([mounts, *bearings]) - size, max([mounts, *bearings]) + size
    within = [x for shape in inside for x, y in shape.points if low <= y < high - size]
    outer = max(within, default=size) + size
    return [
        Shape("Housing", "housing", _box(0, outer, (low + high) / 2, high - low)),
        Shape("Mounts", "mounts", _box(outer, outer + 2 * size, mounts, 1.5 * size)),
    ]
