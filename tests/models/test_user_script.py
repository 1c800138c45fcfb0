"""A solver may change the working folder. Nothing else follows it there."""

import os
from pathlib import Path

import pytest

from spinward import InputError, load_results, load_study, run_study
from tests.support import write

STUDY = {
    "format": 1,
    "variables": {"width": {"min": "5 mm", "max": "50 mm"}},
    "sweep": {"levels": 20, "outputs": ["area"]},
}
SOLVERS = {
    "in each call": """
import os, tempfile
def solve(d):
    os.chdir(tempfile.mkdtemp(dir="work"))
    return {"area": d.width**2}
""",
    "into a folder that it deletes": """
import os, tempfile
def solve(d):
    with tempfile.TemporaryDirectory(dir=os.path.abspath("work")) as folder:
        os.chdir(folder)
        return {"area": d.width**2}
""",
    "at import, to find its data": """
import os, pathlib
os.chdir(pathlib.Path(__file__).with_name("work"))
def solve(d):
    return {"area": d.width ** int(pathlib.Path("power.txt").read_text())}
""",
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "work").mkdir()
    (tmp_path / "work" / "power.txt").write_text("2")
    write(tmp_path / "one.toml", STUDY)
    write(tmp_path / "two.toml", STUDY)
    return tmp_path


@pytest.mark.parametrize(
    ("name", "jobs"), [*((name, 1) for name in SOLVERS), ("at import, to find its data", 2)]
)
def test_results_land_where_the_command_says(spinward, folder, name, jobs):
    (folder / "solver.py").write_text(SOLVERS[name])
    studies = ("one.toml", "two.toml")
    spinward("run", *studies, "--model", "solver.py:solve", "--out", "out", "--jobs", jobs)
    assert Path.cwd() == folder
    for stem in ("one", "two"):
        sweep = load_results(folder / "out" / stem).sweep
        assert list(sweep["area"]) == pytest.approx(list(sweep["width"] ** 2))
    assert [path.name for path in (folder / "work").rglob("*.*")] == ["power.txt"]


def test_a_function_that_moves_and_then_raises(folder):
    def solve(table):
        os.chdir(folder / "work")
        if table["width"].max() > 0.04:
            raise RuntimeError("too wide")
        return {"area": table["width"] ** 2}

    run_study(load_study("one.toml", solve), "out", jobs=1)
    sweep = load_results(folder / "out").sweep
    assert list(sweep["status"] == "failed") == list(sweep["width"] > 0.04)
    assert Path.cwd() == folder


def test_a_file_that_moves_and_then_fails_to_import(folder):
    (folder / "solver.py").write_text("import os\nos.chdir('work')\n1 / 0")
    with pytest.raises(InputError, match="line 3"):
        load_study("one.toml", "solver.py:solve")
    assert Path.cwd() == folder
