"""Probabilities as constraints and objectives, checked against their exact values."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks import search_problems as problems
from benchmarks.running import run
from benchmarks.searches import exact_probabilities
from spinward import evaluate, run_study
from tests.studies.optimization.support import (
    search_linear_margin,
    warning_text,
)
from tests.support import example, study

RARE_FAILURE = "probability(g < 0) <= 1e-7"
LIKELY_SUCCESS = "probability(g >= 0) > 0.9999999"
# More designs than one chunk holds, so that several workers share a generation.
SUCCESS_SEARCH = {"require": [LIKELY_SUCCESS], "population": 26}


@pytest.fixture(scope="module")
def success_results():
    return search_linear_margin(**SUCCESS_SEARCH)


def assert_holds_and_wastes_little(results, constraint):
    assert 0.75e-7 < stats.norm.sf(results.recommended["d"]) <= 1e-7
    assert results.summary["optimize"]["recommended"]["binding"] == [constraint]


def test_a_limit_of_one_failure_in_ten_million():
    assert_holds_and_wastes_little(search_linear_margin(require=[RARE_FAILURE]), RARE_FAILURE)


def test_the_same_limit_on_the_probability_of_success(success_results):
    assert_holds_and_wastes_little(success_results, LIKELY_SUCCESS)


def test_workers_change_nothing(success_results):
    assert search_linear_margin(jobs=2, **SUCCESS_SEARCH).pareto.equals(success_results.pareto)


def test_the_two_variable_problem():
    tables = problems.two_variable_study(0.3, 3, population=24, generations=50, samples=4096)
    results = run(problems.two_variable, tables)
    design = results.recommended
    assert 1 <= (design["x1"] + design["x2"]) / problems.OPTIMA[0.3, 3] <= 1.005
    assert exact_probabilities(design, 0.3, 2000).max() <= stats.norm.sf(3)
    assert list(results.summary["optimize"]["binding"].values()) == [1, 1, 0]


def test_a_probability_as_an_objective_is_right_along_the_whole_front():
    name = "probability(g < 0)"
    front = search_linear_margin(minimize=["d", name], generations=6, cov=0.03).pareto
    assert front[name].max() / front[name].min() > 1e6
    assert front[name].to_numpy() == pytest.approx(stats.norm.sf(front["d"]), rel=0.12)
    assert (front[f"lower({name})"] < front[name]).all()


def test_unsolved_samples_count_against_a_design():
    def model(table):
        return {"g": np.where(table["a"] > table["d"] - 1, np.nan, 1 + 0 * table["d"])}

    results = search_linear_margin(model, require=["probability(g < 0) <= 1e-3"])
    assert 0.7e-3 < stats.norm.sf(results.recommended["d"] - 1) <= 1e-3
    assert "which count against" in warning_text(results, "design-probability-unsolved")


def test_the_shipped_study_against_conditional_monte_carlo(tmp_path):
    """The margin is proportional to the model factor, so that factor is integrated exactly."""
    size = {"population": 16, "generations": 8, "samples": 2048, "cov": 0.03}
    plan = study(
        tmp_path, **example("reliable-shell", machine=None, optimize=size, reliability=None)
    )
    front = run_study(plan, jobs=1).pareto
    name = "probability(life.cycles < 1000 and containment.margin < 1)"
    assert (front[f"upper({name})"] <= 1e-6).all()
    design = front.loc[front[name].idxmax()]

    # One bucket's scores, drawn wide; the rotor has four.
    u = stats.norm.ppf(stats.qmc.Sobol(5, rng=1).random(2**18)) * [1, 1, 1.5, 2, 2]
    weakest = 4 * stats.norm.pdf(u[:, 3:]) * stats.norm.sf(u[:, 3:]) ** 3
    density = np.column_stack([stats.norm.pdf(u[:, :3]), weakest])
    weights = (density / stats.norm.pdf(u, scale=[1, 1, 1.5, 2, 2])).prod(axis=1)
    columns = {path: design[path] for path in ("containment.thickness", "bucket.wall_scale")}
    columns["operation.speed"] = design["operation.speed"] * (1 + 0.005 * u[:, 0])
    columns |= {
        "bucket.load": 0.8 * (1 + 0.02 * u[:, 1]),
        "bucket.concentration": 4.74 * (1 + 0.04 * u[:, 2]),
    }
    columns |= {"bucket.fatigue_score": u[:, 3], "bucket.creep_fatigue_score": u[:, 4]}
    machine = plan.machine.choosing({"containment.material": design["containment.material"]})
    samples = evaluate(machine, pd.DataFrame(columns), ["life.cycles", "containment.margin"])
    breach = stats.lognorm.cdf(
        1 / samples["containment.margin"], np.log(1.0225) ** 0.5, scale=1.0225**-0.5
    )
    assert design[name] == pytest.approx(
        (weights * breach * (samples["life.cycles"] < 1000)).mean(), rel=0.1
    )
