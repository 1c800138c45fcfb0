"""The lines of the Campbell diagram."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from spinward.models.dynamics.diagrams.campbell import (
    campbell_diagram,
)
from tests.models.dynamics.simple_machines import gyroscope
from tests.support import example, one, roots_at


@pytest.mark.parametrize("support", [{}, {"stiffness_yy": "121 N/mm"}, {"loss_factor": 1e-5}])
def test_the_campbell_diagram_follows_modes_through_a_crossing(support):
    diagram = campbell_diagram(one(gyroscope(**support)), 400)
    speeds = diagram["speeds"]
    lines = [mode["frequency"] for mode in diagram["modes"]]
    tilting = np.sqrt((0.75 * speeds) ** 2 + 22_500)
    expected = [100 + 0 * speeds, (110 if "stiffness_yy" in support else 100) + 0 * speeds]
    expected += [
        tilting - 0.75 * speeds,
        np.where(tilting + 0.75 * speeds > 500, np.nan, tilting + 0.75 * speeds),
    ]
    assert len(lines) == 4
    assert expected[2][0] > 110 > 100 > expected[2][-1]
    for line in expected:
        assert any(np.allclose(line, actual, rtol=1e-7, equal_nan=True) for actual in lines)


def test_the_campbell_diagram_holds_every_mode_below_its_top():
    batch = one(example("swing-bucket"))
    diagram = campbell_diagram(batch, 1200)
    table = np.array([mode["frequency"] for mode in diagram["modes"]])
    for column in (0, 17, -1):
        every = abs(roots_at(batch, diagram["speeds"][column], 8).imag)
        assert every[-1] > 1500
        assert_allclose(
            np.sort(table[np.isfinite(table[:, column]), column]), every[every < 1500], 3e-4
        )
