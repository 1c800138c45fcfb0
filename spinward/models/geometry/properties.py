"""Masses and inertias of a shaped part. The integrals are made once for each distinct shape."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, is_dataclass
from typing import Any, TypeVar

import numpy as np

from spinward.arrays import Floats, chunks
from spinward.models.batch import Batch
from spinward.models.geometry.bucket import BucketIntegrals, bucket_integrals
from spinward.models.geometry.cavities import cavity_integrals
from spinward.models.geometry.profile import Moments, signed_area, turned_moments
from spinward.models.geometry.shapes import (
    FILL_DENSITY,
    BucketShape,
    RotorShape,
    distinct_shapes,
    has_cavities,
)

Record = TypeVar("Record")

# The most buckets, or corners of profiles, whose nodes are in memory together.
_MOST_AT_ONCE = 1024


@dataclass(frozen=True)
class RotorIntegrals:
    """What a rotor's shape gives without a material, in powers of m, each (designs or 1,).

    Attributes
    ----------
    metal, hollow, filling
        Of the rotor itself, of all its cavities, and of what fills them.
    net_area
        Of one radial cut through the axis of a cavity.
    spread, cavity_length
        The `spread` and the `length` of `CavityIntegrals`. They are 0 without cavities.
    """

    metal: Moments
    hollow: Moments
    filling: Moments
    net_area: Floats
    spread: Floats
    cavity_length: Floats


def integrals_of_bucket(batch: Batch) -> BucketIntegrals:
    """The integrals over each design's bucket. Call it through `once`."""
    shapes = batch.once(distinct_shapes)
    return shapes.spread(shapes.batch.once(integrate_buckets))


def integrals_of_rotor(batch: Batch) -> RotorIntegrals:
    """The integrals over each design's rotor. Call it through `once`."""
    shapes = batch.once(distinct_shapes)
    return shapes.spread(shapes.batch.once(integrate_rotors))


def integrate_buckets(shapes: Batch) -> BucketIntegrals:
    """The integrals over every row of a batch of distinct shapes."""
    return _in_chunks(shapes, lambda chunk: bucket_integrals(BucketShape.of(chunk)))


def integrate_rotors(shapes: Batch) -> RotorIntegrals:
    """The integrals over every row of a batch of distinct shapes."""
    return _in_chunks(shapes, lambda chunk: _rotor_integrals(RotorShape.of(chunk)))


