"""The tables of a machine file. Each input's unit, limits and description stand here, once."""

import math
from typing import Annotated, Literal

from pydantic import Field

from spinward import units as u
from spinward.io.validation import Table
from spinward.models.machine import Limits
from spinward.models.machine_file.fields import (
    ANY,
    FRACTION,
    NOT_NEGATIVE,
    ORDERS,
    POSITIVE,
    Assumed,
    Axis,
    Name,
    Place,
    Position,
    Quantity,
)
from spinward.models.machine_file.materials import Material
from spinward.models.machine_file.schema_devices import Balancer, Drive, Swing
from spinward.models.machine_file.schema_rotor import Bucket, Disc, Duty, Life
from spinward.models.machine_file.schema_supports import Bearing, Mounts, Pedestal

Q = Quantity


class Operation(Table):
    speed: Annotated[float | None, Q(u.SPEED, POSITIVE, "Top running speed")] = None
    min_speed: Annotated[
        float | None, Q(u.SPEED, NOT_NEGATIVE, "Lowest running speed", "speed")
    ] = None
    run_up: Annotated[float | None, Q(u.TIME, NOT_NEGATIVE, "Time from rest to speed")] = None
    hold: Annotated[float | None, Q(u.TIME, NOT_NEGATIVE, "Time at speed in one run")] = None
    run_down: Annotated[float | None, Q(u.TIME, NOT_NEGATIVE, "Time from speed to rest")] = None
    runs_per_year: Annotated[float | None, Q(u.NUMBER, POSITIVE, "Runs in a year")] = None
    ramp: Literal["stress", "speed"] = "stress"
    orders: Annotated[tuple[float, ...], Axis(u.NUMBER, ORDERS, fewest=1)] = (1.0,)
    separation: Annotated[
        float, Q(u.SHARE, Limits(at_least=0, below=1), "Separation that a free speed zone keeps")
    ] = 0.15


class Beam(Table):
    theory: Literal["timoshenko", "euler-bernoulli"] = "timoshenko"
    shaft_mass: bool = True


class Tube(Table):
    """A switch that is left out takes the value of the beam theory."""

    diameter: Annotated[float, Q(u.LENGTH, POSITIVE, "Outer diameter at the lower end")]
    bore: Annotated[float, Q(u.LENGTH, NOT_NEGATIVE, "Inner diameter at the lower end")] = 0.0
    end_diameter: Annotated[
        float | None, Q(u.LENGTH, POSITIVE, "Outer diameter at the upper end", "diameter")
    ] = None
    end_bore: Annotated[
        float | None, Q(u.LENGTH, NOT_NEGATIVE, "Inner diameter at the upper end", "bore")
    ] = None
    material: Name
    shear_factor: Annotated[
        float | None, Q(u.NUMBER, POSITIVE, "Shear factor κ, in place of Cowper's")
    ] = None
    shear_deformation: bool | None = None
    rotary_inertia: bool | None = None
    gyroscopic: bool | None = None


class Section(Tube):
    name: Name | None = None
    length: Annotated[float, Q(u.LENGTH, POSITIVE, "Length of the section")]
    notch_factor: Annotated[
        float, Assumed(u.NUMBER, Limits(at_least=1), "Fatigue notch factor of its steps and seats")
    ] = 2.0
    elements: Annotated[int, Field(ge=1, le=1000)] | None = None
    layer: list[Tube] = Field(default_factory=list)


class Body(Table):
    name: Name | None = None
    at: Annotated[Place, Position()]
    mass: Annotated[float, Q(u.MASS, NOT_NEGATIVE, "Mass, without buckets or disc")]
    diametral_inertia: Annotated[float, Q(u.INERTIA, NOT_NEGATIVE, "Inertia about a diameter")] = (
        0.0
    )
    polar_inertia: Annotated[float, Q(u.INERTIA, NOT_NEGATIVE, "Inertia about the axis")] = 0.0
    eccentricity: Annotated[float, Q(u.LENGTH, NOT_NEGATIVE, "Offset of the centre of mass")] = 0.0
    grade: Annotated[float, Q(u.GRADE, NOT_NEGATIVE, "Balance grade, added to that offset")] = 0.0
    eccentricity_phase: Annotated[float, Q(u.ANGLE, ANY, "Direction of that offset")] = 0.0
    tilt: Annotated[float, Q(u.ANGLE, NOT_NEGATIVE, "Tilt of the principal axis")] = 0.0
    tilt_phase: Annotated[float, Q(u.ANGLE, ANY, "Direction of that tilt")] = 0.0


