"""The fits, called from Python with DataFrames."""

import io
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import spinward as sw
from spinward import InputError, examples, units
from spinward.analyses.wording import in_python_words
from spinward.io.spreadsheet.data_frame import frame_grid
from spinward.io.spreadsheet.reader import read_table
from tests.result_support import assert_matches_command

SWING_BUCKET = examples.path("swing-bucket")
FATIGUE = """stress [MPa],cycles,failed
460,9100,1
460,17800,1
400,52000,1
400,21500,1
340,81000,1
340,200000,0
"""
CREEP = """stress [MPa],time [h],creep_rate [1/h],cycles,run_up [s],hold [s],run_down [s]
470,1.4,0.0093,,,,
490,0.11,0.017,,,,
500,0.05,0.023,,,,
470,,,29,5,120,5
490,,,2900,5,0,5
500,,,700,5,0,5
"""
BURSTS = """material,thickness [mm],speed [rpm],result
S355,8,5200,held
S355,8,5900,breached
7075-T73,12,4700,breached
"""

pytestmark = pytest.mark.filterwarnings("ignore::spinward.SpinwardWarning")


def frame(text):
    return pd.read_csv(io.StringIO(text))


def table_of(data):
    return read_table(frame_grid(pd.DataFrame(data), "table"), [])


def fit_lives(table, **arguments):
    return sw.fit_life(table, **{"cycles": "cycles", "distribution": "lognormal", **arguments})


@pytest.mark.parametrize(
    ("name", "text", "arguments"),
    [
        ("fit-life", FATIGUE, {"distribution": "weibull", "stress": "stress", "cycles": "cycles"}),
        ("fit-damage", CREEP, {}),
        ("fit-shell", BURSTS, {}),
        ("balance", examples.path("balance-runs").read_text(), {"holes": 12}),
        ("balance", examples.path("balance-two-planes").read_text(), {}),
        ("fit-mount", examples.path("shaker-test").read_text(), {"mass": "2 kg"}),
    ],
    ids=["life", "damage", "shell", "amplitudes", "phases", "mount"],
)
def test_a_data_frame_gives_what_the_command_does_for_its_file(spinward, name, text, arguments):
    Path("table").write_text(text, "utf-8")
    paths = [SWING_BUCKET] if name in ("fit-damage", "fit-shell") else []
    flags = [part for key, value in arguments.items() for part in (f"--{key}", value)]
    result = getattr(sw, name.replace("-", "_"))(
        *map(sw.load_machine, paths), frame(text), **arguments
    )
    assert_matches_command(result, spinward(name, *paths, "table", *flags, "--json"))


def test_a_lognormal_fit_has_the_moments_of_the_logarithms():
    lives = np.exp([10.0, 11.0, 12.5, 14.0])
    result = fit_lives(pd.DataFrame({"cycles": lives}))
    assert result.intercept == pytest.approx(np.log(lives).mean())
    assert result.scale == pytest.approx(np.log(lives).std(), rel=1e-5)
    assert result.slope is None
    assert result.lives["median"][0] == pytest.approx(np.exp(11.875), rel=1e-5)


@pytest.mark.parametrize(
    "outcomes",
    [
        {"failed": [True, True, True, False]},
        {"failed": pd.array([1, 1, 1, 0], dtype="Int64")},
        {"status": pd.Categorical(["failed", "failed", "failed", "run-out"])},
        {"cycles": [1e4, 2e4, 5e4, ">1e5"]},
    ],
)
def test_run_outs_are_read_in_each_form(outcomes):
    result = fit_lives(pd.DataFrame({"cycles": [1e4, 2e4, 5e4, 1e5], **outcomes}))
    assert (result.tests, result.failures) == (4, 3)


@pytest.mark.parametrize("where", [{"batch": "A"}, {"batch": ["A"]}, "batch=A", ["batch!=B"]])
def test_rows_are_chosen_by_a_mapping_or_by_texts(where):
    table = pd.DataFrame({"cycles": [1e4, 2e4, 5e4, 9e4], "batch": list("AAAB")})
    result = fit_lives(table, where=where)
    assert result.tests == 3
    assert not [text for text in result.warnings if "--" in text]


def test_a_data_frame_keeps_every_digit_and_is_not_changed():
    values = [0.1 + 0.2, 1.234, math.pi * 1e-300, 1e22, -1.2345678901234567e-5, math.nan]
    data = pd.DataFrame({"x [m]": values, "y": 1, "z [m]": pd.Series(values, dtype=object)})
    before = data.copy()
    table = read_table(frame_grid(data, "table"), [])
    np.testing.assert_array_equal(table.si("x", units.LENGTH, blanks=True), values)
    np.testing.assert_array_equal(table.si("z", units.LENGTH, blanks=True), values)
    assert data.equals(before)


@pytest.mark.parametrize(
    "data",
    [
        {"hold": [120.0, 30.0]},
        {"hold [min]": [2, 0.5]},
        {("hold", "min"): [2, 0.5]},
        {"hold": ["2 min", "30 s"]},
        {"hold": ["min", 2, 0.5]},
        {"hold": pd.to_timedelta([120, 30], unit="s")},
        pd.DataFrame({"hold [s]": [120, 30], "x": [1, 2]}).set_index("hold [s]"),
    ],
)
def test_a_unit_may_stand_anywhere_and_none_means_si(data):
    assert table_of(data).si("hold", units.TIME).tolist() == [120, 30]


