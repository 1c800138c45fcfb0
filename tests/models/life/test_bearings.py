"""The bearings' life, on a rotor whose response is a closed form."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.special import ndtri

from spinward import evaluate
from spinward.models.life.outputs.machine import MODEL as MACHINE_MODEL
from tests.models.caveat_support import caveats_by_code
from tests.support import (
    build,
    example,
    oscillator,
    outputs,
)

TIMES = {"run_up": "20 s", "hold": "60 s", "run_down": "40 s"}


def rated_bearing(damping, **rating):
    document = oscillator(damping=f"{damping} N*s/m")
    document["operation"] |= TIMES
    document["bearing"][0]["rating"] = {"elements": "ball", "dynamic_load": "9 kN"} | rating
    return document


def bearing_force(speed, damping):
    spring = 1e5 + 1j * damping * speed
    return abs(1e-3 * speed**2 * spring / (spring - 10 * speed**2))


def life_used_per_run(load, power, top=300):
    """The share of L10 in one run, whose speed ramps at a constant rate."""
    on_ramps = quad(lambda s: (load(s) / 9e3) ** power * s, 0, top, points=[100], limit=200)[0]
    return (60 * top * (load(top) / 9e3) ** power + 60 / top * on_ramps) / (2 * np.pi) / 1e6


@pytest.mark.parametrize("damping", [2, 40, 600])
@pytest.mark.parametrize(("elements", "power"), [("ball", 3), ("roller", 10 / 3)])
def test_rating_life_counts_every_turn_of_a_run(damping, elements, power):
    result = outputs(rated_bearing(damping, elements=elements), ["bearing.1.rating_cycles"])
    expected = 1 / life_used_per_run(lambda speed: bearing_force(speed, damping), power)
    assert result["bearing.1.rating_cycles"] == pytest.approx(expected, rel=5e-3)


def test_steady_loads_and_the_weibull_law():
    document = rated_bearing(
        600, radial_load="50 N", axial_load="20 N", weight_share=1, life_factor=2
    )
    document["operation"] |= {"run_up": 0, "run_down": 0}
    load = 0.56 * (bearing_force(300, 600) + 50) + 2.3 * (20 + 98.0665)
    seconds = 2e6 * (9e3 / load) ** 3 / (300 / 2 / np.pi)
    result = evaluate(build(document), {"bearing.1.rating.score": ndtri([0.1, 0.01])})
    assert_allclose(result["bearing.1.equivalent_load"], load)
    assert_allclose(result["bearing.1.rating_time"], seconds)
    shorter = (np.log(0.99) / np.log(0.9)) ** (1 / 1.5)
    assert_allclose(result["bearing.1.cycles"], np.array([1, shorter]) * seconds / 60)


def test_bearing_damage_adds_up_over_a_duty():
    document = rated_bearing(40) | {
        "duty": [{"share": 0.25}, {"share": 0.75, "speed": "150 rad/s"}]
    }
    per_run = [
        life_used_per_run(lambda speed: bearing_force(speed, 40), 3, top) for top in (300, 150)
    ]
    result = outputs(document, ["bearing.1.rating_cycles"])["bearing.1.rating_cycles"]
    assert result == pytest.approx(1 / (0.25 * per_run[0] + 0.75 * per_run[1]), rel=5e-3)


def test_the_warnings_on_bearings():
    def caveats(document):
        return caveats_by_code(document, MACHINE_MODEL)

    assert (
        "carry 0 % of the rotor's weight" in caveats(rated_bearing(40))["rotor-weight-not-carried"]
    )
    overloaded = caveats(rated_bearing(40, radial_load="5 kN"))["bearing-overloaded"]
    assert "more than half its dynamic load" in overloaded
    unrated = caveats(example("swing-bucket"))["unrated-bearings"]
    assert "leaves out what has no [bearing.rating]" in unrated
    assert "rotor-weight-not-carried" not in caveats(example("fixed-angle"))
