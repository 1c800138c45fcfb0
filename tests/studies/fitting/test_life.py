"""`fit-life` against published fits, against Student's t, and on its way into a study."""

import tomllib
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from spinward import run_study
from spinward.studies.fitting.life import censored_regression, confidence_bounds
from tests.support import as_json, outputs, study, with_curve, write_csv

PUBLIC = Path(__file__).parents[4] / "shared/reference/fatigue"
OWN = ("fit-life", "t.csv", "--stress=stress", "--cycles=cycles", "--distribution=lognormal")
BLOCK = ("--material=7075-T73", "--stress-is=maximum", "--ratio=0")


def public(spinward, name, *options):
    if not (PUBLIC / f"{name}.csv").exists():
        pytest.skip("The public fatigue tests are not part of the project, and are absent here.")
    printed = spinward("fit-life", PUBLIC / f"{name}.csv", "--failed=failed", "--json", *options)
    return as_json(printed)


@pytest.mark.parametrize(
    ("name", "stress", "distribution", "wanted", "log_likelihood"),
    [
        (
            "nelson_superalloy",
            "pseudo_stress_ksi",
            "weibull",
            [31.43204, -5.96002, 0.45239],
            -22.020,
        ),
        (
            "nelson_superalloy",
            "pseudo_stress_ksi",
            "lognormal",
            [31.1835, -5.96112, 0.68092],
            -25.531,
        ),
        (
            "shimokawa_laminate_panel",
            "stress_MPa",
            "lognormal",
            [99.35838, -16.05077, 0.52253],
            -99.444,
        ),
        (
            "shimokawa_laminate_panel",
            "stress_MPa",
            "random-fatigue-limit",
            [30.272, -5.1, 0.289],
            -86.221,
        ),
    ],
)
def test_published_fits(spinward, name, stress, distribution, wanted, log_likelihood):
    options = (f"--stress={stress}", "--cycles=kilocycles", f"--distribution={distribution}")
    found = public(spinward, name, *options)
    assert_allclose([found["intercept"], found["slope"], found["scale"]], wanted, rtol=5e-3)
    assert found["log_likelihood"] == pytest.approx(log_likelihood, abs=0.02)
    if "limit" in distribution:  # The last has two digits, and is right to them.
        assert (round(found["log_limit_mean"], 3), round(found["log_limit_std"], 3)) == (
            5.366,
            0.031,
        )


def test_one_level_with_nearly_all_run_outs(spinward):
    found = public(spinward, "bearing_cage", "--cycles=hours", "--distribution=weibull")
    assert_allclose([found["shape"], found["characteristic_life"]], [2.035, 11_792], rtol=5e-3)
    assert (found["tests"], found["failures"], found["slope"]) == (1703, 6, None)


def test_each_level_alone(spinward):
    options = ("--stress=max_stress_psi", "--cycles=kilocycles", "--distribution=lognormal")
    levels = public(spinward, "birnbaum_saunders_6061t6", *options, "--each-level")["levels"]
    assert [round(each["log10_std"], 3) for each in levels] == [0.133, 0.070, 0.074]


def specimens(count=9, seed=1):
    stress = np.resize([460.0, 400, 340], count)
    noise = np.random.default_rng(seed).normal(size=count)
    return stress, 1e4 * (stress / 400) ** -6 * np.exp(0.5 * noise)


def table(folder, header="stress [MPa],cycles,failed", **options):
    stress, life = specimens(**options)
    write_csv(folder / "t.csv", header, zip(stress, life, [1] * len(life), strict=True))
    return np.log(stress), np.log(life)


@pytest.mark.parametrize(
    ("distribution", "law"), [("weibull", stats.weibull_min), ("lognormal", stats.lognorm)]
)
def test_run_outs_against_scipy(distribution, law):
    life = 900 * np.random.default_rng(2).weibull(1.7, 40)
    tests = censored_regression.Tests(np.ones(40), life.clip(max=700), life < 700, np.ones(40))
    location, _, log_scale = censored_regression.fit(tests, distribution, 0.0).parameters
    shape, _, scale = law.fit(stats.CensoredData.right_censored(tests.life, life >= 700), floc=0)
    own = np.exp(-log_scale if distribution == "weibull" else log_scale)
    assert_allclose([own, np.exp(location)], [shape, scale], rtol=1e-4)


