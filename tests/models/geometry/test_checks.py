"""Shapes that cannot exist, in a file and in a batch."""

import re

import numpy as np
import pytest

from spinward import evaluate
from spinward.errors import InputError
from spinward.models.geometry import shape_paths
from tests.models.geometry.shape_support import PROFILE, bucket_machine, rotor_machine
from tests.support import build, example, outputs

FLAT = [(10, 0), (120, 0), (120, 70), (10, 70)]
WAISTED = [(10, 0), (120, 0), (120, 40), (104, 45), (120, 50), (120, 90), (10, 90)]
HOLLOW_BENEATH = [(10, 75), (70, 75), (80, 0), (130, 0), (130, 120), (10, 120)]
TALL = [(30, 0), (120, 0), (120, 120), (30, 120)]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"fillet": 40},
            "wider than the bore: bucket.shape.fillet = 40 mm, bucket.shape.bore",
        ),
        ({"fillet": 35, "depth": 30}, "reaches the mouth: bucket.shape.fillet = 35 mm"),
        ({"collar_wall": 5}, "thinner than the wall: bucket.shape.collar_wall = 5 mm"),
        ({"collar_length": 120}, "longer than the bucket: bucket.shape.collar_length = 120 mm"),
        ({"pin_diameter": 73, "pin_depth": 40}, "in two: bucket.shape.pin_diameter = 73 mm"),
        ({"pin_depth": 8}, "out of the mouth: bucket.shape.pin_depth = 8 mm"),
        ({"pin_depth": 103}, "cuts the fillet or the floor: bucket.shape.pin_depth = 103 mm"),
        ({"pivot_radius": 20}, "reaches the spin axis: bucket.shape.pivot_radius = 20 mm"),
        ({"pin_depth": 70, "pivot_radius": 150}, "turn over: bucket.shape.pin_depth = 70 mm"),
        ({"pivot_radius": 70}, "hit each other when swung out: bucket.count = 4"),
        ({"wall": 0}, "bucket.shape.wall: found 0 mm"),
    ],
)
def test_an_impossible_bucket(changes, words):
    with pytest.raises(InputError, match=re.escape(words)):
        build(bucket_machine(**changes))


@pytest.mark.parametrize("radius", ["70 mm", "196 mm"])
def test_a_load_outside_its_bucket(radius):
    with pytest.raises(InputError, match="between the mouth at 77 mm and the floor at 192 mm"):
        build(example("shaped-bucket", bucket={"load_radius": radius}))


def test_a_load_at_the_floor_stays_in_a_bucket_with_tolerances():
    columns = {"bucket.shape.depth": [0.1145, 0.1155, 0.105]}
    result = evaluate(build(example("shaped-bucket")), columns, ["bucket.mass"])
    assert result["status"].tolist() == ["ok", "ok", "failed"]


@pytest.mark.parametrize(
    ("profile", "words"),
    [
        (
            [(10, 0), (100, 50), (100, 0), (10, 50)],
            r"crosses.*profile.1 \(10 mm, 0 mm\)",
        ),
        ([(10, 0), (100, 0), (100, 50), (50, 0), (10, 50)], "crosses or touches"),
        ([(10, 0), (100, 0), (130, 0), (100, 0), (100, 50)], "crosses or touches"),
        ([*FLAT, *FLAT], "crosses or touches"),
        ([(10, 0), (50, 20), (90, 40)], "no area"),
        ([(10, 0)] * 3, "no area"),
        ([(10, 0), (50, 20)], "has 2 corners"),
        ([(-5, 0), (50, 0), (50, 20)], "disc.shape.profile.1.radius: found -5 mm"),
    ],
)
def test_an_impossible_profile(profile, words):
    with pytest.raises(InputError, match=words):
        build(rotor_machine(profile, has_cavities=False))


def test_corners_along_a_straight_edge_are_no_crossing():
    profile = [(10, 0), (40, 10), (70, 20), (100, 30), (130, 40), (130, 40), (10, 70)]
    assert outputs(rotor_machine(profile, has_cavities=False), ["disc.mass"])["status"] == "ok"


