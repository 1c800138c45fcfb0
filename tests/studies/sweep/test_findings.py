"""What a sweep finds: its best designs, and what stops the rest."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest

from benchmarks.running import run
from spinward import InputError, figures, load_results, run_study
from spinward.reports.plain_text import text_lines
from spinward.reports.terminal import terminal_summary
from spinward.studies.storage import folder as stored_folder
from spinward.studies.sweep.stored import StoredSweep
from tests.support import DATA, study

DIGITS = {"min": 0, "max": 9, "step": 1}


def plane(table):
    """Design 10 a + b + 1 has these."""
    a, b = table["a"], table["b"]
    return {"cost": a + 2 * b, "sum": a + b, "gap": a - b, "first": a, "second": b}


def sweep_plane(model=plane, out=None, **sweep):
    tables = {"variables": {"a": DIGITS, "b": DIGITS}, "sweep": {"outputs": ["cost"]} | sweep}
    return run(model, tables, out)


def printed(results):
    return "\n".join(text_lines(terminal_summary(results)))


def findings(results):
    return results.summary["sweep"]["findings"]


def test_each_requirement_is_counted_with_what_it_alone_stops():
    results = sweep_plane(minimize=["cost"], require=["first >= 3", "second >= 2"])
    assert results.summary["sweep"]["missed"] == {"first >= 3": 30, "second >= 2": 20}
    assert findings(results)["stopped_alone"] == {"first >= 3": 3 * 8, "second >= 2": 7 * 2}
    assert "56 of 100 designs pass. The best is design 33, with the lowest cost: 7." in printed(
        results
    )


@pytest.mark.parametrize(
    ("sweep", "row", "words"),
    [
        ({"maximize": ["gap"]}, 90, "evaluated, against no requirement. The best is design 91"),
        ({"maximize": ["cost"], "require": ["sum >= 0"]}, 99, "All 100 designs pass."),
        ({"minimize": ["first"], "require": ["second >= 4"]}, 9, "6 designs tie."),
        # The margins (a − 3) / 3 and (12 − a) / 12 are closest at a = 5.
        ({"require": ["first >= 3", "first <= 12"]}, 50, "by the margin on its tightest"),
        ({"require": ["gap >= 0"]}, 90, "by the margin on its tightest"),
        ({"minimize": ["first", "second"], "require": ["sum >= 8"]}, 44, "has 9 designs"),
        ({"minimize": ["first"], "maximize": ["second"]}, 9, "leads in all objectives"),
        ({"minimize": ["cost"], "require": ["sum >= 20"]}, 99, "nearest miss is design 100"),
        ({"require": ["gap >= 10", "second <= -1"]}, 90, "each of these misses several"),
    ],
)
def test_what_best_means(sweep, row, words):
    results = sweep_plane(**sweep)
    assert findings(results)["best"][0]["row"] == row
    assert words in printed(results)


def test_with_nothing_to_judge_by_no_design_is_best():
    results = sweep_plane()
    assert findings(results)["best"] == []
    assert "none is best" in printed(results)
    assert "pass" not in printed(results)


@pytest.mark.parametrize("more", [{}, {"minimize": ["second"]}])
def test_an_unbounded_objective_can_be_best(more):
    def model(table):
        return plane(table) | {"life": np.where(table["a"] == 4, np.inf, table["a"])}

    assert findings(sweep_plane(model, maximize=["life"], **more))["best"][0]["row"] == 40


def test_a_failed_design_is_neither_best_nor_a_miss():
    def model(table):
        return plane(table) | {"cost": np.where(table["a"] == 0, np.nan, plane(table)["cost"])}

    results = sweep_plane(model, minimize=["cost"], require=["second <= 4"])
    assert findings(results)["best"][0]["row"] == 10
    assert findings(results)["stopped_alone"] == {"second <= 4": 45}
    assert [failure["designs"] for failure in findings(results)["failures"]] == [10]
    assert "45 of 100 designs pass; 10 could not be evaluated." in printed(results)


def test_a_statistic_ranks_by_its_value_and_misses_by_its_interval():
    tables = {
        "variables": {"d": {"choices": [1, 2, 3]}},
        "uncertain": {"x": {"distribution": "normal", "mean": 0, "std": 1}},
        "sweep": {"minimize": ["mean(g)"], "require": ["probability(g < 0) <= 0.05"]},
    }

    def model(table):
        return {"g": table["d"] - table["x"]}

    assert findings(run(model, tables))["best"][0]["values"]["d"] == 2  # Φ(−2) is 0.023.
    tables["sweep"]["require"] = ["probability(g < 0) <= 1e-5"]
    results = run(model, tables)
    assert findings(results)["best"][0]["values"]["d"] == 3
    assert "with a 95 % interval of 0.001" in printed(results)


def sweep_shells(folder, table, **sweep):
    table.to_csv(folder / "designs.csv", index=False)
    sweep = {"designs": "designs.csv", "minimize": ["containment.mass"]} | sweep
    return run_study(study(folder, sweep=sweep), jobs=1)


@pytest.mark.parametrize("name", ["<b>", "[red]x[/red]", "=1+1", "007", "1e5", "NA"])
def test_the_best_goes_by_the_users_name(tmp_path, name):
    table = {"Note": ["x", "y"], "Part no.": ["2", name], "containment.thickness [mm]": [9, 5]}
    assert f"The best is {name} (design 2)" in printed(sweep_shells(tmp_path, pd.DataFrame(table)))


def test_a_best_design_whose_shell_does_not_hold_is_not_advised(tmp_path):
    table = pd.DataFrame({"containment.thickness [mm]": [1, 30]})
    sweep = {"outputs": ["containment.margin"], "require": ["containment.mass < 99 kg"]}
    assert "Do not build design 1" in printed(sweep_shells(tmp_path, table, **sweep))


def test_a_miss_by_a_hair_does_not_read_as_its_limit():
    results = sweep_plane(lambda table: {"cost": 0.99999 + 0 * table["a"]}, require=["cost >= 1"])
    assert "misses cost ≥ 1 with 0.99999" in printed(results)


def test_a_name_cannot_command_the_terminal(tmp_path):
    table = pd.DataFrame({"who": ["\x1b[2Ja\nb"], "containment.thickness [mm]": [5]})
    text = printed(sweep_shells(tmp_path, table))
    assert "[2Ja b (design 1)" in text
    assert "\x1b" not in text


def test_many_reasons_that_are_alike_count_as_one(tmp_path):
    cells = ["5", *(f"thick {row}" for row in range(30))]
    results = sweep_shells(tmp_path, pd.DataFrame({"containment.thickness [mm]": cells}))
    (failure,) = findings(results)["failures"]
    assert (failure["designs"], failure["first"], failure["varies"]) == (30, 1, True)


def test_with_cases_the_worst_decides(tmp_path):
    cases = [
        {"name": "fast", "set": {"operation.speed": "4700 rpm"}},
        {"name": "slow", "set": {"operation.speed": "3000 rpm"}},
    ]
    sweep = {"minimize": ["containment.mass"], "require": ["least(containment.margin) >= 1"]}
    variables = {"containment.thickness": {"min": "2 mm", "max": "20 mm"}}
    results = run_study(study(tmp_path, case=cases, variables=variables, sweep=sweep), jobs=1)
    thinnest = int((results.sweep["least(containment.margin)"] >= 1).argmax())
    assert findings(results)["best"][0]["row"] == thinnest > 0
    assert "sweep.map" in figures(results)


@pytest.mark.parametrize(
    ("sweep", "words"),
    [
        ({"minimize": ["containment.mas"]}, "sweep.minimize"),
        ({"minimize": ["rotor.mass"], "maximize": ["rotor.mass"]}, "objective twice"),
    ],
)
def test_a_wrong_objective_is_refused(tmp_path, sweep, words):
    variables = {"containment.thickness": {"min": "2 mm", "max": "20 mm"}}
    with pytest.raises(InputError, match=words):
        study(tmp_path, variables=variables, sweep=sweep)


@pytest.mark.parametrize("require", [["first >= 3", "second >= 2"], ["sum >= 20", "gap <= 0"]])
def test_an_old_folder_has_the_same_findings_from_its_table(tmp_path, monkeypatch, require):
    results = sweep_plane(out=tmp_path, require=require)
    summary = json.loads((tmp_path / "summary.json").read_text())
    del summary["sweep"]["findings"]
    (tmp_path / "summary.json").write_text(json.dumps(summary))
    monkeypatch.setattr(stored_folder, "_MOST_ROWS_READ_AT_ONCE", 10)  # So it is read in pieces.
    assert StoredSweep(load_results(tmp_path)).findings == findings(results)
    assert "sweep.map" in figures(load_results(tmp_path))


def test_a_folder_of_the_first_release_ranks_by_its_search(tmp_path):
    shutil.copytree(DATA / "format-1", tmp_path / "old")
    text = printed(load_results(tmp_path / "old"))
    assert "1 of 2 designs passes; 1 could not be evaluated. The best is =A-1 (design 1)" in text


@pytest.mark.parametrize(
    ("path", "variable", "written"),
    [
        ("operation.speed", {"min": "10000 rpm", "max": "30000 rpm"}, range(10000, 30001, 5000)),
        (
            "operation.speed",
            {"min": "5000 rpm", "max": "80000 rpm", "scale": "log"},
            [5000, 10000, 20000, 40000, 80000],
        ),
        (
            "operation.speed",
            {"min": "5000 rpm", "max": "25000 rpm", "step": "100 rpm"},
            range(5000, 25001, 100),
        ),
        ("operation.speed", {"choices": ["90 Hz", "110 Hz", "333 Hz"]}, [5400, 6600, 19980]),
        ("containment.thickness", {"min": "1 mm", "max": "30 mm", "step": "1 mm"}, range(1, 31)),
        ("containment.thickness", {"choices": ["0.7 cm", "0.9 cm", "1 in"]}, [7, 9, 25.4]),
    ],
)
def test_round_values_are_written_round(tmp_path, path, variable, written):
    plan = study(tmp_path, variables={path: variable}, sweep={"outputs": ["containment.energy"]})
    run_study(plan, tmp_path / "out", jobs=1)
    cells = pd.read_csv(tmp_path / "out" / "sweep.csv", dtype=str).iloc[:, 0]
    assert list(cells) == [str(float(value)) for value in written]


def test_a_level_on_its_limit_meets_it(tmp_path):
    variables = {"containment.thickness": {"min": "5 mm", "max": "13 mm", "step": "1 mm"}}
    require = ["containment.thickness >= 9 mm", "containment.thickness <= 9 mm"]
    sweep = {"outputs": ["containment.mass"], "require": require}
    results = run_study(study(tmp_path, variables=variables, sweep=sweep), jobs=1)
    assert list(np.flatnonzero(results.sweep["meets"])) == [4]
