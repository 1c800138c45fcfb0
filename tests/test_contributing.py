"""The examples of CONTRIBUTING.md work as it says, and every path that it names exists."""

import math
import re
import runpy
import sys
from pathlib import Path

import pytest

import spinward.reports.study
import spinward.studies
from spinward import examples, load_results
from spinward.models import evaluation
from spinward.studies.registry import KINDS
from tests.support import example, one, write_study

ROOT = Path(__file__).parent.parent
PAGE = (ROOT / "CONTRIBUTING.md").read_text("utf-8")
MODEL_CODE, KIND_CODE, REPORT_CODE = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
(STUDY_FILE,) = re.findall(r"```toml\n(.*?)```", PAGE, re.DOTALL)
STUDIES = spinward.studies
REPORTS = spinward.reports.study


@pytest.fixture
def added_model(tmp_path, monkeypatch):
    path = tmp_path / "load_velocity.py"
    path.write_text(MODEL_CODE, "utf-8")
    model = runpy.run_path(str(path))["MODEL"]
    monkeypatch.setattr(evaluation, "MODELS", (*evaluation.MODELS, model))
    return model


@pytest.fixture
def added_kind(tmp_path, monkeypatch):
    """The two files lie in a temporary folder, which their packages also search."""
    (tmp_path / "studies" / "overspeed").mkdir(parents=True)
    (tmp_path / "studies" / "overspeed" / "kind.py").write_text(KIND_CODE, "utf-8")
    (tmp_path / "reports").mkdir()
    (tmp_path / "reports" / "overspeed.py").write_text(REPORT_CODE, "utf-8")
    monkeypatch.setattr(STUDIES, "__path__", [*STUDIES.__path__, str(tmp_path / "studies")])
    monkeypatch.setattr(REPORTS, "__path__", [*REPORTS.__path__, str(tmp_path / "reports")])
    monkeypatch.setitem(KINDS, "overspeed", "overspeed")
    yield
    for name in [name for name in sys.modules if ".overspeed" in name]:
        del sys.modules[name]


def test_an_added_output_works_in_a_study_and_its_report(spinward, tmp_path, added_model):
    variables = {"operation.speed": {"min": "3000 rpm", "max": "6000 rpm"}}
    sweep = {"outputs": ["load.velocity"], "levels": 2}
    spinward("run", write_study(tmp_path, variables=variables, sweep=sweep), "--out", "out")
    circumference = 2 * math.pi * 0.192
    velocities = load_results(tmp_path / "out").sweep["load.velocity"]
    assert list(velocities) == pytest.approx([50 * circumference, 100 * circumference])
    assert "Velocity of the load" in (tmp_path / "out" / "report.html").read_text("utf-8")


def test_an_added_warning_has_its_code_and_outputs(added_model):
    design = one(example("swing-bucket", operation={"speed": "18000 rpm"}))
    (caveat,) = evaluation.analyze(design, [added_model]).caveats
    assert (caveat.code, caveat.outputs) == ("load-supersonic", ("load.velocity",))


def test_an_added_kind_of_study_works_in_every_command(spinward, tmp_path, added_kind):
    examples.copy("swing-bucket", tmp_path)
    (tmp_path / "study.toml").write_text(STUDY_FILE, "utf-8")
    assert "valid study" in spinward("check", "study.toml").out
    assert '"overspeed"' in spinward("schema", "study").out
    assert "At 5640 rpm" in spinward("run", "study.toml", "--out", "out").out
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert re.findall('<section id="([a-z]+)"', page)[0] == "overspeed"
    energy = load_results(tmp_path / "out").tables["overspeed.csv"]["containment.energy"]
    assert energy[1] / energy[0] == pytest.approx(1.2**2)
    assert "overspeed.csv" in spinward("export", "out", "copy.xlsx").out

    (tmp_path / "study.toml").write_text(STUDY_FILE.replace(".margin", ".margn"), "utf-8")
    assert "overspeed.outputs" in spinward("check", "study.toml", code=2).err


def test_every_path_that_it_names_exists():
    examples_of_new_files = ("overspeed", "load_velocity")
    paths = re.findall(r"`((?:spinward|tests|studies|reports)/[\w/.]+)`", PAGE)
    paths = [path for path in paths if not any(word in path for word in examples_of_new_files)]
    missing = [p for p in paths if not (ROOT / p).exists() and not (ROOT / "spinward" / p).exists()]
    assert len(paths) > 10
    assert missing == []


def test_a_kind_without_a_first_screen_gets_a_general_one(spinward, tmp_path, added_kind):
    code = REPORT_CODE.replace(", first_screen=_first_screen", "")
    (tmp_path / "reports" / "overspeed.py").write_text(code, "utf-8")
    examples.copy("swing-bucket", tmp_path)
    (tmp_path / "study.toml").write_text(STUDY_FILE, "utf-8")
    spinward("run", "study.toml", "--out", "out")
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert "This study has results for [overspeed]." in page
    assert 'id="first-figure"' in page
