"""The tables of an auto-balancer, of buckets that swing, and of the drive."""

import math
from typing import Annotated, Literal

from spinward import units as u
from spinward.io.validation import Table
from spinward.models.machine import Limits
from spinward.models.machine_file.fields import (
    NOT_NEGATIVE,
    POSITIVE,
    ZERO_TO_ONE,
    AnchoredPosition,
    AssumedQuantity,
    Name,
    Position,
    Quantity,
)

_BETWEEN_ZERO_AND_ONE = Limits(above=0, below=1)


class Balancer(Table):
    """An automatic balancer: weights that are free to move around a race."""

    kind: Literal["ball", "roller", "pendulum"]
    at: Annotated[AnchoredPosition, Position()]
    count: Annotated[
        float, Quantity(u.NUMBER, Limits(at_least=2, at_most=64, whole=True), "Number of weights")
    ]
    mass: Annotated[float, Quantity(u.MASS, POSITIVE, "Mass of one weight")]
    radius: Annotated[
        float, Quantity(u.LENGTH, POSITIVE, "Radius at which the weights' centres run")
    ]
    drag: Annotated[
        float, Quantity(u.DAMPING, POSITIVE, "Force on one weight for its speed in the race")
    ]
    spread: Annotated[
        float | None,
        Quantity(
            u.NUMBER,
            ZERO_TO_ONE,
            "Spread p of the weights, in place of the worst",
        ),
    ] = None
    tolerance: Annotated[
        float,
        Quantity(u.SHARE, _BETWEEN_ZERO_AND_ONE, "What is left of a disturbance once settled"),
    ] = 0.05


class Swing(Table):
    """The pivots on which the buckets swing out as the rotor runs up."""

    pivot_radius: Annotated[
        float | None, Quantity(u.LENGTH, POSITIVE, "Radius of the buckets' pivots")
    ] = None
    inertia: Annotated[
        float | None, Quantity(u.INERTIA, POSITIVE, "Inertia of a loaded bucket about its pivot")
    ] = None
    damping: Annotated[
        float, Quantity(u.TILT_DAMPING, NOT_NEGATIVE, "Viscous damping of one pivot")
    ] = 0.0
    spin_drag: Annotated[
        float, Quantity(u.TILT_DAMPING, NOT_NEGATIVE, "Viscous drag on the spin")
    ] = 0.0
    tolerance: Annotated[
        float,
        Quantity(u.ANGLE, Limits(above=0, at_most=math.pi / 4), "Droop at which a bucket is level"),
    ] = math.radians(1)


class Drive(Table):
    """An electric or hydraulic motor, and the torsional system that it turns."""

    kind: Literal["electric", "hydraulic"]
    motor: Name | None = None
    load: Name | None = None
    torque: Annotated[float, Quantity(u.MOMENT, POSITIVE, "Most torque of the motor")]
    power: Annotated[float | None, Quantity(u.POWER, POSITIVE, "Most power of the motor")] = None
    motor_inertia: Annotated[
        float, Quantity(u.INERTIA, NOT_NEGATIVE, "Inertia of the motor, beyond its body's")
    ] = 0.0
    load_inertia: Annotated[
        float | None,
        Quantity(
            u.INERTIA, POSITIVE, "Inertia that is driven, in place of the rest of the rotor's"
        ),
    ] = None
    stiffness: Annotated[
        float | None,
        Quantity(
            u.TILT_STIFFNESS, POSITIVE, "Torsional stiffness between them, in place of the shaft's"
        ),
    ] = None
    damping: Annotated[
        float, Quantity(u.TILT_DAMPING, NOT_NEGATIVE, "Torsional damping between them")
    ] = 0.0
    motor_drag: Annotated[
        float, Quantity(u.TILT_DAMPING, NOT_NEGATIVE, "Viscous drag on the motor")
    ] = 0.0
    load_drag: Annotated[
        float, Quantity(u.TILT_DAMPING, NOT_NEGATIVE, "Viscous drag on the load")
    ] = 0.0
    load_torque: Annotated[
        float,
        Quantity(u.MOMENT, NOT_NEGATIVE, "Steady torque of the load"),
    ] = 0.0
    friction: Annotated[
        float,
        Quantity(
            u.SHARE, Limits(at_least=0, below=1), "Dry friction over the torques on the motor"
        ),
    ] = 0.0
    speed_step: Annotated[
        float | None, Quantity(u.SPEED, POSITIVE, "Step up to the top speed, by default 5 % of it")
    ] = None
    load_step: Annotated[
        float | None,
        Quantity(u.MOMENT, POSITIVE, "Step of the load's torque, by default 25 % of the motor's"),
    ] = None
    slip: Annotated[
        float,
        AssumedQuantity(
            u.SHARE,
            _BETWEEN_ZERO_AND_ONE,
            "Electric: drop in speed at full torque, over the top speed",
        ),
    ] = 0.05
    displacement: Annotated[
        float | None, Quantity(u.DISPLACEMENT, POSITIVE, "Hydraulic: the motor's displacement")
    ] = None
    supply_volume: Annotated[
        float | None, Quantity(u.VOLUME, POSITIVE, "Hydraulic: volume of the supply line")
    ] = None
    return_volume: Annotated[
        float | None,
        Quantity(
            u.VOLUME, POSITIVE, "Hydraulic: volume of the return line", follows="supply_volume"
        ),
    ] = None
    supply_compliance: Annotated[
        float | None,
        Quantity(
            u.COMPLIANCE, POSITIVE, "Hydraulic: that line's swell and the oil's, for a pressure"
        ),
    ] = None
    return_compliance: Annotated[
        float | None,
        Quantity(
            u.COMPLIANCE,
            POSITIVE,
            "Hydraulic: the same of the return line",
            follows="supply_compliance",
        ),
    ] = None
