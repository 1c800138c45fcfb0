"""The warnings about a solution."""

import math

import pytest

from spinward.models.stress.finite_elements.validity import sharp_corner_caveats, solution_caveats
from spinward.models.stress.solution import HotSpotStress, StressSolution
from tests.fem_support import plain_disc, turned
from tests.support import example, one

HUB = [(10, 0), (100, 0), (100, 10), (30, 10), (30, 40), (10, 40)]
ANGLES = [math.radians(degrees) for degrees in range(0, 91, 3)]
ROUNDED_HUB = [
    *HUB[:3],
    *[(40 - 10 * math.sin(angle), 20 - 10 * math.cos(angle)) for angle in ANGLES],
    *HUB[4:],
]


@pytest.mark.parametrize(
    ("corners", "place"),
    [
        (HUB, "(30 mm, 10 mm)."),
        (HUB[::-1], "(30 mm, 10 mm)."),
        ([(0, 0), (60, 0), (60, 50), (0, 15)], "(0 mm, 15 mm)."),
        ([(0, 10), (60, 0), (60, 50), (0, 50)], "(0 mm, 10 mm)."),
    ],
)
def test_a_re_entrant_corner_is_named(corners, place):
    (caveat,) = sharp_corner_caveats(one(turned(*corners)))
    assert f"corner at {place}" in caveat.text


@pytest.mark.parametrize(
    "corners",
    [
        ROUNDED_HUB,
        [(0, 0), (60, 0), (60, 20), (0, 50)],
        [(0, 0), (60, 0), (60, 20), (0, 20), (0, 10)],
        [(12, 0), (106, 0), (120, 14), (120, 40), (78, 108), (12, 64)],
    ],
)
def test_other_corners_are_not(corners):
    assert sharp_corner_caveats(one(turned(*corners))) == []


def test_a_bucket_with_next_to_no_fillet():
    document = example("shaped-bucket", bucket={"stress_table": None})
    assert sharp_corner_caveats(one(document)) == []
    document["bucket"]["shape"]["fillet"] = "0.001 mm"
    assert "fillet is so small" in sharp_corner_caveats(one(document))[0].text


@pytest.mark.parametrize(
    ("megapascals", "third_ratio", "error", "codes"),
    [
        (440, 0, 0.04, []),
        (450, 0, 0.01, ["peak-above-yield"]),
        (300, -1, 0.01, ["peak-above-yield"]),  # In pure shear, von Mises' stress is 520 MPa.
        (300, 0, 0.06, ["mesh-not-converged"]),
        (50, 0, 0.2, []),
    ],
)
def test_yield_at_447_megapascals_and_the_mesh_error(megapascals, third_ratio, error, codes):
    bore = HotSpotStress("bore", 250e6, 0, (0, 0, 0), 0, 0, 0.01)
    body = HotSpotStress("body", megapascals * 1e6, 0, (0, 0, 0), 0, third_ratio, error)
    solution = StressSolution("disc", 1.0, (bore, body), 0.01, 1000)
    caveats = solution_caveats(one(plain_disc(10, 100, 2)), solution)
    assert [caveat.code for caveat in caveats] == codes
