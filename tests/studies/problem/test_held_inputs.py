"""A section varies what the study gives, or says that it does not."""

import pytest

from benchmarks.running import run
from spinward import run_study
from tests.support import study, write_csv

VARIABLES = {"variables": {"x": {"min": 0, "max": 6}}}
BOTH = VARIABLES | {"uncertain": {"e": {"distribution": "normal", "mean": 0, "std": 1}}}
RANK = {"outputs": ["y"], "samples": 1024}


def model(table):
    return {"y": table["x"] + table.get("e", 0)}


def not_varied(results):
    return " ".join(caveat.text for caveat in results.caveats if caveat.code == "inputs-not-varied")


def test_the_machines_own_scatter_does_not_displace_the_variables(tmp_path):
    variables = {
        "operation.speed": {"min": "3600 rpm", "max": "4400 rpm"},
        "bucket.load": {"min": "0.7 kg", "max": "0.86 kg"},
        "containment.material": {"choices": ["S235", "S355", "304"]},
        "containment.contact_diameter": {"min": "20 mm", "max": "60 mm"},
        "containment.active_share": {"min": 0.15, "max": 0.5},
    }
    plan = {"outputs": ["containment.required_thickness", "life.cycles"], "samples": 256}
    results = run_study(study(tmp_path, variables=variables, sensitivity=plan), jobs=1)
    total = results.sensitivity.set_index(["output", "input"])["ST"]
    assert list(total["containment.required_thickness"].index) == list(variables)
    assert total["containment.required_thickness"].min() > 0
    assert total["life.cycles", "containment.material"] == 0


def test_variables_and_uncertain_inputs_are_ranked_together():
    results = run(model, BOTH | {"sensitivity": RANK})
    shares = dict(results.sensitivity.set_index("input")["S1"])
    assert shares == pytest.approx({"x": 0.75, "e": 0.25}, abs=0.01)
    assert not not_varied(results)


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        ({"sensitivity": RANK | {"over": "scatter"}}, "[sensitivity] does not vary"),
        ({"sensitivity": RANK | {"over": "variables"}}, "scatter in [uncertain]: e."),
        ({"sensitivity": RANK, "sweep": {"levels": 3, "outputs": ["y"]}}, "ranges: x."),
        ({"monte_carlo": {"outputs": ["y"], "samples": 200}}, "[monte_carlo] does not vary"),
        ({"reliability": {"failure": "y > 4"}}, "[reliability] does not vary"),
    ],
)
def test_what_is_held_is_named(sections, words):
    assert words in not_varied(run(model, BOTH | sections))


def test_a_search_settles_the_variables():
    search = {"minimize": ["y"], "population": 4, "generations": 2}
    results = run(model, BOTH | {"optimize": search, "sensitivity": RANK})
    assert list(results.sensitivity["input"]) == ["e"]
    assert not not_varied(results)


def test_stored_samples_use_no_range_and_no_constant_column(tmp_path):
    path = write_csv(tmp_path / "runs.csv", "x,fixed,y", [(n, 5, n**2) for n in range(300)])
    results = run(model, VARIABLES | {"sensitivity": {"outputs": ["y"], "stored": str(path)}})
    assert "distributions of x." in not_varied(results)
    assert "no index, for fixed." in not_varied(results)
