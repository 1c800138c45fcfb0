"""The damage law and measured damage, from data whose truth is known."""

import tomllib

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from spinward import examples, run_study
from spinward.io.spreadsheet.reader import read_table
from spinward.studies.fitting.damage.run import fit_damage_table
from tests.support import as_json, at_stress, example, one, outputs, study, write_csv

BUCKET = examples.path("swing-bucket")
HEADER = "stress [MPa],time [h],creep_rate [1/h],cycles,run_up [s],hold [s],run_down [s]"
CREEP = "life.creep_fatigue_cycles"


def hours_to_rupture(stress):
    """For L = 2 MPa, m = 10, A = 700 MPa and n = 12."""
    return (2 * 70175 * 2 / stress**2) ** 10 * (700 / stress) ** 12 / 33


def test_the_damage_law_is_recovered_from_creep_and_cycling(spinward, tmp_path):
    rows = []
    for stress in (440, 470, 500):
        for factor in (np.exp(0.3), np.exp(-0.3)):
            life = factor * hours_to_rupture(stress)
            rows.append((stress, life, (stress / 700) ** 12, "", "", "", ""))
            for hold in (0, 120):
                cycles = life * 3600 / (hold + 10 / 33)
                rows.append((stress, "", "", cycles, 5, hold, 5))
    write_csv(tmp_path / "t.csv", HEADER, rows)
    printed = spinward("fit-damage", BUCKET, "t.csv", "--json")
    assert "calibration_yield" in printed.err
    result = as_json(printed)
    keys = ("damage_strength", "damage_exponent", "creep_strength", "creep_exponent", "scatter")
    assert_allclose([result[key] for key in keys], [2e6, 10, 7e8, 12, 0.3 / np.log(10)], rtol=1e-5)

    machine = at_stress(450)
    machine["materials"]["7075-T73"] |= tomllib.loads(result["block"])["materials"]["7075-T73"]
    machine["bucket"]["count"] = 1
    median = hours_to_rupture(450) * 3600 / (120 + 10 / 33)
    assert outputs(machine)[CREEP] == pytest.approx(median, rel=1e-4)
    results = run_study(study(tmp_path, machine, monte_carlo={"outputs": [CREEP]}), jobs=1)
    log_stress = np.log([440, 470, 500])
    leverage = 1 + (1 + (np.log(450) - log_stress.mean()) ** 2 / log_stress.var()) / 18
    expected = median * np.exp(stats.t.ppf(0.01, 16) * 0.3 * np.sqrt(18 / 16 * leverage))
    assert results.summary["monte_carlo"]["outputs"][CREEP]["B1"]["value"] == pytest.approx(
        expected, rel=0.03
    )


def test_without_creep_rates_the_published_lives_give_the_published_law(spinward, tmp_path):
    lives = {470: 1.1518, 490: 0.126, 500: 0.043099}
    rows = [(stress, life * factor) for stress, life in lives.items() for factor in (0.5, 2)]
    path = write_csv(tmp_path / "t.csv", "stress [MPa],time [h]", rows)
    printed = spinward("fit-damage", BUCKET, path, "--json")
    law = as_json(printed)
    assert_allclose([law["damage_strength"], law["damage_exponent"]], [1.53e6, 19.2], rtol=1e-4)
    assert "A and n stay" in printed.err
    result = fit_damage_table(read_table(str(path), ["stress"]), one(example("swing-bucket")), 0.95)
    assert "fit-norton-law-not-fitted" in [warning.code for warning in result.warnings]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([(470, 1, "", 30, 5, 1, 5)], "row 2: a creep test has a time and no cycles"),
        ([(470, "", "", 30, 5, "", 5)], "row 2: a creep test"),
        ([(470, t, "", "", "", "", "") for t in (1, 2, 3)], "one stress level"),
        ([(s, t, *[""] * 5) for s, t in ((400, 3), (400, 4), (500, 1))], "more than the creep exp"),
    ],
)
def test_refusals_of_the_damage_fit(spinward, tmp_path, rows, message):
    write_csv(tmp_path / "t.csv", HEADER, rows)
    assert message in spinward("fit-damage", BUCKET, "t.csv", code=2).err


@pytest.mark.parametrize(
    ("options", "values", "expected"),
    [
        (["--method=modulus"], [70, 63, 35], [0, 0.1, 0.5]),
        (["--method=modulus", "--reference=100"], [70, 63, 35], [0.3, 0.37, 0.65]),
        (["--method=modulus-root"], [100, 81, 25], [0, 0.1, 0.5]),
        (["--method=strain-range"], [5, 4, 8], [0, 0, 0.5]),
        (["--method=creep-rate", "--exponent=3"], [9, 2, 16], [0, 0, 0.5]),
        (["--method=creep-strain", "--exponent=2"], [0, 1, 2, 9], [0, 0, 0.5, 1 - 7**-0.5]),
    ],
)
def test_damage_from_measurements(spinward, tmp_path, options, values, expected):
    write_csv(tmp_path / "t.csv", "n,x", enumerate(values))
    result = as_json(spinward("damage", "t.csv", "--column=x", "--against=n", "--json", *options))
    assert_allclose([row["damage"] for row in result["damage"]], expected, atol=1e-12)
