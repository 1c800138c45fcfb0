"""A disc against a finite-element solution in the radius, and against the textbook."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import dblquad
from scipy.linalg import solve_banded
from scipy.optimize import minimize_scalar

from spinward import InputError
from spinward.models.disc import MODEL
from tests.models.caveat_support import caveats_by_code
from tests.support import at_stress, build, example, outputs

SPIN, DENSITY, POISSON, OUTER, HEIGHT = 600 * np.pi, 2810, 0.33, 0.105, 0.05
NAMES = ["disc.peak_stress", "disc.mean_stress", "disc.burst_speed", "disc.energy", "rotor.mass"]


def disc(inner, load, **more):
    changes = {"inner_radius": f"{inner} m", "load": f"{load} kg", "net_section": 1}
    return example("fixed-angle", disc=changes | more, duty=None, operation={"hold": "120 s"})


def hoop_stresses(inner, load, steps=20_000):
    """At the middle of each ring element, for a load at 75 mm. E cancels."""
    nodes = np.linspace(inner, OUTER, steps + 1)
    r, h = (nodes[1:] + nodes[:-1]) / 2, nodes[1] - nodes[0]
    strain = np.stack([np.tile([-1 / h, 1 / h], (steps, 1)), np.outer(0.5 / r, [1, 1])], axis=1)
    hooke = np.array([[1, POISSON], [POISSON, 1]])
    blocks = strain.mT @ hooke @ strain * (r * h)[:, None, None]
    bands, forces = np.zeros((3, steps + 1)), np.zeros(steps + 1)
    bands[0, 1:] = bands[2, :-1] = blocks[:, 0, 1]
    for end, rows in enumerate((slice(None, -1), slice(1, None))):
        bands[1, rows] += blocks[:, end, end]
        forces[rows] += DENSITY * SPIN**2 * r**2 * h / 2
    forces += load * 0.075 * SPIN**2 / (2 * np.pi * HEIGHT) * (1 - abs(nodes - 0.075) / h).clip(0)
    bands[1, 0] *= 1 if inner else 1e20
    moved = solve_banded((1, 1), bands, forces)
    return (hooke @ strain @ np.column_stack([moved[:-1], moved[1:]])[..., None])[:, 1, 0]


@pytest.mark.parametrize("inner", [0, 0.01, 0.06])
@pytest.mark.parametrize("load", [0, 2])
def test_stress_and_burst(inner, load):
    result, hoop = outputs(disc(inner, load), NAMES), hoop_stresses(inner, load)
    expected = [hoop.max(), hoop.mean(), SPIN * np.sqrt(0.9 * 513e6 / hoop.mean())]
    assert_allclose(result[NAMES[:3]].astype(float), expected, rtol=5e-4)


def test_the_worst_sector_of_a_solid_disc_has_a_fifth_of_its_energy():
    result = outputs(disc(0, 0), ["containment.energy", "disc.energy"])
    assert result["containment.energy"] / result["disc.energy"] == pytest.approx(0.205, abs=5e-4)


def test_no_sector_of_a_loaded_ring_has_more_energy():
    def energy(half):
        def over(weight):
            return DENSITY * HEIGHT * dblquad(weight, -half, half, 0.03, OUTER)[0]

        mass = over(lambda r, angle: r) + 2 * half / np.pi
        moment = over(lambda r, angle: r * r * np.cos(angle)) + 2 * 0.075 * np.sin(half) / np.pi
        return (moment * SPIN) ** 2 / (2 * mass)

    worst = minimize_scalar(lambda half: -energy(half), bounds=(0.1, 3))
    assert np.degrees(2 * worst.x) == pytest.approx(133.6, abs=0.05)
    assert outputs(disc(0.03, 2), ["containment.energy"]).iloc[0] == pytest.approx(-worst.fun)


def test_a_disc_moves_like_a_body_of_its_mass_and_inertias():
    document = disc(0.01, 2, load_mismatch=0)
    mass, square = DENSITY * np.pi * (OUTER**2 - 1e-4) * HEIGHT, OUTER**2 + 1e-4
    polar = mass * square / 2 + 2 * 0.075**2
    plain = example("fixed-angle", disc=None, duty=None)
    plain["body"][1] |= {
        "mass": f"{0.2 + mass + 2} kg",
        "polar_inertia": f"{30e-6 + polar} kg*m^2",
        "diametral_inertia": f"{60e-6 + polar / 2 + mass * HEIGHT**2 / 12} kg*m^2",
    }
    names = ["rotor.mass", "separation.margin", "vibration.displacement"]
    assert_allclose(
        *(outputs(machine, names)[names].astype(float) for machine in (document, plain))
    )


def test_its_life_is_that_of_its_peak_stress_and_ends_at_burst():
    result = outputs(disc(0.01, 0.45, concentration=3), ["disc.peak_stress", "life.fatigue_cycles"])
    bucket = outputs(at_stress(3 * result["disc.peak_stress"] / 1e6), ["life.fatigue_cycles"])
    assert result["life.fatigue_cycles"] == pytest.approx(bucket["life.fatigue_cycles"])
    weak = disc(0.01, 0.45, burst_factor=0.05)
    assert outputs(weak, ["life.cycles"])["life.cycles"] == 0
    assert "disc-bursts" in caveats_by_code(weak, MODEL)
    assert "disc-too-tall" in caveats_by_code(disc(0.01, 0.45, height="60 mm"), MODEL)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"disc": {"inner_radius": "105 mm"}}, "less than disc.outer_radius"),
        ({"disc": {"load_radius": "110 mm"}}, "within the disc"),
        ({"disc": {"on": "hug"}}, 'disc.on: "hug" is no .*mean "hub"'),
        ({"bucket": example("swing-bucket")["bucket"]}, "either buckets or a disc"),
    ],
)
def test_an_impossible_disc_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        build(example("fixed-angle", **changes))