def shape_chunks(shapes: Batch) -> Iterator[slice]:
    """The rows of a batch of shapes, in pieces whose nodes take little memory."""
    corner_count = len(shapes.machine.parts["profile"])
    return chunks(shapes.size, _MOST_AT_ONCE // max(corner_count, 1))


def density(batch: Batch) -> Floats:
    """The density of the shaped part's material in kg/m³, (designs or 1,)."""
    return batch[f"{batch.machine.material(batch.machine.carrier)}.density"]


def metal_volume(batch: Batch) -> Floats:
    """The volume in m³ of one empty bucket, or of the empty rotor, (designs or 1,)."""
    if batch.machine.has("disc"):
        return batch.once(integrals_of_rotor).metal.volume
    return batch.once(integrals_of_bucket).volume


def bucket_moment(batch: Batch, power: int) -> Floats:
    """An empty bucket's mass, first moment or polar inertia, for a `power` of 0, 1 or 2.

    They are about the spin axis, in kg·mᵖ, (designs or 1,).
    """
    integrals = batch.once(integrals_of_bucket)
    if power == 2:
        return density(batch) * (integrals.xx + integrals.yy)
    return density(batch) * (integrals.volume, integrals.x)[power]


def bucket_axial_moment(batch: Batch) -> Floats:
    """∫ z² dm of an empty bucket in kg·m², with z along the spin axis, (designs or 1,)."""
    return density(batch) * batch.once(integrals_of_bucket).zz


def bucket_pivot_inertia(batch: Batch) -> Floats:
    """An empty bucket's inertia about its pin, in kg·m², (designs or 1,)."""
    integrals = batch.once(integrals_of_bucket)
    pivot = batch["bucket.shape.pivot_radius"]
    along_axis = integrals.xx - 2 * pivot * integrals.x + pivot**2 * integrals.volume
    return np.asarray(density(batch) * (along_axis + integrals.zz))


def rated_load(batch: Batch) -> Floats:
    """The mass in kg of the filling of all cavities, (designs or 1,)."""
    return batch.get(FILL_DENSITY, 0.0) * batch.once(integrals_of_rotor).filling.volume


def fill_density(batch: Batch, load: Floats) -> Floats:
    """The density in kg/m³ at which the filling has the mass `load`. Its level stays as it is."""
    if not has_cavities(batch.machine):
        return np.zeros_like(load)
    return load / batch.once(integrals_of_rotor).filling.volume


def rotor_moment(batch: Batch, power: int, load: Floats) -> Floats:
    """∫ rᵖ dm of a rotor and its filling.

    Parameters
    ----------
    batch
        The designs.
    power
        p: 0, 1 or 2.
    load
        The filling's mass in kg: (designs or 1,), or (runs, designs or 1).

    Returns
    -------
    The moment in kg·mᵖ, in the shape of the `load`.
    """
    integrals = batch.once(integrals_of_rotor)
    of_metal = density(batch) * integrals.metal.radial(power)
    return of_metal + fill_density(batch, load) * integrals.filling.radial(power)


def rotor_centre_height(batch: Batch, load: Floats) -> Floats:
    """The height in m of the centre of mass of a rotor with a `load` in kg, (designs or 1,)."""
    integrals = batch.once(integrals_of_rotor)
    moment = density(batch) * integrals.metal.z + fill_density(batch, load) * integrals.filling.z
    return moment / rotor_moment(batch, 0, load)


def rotor_axial_moment(batch: Batch, load: Floats) -> Floats:
    """∫ z² dm in kg·m² about the centre of mass of a rotor with a `load` in kg, (designs or 1,).

    The diametral inertia is this plus half the polar inertia.
    """
    integrals = batch.once(integrals_of_rotor)
    moment = density(batch) * integrals.metal.zz + fill_density(batch, load) * integrals.filling.zz
    mass = rotor_moment(batch, 0, load)
    return np.where(mass > 0, moment - mass * rotor_centre_height(batch, load) ** 2, 0.0)


def _rotor_integrals(shape: RotorShape) -> RotorIntegrals:
    turned = turned_moments(shape.radii, shape.heights)
    area = np.abs(signed_area(shape.radii, shape.heights))
    if shape.cavities is None:
        nothing = turned.without(turned)
        return RotorIntegrals(turned, nothing, nothing, area, nothing.volume, nothing.volume)
    cavities = cavity_integrals(shape.radii, shape.heights, shape.cavities)
    return RotorIntegrals(
        metal=turned.without(cavities.hollow),
        hollow=cavities.hollow,
        filling=cavities.filling,
        net_area=area - cavities.section,
        spread=cavities.spread,
        cavity_length=cavities.length,
    )


# A shape that cannot exist may give NaN. Its checks fail it with a reason.
@np.errstate(all="ignore")
def _in_chunks(shapes: Batch, compute: Callable[[Batch], Record]) -> Record:
    records = [compute(shapes.take(rows)) for rows in shape_chunks(shapes)]
    joined: Record = _joined(records)
    return joined


def _joined(records: list[Any]) -> Any:
    """Arrays, or dataclasses of them, one after the other."""
    first = records[0]
    if not is_dataclass(first):
        return np.concatenate(records)
    record_type: Any = type(first)
    columns = [[getattr(record, field.name) for record in records] for field in fields(first)]
    return record_type(*[_joined(column) for column in columns])
