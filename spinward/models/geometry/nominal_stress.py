"""The mean stress over the net section at each region of a shaped part, in closed form."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.models.batch import Batch
from spinward.models.geometry.bucket import outside_radius
from spinward.models.geometry.properties import (
    density,
    integrals_of_rotor,
    integrate_buckets,
    rotor_moment,
)
from spinward.models.geometry.quadrature import gauss
from spinward.models.geometry.shapes import BucketShape, distinct_shapes


@dataclass(frozen=True)
class _Section:
    """What carries a region of a bucket, each (shapes,).

    Attributes
    ----------
    area
        The force on the section over its nominal stress, in m².
    carried
        ∫ x dV of the metal that hangs on it, in m⁴.
    """

    area: Floats
    carried: Floats


def nominal_stress(batch: Batch, region: str, speed: Floats, load: Floats) -> Floats:
    """The nominal stress of a region: the force through its net section, over that section.

    Every region of a rotor has the mean hoop stress, Ω² ∫ r dm / (2π A), with the area A of a
    radial cut through a cavity. A bucket's `seat` has the cut through the pin's hole, and its
    `fillet` the wall at the floor. Its `floor` has the stress at which a plate on a simple
    support collapses under an even pressure, 2 F / (3π t²). Any other region has the wall below the
    collar.

    Parameters
    ----------
    batch
        The designs.
    region
        The name of a hot spot.
    speed, load
        In rad/s and kg: (designs or 1,), or (runs, designs or 1). The load is that of one bucket,
        or the filling of all cavities.

    Returns
    -------
    The stress in Pa, in the shape of the arguments.
    """
    if batch.machine.has("disc"):
        net_area = batch.once(integrals_of_rotor).net_area
        return speed**2 * rotor_moment(batch, 1, load) / (2 * np.pi * net_area)
    shapes = batch.once(distinct_shapes)
    sections = shapes.batch.once(_bucket_sections)
    section = shapes.spread(sections.get(region, sections["step"]))
    first_moment = density(batch) * section.carried + load * batch["bucket.load_radius"]
    return speed**2 * first_moment / section.area


def _bucket_sections(shapes: Batch) -> dict[str, _Section]:
    shape = BucketShape.of(shapes)
    bore_area = np.pi * shape.inner_radius**2
    wall_area = np.pi * shape.outer_radius**2 - bore_area
    floor_moment = shape.floor * (shape.floor_top + shape.bottom) / 2
    below_wall = (bore_area + wall_area) * floor_moment
    step_end = np.minimum(shape.collar_end + shape.step, shape.floor_top)
    below_step = below_wall + wall_area * (shape.floor_top**2 - step_end**2) / 2
    return {
        "seat": _Section(_area_beside_pin(shape), shapes.once(integrate_buckets).x),
        "step": _Section(wall_area, below_step),
        "fillet": _Section(wall_area, below_wall),
        "floor": _Section(1.5 * np.pi * shape.floor**2, bore_area * floor_moment),
    }


def _area_beside_pin(shape: BucketShape) -> Floats:
    """The ring at the pin's axis, less the band that the hole takes, in m²."""
    inner = shape.inner_radius[:, None]
    outer = outside_radius(shape, shape.pivot_radius[:, None])
    z, heights = gauss(0, shape.pin_diameter / 2, 6)
    hole = 4 * heights * (np.sqrt(outer**2 - z**2) - np.sqrt(inner**2 - z**2))
    return np.asarray(np.pi * (outer**2 - inner**2)[:, 0] - hole.sum(axis=1))
