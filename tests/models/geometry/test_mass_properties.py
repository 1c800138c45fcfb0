"""Masses, inertias and fragments of shapes, against closed forms and independent solids."""

import math

import numpy as np
import pytest

from spinward import evaluate
from spinward.models import masses
from spinward.models.devices.swing.steady import build_buckets
from spinward.models.geometry.nominal_stress import nominal_stress
from tests.models.geometry.shape_support import (
    BUCKET,
    CAVITIES,
    DENSITY,
    PROFILE,
    bucket_machine,
    rotor_machine,
)
from tests.support import build, example, one, outputs

BUCKET_OUTPUTS = ["bucket.mass", "bucket.radius", "bucket.polar_inertia", "bucket.pivot_inertia"]
ROTOR_OUTPUTS = [
    "disc.empty_mass",
    "disc.centre_height",
    "disc.polar_inertia",
    "disc.diametral_inertia",
]
FLAT = [(10, 0), (120, 0), (120, 70), (10, 70)]
STEPPED = [(10, 0), (120, 0), (120, 80), (72, 80), (72, 62), (10, 62)]
# The cavities point at a tall hub, which they do not reach.
HUB = [(8, 0), (120, 0), (120, 60), (30, 60), (30, 160), (8, 160)]
HOLLOW_BENEATH = [(0, 30), (40, 30), (70, 0), (120, 0), (120, 40), (78, 108), (0, 56)]


def values(document, names):
    return outputs(document, names)[names].tolist()


def test_the_reference_bucket():
    found = values(example("shaped-bucket"), ["bucket.mass", "bucket.radius"])
    assert found == pytest.approx([0.830213, 0.1351055], rel=1e-4)


@pytest.mark.parametrize(
    "profile", [PROFILE, PROFILE[::-1], PROFILE[3:] + PROFILE[:3], [*PROFILE, PROFILE[0]]]
)
def test_the_reference_rotor_however_its_corners_are_listed(profile):
    found = values(rotor_machine(profile), ROTOR_OUTPUTS)
    assert found == pytest.approx([8.54092, 0.04149, 0.0560823, 0.0340252], rel=1e-4)


def test_a_buckets_sizes():
    names = ["width", "floor_area", "outer_radius", "swept_radius"]
    found = values(bucket_machine(), [f"bucket.{name}" for name in names])
    swept = 0.1 + math.hypot(0.101, 0.042)
    assert found == pytest.approx([0.098, 4185.4e-6, math.hypot(0.201, 0.042), swept], rel=1e-5)


def test_a_bucket_with_a_round_floor_holds_a_cylinder_and_a_half_sphere():
    volume = math.pi * 0.0365**2 * (0.115 - 0.0365) + 2 / 3 * math.pi * 0.0365**3
    assert values(bucket_machine(fillet=36.5), ["bucket.volume"]) == pytest.approx([volume])


def test_a_solid_cone_without_cavities():
    mass = DENSITY * math.pi * 0.1**2 * 0.06 / 3
    expected = [mass, 0.015, 0.3 * mass * 0.1**2, 3 / 80 * mass * (4 * 0.1**2 + 0.06**2)]
    cone = rotor_machine([(0, 0), (100, 0), (0, 60)], has_cavities=False)
    assert values(cone, ROTOR_OUTPUTS) == pytest.approx(expected)


@pytest.mark.parametrize("bore", [0, 10])
def test_a_rectangular_profile_is_the_plain_disc(bore):
    shaped = rotor_machine([(bore, 0), (105, 0), (105, 50), (bore, 50)], has_cavities=False)
    sizes = {"inner_radius": f"{bore} mm", "outer_radius": "105 mm", "height": "50 mm"}
    plain = example("shaped-rotor", disc={"shape": None, "cavities": None, **sizes}, duty=None)
    names = ["rotor.mass", "disc.burst_speed", "containment.margin", "critical.first"]
    names += ["vibration.displacement", "crash.angular_momentum"]
    assert values(shaped, names) == pytest.approx(values(plain, names))


