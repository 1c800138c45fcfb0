"""The onset of instability against closed forms."""

import numpy as np
import pytest

from tests.models.dynamics.simple_machines import cross_coupled_oscillator
from tests.support import oscillator, outputs

NAMES = ["stability.stable_up_to", "stability.margin", "stability.log_decrement"]


def test_oil_whip_starts_at_twice_the_natural_frequency():
    """With the skew stiffness c Ω/2 of a short journal bearing."""
    for speed, decrement_sign in ((150, 1), (300, -1)):
        actual = outputs(cross_coupled_oscillator(speed, (0, 100)), NAMES)
        assert actual["stability.stable_up_to"] == pytest.approx(200, rel=1e-5)
        assert actual["stability.margin"] == pytest.approx(200 / speed - 1, rel=1e-4)
        root = max(np.roots([10, 200, 1e5 - 100j * speed]), key=np.real)
        assert actual["stability.log_decrement"] == pytest.approx(
            -2 * np.pi * root.real / root.imag
        )
        assert np.sign(actual["stability.log_decrement"]) == decrement_sign


def test_a_loss_factor_holds_a_skew_stiffness_of_eta_k():
    actual = outputs(cross_coupled_oscillator(300, (0, 100), damping=0, loss_factor=0.25), NAMES)
    assert actual["stability.stable_up_to"] == pytest.approx(250, rel=1e-4)


def test_anisotropy_delays_the_onset():
    """Stable until q² = (Δk/2)² + (c ω)², with ω from the mean stiffness."""
    document = cross_coupled_oscillator(
        300, (0, 100), stiffness_xx="130 N/mm", stiffness_yy="70 N/mm"
    )
    del document["bearing"][0]["stiffness"]
    actual = outputs(document, NAMES)
    assert actual["stability.stable_up_to"] == pytest.approx(10 * np.hypot(30, 20), rel=1e-5)


def test_a_narrow_unstable_band_below_the_running_speed_is_found():
    actual = outputs(
        cross_coupled_oscillator(500, (0, 0, 40, 0, 0), speeds=(0, 133, 135, 137, 1000))
    )
    assert actual["stability.stable_up_to"] == pytest.approx(134, rel=1e-5)
    assert "unstable at 1280 rpm" in actual["reason"]


def test_a_negative_stiffness_diverges():
    actual = outputs(
        oscillator(stiffness_yy="100 N/mm", stiffness_xy="150 N/mm", stiffness_yx="150 N/mm")
    )
    assert (actual["stability.stable_up_to"], actual["status"]) == (0, "failed")


def test_an_unstable_mode_far_above_the_running_speed_is_found():
    assert "unstable" in outputs(cross_coupled_oscillator(1, (30, 30)))["reason"]


def test_a_table_that_starts_late_hides_no_other_s_instability():
    document = cross_coupled_oscillator(500, (0, 40, 0, 0), speeds=(0, 100, 200, 1000))
    seal = {"at": 0, "speeds": ["400 rad/s", "900 rad/s"], "damping": [0, 0]}
    document["bearing"].append(seal)
    assert outputs(document)["stability.stable_up_to"] == pytest.approx(50, rel=1e-5)


@pytest.mark.parametrize("elements", [2, 16, 64])
@pytest.mark.parametrize("mass", ["-30 g", "-300 g"])
def test_a_small_negative_added_mass_is_stable_on_any_mesh(mass, elements):
    document = oscillator(damping="200 N*s/m") | {"beam": {}}
    document["shaft"][0]["elements"] = elements
    document["bearing"].append({"at": "100 mm", "added_mass_xx": mass, "added_mass_yy": mass})
    document["operation"]["run_up"] = "1e5 s"
    actual = outputs(document)
    assert actual["stability.margin"] == 1
    steady = actual["vibration.peak_displacement"]
    assert actual["run_up.peak_displacement"] == pytest.approx(steady, rel=2e-3)
