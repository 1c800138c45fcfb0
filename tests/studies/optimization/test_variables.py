"""Whole numbers, choices and catalogues; many objectives; stopping; and choosing from a front."""

import numpy as np
import pytest

from benchmarks import search_problems as problems
from benchmarks.running import run
from spinward import InputError, load_results, run_study
from tests.support import example, outputs, study, write_csv

HOLDS = {"minimize": ["containment.mass"], "require": ["containment.margin >= 1"]}
STOCK = {"choices": ["4 mm", "6 mm", "8 mm", "12 mm", "15 mm"]}
METALS = ["S235", "304", "6061-T6"]
MOUNTS = [("soft", 50, 9), ("medium", 150, 7), ("hard", 600, 4)]


def test_materials_and_stock_sizes_against_a_machine_file_for_each(tmp_path):
    variables = {"containment.material": {"choices": METALS}, "containment.thickness": STOCK}
    shell = {"materials": ["S355"], "thicknesses": ["20 mm"], "samples": 50_000}
    plan = study(tmp_path, variables=variables, optimize=HOLDS, shell=shell, life_scatter=False)
    results = run_study(plan, tmp_path / "out", jobs=1)
    shells = [{"material": m, "thickness": t} for m in METALS for t in STOCK["choices"]]
    names = ["containment.mass", "containment.margin"]
    each = [outputs(example("swing-bucket", containment=shell), names) for shell in shells]
    mass, best = min((o.iloc[0], n) for n, o in enumerate(each) if o.iloc[1] >= 1)
    assert results.recommended["containment.material"] == shells[best]["material"]
    assert results.designs["recommended"]["outputs"]["containment.mass"] == pytest.approx(mass)
    assert load_results(tmp_path / "out").recommended == results.recommended
    search, chosen = results.summary["optimize"], results.summary["shell"]
    assert (search["stopped"], search["evaluations"]) == ("exhausted", 15)
    assert search["recommended"]["binding"] == HOLDS["require"]
    assert (chosen["chosen"]["material"], chosen["present"]["containment.mass"]) == ("S355", mass)


def test_the_cheapest_mount_of_a_catalogue_that_is_soft_enough(tmp_path):
    write_csv(tmp_path / "mounts.csv", "name,mounts.stiffness [N/mm],cost [EUR]", MOUNTS)
    variables = {
        "mount": {"catalogue": "mounts.csv"},
        "bucket.count": {"min": 2, "max": 6, "step": 2},
    }
    plan = {
        "minimize": ["cost.total"],
        "maximize": ["bucket.count"],
        "require": ["mounts.sag >= 1 mm"],
    }
    results = run_study(
        study(tmp_path, variables=variables, optimize=plan), tmp_path / "out", jobs=1
    )
    wanted = {"mount": "medium", "mounts.stiffness": 150e3, "mount.cost": 7, "bucket.count": 6}
    assert results.recommended == wanted
    assert (tmp_path / "out" / "mounts.csv").exists()


@pytest.mark.parametrize(
    ("variables", "words"),
    [
        ({"containment.material": {"choices": ["S355", "S533"]}}, "S533"),
        ({"containment.material": {"choices": [304]}}, "names in quotes"),
        ({"containment.material": {"choices": ["S355", "42CrMo4"], "min": 1}}, "choices and min"),
        ({"containment.thickness": {"min": "1 mm", "max": "2 mm", "integer": True}}, "step"),
        ({"containment.thickness": {"choices": [5]}}, "no unit"),
        ({"mount": {"catalogue": "mounts.csv"}, "mounts.stiffness": {"choices": [0]}}, "another"),
    ],
)
def test_bad_variables(tmp_path, variables, words):
    write_csv(tmp_path / "mounts.csv", "name,mounts.stiffness [N/mm],cost", MOUNTS)
    with pytest.raises(InputError, match=words):
        study(tmp_path, variables=variables, optimize=HOLDS)


@pytest.mark.parametrize("algorithm", ["nsga2", "nsga3", "sms-emoa"])
def test_all_kinds_of_variable_together(algorithm):
    def model(table):
        assert (table["n"] % 1 == 0).all()
        extra = (table["n"] - 17) ** 2 / 10 + (table["kind"] != "e") + (table["y"] - 0.3) ** 2
        return {"f1": table["x"] + extra, "f2": 1 - table["x"] + extra}

    variables = {name: {"min": 0, "max": 1} for name in "xy"}
    variables |= {"n": {"min": 1, "max": 40, "integer": True}, "kind": {"choices": list("abcdefg")}}
    plan = {"minimize": ["f1", "f2"], "algorithm": algorithm, "population": 30, "generations": 40}
    front, again = (run(model, {"variables": variables, "optimize": plan}).pareto for _ in "12")
    assert (front["n"].unique(), front["kind"].unique()) == ([17], ["e"])
    assert np.median(front["f1"] + front["f2"]) < 1.001
    assert front.equals(again)


@pytest.mark.parametrize(("name", "share"), [("truss", 0.99), ("welded beam", 0.98)])
def test_published_fronts(name, share):
    results = run(problems.FRONTS[name][0], problems.front_study(name))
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


def curve(shape=lambda x: (1 - x) ** 4, **plan):
    plan = {"minimize": ["x", "y"], "population": 80, "generations": 10} | plan
    tables = {"variables": {"x": {"min": 0, "max": 1}}, "optimize": plan}
    return run(lambda table: {"y": shape(table["x"]), "z": 2 * table["x"]}, tables)


def test_it_stops_when_the_hypervolume_does():
    results = curve(generations=500, tolerance=1e-3, patience=5)
    history = results.tables["convergence.csv"]
    assert (results.summary["optimize"]["stopped"], len(history) < 30) == ("converged", True)
    assert (history["hypervolume"].diff()[1:] >= -1e-12).all()
    # The area under (1 − x)⁴ is 1/5.
    assert history["hypervolume"].iloc[-1] == pytest.approx((1.21 - 0.2) / 1.21, rel=2e-3)
    assert len(curve(tolerance=0, patience=1).tables["convergence.csv"]) == 10


@pytest.mark.parametrize(
    ("plan", "x"),
    [
        ({"choose": "knee"}, 1 - 0.25 ** (1 / 3)),  # Where the slope is −1.
        ({"weights": {"x": 1, "y": 0}}, 0),
        ({"weights": {"x": 1, "y": 32**0.5}}, 0.5355),  # x = 128 (1 − x)⁷, to the nearest design.
        ({"weights": {"x": 0, "y": 1}, "limits": ["z <= 0.4"]}, 0.2),
    ],
)
def test_choosing_from_a_front(plan, x):
    assert curve(**plan).recommended["x"] == pytest.approx(x, abs=0.04)


def test_a_choice_that_cannot_be_made_is_said():
    assert "has no knee" in " ".join(curve(lambda x: 1 - x**2, choose="knee").warnings)
    results = curve(limits=["y < -1"])
    assert "keeps to y < -1" in " ".join(results.warnings)
    assert results.recommended["x"] > 0.9


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ({"weights": {"x": 1}}, 'none for "y"'),
        ({"weights": {"x": 1, "y": 1, "z": 1}}, "no objective"),
    ],
)
def test_bad_weights(plan, words):
    with pytest.raises(InputError, match=words):
        curve(**plan)
