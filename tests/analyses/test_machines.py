"""The analyses of one machine, called from Python."""

import inspect
import math
import pickle
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import typer

import spinward as sw
from spinward import InputError, SolveError, SpinwardWarning, examples
from spinward.cli import app
from tests.fem_support import bore_stress, needs_fem, plain_disc
from tests.result_support import assert_matches_command
from tests.support import as_json, example, oscillator, write

SWING_BUCKET = examples.path("swing-bucket")
ROSS = Path(__file__).parents[1] / "data" / "ross"
CROSS_COUPLED = {"stiffness_xy": "50 N/mm", "stiffness_yx": "-50 N/mm"}
NO_ANALYSES = {
    "demo",
    "example",
    "check",
    "schema",
    "outputs",
    "run",
    "report",
    "compare",
    "export",
}

pytestmark = pytest.mark.filterwarnings("ignore::spinward.SpinwardWarning")


def commands():
    found = dict(typer.main.get_command(app).commands)
    found["import-ross"] = found.pop("import").commands["ross"]
    return {name: command for name, command in found.items() if name not in NO_ANALYSES}


@pytest.mark.parametrize("name", commands())
def test_each_command_is_a_function_with_its_flags_as_arguments(name):
    parameters = inspect.signature(getattr(sw, name.replace("-", "_"))).parameters
    flags = {option.opts[0].lstrip("-").replace("-", "_") for option in commands()[name].params}
    assert {parameter.rstrip("_") for parameter in parameters} >= flags - {
        "json",
        "more",
        "all_warnings",
    }


@pytest.mark.parametrize("speed", [500.0, 500, np.float32(500), "500 rad/s"])
def test_the_modes_of_an_oscillator(speed):
    table = sw.modes(oscillator(), speed=speed, count=2)
    assert list(table.columns) == ["frequency", "log_decrement", "whirl"]
    assert table["frequency"].tolist() == pytest.approx([100, 100])


def test_a_machine_may_be_an_object_a_path_or_a_mapping_and_may_be_changed(tmp_path):
    path = write(tmp_path / "m.toml", oscillator())
    for machine in (path, str(path), sw.load_machine(path), oscillator()):
        for mass in (40, "40 kg"):
            table = sw.criticals(machine, up_to=400, set={"body.1.mass": mass})
            assert table["speed"][0] == pytest.approx(50)


def test_no_critical_speed_is_an_empty_table_with_its_columns():
    table = sw.criticals(oscillator(), from_="2000 rpm")
    assert table.empty
    assert list(table.columns) == ["speed", "whirl"]


def test_the_response_of_an_oscillator_at_an_array_of_speeds():
    speeds = np.array([50.0, 200.0, 300.0])
    table = sw.response(oscillator(), at=0.0, speed=speeds)
    assert table["x_amplitude"].tolist() == pytest.approx(1e-4 * speeds**2 / abs(1e4 - speeds**2))
    assert len(sw.response(oscillator(), at="0 mm", speed="3000 rpm")) == 1


@pytest.mark.parametrize(
    ("name", "flags", "arguments"),
    [
        ("modes", ["--speed", "3000 rpm", "--shapes"], {"speed": "3000 rpm", "shapes": True}),
        ("criticals", ["--order", "2"], {"order": 2}),
        ("zones", [], {}),
        ("response", ["--at", "neck.end"], {"at": "neck.end"}),
    ],
)
def test_a_table_has_the_rows_of_the_command(spinward, name, flags, arguments):
    rows = as_json(spinward(name, SWING_BUCKET, *flags, "--json"))[name]
    table = getattr(sw, name)(SWING_BUCKET, **arguments)
    assert list(table.columns) == list(rows[0])
    assert table.iloc[:, 0].tolist() == [next(iter(row.values())) for row in rows]


@pytest.mark.parametrize(
    ("name", "machine", "flags", "arguments"),
    [
        ("analyze", "swing-bucket", [], {}),
        ("life", "swing-bucket", ["--curve"], {"curve": True}),
        ("derate", "long-life-bucket", ["--load", "300 g"], {"load": 0.3}),
        ("balancer", "auto-balancer", ["--duration", "0.1 s"], {"duration": 0.1}),
    ],
)
def test_a_result_has_what_the_command_prints(spinward, name, machine, flags, arguments):
    path = examples.path(machine)
    result = getattr(sw, name)(path, **arguments)
    assert_matches_command(result, spinward(name, path, *flags, "--json"))


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("modes", {"speed": -1.0}, r'^speed: found "-1.0 rad/s"; allowed: at least 0'),
        ("modes", {"speed": "3000"}, "^speed: .* has no unit"),
        ("modes", {"speed": math.nan}, "^speed: "),
        ("modes", {"speed": [1, 2]}, "^speed: found list; expected a number in rad/s"),
        ("modes", {"speed": True}, "^speed: found bool"),
        ("modes", {"count": 2.5}, "^count: found 2.5; allowed: a whole number from 1 to 200"),
        ("modes", {"shapes": "no"}, "^shapes: found 'no'"),
        ("modes", {"set": {"bucket.lod": 1.0}}, '^set: .*Did you mean "bucket.load"'),
        ("modes", {"set": {"bucket.lod": "1 kg"}}, '^set: .*Did you mean "bucket.load"'),
        ("modes", {"set": ["bucket.load=1 kg"]}, "^set: found list"),
        ("criticals", {"up_to": "3 kg"}, "^up_to: "),
        ("criticals", {"from_": 1e6}, "^from_: "),
        ("criticals", {"order": 0}, "^order: "),
        ("response", {"at": 40.0}, "^at: .*a position on the shaft"),
        ("response", {"at": 0, "speed": []}, "^speed: is empty"),
        ("derate", {"probability": 5}, "^probability: "),
        ("derate", {"load": -1}, "^load: "),
        ("life", {"log": [1, 2]}, "^log: found list"),
        ("balancer", {}, r"has no \[balancer\]"),
    ],
)
def test_an_error_names_the_argument(name, arguments, message):
    with pytest.raises(InputError, match=message) as raised:
        getattr(sw, name)(SWING_BUCKET, **arguments)
    assert "--" not in str(raised.value)


