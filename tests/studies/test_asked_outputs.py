"""A study shows the warnings that bear on what it asks, and stores them all."""

import json
import re

import pytest

from spinward import load_results, run_study
from spinward.caveats import Severity
from spinward.models.containment import SCREENING
from spinward.reports.screening_notice import SCREENING_WITHOUT_LIFE
from tests.support import example, oscillator, study, write, write_study

MARGIN = "containment.margin"
FORCE = "vibration.transmitted_force"
THICKNESSES = {"containment.thickness": {"min": "2 mm", "max": "14 mm"}}
MOUNTS = {"mounts.stiffness": {"min": "100 N/mm", "max": "200 N/mm"}}
LOAD = {"bucket.load": {"distribution": "normal", "cov": 0.02}}
BREACHED = example("swing-bucket", containment={"thickness": "2 mm"})


def run(folder, machine=None, **tables):
    return run_study(study(folder, machine, **tables), jobs=1)


def sweep_of(*outputs, **keys):
    return {"outputs": list(outputs), "levels": 2, **keys}


def shown(results):
    return {caveat.code for caveat in results.caveats if not caveat.held_back}


def held_back(results):
    return {caveat.code for caveat in results.caveats if caveat.held_back}


def warning_lines(printed):
    return [line for line in printed.err.splitlines() if line.startswith("Warning: ")]


@pytest.mark.parametrize(
    "machine",
    [
        example("swing-bucket"),
        example("swing-bucket", bucket={"load": "9 kg"}),
        example("fixed-angle"),
    ],
    ids=["short life", "fails on its first run", "disc"],
)
def test_a_sweep_of_the_margin_prints_nothing_about_fatigue(spinward, tmp_path, machine):
    path = write_study(tmp_path, machine, variables=THICKNESSES, sweep=sweep_of(MARGIN))
    printed = spinward("run", path, "--out", "out")
    for each in (printed, spinward("check", path), spinward("report", "out")):
        assert not re.search("fatigue|creep|life\\b", each.err, re.IGNORECASE)
        assert sum("containment.stretch_strain" in line for line in warning_lines(each)) == 1
        assert "--all-warnings" in each.err.splitlines()[-1]
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    first_screen = page.partition('id="first-screen"')[2].partition('id="alerts"')[0]
    for text in (printed.out, first_screen):
        assert not re.search(
            "fatigue|creep|life\\b", text.replace(machine["name"], ""), re.IGNORECASE
        )
        assert SCREENING_WITHOUT_LIFE in text
    assert page.count("The shell is sized by a screening model") == 1

    stored = json.loads((tmp_path / "out" / "summary.json").read_text("utf-8"))["warnings"]
    assert re.search("fatigue|first run", " ".join(stored), re.IGNORECASE)
    in_full = warning_lines(spinward("report", "out", "--all-warnings"))
    assert sorted(in_full) == sorted(f"Warning: {text}" for text in stored)


def test_the_flag_prints_every_warning_of_a_run(spinward, tmp_path):
    path = write_study(tmp_path, variables=THICKNESSES, sweep=sweep_of(MARGIN))
    printed = spinward("run", path, "--out", "out", "--all-warnings")
    assert len(warning_lines(printed)) == len(load_results(tmp_path / "out").warnings)
    assert "more warning" not in printed.err


@pytest.mark.parametrize(
    "tables",
    [
        {"sweep": sweep_of(MARGIN, require=["life.cycles >= 100"])},
        {"sweep": sweep_of("quantile(life.cycles, 0.1)"), "uncertain": LOAD},
        {"sweep": sweep_of("twice"), "derived": {"a": "life.cycles", "twice": "2 * a"}},
        {"sweep": sweep_of("life.machine_running_time")},
        {"sensitivity": {"outputs": ["life.cycles"], "samples": 64}},
        {"sensitivity": {"outputs": ["mean(life.cycles)"], "samples": 64}, "uncertain": LOAD},
        {"reliability": {"failure": "life.cycles < 20000"}, "uncertain": LOAD},
    ],
    ids=["requirement", "statistic", "derived", "follows", "sensitivity", "effects", "reliability"],
)
def test_each_way_to_ask_for_a_life_shows_its_warnings(tmp_path, tables):
    results = run(tmp_path, variables=THICKNESSES, **tables)
    assert "life-law-outside-tested-range" in shown(results)


def test_a_breached_shell_is_counted_in_a_sweep_of_vibration(spinward, tmp_path):
    path = write_study(tmp_path, BREACHED, variables=MOUNTS, sweep=sweep_of(FORCE))
    printed = spinward("run", path, "--out", "out")
    assert "shell" not in printed.err + printed.out
    assert "(1 serious)" in printed.err
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    before, _, folded = page.partition('<table id="more-warnings"')
    assert "The shell does not hold" not in before
    assert "The shell does not hold" in folded.partition("</details>")[0]
    assert page.count(SCREENING) == 1


