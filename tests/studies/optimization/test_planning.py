"""Mistakes in `[optimize]` that are refused before any work."""

import pytest

from spinward import InputError
from tests.studies.optimization.support import (
    search_curve,
    search_linear_margin,
)


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ({"weights": {"x": 1}}, 'none for "y"'),
        ({"weights": {"x": 1, "y": 1, "z": 1}}, "no objective"),
    ],
)
def test_bad_weights(plan, words):
    with pytest.raises(InputError, match=words):
        search_curve(**plan)


@pytest.mark.parametrize("text", ["probability(g < 0) <= 0", "probability(g > 0) >= 1"])
def test_certainty_cannot_be_verified(text):
    with pytest.raises(InputError, match="too rare"):
        search_linear_margin(require=[text])
