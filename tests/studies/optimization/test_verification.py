"""Probabilities as requirements and objectives, checked against their exact values."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks import search_problems as problems
from benchmarks.running import run
from benchmarks.searches import exact_probabilities
from spinward import InputError, evaluate, load_results, run_study
from spinward.studies.optimization import chance_constraints
from tests.support import example, study

STANDARD = {"distribution": "normal", "mean": 0, "std": 1}


def margin(table):
    """It is negative with the probability Φ(−d)."""
    return {"g": table["d"].to_numpy() - 0.6 * table["a"].to_numpy() - 0.8 * table["b"].to_numpy()}


def search(model=margin, out=None, jobs=1, **plan):
    plan = {"minimize": ["d"], "population": 12, "generations": 20, "samples": 2048} | plan
    tables = {"variables": {"d": {"min": 0, "max": 8}}, "uncertain": {"a": STANDARD, "b": STANDARD}}
    return run(model, tables | {"optimize": plan}, out, jobs)


@pytest.mark.parametrize("text", ["probability(g < 0) <= 1e-7", "probability(g >= 0) > 0.9999999"])
def test_one_in_ten_million_holds_and_wastes_little(text):
    results = search(require=[text])
    assert 0.75e-7 < stats.norm.sf(results.recommended["d"]) <= 1e-7
    assert results.summary["optimize"]["recommended"]["binding"] == [text]


def test_the_two_variable_problem():
    tables = problems.two_variable_study(0.3, 3, population=24, generations=50, samples=4096)
    results = run(problems.two_variable, tables)
    design = results.recommended
    assert 1 <= (design["x1"] + design["x2"]) / problems.OPTIMA[0.3, 3] <= 1.005
    assert exact_probabilities(design, 0.3, 2000).max() <= stats.norm.sf(3)
    assert list(results.summary["optimize"]["binding"].values()) == [1, 1, 0]


def test_a_probability_as_an_objective_is_right_along_the_whole_front():
    name = "probability(g < 0)"
    front = search(minimize=["d", name], generations=6, cov=0.03).pareto
    assert front[name].max() / front[name].min() > 1e6
    assert front[name].to_numpy() == pytest.approx(stats.norm.sf(front["d"]), rel=0.12)
    assert (front[f"lower({name})"] < front[name]).all()


@pytest.fixture
def flattered(monkeypatch):
    """Make the search's own estimates too good by a factor, in some stages."""

    def by(factor, stages):
        honest = chance_constraints.weighted_sample

        def biased(study, plan, tail, teachers, stage, *more):
            sample = honest(study, plan, tail, teachers, stage, *more)
            sample.weights[:] /= factor if stage in stages else 1
            return sample

        monkeypatch.setattr("spinward.studies.optimization.staged_search.weighted_sample", biased)

    return by


def test_a_design_that_the_search_flatters_is_repaired(flattered, tmp_path):
    flattered(3, range(4))
    results = search(require=["probability(g < 0) <= 1e-5"], out=tmp_path / "out")
    (rejected,) = load_results(tmp_path / "out").tables["rejected.csv"].to_dict("records")
    assert stats.norm.sf(rejected["d"]) > 2e-5
    assert rejected["repaired"]
    assert "Misses probability" in rejected["blocked_by"]
    assert 0.5e-5 < stats.norm.sf(results.recommended["d"]) <= 1e-5


def test_what_cannot_be_repaired_is_flagged_and_never_recommended(flattered):
    flattered(1000, range(9))
    results = search(require=["probability(g < 0) <= 1e-5"], generations=8)
    assert results.recommended is None
    assert not results.tables["rejected.csv"]["repaired"].any()
    assert any("could not be repaired" in text for text in results.warnings)


def test_unsolved_samples_count_against_a_design():
    def model(table):
        return {"g": np.where(table["a"] > table["d"] - 1, np.nan, 1 + 0 * table["d"])}

    results = search(model, require=["probability(g < 0) <= 1e-3"])
    assert 0.7e-3 < stats.norm.sf(results.recommended["d"] - 1) <= 1e-3
    assert any("could not be evaluated, which count" in text for text in results.warnings)


def test_workers_change_nothing():
    plan = {"require": ["probability(g < 0) <= 1e-4"], "generations": 3, "population": 30}
    assert search(**plan).pareto.equals(search(jobs=2, **plan).pareto)


@pytest.mark.parametrize("text", ["probability(g < 0) <= 0", "probability(g > 0) >= 1"])
def test_certainty_cannot_be_verified(text):
    with pytest.raises(InputError, match="too rare"):
        search(require=[text])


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
    found = evaluate(machine, pd.DataFrame(columns), ["life.cycles", "containment.margin"])
    breach = stats.lognorm.cdf(
        1 / found["containment.margin"], np.log(1.0225) ** 0.5, scale=1.0225**-0.5
    )
    assert design[name] == pytest.approx(
        (weights * breach * (found["life.cycles"] < 1000)).mean(), rel=0.1
    )
