"""The tables of the buckets or the disc that carry the samples, of their duty and their life."""

from typing import Annotated, Literal

from pydantic import Field

from spinward import units as u
from spinward.io.validation import Table
from spinward.models.machine import Limits
from spinward.models.machine_file.fields import (
    ANY,
    AT_LEAST_ONE,
    FRACTION,
    NOT_NEGATIVE,
    POSITIVE,
    ZERO_TO_ONE,
    AssumedQuantity,
    Name,
    Quantity,
)
from spinward.models.machine_file.schema_shapes import BucketDimensions, RotorCavities, RotorProfile

_CONCENTRATION = Quantity(u.NUMBER, AT_LEAST_ONE, "Elastic stress concentration factor")
_STRESS_EMPTY = Quantity(u.STRESS, NOT_NEGATIVE, "Nominal stress without a load")
_STRESS_LOADED = Quantity(u.STRESS, POSITIVE, "Nominal stress with the reference load")


def _scatter_score(subject: str) -> Quantity:
    """A standard normal score, which a study draws to give a life its scatter."""
    return Quantity(u.NUMBER, ANY, f"Scatter of {subject}, in standard deviations")


class Life(Table):
    """Which rules and laws the life models use, and the scatter of the shaft's life."""

    notch_rule: Literal["makhutov", "neuber", "glinka"] = "makhutov"
    notch_stress: Literal["constant", "relaxing"] = "constant"
    stress_state: Literal["uniaxial", "multiaxial"] = "uniaxial"
    damage_law: Literal["coupled", "summed", "none"] = "coupled"
    fatigue_law: Literal["strain-life", "s-n"] | None = None
    shaft_score: Annotated[float, _scatter_score("the shaft's life")] = 0.0
    shaft_limit_score: Annotated[float, _scatter_score("the shaft's fatigue limit")] = 0.0


class Duty(Table):
    """A kind of run. What it leaves out is as in `[operation]`, and the load that of the rotor."""

    name: Name | None = None
    share: Annotated[float, Quantity(u.SHARE, ZERO_TO_ONE, "Its share of all runs")]
    speed: Annotated[
        float | None, Quantity(u.SPEED, POSITIVE, "Speed, by default the top speed")
    ] = None
    speed_share: Annotated[float, Quantity(u.SHARE, FRACTION, "Share of the top speed")] = 1.0
    load: Annotated[
        float | None, Quantity(u.MASS, NOT_NEGATIVE, "Load, by default the rotor's own")
    ] = None
    load_share: Annotated[
        float, Quantity(u.SHARE, Limits(at_least=0, at_most=5), "Share of the rotor's own load")
    ] = 1.0
    run_up: Annotated[
        float | None,
        Quantity(u.TIME, NOT_NEGATIVE, "Time from rest to speed"),
    ] = None
    hold: Annotated[float | None, Quantity(u.TIME, NOT_NEGATIVE, "Time at speed")] = None
    run_down: Annotated[
        float | None,
        Quantity(u.TIME, NOT_NEGATIVE, "Time from speed to rest"),
    ] = None


class StressedPoint(Table):
    """The local strength and the stress state where a crack would start."""

    strength_factor: Annotated[
        float,
        Quantity(u.NUMBER, POSITIVE, "Strength here over the material's, as across the grain"),
    ] = 1.0
    triaxiality: Annotated[float, Quantity(u.NUMBER, POSITIVE, "Rv of the damage law")] = 1.0


class Notch(StressedPoint):
    """A stressed point at a notch, with the ratios of its principal stresses."""

    second_stress_ratio: Annotated[
        float,
        Quantity(
            u.NUMBER, Limits(at_least=-1, at_most=1), "Second principal stress over the first"
        ),
    ] = 0.0
    # Three equal stresses would never yield.
    third_stress_ratio: Annotated[
        float,
        Quantity(u.NUMBER, Limits(at_least=-1, below=1), "Third principal stress over the first"),
    ] = 0.0


