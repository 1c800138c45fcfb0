"""The buckets that cannot exist."""

import numpy as np

from spinward.arrays import Bools
from spinward.models.batch import Batch
from spinward.models.geometry.properties import integrate_buckets
from spinward.models.geometry.reasons import TOUCHING, dimensions, length_at, refuse
from spinward.models.geometry.shapes import BucketShape, distinct_shapes

# A load's radius is often stated as that of the floor, to be safe. The floor's own radius then has
# room for its tolerances: this share of it.
_FLOOR_TOLERANCE = 0.01


def check_bucket_shapes(shapes: Batch) -> None:
    """Fail each bucket whose dimensions contradict each other."""
    shape = BucketShape.of(shapes)
    hole_radius = shape.pin_diameter / 2

    def require(is_met: Bools, fault: str, cure: str, *keys: str) -> None:
        paths = [f"bucket.shape.{key}" for key in keys]
        refuse(shapes, ~is_met, lambda row: f"{fault}: {dimensions(shapes, row, *paths)}. {cure}.")

    require(
        shape.fillet <= shape.inner_radius + TOUCHING,
        "The fillet is wider than the bore",
        "The fillet is a radius, and may be at most half the bore",
        "fillet",
        "bore",
    )
    require(
        shape.fillet < shape.depth,
        "The fillet reaches the mouth",
        "The fillet must be less than the depth",
        "fillet",
        "depth",
    )
    require(
        shape.step >= -TOUCHING,
        "The collar is thinner than the wall",
        "The collar_wall must be at least the wall",
        "collar_wall",
        "wall",
    )
    require(
        shape.collar_end + shape.step <= shape.bottom + TOUCHING,
        "The collar and its step are longer than the bucket",
        "collar_length + collar_wall − wall may be at most depth + floor",
        "collar_length",
        "collar_wall",
        "wall",
        "depth",
        "floor",
    )
    require(
        shape.pin_diameter < shape.bore - TOUCHING,
        "The pin's hole cuts the bucket in two",
        "The pin_diameter must be less than the bore",
        "pin_diameter",
        "bore",
    )
    require(
        shape.pin_depth > hole_radius + TOUCHING,
        "The pin's hole breaks out of the mouth",
        "The pin_depth must be more than half the pin_diameter",
        "pin_depth",
        "pin_diameter",
    )
    require(
        shape.pin_depth + hole_radius < shape.depth - shape.fillet - TOUCHING,
        "The pin's hole cuts the fillet or the floor",
        "pin_depth + pin_diameter / 2 must be less than depth − fillet",
        "pin_depth",
        "pin_diameter",
        "depth",
        "fillet",
    )
    require(
        shape.mouth > TOUCHING,
        "The bucket's mouth reaches the spin axis",
        "The pivot_radius must be more than the pin_depth",
        "pivot_radius",
        "pin_depth",
    )
    integrals = shapes.once(integrate_buckets)
    require(
        integrals.x > shape.pivot_radius * integrals.volume,
        "The empty bucket's centre of mass is above its pin, so it would turn over",
        "Move the pin towards the mouth",
        "pin_depth",
        "depth",
    )


def check_buckets_in_rotor(batch: Batch) -> None:
    """Fail each design whose buckets hit each other, or whose load lies outside its bucket."""
    shapes = batch.once(distinct_shapes)
    shape = BucketShape.of(shapes.batch)

    count = batch["bucket.count"]
    half_angle = shapes.spread(np.arctan2(shape.collar_radius, shape.mouth))
    keys = ("pivot_radius", "pin_depth", "bore", "collar_wall")
    paths = ["bucket.count", *[f"bucket.shape.{key}" for key in keys]]
    refuse(
        batch,
        half_angle * count >= np.pi,
        lambda row: (
            f"The buckets' collars hit each other when swung out: {dimensions(batch, row, *paths)}"
            ". Take fewer or narrower buckets, or a larger pivot_radius."
        ),
    )

    load_radius = batch["bucket.load_radius"]
    mouth = shapes.spread(shape.mouth)
    floor_top = shapes.spread(shape.floor_top)
    refuse(
        batch,
        (load_radius < mouth - TOUCHING) | (load_radius > floor_top * (1 + _FLOOR_TOLERANCE)),
        lambda row: (
            f"The load lies outside the bucket: {dimensions(batch, row, 'bucket.load_radius')}. "
            f"It must be between the mouth at {length_at(mouth, row)} and the floor at "
            f"{length_at(floor_top, row)}, which follow from bucket.shape.pivot_radius, "
            "bucket.shape.pin_depth and bucket.shape.depth."
        ),
    )
