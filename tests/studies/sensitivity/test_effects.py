"""Effects against closed forms, and against quadrature with SciPy's distributions."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from benchmarks.effect_problems import PROBLEMS
from spinward import load_study, run_study

NORMAL = {"distribution": "normal"}


def run(model, outputs, uncertain=None, variables=None, **keys):
    document = {"format": 1, "sensitivity": {"outputs": outputs, **keys}}
    document |= {"uncertain": uncertain or {}, "variables": variables or {}}
    return run_study(load_study(document, lambda table: pd.DataFrame(model(table))), jobs=1)


def stored(results, output):
    return results.summary["sensitivity"]["effects"]["outputs"][output]


def assert_near(effect, exact):
    """Within twice the 95 % interval, which hundreds of comparisons can all be."""
    assert abs(effect["value"] - exact) <= effect["high"] - effect["low"] + 1e-7 * abs(exact)


def test_the_elasticities_of_a_rare_failure():
    """With β = 100 / √500: −200 φ(β) / (√500 Φ(−β)) = −41.8, and 0.8 β φ(β) / Φ(−β) = 16.7."""
    problem = PROBLEMS["normal"]
    results = run_study(load_study(problem.document(["probability(R<S)"], 1), problem.solver))
    row = results.effects.set_index(["output", "input"]).loc["probability(R<S)", "R"]
    assert row["elasticity_low"] < -41.85 < row["elasticity_high"]
    assert row["scatter_elasticity_low"] < 16.74 < row["scatter_elasticity_high"]
    assert row["elasticity_high"] - row["elasticity_low"] < 1.5
    assert row["converged"]
    assert results.sensitivity.empty
    assert not results.problems


@pytest.mark.parametrize("title", PROBLEMS)
def test_effects_match_exact_ones(title):
    problem = PROBLEMS[title]
    outputs = [name for name in problem.exact if name != "y"]
    document = problem.document(outputs, 1, effect_samples=512)
    results = run_study(load_study(document, problem.solver), jobs=1)
    for output in outputs:
        assert_near(stored(results, output)["value"], problem.exact[output](problem.moments))
        for name, effects in stored(results, output)["inputs"].items():
            by_mean, by_std = problem.elasticities(output, name)
            assert_near(effects["elasticity"], round(by_mean, 8))
            assert_near(effects["scatter_elasticity"], round(by_std, 8))
            halved = problem.changed(output, name, std=0.5)
            if effects["halved_scatter"] is None:
                assert halved == 0
            else:
                assert_near(effects["halved_scatter"], halved)


def test_an_input_that_hardly_scatters_still_has_a_tight_elasticity():
    problem = PROBLEMS["lognormal"]
    results = run_study(load_study(problem.document(["quantile(y, 0.01)"], 1), problem.solver))
    speed = stored(results, "quantile(y, 0.01)")["inputs"]["speed"]["elasticity"]
    assert -11.1 < speed["low"] < -11 < speed["high"] < -10.9


def test_bars_and_curves_of_a_rare_probability_and_of_its_opposite():
    problem = PROBLEMS["normal"]
    document = problem.document(["probability(y < 0)", "probability(y > 0)"], 1)
    results = run_study(load_study(document, problem.solver), jobs=1)
    failure = stored(results, "probability(y < 0)")["inputs"]
    assert list(failure) == ["R", "S"]
    assert failure["R"]["at_low"]["input"] == pytest.approx(norm.ppf(0.1, 200, 20))
    means = np.array([point["input"] for point in failure["R"]["curve"]])
    probabilities = np.array([point["output"] for point in failure["R"]["curve"]])
    assert probabilities == pytest.approx(norm.cdf((100 - means) / 500**0.5), rel=0.3)
    survival = stored(results, "probability(y > 0)")["inputs"]["R"]
    assert_near(survival["slope"], norm.pdf(100 / 500**0.5) / 500**0.5)


@pytest.mark.parametrize("method", ["sobol", "morris", "pawn"])
def test_a_design_variable_and_an_input_that_is_both(method):
    """The mean of speed³ width, for a normal width, is that at the mean width."""
    results = run(
        lambda table: {"y": table["speed"] ** 3 * table["width"]},
        ["y", "quantile(y, 0.05)"],
        {"width": {**NORMAL, "cov": 0.1}},
        {"speed": {"min": 1, "max": 3}, "width": {"min": 5, "max": 15}},
        method=method,
        samples=256,
    )
    assert set(results.sensitivity["output"]) == {"y"}
    inputs = results.summary["sensitivity"]["effects"]["inputs"]
    assert [each["role"] for each in inputs.values()] == ["variable", "both"]
    mean = stored(results, "y")["inputs"]
    quantile = stored(results, "quantile(y, 0.05)")["inputs"]
    assert_near(mean["speed"]["elasticity"], 3)
    assert_near(mean["width"]["elasticity"], 1)
    assert_near(quantile["speed"]["elasticity"], 3)
    assert_near(quantile["width"]["elasticity"], 1 / (1 + 0.1 * norm.ppf(0.05)))
    assert mean["speed"]["scatter_elasticity"] is None
    assert mean["speed"]["at_high"]["input"] == 3
    assert mean["speed"]["at_high"]["output"] == pytest.approx(270)


def test_over_the_variables_a_plain_output_has_no_scatter_and_a_statistic_has():
    results = run(
        lambda table: {"y": table["a"] ** 2 * table["x"] ** 2},
        ["y", "mean(y)"],
        {"x": {**NORMAL, "mean": 1, "std": 1}},
        {"a": {"min": 1, "max": 3}},
        over="variables",
        samples=64,
    )
    assert list(results.effects["input"]) == ["a", "a"]
    assert list(results.effects["statistic"]) == ["nominal", "mean"]
    assert_near(stored(results, "y")["inputs"]["a"]["slope"], 4)
    assert_near(stored(results, "mean(y)")["inputs"]["a"]["slope"], 8)


def test_a_mean_or_an_output_of_zero_has_slopes_in_their_units():
    uncertain = {
        "offset": {"distribution": "uniform", "min": "-1 mm", "max": "1 mm"},
        "load": {**NORMAL, "mean": "-5 N", "std": "1 N"},
    }

    def model(table):
        force = table["load"] + 2000 * table["offset"]
        return {"force [N]": force, "error [N]": force + 5, "lift [N]": force + 6}

    table = run(model, ["force", "mean(error)", "lift"], uncertain, samples=256).effects
    assert table["slope"].to_numpy() == pytest.approx([2000, 1] * 3)
    assert list(table["slope_unit"]) == ["N/m", "1"] * 3
    assert list(table["elasticity"].notna()) == [False, True, False, False, False, False]
    assert table["elasticity"][1] == pytest.approx(1)
    for row, words in {0: "mean is 0", 2: "output is 0", 4: "changes sign"}.items():
        assert words in table["note"][row]


def test_a_step_beyond_what_the_model_takes_is_made_the_other_way():
    """For x uniform from 0 to 1, the mean of x^1.5 rises by 1 with the mean of x."""
    uncertain = {"x": {"distribution": "uniform", "min": 0, "max": 1}}
    results = run(lambda table: {"y": table["x"] ** 1.5}, ["mean(y)"], uncertain)
    effects = stored(results, "mean(y)")["inputs"]["x"]
    assert_near(effects["slope"], 1)
    assert effects["at_low"]["output"] == pytest.approx(0.4 * 0.2**1.5, rel=0.01)


def test_failed_samples_spoil_a_mean_and_count_in_a_tail():
    """A sample fails below x = 0, and y < 1 is x < 1."""
    uncertain = {"x": {**NORMAL, "mean": 2.5, "std": 1}}
    outputs = ["mean(y)", "probability(y < 1)", "quantile(y, 0.05)", "quantile(y, 0.001)"]
    results = run(lambda table: {"y": table["x"] ** 0.5}, outputs, uncertain)
    assert [text.split(" has no")[0] for text in results.problems] == [outputs[0], outputs[3]]
    assert list(results.effects["slope"].isna()) == [True, False, False, True]
    assert_near(stored(results, outputs[1])["inputs"]["x"]["slope"], -norm.pdf(1.5))
    assert_near(
        stored(results, outputs[2])["inputs"]["x"]["slope"], 0.5 / norm.ppf(0.05, 2.5) ** 0.5
    )
    assert "effect-samples-failed" in [caveat.code for caveat in results.caveats]


def test_an_output_that_is_sometimes_unbounded_stands_for_its_median():
    uncertain = {"x": {**NORMAL, "mean": 10, "std": 1}}

    def model(table):
        return {"y": np.where(table["x"] < 8.5, np.inf, table["x"] ** -4)}

    results = run(model, ["y", "mean(y)"], uncertain, method="pawn")
    assert stored(results, "y")["statistic"] == "median"
    assert_near(stored(results, "y")["inputs"]["x"]["elasticity"], -4)
    assert results.effects["note"][1] == "It is unbounded."


def test_an_event_that_cannot_happen_has_no_effects():
    uncertain = {"x": {"distribution": "uniform", "min": 1, "max": 2}}
    results = run(lambda t: {"y": t["x"]}, ["probability(y < 0)"], uncertain, effect_samples=64)
    assert results.effects["elasticity"].isna().all()
    assert "effects-not-found" in [caveat.code for caveat in results.caveats]


def test_a_mean_that_a_few_samples_decide_is_flagged():
    uncertain = {"x": {**NORMAL, "mean": 1, "std": 1}}
    results = run(lambda table: {"y": np.exp(5 * table["x"])}, ["mean(y)"], uncertain)
    assert not results.effects["converged"][0]
    assert "effects-not-converged" in [caveat.code for caveat in results.caveats]


def test_a_solver_that_rounds_gives_wide_intervals_and_not_wrong_ones():
    problem = PROBLEMS["normal"]
    outputs = ["mean(y)", "quantile(y, 0.01)"]
    uncertain = problem.document(outputs, 1)["uncertain"]
    results = run(lambda table: {"y": problem.model(table).round()}, outputs, uncertain)
    for output in outputs:
        for name, effects in stored(results, output)["inputs"].items():
            by_mean, by_std = problem.elasticities(output, name)
            assert_near(effects["elasticity"], by_mean)
            assert_near(effects["scatter_elasticity"], by_std)


def test_without_scatter_a_kink_is_flagged_and_a_count_has_no_slope():
    variables = {"a": {"min": 1, "max": 3}, "count": {"min": 1, "max": 40, "integer": True}}

    def model(table):
        return {"y": table["count"] * table["a"] ** -2, "kinked": abs(table["a"] - 2) + 1}

    table = run(model, ["y", "kinked"], variables=variables, samples=64).effects
    assert table["elasticity"][0] == pytest.approx(-2, rel=1e-5)
    assert np.isnan(table["slope"][1])
    assert table["slope_low"][2] <= -0.99
    assert table["slope_high"][2] >= 0.99
    assert not table["converged"][2]


@pytest.mark.parametrize("seed", range(8))
def test_a_jump_is_noticed_whichever_samples_lie_next_to_it(seed):
    problem = PROBLEMS["jump"]
    output = "quantile(y, 0.05)"
    results = run_study(load_study(problem.document([output], seed), problem.solver), jobs=1)
    by_mean, _ = problem.elasticities(output, "margin")
    assert_near(stored(results, output)["inputs"]["margin"]["elasticity"], by_mean)


@pytest.mark.parametrize(("mean", "level"), [(4.0, 0.001), (2.8, 0.01), (-2.8, 0.99)])
def test_a_shifted_quantile_near_zero_moves_by_the_shift(mean, level):
    name = f"quantile(y, {level})"
    uncertain = {"x": {**NORMAL, "mean": mean, "std": 1}}
    results = run(lambda table: {"y": table["x"]}, [name], uncertain)
    for point in stored(results, name)["inputs"]["x"]["curve"]:
        assert point["output"] == pytest.approx(point["input"] + norm.ppf(level), abs=0.005)
