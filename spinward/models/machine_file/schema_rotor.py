"""The tables of what carries the samples, buckets or a disc, and of how its life is reckoned."""

from typing import Annotated, Literal

from pydantic import Field

from spinward import units as u
from spinward.io.validation import Table
from spinward.models.machine import Limits
from spinward.models.machine_file.fields import (
    ANY,
    FRACTION,
    NOT_NEGATIVE,
    POSITIVE,
    Assumed,
    Name,
    Quantity,
)

Q = Quantity
Maybe = float | None
_CONCENTRATION = Q(u.NUMBER, Limits(at_least=1), "Elastic stress concentration factor")
_EMPTY = Q(u.STRESS, NOT_NEGATIVE, "Nominal stress without a load")
_LOADED = Q(u.STRESS, POSITIVE, "Nominal stress with the reference load")


def _score(of: str) -> Quantity:
    return Q(u.NUMBER, ANY, f"Scatter of {of}, in standard deviations")


class Life(Table):
    notch_rule: Literal["makhutov", "neuber", "glinka"] = "makhutov"
    notch_stress: Literal["constant", "relaxing"] = "constant"
    stress_state: Literal["uniaxial", "multiaxial"] = "uniaxial"
    damage_law: Literal["coupled", "summed", "none"] = "coupled"
    fatigue_law: Literal["strain-life", "s-n"] | None = None
    shaft_score: Annotated[float, _score("the shaft's life")] = 0.0
    shaft_limit_score: Annotated[float, _score("the shaft's fatigue limit")] = 0.0


class Duty(Table):
    """A kind of run. What it leaves out is as in `[operation]`, and the load that of the rotor."""

    name: Name | None = None
    share: Annotated[float, Q(u.SHARE, Limits(at_least=0, at_most=1), "Its share of all runs")]
    speed: Annotated[Maybe, Q(u.SPEED, POSITIVE, "Speed, by default the top speed")] = None
    speed_share: Annotated[float, Q(u.SHARE, FRACTION, "Share of the top speed")] = 1.0
    load: Annotated[Maybe, Q(u.MASS, NOT_NEGATIVE, "Load, by default the rotor's own")] = None
    load_share: Annotated[
        float, Q(u.SHARE, Limits(at_least=0, at_most=5), "Share of the rotor's own load")
    ] = 1.0
    run_up: Annotated[Maybe, Q(u.TIME, NOT_NEGATIVE, "Time from rest to speed")] = None
    hold: Annotated[Maybe, Q(u.TIME, NOT_NEGATIVE, "Time at speed")] = None
    run_down: Annotated[Maybe, Q(u.TIME, NOT_NEGATIVE, "Time from speed to rest")] = None


class Stressed(Table):
    strength_factor: Annotated[
        float, Q(u.NUMBER, POSITIVE, "Strength here over the material's, as across the grain")
    ] = 1.0
    triaxiality: Annotated[float, Q(u.NUMBER, POSITIVE, "Rv of the damage law")] = 1.0


class Notch(Stressed):
    second_stress_ratio: Annotated[
        float, Q(u.NUMBER, Limits(at_least=-1, at_most=1), "Second principal stress over the first")
    ] = 0.0
    # Three equal stresses would never yield.
    third_stress_ratio: Annotated[
        float, Q(u.NUMBER, Limits(at_least=-1, below=1), "Third principal stress over the first")
    ] = 0.0


class Carrier(Table):
    on: Name
    material: Name
    load_mismatch: Annotated[float, Q(u.MASS, NOT_NEGATIVE, "Excess load on one side")] = 0.0
    creep_fatigue_score: Annotated[float, _score("creep-fatigue life")] = 0.0
    fatigue_score: Annotated[float, _score("fatigue life")] = 0.0


class Reference(Table):
    speed: Annotated[float, Q(u.SPEED, POSITIVE, "Speed of the two reference load cases")]
    load: Annotated[float, Q(u.MASS, POSITIVE, "Load of the loaded reference case")]
    stress_empty: Annotated[Maybe, _EMPTY] = None
    stress_loaded: Annotated[Maybe, _LOADED] = None


class HotSpot(Notch):
    name: Name | None = None
    concentration: Annotated[float, _CONCENTRATION]
    stress_empty: Annotated[float, _EMPTY]
    stress_loaded: Annotated[float, _LOADED]


class Bucket(Carrier, Notch):
    count: Annotated[
        float, Q(u.NUMBER, Limits(at_least=1, at_most=1000, whole=True), "Number of buckets")
    ]
    mass: Annotated[float, Q(u.MASS, POSITIVE, "Mass of one empty bucket at wall_scale 1")]
    radius: Annotated[float, Q(u.LENGTH, POSITIVE, "Radius of its centre of mass, swung out")]
    load: Annotated[float, Q(u.MASS, NOT_NEGATIVE, "Load in one bucket")]
    load_radius: Annotated[float, Q(u.LENGTH, POSITIVE, "Radius of the load's centre of mass")]
    floor_area: Annotated[Maybe, Q(u.AREA, POSITIVE, "Area that the load presses on")] = None
    concentration: Annotated[Maybe, _CONCENTRATION] = None
    wall_scale: Annotated[float, Q(u.NUMBER, POSITIVE, "Factor on the wall's section and mass")] = (
        1.0
    )
    reference: Reference | None = None
    hot_spot: list[HotSpot] = Field(default_factory=list)


class Disc(Carrier, Stressed):
    outer_radius: Annotated[float, Q(u.LENGTH, POSITIVE, "Outer radius of the disc")]
    inner_radius: Annotated[float, Q(u.LENGTH, NOT_NEGATIVE, "Radius of its bore; 0 if solid")]
    height: Annotated[float, Q(u.LENGTH, POSITIVE, "Height of the disc")]
    load: Annotated[float, Q(u.MASS, NOT_NEGATIVE, "All tubes and samples together")] = 0.0
    load_radius: Annotated[
        Maybe, Q(u.LENGTH, POSITIVE, "Radius of the load's centres of mass", "outer_radius")
    ] = None
    net_section: Annotated[
        float, Q(u.SHARE, FRACTION, "Share of a section through the axis that cavities leave")
    ] = 1.0
    concentration: Annotated[
        float, Q(u.NUMBER, Limits(at_least=1), "Factor on its peak stress, for cavities and keys")
    ] = 1.0
    burst_factor: Annotated[
        float, Assumed(u.NUMBER, FRACTION, "Mean hoop stress at burst over the ultimate strength")
    ] = 0.9
