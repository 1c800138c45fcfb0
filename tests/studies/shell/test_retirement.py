"""The rotor's retirement limit."""

import numpy as np
import pytest
from scipy import stats

from spinward import run_study
from tests.studies.shell.support import QUICK, warning_text
from tests.support import study


def test_the_retirement_limit_is_just_under_the_quantile(lognormal_study):
    retirement = lognormal_study.summary["shell"]["retirement"]
    # The weakest of four buckets fails first.
    quantile = 1e4 * np.exp(0.5 * stats.norm.ppf(1 - 0.99**0.25))
    assert 0.98 * quantile < retirement["limit"] < quantile
    assert retirement["probability_in_use_upper"] == pytest.approx(0.01, rel=0.005)


def test_without_life_scatter_the_retirement_limit_gets_a_warning(tmp_path):
    shell = QUICK | {"thicknesses": ["12 mm"], "samples": 2000}
    results = run_study(study(tmp_path, life_scatter=False, shell=shell), jobs=1)
    assert results.summary["shell"]["retirement"]["limit"] == 167
    assert "fail much sooner" in warning_text(results, "retirement-without-life-scatter")
