"""The tables of a machine file. Each input's unit, limits and description stand here, once."""

import math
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
    AnchoredPosition,
    AssumedQuantity,
    Axis,
    Name,
    Position,
    Quantity,
)
from spinward.models.machine_file.materials import Material
from spinward.models.machine_file.schema_containment import Containment, Frame
from spinward.models.machine_file.schema_devices import Balancer, Drive, Swing
from spinward.models.machine_file.schema_excitation import ORDER_LIMITS, Excitation
from spinward.models.machine_file.schema_rotor import Bucket, Disc, Duty, Life
from spinward.models.machine_file.schema_supports import Bearing, Coupling, Mounts, Pedestal

# The top-level tables that describe parts: those in single brackets, and those in double ones.
SINGLE_TABLES = (
    "operation",
    "beam",
    "housing",
    "mounts",
    "large_angle",
    "bucket",
    "disc",
    "life",
    "containment",
    "frame",
    "balancer",
    "swing",
    "drive",
)
REPEATED_TABLES = ("shaft", "body", "unbalance", "excitation", "bearing", "pedestal", "duty")

_LOSS_FACTOR_LIMITS = Limits(at_least=0, below=1)
_SEAT_STIFFNESS_LIMITS = Limits(above=0, rigid=True)


class Operation(Table):
    """The running speeds and the times of a run."""

    speed: Annotated[float | None, Quantity(u.SPEED, POSITIVE, "Top running speed")] = None
    min_speed: Annotated[
        float | None, Quantity(u.SPEED, NOT_NEGATIVE, "Lowest running speed", follows="speed")
    ] = None
    run_up: Annotated[
        float | None,
        Quantity(u.TIME, NOT_NEGATIVE, "Time from rest to speed"),
    ] = None
    hold: Annotated[float | None, Quantity(u.TIME, NOT_NEGATIVE, "Time at speed in one run")] = None
    run_down: Annotated[
        float | None,
        Quantity(u.TIME, NOT_NEGATIVE, "Time from speed to rest"),
    ] = None
    runs_per_year: Annotated[float | None, Quantity(u.NUMBER, POSITIVE, "Runs in a year")] = None
    required_life: Annotated[
        float | None, Quantity(u.NUMBER, POSITIVE, "Runs that the rotor must last safely")
    ] = None
    ramp: Literal["stress", "speed"] = "stress"
    orders: Annotated[tuple[float, ...], Axis(u.NUMBER, ORDER_LIMITS, min_length=1)] = (1.0,)
    separation: Annotated[
        float,
        Quantity(u.SHARE, Limits(at_least=0, below=1), "Separation that a free speed zone keeps"),
    ] = 0.15


class Beam(Table):
    """The beam theory of the shaft, and whether its own mass counts."""

    theory: Literal["timoshenko", "euler-bernoulli"] = "timoshenko"
    shaft_mass: bool = True


class Tube(Table):
    """A solid or hollow cross-section. A switch that is left out follows the beam theory."""

    diameter: Annotated[float, Quantity(u.LENGTH, POSITIVE, "Outer diameter at the lower end")]
    bore: Annotated[
        float,
        Quantity(u.LENGTH, NOT_NEGATIVE, "Inner diameter at the lower end"),
    ] = 0.0
    end_diameter: Annotated[
        float | None,
        Quantity(u.LENGTH, POSITIVE, "Outer diameter at the upper end", follows="diameter"),
    ] = None
    end_bore: Annotated[
        float | None,
        Quantity(u.LENGTH, NOT_NEGATIVE, "Inner diameter at the upper end", follows="bore"),
    ] = None
    material: Name
    axial_force: Annotated[
        float, Quantity(u.FORCE, ANY, "Steady force along it: tension, or compression if negative")
    ] = 0.0
    shear_factor: Annotated[
        float | None, Quantity(u.NUMBER, POSITIVE, "Shear factor κ, in place of Cowper's")
    ] = None
    shear_deformation: bool | None = None
    rotary_inertia: bool | None = None
    gyroscopic: bool | None = None


class Layer(Tube):
    """A tube around a section. On a fixed mesh it may have other damping than that section."""

    mass_damping: Annotated[
        float | None, Quantity(u.RATE, NOT_NEGATIVE, "Its own, in place of the section's")
    ] = None
    stiffness_damping: Annotated[
        float | None, Quantity(u.TIME, NOT_NEGATIVE, "Its own, in place of the section's")
    ] = None


class ShaftSection(Tube):
    """One length of the shaft, from its lower end: a beam with any layers, or else a coupling."""

    name: Name | None = None
    material: Name | None = None  # type: ignore[assignment]
    length: Annotated[float, Quantity(u.LENGTH, POSITIVE, "Length of the section")]
    notch_factor: Annotated[
        float,
        AssumedQuantity(u.NUMBER, AT_LEAST_ONE, "Fatigue notch factor of its steps and seats"),
    ] = 2.0
    rotating_damping: Annotated[
        float, Quantity(u.TIME, NOT_NEGATIVE, "Damping that spins with it, over its stiffness")
    ] = 0.0
    rotating_loss_factor: Annotated[
        float, Quantity(u.NUMBER, _LOSS_FACTOR_LIMITS, "Loss factor that spins with it")
    ] = 0.0
    mass_damping: Annotated[
        float, Quantity(u.RATE, NOT_NEGATIVE, "Damping that stands still, over its mass")
    ] = 0.0
    stiffness_damping: Annotated[
        float, Quantity(u.TIME, NOT_NEGATIVE, "Damping that stands still, over its stiffness")
    ] = 0.0
    elements: Annotated[int, Field(ge=1, le=1000)] | None = None
    layer: list[Layer] = Field(default_factory=list)
    coupling: Coupling | None = None


