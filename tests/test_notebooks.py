"""The manual's notebooks run in an empty folder, and what their cells show can be shown."""

import ast
import json
import math
from pathlib import Path

import pytest

import spinward

NOTEBOOKS = Path(__file__).parent.parent / "docs" / "notebooks"


def code_cells(path):
    cells = json.loads(path.read_text("utf-8"))["cells"]
    return [cell for cell in cells if cell["cell_type"] == "code"]


@pytest.fixture
def run_notebook(tmp_path, monkeypatch):
    """Runs the cells as a notebook would, and returns the names that they define."""

    def run(name):
        monkeypatch.chdir(tmp_path)
        names = {}
        for cell in code_cells(NOTEBOOKS / f"{name}.ipynb"):
            *statements, last = ast.parse("".join(cell["source"])).body
            is_shown = isinstance(last, ast.Expr)
            body = statements if is_shown else [*statements, last]
            exec(compile(ast.Module(body, []), name, "exec"), names)
            if is_shown:
                shown = eval(compile(ast.Expression(last.value), name, "eval"), names)
                assert getattr(shown, "_repr_html_", shown.__repr__)()
        assert list(tmp_path.iterdir()) == []
        return names

    return run


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_is_stored_without_outputs(path):
    assert all(not cell["outputs"] and not cell["execution_count"] for cell in code_cells(path))


def test_the_batch_design_study(run_notebook):
    names = run_notebook("batch-design-study")
    assert set(names["table"]["status"]) == {"ok"}
    # The 1 % quantile of a lognormal model factor with a cov of 15 % is 0.70.
    assert spinward.evaluate(names["chosen"])["containment.margin"][0] > 1 / 0.70


def test_the_sensitivity_report(run_notebook):
    names = run_notebook("sensitivity-report")
    assert names["indices"]["containment.margin"].idxmax() == "containment.model_factor"
    assert names["effects"]["elasticity"].idxmin() == "operation.speed"
    nominal = spinward.evaluate(names["machine"])["containment.margin"][0]
    spread = math.sqrt(math.log1p(0.15**2))
    quantile = nominal * math.exp(-2.326 * spread - spread**2 / 2)
    assert names["margins"][0.15] == pytest.approx(quantile, rel=0.01)


def test_the_shell_for_a_family_of_rotors(run_notebook):
    names = run_notebook("rotor-family-shell")
    table = names["table"]
    assert list(table["least(containment.margin)"]) == list(table[names["margins"]].min(axis=1))
    assert names["results"].problems == []
    assert "bucket.load = 0.3 kg" in names["study"]._repr_html_()
    chosen = names["results"].shell.query("chosen").iloc[0]
    shell = {
        "containment.material": chosen["material"],
        "containment.thickness": chosen["containment.thickness"],
    }
    for rotor in (names["swinging"], names["fixed_angle"]):
        assert spinward.evaluate(rotor, shell, "containment.margin")["containment.margin"][0] > 1
