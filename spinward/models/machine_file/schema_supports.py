"""The tables of bearings, pedestals and mounts.

A support's force is −K q − C q' − M q'', for its stretch q = (x, y). So `stiffness_xy` is the force
along x for a stretch along y.
"""

from typing import Annotated, Literal

from spinward import units as u
from spinward.io.validation import Table
from spinward.models.machine import Limits
from spinward.models.machine_file.fields import (
    ANY,
    NOT_NEGATIVE,
    POSITIVE,
    UP_TO_RIGID,
    ZERO_TO_ONE,
    AnchoredPosition,
    AssumedQuantity,
    Axis,
    Name,
    Position,
    Quantity,
    Tabulated,
)

# One value, or one for each point of the support's `speeds` or `frequencies`.
Coefficient = float | tuple[float, ...]
AxisPoints = tuple[float, ...] | None


class Spring(Table):
    """The radial stiffness and damping of a support, constant or against speed or frequency."""

    stiffness: Annotated[Coefficient, Tabulated(u.STIFFNESS, UP_TO_RIGID, "Radial stiffness")] = 0.0
    stiffness_xx: Annotated[
        Coefficient | None, Tabulated(u.STIFFNESS, ANY, "Stiffness in x", follows="stiffness")
    ] = None
    stiffness_yy: Annotated[
        Coefficient | None, Tabulated(u.STIFFNESS, ANY, "Stiffness in y", follows="stiffness")
    ] = None
    stiffness_xy: Annotated[
        Coefficient, Tabulated(u.STIFFNESS, ANY, "Force in x for a stretch in y")
    ] = 0.0
    stiffness_yx: Annotated[
        Coefficient, Tabulated(u.STIFFNESS, ANY, "Force in y for a stretch in x")
    ] = 0.0
    damping: Annotated[
        Coefficient, Tabulated(u.DAMPING, NOT_NEGATIVE, "Radial viscous damping")
    ] = 0.0
    damping_xx: Annotated[
        Coefficient | None, Tabulated(u.DAMPING, ANY, "Damping in x", follows="damping")
    ] = None
    damping_yy: Annotated[
        Coefficient | None, Tabulated(u.DAMPING, ANY, "Damping in y", follows="damping")
    ] = None
    damping_xy: Annotated[
        Coefficient, Tabulated(u.DAMPING, ANY, "Force in x for a velocity in y")
    ] = 0.0
    damping_yx: Annotated[
        Coefficient, Tabulated(u.DAMPING, ANY, "Force in y for a velocity in x")
    ] = 0.0
    # At 1 and above, a mode has no frequency of its own at which to take the equivalent damper.
    loss_factor: Annotated[
        Coefficient,
        Tabulated(u.NUMBER, Limits(at_least=0, below=1), "Loss factor of its stiffnesses"),
    ] = 0.0
    stiffness_scale: Annotated[
        float, Quantity(u.NUMBER, POSITIVE, "Factor on all its stiffnesses")
    ] = 1.0
    damping_scale: Annotated[
        float, Quantity(u.NUMBER, NOT_NEGATIVE, "Factor on all its dampers")
    ] = 1.0
    speeds: Annotated[AxisPoints, Axis(u.SPEED, NOT_NEGATIVE)] = None
    frequencies: Annotated[AxisPoints, Axis(u.FREQUENCY, NOT_NEGATIVE)] = None
    interpolation: Literal["pchip", "linear"] = "pchip"
    extrapolation: Literal["linear", "constant"] | None = None


class Support(Spring):
    """A spring at a position along the shaft, which may also resist tilt."""

    at: Annotated[AnchoredPosition, Position()]
    tilt_stiffness: Annotated[
        Coefficient, Tabulated(u.TILT_STIFFNESS, UP_TO_RIGID, "Tilt stiffness")
    ] = 0.0
    tilt_damping: Annotated[
        Coefficient, Tabulated(u.TILT_DAMPING, NOT_NEGATIVE, "Viscous tilt damping")
    ] = 0.0


class BearingRating(Table):
    """What the life of a rolling bearing needs. The defaults of X and Y suit a deep groove."""

    elements: Literal["ball", "roller"]
    dynamic_load: Annotated[float, Quantity(u.FORCE, POSITIVE, "Basic dynamic load rating C")]
    radial_load: Annotated[float, Quantity(u.FORCE, NOT_NEGATIVE, "Steady radial load")] = 0.0
    axial_load: Annotated[
        float, Quantity(u.FORCE, NOT_NEGATIVE, "Steady axial load, as a preload")
    ] = 0.0
    weight_share: Annotated[
        float, Quantity(u.SHARE, ZERO_TO_ONE, "Share of the rotor's weight on it")
    ] = 0.0
    radial_factor: Annotated[
        float, AssumedQuantity(u.NUMBER, POSITIVE, "X, under an axial load")
    ] = 0.56
    axial_factor: Annotated[
        float, AssumedQuantity(u.NUMBER, NOT_NEGATIVE, "Y, of the axial load")
    ] = 2.3
    life_factor: Annotated[
        float, Quantity(u.NUMBER, POSITIVE, "Factor on life, for lubrication")
    ] = 1.0
    weibull_shape: Annotated[
        float, AssumedQuantity(u.NUMBER, POSITIVE, "Weibull shape of its life")
    ] = 1.5
    score: Annotated[
        float, Quantity(u.NUMBER, ANY, "Scatter of its life, in standard deviations")
    ] = 0.0


