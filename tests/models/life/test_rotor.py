"""The rotor's life as the shortest of its mechanisms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from spinward import evaluate
from tests.support import (
    at_stress,
    build,
    example,
    outputs,
)

LIVES = ["life.creep_fatigue_cycles", "life.fatigue_cycles", "life.cycles"]


def test_swing_bucket_figures():
    result = outputs(example("swing-bucket"))
    expected = {
        "bucket.floor_force": 37.21e3,
        "bucket.floor_pressure": 8.89e6,
        "bucket.notch_stress": 456.23e6,
        "life.creep_fatigue_cycles": 167.26,
        "life.fatigue_cycles": 14_104,
        "life.cycles": 167.26,
    }
    assert_allclose(result[list(expected)].astype(float), list(expected.values()), rtol=1e-3)


def test_far_below_the_tests_ordinary_fatigue_sets_the_life():
    result = outputs(at_stress(346), LIVES)
    assert result["life.creep_fatigue_cycles"] == pytest.approx(4e8, rel=0.01)
    assert result["life.cycles"] == result["life.fatigue_cycles"] < 1e6


@pytest.mark.parametrize("wall", [0.6, 1, 1.5, 2.5])
def test_a_stronger_heat_is_never_shorter_lived(wall):
    strengths = np.linspace(400e6, 510e6, 23)
    designs = {"materials.7075-T73.yield_strength": strengths, "bucket.wall_scale": wall}
    lives = evaluate(build(example("swing-bucket")), designs, LIVES)[LIVES].to_numpy()
    assert (lives[1:] >= lives[:-1] * (1 - 1e-9)).all()
    assert lives[-1, 0] > lives[0, 0]


def test_two_standard_deviations_of_scatter_are_a_factor_of_three():
    scores = {"bucket.creep_fatigue_score": [-2], "bucket.fatigue_score": [1]}
    result = outputs(example("swing-bucket"), LIVES, **scores)
    assert_allclose(result[LIVES[:2]].astype(float), [167.26 / 3, 14_104 * 10**0.41], rtol=1e-3)
