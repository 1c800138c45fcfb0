"""Profile intervals against closed forms, and the warnings where they leave an input open."""

import numpy as np
import pytest
from scipy import stats

from benchmarks.running import run
from tests.studies.calibration.support import (
    FREQUENCY_AT_REST,
    STIFFNESS,
    calibrate_oscillator,
    warnings_by_code,
)


def test_a_stiffness_and_its_interval_from_one_frequency(tmp_path):
    results = calibrate_oscillator(tmp_path, STIFFNESS, FREQUENCY_AT_REST)
    fitted = results.summary["calibrate"]["inputs"]["bearing.1.stiffness"]
    exact = 10 * (120 * (1 + 0.0196 * np.array([0, -1, 1]))) ** 2
    assert [fitted["value"], *fitted["interval"]] == pytest.approx(exact, rel=2e-4)


@pytest.mark.parametrize(("noise", "is_poor_fit"), [(0.2, False), (3, True)])
def test_a_straight_line_has_the_intervals_of_regression(noise, is_poor_fit):
    """They follow from the stated error, unless the misfit shows that to be too small."""
    xs = np.arange(8)
    ys = 1 + 2 * xs + noise * np.array([1, -1, 0, 1, -1, -1, 1, 0])

    # An output for each point, so that one call of the model serves all eight.
    def line(table):
        return {f"y{x}": table["a"] + table["b"] * x for x in xs}

    section = {
        "inputs": {"a": {"min": -10, "max": 10}, "b": {"min": -10, "max": 10}},
        "measured": [{"of": f"y{x}", "value": float(ys[x])} for x in xs],
        "error": 0.5,
    }
    results = run(line, {"calibrate": section})
    regression = stats.linregress(xs, ys)
    if is_poor_fit:
        half_width = regression.stderr * stats.t.ppf(0.975, 6)
    else:
        half_width = 1.96 * 0.5 / np.sqrt(42)
    exact = [regression.slope - half_width, regression.slope + half_width]
    interval = results.summary["calibrate"]["inputs"]["b"]["interval"]
    assert interval == pytest.approx(exact, abs=2e-3 * half_width + 1e-4)
    assert ("calibration-poor-fit" in warnings_by_code(results)) == is_poor_fit


def test_an_input_without_effect_and_a_range_that_is_too_short():
    short_range = {"min": 0.8, "max": 10}
    section = {
        "inputs": {"a": short_range, "b": short_range, "c": {"min": 0, "max": 1}},
        "measured": [{"of": "y", "value": y, "set": {"x": x}} for x, y in enumerate([0.9, 3, 5])],
        "error": 0.5,
    }
    results = run(lambda table: {"y": table["a"] + table["b"] * table["x"]}, {"calibrate": section})
    warnings = warnings_by_code(results)
    assert "do not fix c" in warnings["calibration-input-undetermined"]
    assert "interval of a ends at its min" in warnings["calibration-interval-at-bound"]
    # Each measurement was predicted with its own x, or else this would not be the regression's.
    assert results.summary["calibrate"]["inputs"]["b"]["value"] == pytest.approx(2.05, rel=1e-3)


def test_a_second_minimum_is_not_hidden():
    section = {"inputs": {"a": {"min": -3, "max": 4}}, "measured": [{"of": "y", "value": 4}]}
    results = run(lambda table: {"y": table["a"] ** 2}, {"calibrate": section})
    lower, upper = results.summary["calibrate"]["inputs"]["a"]["interval"]
    assert lower <= -1.99 < 1.99 <= upper
    assert {"calibration-several-minima", "calibration-error-assumed"} <= set(
        warnings_by_code(results)
    )
