"""Numbers as text for people."""

import math

import pytest

from spinward import units as u


@pytest.mark.parametrize(
    ("number", "count", "text"),
    [(121.5, 2, "120"), (14104.4, 3, "14,100"), (0.012345, 3, "0.0123"), (math.nan, 3, "failed")],
)
def test_digits(number, count, text):
    assert u.digits(number, count) == text
