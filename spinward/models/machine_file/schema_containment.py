"""The tables of a machine file for a burst: the shell with its layers, and the frame."""

from typing import Annotated, Literal

from pydantic import Field

from spinward import units as u
from spinward.io.validation import Table
from spinward.models.machine_file.fields import (
    AT_LEAST_ONE,
    FRACTION,
    NOT_NEGATIVE,
    POSITIVE,
    AnchoredPosition,
    AssumedQuantity,
    Name,
    Position,
    Quantity,
)


class ShellLayer(Table):
    """A further ring of the shell, outside the one before it and of the same height."""

    name: Name | None = None
    material: Name
    thickness: Annotated[float, Quantity(u.LENGTH, POSITIVE, "Thickness of the layer")]
    gap: Annotated[
        float, Quantity(u.LENGTH, NOT_NEGATIVE, "Clear distance from the layer inside it")
    ] = 0.0


class Containment(Table):
    """The shell that must stop a fragment when the rotor bursts."""

    material: Name
    inner_radius: Annotated[float, Quantity(u.LENGTH, POSITIVE, "Inner radius of the shell")]
    height: Annotated[float, Quantity(u.LENGTH, POSITIVE, "Height of the shell")]
    thickness: Annotated[float, Quantity(u.LENGTH, POSITIVE, "Thickness of the shell")]
    contact_diameter: Annotated[
        float, Quantity(u.LENGTH, POSITIVE, "Diameter of the fragment's contact")
    ]
    overspeed: Annotated[
        float, Quantity(u.NUMBER, AT_LEAST_ONE, "Speed at the burst over the running speed")
    ] = 1.0
    model_factor: Annotated[
        float, Quantity(u.NUMBER, POSITIVE, "Factor on the shell's capacity")
    ] = 1.0
    stretch_strain: Annotated[
        float, AssumedQuantity(u.NUMBER, FRACTION, "Strain to which it stretches")
    ] = 0.035
    active_share: Annotated[
        float, AssumedQuantity(u.NUMBER, FRACTION, "Share of it that stretches")
    ] = 0.25
    plug_strength: Annotated[
        float, AssumedQuantity(u.STRESS, POSITIVE, "Gd of the shear plug formula, for comparison")
    ] = 1300e6
    perforation_law: Literal["envelope", "sri", "jowett"] = "envelope"
    carried_by: Literal["frame", "housing"] = "frame"
    at: Annotated[
        AnchoredPosition | None, Position(description="Position of the shell's middle")
    ] = None
    layer: list[ShellLayer] = Field(default_factory=list)


class Frame(Table):
    """The machine as a box on four feet, which a crash turns."""

    mass: Annotated[
        float, Quantity(u.MASS, NOT_NEGATIVE, "All that is neither on the mounts nor shell")
    ]
    width: Annotated[float, Quantity(u.LENGTH, POSITIVE, "Width of the machine")]
    depth: Annotated[float, Quantity(u.LENGTH, POSITIVE, "Depth of the machine")]
    friction: Annotated[
        float, AssumedQuantity(u.NUMBER, POSITIVE, "Coefficient of friction of its feet")
    ] = 0.6
