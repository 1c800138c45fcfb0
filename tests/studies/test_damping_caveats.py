"""The warning for a study that may cut the damping that keeps a machine stable."""

import pytest

from spinward import load_study, run_study
from spinward.studies.damping_caveats import unguarded_damping_caveats
from tests.models.dynamics.simple_machines import jeffcott
from tests.support import example, study, write_csv, write_study

CODE = "damping-varied-without-stability"
DAMPER = {"bearing.3.damping": {"min": "1 N*s/m", "max": "400 N*s/m"}}
FORCE = "vibration.transmitted_force"
BEARABLE = "stability.bearable_rotating_loss_factor >= 0.05"
MARGIN = "stability.margin >= 20 %"


def texts(folder, machine, variables, section="optimize", require=(), **tables):
    table = {"minimize": [FORCE], "require": list(require)}
    if section == "sweep":
        table["samples"] = 4
    loaded = study(folder, machine, variables=variables, **{section: table}, **tables)
    return [caveat.text for caveat in unguarded_damping_caveats(loaded)]


@pytest.mark.parametrize("section", ["optimize", "sweep"])
@pytest.mark.parametrize(
    ("path", "most"),
    [
        ("mounts.loss_factor", 0.3),
        ("mounts.tilt_damping", "1 N*m*s/rad"),
        ("bearing.upper.damping", "500 N*s/m"),
        ("shaft.neck.stiffness_damping", "0.0001 s"),
    ],
)
def test_any_damping_that_stands_still_is_warned_of(tmp_path, section, path, most):
    (text,) = texts(tmp_path, example("swing-bucket"), {path: {"min": 0, "max": most}}, section)
    assert path in text
    assert BEARABLE in text


@pytest.mark.parametrize(
    ("path", "span"),
    [
        ("mounts.stiffness", {"min": "80 N/mm", "max": "300 N/mm"}),
        ("shaft.neck.rotating_loss_factor", {"min": 0, "max": 0.01}),
    ],
)
def test_other_variables_are_not(tmp_path, path, span):
    assert texts(tmp_path, example("swing-bucket"), {path: span}) == []


def test_a_margin_guards_only_a_machine_that_has_rotating_damping(tmp_path):
    assert texts(tmp_path, jeffcott(300, 100), DAMPER, require=[BEARABLE]) == []
    assert len(texts(tmp_path, jeffcott(300, 100), DAMPER, require=[MARGIN])) == 1
    damped = jeffcott(300, 100, rotating_damping="0.0002 s")
    assert texts(tmp_path, damped, DAMPER, require=[MARGIN]) == []
    (text,) = texts(tmp_path, damped, DAMPER)
    assert MARGIN in text


def test_a_subcritical_machine_is_warned_of_only_if_a_variable_takes_it_above(tmp_path):
    """The critical speed is 100 rad/s."""
    assert texts(tmp_path, jeffcott(60, 100), DAMPER) == []
    speed = {"operation.speed": {"min": "50 rad/s", "max": "150 rad/s"}}
    assert len(texts(tmp_path, jeffcott(60, 100), DAMPER | speed)) == 1
    mass = {"body.1.mass": {"min": "5 kg", "max": "50 kg"}}
    assert len(texts(tmp_path, jeffcott(60, 100), DAMPER | mass)) == 1


def test_only_the_case_that_runs_above_is_named(tmp_path):
    cases = [
        {"name": "slow", "set": {"operation.speed": "60 rad/s"}},
        {"name": "fast", "set": {"operation.speed": "300 rad/s"}},
    ]
    search = {"minimize": [f"case.fast.{FORCE}"]}
    loaded = study(tmp_path, jeffcott(60, 100), variables=DAMPER, optimize=search, case=cases)
    (caveat,) = unguarded_damping_caveats(loaded)
    assert caveat.text.startswith('Case "fast": ')


def test_a_table_of_designs_is_warned_of_in_a_check_and_in_a_run(tmp_path, spinward):
    write_csv(tmp_path / "designs.csv", "bearing.3.damping [N*s/m]", [[10], [200]])
    sweep = {"designs": "designs.csv", "outputs": [FORCE]}
    path = write_study(tmp_path, jeffcott(300, 100), sweep=sweep)
    assert BEARABLE in spinward("check", path).err
    shown = [caveat.code for caveat in run_study(load_study(path)).caveats if not caveat.held_back]
    assert CODE in shown


@pytest.mark.parametrize(("damping", "is_shown"), [(42, True), (80, False)])
def test_an_onset_just_above_the_top_speed_bears_on_the_vibration(tmp_path, damping, is_shown):
    """The onset is at 100 (1 + cn/20) rad/s: 310 or 500, for a top speed of 300."""
    machine = jeffcott(300, damping, rotating_damping="0.0002 s")
    variables = {"body.1.eccentricity": {"min": "0.1 mm", "max": "0.2 mm"}}
    loaded = study(tmp_path, machine, variables=variables, sweep={"samples": 2, "outputs": [FORCE]})
    (caveat,) = [c for c in run_study(loaded).caveats if c.code == "unstable-above-top-speed"]
    assert caveat.held_back != is_shown
