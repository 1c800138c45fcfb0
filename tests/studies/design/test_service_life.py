"""Life with scatter, competing risks, and what a log of runs leaves."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from spinward import examples, run_study
from spinward.studies.design.service_life import LEVELS, LIVES, life_distributions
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

BUCKET = examples.path("swing-bucket")


def score_of_weakest(count, share):
    """The normal score below which the weakest of `count` parts lies in this `share` of rotors."""
    return stats.norm.ppf(1 - (1 - share) ** (1 / count))


@pytest.mark.parametrize("count", [1, 4])
def test_lognormal_and_weibull_quantiles_of_the_first_bucket(count):
    shares = np.array(list(LEVELS.values()))
    for distribution, expected in (
        ("lognormal", np.exp(0.5 * score_of_weakest(count, shares))),
        ("weibull", (-np.log1p(-shares) / count) ** 0.5),
    ):
        design = one(with_curve(400, sn_curve(distribution=distribution), count=count))
        life = life_distributions(design, ["life.cycles"])["life.cycles"]
        assert_allclose([life[key]["cycles"] for key in LEVELS], 1e4 * expected, rtol=4e-3)


def test_each_bucket_has_its_own_fatigue_limit():
    curve = sn_curve(distribution="random-fatigue-limit", limit="200 MPa", limit_scale=0.05)
    life = life_distributions(one(with_curve(300, curve)), ["life.cycles"])["life.cycles"]
    limit, noise = np.random.default_rng(6).normal(size=(2, 4, 400_000))
    lives = 1e4 * ((300 - 200 * np.exp(0.05 * limit)) / 200) ** -6 * np.exp(0.5 * noise)
    expected = np.quantile(lives.min(axis=0), list(LEVELS.values()))
    assert_allclose([life[key]["cycles"] for key in LEVELS], expected, rtol=0.02)


def test_shares_of_two_lognormal_risks(tmp_path):
    machine = at_stress(417)
    machine["bucket"]["count"] = 1
    creep, fatigue = outputs(machine)[["life.creep_fatigue_cycles", "life.fatigue_cycles"]]
    expected = stats.norm.cdf(np.log10(fatigue / creep) / np.hypot(0.41, np.log10(3) / 2))
    results = run_study(study(tmp_path, machine, monte_carlo={"outputs": ["life.cycles"]}), jobs=1)
    shares = results.summary["monte_carlo"]["outputs"]["life.cycles"]["causes"]
    assert_allclose(
        [share["all"] for share in shares.values()], [expected, 1 - expected], atol=0.005
    )
    assert 0.1 < expected < 0.9


def test_the_machine_is_a_series_of_its_parts():
    document = example("fixed-angle")
    nominal, distributions = outputs(document), life_distributions(one(document), LIVES)
    runs = distributions["life.machine_cycles"]["median"]["cycles"]
    ratings = nominal[["bearing.lower.rating_cycles", "bearing.upper.rating_cycles"]].astype(float)
    hazards = -np.log(0.9) * (runs / ratings) ** 1.5
    rotor = stats.norm.sf(np.log10(runs / nominal["life.fatigue_cycles"]) / 0.41)
    assert rotor * np.exp(-hazards.sum()) == pytest.approx(0.5, abs=0.003)
    shares = distributions["life.machine_cycles"]["causes"]
    ratio = shares["bearing.lower.cycles"]["all"] / shares["bearing.upper.cycles"]["all"]
    assert ratio == pytest.approx(hazards.iloc[0] / hazards.iloc[1], rel=0.02)


def test_what_a_log_leaves(spinward, tmp_path):
    write(tmp_path / "m.toml", with_curve(400, sn_curve()))
    rows = [(4700, 500), (4700 / 2**0.5, 6400), (4700, 400), (0, 7)]
    write_csv(tmp_path / "log.csv", "speed [rpm],runs", rows)
    printed = spinward("life", "m.toml", "--log=log.csv", "--json")
    remaining = as_json(printed)["remaining"]
    assert_allclose([remaining["used"], remaining["without_scatter"]["cycles"]], [0.1, 9000])
    expected = 1e4 * np.exp(0.5 * score_of_weakest(4, 0.1)) - 1000
    assert remaining["B10"]["running_time"] == pytest.approx(130 * expected, rel=3e-3)
    assert (remaining["logged_runs"], remaining["B10"]["service_time"]) == (7307, None)
    assert "The log has no load, so each run has 0.8 kg" in printed.err


def test_a_log_uses_each_mechanism_apart(spinward, tmp_path):
    """Runs without a hold use fatigue life, and little of the creep life that ends this duty."""
    write_csv(tmp_path / "log.csv", "speed [rpm],hold [s],count", [(4700, 0, 7000)])
    remaining = as_json(spinward("life", BUCKET, "--log=log.csv", "--json"))["remaining"]
    expected = 167.26 * (1 - 7000 * (10 / 54.1) / (167.26 * (120 + 10 / 54.1)))
    assert remaining["without_scatter"]["cycles"] == pytest.approx(expected, rel=1e-4)
    write_csv(tmp_path / "log.csv", "speed [rpm]", [(4000,), (9300,)])
    printed = spinward("life", BUCKET, "--log=log.csv", "--json")
    assert as_json(printed)["remaining"]["median"]["cycles"] == 0
    assert "9300 rpm, above operation.speed" in printed.err
