"""The first critical, free zones and API 684, against closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from spinward.models.dynamics.diagrams.campbell import (
    survey_speeds,
)
from tests.models.dynamics.simple_machines import gyroscope
from tests.support import one, oscillator, outputs


def test_the_first_critical_is_the_first_that_unbalance_excites():
    soft = gyroscope(tilt_stiffness="100 N*m/rad")
    assert outputs(soft)["critical.first"] == pytest.approx(100)
    soft["bearing"][0]["stiffness_yy"] = "200 N/mm"
    for speed in ("300 rad/s", "10 rad/s"):
        actual = outputs(soft | {"operation": {"speed": speed}})["critical.first"]
        assert actual == pytest.approx(np.sqrt(100 / 0.025))


def test_free_zones_and_the_margin_of_another_order():
    document = oscillator(75, 60, damping="1 N*s/m")
    document["operation"] |= {"orders": [1, 2], "separation": "10 %"}
    actual = outputs(document)
    assert actual["separation.margin_2x"] == pytest.approx(1 - 50 / 60, rel=1e-5)
    assert actual["separation.margin"] == pytest.approx(100 / 75 - 1, rel=1e-5)
    assert actual["critical.count"] == 0
    zones = [[0, 50 / 1.1], [50 / 0.9, 100 / 1.1], [100 / 0.9, 400]]
    ends = actual[["separation.free_from", "separation.free_to"]].astype(float)
    assert_allclose(ends, zones[1], rtol=1e-5)
    assert_allclose(survey_speeds(one(document), 400)["free_zones"], zones, rtol=1e-5)


def half_power(ratio):
    """The peak of r²/|1 − r² + 2iζr|, and its speed over its width."""
    middle = 1 - 2 * ratio**2
    half = 2 * ratio * np.sqrt(1 - ratio**2)
    peak, low, high = np.array([middle, middle + half, middle - half]) ** -0.5
    return 100 * peak, peak / (high - low)


@pytest.mark.parametrize("ratio", [0.002, 0.05, 0.12])
@pytest.mark.parametrize(("low", "high"), [(120, 300), (50, 80), (90, 300)])
def test_api_684(ratio, low, high):
    actual = outputs(oscillator(high, low, damping=f"{2000 * ratio} N*s/m"))
    speed, factor = half_power(ratio)
    share = 0.17 * (1 - 1 / (factor - 1.5))
    spare = (
        1 - speed / low - min(0.16, share)
        if high > 100
        else speed / high - 1 - min(0.26, 0.1 + share)
    )
    assert actual["api684.amplification_factor"] == pytest.approx(factor, rel=1e-4)
    assert actual["api684.margin"] == pytest.approx(spare, abs=1e-5)


def test_a_well_damped_resonance_needs_no_margin():
    actual = outputs(oscillator(300, 50, damping="440 N*s/m"))
    assert actual["api684.amplification_factor"] == pytest.approx(half_power(0.22)[1], rel=1e-4)
    assert actual["separation.margin"] < 0 < actual["api684.margin"]


def test_a_critical_that_the_unbalance_happens_to_miss_still_counts():
    document = oscillator(110, damping="100 N*s/m")
    document["body"][0]["eccentricity"] = 0
    actual = outputs(document)
    assert actual["api684.amplification_factor"] == pytest.approx(10)
    assert actual["api684.margin"] < 0
