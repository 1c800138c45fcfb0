"""Life from an S-N curve, however its tests are stated."""

import numpy as np
import pytest

from spinward import InputError
from tests.support import (
    build,
    outputs,
    sn_curve,
    with_curve,
)


def rotor_life(document):
    return outputs(document, ["life.cycles"])["life.cycles"]


@pytest.mark.parametrize(
    ("meaning", "ratio", "stress"),
    [
        ("maximum", 0, 400),
        ("range", 0, 400),
        ("amplitude", 0, 200),
        ("amplitude", -1, 400 / 2**0.5),
        ("range", -1, 800 / 2**0.5),
        ("maximum", 0.5, 400 * 2**0.5),
        ("amplitude", 0.5, 100 * 2**0.5),
    ],
)
def test_the_same_tests_stated_in_any_way_give_the_same_life(meaning, ratio, stress):
    curve = sn_curve(stress_is=meaning, stress_ratio=ratio, stress=f"{stress} MPa")
    assert rotor_life(with_curve(320, curve)) == pytest.approx(1e4 * 0.8**-6)


@pytest.mark.parametrize("key", ["stress_is", "stress_ratio"])
def test_a_curve_must_say_what_its_stress_is(key):
    curve = {name: value for name, value in sn_curve().items() if name != key}
    with pytest.raises(InputError, match=f"sn_curve.{key}: is missing"):
        build(with_curve(320, curve))


def test_weibull_and_fatigue_limit_curves():
    weibull = with_curve(400, sn_curve(distribution="weibull"))
    assert rotor_life(weibull) == pytest.approx(1e4 * np.log(2) ** 0.5)
    curve = sn_curve(distribution="random-fatigue-limit", limit="200 MPa", limit_scale=0.05)
    assert rotor_life(with_curve(300, curve)) == pytest.approx(1e4 * 0.5**-6)
    assert rotor_life(with_curve(199, curve)) > 1e299
