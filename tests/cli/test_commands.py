import csv
import math
import re
import subprocess
import sys

import pytest

from spinward import examples
from tests.support import as_json, example, expected, oscillator, small_demo, write, write_study

PICO, BUCKET = (str(examples.path(name)) for name in ("pico21", "swing-bucket"))
UNDAMPED = ("--set", "mounts.loss_factor=0")


def test_analyze(spinward):
    assert as_json(spinward("analyze", BUCKET, "--json"))["containment.mass"] == pytest.approx(
        16.647, rel=1e-4
    )
    printed = spinward("analyze", BUCKET, "--set", "bucket.load=0.4 kg")
    assert re.search(r"bucket.floor_pressure +4.445\d* +MPa", printed.out)
    assert "burst test" in printed.out
    assert "placeholder" in printed.err


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("materials.S355.yield_strength=600 MPa", "above its ultimate_strength"),
        ("operation.speed=2400 rpm", "min_speed is above"),
        ("bucket.material=6061-T6", "Without materials.6061-T6.hardening_exponent"),
    ],
)
def test_a_setting_that_undermines_a_result_gets_a_warning(spinward, setting, words):
    assert words in spinward("analyze", BUCKET, "--set", setting).err
    assert words not in spinward("analyze", BUCKET).err


def test_an_unbounded_output_is_null_with_a_warning(spinward):
    printed = spinward("analyze", PICO, *UNDAMPED, "--json")
    assert as_json(printed)["vibration.peak_displacement"] is None
    assert "unbounded" in printed.err


def test_modes_and_criticals(spinward):
    wanted = expected("pico21")
    found = as_json(
        spinward("modes", PICO, *UNDAMPED, "--speed", "100 rad/s", "--count", 3, "--json")
    )
    modes = wanted["modes_with_loss_factor_0"][0]["modes"][:3]
    assert found["modes"] == [
        mode
        | {
            "frequency": pytest.approx(mode["frequency"], rel=1e-4),
            "log_decrement": pytest.approx(0),
        }
        for mode in modes
    ]
    found = as_json(spinward("criticals", PICO, *UNDAMPED, "--up-to", "1100 Hz", "--json"))
    assert found["criticals"] == [
        c | {"speed": pytest.approx(c["speed"], rel=1e-4)}
        for c in wanted["criticals_with_loss_factor_0"]
    ]
    assert re.search(r"211.6\d* Hz +backward", spinward("criticals", PICO).out)
    assert "no critical speed" in spinward("criticals", PICO, "--up-to", "1 Hz").out


@pytest.mark.parametrize("between", [(), ("--speed",)])
def test_response(spinward, between):
    speeds = ("--speed", "30 rad/s", *between, "61.6 rad/s")
    found = as_json(spinward("response", PICO, "--at", "neck.end", *speeds, "--json"))["response"]
    for point, wanted in zip(found, expected("pico21")["response_at_120_mm"][:2], strict=True):
        lagging = {"y_amplitude": wanted["x_amplitude"], "y_phase": wanted["x_phase"] - math.pi / 2}
        assert point == pytest.approx(wanted | lagging, rel=1e-4)


def test_outputs(spinward):
    printed = spinward("outputs", PICO).out
    assert re.search(r"shaft.neck.diameter +9.4734 +mm", printed)
    assert re.search(r"life.cycles .*needs \[bucket\]", printed)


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
    headings = {h: re.fullmatch(r"(.*?)(?: \[(.*)\])?", h).groups("") for h in rows[0]}
    variables = list(headings)[:7]
    assert len({tuple(row[h] for h in variables) for row in rows}) >= 30
    sizes = {"mm": 1e-3, "MPa": 1e6, "%": 0.01, "rpm": math.pi / 30}
    sizes |= {"mm/s": 1e-3, "deg": math.pi / 180, "Hz": 2 * math.pi, "h": 3600}
    for row in rows:
        settings = [f"--set={headings[h][0]}={row[h]} {headings[h][1]}" for h in variables]
        found = as_json(spinward("analyze", BUCKET, *settings, "--json"))
        listed = {
            n: float(row[h]) * sizes.get(u, 1) for h, (n, u) in headings.items() if n in found
        }
        assert listed == pytest.approx(found, rel=1e-6)


def test_help_imports_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-m", "spinward", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "criticals" in done.stdout
    assert "typer" in done.stderr
    assert "numpy" not in done.stderr


def test_orders_zones_and_shapes(spinward, tmp_path):
    machine = write(tmp_path / "m.toml", oscillator(stiffness_yy="400 N/mm"))
    found = as_json(spinward("criticals", machine, "--order=2", "--from=60 rad/s", "--json"))
    assert found == {"criticals": [{"speed": pytest.approx(100), "whirl": "planar"}]}
    ends = [(0, 100 / 1.15), (100 / 0.85, 200 / 1.15), (200 / 0.85, 600)]
    zones = [{"from": pytest.approx(low), "to": pytest.approx(high)} for low, high in ends]
    assert as_json(spinward("zones", machine, "--json")) == {"zones": zones, "onset": None}
    assert "No instability starts up to 5730 rpm" in spinward("zones", machine).out
    skew = ["--set=bearing.1.stiffness_xy=200 N/mm", "--set=bearing.1.stiffness_yx=-200 N/mm"]
    assert "Instability starts at 0 rpm" in spinward("zones", machine, *skew).out
    shape = as_json(spinward("modes", machine, "--shapes", "--json"))["modes"][1]["shape"]
    assert (max(shape["x_amplitude"]), min(shape["y_amplitude"])) == pytest.approx((0, 1), abs=1e-9)
