"""The damage law and measured damage, from data whose truth is known."""

import tomllib

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from spinward import examples, run_study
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
