"""One design in plain SI numbers, as it is handed to the process that solves it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Bucket:
    """The dimensions of `[bucket.shape]` in m, and the load's mass times its radius in kg·m."""

    bore: float
    depth: float
    wall: float
    floor: float
    fillet: float
    collar_wall: float
    collar_length: float
    pin_diameter: float
    pin_depth: float
    pivot_radius: float
    load_moment: float


@dataclass(frozen=True)
class Cavities:
    """The values of `[disc.cavities]`, in m, rad and kg/m³, and the length of the cylinder."""

    count: int
    diameter: float
    angle: float
    max_radius: float
    min_radius: float
    bottom: float
    fill_density: float
    length: float


@dataclass(frozen=True)
class Rotor:
    """The corners of a profile, each (radius, height) in m, and the cavities if there are any."""

    profile: tuple[tuple[float, float], ...]
    cavities: Cavities | None


@dataclass(frozen=True)
class Problem:
    """All that a solve depends on. Under forces alone, stress does not depend on Young's modulus.

    Attributes
    ----------
    shape
        The part and its load.
    volume
        Of the whole part in m³, in closed form. The solid and its mesh are checked against it.
    density, poisson_ratio, speed
        In kg/m³, 1 and rad/s.
    with_surface
        Whether to keep the stress on the whole surface.
    fineness
        Divides the size of every element. Above 1, it serves to check convergence.
    """

    shape: Bucket | Rotor
    volume: float
    density: float
    poisson_ratio: float
    speed: float
    with_surface: bool = False
    fineness: float = 1.0
