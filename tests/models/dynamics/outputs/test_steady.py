"""The steady outputs, on machines simple enough for closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from spinward.models.evaluation import analyze
from tests.support import one, oscillator, outputs, roots_at


@pytest.mark.parametrize("ratio", [1e-5, 1e-3, 0.05, 0.4, 0.6])
def test_viscous_peak(ratio):
    actual = outputs(oscillator(damping=f"{2000 * ratio} N*s/m"))
    peak = 1e-4 / (2 * ratio * np.sqrt(1 - ratio**2))
    assert actual["vibration.peak_displacement"] == pytest.approx(peak, rel=1e-7)
    assert actual["vibration.peak_speed"] == pytest.approx(
        100 / np.sqrt(1 - 2 * ratio**2), rel=1e-4
    )
    assert actual["critical.first"] == pytest.approx(100 * np.sqrt(1 - ratio**2))


@pytest.mark.parametrize("loss", [1e-4, 0.1, 0.5, 0.9])
def test_loss_factor(loss):
    document = oscillator(loss_factor=loss)
    actual = outputs(document)
    gain = np.hypot(1, loss)
    assert actual["vibration.peak_displacement"] == pytest.approx(1e-4 * gain / loss, rel=1e-7)
    assert actual["vibration.transmitted_force"] == pytest.approx(90 * gain / np.hypot(8, loss))
    assert actual["vibration.peak_transmitted_force"] == pytest.approx(10 * gain**2 / loss)
    # With the damper ηk/ω, ω² = ω₀² − (η ω₀² / 2ω)².
    frequency = 100 * np.sqrt((1 + np.sqrt(1 - loss**2)) / 2)
    root = -loss * 1e4 / (2 * frequency) + 1j * frequency
    assert_allclose(roots_at(one(document), 0, 4), [root.conjugate(), root], rtol=1e-7)
    assert actual["critical.first"] == pytest.approx(frequency)


def test_below_resonance_the_peak_is_at_the_running_speed():
    actual = outputs(oscillator(50))
    assert actual["vibration.peak_displacement"] == pytest.approx(1e-4 / 3)
    assert actual["vibration.peak_speed"] == pytest.approx(50)


def test_an_undamped_resonance_is_unbounded_and_says_so():
    actual = analyze(one(oscillator()))
    assert actual.values["vibration.peak_displacement"] == np.inf
    assert "unbounded-peak-response" in [caveat.code for caveat in actual.caveats]


def test_an_overdamped_machine_has_no_critical():
    assert outputs(oscillator(damping="4000 N*s/m"))["critical.first"] == np.inf


@pytest.mark.parametrize(
    ("low", "high", "margin"),
    [(125, 300, 0.2), (40, 80, 0.25), (200, 200, 0.5), (80, 400, -0.25), (20, 125, -0.2)],
)
def test_separation_margin(low, high, margin):
    actual = analyze(one(oscillator(high, low)))
    assert actual.values["separation.margin"] == pytest.approx(margin)
    codes = [caveat.code for caveat in actual.caveats]
    assert ("critical-in-running-range" in codes) == (margin < 0)


def test_a_rigid_support_takes_the_whole_unbalance():
    actual = outputs(oscillator(stiffness="rigid"))
    assert actual["bearing.1.force"] == pytest.approx(10 * 1e-4 * 300**2)
    assert actual["vibration.peak_displacement"] == 0
    assert actual["status"] == "ok"
