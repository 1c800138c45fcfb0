"""pymoo's own algorithms on a study, against closed forms."""

import copy

import numpy as np
import pandas as pd
import pytest
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.optimize import minimize
from scipy.stats import norm

from spinward import InputError, evaluate, examples, load_study, to_pymoo

THICKNESS = "containment.thickness"
WIDTH = {"width": {"min": "5 mm", "max": "20 mm"}}


def bar(designs):
    """A square bar of steel, 1 m long, in tension. It cannot be solved above 19 mm."""
    area = (designs["width"] ** 2).where(designs["width"] < 0.019)
    return pd.DataFrame({"mass [kg]": 7850 * area, "stress [Pa]": designs["force"] / area})


def bar_problem(constrained=True, **optimize):
    force = {"distribution": "normal", "mean": "10 kN", "std": "1 kN"}
    study = {"variables": WIDTH, "uncertain": {"force": force}, "optimize": optimize}
    return to_pymoo(load_study(study, model=bar), constrained=constrained)


@pytest.mark.parametrize("algorithm", [DE(pop_size=20), GA(pop_size=20)])
def test_the_lightest_bar(algorithm):
    problem = bar_problem(minimize=["mass"], require=["stress <= 100 MPa"])
    found = minimize(problem, algorithm, ("n_gen", 30), seed=1)
    assert problem.designs(found.X)["width"][0] == pytest.approx(0.01, rel=2e-3)
    assert found.F[0] == pytest.approx(0.785, rel=4e-3)
    assert found.G[0] <= 0


def test_a_front_with_a_maximised_objective():
    problem = bar_problem(minimize=["stress"], maximize=["width"])
    assert list(problem.signs) == [1, -1]
    assert problem.evaluate(np.array([1 / 3]))[0] == pytest.approx([1e8, -0.01])

    problem = bar_problem(minimize=["mass", "stress"])
    found = minimize(problem, NSGA2(pop_size=20), ("n_gen", 10), seed=1, save_history=True)
    assert found.F[:, 0] * found.F[:, 1] == pytest.approx(7850 * 1e4)
    assert 0.018 < problem.designs(found.X)["width"].max() < 0.019


def test_an_algorithm_that_takes_no_constraints():
    problem = bar_problem(False, minimize=["mass", "stress"], require=["stress <= 100 MPa"])
    directions = np.linspace([0, 1], [1, 0], 8)
    found = minimize(problem, MOEAD(directions, n_neighbors=4), ("n_gen", 3), seed=1)
    assert found.F[:, 1].max() <= 1e8
    assert found.F[:, 0] * found.F[:, 1] == pytest.approx(7850 * 1e4)


def test_a_failed_design_is_infeasible_and_finite():
    for require in ([], ["stress <= 100 MPa"]):
        costs, constraints = bar_problem(minimize=["mass"], require=require).evaluate(
            np.array([[0.5], [1.0]])
        )
        assert np.isfinite([costs, constraints]).all()
        assert constraints[0, 0] <= 0 < constraints[1, 0]
        assert costs[0, 0] < costs[1, 0]


@pytest.mark.parametrize(
    "requirement",
    ["quantile(stress, 0.999) <= 100 MPa", "probability(stress > 100 MPa) <= 0.001"],
)
def test_a_statistic_has_common_random_numbers_and_the_right_limit(requirement):
    problem = bar_problem(minimize=["mass"], require=[requirement])
    width = np.sqrt((1e4 + 1e3 * norm.ppf(0.999)) / 1e8)
    points = (width * np.array([[0.99], [1.01]]) - 0.005) / 0.015
    _, constraints = problem.evaluate(points)
    assert constraints[0, 0] > 0 > constraints[1, 0]
    assert copy.deepcopy(problem).evaluate(points[1])[1] == constraints[1]
    assert list(problem.verify(points)["meets"]) == [False, True]


def test_steps_and_materials():
    variables = {
        THICKNESS: {"min": "4 mm", "max": "12 mm", "step": "2 mm"},
        "containment.material": {"choices": ["S355", "6061-T6", "304"]},
    }
    optimize = {"minimize": ["containment.mass"], "require": [f"{THICKNESS} >= 7 mm"]}
    machine = examples.path("swing-bucket")
    problem = to_pymoo({"machine": machine, "variables": variables, "optimize": optimize})
    found = minimize(problem, GA(pop_size=30), ("n_gen", 5), seed=1)
    design = problem.designs(found.X).iloc[:1]
    assert design.iloc[0].to_list() == [pytest.approx(0.008), "6061-T6"]
    mass = evaluate(machine, design, "containment.mass")["containment.mass"][0]
    assert mass == pytest.approx(2700 * np.pi * 0.15 * 0.008 * 0.448)
    assert found.F.min() == pytest.approx(mass)


def test_bad_arguments():
    with pytest.raises(InputError, match=r"has no \[optimize\]"):
        to_pymoo(
            load_study(
                {"variables": WIDTH | {"force": {"choices": ["1 kN"]}}, "sweep": {}}, model=bar
            )
        )
    problem = bar_problem(minimize=["mass"])
    for rows, words in [(None, "no design is feasible"), ([[0, 1]], "shape"), ([np.nan], "finite")]:
        with pytest.raises(InputError, match=words):
            problem.designs(rows)


def test_cases_and_derived_outputs():
    study = load_study(
        {
            "machine": examples.path("bench-centrifuge"),
            "case": [{"name": "a"}, {"name": "b", "set": {"containment.height": "300 mm"}}],
            "derived": {"twice": "2 * containment.mass"},
            "variables": {"containment.material": {"choices": ["S355", "304"]}},
            "optimize": {"minimize": ["most(twice)"], "maximize": ["least(life.cycles)"]},
        }
    )
    problem = to_pymoo(study)
    radius = study.machine.inputs["containment.inner_radius"].value
    thickness = study.machine.inputs[THICKNESS].value
    twice = 2 * 7900 * np.pi * 0.3 * thickness * (2 * radius + thickness)
    assert problem.evaluate(np.array([0.9]))[0][0] == pytest.approx(twice)
    again = evaluate(study.machine, problem.designs([0.9]), "case.b.twice")
    assert again["case.b.twice"][0] == pytest.approx(twice)
    assert "2 * containment.mass" in study._repr_html_()
