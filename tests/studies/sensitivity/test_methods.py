import numpy as np
import pytest
from scipy import stats

from benchmarks import search_problems as problems
from benchmarks.rare_problems import normals
from benchmarks.running import run
from spinward import InputError, run_study
from tests.support import study, write_csv

ISHIGAMI, ANGLES = problems.INDICES["Ishigami"][:2]
NORMALS = {"uncertain": dict(zip("abc", normals(3), strict=True))}
UNITS = {"uncertain": {name: problems.uniform(0, 1) for name in "abc"}}
TIED = NORMALS | {"correlation": [{"inputs": ["a", "c"], "coefficient": 0.8}]}


def linear(table):
    return {"y": table["a"] - 2 * table["b"]}


def results_of(model, tables, **plan):
    return run(model, tables | {"sensitivity": {"outputs": ["y"], **plan}})


def indices(key, *given, **plan):
    return dict(results_of(*given, **plan).sensitivity.set_index("input")[key])


@pytest.mark.parametrize("name", problems.INDICES)
def test_published_indices(name):
    model, uncertain, *exact = problems.INDICES[name]
    table = results_of(model, {"uncertain": uncertain}).sensitivity
    assert pytest.approx(np.array(exact), abs=0.02) == table[["S1", "ST"]].to_numpy().T
    assert table["converged"].all()


def test_second_order_and_groups():
    pairs = results_of(ISHIGAMI, {"uncertain": ANGLES}, second_order=True).tables[
        "interactions.csv"
    ]
    assert list(pairs["input"] + pairs["other"]) == ["x1x2", "x1x3", "x2x3"]
    assert list(pairs["S2"]) == pytest.approx([0, 0.2437, 0], abs=0.02)
    found = indices("S1", ISHIGAMI, {"uncertain": ANGLES}, groups={"odd": ["x3", "x1"]})
    assert found == pytest.approx({"odd": 0.5576, "x2": 0.4424}, abs=0.02)


@pytest.mark.parametrize(("method", "key"), [("sobol", "ST"), ("morris", "mu_star")])
def test_a_single_group(method, key):
    found = indices(key, linear, UNITS, method=method, groups={"all": list("abc")})
    assert list(found) == ["all"]
    assert found["all"] == pytest.approx(1, abs=0.01) if method == "sobol" else found["all"] > 2


def test_correlated_inputs_share_an_index_or_get_one_from_pawn():
    assert indices("S1", linear, TIED) == pytest.approx({"a + c": 0.2, "b": 0.8}, abs=0.01)
    found = indices("median", linear, TIED, method="pawn")
    assert found["b"] > found["a"] > found["c"] > 0.07


@pytest.mark.parametrize("groups", [{}, {"named": ["a"]}])
def test_morris_gives_the_slopes_of_a_plane(groups):
    table = results_of(linear, UNITS, method="morris", samples=512, groups=groups).sensitivity
    spread = np.sqrt(5 / 12)
    exact = np.array([1, 2, 0][: len(table)]) / spread
    assert table["mu_star"].to_numpy() == pytest.approx(exact, rel=0.05)
    assert table["mu"][1] == pytest.approx(-exact[1], rel=0.05)
    assert table["sigma"][1] < 1e-9


def test_pawn_has_its_closed_form_and_ranks_failed_samples():
    """Where y is a, a slice from l to h lies max(l, 1 − h) from the whole: 0.7 in the median."""
    results = results_of(lambda t: {"y": t["a"].where(t["a"] < 0.99)}, UNITS, method="pawn")
    assert list(results.sensitivity["median"]) == pytest.approx([0.7, 0, 0], abs=0.02)
    assert any("ranked as the worst" in text for text in results.warnings)
    assert not results_of(linear, UNITS, method="pawn", samples=256).sensitivity["converged"].any()


def test_over_the_variables_and_over_both():
    def model(table):
        return {"y": table["x"] + 2 * (table["kind"] == "b")}

    tables = {"variables": {"x": {"min": 0, "max": 6}, "kind": {"choices": ["a", "b"]}}}
    assert indices("S1", model, tables) == pytest.approx({"x": 0.75, "kind": 0.25}, abs=0.01)
    tables["uncertain"] = {"x": {"distribution": "normal", "std": 2}}
    exact = {"x": 3 / 8, "kind": 1 / 8, "x (scatter)": 0.5}
    assert indices("S1", model, tables, over="both") == pytest.approx(exact, abs=0.01)


def test_the_samples_of_a_monte_carlo_run_need_no_model(tmp_path):
    uncertain = {
        p: {"distribution": "normal", "cov": 0.1} for p in ("bucket.load", "mounts.stiffness")
    }
    plan = {"outputs": ["rotor.mass", "mounts.sag"], "samples": 3000}
    run_study(study(tmp_path, uncertain=uncertain, monte_carlo=plan), tmp_path / "first", jobs=1)
    stored = {"outputs": ["rotor.mass"], "stored": str(tmp_path / "first" / "samples.parquet")}
    table = run(None, {"sensitivity": stored}, tmp_path / "second").sensitivity
    assert dict(zip(table["input"], table["median"], strict=True)) == pytest.approx(
        {"bucket.load": 0.7, "mounts.stiffness": 0}, abs=0.07
    )


def test_a_stored_table_with_names_and_gaps(tmp_path):
    x = stats.norm.rvs(size=1000, random_state=1)
    rows = [(v, "AB"[n % 2], 5, "" if n == 7 else v**3) for n, v in enumerate(x)]
    path = write_csv(tmp_path / "runs.csv", "x [mm],grade,fixed,y", rows)
    found = indices("median", None, {}, stored=str(path))
    assert found == pytest.approx({"x": 0.7, "grade": 0}, abs=0.1)


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ({"method": "morris", "second_order": True}, "needs method"),
        ({"groups": {"g": ["a", "d"]}}, '"d" is not varied'),
        ({"groups": {"g": ["a"], "h": ["a"]}}, "both g and h"),
        ({"over": "variables"}, r"no \[variables\]"),
        ({"stored": "absent.parquet"}, "cannot be read"),
    ],
)
def test_bad_plans(plan, words):
    with pytest.raises(InputError, match=words):
        results_of(linear, UNITS, **plan)


def test_morris_sees_an_effect_that_repeats_after_half_the_range():
    found = indices("mu_star", ISHIGAMI, {"uncertain": ANGLES}, method="morris")
    assert found["x2"] > 0.7 * max(found.values())
