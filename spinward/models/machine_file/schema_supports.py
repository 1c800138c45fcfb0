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
    Assumed,
    Axis,
    Name,
    Place,
    Position,
    Quantity,
    Tabulated,
)

Q, T = Quantity, Tabulated
Values = float | tuple[float, ...]
Points = tuple[float, ...] | None


class Spring(Table):
    stiffness: Annotated[Values, T(u.STIFFNESS, UP_TO_RIGID, "Radial stiffness")] = 0.0
    stiffness_xx: Annotated[Values | None, T(u.STIFFNESS, ANY, "Stiffness in x", "stiffness")] = (
        None
    )
    stiffness_yy: Annotated[Values | None, T(u.STIFFNESS, ANY, "Stiffness in y", "stiffness")] = (
        None
    )
    stiffness_xy: Annotated[Values, T(u.STIFFNESS, ANY, "Force in x for a stretch in y")] = 0.0
    stiffness_yx: Annotated[Values, T(u.STIFFNESS, ANY, "Force in y for a stretch in x")] = 0.0
    damping: Annotated[Values, T(u.DAMPING, NOT_NEGATIVE, "Radial viscous damping")] = 0.0
    damping_xx: Annotated[Values | None, T(u.DAMPING, ANY, "Damping in x", "damping")] = None
    damping_yy: Annotated[Values | None, T(u.DAMPING, ANY, "Damping in y", "damping")] = None
    damping_xy: Annotated[Values, T(u.DAMPING, ANY, "Force in x for a velocity in y")] = 0.0
    damping_yx: Annotated[Values, T(u.DAMPING, ANY, "Force in y for a velocity in x")] = 0.0
    # At 1 and above, a mode has no frequency of its own at which to take the equivalent damper.
    loss_factor: Annotated[
        Values, T(u.NUMBER, Limits(at_least=0, below=1), "Loss factor of its stiffnesses")
    ] = 0.0
    stiffness_scale: Annotated[float, Q(u.NUMBER, POSITIVE, "Factor on all its stiffnesses")] = 1.0
    damping_scale: Annotated[float, Q(u.NUMBER, NOT_NEGATIVE, "Factor on all its dampers")] = 1.0
    speeds: Annotated[Points, Axis(u.SPEED, NOT_NEGATIVE)] = None
    frequencies: Annotated[Points, Axis(u.FREQUENCY, NOT_NEGATIVE)] = None
    interpolation: Literal["pchip", "linear"] = "pchip"
    extrapolation: Literal["linear", "constant"] | None = None


class Support(Spring):
    at: Annotated[Place, Position()]
    tilt_stiffness: Annotated[Values, T(u.TILT_STIFFNESS, UP_TO_RIGID, "Tilt stiffness")] = 0.0
    tilt_damping: Annotated[Values, T(u.TILT_DAMPING, NOT_NEGATIVE, "Viscous tilt damping")] = 0.0


class Rating(Table):
    """What the life of a rolling bearing needs. The defaults of X and Y suit a deep groove."""

    elements: Literal["ball", "roller"]
    dynamic_load: Annotated[float, Q(u.FORCE, POSITIVE, "Basic dynamic load rating C")]
    radial_load: Annotated[float, Q(u.FORCE, NOT_NEGATIVE, "Steady radial load")] = 0.0
    axial_load: Annotated[float, Q(u.FORCE, NOT_NEGATIVE, "Steady axial load, as a preload")] = 0.0
    weight_share: Annotated[
        float, Q(u.SHARE, Limits(at_least=0, at_most=1), "Share of the rotor's weight on it")
    ] = 0.0
    radial_factor: Annotated[float, Assumed(u.NUMBER, POSITIVE, "X, under an axial load")] = 0.56
    axial_factor: Annotated[float, Assumed(u.NUMBER, NOT_NEGATIVE, "Y, of the axial load")] = 2.3
    life_factor: Annotated[float, Q(u.NUMBER, POSITIVE, "Factor on life, for lubrication")] = 1.0
    weibull_shape: Annotated[float, Assumed(u.NUMBER, POSITIVE, "Weibull shape of its life")] = 1.5
    score: Annotated[float, Q(u.NUMBER, ANY, "Scatter of its life, in standard deviations")] = 0.0


class Bearing(Support):
    name: Name | None = None
    on: Name | None = None
    rating: Rating | None = None
    added_mass_xx: Annotated[Values, T(u.MASS, ANY, "Inertia of a fluid film in x")] = 0.0
    added_mass_yy: Annotated[Values, T(u.MASS, ANY, "Inertia of a fluid film in y")] = 0.0
    added_mass_xy: Annotated[Values, T(u.MASS, ANY, "Force in x for an acceleration in y")] = 0.0
    added_mass_yx: Annotated[Values, T(u.MASS, ANY, "Force in y for an acceleration in x")] = 0.0


class Pedestal(Spring):
    name: Name | None = None
    on: Name | None = None
    mass: Annotated[float, Q(u.MASS, NOT_NEGATIVE, "Mass of the pedestal")]
    at: Annotated[Place | None, Position(description="Position of its centre of mass")] = None


class EachMount(Table):
    shear_stiffness: Annotated[Values, T(u.STIFFNESS, POSITIVE, "One mount's stiffness sideways")]
    axial_stiffness: Annotated[Values, T(u.STIFFNESS, POSITIVE, "One mount's stiffness upright")]
    shear_damping: Annotated[Values, T(u.DAMPING, NOT_NEGATIVE, "Its damping sideways")] = 0.0
    axial_damping: Annotated[Values, T(u.DAMPING, NOT_NEGATIVE, "Its damping upright")] = 0.0


class Mounts(Support):
    axial_stiffness: Annotated[
        Values | None, T(u.STIFFNESS, UP_TO_RIGID, "Stiffness under the weight", "stiffness")
    ] = None
    # Fewer than three would let the housing tip about the line through them.
    count: Annotated[
        float | None, Q(u.NUMBER, Limits(at_least=3, whole=True), "Number of mounts")
    ] = None
    bolt_circle_diameter: Annotated[
        float | None, Q(u.LENGTH, POSITIVE, "Diameter of the circle that they stand on")
    ] = None
    each: EachMount | None = None