def test_without_run_outs_the_intervals_are_students(spinward, tmp_path):
    x, y = table(tmp_path)
    found, line = as_json(spinward(*OWN, "--json")), stats.linregress(x, y)
    wanted = stats.t.interval(0.95, 7, line.slope, line.stderr)
    assert_allclose(found["intervals"]["slope"], wanted, rtol=3e-3)
    squares = ((y - line.intercept - line.slope * x) ** 2).sum()
    wanted = np.sqrt(squares / stats.chi2.ppf([0.975, 0.025], 7))
    assert_allclose(found["intervals"]["scale"], wanted, rtol=3e-3)


@pytest.mark.parametrize("distribution", ["weibull", "lognormal"])
def test_with_run_outs_the_lower_bound_of_b1_holds(distribution):
    random, stress, too_high = np.random.default_rng(3), np.resize([1, 1.2, 1.44], 18), 0
    law = stats.gumbel_l if distribution == "weibull" else stats.norm
    for _ in range(100):
        life = (stress / 1.2) ** -5 * np.exp(0.5 * law.rvs(size=18, random_state=random))
        tests = censored_regression.Tests(stress, life.clip(max=2), life < 2, np.ones(18))
        low = confidence_bounds.lives(
            censored_regression.fit(tests, distribution), np.ones(1), 0.01, 0.8
        )[1, 0]
        too_high += low > 1.2**5 * np.exp(0.5 * law.ppf(0.01))
    assert 2 <= too_high <= 17  # A tenth, within the 99 % range of 100 trials.


def test_the_block_and_its_uncertainty_reach_the_monte_carlo(spinward, tmp_path):
    x, y = table(tmp_path)
    spinward(*OWN, *BLOCK, "--out=block.toml")
    block = tomllib.loads((tmp_path / "block.toml").read_text("utf-8"))
    machine = with_curve(300, block["materials"]["7075-T73"]["sn_curve"], count=1)
    line, at = stats.linregress(x, y), np.log(300)
    middle = line.intercept + line.slope * at
    assert outputs(machine)["life.cycles"] == pytest.approx(np.exp(middle))

    squares = ((y - line.intercept - line.slope * x) ** 2).sum()
    leverage = 1 + 1 / 9 + (at - x.mean()) ** 2 / (9 * x.var())
    for switch, wanted in (
        (True, stats.t.ppf(0.01, 7) * np.sqrt(squares / 7 * leverage)),
        (False, stats.norm.ppf(0.01) * np.sqrt(squares / 9)),
    ):
        plan = {"monte_carlo": {"outputs": ["life.cycles"]}, "fit_uncertainty": switch}
        found = run_study(study(tmp_path, machine, **plan), jobs=1).summary["monte_carlo"]
        low, high = found["outputs"]["life.cycles"]["B1"]["interval"]
        assert 0.99 * low < np.exp(middle + wanted) < 1.01 * high


def test_a_fatigue_limit_is_recovered_and_its_block_keeps_the_curve(spinward, tmp_path):
    random, stress = np.random.default_rng(4), np.resize([230.0, 260, 320, 420], 80)
    excess = (stress - 200 * np.exp(0.05 * random.normal(size=80))).clip(1e-9)
    life = np.exp(22 - 2.5 * np.log(excess) + 0.2 * random.normal(size=80))
    rows = zip(stress, life.clip(max=2e6), 1 * (life < 2e6), strict=True)
    write_csv(tmp_path / "t.csv", "stress [MPa],cycles,failed", rows)
    found = as_json(spinward(*OWN, "--distribution=random-fatigue-limit", *BLOCK, "--json"))
    for name, truth in {"slope": -2.5, "scale": 0.2, "limit": 200, "log_limit_std": 0.05}.items():
        assert found["intervals"][name][0] < truth < found["intervals"][name][1]
    curve = tomllib.loads(found["block"])["materials"]["7075-T73"]["sn_curve"]
    wanted = found["intercept"] + found["slope"] * np.log(300 - found["limit"])
    assert np.log(outputs(with_curve(300, curve))["life.cycles"]) == pytest.approx(wanted)


