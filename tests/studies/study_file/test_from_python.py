"""The calls that come naturally to someone who holds a study in Python."""

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import spinward as sw
from spinward import InputError, SpinwardWarning, examples
from tests.studies.study_file.test_from_mapping import SEARCH, THICKNESS

MACHINE = examples.path("swing-bucket")
KT = "bucket.concentration"
NOTCHED = {
    "machine": MACHINE,
    "variables": {"fillet": {"min": "2 mm", "max": "6 mm"}},
    "model": {"sets": [KT]},
    "derived": {"twice": f"2 * {KT}"},
    "optimize": {"minimize": ["twice"], "population": 8, "generations": 2},
}


def notch(designs):
    return {KT: 1 + 0.012 / designs["fillet"]}


def test_a_bare_number_is_offered_both_readings():
    variables = {THICKNESS: {"min": 0.004, "max": 0.02}}
    with pytest.raises(InputError, match=r'"0\.004 mm", or as "0\.004 m" if it is SI'):
        sw.load_study({"machine": MACHINE, "variables": variables, "sweep": {}})


@pytest.mark.parametrize(
    "variables",
    [
        NOTCHED["variables"],
        {"fillet": {"choices": ["2 mm", "6 mm"]}},
        {"tool": {"catalogue": pd.DataFrame({"name": ["a", "b"], "fillet [mm]": [2, 6]})}},
    ],
)
def test_the_designs_of_a_problem_go_back_in(variables):
    mapping = NOTCHED | {"variables": variables}
    study = sw.load_study(mapping, model=notch)
    designs = sw.to_pymoo(study).designs([[0.0], [1.0]])
    assert list(sw.evaluate(study, designs, "twice")["twice"]) == pytest.approx([14, 6])
    del mapping["optimize"]
    mapping["sweep"] = {"designs": designs, "outputs": ["twice"]}
    assert list(sw.run_study(mapping, model=notch, jobs=1).sweep["twice"]) == pytest.approx([14, 6])


def test_a_study_is_evaluated_in_its_cases():
    cases = [{"name": "full"}, {"name": "light", "set": {"bucket.load": "200 g"}}]
    derived = {"gap": "most(rotor.mass) - case.light.rotor.mass"}
    tables = {"variables": SEARCH["variables"], "sweep": {"outputs": ["gap"]}}
    study = sw.load_study({"machine": MACHINE, "case": cases, "derived": derived, **tables})
    found = sw.evaluate(study, {f"{THICKNESS} [mm]": [8]}, ["gap"])
    assert found["gap"][0] == pytest.approx(4 * 0.6)


@pytest.mark.parametrize("fillet", [0.003, "3 mm"])
def test_a_column_over_the_solver_is_warned_of(fillet):
    study = sw.load_study(NOTCHED, model=notch)
    with pytest.warns(SpinwardWarning, match=f"{KT} are used in place"):
        assert sw.evaluate(study, {"fillet": fillet, KT: 2.0}, "twice")["twice"][0] == 4
    with pytest.raises(InputError, match="Give it to load_study"):
        sw.run_study(study, model=notch)


def test_results_in_memory_name_no_file_and_can_be_saved(tmp_path):
    mapping = {"machine": MACHINE, **SEARCH}
    results = sw.run_study(mapping, jobs=1)
    assert "recommended.toml" not in results._repr_html_()
    results.save(tmp_path)
    stored = sw.load_results(tmp_path)
    assert_frame_equal(stored.pareto, results.pareto)
    assert "recommended.toml" in (tmp_path / "report.html").read_text("utf-8")
    recommended = sw.load_machine(tmp_path / "recommended.toml")
    assert recommended[THICKNESS] == pytest.approx(results.recommended[THICKNESS])
    with pytest.raises(InputError, match="have a folder already"):
        stored.save(tmp_path / "again")
    with pytest.raises(InputError):
        sw.run_study(mapping | {"seed": 2}, jobs=1).save(tmp_path)


@pytest.mark.parametrize(
    ("change", "model", "words"),
    [
        ({"case": pd.DataFrame({"name": ["a"]})}, None, "case: found a DataFrame"),
        ({"variables": pd.DataFrame({"a": [1]})}, None, "variables: found a DataFrame"),
        ({"model": notch}, None, r"load_study\(study, model=function\)"),
        ({}, lambda d: {"y": d["load.rcf"]}, r'needs = \["load.rcf"\]'),
        ({}, lambda d: d[["load.rcf", "bucket.load"]], r'needs = \["load.rcf"\]'),
        ({"derived": {"z": "2 * load.rcf"}}, lambda d: {"y": d["z"]}, "model.needs"),
    ],
)
def test_an_error_says_what_to_do(change, model, words):
    with pytest.raises(InputError, match=words):
        sw.load_study({"machine": MACHINE, **SEARCH, **change}, model=model)


SEEN = {"rows": 0, "limit": np.inf}


def interruptible(designs):
    SEEN["rows"] += len(designs)
    if SEEN["rows"] > SEEN["limit"]:
        raise KeyboardInterrupt
    return designs.assign(y=3 * designs["x"])


def test_an_interrupted_study_from_a_mapping_resumes(tmp_path):
    count = 30_000
    mapping = {"variables": {"x": {"min": 0, "max": 1}}, "sweep": {"samples": count}}
    SEEN.update(rows=0, limit=0.7 * count)
    with pytest.raises(KeyboardInterrupt):
        sw.run_study(mapping, tmp_path, jobs=1, model=interruptible)
    SEEN.update(rows=0, limit=np.inf)
    resumed = sw.run_study(mapping, tmp_path, jobs=1, model=interruptible).sweep
    assert SEEN["rows"] < count
    assert_frame_equal(resumed, sw.run_study(mapping, jobs=1, model=interruptible).sweep)