@pytest.mark.parametrize("min_radius", [0, 79])
def test_full_upright_cavities(min_radius):
    document = rotor_machine(FLAT, angle=0, min_radius=min_radius)
    volume = 8 * math.pi * 0.0145**2 * (0.07 - 0.0245 + 2 / 3 * 0.0145)
    found = values(document, ["disc.volume", "disc.load"])
    assert found == pytest.approx([volume, 1200 * volume], rel=1e-5)


def test_the_mean_stress_is_over_the_cut_through_a_cavity():
    design = one(rotor_machine(FLAT, angle=0))
    area = 0.11 * 0.07 - 0.029 * 0.0455 - math.pi / 2 * 0.0145**2
    pull = masses.disc_moment(design, 1, design["disc.load"]) / (2 * math.pi)
    speed = np.array([1000.0])
    assert nominal_stress(design, "bore", speed, design["disc.load"]) == pytest.approx(
        1e6 * pull / area, rel=1e-5
    )
    found = evaluate(design.machine, {"operation.speed": speed}, ["disc.mean_stress"])
    assert found["disc.mean_stress"][0] == pytest.approx(1e6 * pull[0] / area, rel=1e-5)


def test_a_buckets_nominal_stresses():
    design = one(bucket_machine())

    def stress(region):
        return nominal_stress(design, region, np.ones(1), np.array([0.8]))[0]

    floor_pull = DENSITY * math.pi * 0.042**2 * 0.009 * 0.1965
    wall_area = math.pi * (0.042**2 - 0.0365**2)
    assert stress("fillet") == pytest.approx((0.8 * 0.192 + floor_pull) / wall_area)

    def band(radius):
        return 2 * (0.008 * math.sqrt(radius**2 - 0.008**2) + radius**2 * math.asin(0.008 / radius))

    seat_area = math.pi * (0.049**2 - 0.0365**2) - band(0.049) + band(0.0365)
    whole_pull = 0.8 * 0.192 + 0.830213 * 0.1351055
    assert stress("seat") == pytest.approx(whole_pull / seat_area, rel=1e-5)


def test_a_lost_bucket_and_its_swing():
    document = example("shaped-bucket") | {"swing": {}}
    moment = 0.830213 * 0.1351055 + 0.8 * 0.192
    energy = (moment * 4700 * math.pi / 30) ** 2 / 2 / 1.630213
    assert values(document, ["containment.energy"]) == pytest.approx([energy], rel=1e-5)
    buckets = build_buckets(one(document))
    assert buckets.arm == pytest.approx(moment / 1.630213 - 0.1, rel=1e-5)
    own_inertia = outputs(document, ["bucket.pivot_inertia"])["bucket.pivot_inertia"]
    assert buckets.inertia == pytest.approx(own_inertia + 0.8 * 0.092**2)


@pytest.mark.parametrize(
    ("document", "path", "outputs_of_shape"),
    [
        (bucket_machine(), "bucket.shape.wall", BUCKET_OUTPUTS),
        (rotor_machine(), "disc.cavities.bottom", [*ROTOR_OUTPUTS, "disc.load"]),
    ],
)
def test_a_batch_gives_what_its_designs_give_alone(document, path, outputs_of_shape):
    machine = build(document)
    names = [*outputs_of_shape, "containment.energy"]
    sizes = np.concatenate([np.linspace(0.009, 0.005, 300), [0.005] * 3, [0.009]])
    together = evaluate(machine, {path: sizes}, names)
    for row in (0, 150, 270, 301, 303):
        alone = evaluate(machine, {path: sizes[row : row + 1]}, names)
        assert together[names].iloc[row].tolist() == pytest.approx(alone[names].iloc[0].tolist())


@pytest.fixture(scope="module")
def occ():
    return pytest.importorskip("netgen.occ")


