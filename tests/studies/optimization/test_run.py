"""Whole searches: what they recommend, and what they warn of."""

import pytest

from spinward import load_results, run_study
from tests.studies.optimization.support import (
    FACTOR_DISTRIBUTION,
    THICKNESS,
    lightest_shell_study,
    warning_text,
)


def test_the_lightest_shell_has_the_required_thickness(tmp_path):
    results = run_study(lightest_shell_study(tmp_path, ["containment.margin >= 1"]), jobs=1)
    assert 8.3848e-3 <= results.recommended["containment.thickness"] <= 8.3848e-3 * 1.005
    # Just on the limit, and the factor's median is below 1.
    warning = warning_text(results, "constraint-missed-with-scatter")
    assert "miss the requirement containment.margin >= 1" in warning
    assert "about 5" in warning


@pytest.mark.parametrize(
    "requirement",
    ["quantile(containment.margin, 0.01) >= 1", "probability(containment.margin < 1) <= 1 %"],
)
def test_a_constraint_on_a_tail_truly_holds_and_wastes_little(tmp_path, requirement):
    margin = run_study(lightest_shell_study(tmp_path, [requirement]), jobs=1).pareto[
        "containment.margin"
    ][0]
    assert 1 <= margin * FACTOR_DISTRIBUTION.ppf(0.01) <= 1.02


def test_designs_that_cannot_be_built_are_never_feasible(tmp_path):
    bore = {"shaft.neck.bore": {"min": 0, "max": "60 mm"}}
    results = run_study(lightest_shell_study(tmp_path, [], THICKNESS | bore, generations=4), jobs=1)
    assert (results.pareto["shaft.neck.bore"] < 0.02).all()
    assert "bore" in warning_text(results, "search-designs-failed")


def test_what_a_search_can_exploit_is_refused_or_flagged(tmp_path):
    free = {
        "containment.inner_radius": {"min": "100 mm", "max": "250 mm"},
        "bucket.mass": {"min": "100 g", "max": "1 kg"},
    }
    results = run_study(lightest_shell_study(tmp_path, [], THICKNESS | free, generations=8), jobs=1)
    assert results.recommended["containment.inner_radius"] > 0.192
    assert {caveat.code for caveat in results.caveats[:2]} == {
        "input-not-modelled",
        "shell-size-unchecked",
    }
    assert "varies bucket.mass" in warning_text(results, "input-not-modelled")
    assert "does not hold a bucket in this design" in warning_text(results, "front-shell-breached")


def test_a_design_with_a_failed_sample_is_never_feasible(tmp_path):
    wide = {"bucket.load": {"distribution": "normal", "cov": 0.5}}
    plan = lightest_shell_study(
        tmp_path, ["mean(containment.margin) > 0"], uncertain=wide, generations=2
    )
    results = run_study(plan, jobs=1)
    assert results.recommended is None
    assert "samples failed" in results.problems[0]


def test_with_nothing_feasible_it_says_what_blocks_the_nearest(tmp_path):
    plan = lightest_shell_study(tmp_path, ["containment.margin >= 5", "containment.mass > 1 kg"])
    results = run_study(plan, jobs=1)
    nearest = results.tables["nearest.csv"].iloc[0]
    assert results.pareto.empty
    assert nearest["containment.thickness"] == pytest.approx(0.02, rel=1e-3)
    assert "containment.margin >= 5" in nearest["blocked_by"]
    assert "The nearest misses containment.margin >= 5 (it has" in results.problems[0]
    assert "containment.mass" not in results.problems[0]


def test_the_front_is_feasible_and_non_dominated(demo_folder):
    results = load_results(demo_folder)
    front = results.pareto
    assert len(front) >= 10
    assert (front["separation.margin"] >= 0.15).all()
    assert (front["vibration.peak_displacement"] <= 1.5e-3).all()
    assert (front["mounts.sag"] <= 2e-3).all()
    assert (front["quantile(containment.margin, 0.01)"] >= 1).all()
    costs = front[list(results.summary["optimize"]["objectives"])].to_numpy() * [1, 1, -1]
    assert (costs[:, None] <= costs).all(axis=2).sum() == len(front)


def test_the_other_sections_study_the_recommended_design(demo_folder):
    results = load_results(demo_folder)
    (row,) = results.pareto.query("recommended").to_dict("records")
    assert results.recommended == pytest.approx({path: row[path] for path in results.recommended})
    for name in ("life.cycles", "containment.margin"):
        low, high = results.summary["monte_carlo"]["outputs"][name]["B1"]["interval"]
        assert 2 * low - high < row[f"quantile({name}, 0.01)"] < 2 * high - low