def test_a_failed_solve_raises():
    unstable = oscillator(**CROSS_COUPLED)
    with pytest.raises(SolveError, match="unstable"):
        sw.analyze(unstable)


def test_a_serious_warning_is_kept_and_emitted_at_the_callers_line():
    thin = example("swing-bucket", containment={"thickness": "1 mm"})
    with pytest.warns(SpinwardWarning) as emitted:
        result = sw.analyze(thin)
    serious = {
        caveat.code: caveat.text for caveat in result.caveats if caveat.severity == "serious"
    }
    assert "shell-breached" in serious
    assert {str(warning.message) for warning in emitted} == set(serious.values())
    assert emitted[0].filename == __file__
    assert serious["shell-breached"] in repr(result)


def test_a_table_keeps_its_warnings_in_a_form_that_can_be_stored(tmp_path):
    with pytest.warns(SpinwardWarning, match="(?i)unstable|instab"):
        table = sw.modes(oscillator(**CROSS_COUPLED))
    table.to_parquet(tmp_path / "modes.parquet")
    assert pd.read_parquet(tmp_path / "modes.parquet").attrs["warnings"] == table.attrs["warnings"]
    assert table.attrs["warnings"]


def test_a_command_emits_no_warning_of_python(spinward):
    with warnings.catch_warnings(action="error", category=SpinwardWarning):
        printed = spinward("analyze", SWING_BUCKET, "--set", "containment.thickness=1 mm")
    assert "Warning: " in printed.err


def test_a_changed_machine_is_reported_as_it_was_analysed(tmp_path):
    machine = sw.load_machine(oscillator()).replace({"body.1.mass": 40})
    result = sw.analyze(machine, out=tmp_path / "out")
    assert result["critical.first"] == pytest.approx(50)
    (stored,) = (tmp_path / "out").rglob("*.toml")
    assert sw.criticals(stored)["speed"][0] == pytest.approx(50)
    with pytest.raises(InputError, match='Did you mean "campbell"'):
        pickle.loads(pickle.dumps(result)).plot("cambell")


def test_a_log_may_be_a_data_frame_in_si_or_with_units():
    machine = sw.load_machine(examples.path("long-life-bucket"))
    in_si = sw.life(machine, pd.DataFrame({"speed": [100 * math.pi], "count": [70]}))
    in_rpm = sw.life(machine, pd.DataFrame({"speed [rpm]": [3000], "count": [70]}))
    assert in_si.remaining["logged_runs"] == 70
    assert in_si.remaining["used"] == pytest.approx(in_rpm.remaining["used"])
    assert "columns-read-as-si" in {caveat.code for caveat in in_si.caveats}
    assert "columns-read-as-si" not in {caveat.code for caveat in in_rpm.caveats}
    assert len(in_si.plot().data) == 3


def test_an_imported_rotor_is_the_machine_that_the_command_writes(spinward, tmp_path):
    rotor = ROSS / "a_two_disk_undamped.toml"
    spinward("import", "ross", rotor, "--out", "rotor.toml")
    imported = sw.import_ross(rotor)
    assert imported.text == (tmp_path / "rotor.toml").read_text("utf-8")
    assert sw.modes(imported.machine, speed=0).equals(sw.modes("rotor.toml", speed=0))
    assert "ross-no-unbalance" in {caveat.code for caveat in imported.caveats}
    assert imported.plot().to_json()
    assert "[[bearing]]" in repr(imported)


@needs_fem
def test_the_stress_of_a_thin_disc():
    result = sw.stress(plain_disc(10, 80, 4))
    assert result.hot_spots["principal_stress"][0] == pytest.approx(bore_stress(10, 80), rel=0.02)
    assert all(hasattr(result, key) for key in result)
    assert result.plot().data


@needs_fem
def test_a_stress_table_of_a_study_that_is_a_mapping(tmp_path):
    scale = {"disc.shape.profile.2.radius": {"min": "75 mm", "max": "85 mm"}}
    search = {"minimize": ["disc.mass"]}
    study = {"machine": plain_disc(10, 80, 4), "variables": scale, "optimize": search}
    table = sw.stress_table(study, tmp_path / "table.csv", samples=2, jobs=1)
    assert table["reason"].tolist() == ["", ""]
    assert table["disc.shape.profile.2.radius"].between(0.075, 0.085).all()
    assert (tmp_path / "table.csv").exists()
