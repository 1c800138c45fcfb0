"""What follows from a shape, as outputs."""

from collections.abc import Callable, Mapping, Set

import numpy as np

from spinward import units as u
from spinward.arrays import Floats
from spinward.caveats import Caveat
from spinward.models.batch import Batch
from spinward.models.geometry import properties
from spinward.models.geometry.properties import integrals_of_bucket, integrals_of_rotor
from spinward.models.geometry.shapes import has_cavities, has_shape
from spinward.models.machine import Machine
from spinward.models.model import Model, Output, Remark

_NO_LOAD = np.zeros(1)


def _outputs(machine: Machine) -> dict[str, Output]:
    """A part without a shape has inputs of many of these names, and so none of the outputs."""
    if not has_shape(machine):
        return {}
    needs = (f"{machine.material(machine.carrier)}.density",)
    if machine.has("bucket"):
        return {
            "bucket.mass": Output(u.MASS, "Mass of one empty bucket", needs),
            "bucket.radius": Output(u.LENGTH, "Radius of its centre of mass, swung out"),
            "bucket.polar_inertia": Output(u.INERTIA, "Its inertia about the spin axis", needs),
            "bucket.pivot_inertia": Output(u.INERTIA, "Its inertia about its pin", needs),
            "bucket.width": Output(u.LENGTH, "Its size along the spin axis, swung out"),
            "bucket.floor_area": Output(u.AREA, "Area that the load presses on"),
            "bucket.outer_radius": Output(u.LENGTH, "Radius of its outer corner, swung out"),
            "bucket.swept_radius": Output(u.LENGTH, "Farthest that it reaches as it swings out"),
            "bucket.volume": Output(u.VOLUME, "Inner volume of one bucket", higher_is_better=True),
        }
    outputs = {
        "disc.empty_mass": Output(u.MASS, "Mass of the empty rotor", needs),
        "disc.centre_height": Output(u.LENGTH, "Height of the empty rotor's centre of mass"),
        "disc.polar_inertia": Output(u.INERTIA, "Polar inertia of the empty rotor", needs),
        "disc.diametral_inertia": Output(u.INERTIA, "Diametral inertia of the empty rotor", needs),
        "disc.outer_radius": Output(u.LENGTH, "Outer radius of the rotor"),
        "disc.inner_radius": Output(u.LENGTH, "Radius of its bore; 0 if solid"),
        "disc.height": Output(u.LENGTH, "Height of the rotor"),
        "disc.middle_offset": Output(
            u.LENGTH, "Middle of that height above the loaded centre of mass", needs
        ),
    }
    if has_cavities(machine):
        outputs |= {
            "disc.load": Output(u.MASS, "Mass of the filling of all cavities"),
            "disc.load_radius": Output(u.LENGTH, "Mean radius of the filling"),
            "disc.volume": Output(u.VOLUME, "Inner volume of all cavities", higher_is_better=True),
            "disc.fill_volume": Output(u.VOLUME, "Volume of their filling", higher_is_better=True),
        }
    return outputs


def _centre_height(batch: Batch) -> Floats:
    metal = batch.once(integrals_of_rotor).metal
    return metal.z / metal.volume


def _diametral_inertia(batch: Batch) -> Floats:
    polar = properties.rotor_moment(batch, 2, _NO_LOAD)
    return polar / 2 + properties.rotor_axial_moment(batch, _NO_LOAD)


# The other outputs are read from the batch, as the models read them.
_FORMULAS: dict[str, Callable[[Batch], Floats]] = {
    "bucket.polar_inertia": lambda batch: properties.bucket_moment(batch, 2),
    "bucket.pivot_inertia": properties.bucket_pivot_inertia,
    "bucket.volume": lambda batch: batch.once(integrals_of_bucket).inner_volume,
    "disc.empty_mass": lambda batch: properties.rotor_moment(batch, 0, _NO_LOAD),
    "disc.centre_height": _centre_height,
    "disc.polar_inertia": lambda batch: properties.rotor_moment(batch, 2, _NO_LOAD),
    "disc.diametral_inertia": _diametral_inertia,
    "disc.volume": lambda batch: batch.once(integrals_of_rotor).hollow.volume,
    "disc.fill_volume": lambda batch: batch.once(integrals_of_rotor).filling.volume,
}


def _compute(batch: Batch, wanted: Set[str]) -> dict[str, Floats]:
    return {name: _FORMULAS[name](batch) if name in _FORMULAS else batch[name] for name in wanted}


def _remarks(batch: Batch, values: Mapping[str, float]) -> list[Remark | Caveat]:
    machine = batch.machine
    if machine.has("bucket"):
        return [Remark("The bucket's mass and inertia are those of its shape, without its pin.")]
    text = (
        "The rotor's mass and inertias are those of its shape. Its centre of mass, with the load, "
        f"lies at body.{machine.choices['disc.on']}.at."
    )
    if has_cavities(machine):
        text += " The load fills the cavities from min_radius outwards, and ends at their mouths."
    return [Remark(text)]


MODEL = Model(_outputs, _compute, _remarks)