class Seat(Table):
    """The joint between a body and the shaft, such as a taper or a spline. It spins with both."""

    stiffness: Annotated[
        float, Quantity(u.STIFFNESS, _SEAT_STIFFNESS_LIMITS, "Radial stiffness of the seat")
    ] = math.inf
    tilt_stiffness: Annotated[
        float, Quantity(u.TILT_STIFFNESS, _SEAT_STIFFNESS_LIMITS, "Tilt stiffness of the seat")
    ] = math.inf
    rotating_damping: Annotated[
        float, Quantity(u.TIME, NOT_NEGATIVE, "Damping that spins with it, over its stiffness")
    ] = 0.0
    rotating_loss_factor: Annotated[
        float, Quantity(u.NUMBER, _LOSS_FACTOR_LIMITS, "Loss factor that spins with it")
    ] = 0.0


class Body(Table):
    """A rigid body that spins with the shaft, such as the rotor or the motor's armature."""

    name: Name | None = None
    at: Annotated[AnchoredPosition, Position()]
    mass: Annotated[float, Quantity(u.MASS, NOT_NEGATIVE, "Mass, without buckets or disc")]
    diametral_inertia: Annotated[
        float, Quantity(u.INERTIA, NOT_NEGATIVE, "Inertia about a diameter")
    ] = 0.0
    polar_inertia: Annotated[
        float,
        Quantity(u.INERTIA, NOT_NEGATIVE, "Inertia about the axis"),
    ] = 0.0
    eccentricity: Annotated[
        float, Quantity(u.LENGTH, NOT_NEGATIVE, "Offset of the centre of mass")
    ] = 0.0
    grade: Annotated[
        float, Quantity(u.GRADE, NOT_NEGATIVE, "Balance grade, added to that offset")
    ] = 0.0
    eccentricity_phase: Annotated[float, Quantity(u.ANGLE, ANY, "Direction of that offset")] = 0.0
    tilt: Annotated[float, Quantity(u.ANGLE, NOT_NEGATIVE, "Tilt of the principal axis")] = 0.0
    tilt_phase: Annotated[float, Quantity(u.ANGLE, ANY, "Direction of that tilt")] = 0.0
    seat: Seat | None = None


class Unbalance(Table):
    """An unbalance on the shaft, as an amount, a balance grade, or both."""

    name: Name | None = None
    at: Annotated[AnchoredPosition, Position()]
    amount: Annotated[float, Quantity(u.UNBALANCE, NOT_NEGATIVE, "Mass times radius")] = 0.0
    grade: Annotated[
        float, Quantity(u.GRADE, NOT_NEGATIVE, "Balance grade of the whole rotor, added to that")
    ] = 0.0
    share: Annotated[float, Quantity(u.SHARE, FRACTION, "Share of the grade in this plane")] = 1.0
    phase: Annotated[float, Quantity(u.ANGLE, ANY, "Direction of the unbalance")] = 0.0


class Housing(Table):
    """The rigid body that holds the bearings, and stands on the mounts."""

    at: Annotated[AnchoredPosition, Position(description="Position of the centre of mass")]
    mass: Annotated[float, Quantity(u.MASS, NOT_NEGATIVE, "Mass of all that does not spin")]
    diametral_inertia: Annotated[
        float, Quantity(u.INERTIA, NOT_NEGATIVE, "Inertia about a diameter")
    ] = 0.0


class LargeAngle(Table):
    """The initial conditions for the rotor's motion at a large tilt."""

    tilt: Annotated[
        float, Quantity(u.ANGLE, Limits(at_least=0, at_most=math.pi / 2), "Tilt at the release")
    ] = math.radians(10)
    tilt_rate: Annotated[float, Quantity(u.ANGULAR_RATE, ANY, "Rate of that tilt")] = 0.0
    precession_rate: Annotated[
        float, Quantity(u.ANGULAR_RATE, ANY, "Rate at which the tilt turns, with the spin")
    ] = 0.0


class MachineFile(Table):
    """A centrifuge: its shaft, bodies, supports, rotor, shell and materials."""

    format: int
    name: str | None = None
    operation: Operation = Field(default_factory=Operation)
    beam: Beam = Field(default_factory=Beam)
    materials: dict[str, Material] = Field(default_factory=dict)
    shaft: list[ShaftSection] = Field(min_length=1)
    body: list[Body] = Field(default_factory=list)
    unbalance: list[Unbalance] = Field(default_factory=list)
    excitation: list[Excitation] = Field(default_factory=list)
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
    frame: Frame | None = None
    balancer: Balancer | None = None
    swing: Swing | None = None
    drive: Drive | None = None
