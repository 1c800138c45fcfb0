"""The fixed-angle rotors that cannot exist."""

import numpy as np

from spinward.arrays import Bools, Floats
from spinward.models.batch import Batch
from spinward.models.geometry.cavities import (
    Chords,
    crossing_chords,
    find_opening,
    from_cavity_frame,
    to_cavity_frame,
)
from spinward.models.geometry.profile import distance_to_segments, following, signed_area
from spinward.models.geometry.reasons import TOUCHING, dimensions, length_at, refuse
from spinward.models.geometry.shapes import Cavities, RotorShape

_PLACING_KEYS = ("max_radius", "bottom", "diameter", "angle")


def check_rotor_shapes(shapes: Batch) -> None:
    """Fail each rotor whose profile is no simple polygon, or whose cavities do not fit in it."""
    shape = RotorShape.of(shapes)
    _check_profile(shapes, shape)
    cavities = shape.cavities
    if cavities is None:
        return
    refuse(
        shapes,
        cavities.min_radius >= cavities.max_radius - TOUCHING,
        lambda row: (
            f"The cavities hold no filling: {_cavity_keys(shapes, row, 'min_radius', 'max_radius')}"
            ". The min_radius must be less than the max_radius. For an empty rotor, set the "
            "fill_density to 0."
        ),
    )
    _check_round_end(shapes, shape, cavities)
    _check_way_out(shapes, shape, cavities)


def _cavity_keys(shapes: Batch, row: int, *keys: str) -> str:
    return dimensions(shapes, row, *[f"disc.cavities.{key}" for key in keys])


def _edge_name(shape: RotorShape, row: int, edge: int) -> str:
    """An edge of the profile by the paths of its ends, each with its radius and its height."""
    ends = []
    for corner in (edge, (edge + 1) % shape.radii.shape[1]):
        radius = length_at(shape.radii[:, corner], row)
        height = length_at(shape.heights[:, corner], row)
        ends.append(f"disc.shape.profile.{corner + 1} ({radius}, {height})")
    return f"from {ends[0]} to {ends[1]}"


def _cross(first: Floats, second: Floats) -> Floats:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def _check_profile(shapes: Batch, shape: RotorShape) -> None:
    """No two edges meet, except at the corner that they share. A corner may be given twice."""
    starts = np.stack([shape.radii, shape.heights], axis=-1)
    ends = np.roll(starts, -1, axis=1)
    first, second = np.triu_indices(starts.shape[1], k=1)

    straddles = np.ones((len(starts), len(first)), dtype=bool)
    touches = np.zeros_like(straddles)
    for edge, other in ((first, second), (second, first)):
        step = ends[:, edge] - starts[:, edge]
        side_of_start = _cross(step, starts[:, other] - starts[:, edge])
        side_of_end = _cross(step, ends[:, other] - starts[:, edge])
        off_the_line = np.minimum(np.abs(side_of_start), np.abs(side_of_end)) > TOUCHING**2 * 1e3
        straddles &= (side_of_start * side_of_end < 0) & off_the_line
        for point in (starts[:, other], ends[:, other]):
            touches |= distance_to_segments(point, starts[:, edge], ends[:, edge]) < TOUCHING

    lengths = np.linalg.norm(ends - starts, axis=-1)
    reached = np.cumsum(lengths, axis=1)
    way_forward = reached[:, second] - lengths[:, second] - reached[:, first]
    way_back = reached[:, -1:] - reached[:, second] + reached[:, first] - lengths[:, first]
    are_neighbours = np.minimum(way_forward, way_back) < TOUCHING
    meet = (straddles | touches) & ~are_neighbours

    def crossing(row: int) -> str:
        pair = np.argmax(meet[row])
        return (
            f"disc.shape.profile crosses or touches itself: the edge "
            f"{_edge_name(shape, row, first[pair])} meets the edge "
            f"{_edge_name(shape, row, second[pair])}. List the corners in their order round the "
            "outline."
        )

    refuse(shapes, meet.any(axis=1), crossing)
    refuse(
        shapes,
        ~(np.abs(signed_area(shape.radii, shape.heights)) > TOUCHING * reached[:, -1]),
        lambda _: "disc.shape.profile encloses no area: its corners lie on one line.",
    )


