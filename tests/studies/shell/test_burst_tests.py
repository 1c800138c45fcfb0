"""The shell's capacity factor from burst tests, on data whose truth is known."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from spinward import examples
from spinward.studies.shell.burst_calibration import estimate_model_factor
from tests.support import as_json, write_csv

BUCKET = examples.path("swing-bucket")


def test_many_burst_tests_give_the_true_factor():
    demand = np.repeat(np.geomspace(0.8, 2.2, 12), 2)
    held, holds = np.resize([True, False], 24), stats.norm.sf(np.log(demand / 1.3) / 0.25)
    found = estimate_model_factor(demand, held, np.round(2000 * np.where(held, holds, 1 - holds)))
    assert_allclose([found.median, found.log_std], [1.3, 0.25], rtol=0.02)


def test_few_burst_tests_against_a_weighed_sample_of_the_assumptions():
    random, demand = np.random.default_rng(5), np.array([0.9, 1.2, 1.5])
    median, scatter = (
        np.log(2) * random.normal(size=10**6),
        0.14917 * 1.5 ** random.normal(size=10**6),
    )
    factors = np.exp(median + scatter * random.normal(size=(4, 10**6)))
    agree = ((factors[:3] > demand[:, None]).T == [True, True, False]).all(axis=1)
    found = estimate_model_factor(demand, np.array([True, True, False]), np.ones(3))
    assert_allclose(
        [found.low, found.median], np.quantile(factors[3, agree], [0.01, 0.5]), rtol=0.01
    )


def test_fit_shell_takes_each_test_as_it_was_run(spinward, tmp_path):
    rows = [
        ("S355", 10, 4700, "Held"),
        ("S355", 7.3136, 5170, "held"),
        ("304", 2, 4700, "breached"),
    ]
    write_csv(tmp_path / "t.csv", "material,thickness [mm],speed [rpm],result", rows)
    printed = spinward("fit-shell", BUCKET, "t.csv", "--json")
    found = as_json(printed)["materials"]
    assert_allclose(found["S355"]["demands"], [1 / 1.4591, 1.21], rtol=1e-4)
    assert found["S355"]["median"] == pytest.approx(1.21, rel=1e-4)  # No test shows more.
    assert "No shell of 304 held" in printed.err
    write_csv(tmp_path / "t.csv", "energy [kJ],result", [(5.2455, "held")])
    found = as_json(spinward("fit-shell", BUCKET, "t.csv", "--json"))["materials"]
    assert_allclose(found["S355"]["demands"], [1 / 1.4591], rtol=1e-4)
    write_csv(tmp_path / "t.csv", "energy [kJ],result", [(5, "ok")])
    assert "allowed: held, breached" in spinward("fit-shell", BUCKET, "t.csv", code=2).err