class Unbalance(Table):
    name: Name | None = None
    at: Annotated[Place, Position()]
    amount: Annotated[float, Q(u.UNBALANCE, NOT_NEGATIVE, "Mass times radius")] = 0.0
    grade: Annotated[
        float, Q(u.GRADE, NOT_NEGATIVE, "Balance grade of the whole rotor, added to that")
    ] = 0.0
    share: Annotated[float, Q(u.SHARE, FRACTION, "Share of the grade in this plane")] = 1.0
    phase: Annotated[float, Q(u.ANGLE, ANY, "Direction of the unbalance")] = 0.0


class Housing(Table):
    at: Annotated[Place, Position(description="Position of the centre of mass")]
    mass: Annotated[float, Q(u.MASS, NOT_NEGATIVE, "Mass of all that does not spin")]
    diametral_inertia: Annotated[float, Q(u.INERTIA, NOT_NEGATIVE, "Inertia about a diameter")] = (
        0.0
    )


class LargeAngle(Table):
    tilt: Annotated[
        float, Q(u.ANGLE, Limits(at_least=0, at_most=math.pi / 2), "Tilt at the release")
    ] = math.radians(10)
    tilt_rate: Annotated[float, Q(u.ANGULAR_RATE, ANY, "Rate of that tilt")] = 0.0
    precession_rate: Annotated[
        float, Q(u.ANGULAR_RATE, ANY, "Rate at which the tilt turns, with the spin")
    ] = 0.0


class Containment(Table):
    material: Name
    inner_radius: Annotated[float, Q(u.LENGTH, POSITIVE, "Inner radius of the shell")]
    height: Annotated[float, Q(u.LENGTH, POSITIVE, "Height of the shell")]
    thickness: Annotated[float, Q(u.LENGTH, POSITIVE, "Thickness of the shell")]
    contact_diameter: Annotated[float, Q(u.LENGTH, POSITIVE, "Diameter of the fragment's contact")]
    overspeed: Annotated[
        float, Q(u.NUMBER, Limits(at_least=1), "Speed at the burst over the running speed")
    ] = 1.0
    model_factor: Annotated[float, Q(u.NUMBER, POSITIVE, "Factor on the shell's capacity")] = 1.0
    stretch_strain: Annotated[
        float, Assumed(u.NUMBER, FRACTION, "Strain to which it stretches")
    ] = 0.035
    active_share: Annotated[float, Assumed(u.NUMBER, FRACTION, "Share of it that stretches")] = 0.25
    plug_strength: Annotated[
        float, Assumed(u.STRESS, POSITIVE, "Gd of the shear plug formula, for comparison")
    ] = 1300e6
    carried_by: Literal["frame", "housing"] = "frame"
    at: Annotated[Place | None, Position(description="Position of the shell's middle")] = None


class MachineFile(Table):
    format: int
    name: str | None = None
    operation: Operation = Field(default_factory=Operation)
    beam: Beam = Field(default_factory=Beam)
    materials: dict[str, Material] = Field(default_factory=dict)
    shaft: list[Section] = Field(min_length=1)
    body: list[Body] = Field(default_factory=list)
    unbalance: list[Unbalance] = Field(default_factory=list)
    bearing: list[Bearing] = Field(default_factory=list)
    pedestal: list[Pedestal] = Field(default_factory=list)
    housing: Housing | None = None
    mounts: Mounts | None = None
    large_angle: LargeAngle = Field(default_factory=LargeAngle)
    bucket: Bucket | None = None
    disc: Disc | None = None
    duty: list[Duty] = Field(default_factory=list)
    life: Life = Field(default_factory=Life)
    containment: Containment | None = None
    balancer: Balancer | None = None
    swing: Swing | None = None
    drive: Drive | None = None
