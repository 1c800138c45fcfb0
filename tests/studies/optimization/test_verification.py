"""The statistics with which designs are verified."""

import numpy as np
import pytest

from spinward import run_study
from spinward.studies.execution.parallel import Workers
from spinward.studies.optimization.costs import VALUE
from spinward.studies.optimization.verification import verify_designs
from tests.studies.optimization.support import (
    FACTOR_DISTRIBUTION,
    lightest_shell_study,
)


def test_statistics_match_their_closed_forms(tmp_path):
    exact = {
        "mean(containment.margin)": 1.1776,
        "std(containment.margin)": 1.1776 * 0.15,
        "quantile(containment.margin, 0.1)": 1.1776 * FACTOR_DISTRIBUTION.ppf(0.1),
        "probability(containment.margin < 1.3)": FACTOR_DISTRIBUTION.cdf(1.3 / 1.1776),
    }
    plan = lightest_shell_study(tmp_path, [f"{name} > 0.1" for name in exact], generations=1)
    values = run_study(plan, jobs=1).summary["optimize"]["starting"]["values"]
    assert {name: values[name] for name in exact} == pytest.approx(exact, rel=2e-3)


def test_all_designs_get_common_random_numbers(tmp_path):
    plan = lightest_shell_study(
        tmp_path, ["quantile(containment.margin, 0.01) > containment.margin"]
    )
    designs = {"containment.thickness": np.linspace(0.005, 0.015, 60)}
    measured, _ = verify_designs(plan, plan.optimize.measurement, designs, Workers(1), title="")
    values = measured.column(VALUE)
    ratios = values["quantile(containment.margin, 0.01)"] / values["containment.margin"]
    assert np.ptp(ratios) < 1e-12