class Bearing(Support):
    """A bearing or a seal. `on` names the pedestal that it stands on, if any."""

    name: Name | None = None
    on: Name | None = None
    rating: BearingRating | None = None
    added_mass_xx: Annotated[
        Coefficient, Tabulated(u.MASS, ANY, "Inertia of a fluid film in x")
    ] = 0.0
    added_mass_yy: Annotated[
        Coefficient, Tabulated(u.MASS, ANY, "Inertia of a fluid film in y")
    ] = 0.0
    added_mass_xy: Annotated[
        Coefficient, Tabulated(u.MASS, ANY, "Force in x for an acceleration in y")
    ] = 0.0
    added_mass_yx: Annotated[
        Coefficient, Tabulated(u.MASS, ANY, "Force in y for an acceleration in x")
    ] = 0.0


class Pedestal(Spring):
    """A mass on a spring under a bearing. `on` names another pedestal under it, if any."""

    name: Name | None = None
    on: Name | None = None
    mass: Annotated[float, Quantity(u.MASS, NOT_NEGATIVE, "Mass of the pedestal")]
    mass_x: Annotated[
        float | None, Quantity(u.MASS, NOT_NEGATIVE, "Mass that moves in x", follows="mass")
    ] = None
    mass_y: Annotated[
        float | None, Quantity(u.MASS, NOT_NEGATIVE, "Mass that moves in y", follows="mass")
    ] = None
    at: Annotated[
        AnchoredPosition | None, Position(description="Position of its centre of mass")
    ] = None


def _in_y(kind: u.Kind, key: str) -> Quantity:
    """A coupling's coefficient for deflection in y, where that differs from x."""
    words = key.replace("_", " ").capitalize()
    return Quantity(kind, NOT_NEGATIVE, f"{words} in y, if it differs from x", follows=key)


class Coupling(Table):
    """The springs and dampers of a flexible coupling, at the middle of its section."""

    stiffness: Annotated[
        float, Quantity(u.STIFFNESS, UP_TO_RIGID, "Stiffness against an offset of its ends")
    ]
    tilt_stiffness: Annotated[
        float, Quantity(u.TILT_STIFFNESS, UP_TO_RIGID, "Stiffness against an angle between them")
    ]
    damping: Annotated[
        float, Quantity(u.DAMPING, NOT_NEGATIVE, "Damping of the offset, which stands still")
    ] = 0.0
    tilt_damping: Annotated[
        float, Quantity(u.TILT_DAMPING, NOT_NEGATIVE, "Damping of the angle, which stands still")
    ] = 0.0
    torsional_stiffness: Annotated[
        float | None, Quantity(u.TILT_STIFFNESS, POSITIVE, "Stiffness in torsion, for a drive")
    ] = None
    stiffness_yy: Annotated[float | None, _in_y(u.STIFFNESS, "stiffness")] = None
    damping_yy: Annotated[float | None, _in_y(u.DAMPING, "damping")] = None
    tilt_stiffness_yy: Annotated[float | None, _in_y(u.TILT_STIFFNESS, "tilt_stiffness")] = None
    tilt_damping_yy: Annotated[float | None, _in_y(u.TILT_DAMPING, "tilt_damping")] = None
    ignore_length: bool = False


class SingleMount(Table):
    """The stiffness and damping of one of the equal mounts on a bolt circle."""

    shear_stiffness: Annotated[
        Coefficient, Tabulated(u.STIFFNESS, POSITIVE, "One mount's stiffness sideways")
    ]
    axial_stiffness: Annotated[
        Coefficient, Tabulated(u.STIFFNESS, POSITIVE, "One mount's stiffness upright")
    ]
    shear_damping: Annotated[
        Coefficient, Tabulated(u.DAMPING, NOT_NEGATIVE, "Its damping sideways")
    ] = 0.0
    axial_damping: Annotated[
        Coefficient, Tabulated(u.DAMPING, NOT_NEGATIVE, "Its damping upright")
    ] = 0.0


class Mounts(Support):
    """The mounts under the housing: as a whole, or as equal ones on a bolt circle."""

    axial_stiffness: Annotated[
        Coefficient | None,
        Tabulated(u.STIFFNESS, UP_TO_RIGID, "Stiffness under the weight", follows="stiffness"),
    ] = None
    # Fewer than three would let the housing tip about the line through them.
    count: Annotated[
        float | None, Quantity(u.NUMBER, Limits(at_least=3, whole=True), "Number of mounts")
    ] = None
    bolt_circle_diameter: Annotated[
        float | None, Quantity(u.LENGTH, POSITIVE, "Diameter of the circle that they stand on")
    ] = None
    each: SingleMount | None = None
