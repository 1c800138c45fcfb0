"""Each sentence of the answer is true of its study."""

import pytest

from benchmarks.running import run
from spinward import run_study
from spinward.reports.formatting import format_change
from spinward.reports.page import render
from spinward.reports.study.executive_summary import executive_answers
from tests.support import example, sn_curve, study, with_curve

THICKNESS = {"containment.thickness": {"choices": ["6 mm", "9 mm", "16 mm"]}}
FACTOR = {"containment.model_factor": {"distribution": "lognormal", "cov": 0.15}}
QUANTILE = "quantile(containment.margin, 0.1)"
SHELL = {"samples": 4000, "risk": 0.01, "failure_probability": 0.05, "materials": ["S355"]}


def words(results):
    return " ".join(executive_answers(results).values())


def search(folder, machine=None, uncertain=FACTOR, **optimize):
    optimize = {"minimize": ["containment.mass"]} | optimize
    machine = machine or with_curve(400, sn_curve())
    plan = study(folder, machine, variables=THICKNESS, uncertain=uncertain, optimize=optimize)
    return run_study(plan, jobs=1)


def solve(model, **optimize):
    variables = {"x": {"choices": [1, 2, 3]}}
    return run(model, {"variables": variables, "optimize": optimize})


@pytest.mark.parametrize("uncertain", [{}, FACTOR])
def test_a_search_without_statistics_claims_no_scatter(tmp_path, uncertain):
    found = search(
        tmp_path, None, uncertain, maximize=["life.cycles"], require=["containment.margin >= 1"]
    )
    assert "No objective or requirement allows for scatter" in words(found)
    assert ("over 1 % of machines miss one" in words(found)) == bool(uncertain)


def test_a_search_says_which_measures_allow_for_scatter(tmp_path):
    found = words(search(tmp_path, require=[f"{QUANTILE} >= 1"]))
    assert f"scatter in {QUANTILE}, but not in containment.mass." in found
    assert "on fresh random numbers" in found


def test_a_nominal_requirement_is_not_said_to_be_verified_with_scatter(tmp_path):
    found = search(
        tmp_path, minimize=[], maximize=[QUANTILE], require=["containment.mass <= 20 kg"]
    )
    assert "fresh random numbers" not in words(found)
    every = search(tmp_path, minimize=[], maximize=[QUANTILE])
    assert "Every objective and requirement allows" in words(every)


def test_missed_limits_are_on_the_first_screen(tmp_path):
    found = search(tmp_path, limits=["containment.mass <= 1 kg"])
    assert "misses optimize.limits" in words(found)
    assert "Of the 1 designs" not in found.summary["optimize"]["recommended"]["reason"]


def test_objectives_that_agree_are_not_said_to_trade():
    found = solve(lambda table: {"y": 2 * table["x"]}, minimize=["x", "y"])
    assert "found no trade-off" in words(found)
    assert "requirement binds" not in words(found)
    assert "requirement" not in found.summary["optimize"]["recommended"]["reason"]


def test_a_loss_below_zero_is_called_a_loss():
    found = solve(lambda table: {"y": table["x"] - 10}, minimize=["y"], require=["x >= 3"])
    assert "(a loss)" in words(found)


def test_a_solver_alone_is_not_sent_to_a_shell_section():
    found = solve(lambda table: {"life.cycles": 10 * table["x"]}, maximize=["life.cycles"])
    assert "lasts 30 runs" in words(found)
    assert "[shell]" not in words(found)
    assert "unfit" not in found.summary


def test_a_start_that_cannot_be_evaluated_misses_nothing():
    def model(table):
        return {"y": table["x"].where(table["x"] > 1.2)}

    variables = {"x": {"min": 0, "max": 2}}
    optimize = {"minimize": ["x"], "require": ["y >= 1.5"], "population": 12, "generations": 2}
    found = words(run(model, {"variables": variables, "optimize": optimize}))
    assert "The starting design has no value for the requirement y >= 1.5" in found
    assert "ended before it converged" in found


def test_lives_without_their_own_scatter_say_so(tmp_path):
    plan = study(
        tmp_path,
        with_curve(400, sn_curve()),
        life_scatter=False,
        uncertain={"bucket.load": {"distribution": "normal", "cov": 0.02}},
        monte_carlo={"outputs": ["life.cycles"], "samples": 1024},
    )
    assert "leaves out the parts' own scatter" in words(run_study(plan, jobs=1))


def test_a_present_shell_that_alone_holds_is_an_answer(tmp_path):
    machine = example("swing-bucket", containment={"thickness": "16 mm"})
    shell = SHELL | {"thicknesses": ["6 mm"], "required_life": 10, "retirement": 500}
    found = run_study(study(tmp_path, machine, shell=shell), jobs=1)
    assert found.problems == []
    assert "Keep the shell of 16 mm of S355" in words(found)
    assert "retirement = 500 is beyond the limit" in words(found)
    assert "only-present-shell-holds" in [caveat.code for caveat in found.caveats]
    assert not any("nearest shell" in text for text in found.warnings)
    assert "Only the present shell holds" in render(found)


def test_a_vast_fall_is_not_all_of_it():
    assert format_change(5000.0, 2.0) == "1/2500 of it"
