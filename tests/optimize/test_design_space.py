import numpy as np
from numpy.testing import assert_allclose

from spinward.optimize.design_space import Range


def test_a_logarithmic_range():
    span = Range(10, 1000, logarithmic=True)
    assert_allclose(span.value_at(np.array([0, 0.5, 1])), [10, 100, 1000])
    assert_allclose(span.fraction_at(np.array([0, 100, np.inf])), [0, 0.5, 1])
