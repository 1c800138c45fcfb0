"""Life with scatter, competing risks, what a log leaves, and derating."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from spinward import examples, run_study
from spinward.studies.design import service_life
from tests.support import (
    as_json,
    at_stress,
    example,
    one,
    outputs,
    sn_curve,
    study,
    with_curve,
    write,
    write_csv,
)

BUCKET, RPM = examples.path("swing-bucket"), np.pi / 30


def first_of(count, share):
    return stats.norm.ppf(1 - (1 - share) ** (1 / count))


@pytest.mark.parametrize("count", [1, 4])
def test_lognormal_and_weibull_quantiles_of_the_first_bucket(count):
    shares = np.array(list(service_life.LEVELS.values()))
    for distribution, wanted in (
        ("lognormal", np.exp(0.5 * first_of(count, shares))),
        ("weibull", (-np.log1p(-shares) / count) ** 0.5),
    ):
        design = one(with_curve(400, sn_curve(distribution=distribution), count=count))
        found = service_life.lives(design, ["life.cycles"])["life.cycles"]
        assert_allclose(
            [found[key]["cycles"] for key in service_life.LEVELS], 1e4 * wanted, rtol=4e-3
        )


def test_each_bucket_has_its_own_fatigue_limit():
    curve = sn_curve(distribution="random-fatigue-limit", limit="200 MPa", limit_scale=0.05)
    found = service_life.lives(one(with_curve(300, curve)), ["life.cycles"])["life.cycles"]
    limit, noise = np.random.default_rng(6).normal(size=(2, 4, 400_000))
    lives = 1e4 * ((300 - 200 * np.exp(0.05 * limit)) / 200) ** -6 * np.exp(0.5 * noise)
    wanted = np.quantile(lives.min(axis=0), list(service_life.LEVELS.values()))
    assert_allclose([found[key]["cycles"] for key in service_life.LEVELS], wanted, rtol=0.02)


def test_shares_of_two_lognormal_risks(tmp_path):
    machine = at_stress(417)
    machine["bucket"]["count"] = 1
    creep, fatigue = outputs(machine)[["life.creep_fatigue_cycles", "life.fatigue_cycles"]]
    wanted = stats.norm.cdf(np.log10(fatigue / creep) / np.hypot(0.41, np.log10(3) / 2))
    results = run_study(study(tmp_path, machine, monte_carlo={"outputs": ["life.cycles"]}), jobs=1)
    shares = results.summary["monte_carlo"]["outputs"]["life.cycles"]["causes"]
    assert_allclose([each["all"] for each in shares.values()], [wanted, 1 - wanted], atol=0.005)
    assert 0.1 < wanted < 0.9


def test_the_machine_is_a_series_of_its_parts():
    document = example("fixed-angle")
    nominal, found = outputs(document), service_life.lives(one(document), service_life.LIVES)
    runs = found["life.machine_cycles"]["median"]["cycles"]
    ratings = nominal[["bearing.lower.rating_cycles", "bearing.upper.rating_cycles"]].astype(float)
    hazards = -np.log(0.9) * (runs / ratings) ** 1.5
    rotor = stats.norm.sf(np.log10(runs / nominal["life.fatigue_cycles"]) / 0.41)
    assert rotor * np.exp(-hazards.sum()) == pytest.approx(0.5, abs=0.003)
    shares = found["life.machine_cycles"]["causes"]
    ratio = shares["bearing.lower.cycles"]["all"] / shares["bearing.upper.cycles"]["all"]
    assert ratio == pytest.approx(hazards.iloc[0] / hazards.iloc[1], rel=0.02)


def test_what_a_log_leaves(spinward, tmp_path):
    write(tmp_path / "m.toml", with_curve(400, sn_curve()))
    rows = [(4700, 500), (4700 / 2**0.5, 6400), (4700, 400), (0, 7)]
    write_csv(tmp_path / "log.csv", "speed [rpm],runs", rows)
    printed = spinward("life", "m.toml", "--log=log.csv", "--json")
    left = as_json(printed)["remaining"]
    assert_allclose([left["used"], left["without_scatter"]["cycles"]], [0.1, 9000])
    wanted = 1e4 * np.exp(0.5 * first_of(4, 0.1)) - 1000
    assert left["B10"]["running_time"] == pytest.approx(130 * wanted, rel=3e-3)
    assert (left["logged_runs"], left["B10"]["service_time"]) == (7307, None)
    assert "The log has no load, so each run has 0.8 kg" in printed.err


def test_a_log_uses_each_mechanism_apart(spinward, tmp_path):
    """Runs without a hold use fatigue life, and little of the creep life that ends this duty."""
    write_csv(tmp_path / "log.csv", "speed [rpm],hold [s],count", [(4700, 0, 7000)])
    left = as_json(spinward("life", BUCKET, "--log=log.csv", "--json"))["remaining"]
    wanted = 167.26 * (1 - 7000 * (10 / 54.1) / (167.26 * (120 + 10 / 54.1)))
    assert left["without_scatter"]["cycles"] == pytest.approx(wanted, rel=1e-4)
    write_csv(tmp_path / "log.csv", "speed [rpm]", [(4000,), (9300,)])
    printed = spinward("life", BUCKET, "--log=log.csv", "--json")
    assert as_json(printed)["remaining"]["median"]["cycles"] == 0
    assert "9300 rpm, above operation.speed" in printed.err


def test_derating_keeps_the_stress_of_the_rating(spinward):
    rows = as_json(spinward("derate", BUCKET, "--json"))["derating"]
    stresses = 29.77 + (116.18 - 29.77) * np.linspace(0, 2, 9)
    wanted = 4700 * RPM * np.minimum(np.sqrt(116.18 / stresses), 1)
    assert_allclose([row["speed"] for row in rows], wanted)
    assert [row["limited_by"] for row in rows] == ["top speed"] * 5 + ["life"] * 4
    assert "1 kg      4,310 rpm  life" in spinward("derate", BUCKET).out  # Down from 4,315.9.


def test_derating_for_a_stated_life_and_probability(spinward, tmp_path):
    write(tmp_path / "m.toml", with_curve(400, sn_curve()))
    options = ("--load=0.8 kg", "--life=50000", "--probability=1 %", "--json")
    (row,) = as_json(spinward("derate", "m.toml", *options))["derating"]
    wanted = 4700 * RPM * (0.2 * np.exp(0.5 * first_of(4, 0.01))) ** (1 / 12)
    assert row["speed"] == pytest.approx(wanted, rel=3e-4)


def test_derating_never_outruns_the_shell(spinward):
    options = ("--load=0.8 kg", "--life=1", "--set=containment.thickness=5 mm", "--json")
    (row,) = as_json(spinward("derate", BUCKET, *options))["derating"]
    machine = example("swing-bucket", containment={"thickness": "5 mm"})
    found = outputs(machine, ["containment.margin"], **{"operation.speed": [row["speed"]]})
    assert (found["containment.margin"], row["limited_by"]) == (pytest.approx(1), "shell")


def test_derating_warns_where_it_leaves_the_tests(spinward, tmp_path):
    write(
        tmp_path / "m.toml", with_curve(400, sn_curve(tested_from="350 MPa", tested_to="450 MPa"))
    )
    assert "outside" not in spinward("derate", "m.toml").err
    assert "read at 200 MPa, outside" in spinward("derate", "m.toml", "--life=640000").err


def test_a_log_without_a_hold_takes_the_longest_of_the_duty(spinward, tmp_path):
    write(tmp_path / "m.toml", example("swing-bucket", duty=[{"share": 1, "hold": "1 h"}]))
    write_csv(tmp_path / "log.csv", "speed [rpm],cycles", [(4700, 4)])
    left = as_json(spinward("life", "m.toml", "--log=log.csv", "--json"))["remaining"]
    assert left["used"] == pytest.approx(4 * 3600 / (167.26 * 120.185), rel=1e-4)
    write_csv(tmp_path / "log.csv", "speed [rpm],runs,count", [(4700, 1, 4)])
    assert "both count and runs" in spinward("life", "m.toml", "--log=log.csv", code=2).err
