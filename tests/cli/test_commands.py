"""What spans the commands: exit codes, the examples, the demo, and a quick start."""

import csv
import math
import re
import subprocess
import sys

import pytest

from spinward import examples
from tests.support import as_json, example, small_demo, write, write_study

PICO = str(examples.path("pico21"))
BUCKET = str(examples.path("swing-bucket"))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["analyze", BUCKET, "--set", "bucket.lode=1 kg"], 'mean "bucket.load"'),
        (["analyze", BUCKET, "--set", "bucket.load=1"], "no unit"),
        (["analyze", BUCKET, "--set", "bucket.load"], "expected the form"),
        (["analyze", examples.path("lighter-shell")], "is a study file"),
        (["modes", PICO, "--speed", "3000"], "--speed: found"),
        (["modes", PICO, "--speed", "-5 Hz"], "at least 0"),
        (["response", PICO, "--at", "121 mm"], "from 0 to 120 mm"),
        (["check", "absent.toml"], "absent.toml: cannot be read"),
        (["report", "."], "no results folder"),
        (["example", "pico"], 'mean "pico21"'),
        (["demo", "--jobs", "0"], "jobs: found 0"),
        (["demo", "--out", PICO], "is a file"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(spinward, arguments, words):
    printed = spinward(*arguments, code=2)
    assert words in printed.err
    assert printed.err.count("\n") == 1
    assert printed.out == ""


def test_a_machine_that_cannot_be_solved(spinward, tmp_path):
    loose = write(tmp_path / "loose.toml", example("swing-bucket", bearing=None))
    printed = spinward("analyze", loose, "--json", code=1)
    assert as_json(printed)["separation.margin"] is None
    assert "not held" in printed.err
    assert spinward("criticals", loose, code=1).out == ""
    assert "not held" in spinward("check", loose).err  # Valid, but unfinished.
    write(loose, example("swing-bucket", mounts={"tilt_stiffness": 0}))
    assert "not held" in spinward("check", loose, code=2).err


@pytest.mark.parametrize("name", examples.DESCRIPTIONS)
def test_an_example_is_copied_whole_and_never_over_a_changed_file(spinward, tmp_path, name):
    assert name in spinward("example").out
    spinward("example", name)
    assert "is a valid" in spinward("check", f"{name}.toml").out
    (tmp_path / f"{name}.toml").write_text("mine")
    spinward("example", name, code=2)
    assert (tmp_path / f"{name}.toml").read_text() == "mine"


def test_no_feasible_design_exits_with_1_and_still_reports(spinward, tmp_path):
    plan = {"minimize": ["containment.mass"], "require": ["containment.margin >= 9"]}
    variables = {"containment.thickness": {"min": "3 mm", "max": "20 mm"}}
    path = write_study(tmp_path, variables=variables, optimize=plan | {"generations": 2})
    assert "containment.margin >= 9" in spinward("run", path, "--out", "out", code=1).err
    (tmp_path / "out/report.html").unlink()
    spinward("report", "out")
    assert "What blocks it" in (tmp_path / "out/report.html").read_text("utf-8")


def test_the_demo_and_its_rows_given_to_analyze(spinward, tmp_path, monkeypatch):
    """With a shorter search. `.ci/run` runs it at full size."""
    tables = small_demo()
    tables["optimize"] |= {"population": 40, "generations": 15}
    shorter = write_study(tmp_path, **tables)
    monkeypatch.setattr(examples, "path", {"lighter-shell": shorter}.get)
    printed = spinward("demo", "--jobs", 1).out
    assert all(words in printed for words in ("Shell mass", "Sobol'", "99 %", "burst test"))
    with open(tmp_path / "spinward-demo/pareto.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    columns = {}
    for heading in rows[0]:
        name, unit = re.fullmatch(r"(.*?)(?: \[(.*)\])?", heading).groups("")
        columns[heading] = name, unit
    variables = list(columns)[:7]
    assert len({tuple(row[heading] for heading in variables) for row in rows}) >= 30
    unit_sizes = {"mm": 1e-3, "MPa": 1e6, "%": 0.01, "rpm": math.pi / 30}
    unit_sizes |= {"mm/s": 1e-3, "deg": math.pi / 180, "Hz": 2 * math.pi, "h": 3600}
    for row in rows:
        settings = []
        for heading in variables:
            path, unit = columns[heading]
            settings.append(f"--set={path}={row[heading]} {unit}")
        analyzed = as_json(spinward("analyze", BUCKET, *settings, "--json"))
        listed = {
            name: float(row[heading]) * unit_sizes.get(unit, 1)
            for heading, (name, unit) in columns.items()
            if name in analyzed
        }
        assert listed == pytest.approx(analyzed, rel=1e-6)


def test_help_imports_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-m", "spinward", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "criticals" in done.stdout
    assert "typer" in done.stderr
    assert "numpy" not in done.stderr
