"""The map of critical speeds against support stiffness."""

import numpy as np
from numpy.testing import assert_allclose

from spinward.models.dynamics.diagrams.stiffness_map import stiffness_maps
from tests.support import one, oscillator


def test_the_map_of_criticals_against_stiffness():
    actual = stiffness_maps(one(oscillator(stiffness_yy="300 N/mm")), 300, 1e4)["bearing"]
    assert actual["present"] == 2e5
    assert_allclose(actual["forward"][0], np.sqrt(actual["stiffness"] / 10))