@pytest.mark.parametrize(
    ("values", "kind", "message"),
    [
        ([0, 120, 240], units.ANGLE, r'which means rad.*"x \[deg\]"'),
        ([470, 490], units.STRESS, r'which means Pa.*"x \[MPa\]"'),
        (["5 g", 7], units.MASS, "index 1 .* has no unit"),
        ([1.0, math.inf], units.MASS, 'index 1 .* found "inf"'),
        (["1,250", "2,500"], units.MASS, "index 0"),
    ],
)
def test_numbers_that_may_not_be_si_are_refused(values, kind, message):
    with pytest.raises(InputError, match=message):
        table_of({"x": values}).si("x", kind)


def test_a_cell_is_named_by_the_index():
    table = frame(FATIGUE).set_axis(list("abcdef"))
    table.loc["c", "stress [MPa]"] = np.nan
    with pytest.raises(InputError, match=r"^table, index c \(stress \[MPa\]\): found an empty"):
        fit_lives(table, stress="stress")


def test_a_lookalike_column_is_refused_unless_it_is_a_note():
    table = frame(BURSTS).rename(columns={"thickness [mm]": "thikness [mm]"})
    with pytest.raises(InputError, match=r"(?s)looks like an input.*name it with `notes`\."):
        sw.fit_shell(SWING_BUCKET, table)
    assert sw.fit_shell(SWING_BUCKET, table, notes="thikness").materials.loc["S355", "held"] == 1


def test_burst_speeds_without_a_unit_are_si_unless_they_look_like_rpm():
    in_rpm = frame(BURSTS)
    bare = in_rpm.rename(columns={"speed [rpm]": "speed"})
    with pytest.raises(InputError, match=r'Head the column "speed \[rpm\]"'):
        sw.fit_shell(SWING_BUCKET, bare)
    bare["speed"] = bare["speed"] * math.pi / 30
    with pytest.warns(sw.SpinwardWarning, match="speed in rad/s"):
        medians = sw.fit_shell(SWING_BUCKET, bare).materials["median"].tolist()
    assert medians == pytest.approx(sw.fit_shell(SWING_BUCKET, in_rpm).materials["median"].tolist())


def test_balancing_in_si_finds_the_opposite_of_the_unbalance():
    unbalance = 0.004 * np.exp(1j)
    angles = np.array([0, 0, 2, 4]) * math.pi / 3
    masses = np.array([0, 0.003, 0.003, 0.003])
    amplitudes = 1e4 * abs(unbalance + masses * np.exp(1j * angles))
    runs = pd.DataFrame({"trial_mass": masses, "trial_angle": angles, "amplitude": amplitudes})
    result = sw.balance(runs)
    assert result.corrections["mass"][0] == pytest.approx(0.004)
    assert result.corrections["angle"][0] == pytest.approx(1 + math.pi)
    assert "trial_mass in kg, trial_angle in rad" in result.warnings[0]


def test_damage_is_the_loss_of_modulus():
    table = pd.DataFrame({"cycles": [0, 500, 800], "modulus [GPa]": [70, 63, 56]})
    history = sw.damage(table, column="modulus", against="cycles", method="modulus")
    assert history.to_dict("list") == {"at": [0, 500, 800], "damage": pytest.approx([0, 0.1, 0.2])}


def test_the_rupture_figure_has_creep_tests_at_their_own_times():
    tests = sw.fit_damage(SWING_BUCKET, frame(CREEP)).plot().data[1]
    assert list(tests.x[:3]) == pytest.approx([1.4, 0.11, 0.05], rel=1e-3)


def test_files_are_written_from_a_data_frame(tmp_path):
    stated = {"stress": "stress", "material": "7075-T73", "stress_is": "maximum", "ratio": 0.1}
    result = fit_lives(
        frame(FATIGUE), out=tmp_path / "a.toml", report=tmp_path / "a.html", **stated
    )
    assert (tmp_path / "a.toml").read_text("utf-8") == result.block
    assert "Life fit" in (tmp_path / "a.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"distribution": "weibul"}, '^distribution: .*Did you mean "weibull"'),
        ({"confidence": 95}, "^confidence: "),
        ({"cycles": None}, "^cycles: .* with `last_intact` and `first_failed`"),
        ({"cycles": pd.Series([1, 2])}, "^cycles: found Series"),
        ({"stress": "stress", "material": "x"}, "^stress_is: is needed"),
        ({"stress": "stres"}, '^table: has no column "stres"'),
        ({"slope": 3}, "^slope: found 3; allowed: less than 0, beside `stress`"),
    ],
)
def test_an_error_names_the_argument(arguments, message):
    with pytest.raises(InputError, match=message):
        fit_lives(frame(FATIGUE), **arguments)


def test_an_empty_data_frame_is_refused():
    with pytest.raises(InputError, match=r"^table: is an empty DataFrame"):
        sw.balance(frame(FATIGUE).iloc[:0])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Say which, with --lead or --lag.", "Say which, with `lag=False` or `lag=True`."),
        ('as with --where "batch=A".', 'as with `where="batch=A"`.'),
        ("--lag, --lead: have no effect.", "lag: has no effect."),
        ('run--up.csv: found "--x" in --a.csv', 'run--up.csv: found "--x" in --a.csv'),
    ],
)
def test_flags_are_reworded_but_not_the_users_own_text(text, expected):
    assert in_python_words(text) == expected
