"""Critical speeds of any order, also on tabulated supports, against closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from spinward.models.dynamics.diagrams.campbell import (
    list_critical_speeds,
)
from tests.models.dynamics.simple_machines import gyroscope
from tests.support import critical_roots, one, oscillator, outputs, roots_at


@pytest.mark.parametrize("order", [0.5, 1, 2, 3])
@pytest.mark.parametrize("ratio", [1, 1.44])
def test_criticals_of_any_order(order, ratio):
    batch = one(gyroscope(stiffness_yy=f"{100 * ratio} N/mm"))
    squares = [225 / (0.01 * order**2 + way * 0.015 * order) for way in (1, -1)]
    expected = [100 / order, 100 * ratio**0.5 / order, *np.sqrt([s for s in squares if s > 0])]
    actual = list_critical_speeds(batch, 1000, order)
    assert_allclose([item["speed"] for item in actual], sorted(expected), rtol=1e-8)
    assert [item["whirl"] for item in actual].count("planar") == (2 if ratio > 1 else 0)


@pytest.mark.parametrize("gap", [0.3, 1e-2, 1e-3])
def test_a_mode_that_crosses_twice_however_closely(gap):
    """k = m (Ω² − (Ω − a)(Ω − b)) is a straight line, which meets m Ω² at a and b."""
    a = 137.0
    b = 137.0 * (1 + gap)
    speeds = np.array([100.0, 1000.0])
    stiffness = [f"{item} N/m" for item in 10 * ((a + b) * speeds - a * b)]
    document = oscillator(speeds=[f"{item} rad/s" for item in speeds], stiffness=stiffness)
    actual = critical_roots(one(document), 700).imag
    assert_allclose(actual[actual > 0], [a, b], rtol=1e-6)


def test_a_mode_that_only_comes_close_gives_no_critical():
    speeds = np.array([100.0, 1000.0])
    stiffness = [f"{item} N/m" for item in 10 * (2 * 137 * speeds - 137.01**2)]
    document = oscillator(speeds=[f"{item} rad/s" for item in speeds], stiffness=stiffness)
    assert len(critical_roots(one(document), 700)) == 0


def test_a_stiffness_is_read_at_the_mode_s_own_frequency():
    """10 ω² = 50,000 + 500 ω, at every speed."""
    table = {"frequencies": ["0 rad/s", "400 rad/s"], "stiffness": ["50 N/mm", "250 N/mm"]}
    batch = one(oscillator(**table))
    for speed in (0, 300):
        assert_allclose(roots_at(batch, speed, 4), [-100j, 100j], atol=1e-6)
    assert [item["speed"] for item in list_critical_speeds(batch, 300, 2)] == pytest.approx(
        [50, 50]
    )
    beyond = outputs(oscillator(1000, **table))["vibration.displacement"]
    assert beyond == pytest.approx(1e-4 / (1 - 250e3 / 1e7))
