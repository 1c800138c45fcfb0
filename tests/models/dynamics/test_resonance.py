"""Orders, free zones, API 684, the Campbell diagram and the stiffness map, against closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from spinward.models.dynamics.diagrams import free
from tests.support import critical_roots, example, one, oscillator, outputs, roots_at


def gyroscope(**support):
    """The oscillator at 100 rad/s, and a tilt of 0.01 ω² − 0.015 Ω ω − 225 = 0 that it crosses."""
    document = oscillator(**{"tilt_stiffness": "225 N*m/rad", **support})
    document["body"][0] |= {"diametral_inertia": "0.01 kg*m^2", "polar_inertia": "0.015 kg*m^2"}
    return document


@pytest.mark.parametrize("order", [0.5, 1, 2, 3])
@pytest.mark.parametrize("ratio", [1, 1.44])
def test_criticals_of_any_order(order, ratio):
    batch = one(gyroscope(stiffness_yy=f"{100 * ratio} N/mm"))
    squares = [225 / (0.01 * order**2 + way * 0.015 * order) for way in (1, -1)]
    wanted = [100 / order, 100 * ratio**0.5 / order, *np.sqrt([s for s in squares if s > 0])]
    found = free.criticals(batch, 1000, order)
    assert_allclose([each["speed"] for each in found], sorted(wanted), rtol=1e-8)
    assert [each["whirl"] for each in found].count("planar") == (2 if ratio > 1 else 0)


@pytest.mark.parametrize("gap", [0.3, 1e-2, 1e-3])
def test_a_mode_that_crosses_twice_however_closely(gap):
    """k = m (Ω² − (Ω − a)(Ω − b)) is a straight line, which meets m Ω² at a and b."""
    a, b = 137.0, 137.0 * (1 + gap)
    speeds = np.array([100.0, 1000.0])
    stiffness = [f"{each} N/m" for each in 10 * ((a + b) * speeds - a * b)]
    document = oscillator(speeds=[f"{each} rad/s" for each in speeds], stiffness=stiffness)
    found = critical_roots(one(document), 700).imag
    assert_allclose(found[found > 0], [a, b], rtol=1e-6)


def test_the_first_critical_is_the_first_that_unbalance_excites():
    soft = gyroscope(tilt_stiffness="100 N*m/rad")
    assert outputs(soft)["critical.first"] == pytest.approx(100)
    soft["bearing"][0]["stiffness_yy"] = "200 N/mm"
    for speed in ("300 rad/s", "10 rad/s"):
        found = outputs(soft | {"operation": {"speed": speed}})["critical.first"]
        assert found == pytest.approx(np.sqrt(100 / 0.025))


def test_a_mode_that_only_comes_close_gives_no_critical():
    speeds = np.array([100.0, 1000.0])
    stiffness = [f"{each} N/m" for each in 10 * (2 * 137 * speeds - 137.01**2)]
    document = oscillator(speeds=[f"{each} rad/s" for each in speeds], stiffness=stiffness)
    assert len(critical_roots(one(document), 700)) == 0


def test_a_stiffness_is_read_at_the_mode_s_own_frequency():
    """10 ω² = 50,000 + 500 ω, at every speed."""
    table = {"frequencies": ["0 rad/s", "400 rad/s"], "stiffness": ["50 N/mm", "250 N/mm"]}
    batch = one(oscillator(**table))
    for speed in (0, 300):
        assert_allclose(roots_at(batch, speed, 4), [-100j, 100j], atol=1e-6)
    assert [each["speed"] for each in free.criticals(batch, 300, 2)] == pytest.approx([50, 50])
    beyond = outputs(oscillator(1000, **table))["vibration.displacement"]
    assert beyond == pytest.approx(1e-4 / (1 - 250e3 / 1e7))


def test_free_zones_and_the_margin_of_another_order():
    document = oscillator(75, 60, damping="1 N*s/m")
    document["operation"] |= {"orders": [1, 2], "separation": "10 %"}
    found = outputs(document)
    assert found["separation.margin_2x"] == pytest.approx(1 - 50 / 60, rel=1e-5)
    assert found["separation.margin"] == pytest.approx(100 / 75 - 1, rel=1e-5)
    assert found["critical.count"] == 0
    zones = [[0, 50 / 1.1], [50 / 0.9, 100 / 1.1], [100 / 0.9, 400]]
    ends = found[["separation.free_from", "separation.free_to"]].astype(float)
    assert_allclose(ends, zones[1], rtol=1e-5)
    assert_allclose(free.survey(one(document), 400)["free_zones"], zones, rtol=1e-5)


def half_power(ratio):
    """The peak of r²/|1 − r² + 2iζr|, and its speed over its width."""
    middle, half = 1 - 2 * ratio**2, 2 * ratio * np.sqrt(1 - ratio**2)
    peak, low, high = np.array([middle, middle + half, middle - half]) ** -0.5
    return 100 * peak, peak / (high - low)


@pytest.mark.parametrize("ratio", [0.002, 0.05, 0.12])
@pytest.mark.parametrize(("low", "high"), [(120, 300), (50, 80), (90, 300)])
def test_api_684(ratio, low, high):
    found = outputs(oscillator(high, low, damping=f"{2000 * ratio} N*s/m"))
    speed, factor = half_power(ratio)
    share = 0.17 * (1 - 1 / (factor - 1.5))
    spare = (
        1 - speed / low - min(0.16, share)
        if high > 100
        else speed / high - 1 - min(0.26, 0.1 + share)
    )
    assert found["api684.amplification_factor"] == pytest.approx(factor, rel=1e-4)
    assert found["api684.margin"] == pytest.approx(spare, abs=1e-5)


def test_a_well_damped_resonance_needs_no_margin():
    found = outputs(oscillator(300, 50, damping="440 N*s/m"))
    assert found["api684.amplification_factor"] == pytest.approx(half_power(0.22)[1], rel=1e-4)
    assert found["separation.margin"] < 0 < found["api684.margin"]


def test_a_critical_that_the_unbalance_happens_to_miss_still_counts():
    document = oscillator(110, damping="100 N*s/m")
    document["body"][0]["eccentricity"] = 0
    found = outputs(document)
    assert found["api684.amplification_factor"] == pytest.approx(10)
    assert found["api684.margin"] < 0


@pytest.mark.parametrize("support", [{}, {"stiffness_yy": "121 N/mm"}, {"loss_factor": 1e-5}])
def test_the_campbell_diagram_follows_modes_through_a_crossing(support):
    diagram = free.campbell(one(gyroscope(**support)), 400)
    speeds, lines = diagram["speeds"], [mode["frequency"] for mode in diagram["modes"]]
    tilting = np.sqrt((0.75 * speeds) ** 2 + 22_500)
    wanted = [100 + 0 * speeds, (110 if "stiffness_yy" in support else 100) + 0 * speeds]
    wanted += [
        tilting - 0.75 * speeds,
        np.where(tilting + 0.75 * speeds > 500, np.nan, tilting + 0.75 * speeds),
    ]
    assert len(lines) == 4
    assert wanted[2][0] > 110 > 100 > wanted[2][-1]
    for line in wanted:
        assert any(np.allclose(line, found, rtol=1e-7, equal_nan=True) for found in lines)


def test_the_campbell_diagram_holds_every_mode_below_its_top():
    batch = one(example("swing-bucket"))
    diagram = free.campbell(batch, 1200)
    table = np.array([mode["frequency"] for mode in diagram["modes"]])
    for column in (0, 17, -1):
        every = abs(roots_at(batch, diagram["speeds"][column], 8).imag)
        assert every[-1] > 1500
        assert_allclose(
            np.sort(table[np.isfinite(table[:, column]), column]), every[every < 1500], 3e-4
        )


def test_the_map_of_criticals_against_stiffness():
    found = free.stiffness_maps(one(oscillator(stiffness_yy="300 N/mm")), 300, 1e4)["bearing"]
    assert found["present"] == 2e5
    assert_allclose(found["forward"][0], np.sqrt(found["stiffness"] / 10))


def test_mode_shapes_of_a_pinned_shaft():
    shaft = [{"length": "1 m", "diameter": "20 mm", "material": "S355"}]
    pins = [{"at": at, "stiffness": "rigid"} for at in ("0 m", "1 m")]
    modes = free.lowest(one({"format": 1, "shaft": shaft, "bearing": pins}), 100, 4, True)
    for index, mode in enumerate(modes):
        shape = mode["shape"]
        x, y = (shape[f"{a}_amplitude"] * np.exp(1j * shape[f"{a}_phase"]) for a in "xy")
        sine = np.sin((1 + index // 2) * np.pi * shape["positions"])
        assert_allclose(x / x[1], sine / sine[1], rtol=1e-2, atol=1e-2)
        assert_allclose(y, x * {"forward": -1j, "backward": 1j}[mode["whirl"]], atol=1e-9)
        assert abs(x).max() == pytest.approx(1)
