"""A results folder as format 1 wrote it opens whole, and so do the files that it was run from."""

import math
import shutil

import pytest

from spinward import figures, load_machine, load_results, load_study
from tests.support import DATA

FOLDER = DATA / "format-1"
SECTIONS = ("calibrate", "optimize", "sweep", "sensitivity", "monte_carlo", "reliability", "shell")


def test_its_tables_and_figures():
    results = load_results(FOLDER)
    assert set(SECTIONS) <= results.summary.keys()
    assert {name: len(table) for name, table in results.tables.items()} == {
        name: shape["rows"] for name, shape in results.summary["tables"].items()
    }
    assert (len(results.samples), len(results.shell)) == (200, 2)
    assert list(results.sweep["drawing"]) == ["=A-1", "A-2"]
    assert list(results.sweep["status"]) == ["ok", "failed"]
    ring = 7850 * math.pi * (0.23**2 - 0.22**2) * 0.15
    assert results.sweep["containment.mass"][0] == pytest.approx(ring)
    assert {"front", "sweep", "campbell", "shell.candidates", "mode.1"} <= figures(results).keys()


def test_its_report_is_rebuilt(spinward, tmp_path):
    copy = shutil.copytree(FOLDER, tmp_path / "copy")
    spinward("report", copy)
    page = (copy / "report.html").read_text("utf-8")
    parts = ("answer", "front", "sweep", "shell", "reliability", "calibration", "distributions")
    assert [name for name in parts if f'<section id="{name}"' not in page] == []
    assert "retirement limit" in spinward("compare", FOLDER, copy).out


def test_its_input_files():
    assert load_study(FOLDER / "everything.toml").machine.name == "Swing-bucket bench centrifuge"
    wall = load_machine(FOLDER / "recommended.toml").inputs["bucket.wall_scale"].value
    assert wall == pytest.approx(load_results(FOLDER).recommended["bucket.wall_scale"])
