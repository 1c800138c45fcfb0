"""The onset of instability against closed forms, and what becomes of an unsound machine."""

import numpy as np
import pytest

from spinward import evaluate, run_study
from spinward.models.evaluation import analyze
from tests.support import build, example, one, oscillator, outputs, study

NAMES = ["stability.stable_up_to", "stability.margin", "stability.log_decrement"]


def swirling(speed, skew, speeds=(0, 1000), **support):
    """The oscillator whirls by itself once the skew stiffness exceeds c ω, which is 20 N/mm."""
    table = {"speeds": [f"{each} rad/s" for each in speeds], "interpolation": "linear"}
    table |= {
        f"stiffness_{axes}": [f"{sign * each} N/mm" for each in skew]
        for axes, sign in (("xy", 1), ("yx", -1))
    }
    return oscillator(speed, **{"damping": "200 N*s/m", **table, **support})


def test_oil_whip_starts_at_twice_the_natural_frequency():
    """With the skew stiffness c Ω/2 of a short journal bearing."""
    for speed, decrement_sign in ((150, 1), (300, -1)):
        found = outputs(swirling(speed, (0, 100)), NAMES)
        assert found["stability.stable_up_to"] == pytest.approx(200, rel=1e-5)
        assert found["stability.margin"] == pytest.approx(200 / speed - 1, rel=1e-4)
        root = max(np.roots([10, 200, 1e5 - 100j * speed]), key=np.real)
        assert found["stability.log_decrement"] == pytest.approx(-2 * np.pi * root.real / root.imag)
        assert np.sign(found["stability.log_decrement"]) == decrement_sign


def test_a_loss_factor_holds_a_skew_stiffness_of_eta_k():
    found = outputs(swirling(300, (0, 100), damping=0, loss_factor=0.25), NAMES)
    assert found["stability.stable_up_to"] == pytest.approx(250, rel=1e-4)


def test_anisotropy_delays_the_onset():
    """Now until q² = (Δk/2)² + (c ω)², with ω from the mean stiffness."""
    document = swirling(300, (0, 100), stiffness_xx="130 N/mm", stiffness_yy="70 N/mm")
    del document["bearing"][0]["stiffness"]
    found = outputs(document, NAMES)
    assert found["stability.stable_up_to"] == pytest.approx(10 * np.hypot(30, 20), rel=1e-5)


def test_a_narrow_unstable_band_below_the_running_speed_is_found():
    found = outputs(swirling(500, (0, 0, 40, 0, 0), speeds=(0, 133, 135, 137, 1000)))
    assert found["stability.stable_up_to"] == pytest.approx(134, rel=1e-5)
    assert "unstable at 1280 rpm" in found["reason"]


def test_a_negative_stiffness_diverges():
    found = outputs(
        oscillator(stiffness_yy="100 N/mm", stiffness_xy="150 N/mm", stiffness_yx="150 N/mm")
    )
    assert (found["stability.stable_up_to"], found["status"]) == (0, "failed")


def test_an_unstable_mode_far_above_the_running_speed_is_found():
    assert "unstable" in outputs(swirling(1, (30, 30)))["reason"]


@pytest.mark.parametrize(
    "stiffness", [{"stiffness_yy": 0}, {"stiffness_xy": "100 N/mm", "stiffness_yx": "100 N/mm"}]
)
def test_a_machine_that_is_free_in_one_direction_is_not_held(stiffness):
    found = outputs(oscillator(damping="100 N*s/m", **stiffness))
    assert "not held" in found["reason"]
    assert np.isnan(found["vibration.displacement"])


def test_an_unstable_machine_has_no_orbit_and_no_margin_and_stops_no_other():
    found = evaluate(build(swirling(150, (0, 100))), {"operation.speed": [150, 250, 190]})
    assert list(found["status"]) == ["ok", "failed", "ok"]
    assert "unstable at 1910 rpm" in found["reason"][1]
    running = found.filter(regex="^(vibration|separation|api684|bearing)")
    assert running.iloc[1].isna().all()
    assert running.iloc[[0, 2]].notna().all(axis=None)
    assert found["critical.first"][1] == pytest.approx(found["critical.first"][0])
    assert found["separation.free_to"][0] == pytest.approx(200, rel=1e-5)


