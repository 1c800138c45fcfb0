"""A rotor's profile: a polygon in the plane of radius and height, and the solid that it turns."""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Floats
from spinward.models.geometry.quadrature import gauss


@dataclass(frozen=True)
class Moments:
    """Integrals over a solid, with r from the spin axis and z along it, each (designs or 1,).

    Attributes
    ----------
    volume, r, rr, z, zz
        ∫ dV, ∫ r dV, ∫ r² dV, ∫ z dV and ∫ z² dV, in powers of m.
    """

    volume: Floats
    r: Floats
    rr: Floats
    z: Floats
    zz: Floats

    def radial(self, power: int) -> Floats:
        """∫ rᵖ dV, for a `power` of 0, 1 or 2."""
        return (self.volume, self.r, self.rr)[power]

    def without(self, other: "Moments") -> "Moments":
        """What is left when another solid is cut from within this one."""
        return Moments(
            volume=self.volume - other.volume,
            r=self.r - other.r,
            rr=self.rr - other.rr,
            z=self.z - other.z,
            zz=self.zz - other.zz,
        )


def following(corners: Floats) -> Floats:
    """For each corner, along the last axis, the value of the next. The first follows the last."""
    return np.roll(corners, -1, axis=-1)


def signed_area(radii: Floats, heights: Floats) -> Floats:
    """The area in m² of polygons, (designs, corners). It is positive if they run anticlockwise."""
    mean_radii = (radii + following(radii)) / 2
    return np.asarray((mean_radii * (following(heights) - heights)).sum(axis=-1))


def turned_moments(radii: Floats, heights: Floats) -> Moments:
    """The exact `Moments` of the solid that a polygon turns, in whichever direction that runs.

    By Green's theorem, ∫ rᵖ zᵠ dV = 2π ∮ rᵖ⁺² zᵠ dz / (p + 2) round the polygon.

    Parameters
    ----------
    radii, heights
        Of its corners in m, (designs, corners).
    """
    r, _ = gauss(radii, following(radii), 3)
    z, steps = gauss(heights, following(heights), 3)
    direction = np.sign(signed_area(radii, heights))

    def integral(r_power: int, z_power: int) -> Floats:
        terms = r ** (r_power + 2) * z**z_power * steps
        return np.asarray(2 * np.pi * direction * terms.sum(axis=(1, 2)) / (r_power + 2))

    return Moments(integral(0, 0), integral(1, 0), integral(2, 0), integral(0, 1), integral(0, 2))


def beyond_radius(radii: Floats, heights: Floats, least: Floats) -> tuple[Floats, Floats]:
    """The part of a polygon outside a radius, as a polygon with twice the corners.

    What lies inside is flattened onto that radius, where it encloses no area.

    Parameters
    ----------
    radii, heights
        Of its corners in m, (designs, corners).
    least
        The radius in m, (designs,).
    """
    radial_steps = following(radii) - radii
    shares = (least[:, None] - radii) / np.where(radial_steps == 0, np.inf, radial_steps)
    shares = np.clip(shares, 0, 1)
    crossing_radii = radii + shares * radial_steps
    crossing_heights = heights + shares * (following(heights) - heights)
    all_radii = np.stack([radii, crossing_radii], axis=-1).reshape(len(radii), -1)
    all_heights = np.stack([heights, crossing_heights], axis=-1).reshape(len(radii), -1)
    return np.maximum(all_radii, least[:, None]), all_heights


def distance_to_segments(point: Floats, starts: Floats, ends: Floats) -> Floats:
    """The distance from points to line segments. The last axis of each has the two coordinates."""
    steps = ends - starts
    squared_lengths = (steps**2).sum(axis=-1)
    along = ((point - starts) * steps).sum(axis=-1)
    shares = np.clip(along / np.where(squared_lengths > 0, squared_lengths, 1), 0, 1)
    return np.asarray(np.linalg.norm(starts + shares[..., None] * steps - point, axis=-1))