def test_units_of_the_table_reach_the_block(spinward, tmp_path):
    table(tmp_path)
    plain = tomllib.loads(as_json(spinward(*OWN, *BLOCK, "--json"))["block"])
    stress, life = specimens()
    rows = zip(stress / 6.894757293, life / 1e3, [0] * 9, strict=True)
    write_csv(tmp_path / "t.csv", "max_stress_ksi,kilocycles,runout", rows)
    columns = ("--stress=max_stress_ksi", "--cycles=kilocycles", "--run-out=runout")
    other = tomllib.loads(as_json(spinward(*OWN, *columns, *BLOCK, "--json"))["block"])
    curves = [each["materials"]["7075-T73"]["sn_curve"] for each in (plain, other)]
    assert_allclose(*(outputs(with_curve(300, each))["life.cycles"] for each in curves), rtol=1e-6)


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        ([(400, 9, 0), (300, 9, 0)], (), "has no failures: all 2 tests are run-outs"),
        ([(400, 9, 1), (400, 7, 1), (400, 8, 1)], (), "tests at one stress level, and a slope"),
        ([(400, 9, 1), (400, 7, 1), (300, 99, 0)], (), "failures at one stress level"),
        ([(400, 9, 1), (300, 70, 1)], (), "has 2 failures; this model needs at least 3"),
        ([(400, 8, 1), (200, 64, 1), (100, 512, 1)], (), "exactly on a line"),
        ([(400, 9, 1), (300, 0, 1)], (), 'B3 (cycles): found "0"; allowed: more than 0'),
        ([(400, 9, 1), (300, 70, 2)], (), 'C3 (failed): found "2"'),
        ([(400, 9, 1), (300, 4, 1), (300, 3, 1)], BLOCK, "does not fall as the stress rises"),
        ([(400, 9, 1)], ("--cycles=stress",), "named for two purposes"),
    ],
)
def test_tests_that_fix_no_fit(spinward, tmp_path, rows, options, words):
    write_csv(tmp_path / "t.csv", "stress [MPa],cycles,failed", rows)
    assert words in spinward(*OWN, *options, code=2).err


@pytest.mark.parametrize(
    ("header", "options", "words"),
    [
        ("stress [MPa],cycles,failed", BLOCK[:1], "amplitude, the range or the maximum?"),
        ("stress [MPa],cycles,failed", BLOCK[:2], "--ratio:"),
        ("stress,cycles,failed", BLOCK, "--stress-unit: is needed"),
        ("stress [MPa],cycles,failed", (*BLOCK, "--stress-unit=ksi"), 'the table says "MPa"'),
        ("stress [MPa],hours,failed", (*BLOCK, "--cycles=hours"), "--cycles-unit: is needed"),
        (
            "stress_amplitude,cycles,failed",
            (*BLOCK, "--stress=stress_amplitude"),
            "says stress amp",
        ),
        ("Stress range,cycles,failed", ("--stress-is=amplitude", "--stress=stress range"), "says"),
        ("stress,cycles,censored", ("--failed=censored",), "Name it with --run-out"),
    ],
)
def test_the_meaning_of_a_column_is_never_guessed(spinward, tmp_path, header, options, words):
    table(tmp_path, header)
    assert words in spinward(*OWN, *options, code=2).err


def test_an_assumed_slope_makes_a_curve_of_one_level(spinward, tmp_path):
    write_csv(tmp_path / "t.csv", "stress [MPa],cycles", [(400, 5e3), (400, 1e4), (400, 2e4)])
    printed = spinward(*OWN, *BLOCK, "--slope=-6", "--json", "--report=fit.html")
    curve = tomllib.loads(as_json(printed)["block"])["materials"]["7075-T73"]["sn_curve"]
    assert outputs(with_curve(200, curve))["life.cycles"] == pytest.approx(64e4)
    assert "slope is assumed" in printed.err
    assert "Probability plot" in (tmp_path / "fit.html").read_text("utf-8")


def test_plotting_positions_are_kaplan_and_meiers():
    life, failed = np.array([5.0, 1, 2, 3, 3]), np.array([True, True, False, True, True])
    times, shares = confidence_bounds.plotting_positions(life, failed, np.ones(5))
    after = stats.ecdf(stats.CensoredData.right_censored(life, ~failed)).cdf
    assert_allclose(shares, (after.evaluate(times) + after.evaluate(times - 0.5)) / 2)
