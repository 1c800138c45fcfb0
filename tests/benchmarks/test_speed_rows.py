"""The benchmark fails on a wrong answer or a slowdown, and only prints a missed goal."""

import math

import pytest

from benchmarks.speed.rows import Goal, Row

SPEED_UP = Goal(5000, limit=1750)
COST = Goal(8, limit=12, lower_is_better=True)


@pytest.mark.parametrize(
    ("goal", "value", "difference", "verdict", "fails"),
    [
        (SPEED_UP, 5000, 0, "ok", False),
        (SPEED_UP, 3500, 1e-6, "missed", False),
        (SPEED_UP, 1700, 0, "SLOWER", True),
        (SPEED_UP, math.nan, 0, "SLOWER", True),
        (SPEED_UP, 9000, 2e-3, "WRONG", True),
        (SPEED_UP, 9000, math.nan, "WRONG", True),
        (COST, 6, 0, "ok", False),
        (COST, 9, 0, "missed", False),
        (COST, 13, 0, "SLOWER", True),
    ],
)
def test_verdicts(goal, value, difference, verdict, fails):
    row = Row("Some work", "Its times", value, goal, difference)
    assert str(row).startswith(verdict)
    assert row.fails == fails