def test_warnings_about_an_onset_above_the_top_speed_and_a_short_table():
    warnings = analyze(one(swirling(150, (10, 14), speeds=(100, 140)))).warnings
    assert any("turns unstable at 1910 rpm" in text for text in warnings)
    assert any("bearing.1 have data only from 954.9 rpm to 1337 rpm" in text for text in warnings)


def test_a_table_that_starts_late_hides_no_other_s_instability():
    document = swirling(500, (0, 40, 0, 0), speeds=(0, 100, 200, 1000))
    seal = {"at": 0, "speeds": ["400 rad/s", "900 rad/s"], "damping": [0, 0]}
    document["bearing"].append(seal)
    assert outputs(document)["stability.stable_up_to"] == pytest.approx(50, rel=1e-5)


def test_a_table_that_turns_negative_below_its_data_is_named():
    table = {"speeds": ["200 rad/s", "300 rad/s"], "stiffness": ["50 N/mm", "150 N/mm"]}
    found = outputs(oscillator(damping="500 N*s/m", **table))
    assert "The table of bearing.1 starts at 1910 rpm" in found["reason"]
    found = outputs(oscillator(extrapolation="constant", **table))
    assert (found["status"], found["critical.first"]) == ("ok", pytest.approx(np.sqrt(5000)))


@pytest.mark.parametrize(
    ("axis", "stiffness", "words"),
    [("speeds", (0, 0, 100), "not held"), ("frequencies", (-30, 100, 100), "unstable from rest")],
)
def test_a_fault_in_part_of_a_table(axis, stiffness, words):
    table = {axis: [0, "20 rad/s", "200 rad/s"], "stiffness_xx": [f"{k} N/mm" for k in stiffness]}
    assert words in outputs(oscillator(damping="200 N*s/m", **table))["reason"]


@pytest.mark.parametrize("elements", [2, 16, 64])
@pytest.mark.parametrize("mass", ["-30 g", "-300 g"])
def test_a_small_negative_added_mass_is_stable_on_any_mesh(mass, elements):
    document = oscillator(damping="200 N*s/m") | {"beam": {}}
    document["shaft"][0]["elements"] = elements
    document["bearing"].append({"at": "100 mm", "added_mass_xx": mass, "added_mass_yy": mass})
    document["operation"]["run_up"] = "1e5 s"
    found = outputs(document)
    assert found["stability.margin"] == 1
    steady = found["vibration.peak_displacement"]
    assert found["run_up.peak_displacement"] == pytest.approx(steady, rel=2e-3)


def test_a_search_never_returns_an_unstable_design_whatever_it_asks_for(tmp_path):
    """Without the guard, the weakest damper would win: no objective involves the dynamics."""
    tables = {
        "variables": {"bearing.1.damping": {"min": "10 N*s/m", "max": "900 N*s/m"}},
        "optimize": {"minimize": ["bearing.1.damping"], "population": 12, "generations": 12},
    }
    results = run_study(study(tmp_path, swirling(300, (0, 100)), **tables), jobs=1)
    assert 300 < results.recommended["bearing.1.damping"] < 310
    assert any("unstable" in text for text in results.warnings)


@pytest.mark.parametrize(
    ("mounts", "words"),
    [
        ({"tilt_stiffness": 0}, "not held"),
        ({"stiffness_xy": "60 N/mm", "stiffness_yx": "-60 N/mm", "loss_factor": 0}, "unstable"),
    ],
)
def test_a_shell_search_on_an_unsound_machine_has_no_feasible_design(tmp_path, mounts, words):
    tables = {
        "variables": {"containment.thickness": {"min": "3 mm", "max": "20 mm"}},
        "optimize": {"minimize": ["containment.mass"], "population": 4, "generations": 2},
    }
    results = run_study(study(tmp_path, example("swing-bucket", mounts=mounts), **tables), jobs=1)
    assert results.recommended is None
    assert words in results.problems[0]
