"""What the cavities take from a rotor, whatever faces they leave it through.

One cavity is cut into slices parallel to the plane of its own axis and the spin axis. In each, the
cavity is a strip with a round end, and the rotor is a polygon of short chords. Green's theorem then
gives an integral over what they share as a sum over the chords that cross the strip. A step in the
rotor's face is therefore no harder than a plane.

From the centre of the half sphere, `along` runs up the cavity's axis, and `across` runs square to
it, away from the spin axis. x is the distance from the spin axis within a slice, and y that of the
slice from the middle one.
"""

from dataclasses import dataclass

import numpy as np

from spinward.arrays import Bools, Floats, Ints
from spinward.models.geometry.profile import Moments, beyond_radius, following, signed_area
from spinward.models.geometry.quadrature import gauss
from spinward.models.geometry.shapes import Cavities

_SLICES = 12
_CHORDS_OF_AN_EDGE = 8
_NODES_ACROSS = 8
_NODES_ALONG = 3
# Shares of the cavity's width that differ by less than this are equal.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Chords:
    """The pieces of the rotor's outline that cross a cavity's strip, each (chords,).

    Attributes
    ----------
    design, edge
        The row of each in the batch, and the edge of the profile that it lies on.
    y, thickness, half_width
        Of its slice and of the strip in that slice, in m. The thickness counts both signs of y.
    across, along
        Its two ends in m, (chords, 2). `across` rises where the cavity leaves the rotor.
    """

    design: Ints
    edge: Ints
    y: Floats
    thickness: Floats
    half_width: Floats
    across: Floats
    along: Floats


@dataclass(frozen=True)
class Opening:
    """Where a cavity leaves the rotor.

    Attributes
    ----------
    length
        From the half sphere's centre to a section that is clear of the rotor, in m, (designs,).
        What the cavity's axis meets beyond that is not cut.
    has_window
        Whether the cavity's wall opens and then closes again, (designs,).
    in_mouth
        Which chords lie on the way out, (chords,).
    """

    length: Floats
    has_window: Bools
    in_mouth: Bools


@dataclass(frozen=True)
class CavityIntegrals:
    """What all cavities of a rotor come to, each (designs,).

    Attributes
    ----------
    hollow, filling
        Of the cavities within the rotor, and of the part of that beyond `min_radius`.
    spread
        The standard deviation of one cavity's volume in the angle about the spin axis, in rad.
    section
        The area in m² that one takes from a cut through its own axis and the spin axis.
    length
        As in `Opening`.
    """

    hollow: Moments
    filling: Moments
    spread: Floats
    section: Floats
    length: Floats


def to_cavity_frame(
    x: Floats, z: Floats, cavities: Cavities, design: Ints
) -> tuple[Floats, Floats]:
    """`across` and `along` of points in m. `design` has the row of each, and broadcasts."""
    sine = np.sin(cavities.angle)[design]
    cosine = np.cos(cavities.angle)[design]
    outward = x - cavities.centre_radius[design]
    upward = z - cavities.centre_height[design]
    return outward * cosine + upward * sine, upward * cosine - outward * sine


def from_cavity_frame(
    across: Floats, along: Floats, cavities: Cavities, design: Ints
) -> tuple[Floats, Floats]:
    """x and z of points in m: the inverse of `to_cavity_frame`."""
    sine = np.sin(cavities.angle)[design]
    cosine = np.cos(cavities.angle)[design]
    x = cavities.centre_radius[design] + across * cosine - along * sine
    z = cavities.centre_height[design] + across * sine + along * cosine
    return x, z


def crossing_chords(
    radii: Floats, heights: Floats, cavities: Cavities, middle_only: bool = False
) -> Chords:
    """The chords of a profile, (designs, corners), in all slices or else in the middle one."""
    if middle_only:
        slice_angles = np.zeros(1)
        slice_weights = np.ones(1)
    else:
        slice_angles, slice_weights = gauss(0, np.pi / 2, _SLICES)
    cavity_radius = cavities.diameter[:, None] / 2
    y = cavity_radius * np.sin(slice_angles)
    half_widths = cavity_radius * np.cos(slice_angles)

    # The axes are designs, slices and points of the outline.
    r = _subdivided(radii)[:, None]
    z = _subdivided(heights)[:, None]
    x = np.sqrt(np.maximum(r**2 - y[..., None] ** 2, 0))
    across, along = to_cavity_frame(x, z, cavities, np.arange(len(radii))[:, None, None])
    clipped = np.clip(across, -half_widths[..., None], half_widths[..., None])
    crosses = np.abs(following(clipped) - clipped) > _ROUNDING * cavity_radius[..., None]

    design, layer, point = np.nonzero(crosses)
    end_points = np.column_stack([point, (point + 1) % across.shape[-1]])
    is_anticlockwise = signed_area(radii, heights)[design] > 0
    end_points[is_anticlockwise] = end_points[is_anticlockwise, ::-1]
    ends = (design[:, None], layer[:, None], end_points)
    shares = (clipped[ends] - across[ends][:, :1]) / np.diff(across[ends])
    return Chords(
        design=design,
        edge=point // _CHORDS_OF_AN_EDGE,
        y=y[design, layer],
        thickness=2 * half_widths[design, layer] * slice_weights[layer],
        half_width=half_widths[design, layer],
        across=clipped[ends],
        along=along[ends][:, :1] + shares * np.diff(along[ends]),
    )


