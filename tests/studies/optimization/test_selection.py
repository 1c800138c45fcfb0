"""Choosing a design from the Pareto front."""

import pytest

from tests.studies.optimization.support import (
    search_curve,
    warning_text,
)


@pytest.mark.parametrize(
    ("plan", "x"),
    [
        ({"choose": "knee"}, 1 - 0.25 ** (1 / 3)),  # Where the slope is −1.
        ({"weights": {"x": 1, "y": 0}}, 0),
        ({"weights": {"x": 1, "y": 32**0.5}}, 0.5355),  # x = 128 (1 − x)⁷, to the nearest design.
        ({"weights": {"x": 0, "y": 1}, "limits": ["z <= 0.4"]}, 0.2),
    ],
)
def test_choosing_from_a_front(plan, x):
    assert search_curve(**plan).recommended["x"] == pytest.approx(x, abs=0.04)


def test_a_choice_that_cannot_be_made_gets_a_warning():
    assert "has no knee" in warning_text(
        search_curve(lambda x: 1 - x**2, choose="knee"), "front-has-no-knee"
    )
    results = search_curve(limits=["y < -1"])
    assert "keeps to y < -1" in warning_text(results, "selection-limits-missed")
    assert results.recommended["x"] > 0.9