def test_a_recommended_design_keeps_a_serious_warning_that_nobody_asked_for(tmp_path):
    machine = example("swing-bucket", frame={"mass": "1 kg", "width": "2 m", "depth": "0.5 m"})
    machine["frame"]["friction"] = 0.01
    search = {"minimize": [FORCE], "population": 8, "generations": 2}
    assert "crash-moves-too-far" in shown(run(tmp_path, machine, variables=MOUNTS, optimize=search))
    swept = run(tmp_path, machine, variables=MOUNTS, sweep=sweep_of(FORCE))
    assert "crash-moves-too-far" in held_back(swept)


def test_a_sweep_that_judges_each_shell_holds_back_the_starting_ones_breach(tmp_path):
    judged = sweep_of(MARGIN, require=[f"{MARGIN} >= 1"])
    assert "shell-breached" in held_back(
        run(tmp_path, BREACHED, variables=THICKNESSES, sweep=judged)
    )
    unjudged = run(tmp_path, BREACHED, variables=MOUNTS, sweep=sweep_of("containment.mass"))
    (breach,) = [caveat for caveat in unjudged.caveats if caveat.code == "shell-breached"]
    assert not breach.held_back
    assert breach.text.startswith("Of the starting design: ")


def test_a_replaced_shell_is_warned_of_only_if_a_section_studies_it(tmp_path):
    shell = {"materials": ["S355"], "thicknesses": ["20 mm"], "confidence": 0.99}
    results = run(tmp_path, BREACHED, shell=shell)
    assert results.summary["shell"]["to_build"] == "chosen"
    assert "shell-breached" in held_back(results)
    assert "life-law-outside-tested-range" in shown(results)
    sampled = {"outputs": [MARGIN], "samples": 200}
    results = run(tmp_path, BREACHED, shell=shell, uncertain=LOAD, monte_carlo=sampled)
    assert "shell-breached" in shown(results)


def test_a_sweep_over_the_thickness_keeps_the_screening_notice(spinward, tmp_path):
    path = write_study(tmp_path, variables=THICKNESSES, sweep=sweep_of(FORCE))
    assert SCREENING_WITHOUT_LIFE in spinward("run", path, "--out", "out").out
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert SCREENING_WITHOUT_LIFE in page.partition('id="assumptions"')[0]


@pytest.mark.parametrize(
    ("output", "is_shown"),
    [
        ("case.heavy.life.cycles", True),
        ("least(life.cycles)", True),
        ("case.light.life.cycles", False),
    ],
)
def test_a_warning_about_one_case_bears_on_that_case_alone(tmp_path, output, is_shown):
    cases = [{"name": "light"}, {"name": "heavy", "set": {"bucket.load": "9 kg"}}]
    results = run(tmp_path, case=cases, variables=THICKNESSES, sweep=sweep_of(output))
    assert ("rotor-fails-on-first-run" in shown(results)) == is_shown
    assert ("rotor-fails-on-first-run" in held_back(results)) != is_shown


def test_the_terminal_quotes_no_life_of_a_case_whose_warnings_it_holds_back(spinward, tmp_path):
    cases = [{"name": "light"}, {"name": "heavy", "set": {"bucket.load": "0.6 kg"}}]
    sweep = sweep_of(f"least({MARGIN})")
    path = write_study(tmp_path, case=cases, variables=THICKNESSES, sweep=sweep)
    printed = spinward("run", path, "--out", "out")
    assert not re.search("fatigue|rotor life", printed.out + printed.err, re.IGNORECASE)
    assert "Containment margin" in printed.out


@pytest.mark.parametrize("output", [FORCE, "critical.first", "api684.margin"])
def test_a_critical_in_the_running_range_bears_on_the_vibration(tmp_path, output):
    machine = oscillator(speed=300, low=50, damping="100 N*s/m")
    masses = {"body.1.mass": {"min": "9 kg", "max": "11 kg"}}
    results = run(tmp_path, machine, variables=masses, sweep=sweep_of(output))
    assert "critical-in-running-range" in shown(results)
    assert not [name for caveat in results.caveats for name in caveat.outputs if "*" in name]


@pytest.mark.parametrize("command", ["analyze", "life", "derate", "check"])
def test_one_design_has_one_line_of_constants_and_the_gravest_first(spinward, tmp_path, command):
    path = write(tmp_path / "machine.toml", BREACHED)
    lines = warning_lines(spinward(command, path))
    assert [line for line in lines if "placeholder" in line] == lines[-1:]
    assert ("containment.active_share" in lines[-1]) == (command != "life")
    if command != "life":
        assert "The shell does not hold" in lines[0]
    in_full = warning_lines(spinward(command, path, "--all-warnings"))
    assert sum("rests on a placeholder" in line for line in in_full) >= 3


def test_a_search_shows_the_warnings_on_the_life_that_it_quotes(demo_folder):
    caveats = load_results(demo_folder).caveats
    assert not [each for each in caveats if each.held_back and each.severity is Severity.SERIOUS]
    assert "life-law-outside-tested-range" in shown(load_results(demo_folder))
