import numpy as np
import pytest
from scipy import stats

from benchmarks.running import run
from spinward import InputError, examples, load_results, load_study, run_study
from tests.support import example, one, oscillator, roots_at, study, write_csv

SPRING = {"bearing.1.stiffness": {"min": "10 N/mm", "max": "1000 N/mm", "scale": "log"}}
MASS = {"body.1.mass": {"min": "1 kg", "max": "50 kg"}}
AT_REST = {"of": "frequency", "mode": 1, "value": "120 rad/s"}


def calibrated(folder, inputs, *measured, machine=None, **more):
    plan = {"inputs": inputs, "measured": list(measured), "error": "1 %"} | more
    return run_study(study(folder, machine or oscillator(), calibrate=plan), jobs=1)


def fitted(results):
    return {path: each["value"] for path, each in results.summary["calibrate"]["inputs"].items()}


def test_the_pico_21_meets_its_measured_frequencies(tmp_path):
    run_study(load_study(examples.path("calibrate-pico21")), tmp_path, jobs=1)
    results = load_results(tmp_path)
    stiffness, tilt, neck = fitted(results).values()
    machine = example(
        "pico21", mounts={"stiffness": f"{stiffness} N/m", "tilt_stiffness": f"{tilt} N*m/rad"}
    )
    machine["shaft"][1]["diameter"] = f"{neck} m"
    hertz = abs(roots_at(one(machine), 0, 6).imag[::2]) / (2 * np.pi)
    assert hertz == pytest.approx([10, 34.375, 323.75], rel=1e-3)
    assert results.summary["calibrate"]["inseparable"] == []
    assert all(all(each["bounded"]) for each in results.summary["calibrate"]["inputs"].values())


def test_a_stiffness_and_its_interval_from_one_frequency(tmp_path):
    found = calibrated(tmp_path, SPRING, AT_REST).summary["calibrate"]["inputs"][
        "bearing.1.stiffness"
    ]
    exact = 10 * (120 * (1 + 0.0196 * np.array([0, -1, 1]))) ** 2
    assert [found["value"], *found["interval"]] == pytest.approx(exact, rel=2e-4)


def test_mass_and_stiffness_are_told_apart_only_with_an_added_mass_or_a_response(tmp_path):
    alone = calibrated(tmp_path, SPRING | MASS, AT_REST, AT_REST | {"of": "critical"})
    assert alone.summary["calibrate"]["inseparable"] == [[*SPRING, *MASS]]
    assert any("cannot tell bearing.1.stiffness and body.1.mass apart" in t for t in alone.warnings)

    # The force into the frame is k e r² / (r² − 1), with r = 300 / 120.
    force = {"of": "vibration.transmitted_force", "value": f"{72e3 * 1e-4 * 6.25 / 5.25} N"}
    both = calibrated(tmp_path, SPRING | MASS, AT_REST, force)
    assert list(fitted(both).values()) == pytest.approx([72e3, 5], rel=1e-3)
    assert both.summary["calibrate"]["inseparable"] == []


def test_responses_from_a_table(tmp_path):
    speeds = np.array([60, 100, 125, 200.0])
    microns = 100 * 10 * speeds**2 / abs(144e3 - 10 * speeds**2 + 300j * speeds)
    rows = [("Response", f"{a} um", s, 0, "x") for a, s in zip(microns, speeds, strict=True)]
    write_csv(tmp_path / "m.csv", "of,value,speed [rad/s],at [mm],who", rows)
    damping = {"bearing.1.damping": {"min": 0, "max": "2000 N*s/m"}}
    results = calibrated(tmp_path, SPRING | damping, table="m.csv")
    assert list(fitted(results).values()) == pytest.approx([144e3, 300], rel=1e-4)
    assert any("not read: who" in text for text in results.warnings)


def line(values, low=-10, more=None):
    inputs = {name: {"min": low, "max": 10} for name in "ab"} | (more or {})
    measured = [{"of": "y", "value": float(y), "set": {"x": x}} for x, y in enumerate(values)]
    plan = {"inputs": inputs, "measured": measured, "error": 0.5}
    return run(lambda table: {"y": table["a"] + table["b"] * table["x"]}, {"calibrate": plan})


@pytest.mark.parametrize("noise", [0.2, 3])
def test_a_straight_line_has_the_intervals_of_regression(noise):
    """They follow from the stated error, unless the misfit shows that to be too small."""
    values = 1 + 2 * np.arange(8) + noise * np.array([1, -1, 0, 1, -1, -1, 1, 0])
    results, exact = line(values), stats.linregress(np.arange(8), values)
    half = exact.stderr * stats.t.ppf(0.975, 6) if noise > 1 else 1.96 * 0.5 / np.sqrt(42)
    found = results.summary["calibrate"]["inputs"]["b"]["interval"]
    assert found == pytest.approx([exact.slope - half, exact.slope + half], abs=2e-3 * half + 1e-4)
    assert any("does not fit" in text for text in results.warnings) == (noise > 1)


def test_an_unseen_input_and_a_range_that_is_too_short():
    said = " ".join(line([0.9, 3, 5], 0.8, {"c": {"min": 0, "max": 1}}).warnings)
    assert "do not fix c" in said
    assert "interval of a ends at its min" in said


def test_a_second_fit_is_not_hidden():
    plan = {"inputs": {"a": {"min": -3, "max": 4}}, "measured": [{"of": "y", "value": 4}]}
    results = run(lambda table: {"y": table["a"] ** 2}, {"calibrate": plan})
    low, high = results.summary["calibrate"]["inputs"]["a"]["interval"]
    assert low <= -1.99 < 1.99 <= high
    assert all(words in " ".join(results.warnings) for words in ("Other values fit", "assumes"))


def test_a_mode_that_the_machine_lacks_is_a_problem(tmp_path):
    plan = {"inputs": SPRING, "measured": [AT_REST | {"mode": 5}]}
    results = run_study(study(tmp_path, oscillator(), calibrate=plan), tmp_path / "out", jobs=1)
    assert "The model has no Frequency 5" in results.problems[0]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"value": 120}, "measured.1: value: .*no unit"),
        ({"at": "1 mm"}, "at: does not go with frequency"),
        ({"of": "response"}, "at: is missing"),
        ({"of": "frequenzy"}, 'mean "frequency"'),
        ({"error": "0 Hz"}, "above 0"),
        ({"set": {"bearing.1.stiffness": "1 N/m"}}, "is to be fitted"),
    ],
)
def test_a_measurement_that_is_none(tmp_path, change, words):
    with pytest.raises(InputError, match=words):
        calibrated(tmp_path, SPRING, AT_REST | change)
