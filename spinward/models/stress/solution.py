"""What a finite-element solve of one shaped part gives.

Positions are in the rotating frame, in m, with z up the spin axis. A bucket's axis is x, measured
from the spin axis, and its pin runs along y. A rotor's z is the `height` of its profile, and the
axis of one cavity lies in the plane y = 0.
"""

from dataclasses import dataclass, field

from spinward.arrays import Floats, Ints

BUCKET_HOT_SPOTS = ("seat", "step", "fillet", "floor", "body")
"""The pin's hole, the collar's step, the inner fillet, the floor, and the rest of the surface."""

ROTOR_HOT_SPOTS = ("bore", "cavity", "body")
"""The bore, the cavities, and the rest. Without a bore, `bore` is the core around the axis."""


@dataclass(frozen=True)
class HotSpotStress:
    """The peak of the largest principal stress within one region of a part's surface.

    The peak is a convex function of the load. So a straight line from `empty` to `loaded` errs on
    the safe side for any load between them.

    Attributes
    ----------
    name
        The region, one of `BUCKET_HOT_SPOTS` or `ROTOR_HOT_SPOTS`.
    loaded, empty
        Its peak in Pa at the design's speed, with the design's load and with none.
    position
        Where the loaded peak is, (x, y, z) in m.
    second_stress_ratio, third_stress_ratio
        The other principal stresses there, over the first.
    mesh_error
        An estimate of the error of `loaded`, as a share of it.
    """

    name: str
    loaded: float
    empty: float
    position: tuple[float, float, float]
    second_stress_ratio: float
    third_stress_ratio: float
    mesh_error: float


@dataclass(frozen=True)
class SurfaceStress:
    """The loaded stress on the surface of the piece that was solved, for drawing.

    Attributes
    ----------
    points
        In m, (points, 3).
    triangles
        Their corners, anticlockwise from outside, (triangles, 3).
    stress
        The tensor at each point in Pa, (points, 3, 3).
    copies
        How many such pieces, every other one mirrored, make the whole part.
    cuts
        The corners of triangles that fill the faces where the piece meets those, (triangles, 3, 3).
    """

    points: Floats
    triangles: Ints
    stress: Floats
    copies: int
    cuts: Floats


@dataclass(frozen=True)
class StressSolution:
    """The linear elastic stresses of one design.

    Attributes
    ----------
    part
        "bucket" or "disc".
    speed
        The speed of the solve, in rad/s.
    hot_spots
        One for each region, in the order of `BUCKET_HOT_SPOTS` or `ROTOR_HOT_SPOTS`. The regions
        cover the whole surface. A rotor without cavities has no `cavity`.
    mesh_error
        An estimate of the error of the highest stress, as a share of it.
    unknowns
        The number of degrees of freedom.
    surface
        The stress everywhere on the surface, if it was asked for.
    """

    part: str
    speed: float
    hot_spots: tuple[HotSpotStress, ...]
    mesh_error: float
    unknowns: int
    surface: SurfaceStress | None = field(default=None, repr=False, compare=False)

    @property
    def peak(self) -> HotSpotStress:
        """The hot spot with the highest loaded stress."""
        return max(self.hot_spots, key=lambda spot: spot.loaded)

    def hot_spot(self, name: str) -> HotSpotStress:
        """The hot spot of this name."""
        return {spot.name: spot for spot in self.hot_spots}[name]
