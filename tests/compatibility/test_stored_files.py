"""Machine files, study files and results folders of the first release open whole."""

import json
import math
import shutil
import tomllib

import pytest

from spinward import evaluate, examples, figures, load_machine, load_results, load_study
from tests.support import DATA

STUDY_FOLDER = DATA / "format-1"
RELEASE = DATA / "release-1"
INTERFACE = json.loads((RELEASE / "interface.json").read_text("utf-8"))
SECTIONS = ("calibrate", "optimize", "sweep", "sensitivity", "monte_carlo", "reliability", "shell")
MACHINES = INTERFACE["machines"]
STUDIES = sorted(path.name for path in RELEASE.glob("examples/*.toml") if path.name not in MACHINES)


@pytest.fixture(scope="module")
def results():
    return load_results(STUDY_FOLDER)


def test_a_folders_tables_and_figures(results):
    assert set(SECTIONS) <= results.summary.keys()
    assert {name: len(table) for name, table in results.tables.items()} == {
        name: shape["rows"] for name, shape in results.summary["tables"].items()
    }
    assert (len(results.samples), len(results.shell)) == (200, 2)
    assert list(results.sweep["drawing"]) == ["=A-1", "A-2"]
    assert list(results.sweep["status"]) == ["ok", "failed"]
    ring = 7850 * math.pi * (0.23**2 - 0.22**2) * 0.15
    assert results.sweep["containment.mass"][0] == pytest.approx(ring)
    assert set(INTERFACE["figures"]) <= figures(results).keys()


def test_a_folders_warnings_stay_text_and_get_codes(results):
    stored = json.loads((STUDY_FOLDER / "summary.json").read_text("utf-8"))["warnings"]
    assert results.warnings == stored
    assert [caveat.text for caveat in results.caveats] == stored
    codes = ["placeholder-data" if "stand-in" in text else "unclassified" for text in stored]
    assert [caveat.code for caveat in results.caveats] == codes
    assert len(set(codes)) == 2


def test_a_folders_report_is_rebuilt(spinward, tmp_path):
    copy = shutil.copytree(STUDY_FOLDER, tmp_path / "copy")
    spinward("report", copy)
    page = (copy / "report.html").read_text("utf-8")
    parts = ("answer", "front", "sweep", "shell", "reliability", "calibration", "distributions")
    assert [name for name in parts if f'<section id="{name}"' not in page] == []
    assert "Some results rest on placeholder constants" in page
    assert "retirement limit" in spinward("compare", STUDY_FOLDER, copy).out


def test_the_folder_of_an_unstable_design_still_says_so(spinward, tmp_path):
    copy = shutil.copytree(RELEASE / "analysis", tmp_path / "copy")
    spinward("report", copy)
    assert '<p class="problem">The machine is unstable' in (copy / "report.html").read_text("utf-8")
    assert "outputs-failed" in [caveat.code for caveat in load_results(copy).caveats]


def test_a_folders_input_files(results):
    study = load_study(STUDY_FOLDER / "everything.toml")
    assert study.machine.name == "Swing-bucket bench centrifuge"
    assert set(study.plans) == set(SECTIONS)
    wall = load_machine(STUDY_FOLDER / "recommended.toml").inputs["bucket.wall_scale"].value
    assert wall == pytest.approx(results.recommended["bucket.wall_scale"])


@pytest.mark.parametrize("name", MACHINES)
def test_an_example_machine_has_every_input_and_output(name):
    machine = load_machine(RELEASE / "examples" / name)
    assert set(MACHINES[name]["inputs"].split()) <= machine.inputs.keys()
    design = evaluate(machine, outputs=MACHINES[name]["outputs"].split()).iloc[0]
    assert (design["status"], design["reason"]) == ("ok", "")


@pytest.mark.parametrize("name", STUDIES)
def test_an_example_study_has_every_section_and_variable(name):
    path = RELEASE / "examples" / name
    document = tomllib.loads(path.read_text("utf-8"))
    study = load_study(path)
    for section in SECTIONS:
        assert (getattr(study, section) is not None) == (section in document)
    assert list(study.variables) == list(document.get("variables", {}))
    assert list(study.uncertainty.inputs) == list(document.get("uncertain", {}))


def test_every_example_is_still_shipped():
    names = [path.name for path in (RELEASE / "examples").iterdir()]
    assert [name for name in names if not examples.path(name).is_file()] == []
