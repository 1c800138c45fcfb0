"""Sampled breach probabilities and risks, against closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.integrate import quad

from spinward import load_results
from tests.studies.shell.support import (
    LOGNORMAL_FACTOR,
    QUICK,
    THICKNESSES,
    breach_probability,
    machine_without_life,
    run_shell,
    warning_text,
)
from tests.support import sn_curve, with_curve, write_study


def test_breach_probabilities_of_a_lognormal_capacity(lognormal_study):
    table = lognormal_study.shell
    exact = breach_probability(table["containment.margin"])
    standard_errors = np.sqrt(exact * (1 - exact) / lognormal_study.summary["shell"]["samples"])
    assert (abs(table["breach_probability"] - exact) < 3.5 * standard_errors + 1e-5).all()
    assert (table["breach_probability_upper"] > table["breach_probability"]).all()


def test_the_risk_is_the_joint_event_and_not_the_product(tmp_path):
    uncertain = LOGNORMAL_FACTOR | {"operation.speed": {"distribution": "lognormal", "cov": 0.05}}
    machine = with_curve(400, sn_curve(), count=1, concentration=1)
    machine["bucket"]["reference"]["stress_loaded"] = "200 MPa"
    machine["materials"]["7075-T73"]["sn_curve"]["stress"] = "200 MPa"
    results = run_shell(tmp_path, machine, uncertain, thicknesses=["10 mm"], retirement=2000)
    speed_log_std = np.sqrt(np.log1p(0.05**2))

    def joint_density(speed_score):
        log_speed_ratio = speed_log_std * speed_score - speed_log_std**2 / 2
        fails_early = stats.norm.cdf((np.log(0.2) + 12 * log_speed_ratio) / 0.5)
        breaches = breach_probability(1.1776 * np.exp(-2 * log_speed_ratio))
        return stats.norm.pdf(speed_score) * fails_early * breaches

    shell = results.shell.iloc[0]
    exact_risk = quad(joint_density, -8, 8)[0]
    assert shell["risk"] == pytest.approx(exact_risk, rel=0.1)
    failure_probability = results.summary["shell"]["retirement"]["probability_in_use"]
    assert exact_risk > 2 * failure_probability * shell["breach_probability"]
    assert "fail before the stated 2000 runs" in warning_text(results, "retirement-too-late")


def test_scatter_of_the_thickness_is_centred_on_each_candidate(tmp_path):
    uncertain = {
        "containment.model_factor": {"distribution": "normal", "std": 0},
        "containment.thickness": {"distribution": "normal", "std": "1 mm"},
    }
    results = run_shell(tmp_path, machine_without_life(), uncertain, thicknesses=THICKNESSES[:3])
    exact = stats.norm.cdf(8.385 - np.array([6, 8, 10]))
    assert_allclose(results.shell["breach_probability"], exact, rtol=0.1)
    assert "no retirement limit and no risk basis" in warning_text(results, "retirement-needs-life")


def test_a_sample_that_fails_counts_as_a_breach_and_none_holding_exits_with_1(spinward, tmp_path):
    mismatch = {"bucket.load_mismatch": {"distribution": "normal", "std": "2.5 g"}}
    shell = QUICK | {"thicknesses": ["30 mm"], "samples": 9000}
    write_study(tmp_path, uncertain=LOGNORMAL_FACTOR | mismatch, shell=shell)
    printed = spinward("run", "study.toml", "--out=out", code=1)
    results = load_results(tmp_path / "out")
    assert "No candidate shell stops a lost bucket in 99 % of cases" in printed.err
    assert "count as breaches" in printed.err
    assert warning_text(results, "shell-breach-samples-failed")
    assert results.shell["breach_probability"][0] == pytest.approx(stats.norm.cdf(-2), abs=0.005)
