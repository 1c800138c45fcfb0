"""Trial masses that stayed on, and what tables of runs, shaker tests and creep tests state."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import as_json, example, write, write_csv

INFLUENCE = np.array([[20 * np.exp(0.4j), 6 * np.exp(2j)], [7 * np.exp(1.1j), 18 * np.exp(-1j)]])
CORRECTION = np.array([4, 2.5]) * np.exp(1j * np.radians([250, 35]))
TWO_PLANES = [(1, 2, 0), (2, 2, 90), (1, 3, 200), (2, 1, 300)]
ONE_PLANE = [(1, 2, 0), (1, 3, 120), (1, 4, 200), (1, 3, 300)]


def write_runs(folder, trials, stays, has_phases=True, extra=("note", [""] * 5)):
    """Write the runs of a linear machine. Return the sum in g of what stayed on in each plane."""
    planes = max(plane for plane, _, _ in trials)
    left_on = np.zeros(planes, complex)
    rows = []
    for (plane, mass, angle), stay, cell in zip(
        [(1, 0, 0), *trials], [0, *stays], extra[1], strict=False
    ):
        added = mass * np.exp(1j * np.radians(angle)) * (np.arange(planes) == plane - 1)
        readings = INFLUENCE[:planes, :planes] @ (left_on + added - CORRECTION[:planes])
        left_on += stay * added
        row = [plane, mass, angle, cell]
        for reading in readings:
            row += [abs(reading), np.angle(reading, deg=True) if has_phases else ""]
        rows.append(row)
    header = f"plane,trial_mass [g],trial_angle [deg],{extra[0]},amplitude,phase [deg]"
    write_csv(folder / "t.csv", header + ",amplitude_2,phase_2 [deg]" * (planes - 1), rows)
    return left_on


def grams(entries):
    return [1e3 * entry["mass"] * np.exp(1j * entry["angle"]) for entry in entries]


@pytest.mark.parametrize(
    ("trials", "stays", "has_phases", "options", "extra"),
    [
        (TWO_PLANES[:2], [1, 1], True, ["--trials-left-on"], ("note", [""] * 3)),
        (TWO_PLANES, [0, 1, 0, 0], True, ["--left-on-run=3"], ("note", [""] * 5)),
        (TWO_PLANES, [1, 0, 1, 0], True, [], ("Left on?", ["", "yes", "no", "yes", ""])),
        (ONE_PLANE, [1, 1, 1, 1], False, ["--left-on"], ("note", [""] * 5)),
        (ONE_PLANE, [1, 0, 0, 0], True, [], ("removed", ["", 0, 1, 1, 1])),
    ],
)
def test_trial_masses_that_stayed_on(spinward, tmp_path, trials, stays, has_phases, options, extra):
    left_on = write_runs(tmp_path, trials, stays, has_phases, extra)
    corrections = as_json(spinward("balance", "t.csv", *options, "--json"))["corrections"]
    expected = CORRECTION[: len(left_on)]
    assert_allclose(grams(corrections), expected, rtol=1e-6)
    assert_allclose(
        grams(row["with_trials_on"] for row in corrections), expected - left_on, rtol=1e-6
    )
    printed = spinward("balance", "t.csv", *options, "--error=1 %", "--holes=8", "--report=b.html")
    assert "every trial mass off" in printed.out


def test_the_deciding_run_allows_for_masses_that_stay_on(spinward, tmp_path):
    left_on = write_runs(tmp_path, ONE_PLANE[:2], [1, 1], has_phases=False)
    run = as_json(spinward("balance", "t.csv", "--left-on", "--json"))["deciding_run"]
    reading = abs(INFLUENCE[0, 0] * (left_on[0] + grams([run])[0] - CORRECTION[0]))
    assert np.isclose(run["amplitudes"], reading, rtol=1e-5).sum() == 1


@pytest.mark.parametrize(
    ("extra", "options", "message"),
    [
        (("note", ["", "", "first mass still on"]), [], "--trials-left-on"),
        (("left_on", ["", "no", "no"]), ["--left-on"], "what the command says"),
        (("note", [""] * 3), ["--left-on-run=1"], "one of 2, 3"),
        (("Speed [rpm]", [3000, 3000, 3600]), [], "the speed of the other runs"),
    ],
)
def test_runs_that_contradict_the_command(spinward, tmp_path, extra, options, message):
    write_runs(tmp_path, TWO_PLANES[:2], [0, 0], extra=extra)
    assert message in spinward("balance", "t.csv", *options, code=2).err


def test_a_heading_says_that_the_phase_is_a_lag(spinward, tmp_path):
    readings = INFLUENCE[0, 0] * (np.array([0, 2]) - CORRECTION[0])
    rows = zip([0, 2], [0, 0], abs(readings), -np.angle(readings, deg=True), strict=True)
    write_csv(
        tmp_path / "t.csv", "trial_mass [g],trial_angle [deg],amplitude,Phase lag [deg]", rows
    )
    corrections = as_json(spinward("balance", "t.csv", "--json"))["corrections"]
    assert_allclose(grams(corrections), CORRECTION[:1])
    assert "contradicts --lead" in spinward("balance", "t.csv", "--lead", code=2).err


def write_shaker_test(folder, heading, cell):
    """2 kg on a spring of 50 N/mm beside a damper of 200 N·s/m."""
    hertz = np.geomspace(10, 100, 20)
    stiffness = 5e4 + 200j * 2 * np.pi * hertz
    ratio = stiffness / (stiffness - 2 * (2 * np.pi * hertz) ** 2)
    rows = zip(hertz, abs(ratio), np.angle(ratio, deg=True), [cell] * 20, strict=True)
    write_csv(folder / "t.csv", f"frequency [Hz],transmissibility,phase [deg],{heading}", rows)


def test_an_axial_loss_factor_above_1_keeps_its_damping(spinward, tmp_path):
    write_shaker_test(tmp_path, "direction", "axial")
    options = ("--direction=axial", "--mounts=4", "--bolt-circle=200 mm", "--frequency=80 Hz")
    block = as_json(spinward("fit-mount", "t.csv", "--mass=2 kg", *options, "--json"))["block"]
    assert 'axial_damping = "200 N*s/m"' in block
    assert 'tilt_damping = "4 N*m*s/rad"' in block  # 4 × 200 N·s/m × (100 mm)² / 2


@pytest.mark.parametrize(
    ("heading", "cell", "options", "message"),
    [
        ("direction", "Axial", [], "--direction axial"),
        ("mass [kg]", 3, [], "as --mass says"),
        ("coherence", 0.4, [], "no row has a --coherence"),
        ("note", "", ["--out=a", "--report=a"], "also the file of --out"),
    ],
)
def test_shaker_tests_that_contradict_the_command(
    spinward, tmp_path, heading, cell, options, message
):
    write_shaker_test(tmp_path, heading, cell)
    assert message in spinward("fit-mount", "t.csv", "--mass=2 kg", *options, code=2).err


def test_fit_damage_reads_outcomes_and_ratios(spinward, tmp_path):
    write(tmp_path / "m.toml", example("swing-bucket"))
    lives = [(460, 21000), (470, 9000), (480, 7000), (490, 2900), (500, 700), (450, ">30000")]
    rows = [(*test, 5, 0, 5, 0) for test in lives] + [(300, 900, 5, 0, 5, -1)]
    write_csv(tmp_path / "t.csv", "stress [MPa],cycles,run_up [s],hold [s],run_down [s],R", rows)
    assert "the stress ratio is -1" in spinward("fit-damage", "m.toml", "t.csv", code=2).err
    result = as_json(spinward("fit-damage", "m.toml", "t.csv", "--where=R=0", "--json"))
    assert (result["tests"], result["failures"]) == (6, 5)
