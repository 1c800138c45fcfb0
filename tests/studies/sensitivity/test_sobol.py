"""The points and the indices that are made in chunks are those of SALib."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from SALib.analyze import sobol as analysis
from SALib.sample import sobol as sampling

from spinward.studies.sensitivity import sobol
from spinward.studies.sensitivity.methods import point_chunks
from spinward.studies.sensitivity.plan import SensitivityPlan


@pytest.mark.parametrize("groups", ["abcd", "abab", "aabc"])
@pytest.mark.parametrize("second_order", [False, True])
def test_points_indices_and_intervals(groups, second_order, monkeypatch):
    monkeypatch.setattr(sobol, "_VALUES_AT_ONCE", 5000)
    plan = SensitivityPlan({}, "sobol", "scatter", 256, tuple("abcd"), tuple(groups), second_order)
    problem = {"num_vars": 4, "names": list("abcd"), "bounds": [[0, 1]] * 4, "groups": list(groups)}
    points = np.vstack(list(point_chunks(plan, 7, 64)))
    assert_array_equal(
        points, sampling.sample(problem, 256, calc_second_order=second_order, seed=7)
    )
    assert len(points) == plan.evaluations

    a, b, c, d = points.T
    values = 1000 + np.exp(3 * a * b) + 4 * np.sin(5 * c) * d
    expected = analysis.analyze(problem, values, second_order, seed=7)
    indices, pairs = sobol.sobol_indices(plan, values, 7)
    for key in ("S1", "S1_conf", "ST", "ST_conf"):
        assert_allclose([index[key] for index in indices.values()], expected[key], atol=1e-10)
    for key in ("S2", "S2_conf") if second_order else ():
        upper = expected[key][np.triu_indices(len(indices), 1)]
        assert_allclose([pair[key] for pair in pairs], upper, atol=1e-10)
