"""The piece of a part that symmetry leaves to be solved."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

from spinward.arrays import Bools, Floats, Ints

SIZE = 100.0
"""Every part is scaled to this size, since the geometry kernel's tolerances are absolute."""

# The names of faces.
FREE = "free"
WETTED = "wetted"
HOLE = "hole"
PLANE_Y = "plane_y"
PLANE_Z = "plane_z"
PLANE_SLANTED = "plane_slanted"
PLANES = (PLANE_Y, PLANE_Z, PLANE_SLANTED)


@dataclass(frozen=True)
class LoadCase:
    """Loads, as NGSolve's coefficient functions.

    They are for a unit density and a unit speed, in the lengths of the scaled piece.

    Attributes
    ----------
    body_force
        A vector, for each volume.
    pressures
        By the name of the faces that they press on.
    """

    body_force: Any
    pressures: dict[str, Any]


@dataclass(frozen=True)
class LocalSize:
    """The largest size that elements may have at a point."""

    point: tuple[float, float, float]
    size: float


class Piece(ABC):
    """A quarter of a bucket, or half a sector of a rotor, scaled to `SIZE`.

    Attributes
    ----------
    part
        "bucket" or "disc".
    unit
        Its unit of length, in m.
    copies
        How many such pieces make the whole part.
    regions
        The names of its hot spots.
    free_axis
        The axis along which its planes of symmetry leave it free to move.
    largest_element
        The size of elements where nothing asks for smaller ones.
    elements_per_radius
        How many elements a curved face gets along a length of its radius.
    grading
        How fast the size of elements may grow with distance.
    error_factor
        On the estimate of the error, which understates it with few elements across a radius.
    planes
        The normal of each plane of symmetry, by the name of its faces.
    core_radius
        Within this distance of the spin axis, peaks are sought inside the metal too.
    """

    part: str
    unit: float
    copies: int
    regions: tuple[str, ...]
    free_axis: int
    largest_element: float
    planes: dict[str, tuple[float, float, float]]
    elements_per_radius: float = 1.5
    grading: float = 0.7
    error_factor: float = 1.0
    core_radius: float = 0.0

    @abstractmethod
    def solid(self) -> Any:
        """The solid, with its faces named."""

    @abstractmethod
    def local_sizes(self) -> list[LocalSize]:
        """Where the first mesh must be fine."""

    @abstractmethod
    def load_cases(self, mesh: Any) -> tuple[LoadCase, LoadCase]:
        """The loads on the empty part, and on the loaded one."""

    @abstractmethod
    def region_of(self, points: Floats, wetted: Bools) -> Ints:
        """The index in `regions` of some points, (points, 3), given which the load presses on."""
