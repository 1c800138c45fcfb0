import numpy as np
import pytest
from scipy import stats

from benchmarks.rare_events import estimate
from benchmarks.rare_problems import HARDER, PUBLISHED, normals
from benchmarks.running import run
from spinward import InputError, run_study
from tests.support import study

PHI = stats.norm.cdf


def results_of(failure, model=lambda table: {"y": table["a"] + table["b"]}, more=None, **plan):
    uncertain = dict(zip("abc", normals(3), strict=True))
    tables = {"uncertain": uncertain, "reliability": {"failure": failure, **plan}}
    return run(model, tables | (more or {}))


def found(*given, **plan):
    return results_of(*given, **plan).summary["reliability"]


def covers(summary, exact):
    """Twice the 95 % interval, so that a change of the random numbers does not fail the test."""
    (low, high), value = summary["interval"], summary["probability"]
    return 2 * low - value <= exact <= 2 * high - value


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_problems_over_a_few_seeds(name):
    problem = PUBLISHED[name]
    values, low, high, cov, cost = np.array([estimate(problem, seed) for seed in range(6)]).T
    assert values.mean() == pytest.approx(problem.exact, rel=0.08)
    assert ((low <= problem.exact) & (problem.exact <= high)).sum() >= 4
    assert cov.max() <= 0.1
    assert name not in ("RP107", "RP111") or cost.max() <= 30_000


@pytest.mark.parametrize("name", ["12 regions", "corner", "yes or no", "hidden cliff", "sphere"])
def test_problems_that_defeat_one_method_or_another(name):
    assert estimate(HARDER[name], 1)[0] == pytest.approx(HARDER[name].exact, rel=0.3)


@pytest.mark.parametrize(
    ("failure", "exact"),
    [
        ("a > 4 or b <= -4.2", 1 - PHI(4) * PHI(4.2)),
        ("a > 3 and b >= 3.5", PHI(-3) * PHI(-3.5)),
        ("(a > 3 or b > 3) and c < -3", (1 - PHI(3) ** 2) * PHI(-3)),
        ("y < 1", PHI(0.5**0.5)),
    ],
)
def test_series_and_parallel_events(failure, exact):
    assert covers(found(failure), exact)


@pytest.mark.parametrize("method", ["importance", "subset", "monte_carlo"])
@pytest.mark.parametrize("sampling", ["lhs", "random"])
def test_each_method_and_plan(method, sampling):
    summary = found("y > 4", method=method, sampling=sampling, cov=0.1)
    assert (summary["method"], summary["replicates"] >= 16) == (method, True)
    assert covers(summary, PHI(-4 / 2**0.5))


def test_form_finds_each_design_point_and_its_importance_factors():
    results = results_of(
        "y > 20 or c < -4.5", lambda t: {"y": 3 * t["a"] + 4 * t["b"]}, method="form"
    )
    summary = results.summary["reliability"]
    first, second = summary["design_points"]
    assert first["inputs"] == pytest.approx({"a": 2.4, "b": 3.2, "c": 0}, abs=1e-3)
    assert first["importance"] == pytest.approx({"a": 0.36, "b": 0.64, "c": 0}, abs=1e-4)
    assert second["index"] == pytest.approx(4.5, abs=1e-3)
    assert summary["probability"] == pytest.approx(PHI(-4) + PHI(-4.5), rel=0.005)
    assert summary["interval"] == [None, None]
    assert any("no error bar" in text for text in results.warnings)


def test_form_does_not_guess():
    results = results_of("y < 1", method="form")
    assert results.summary["reliability"]["probability"] is None
    assert "FORM does not apply" in results.problems[0]


def test_correlated_inputs_get_no_importance_from_their_order():
    summary = found("y > 8", more={"correlation": [{"inputs": ["a", "b"], "coefficient": 0.6}]})
    assert covers(summary, PHI(-8 / 3.2**0.5))
    importance = summary["design_points"][0]["importance"]
    assert importance == pytest.approx({"a": 0.5, "b": 0.5, "c": 0}, abs=1e-3)


@pytest.mark.parametrize("method", ["auto", "form", "importance", "subset", "monte_carlo"])
@pytest.mark.parametrize("budget", [200, 3000])
def test_the_budget_holds_and_a_missed_target_is_said(method, budget):
    rows = []

    def model(table):
        rows.append(len(table))
        return {"y": table["a"] + table["b"]}

    results = results_of("y > 7", model, method=method, budget=budget, cov=0.005)
    summary = results.summary["reliability"]
    # Beside them, the starting design is solved when the study is loaded, and for the report.
    assert sum(rows) - 2 == summary["evaluations"] <= budget
    assert summary["probability"] > 0
    assert any(word in " ".join(results.warnings) for word in ("budget", "upper bound", "FORM"))


@pytest.mark.parametrize("method", ["auto", "subset", "monte_carlo"])
def test_with_no_failure_there_is_a_bound_and_never_zero(method):
    summary = found("y > 2", lambda t: {"y": np.tanh(t["a"])}, method=method, budget=20_000)
    assert summary["is_upper_bound"]
    assert summary["interval"] == [0, summary["probability"]]
    assert 0 < summary["probability"] < 0.01


def test_samples_that_fail_count_as_failures_and_are_reported():
    results = results_of("y > 5", lambda t: {"y": t["a"].where(t["b"] < 3.5)})
    summary = results.summary["reliability"]
    assert covers(summary, 1 - PHI(5) * PHI(3.5))
    assert summary["failed_samples"] > 0
    assert any("make up 100 %" in text for text in results.warnings)


def test_a_breach_of_the_example_shell_has_its_closed_form(tmp_path):
    uncertain = {"containment.model_factor": {"distribution": "lognormal", "cov": 0.08}}
    plan = study(tmp_path, uncertain=uncertain, reliability={"failure": "containment.margin < 1"})
    serial, parallel = (run_study(plan, jobs=jobs).summary["reliability"] for jobs in (1, 2))
    assert covers(serial, stats.lognorm.cdf(1 / 1.1776, np.log(1.0064) ** 0.5, scale=1.0064**-0.5))
    assert serial == parallel


@pytest.mark.parametrize(
    ("failure", "words"),
    [
        ("mean(y) > 1", "one machine's outputs"),
        ("z > 1", '"z" is no output'),
        (" and ".join(f"(a > {n} or b > {n})" for n in range(7)), "over 64 ways"),
    ],
)
def test_a_failure_that_is_none(failure, words):
    with pytest.raises(InputError, match=words):
        found(failure)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_small_island_is_found_before_a_design_is_called_safe(seed):
    def model(table):
        island = (abs(table["a"] - 2.5) < 0.05) & (abs(table["b"] - 1) < 0.05)
        return {"y": np.where(island, -1, 8.5 - table["c"])}

    exact = (PHI(2.55) - PHI(2.45)) * (PHI(1.05) - PHI(0.95))
    assert covers(found("y < 0", model, {"seed": seed}, cov=0.2), exact)