def _check_round_end(shapes: Batch, shape: RotorShape, cavities: Cavities) -> None:
    """The half sphere lies within the rotor if its middle section lies within the profile."""
    designs = np.arange(len(shape.radii))[:, None]
    across, along = to_cavity_frame(shape.radii, shape.heights, cavities, designs)
    starts = np.stack([across, along], axis=-1)
    ends = np.roll(starts, -1, axis=1)

    # Each edge is cut off where it passes the half sphere's flat side.
    starts_above = along > 0
    ends_above = following(along) > 0
    passes = starts_above != ends_above
    shares = along / np.where(passes, along - following(along), np.inf)
    passing = starts + shares[..., None] * (ends - starts)
    lower_starts = np.where(starts_above[..., None], passing, starts)
    lower_ends = np.where(ends_above[..., None], passing, ends)
    distances = distance_to_segments(np.zeros(2), lower_starts, lower_ends)
    distances[starts_above & ends_above] = np.inf
    is_cut = distances.min(axis=1) < cavities.diameter / 2 + TOUCHING
    refuse(
        shapes,
        is_cut,
        lambda row: (
            "The cavities' round ends cut the rim, or another face of the rotor: "
            f"{_cavity_keys(shapes, row, *_PLACING_KEYS)}. They break through the face "
            f"{_edge_name(shape, row, int(distances[row].argmin()))}."
        ),
    )

    is_inside = (passes & (passing[..., 0] > 0)).sum(axis=1) % 2 == 1
    refuse(
        shapes,
        ~is_inside,
        lambda row: (
            f"The cavities lie outside the rotor: {_cavity_keys(shapes, row, *_PLACING_KEYS)}. "
            f"disc.shape.profile has its rim at {length_at(shape.radii.max(axis=1), row)}, and "
            f"heights from {length_at(shape.heights.min(axis=1), row)} to "
            f"{length_at(shape.heights.max(axis=1), row)}."
        ),
    )


def _check_way_out(shapes: Batch, shape: RotorShape, cavities: Cavities) -> None:
    """A cavity has one opening, in the rotor's top, and meets no other cavity before it."""
    chords = crossing_chords(shape.radii, shape.heights, cavities)
    opening = find_opening(chords, cavities)
    _check_neighbours(shapes, cavities, chords, opening.in_mouth)

    # The outward normal of each edge, and how far along the cavity it is open.
    direction = np.sign(signed_area(shape.radii, shape.heights))[:, None]
    outward = direction * (following(shape.heights) - shape.heights)
    upward = direction * (shape.radii - following(shape.radii))
    leaves = opening.in_mouth & (np.diff(chords.across)[:, 0] > 0)
    edges = (chords.design[leaves], chords.edge[leaves])
    lowest = np.full(shape.radii.shape, np.inf)
    highest = np.full(shape.radii.shape, -np.inf)
    np.minimum.at(lowest, edges, chords.along[leaves].min(axis=1))
    np.maximum.at(highest, edges, chords.along[leaves].max(axis=1))
    is_open = np.isfinite(lowest)

    def refuse_faces(is_wrong: Bools, fault: str) -> None:
        lowest_face = np.where(is_wrong, lowest, np.inf).argmin(axis=1)
        refuse(
            shapes,
            np.asarray(is_wrong.any(axis=1)),
            lambda row: (
                f"{fault}: {_cavity_keys(shapes, row, *_PLACING_KEYS)}. They break through the "
                f"face {_edge_name(shape, row, int(lowest_face[row]))}."
            ),
        )

    outer_ends = np.maximum(shape.radii, following(shape.radii))
    is_bore = outer_ends < shape.radii.min(axis=1, keepdims=True) + TOUCHING
    refuse_faces(is_open & is_bore, "The cavities cut the bore")
    refuse_faces(is_open & (upward < -TOUCHING), "The cavities cut the rotor's underside")
    refuse_faces(is_open & opening.has_window[:, None], "The cavities cut the rim or a recess")

    # A mouth may nick the rim's upper corner. A longer slot leaves a tube nothing to lean on.
    is_flank = is_open & (outward > upward + TOUCHING)
    slot_top = np.where(is_flank, highest, -np.inf).max(axis=1)
    slot_bottom = np.where(is_flank, lowest, np.inf).min(axis=1)
    has_slot = slot_top - slot_bottom > cavities.diameter
    refuse_faces(is_flank & has_slot[:, None], "The cavities cut the rim")


def _check_neighbours(shapes: Batch, cavities: Cavities, chords: Chords, in_mouth: Bools) -> None:
    """Cavities lean in, so they are nearest to the plane halfway between two at their mouths."""
    design = chords.design[in_mouth]
    x, _ = from_cavity_frame(
        chords.across[in_mouth], chords.along[in_mouth], cavities, design[:, None]
    )
    half_pitch = np.pi / cavities.count
    from_plane = x.min(axis=1) * np.sin(half_pitch)[design]
    from_plane -= chords.y[in_mouth] * np.cos(half_pitch)[design]
    clearance = cavities.centre_radius * np.sin(half_pitch) - cavities.diameter / 2
    np.minimum.at(clearance, design, from_plane)
    keys = ("count", "diameter", "angle", "max_radius")
    refuse(
        shapes,
        clearance < TOUCHING,
        lambda row: (
            f"The cavities cut each other: {_cavity_keys(shapes, row, *keys)}. Take fewer or "
            "narrower cavities, or a smaller angle."
        ),
    )
