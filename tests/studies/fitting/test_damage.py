"""The damage law, measured damage and burst tests, from data whose truth is known."""

import tomllib

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from spinward import examples, run_study
from spinward.studies.shell import burst_calibration
from tests.support import as_json, at_stress, outputs, study, write_csv

BUCKET = examples.path("swing-bucket")
HEADER = "stress [MPa],time [h],creep_rate [1/h],cycles,run_up [s],hold [s],run_down [s]"
CREEP = "life.creep_fatigue_cycles"


def hours(stress):
    """To rupture, for L = 2 MPa, m = 10, A = 700 MPa and n = 12."""
    return (2 * 70175 * 2 / stress**2) ** 10 * (700 / stress) ** 12 / 33


def test_the_damage_law_is_recovered_from_creep_and_cycling(spinward, tmp_path):
    rows = []
    for stress in (440, 470, 500):
        for factor in (np.exp(0.3), np.exp(-0.3)):
            life = factor * hours(stress)
            rows.append((stress, life, (stress / 700) ** 12, "", "", "", ""))
            rows += [(stress, "", "", life * 3600 / (h + 10 / 33), 5, h, 5) for h in (0, 120)]
    write_csv(tmp_path / "t.csv", HEADER, rows)
    found = as_json(spinward("fit-damage", BUCKET, "t.csv", "--json"))
    keys = ("damage_strength", "damage_exponent", "creep_strength", "creep_exponent", "scatter")
    assert_allclose([found[key] for key in keys], [2e6, 10, 7e8, 12, 0.3 / np.log(10)], rtol=1e-5)

    machine = at_stress(450)
    machine["materials"]["7075-T73"] |= tomllib.loads(found["block"])["materials"]["7075-T73"]
    machine["bucket"]["count"] = 1
    median = hours(450) * 3600 / (120 + 10 / 33)
    assert outputs(machine)[CREEP] == pytest.approx(median, rel=1e-4)
    results = run_study(study(tmp_path, machine, monte_carlo={"outputs": [CREEP]}), jobs=1)
    x = np.log([440, 470, 500])
    leverage = 1 + (1 + (np.log(450) - x.mean()) ** 2 / x.var()) / 18
    wanted = median * np.exp(stats.t.ppf(0.01, 16) * 0.3 * np.sqrt(18 / 16 * leverage))
    assert results.summary["monte_carlo"]["outputs"][CREEP]["B1"]["value"] == pytest.approx(
        wanted, rel=0.03
    )


def test_without_creep_rates_the_published_lives_give_the_published_law(spinward, tmp_path):
    lives = {470: 1.1518, 490: 0.126, 500: 0.043099}
    rows = [(stress, life * factor) for stress, life in lives.items() for factor in (0.5, 2)]
    write_csv(tmp_path / "t.csv", "stress [MPa],time [h]", rows)
    printed = spinward("fit-damage", BUCKET, "t.csv", "--json")
    found = as_json(printed)
    assert_allclose([found["damage_strength"], found["damage_exponent"]], [1.53e6, 19.2], rtol=1e-4)
    assert "A and n stay" in printed.err


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([(470, 1, "", 30, 5, 1, 5)], "row 2: a creep test has a time and no cycles"),
        ([(470, "", "", 30, 5, "", 5)], "row 2: a creep test"),
        ([(470, t, "", "", "", "", "") for t in (1, 2, 3)], "one stress level"),
        ([(s, t, *[""] * 5) for s, t in ((400, 3), (400, 4), (500, 1))], "more than the creep exp"),
    ],
)
def test_refusals_of_the_damage_fit(spinward, tmp_path, rows, words):
    write_csv(tmp_path / "t.csv", HEADER, rows)
    assert words in spinward("fit-damage", BUCKET, "t.csv", code=2).err


@pytest.mark.parametrize(
    ("options", "values", "wanted"),
    [
        (["--method=modulus"], [70, 63, 35], [0, 0.1, 0.5]),
        (["--method=modulus", "--reference=100"], [70, 63, 35], [0.3, 0.37, 0.65]),
        (["--method=modulus-root"], [100, 81, 25], [0, 0.1, 0.5]),
        (["--method=strain-range"], [5, 4, 8], [0, 0, 0.5]),
        (["--method=creep-rate", "--exponent=3"], [9, 2, 16], [0, 0, 0.5]),
        (["--method=creep-strain", "--exponent=2"], [0, 1, 2, 9], [0, 0, 0.5, 1 - 7**-0.5]),
    ],
)
def test_damage_from_measurements(spinward, tmp_path, options, values, wanted):
    write_csv(tmp_path / "t.csv", "n,x", enumerate(values))
    found = as_json(spinward("damage", "t.csv", "--column=x", "--against=n", "--json", *options))
    assert_allclose([each["damage"] for each in found["damage"]], wanted, atol=1e-12)


def test_many_burst_tests_give_the_true_factor():
    demand = np.repeat(np.geomspace(0.8, 2.2, 12), 2)
    held, holds = np.resize([True, False], 24), stats.norm.sf(np.log(demand / 1.3) / 0.25)
    found = burst_calibration.calibrate(
        demand, held, np.round(2000 * np.where(held, holds, 1 - holds))
    )
    assert_allclose([found.median, found.log_std], [1.3, 0.25], rtol=0.02)


def test_few_burst_tests_against_a_weighed_sample_of_the_assumptions():
    random, demand = np.random.default_rng(5), np.array([0.9, 1.2, 1.5])
    median, scatter = (
        np.log(2) * random.normal(size=10**6),
        0.14917 * 1.5 ** random.normal(size=10**6),
    )
    factors = np.exp(median + scatter * random.normal(size=(4, 10**6)))
    agree = ((factors[:3] > demand[:, None]).T == [True, True, False]).all(axis=1)
    found = burst_calibration.calibrate(demand, np.array([True, True, False]), np.ones(3))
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