def turned(occ, points, axis):
    """Each point is the end of a line, or a pair of the middle and the end of an arc."""
    edges = []
    start = points[-1]
    for point in points:
        if isinstance(point, list):
            edges.append(occ.ArcOfCircle(occ.Pnt(*start), occ.Pnt(*point[0]), occ.Pnt(*point[1])))
            start = point[1]
        elif math.dist(start, point) > 1e-9:
            edges.append(occ.Segment(occ.Pnt(*start), occ.Pnt(*point)))
            start = point
    return occ.Face(occ.Wire(edges)).Revolve(occ.Axis((0, 0, 0), axis), 360)


def measured(solid):
    """The volume, the centre, and the inertias about x, y and z through that, in powers of m."""
    volume, centre = solid.mass, solid.center
    inertias = np.array([solid.inertia[axis, axis] for axis in range(3)])
    return volume * 1e-9, np.array([centre.x, centre.y, centre.z]) * 1e-3, inertias * 1e-15


@pytest.mark.parametrize(
    "changes",
    [
        {"wall": 3, "floor": 8, "fillet": 12, "collar_wall": 11, "pin_diameter": 18},
        {"collar_length": 20, "pin_diameter": 22},
        {"collar_length": 27, "wall": 2, "collar_wall": 15, "pin_diameter": 30},
        {"collar_length": 5, "wall": 9},
        {"collar_wall": 5.5, "fillet": 36.5, "pin_diameter": 40, "pivot_radius": 150},
    ],
)
def test_other_buckets_against_opencascade(occ, changes):
    size = BUCKET | changes
    inner = size["bore"] / 2
    outer = inner + size["wall"]
    collar = inner + size["collar_wall"]
    step = collar - outer
    fillet = size["fillet"]
    pin = size["pivot_radius"]
    mouth = pin - size["pin_depth"]
    collar_end = mouth + size["collar_length"]
    floor = mouth + size["depth"]
    bottom = floor + size["floor"]
    rise = 1 - math.sqrt(0.5)
    step_arc = [(collar_end + rise * step, outer + rise * step, 0), (collar_end + step, outer, 0)]
    points = [(mouth, collar, 0), (collar_end, collar, 0), *([step_arc] if step else [])]
    points += [(bottom, outer, 0), (bottom, 0, 0), (floor, 0, 0), (floor, inner - fillet, 0)]
    points += [[(floor - rise * fillet, inner - rise * fillet, 0), (floor - fillet, inner, 0)]]
    cup = turned(occ, [*points, (mouth, inner, 0)], occ.X)
    cup = cup.Rotate(occ.Axis((0, 0, 0), occ.X), 90)
    hole = occ.Cylinder((pin, -100, 0), occ.Y, r=size["pin_diameter"] / 2, h=200)
    volume, centre, inertias = measured(cup - hole)

    polar = inertias[2] + volume * centre[0] ** 2
    about_pin = inertias[1] + volume * (centre[0] - pin / 1000) ** 2
    expected = [DENSITY * volume, centre[0], DENSITY * polar, DENSITY * about_pin]
    assert values(bucket_machine(**changes), BUCKET_OUTPUTS) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("profile", "changes", "length"),
    [
        (PROFILE, {"angle": 25}, 150),
        (PROFILE[::-1], {"angle": 45, "count": 4, "diameter": 35, "min_radius": 80}, 110),
        (FLAT, {"angle": 0, "min_radius": 100}, 100),
        (FLAT, {"angle": 2, "min_radius": 85, "count": 12}, 100),
        (STEPPED, {"angle": 30, "min_radius": 70}, 100),
        (STEPPED[::-1], {"angle": 0, "max_radius": 90, "min_radius": 65}, 100),
        (HUB, {"angle": 25, "count": 6, "min_radius": 90}, 70),
        (HOLLOW_BENEATH, {"count": 2, "diameter": 40, "min_radius": 0}, 110),
    ],
)
def test_other_rotors_against_opencascade(occ, profile, changes, length):
    size = CAVITIES | changes
    count = size["count"]
    radius = size["diameter"] / 2
    spin_axis = occ.Axis((0, 0, 0), occ.Z)
    body = turned(occ, [(r, 0, z) for r, z in profile], occ.Z).Rotate(spin_axis, 90)
    round_end = [(radius * math.sqrt(0.5), 0, -radius * math.sqrt(0.5)), (radius, 0, 0)]
    drill = turned(occ, [(0, 0, -radius), round_end, (radius, 0, length), (0, 0, length)], occ.Z)
    drill = drill.Rotate(spin_axis, 37).Rotate(occ.Axis((0, 0, 0), occ.Y), -size["angle"])
    cavity = drill.Move((size["max_radius"] - radius, 0, size["bottom"] + radius)) * body
    filling = cavity
    if size["min_radius"]:
        core = occ.Cylinder((0, 0, -50), occ.Z, r=size["min_radius"], h=300)
        filling = cavity - core.Rotate(spin_axis, 90)

    def about_origin(solid):
        """∫ dV, ∫ z dV, ∫ r² dV and ∫ z² dV."""
        volume, (x, y, z), inertias = measured(solid)
        axial = (inertias[0] + inertias[1] - inertias[2]) / 2 + volume * z**2
        return np.array([volume, volume * z, inertias[2] + volume * (x**2 + y**2), axial])

    def properties(mass, moment, polar, axial):
        return [mass, moment / mass, polar, polar / 2 + axial - moment**2 / mass]

    empty = DENSITY * (about_origin(body) - count * about_origin(cavity))
    load = 1200 * count * about_origin(filling)
    document = rotor_machine(profile, **changes)
    assert values(document, ROTOR_OUTPUTS) == pytest.approx(properties(*empty), rel=1e-4)
    assert values(document, ["disc.load"]) == pytest.approx([load[0]], rel=1e-3)

    mass, _, polar, diametral = properties(*(empty + load))
    with_hub = [mass + 0.2, diametral + 60e-6, polar + 30e-6]
    on_shaft = np.concatenate(masses.body(one(document), "body.hub"))
    assert on_shaft == pytest.approx(with_hub, rel=1e-4)


