"""The tables that describe a bucket or a fixed-angle rotor by the dimensions of its drawing."""

import math
from typing import Annotated, Self

from pydantic import model_validator

from spinward import units as u
from spinward.io.validation import Table
from spinward.limits import MOST_PROFILE_CORNERS
from spinward.models.machine import Limits
from spinward.models.machine_file.fields import ANY, NOT_NEGATIVE, POSITIVE, Quantity


def _size(description: str) -> Quantity:
    return Quantity(u.LENGTH, POSITIVE, description)


class BucketDimensions(Table):
    """A round cup with a flat floor, and a thicker collar through which its pin runs."""

    bore: Annotated[float, _size("Inner diameter of the bucket")]
    depth: Annotated[float, _size("Depth from the mouth to the floor")]
    wall: Annotated[float, _size("Thickness of the wall")]
    floor: Annotated[float, _size("Thickness of the floor")]
    fillet: Annotated[float, _size("Radius of the fillet between floor and wall")]
    collar_wall: Annotated[float, _size("Thickness of the collar")]
    collar_length: Annotated[float, _size("Length of the collar, from the mouth")]
    pin_diameter: Annotated[float, _size("Diameter of the pin's hole")]
    pin_depth: Annotated[float, _size("Depth of the pin's axis, from the mouth")]
    pivot_radius: Annotated[float, _size("Distance of the pin from the spin axis")]


class Corner(Table):
    """One corner of a rotor's profile."""

    radius: Annotated[float, Quantity(u.LENGTH, NOT_NEGATIVE, "Radius of a corner of the profile")]
    height: Annotated[float, Quantity(u.LENGTH, ANY, "Height of a corner of the profile")]


class RotorProfile(Table):
    """The polygon that is turned about the spin axis. Its corners may run in either direction."""

    profile: list[Corner]

    @model_validator(mode="after")
    def _is_a_polygon(self) -> Self:
        count = len(self.profile)
        if not 3 <= count <= MOST_PROFILE_CORNERS:
            raise ValueError(f"profile has {count} corners; allowed: 3 to {MOST_PROFILE_CORNERS}.")
        return self


class RotorCavities(Table):
    """Equal, evenly spaced cylinders with round ends, which lean in towards the spin axis."""

    count: Annotated[
        float,
        Quantity(u.NUMBER, Limits(at_least=2, at_most=1000, whole=True), "Number of cavities"),
    ]
    diameter: Annotated[float, _size("Diameter of a cavity")]
    angle: Annotated[
        float,
        Quantity(
            u.ANGLE, Limits(at_least=0, below=math.pi / 2), "Angle of a cavity to the spin axis"
        ),
    ]
    max_radius: Annotated[float, _size("Radius out to which a cavity's round end reaches")]
    min_radius: Annotated[
        float, Quantity(u.LENGTH, NOT_NEGATIVE, "Radius of the filling's free surface")
    ]
    bottom: Annotated[
        float, Quantity(u.LENGTH, ANY, "Height down to which a cavity's round end reaches")
    ]
    fill_density: Annotated[float, Quantity(u.DENSITY, NOT_NEGATIVE, "Density of the filling")]
