"""How far a finite-element solution can be trusted."""

import math

import numpy as np

from spinward import units as u
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.models.batch import Batch
from spinward.models.geometry import RotorShape
from spinward.models.geometry.profile import signed_area
from spinward.models.stress.solution import StressSolution

LARGE_MESH_ERROR = 0.05
"""The share of a stress above which its estimated error is warned of."""

# A profile that turns inwards by less than this is a curve drawn with straight edges.
_LEAST_KINK = math.radians(5)
# As a share of the bore.
_LEAST_FILLET = 1e-3

SHARP_CORNER = CaveatType(
    "sharp-corner",
    Severity.SERIOUS,
    "A shape has a sharp re-entrant corner, at which the elastic stress has no limit.",
)
MESH_NOT_CONVERGED = CaveatType(
    "mesh-not-converged",
    Severity.SERIOUS,
    "The estimated error of a finite-element stress is above 5 %.",
)
PEAK_ABOVE_YIELD = CaveatType(
    "peak-above-yield",
    Severity.CAUTION,
    "A hot spot's elastic stress is above the yield strength, so the metal yields there.",
)


def solution_caveats(design: Batch, solution: StressSolution) -> list[Caveat]:
    """All warnings about the solution of a batch of one."""
    return [
        *sharp_corner_caveats(design),
        *_mesh_caveats(solution),
        *_yield_caveats(design, solution),
    ]


def sharp_corner_caveats(design: Batch) -> list[Caveat]:
    """A warning if the shape of a batch of one has a corner at which no mesh converges."""
    if design.machine.has("disc"):
        places = [
            f"({u.show(radius, u.LENGTH)}, {u.show(height, u.LENGTH)})"
            for radius, height in _re_entrant_corners(RotorShape.of(design))
        ]
        if not places:
            return []
        fault = f"disc.shape.profile has a sharp re-entrant corner at {', '.join(places)}."
        cure = "Draw its real radius, with edges that each turn by less than 5 deg."
    elif design["bucket.shape.fillet"][0] < _LEAST_FILLET * design["bucket.shape.bore"][0]:
        fault = "bucket.shape.fillet is so small that the floor meets the wall in a sharp corner."
        cure = "Give the fillet its real radius."
    else:
        return []
    consequence = (
        "The elastic stress there has no limit: it grows as the mesh gets finer, so the real "
        "peak may be higher than any that is given, by more than the mesh's estimated error."
    )
    return [SHARP_CORNER(f"{fault} {consequence} {cure}")]


def _re_entrant_corners(shape: RotorShape) -> list[tuple[float, float]]:
    """Where the profile turns inwards. On the spin axis, that is the tip of a conical pit."""
    corners = np.array(shape.corners())
    if signed_area(shape.radii, shape.heights)[0] < 0:
        corners = corners[::-1]
    leaving = np.roll(corners, -1, axis=0) - corners
    headings = np.arctan2(leaving[:, 1], leaving[:, 0])
    left_turns = (headings - np.roll(headings, 1) + np.pi) % (2 * np.pi) - np.pi
    # Mirrored in the axis, a corner on it is flat where the profile turns by a right angle.
    kinks = np.where(corners[:, 0] == 0, np.pi - 2 * left_turns, -left_turns)
    is_on_axis = corners[:, 0] == 0
    is_along_axis = is_on_axis & np.roll(is_on_axis, 1) & np.roll(is_on_axis, -1)
    sharp = corners[(kinks > _LEAST_KINK) & ~is_along_axis]
    return [(float(radius), float(height)) for radius, height in sharp]


def _mesh_caveats(solution: StressSolution) -> list[Caveat]:
    """A hot spot is warned of if, with its error, it comes to half of the highest stress."""
    caveats = []
    for spot in solution.hot_spots:
        matters = spot.loaded * (1 + spot.mesh_error) > solution.peak.loaded / 2
        if matters and spot.mesh_error > LARGE_MESH_ERROR:
            text = (
                f'The stress at "{spot.name}", {u.show(spot.loaded, u.STRESS, 3)}, has not '
                f"converged: its error may be {100 * spot.mesh_error:.0f} % or more. Look there "
                "for a sharp corner, a very small radius or a very thin wall."
            )
            caveats.append(MESH_NOT_CONVERGED(text))
    return caveats


def _yield_caveats(design: Batch, solution: StressSolution) -> list[Caveat]:
    """Yield is judged by the larger of the first principal stress and von Mises' stress."""
    path = f"{design.machine.material(design.machine.carrier)}.yield_strength"
    if path not in design:
        return []
    strength = float(design[path][0])
    above = []
    for spot in solution.hot_spots:
        second = spot.second_stress_ratio
        third = spot.third_stress_ratio
        von_mises = math.sqrt(((1 - second) ** 2 + (second - third) ** 2 + (third - 1) ** 2) / 2)
        if spot.loaded > strength:
            above.append(f'"{spot.name}" ({u.show(spot.loaded, u.STRESS, 3)})')
        elif spot.loaded * von_mises > strength:
            stress = u.show(spot.loaded * von_mises, u.STRESS, 3)
            above.append(f'"{spot.name}" ({stress} by von Mises)')
    if not above:
        return []
    text = (
        f"The elastic stress passes the yield strength, {u.show(strength, u.STRESS, 3)}, at "
        f"{', '.join(above)}. The metal yields there, so its real stress is lower and its strain "
        "higher. `spinward life` allows for that."
    )
    return [PEAK_ABOVE_YIELD(text)]