@pytest.mark.parametrize(
    ("count", "diameter", "fill_density"), [(8, 29, 1200), (4, 50, 0), (3, 60, 8000), (2, 60, 0)]
)
def test_the_worst_sector_against_a_count_of_points(count, diameter, fill_density):
    """Cells of 1° in a flat rotor with upright cavities, and every sector that they make."""
    r, angle = np.meshgrid(np.arange(10.125, 120, 0.25), np.radians(np.arange(0.5, 360)))
    pitch = 2 * np.pi / count
    from_cavity = (angle + pitch / 2) % pitch - pitch / 2
    radius = diameter / 2
    room = radius**2 - np.abs(r * np.exp(1j * from_cavity) - (108 - radius)) ** 2
    depth = np.where(room > 0, 60 - radius + np.sqrt(np.abs(room)), 0)
    per_area = DENSITY * (70 - depth) + fill_density * depth * (r > 70)
    cells = per_area * r * 0.25 * np.radians(1) * 1e-9
    mass = np.tile(cells.sum(axis=1), 2).cumsum()
    moment = np.tile((cells * r * 1e-3 * np.exp(1j * angle)).sum(axis=1), 2).cumsum()
    start = np.arange(360)[:, None]
    end = start + np.arange(1, 360)
    most = (np.abs(moment[end] - moment[start]) ** 2 / (mass[end] - mass[start])).max()

    cavities = {"count": count, "diameter": diameter, "fill_density": fill_density}
    document = rotor_machine(FLAT, angle=0, min_radius=70, **cavities)
    energy = most * (20000 * np.pi / 30) ** 2 / 2
    assert values(document, ["containment.energy"]) == pytest.approx([energy], rel=5e-3)
