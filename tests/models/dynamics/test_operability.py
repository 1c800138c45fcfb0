"""What becomes of a machine that is unstable, or not held by its supports."""

import numpy as np
import pytest

from spinward import evaluate, run_study
from spinward.models.batch import Batch
from spinward.models.dynamics import operability
from spinward.models.evaluation import analyze
from tests.models.dynamics.simple_machines import cross_coupled_oscillator
from tests.support import build, example, one, oscillator, outputs, study


@pytest.mark.parametrize(
    "stiffness", [{"stiffness_yy": 0}, {"stiffness_xy": "100 N/mm", "stiffness_yx": "100 N/mm"}]
)
def test_a_machine_that_is_free_in_one_direction_is_not_held(stiffness):
    actual = outputs(oscillator(damping="100 N*s/m", **stiffness))
    assert "not held" in actual["reason"]
    assert np.isnan(actual["vibration.displacement"])


def test_an_unstable_machine_has_no_orbit_and_no_margin_and_stops_no_other():
    actual = evaluate(
        build(cross_coupled_oscillator(150, (0, 100))), {"operation.speed": [150, 250, 190]}
    )
    assert list(actual["status"]) == ["ok", "failed", "ok"]
    assert "unstable at 1910 rpm" in actual["reason"][1]
    running = actual.filter(regex="^(vibration|separation|api684|bearing)")
    assert running.iloc[1].isna().all()
    assert running.iloc[[0, 2]].notna().all(axis=None)
    assert actual["critical.first"][1] == pytest.approx(actual["critical.first"][0])
    assert actual["separation.free_to"][0] == pytest.approx(200, rel=1e-5)


def test_is_unstable_tells_instability_from_other_faults():
    """The designs are stable, unstable, impossible to build, and not held."""
    columns = {
        "operation.speed": np.array([150.0, 250, 250, 250]),
        "body.1.mass": np.array([10.0, 10, -10, 10]),
        "bearing.1.tilt_stiffness": np.array([1e3, 1e3, 1e3, 0]),
    }
    batch = Batch(build(cross_coupled_oscillator(150, (0, 100))), columns, 4)
    assert list(operability.is_unstable(batch)) == [False, True, False, False]
    assert not batch.failed.any()


def test_an_unstable_machine_without_a_top_speed_gets_a_warning():
    document = cross_coupled_oscillator(1, (30, 30))
    del document["operation"]
    assert operability.is_unstable(one(document))[0]
    assert "machine-unstable" in [caveat.code for caveat in analyze(one(document)).caveats]


def test_a_table_that_turns_negative_below_its_data_is_named():
    table = {"speeds": ["200 rad/s", "300 rad/s"], "stiffness": ["50 N/mm", "150 N/mm"]}
    actual = outputs(oscillator(damping="500 N*s/m", **table))
    assert "The table of bearing.1 starts at 1910 rpm" in actual["reason"]
    actual = outputs(oscillator(extrapolation="constant", **table))
    assert (actual["status"], actual["critical.first"]) == ("ok", pytest.approx(np.sqrt(5000)))


@pytest.mark.parametrize(
    ("axis", "stiffness", "words"),
    [("speeds", (0, 0, 100), "not held"), ("frequencies", (-30, 100, 100), "unstable from rest")],
)
def test_a_fault_in_part_of_a_table(axis, stiffness, words):
    table = {axis: [0, "20 rad/s", "200 rad/s"], "stiffness_xx": [f"{k} N/mm" for k in stiffness]}
    assert words in outputs(oscillator(damping="200 N*s/m", **table))["reason"]


def test_a_search_never_returns_an_unstable_design_whatever_it_asks_for(tmp_path):
    """Without the guard, the weakest damper would win: no objective involves the dynamics."""
    tables = {
        "variables": {"bearing.1.damping": {"min": "10 N*s/m", "max": "900 N*s/m"}},
        "optimize": {"minimize": ["bearing.1.damping"], "population": 12, "generations": 12},
    }
    results = run_study(study(tmp_path, cross_coupled_oscillator(300, (0, 100)), **tables), jobs=1)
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
