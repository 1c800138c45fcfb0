import json

import numpy as np
import pandas as pd
import pytest

from benchmarks.running import run
from spinward import InputError, load_results, load_study, run_study
from tests.support import write, write_study

SOLVER = """
import pandas as pd

def bar(table):
    stress = table["force"] / table["width"] ** 2
    return pd.DataFrame({"stress [MPa]": stress / 1e6, "area": table["width"] ** 2})
"""
BAR = {
    "format": 1,
    "variables": {"width": {"min": "5 mm", "max": "50 mm"}},
    "uncertain": {"force": {"distribution": "normal", "mean": "10 kN", "std": "1 kN"}},
    "optimize": {
        "minimize": ["area"],
        "require": ["stress <= 100 MPa"],
        "population": 30,
        "generations": 20,
    },
    "sensitivity": {"outputs": ["stress"], "over": "both", "samples": 256},
    "monte_carlo": {"outputs": ["stress"], "samples": 1000},
    "reliability": {"failure": "stress > 140 MPa"},
}
UNIT = {"uncertain": {"x": {"distribution": "uniform", "min": 0, "max": 1}}}
SAMPLED = UNIT | {"monte_carlo": {"outputs": ["y"], "samples": 200}}


@pytest.fixture
def files(tmp_path):
    (tmp_path / "solver.py").write_text(SOLVER, "utf-8")
    return write(tmp_path / "bar.toml", BAR)


def test_every_section_runs_on_a_file_with_units_and_workers(spinward, files, tmp_path):
    assert "valid study" in spinward("check", files, "--model", "solver.py:bar").out
    printed = spinward("run", files, "--out", "out", "--model", "solver.py:bar", "--jobs", 2)
    results = load_results(tmp_path / "out")
    assert results.recommended["width"] == pytest.approx(0.01, rel=2e-3)
    assert results.summary["reliability"]["reliability_index"] == pytest.approx(4, abs=0.08)
    assert "stress [MPa]" in (tmp_path / "out" / "pareto.csv").read_text("utf-8")
    assert (tmp_path / "out" / "solver.py").read_text("utf-8") == SOLVER
    assert "Likeliest failure" in printed.out
    spinward("report", "out")

    (tmp_path / "solver.py").write_text(SOLVER.replace("1e6", "2e6"), "utf-8")
    refused = spinward("run", files, "--out", "out", "--model", "solver.py:bar", code=2)
    assert "other input files" in refused.err
    assert json.loads((tmp_path / "out" / "summary.json").read_text("utf-8")) == results.summary


@pytest.mark.parametrize(
    ("given", "code", "words"),
    [
        ("solver.py", SOLVER, "FILE.py:FUNCTION"),
        ("absent.py:bar", SOLVER, "cannot be read"),
        ("solver.py:baz", SOLVER, 'mean "bar"'),
        ("solver.py:bar", "def bar(:", "SyntaxError"),
        ("solver.py:bar", SOLVER.replace("force", "load"), "KeyError: 'load' (line 5"),
        ("solver.py:bar", "def bar(table): return 1", "returned int"),
        ("solver.py:bar", "def bar(table): return {'area': [1, 2]}", "2 rows"),
        ("solver.py:bar", SOLVER.replace("area", "aera"), 'mean "aera"'),
    ],
)
def test_a_model_that_is_none(spinward, files, tmp_path, given, code, words):
    (tmp_path / "solver.py").write_text(code, "utf-8")
    assert words in spinward("run", files, "--out", "out", "--model", given, code=2).err


def test_a_study_without_a_machine_needs_a_model(files):
    with pytest.raises(InputError, match="--model"):
        load_study(files)


def test_a_row_that_raises_fails_alone():
    def model(table):
        if (table["x"] > 0.9).any():
            raise RuntimeError("no convergence")
        return {"y": table["x"] + 1}

    samples = run(model, SAMPLED).samples
    assert list(samples["status"] == "failed") == list(samples["x"] > 0.9)
    assert "RuntimeError: no convergence" in samples["reason"].max()


def test_rows_may_come_back_in_another_order_and_the_inputs_may_be_changed():
    def model(table):
        table["y"] = table["x"] * 2
        table["x"] = 0.0
        return table.sort_values("y")

    samples = run(model, SAMPLED).samples
    assert samples["x"].min() > 0
    assert np.array_equal(samples["y"], 2 * samples["x"])


def test_beside_a_machine_it_gets_every_input_and_replaces_what_it_returns(tmp_path):
    def model(table):
        return pd.DataFrame({"containment.margin": table["containment.thickness"] / 0.012})

    variables = {"containment.thickness": {"min": "2 mm", "max": "20 mm", "step": "1 mm"}}
    plan = {"minimize": ["containment.mass"], "require": ["containment.margin >= 1"]}
    path = write_study(tmp_path, variables=variables, optimize=plan)
    results = run_study(load_study(path, model), tmp_path / "out", jobs=1)
    assert results.recommended == {"containment.thickness": 0.012}
    assert any("model replaces containment.margin" in text for text in results.warnings)


def test_any_status_but_ok_is_a_failure_and_a_currency_is_a_label():
    def model(table):
        status = np.where(table["x"] > 0.5, "diverged", "OK")
        return {"y[mm]": table["x"], "price [EUR]": 3 + table["x"], "status": status}

    samples = run(model, SAMPLED).samples
    assert list(samples["status"] == "failed") == list(samples["x"] > 0.5)
    assert samples["y"].max() == pytest.approx(0.0005, rel=0.05)


def test_names_that_look_like_numbers_stay_names():
    tables = {"variables": {"grade": {"choices": ["304", "316"]}}, "optimize": {"minimize": ["y"]}}
    results = run(lambda table: {"y": table["grade"].map({"304": 2, "316": 1})}, tables)
    assert results.recommended == {"grade": "316"}
