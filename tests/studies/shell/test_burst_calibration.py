"""The shell's model uncertainty factor from burst tests, on data whose truth is known."""

import numpy as np
from numpy.testing import assert_allclose
from scipy import stats

from spinward.studies.shell.burst_calibration import estimate_model_factor


def test_many_burst_tests_give_the_true_factor():
    demands = np.repeat(np.geomspace(0.8, 2.2, 12), 2)
    held = np.resize([True, False], 24)
    share_holding = stats.norm.sf(np.log(demands / 1.3) / 0.25)
    counts = np.round(2000 * np.where(held, share_holding, 1 - share_holding))
    factor = estimate_model_factor(demands, held, counts)
    assert_allclose([factor.median, factor.log_std], [1.3, 0.25], rtol=0.02)


def test_few_burst_tests_against_rejection_sampling_of_the_prior():
    demands = np.array([0.9, 1.2, 1.5])
    held = np.array([True, True, False])
    random = np.random.default_rng(5)
    log_medians = np.log(2) * random.normal(size=10**6)
    log_stds = 0.14917 * 1.5 ** random.normal(size=10**6)
    # The factors of the three tested shells, and of one more.
    factors = np.exp(log_medians + log_stds * random.normal(size=(4, 10**6)))
    matches_the_tests = (held == (factors[:3] > demands[:, None]).T).all(axis=1)
    sampled = np.quantile(factors[3, matches_the_tests], [0.01, 0.5])

    factor = estimate_model_factor(demands, held, counts=np.ones(3))
    assert_allclose([factor.low, factor.median], sampled, rtol=0.01)