class SampleCarrier(Table):
    """What buckets and a disc share. `on` names the body that carries them."""

    on: Name
    material: Name
    load_mismatch: Annotated[float, Quantity(u.MASS, NOT_NEGATIVE, "Excess load on one side")] = 0.0
    creep_fatigue_score: Annotated[float, _scatter_score("creep-fatigue life")] = 0.0
    fatigue_score: Annotated[float, _scatter_score("fatigue life")] = 0.0
    stress_table: Name | None = None
    parameters: dict[str, str | float] = Field(default_factory=dict)
    stress_scale: Annotated[
        float, Quantity(u.NUMBER, POSITIVE, "Factor on every finite-element stress")
    ] = 1.0
    surface_score: Annotated[float, _scatter_score("the stress surface's error")] = 0.0


class ReferenceLoadCases(Table):
    """The speed and the load at which a bucket's nominal stresses were found."""

    speed: Annotated[float, Quantity(u.SPEED, POSITIVE, "Speed of the two reference load cases")]
    load: Annotated[float, Quantity(u.MASS, POSITIVE, "Load of the loaded reference case")]
    stress_empty: Annotated[float | None, _STRESS_EMPTY] = None
    stress_loaded: Annotated[float | None, _STRESS_LOADED] = None


class HotSpot(Notch):
    """A further place on a bucket at which a crack may start."""

    name: Name | None = None
    concentration: Annotated[float, _CONCENTRATION]
    stress_empty: Annotated[float, _STRESS_EMPTY]
    stress_loaded: Annotated[float, _STRESS_LOADED]


class Bucket(SampleCarrier, Notch):
    """The equal buckets of a swing-out rotor, and their load."""

    count: Annotated[
        float, Quantity(u.NUMBER, Limits(at_least=1, at_most=1000, whole=True), "Number of buckets")
    ]
    mass: Annotated[
        float | None, Quantity(u.MASS, POSITIVE, "Mass of one empty bucket at wall_scale 1")
    ] = None
    radius: Annotated[
        float | None, Quantity(u.LENGTH, POSITIVE, "Radius of its centre of mass, swung out")
    ] = None
    load: Annotated[float, Quantity(u.MASS, NOT_NEGATIVE, "Load in one bucket")]
    load_radius: Annotated[
        float, Quantity(u.LENGTH, POSITIVE, "Radius of the load's centre of mass")
    ]
    width: Annotated[
        float | None, Quantity(u.LENGTH, POSITIVE, "Its size along the spin axis, swung out")
    ] = None
    floor_area: Annotated[
        float | None, Quantity(u.AREA, POSITIVE, "Area that the load presses on")
    ] = None
    concentration: Annotated[float | None, _CONCENTRATION] = None
    wall_scale: Annotated[
        float, Quantity(u.NUMBER, POSITIVE, "Factor on the wall's section and mass")
    ] = 1.0
    shape: BucketDimensions | None = None
    reference: ReferenceLoadCases | None = None
    hot_spot: list[HotSpot] = Field(default_factory=list)


class Disc(SampleCarrier, StressedPoint):
    """A fixed-angle rotor: a disc that carries its load, or else a shape with its cavities."""

    outer_radius: Annotated[
        float | None, Quantity(u.LENGTH, POSITIVE, "Outer radius of the disc")
    ] = None
    inner_radius: Annotated[
        float | None, Quantity(u.LENGTH, NOT_NEGATIVE, "Radius of its bore; 0 if solid")
    ] = None
    height: Annotated[float | None, Quantity(u.LENGTH, POSITIVE, "Height of the disc")] = None
    load: Annotated[float, Quantity(u.MASS, NOT_NEGATIVE, "All tubes and samples together")] = 0.0
    load_radius: Annotated[
        float | None,
        Quantity(
            u.LENGTH, POSITIVE, "Radius of the load's centres of mass", follows="outer_radius"
        ),
    ] = None
    net_section: Annotated[
        float,
        Quantity(u.SHARE, FRACTION, "Share of a section through the axis that cavities leave"),
    ] = 1.0
    concentration: Annotated[
        float, Quantity(u.NUMBER, AT_LEAST_ONE, "Factor on its peak stress, for cavities and keys")
    ] = 1.0
    burst_factor: Annotated[
        float,
        AssumedQuantity(u.NUMBER, FRACTION, "Mean hoop stress at burst over the ultimate strength"),
    ] = 0.9
    shape: RotorProfile | None = None
    cavities: RotorCavities | None = None
