"""Whole calibrations: what they find, and what they cannot."""

import numpy as np
import pytest

from spinward import examples, load_results, load_study, run_study
from tests.studies.calibration.support import (
    FREQUENCY_AT_REST,
    STIFFNESS,
    calibrate_oscillator,
    fitted_values,
    warnings_by_code,
)
from tests.support import example, one, oscillator, roots_at, study, write_csv

MASS = {"body.1.mass": {"min": "1 kg", "max": "50 kg"}}


def test_the_pico_21_meets_its_measured_frequencies(tmp_path):
    run_study(load_study(examples.path("calibrate-pico21")), tmp_path, jobs=1)
    results = load_results(tmp_path)
    stiffness, tilt_stiffness, neck_diameter = fitted_values(results)
    mounts = {"stiffness": f"{stiffness} N/m", "tilt_stiffness": f"{tilt_stiffness} N*m/rad"}
    machine = example("pico21", mounts=mounts)
    machine["shaft"][1]["diameter"] = f"{neck_diameter} m"
    hertz = abs(roots_at(one(machine), 0, 6).imag[::2]) / (2 * np.pi)
    assert hertz == pytest.approx([10, 34.375, 323.75], rel=1e-3)
    summary = results.summary["calibrate"]
    assert summary["inseparable"] == []
    assert all(fitted["bounded"] == [True, True] for fitted in summary["inputs"].values())


def test_frequencies_cannot_tell_mass_and_stiffness_apart(tmp_path):
    critical_speed = FREQUENCY_AT_REST | {"of": "critical"}
    results = calibrate_oscillator(tmp_path, STIFFNESS | MASS, FREQUENCY_AT_REST, critical_speed)
    assert results.summary["calibrate"]["inseparable"] == [[*STIFFNESS, *MASS]]
    warning = warnings_by_code(results)["calibration-inputs-inseparable"]
    assert "cannot tell bearing.1.stiffness and body.1.mass apart" in warning


def test_a_force_tells_mass_and_stiffness_apart(tmp_path):
    # The force into the frame is k e r² / (r² − 1), with r = 300 / 120.
    force = {"of": "vibration.transmitted_force", "value": f"{72e3 * 1e-4 * 6.25 / 5.25} N"}
    results = calibrate_oscillator(tmp_path, STIFFNESS | MASS, FREQUENCY_AT_REST, force)
    assert fitted_values(results) == pytest.approx([72e3, 5], rel=1e-3)
    assert results.summary["calibrate"]["inseparable"] == []


def test_responses_from_a_table(tmp_path):
    speeds = np.array([60, 100, 125, 200.0])
    microns = 100 * 10 * speeds**2 / abs(144e3 - 10 * speeds**2 + 300j * speeds)
    rows = [
        ("Response", f"{amplitude} um", speed, 0, "x")
        for amplitude, speed in zip(microns, speeds, strict=True)
    ]
    write_csv(tmp_path / "m.csv", "of,value,speed [rad/s],at [mm],who", rows)
    damping = {"bearing.1.damping": {"min": 0, "max": "2000 N*s/m"}}
    results = calibrate_oscillator(tmp_path, STIFFNESS | damping, table="m.csv")
    assert fitted_values(results) == pytest.approx([144e3, 300], rel=1e-4)
    assert any("not read: who" in text for text in results.warnings)


def test_a_mode_that_the_machine_lacks_is_a_problem(tmp_path):
    section = {"inputs": STIFFNESS, "measured": [FREQUENCY_AT_REST | {"mode": 5}]}
    results = run_study(study(tmp_path, oscillator(), calibrate=section), tmp_path / "out", jobs=1)
    assert "The model has no Frequency 5" in results.problems[0]
