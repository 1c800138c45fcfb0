"""The outlines of one design's shaped part, in a section through the spin axis."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields

import numpy as np

from spinward.arrays import Floats
from spinward.models.geometry.cavities import crossing_chords, find_opening, from_cavity_frame
from spinward.models.geometry.shapes import FILL_DENSITY, BucketShape, Cavities

_ARC_POINTS = 13


@dataclass(frozen=True)
class PartSection:
    """Polygons of (distance from the spin axis, height) in m, each (corners, 2).

    Attributes
    ----------
    metal
        The part's outline. A bucket's axis has the height 0.
    hollow
        What is cut from that: a cavity, or the pin's hole, which lies behind the section.
    filling
        The part of a cavity that the load fills.
    """

    metal: Floats
    hollow: Floats | None = None
    filling: Floats | None = None


def bucket_section(inputs: Mapping[str, float]) -> PartSection:
    """A bucket, swung out, from a design's inputs in SI."""
    values = [inputs[f"bucket.shape.{field.name}"] for field in fields(BucketShape)]
    shape = BucketShape(*np.array(values)[:, None])
    quarter = np.linspace(0, np.pi / 2, _ARC_POINTS)
    stations = [
        shape.floor_top - shape.fillet * (1 - np.cos(quarter)),
        shape.mouth,
        shape.mouth,
        shape.collar_end + shape.step * (1 - np.cos(quarter)),
        shape.bottom,
    ]
    radii = [
        shape.inner_radius - shape.fillet * (1 - np.sin(quarter)),
        shape.inner_radius,
        shape.collar_radius,
        shape.collar_radius - shape.step * np.sin(quarter),
        shape.outer_radius,
    ]
    upper_half = np.column_stack([np.concatenate(stations), np.concatenate(radii)])
    lower_half = upper_half[::-1] * [1, -1]

    circle = np.linspace(0, 2 * np.pi, 4 * _ARC_POINTS, endpoint=False)
    hole_radius = shape.pin_diameter / 2
    hole = [shape.pivot_radius + hole_radius * np.cos(circle), hole_radius * np.sin(circle)]
    return PartSection(np.vstack([upper_half, lower_half]), np.column_stack(hole))


def rotor_section(inputs: Mapping[str, float], corners: Sequence[str]) -> PartSection:
    """A rotor, cut through a cavity, from a design's inputs in SI and the paths of its corners."""
    profile = np.array([[inputs[f"{path}.radius"], inputs[f"{path}.height"]] for path in corners])
    if FILL_DENSITY not in inputs:
        return PartSection(profile)
    values = [inputs[f"disc.cavities.{field.name}"] for field in fields(Cavities)]
    cavities = Cavities(*np.array(values)[:, None])
    chords = crossing_chords(profile[None, :, 0], profile[None, :, 1], cavities)
    length = find_opening(chords, cavities).length

    radius = cavities.diameter / 2
    half_circle = np.linspace(np.pi, 2 * np.pi, 2 * _ARC_POINTS)
    across = np.concatenate([radius * np.cos(half_circle), radius, -radius])
    along = np.concatenate([radius * np.sin(half_circle), length, length])
    drill = np.column_stack(from_cavity_frame(across, along, cavities, np.zeros(1, dtype=np.intp)))

    hollow = profile
    for start, end in zip(drill, np.roll(drill, -1, axis=0), strict=True):
        hollow = _left_of(hollow, start, end - start)
    on_free_surface = np.array([cavities.min_radius[0], 0])
    return PartSection(profile, hollow, _left_of(hollow, on_free_surface, np.array([0.0, -1.0])))


def _left_of(polygon: Floats, point: Floats, direction: Floats) -> Floats:
    """The part of a polygon to the left of a line."""
    sides = (polygon - point) @ np.array([-direction[1], direction[0]])
    kept = []
    for index, corner in enumerate(polygon):
        before = index - 1
        if sides[before] * sides[index] < 0:
            share = sides[before] / (sides[before] - sides[index])
            kept.append(polygon[before] + share * (corner - polygon[before]))
        if sides[index] >= 0:
            kept.append(corner)
    return np.array(kept).reshape(-1, 2)