def find_opening(chords: Chords, cavities: Cavities) -> Opening:
    """Follow a cavity up from its half sphere, and add up how much of its width is in the open."""
    size = len(cavities.diameter)
    top = chords.along.max(axis=1)
    is_above = top > 0
    widths = np.diff(chords.across)[:, 0] * is_above
    whole_width = np.bincount(chords.design, widths, size)

    order = np.lexsort((top, chords.design))
    design = chords.design[order]
    width_of_earlier_designs = np.cumsum(whole_width) - whole_width
    open_width = np.cumsum(widths[order]) - width_of_earlier_designs[design]
    tolerance = 1e-6 * cavities.diameter[design]
    is_out = is_above[order] & (np.abs(open_width - whole_width[design]) < tolerance)
    is_closed = is_above[order] & (widths[order] < 0) & (np.abs(open_width) < tolerance)

    way_out = np.full(size, np.inf)
    np.minimum.at(way_out, design[is_out], top[order][is_out])
    in_mouth = is_above & (top <= way_out[chords.design])
    has_window = np.bincount(design, is_closed & in_mouth[order], size) > 0

    is_beyond = is_above & ~in_mouth
    way_back_in = way_out + cavities.diameter
    np.minimum.at(way_back_in, chords.design[is_beyond], chords.along.min(axis=1)[is_beyond])
    return Opening((way_out + way_back_in) / 2, has_window, in_mouth)


def cavity_integrals(radii: Floats, heights: Floats, cavities: Cavities) -> CavityIntegrals:
    """The integrals over the cavities of rotors with these profiles, (designs, corners)."""
    size = len(radii)
    chords = crossing_chords(radii, heights, cavities)
    length = find_opening(chords, cavities).length
    hollow, spread = _moments(chords, cavities, length)

    filled_profile = beyond_radius(radii, heights, cavities.min_radius)
    filling, _ = _moments(crossing_chords(*filled_profile, cavities), cavities, length)

    middle = crossing_chords(radii, heights, cavities, middle_only=True)
    design, _, _, _, areas = _nodes(middle, cavities, length, np.ones(len(middle.design)))
    section = np.bincount(design, areas.sum(axis=(1, 2)), size)
    return CavityIntegrals(hollow, filling, spread, np.asarray(section, dtype=float), length)


def _subdivided(corners: Floats) -> Floats:
    """A coordinate of the profile, with further points along each edge."""
    shares = np.arange(_CHORDS_OF_AN_EDGE) / _CHORDS_OF_AN_EDGE
    points = corners[..., None] + (following(corners) - corners)[..., None] * shares
    return points.reshape(len(corners), -1)


def _nodes(
    chords: Chords, cavities: Cavities, length: Floats, thickness: Floats
) -> tuple[Ints, Floats, Floats, Floats, Floats]:
    """Nodes between the cavity's round end and each chord: design, x, y, z and signed weight."""
    reaches_cavity = chords.along.max(axis=1) > -chords.half_width
    design = chords.design[reaches_cavity]
    half_width = chords.half_width[reaches_cavity, None]
    across_ends = chords.across[reaches_cavity]
    along_ends = chords.along[reaches_cavity]

    # With across = half_width sin(angle), the round end is smooth in the angle.
    end_angles = np.arcsin(across_ends / half_width)
    angles, angle_weights = gauss(end_angles[:, 0], end_angles[:, 1], _NODES_ACROSS)
    across = half_width * np.sin(angles)
    depth_of_round_end = half_width * np.cos(angles)
    shares = (across - across_ends[:, :1]) / np.diff(across_ends)
    on_chord = along_ends[:, :1] + shares * np.diff(along_ends)
    upper = np.clip(on_chord, -depth_of_round_end, length[design, None])
    along, lengths = gauss(-depth_of_round_end, upper, _NODES_ALONG)

    areas = thickness[reaches_cavity, None] * depth_of_round_end * angle_weights
    x, z = from_cavity_frame(across[..., None], along, cavities, design[:, None, None])
    return design, x, chords.y[reaches_cavity, None, None], z, areas[..., None] * lengths


def _moments(chords: Chords, cavities: Cavities, length: Floats) -> tuple[Moments, Floats]:
    """The moments of all cavities, and the spread of one."""
    design, x, y, z, volumes = _nodes(chords, cavities, length, chords.thickness)

    def integral(values: Floats | float) -> Floats:
        of_chords = (volumes * values).sum(axis=(1, 2))
        return np.asarray(cavities.count * np.bincount(design, of_chords, len(length)))

    rr = x**2 + y**2
    moments = Moments(
        integral(1.0), integral(np.sqrt(rr)), integral(rr), integral(z), integral(z**2)
    )
    volume = np.where(moments.volume > 0, moments.volume, np.inf)
    return moments, np.sqrt(np.abs(integral(np.arctan2(y, x) ** 2)) / volume)
