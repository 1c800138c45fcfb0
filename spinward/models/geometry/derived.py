"""The values that follow from a shape. `batch[path]` gives them as if they were inputs."""

from collections.abc import Callable

import numpy as np

from spinward.arrays import Floats
from spinward.errors import InputError
from spinward.models.batch import Batch
from spinward.models.geometry import bucket, properties
from spinward.models.geometry.properties import integrals_of_bucket, integrals_of_rotor
from spinward.models.geometry.shapes import (
    FILL_DENSITY,
    BucketShape,
    RotorShape,
    distinct_shapes,
    has_cavities,
    has_shape,
)


def load_columns(batch: Batch, load: Floats) -> dict[str, Floats]:
    """The columns that give the designs another `load`, in kg, with or without a shape.

    A shaped rotor's load is its filling, so that gets another density.
    """
    machine = batch.machine
    if not (machine.has("disc") and has_shape(machine)):
        return {f"{machine.carrier}.load": load}
    if has_cavities(machine):
        return {FILL_DENSITY: properties.fill_density(batch, load)}
    if np.any(load > 0):
        raise InputError(f"{machine.source}: a rotor without [disc.cavities] carries no load.")
    return {}


def _of_buckets(batch: Batch, formula: Callable[[BucketShape], Floats]) -> Floats:
    shapes = batch.once(distinct_shapes)
    return shapes.spread(formula(BucketShape.of(shapes.batch)))


def _of_rotors(batch: Batch, formula: Callable[[RotorShape], Floats]) -> Floats:
    shapes = batch.once(distinct_shapes)
    return shapes.spread(formula(RotorShape.of(shapes.batch)))


def _bucket_mass(batch: Batch) -> Floats:
    return properties.bucket_moment(batch, 0)


def _bucket_radius(batch: Batch) -> Floats:
    integrals = batch.once(integrals_of_bucket)
    return integrals.x / integrals.volume


def _bucket_width(batch: Batch) -> Floats:
    return batch["bucket.shape.bore"] + 2 * batch["bucket.shape.collar_wall"]


def _floor_area(batch: Batch) -> Floats:
    return np.pi / 4 * batch["bucket.shape.bore"] ** 2


def _corner_radius(batch: Batch) -> Floats:
    return _of_buckets(batch, bucket.corner_radius)


def _swept_radius(batch: Batch) -> Floats:
    return _of_buckets(batch, bucket.swept_radius)


def _pivot_radius(batch: Batch) -> Floats:
    return batch["bucket.shape.pivot_radius"]


def _outer_radius(batch: Batch) -> Floats:
    return _of_rotors(batch, lambda shape: shape.radii.max(axis=1))


def _inner_radius(batch: Batch) -> Floats:
    return _of_rotors(batch, lambda shape: shape.radii.min(axis=1))


def _height(batch: Batch) -> Floats:
    return _of_rotors(batch, lambda shape: np.ptp(shape.heights, axis=1))


def _middle_offset(batch: Batch) -> Floats:
    """How far the middle of the profile's height lies above the loaded centre of mass."""
    lowest = _of_rotors(batch, lambda shape: shape.heights.min(axis=1))
    centre_height = properties.rotor_centre_height(batch, batch["disc.load"])
    return lowest + batch["disc.height"] / 2 - centre_height


def _load_radius(batch: Batch) -> Floats:
    """The filling's mean radius. A rotor without cavities has its load mismatch at the rim."""
    if not has_cavities(batch.machine):
        return batch["disc.outer_radius"]
    filling = batch.once(integrals_of_rotor).filling
    return filling.r / filling.volume


def _net_section(batch: Batch) -> Floats:
    """The net area of a radial cut, over that of the rectangle round the profile."""
    width = batch["disc.outer_radius"] - batch["disc.inner_radius"]
    return batch.once(integrals_of_rotor).net_area / (width * batch["disc.height"])


Formulas = dict[str, Callable[[Batch], Floats] | None]
"""For each path, its formula. None marks a key that has no meaning beside a shape."""

NEED_DENSITY = ("bucket.mass", "disc.middle_offset")

BUCKET_FORMULAS: Formulas = {
    "bucket.mass": _bucket_mass,
    "bucket.radius": _bucket_radius,
    "bucket.width": _bucket_width,
    "bucket.floor_area": _floor_area,
    "bucket.outer_radius": _corner_radius,
    "bucket.swept_radius": _swept_radius,
    "bucket.wall_scale": None,
    "bucket.concentration": None,
    "bucket.second_stress_ratio": None,
    "bucket.third_stress_ratio": None,
    "bucket.reference": None,
    "bucket.hot_spot": None,
    "swing.pivot_radius": _pivot_radius,
}
ROTOR_FORMULAS: Formulas = {
    "disc.outer_radius": _outer_radius,
    "disc.inner_radius": _inner_radius,
    "disc.height": _height,
    "disc.middle_offset": _middle_offset,
    "disc.load": properties.rated_load,
    "disc.load_radius": _load_radius,
    "disc.net_section": _net_section,
    "disc.concentration": None,
}
