"""The algorithms on problems with known fronts, and when they stop."""

import numpy as np
import pytest

from benchmarks import search_problems as problems
from benchmarks.running import run
from tests.studies.optimization.support import (
    search_curve,
)


@pytest.mark.parametrize("algorithm", ["nsga2", "nsga3", "sms-emoa"])
def test_all_kinds_of_variable_together(algorithm):
    def model(table):
        assert (table["n"] % 1 == 0).all()
        extra = (table["n"] - 17) ** 2 / 10 + (table["kind"] != "e") + (table["y"] - 0.3) ** 2
        return {"f1": table["x"] + extra, "f2": 1 - table["x"] + extra}

    variables = {name: {"min": 0, "max": 1} for name in "xy"}
    variables |= {"n": {"min": 1, "max": 40, "integer": True}, "kind": {"choices": list("abcdefg")}}
    plan = {"minimize": ["f1", "f2"], "algorithm": algorithm, "population": 30, "generations": 40}
    front, again = (run(model, {"variables": variables, "optimize": plan}).pareto for _ in range(2))
    assert (front["n"].unique(), front["kind"].unique()) == ([17], ["e"])
    assert np.median(front["f1"] + front["f2"]) < 1.001
    assert front.equals(again)


@pytest.mark.parametrize(("name", "share"), [("truss", 0.99), ("welded beam", 0.98)])
def test_published_fronts(name, share):
    results = run(problems.FRONTS[name].model, problems.front_study(name))
    assert share <= problems.hypervolume_share(name, results.pareto) <= 1.002


def test_with_six_objectives_the_default_comes_nearer_to_the_front_than_nsga2():
    def model(table):
        return {"sum": table.sum(axis=1)}

    variables = {f"x{n}": {"min": 0, "max": 1} for n in range(6)}
    plan = {"minimize": list(variables), "require": ["sum >= 1"], "generations": 30}
    default, crowded = (
        run(model, {"variables": variables, "optimize": plan | {"algorithm": name}})
        for name in ("auto", "nsga2")
    )
    assert default.summary["optimize"]["method"] == "NSGA-III"
    assert 0 <= default.pareto["sum"].median() - 1 < (crowded.pareto["sum"].median() - 1) / 2


def test_it_stops_when_the_hypervolume_does():
    results = search_curve(generations=500, tolerance=1e-3, patience=5)
    history = results.tables["convergence.csv"]
    assert (results.summary["optimize"]["stopped"], len(history) < 30) == ("converged", True)
    assert (history["hypervolume"].diff()[1:] >= -1e-12).all()
    # The area under (1 − x)⁴ is 1/5.
    assert history["hypervolume"].iloc[-1] == pytest.approx((1.21 - 0.2) / 1.21, rel=2e-3)
    assert len(search_curve(tolerance=0, patience=1).tables["convergence.csv"]) == 10