@pytest.mark.parametrize(
    ("profile", "changes", "words"),
    [
        (PROFILE, {"max_radius": 121}, "cut the rim.*max_radius = 121 mm"),
        (PROFILE, {"max_radius": 118, "bottom": 1}, r"cut the rim.*profile.2 .* to .*profile.3"),
        (PROFILE, {"bottom": -1}, r"bottom = -1 mm.*profile.1 .* to .*profile.2"),
        (PROFILE, {"max_radius": 200}, "outside the rotor.*max_radius = 200 mm"),
        (PROFILE, {"bottom": 150}, "outside the rotor.*bottom = 150 mm"),
        (PROFILE, {"bottom": -60}, "outside the rotor"),
        (PROFILE, {"count": 12}, "cut each other: disc.cavities.count = 12"),
        (FLAT, {"count": 21, "angle": 0}, "cut each other"),
        ([(0, 0), (120, 0), (120, 200), (0, 200)], {"count": 2}, "cut each other"),
        (TALL, {"count": 3, "angle": 50}, "cut the bore"),
        (HOLLOW_BENEATH, {"count": 2, "angle": 20}, "underside"),
        (WAISTED, {"angle": 0}, "cut the rim or a recess"),
        (PROFILE, {"angle": 5}, r"cut the rim.*angle = 5 deg.*profile.4 .* to .*profile.5"),
        (PROFILE, {"min_radius": 108}, "no filling: disc.cavities.min_radius = 108 mm"),
        (PROFILE, {"count": 1}, "disc.cavities.count: found 1"),
        (PROFILE, {"angle": 90}, "disc.cavities.angle: found 90"),
    ],
)
def test_impossible_cavities(profile, changes, words):
    with pytest.raises(InputError, match=words):
        build(rotor_machine(profile, **changes))


def test_upright_cavities_fit_until_they_touch():
    touching = 2 * 93.5 * np.sin(np.pi / 20)
    machine = build(rotor_machine(FLAT, angle=0, count=20))
    diameters = (touching + np.array([-0.05, 0.05])) / 1000
    columns = {"disc.cavities.diameter": diameters}
    columns["disc.cavities.max_radius"] = 0.0935 + diameters / 2
    assert evaluate(machine, columns, ["disc.mass"])["status"].tolist() == ["ok", "failed"]


def test_in_a_batch_only_the_impossible_design_fails():
    columns = {"bucket.shape.fillet": [0.006, 0.04, 0.04, 0.05, 0.006, np.nan]}
    result = evaluate(build(bucket_machine()), columns, ["bucket.mass", "containment.margin"])
    assert result["bucket.mass"].notna().tolist() == [True, False, False, False, True, False]
    assert "fillet = 40 mm" in result["reason"][2]
    assert "fillet = 50 mm" in result["reason"][3]


@pytest.mark.parametrize("document", [bucket_machine(), rotor_machine()], ids=["bucket", "rotor"])
def test_a_wild_shape_has_a_mass_or_a_reason_that_names_it(document):
    machine = build(document)
    random = np.random.default_rng(1)
    columns = {}
    for path in shape_paths(machine):
        factors = np.where(random.random(600) < 0.2, random.uniform(-0.2, 2.5, 600), 1)
        if not path.endswith("count"):
            columns[path] = machine.inputs[path].value * factors
    result = evaluate(machine, columns, ["rotor.mass", "containment.energy"])
    is_built = result["status"] == "ok"
    assert 50 < is_built.sum() < 550
    assert (result["containment.energy"][is_built] > 0).all()
    assert result["reason"][~is_built].str.contains(r"shape\.|cavities\.|inner_radius").all()


def test_the_shell_must_clear_a_buckets_corner_as_it_swings_out():
    columns = {"containment.inner_radius": [0.209, 0.21]}
    result = evaluate(build(example("shaped-bucket")), columns, ["containment.margin"])
    assert result["status"].tolist() == ["failed", "ok"]
    assert "bucket.swept_radius" in result["reason"][0]


@pytest.mark.parametrize(("name", "height"), [("shaped-bucket", 0.098), ("shaped-rotor", 0.108)])
def test_the_shell_must_be_as_high_as_the_part(name, height):
    columns = {"containment.height": [height - 1e-3, height]}
    margins = evaluate(build(example(name)), columns, ["containment.margin"])["containment.margin"]
    assert margins[0] == 0 < margins[1]
