"""`fit-life` against published fits, against Student's t, and on its way into a study."""

import tomllib
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from spinward import run_study
from spinward.studies.fitting.life.censored_regression import fit_line
from spinward.studies.fitting.life.confidence_bounds import life_quantiles
from spinward.studies.fitting.life.life_data import LifeData
from spinward.studies.fitting.life.plotting_positions import kaplan_meier_positions
from spinward.studies.fitting.life.run import fit_warnings
from tests.support import as_json, outputs, study, with_curve, write_csv

PUBLIC_DATA = Path(__file__).parents[4] / "shared/reference/fatigue"
FIT_LIFE = ("fit-life", "t.csv", "--stress=stress", "--cycles=cycles", "--distribution=lognormal")
EXPORT = ("--material=7075-T73", "--stress-is=maximum", "--ratio=0")


def fit_public_data(spinward, name, *options):
    if not (PUBLIC_DATA / f"{name}.csv").exists():
        pytest.skip("The public fatigue tests are not part of the project, and are absent here.")
    printed = spinward(
        "fit-life", PUBLIC_DATA / f"{name}.csv", "--failed=failed", "--json", *options
    )
    return as_json(printed)


@pytest.mark.parametrize(
    ("name", "stress", "distribution", "expected", "log_likelihood"),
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
def test_published_fits(spinward, name, stress, distribution, expected, log_likelihood):
    options = (f"--stress={stress}", "--cycles=kilocycles", f"--distribution={distribution}")
    result = fit_public_data(spinward, name, *options)
    assert_allclose([result["intercept"], result["slope"], result["scale"]], expected, rtol=5e-3)
    assert result["log_likelihood"] == pytest.approx(log_likelihood, abs=0.02)
    if distribution == "random-fatigue-limit":
        assert round(result["log_limit_mean"], 3) == 5.366
        assert round(result["log_limit_std"], 3) == 0.031  # It is published with two digits.


def test_one_level_with_nearly_all_run_outs(spinward):
    result = fit_public_data(spinward, "bearing_cage", "--cycles=hours", "--distribution=weibull")
    assert_allclose([result["shape"], result["characteristic_life"]], [2.035, 11_792], rtol=5e-3)
    assert (result["tests"], result["failures"], result["slope"]) == (1703, 6, None)


def test_each_level_alone(spinward):
    options = ("--stress=max_stress_psi", "--cycles=kilocycles", "--distribution=lognormal")
    levels = fit_public_data(spinward, "birnbaum_saunders_6061t6", *options, "--each-level")[
        "levels"
    ]
    assert [round(level["log10_std"], 3) for level in levels] == [0.133, 0.070, 0.074]


def specimens():
    """The stresses in MPa and the lognormal lives of nine specimens at three levels."""
    stress = np.resize([460.0, 400, 340], 9)
    noise = np.random.default_rng(1).normal(size=9)
    return stress, 1e4 * (stress / 400) ** -6 * np.exp(0.5 * noise)


def write_specimens(folder, header="stress [MPa],cycles,failed"):
    """Write the `specimens` to t.csv, and return ln of their stresses and of their lives."""
    stress, life = specimens()
    write_csv(folder / "t.csv", header, zip(stress, life, [1] * len(life), strict=True))
    return np.log(stress), np.log(life)


def sn_curve_in(block):
    return tomllib.loads(block)["materials"]["7075-T73"]["sn_curve"]


@pytest.mark.parametrize(
    ("distribution", "law"), [("weibull", stats.weibull_min), ("lognormal", stats.lognorm)]
)
def test_run_outs_against_scipy(distribution, law):
    life = 900 * np.random.default_rng(2).weibull(1.7, 40)
    data = LifeData(np.ones(40), life.clip(max=700), life < 700, np.ones(40))
    fit = fit_line(data, distribution, slope=0.0)
    shape, _, scale = law.fit(stats.CensoredData.right_censored(data.life, life >= 700), floc=0)
    fitted_shape = 1 / fit.scale if distribution == "weibull" else fit.scale
    assert_allclose([fitted_shape, np.exp(fit.log_life)], [shape, scale], rtol=1e-4)


def test_without_run_outs_the_intervals_are_students(spinward, tmp_path):
    x, y = write_specimens(tmp_path)
    result = as_json(spinward(*FIT_LIFE, "--json"))
    line = stats.linregress(x, y)
    expected = stats.t.interval(0.95, 7, line.slope, line.stderr)
    assert_allclose(result["intervals"]["slope"], expected, rtol=3e-3)
    squares = ((y - line.intercept - line.slope * x) ** 2).sum()
    expected = np.sqrt(squares / stats.chi2.ppf([0.975, 0.025], 7))
    assert_allclose(result["intervals"]["scale"], expected, rtol=3e-3)


@pytest.mark.parametrize("distribution", ["weibull", "lognormal"])
def test_with_run_outs_the_lower_bound_of_b1_has_its_coverage(distribution):
    random = np.random.default_rng(3)
    stress = np.resize([1, 1.2, 1.44], 18)
    law = stats.gumbel_l if distribution == "weibull" else stats.norm
    true_b1 = 1.2**5 * np.exp(0.5 * law.ppf(0.01))
    too_high = 0
    for _ in range(100):
        life = (stress / 1.2) ** -5 * np.exp(0.5 * law.rvs(size=18, random_state=random))
        fit = fit_line(LifeData(stress, life.clip(max=2), life < 2, np.ones(18)), distribution)
        lower_bound = life_quantiles(fit, np.ones(1), probability=0.01, confidence=0.8)[1, 0]
        too_high += lower_bound > true_b1
    assert 2 <= too_high <= 17  # A tenth, within the 99 % range of 100 trials.


def test_the_block_and_its_uncertainty_reach_the_monte_carlo(spinward, tmp_path):
    x, y = write_specimens(tmp_path)
    spinward(*FIT_LIFE, *EXPORT, "--out=block.toml")
    curve = sn_curve_in((tmp_path / "block.toml").read_text("utf-8"))
    machine = with_curve(300, curve, count=1)
    line = stats.linregress(x, y)
    log_median = line.intercept + line.slope * np.log(300)
    assert outputs(machine)["life.cycles"] == pytest.approx(np.exp(log_median))

    squares = ((y - line.intercept - line.slope * x) ** 2).sum()
    leverage = 1 + 1 / 9 + (np.log(300) - x.mean()) ** 2 / (9 * x.var())
    for fit_uncertainty, expected in (
        (True, stats.t.ppf(0.01, 7) * np.sqrt(squares / 7 * leverage)),
        (False, stats.norm.ppf(0.01) * np.sqrt(squares / 9)),
    ):
        plan = {"monte_carlo": {"outputs": ["life.cycles"]}, "fit_uncertainty": fit_uncertainty}
        result = run_study(study(tmp_path, machine, **plan), jobs=1).summary["monte_carlo"]
        low, high = result["outputs"]["life.cycles"]["B1"]["interval"]
        assert 0.99 * low < np.exp(log_median + expected) < 1.01 * high


def test_a_fatigue_limit_is_recovered_and_its_block_keeps_the_curve(spinward, tmp_path):
    random = np.random.default_rng(4)
    stress = np.resize([230.0, 260, 320, 420], 80)
    excess = (stress - 200 * np.exp(0.05 * random.normal(size=80))).clip(1e-9)
    life = np.exp(22 - 2.5 * np.log(excess) + 0.2 * random.normal(size=80))
    rows = zip(stress, life.clip(max=2e6), 1 * (life < 2e6), strict=True)
    write_csv(tmp_path / "t.csv", "stress [MPa],cycles,failed", rows)
    result = as_json(spinward(*FIT_LIFE, "--distribution=random-fatigue-limit", *EXPORT, "--json"))
    for name, truth in {"slope": -2.5, "scale": 0.2, "limit": 200, "log_limit_std": 0.05}.items():
        assert result["intervals"][name][0] < truth < result["intervals"][name][1]
    curve = sn_curve_in(result["block"])
    expected = result["intercept"] + result["slope"] * np.log(300 - result["limit"])
    assert np.log(outputs(with_curve(300, curve))["life.cycles"]) == pytest.approx(expected)


def test_units_of_the_table_reach_the_block(spinward, tmp_path):
    write_specimens(tmp_path)
    in_mpa = sn_curve_in(as_json(spinward(*FIT_LIFE, *EXPORT, "--json"))["block"])
    stress, life = specimens()
    rows = zip(stress / 6.894757293, life / 1e3, [0] * 9, strict=True)
    write_csv(tmp_path / "t.csv", "max_stress_ksi,kilocycles,runout", rows)
    columns = ("--stress=max_stress_ksi", "--cycles=kilocycles", "--run-out=runout")
    in_ksi = sn_curve_in(as_json(spinward(*FIT_LIFE, *columns, *EXPORT, "--json"))["block"])
    lives = [outputs(with_curve(300, curve))["life.cycles"] for curve in (in_mpa, in_ksi)]
    assert_allclose(*lives, rtol=1e-6)


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([(400, 9, 0), (300, 9, 0)], (), "has no failures: all 2 tests are run-outs"),
        ([(400, 9, 1), (400, 7, 1), (400, 8, 1)], (), "tests at one stress level, and a slope"),
        ([(400, 9, 1), (400, 7, 1), (300, 99, 0)], (), "failures at one stress level"),
        ([(400, 9, 1), (300, 70, 1)], (), "has 2 failures; this model needs at least 3"),
        ([(400, 8, 1), (200, 64, 1), (100, 512, 1)], (), "exactly on a line"),
        ([(400, 9, 1), (300, 0, 1)], (), 'B3 (cycles): found "0"; allowed: more than 0'),
        ([(400, 9, 1), (300, 70, 2)], (), 'C3 (failed): found "2"'),
        ([(400, 9, 1), (300, 4, 1), (300, 3, 1)], EXPORT, "does not fall as the stress rises"),
        ([(400, 9, 1)], ("--cycles=stress",), "named for two purposes"),
    ],
)
def test_tests_that_fix_no_fit(spinward, tmp_path, rows, options, message):
    write_csv(tmp_path / "t.csv", "stress [MPa],cycles,failed", rows)
    assert message in spinward(*FIT_LIFE, *options, code=2).err


@pytest.mark.parametrize(
    ("header", "options", "message"),
    [
        ("stress [MPa],cycles,failed", EXPORT[:1], "amplitude, the range or the maximum?"),
        ("stress [MPa],cycles,failed", EXPORT[:2], "--ratio:"),
        ("stress,cycles,failed", EXPORT, "--stress-unit: is needed"),
        ("stress [MPa],cycles,failed", (*EXPORT, "--stress-unit=ksi"), 'the table says "MPa"'),
        ("stress [MPa],hours,failed", (*EXPORT, "--cycles=hours"), "--cycles-unit: is needed"),
        (
            "stress_amplitude,cycles,failed",
            (*EXPORT, "--stress=stress_amplitude"),
            "says stress amp",
        ),
        ("Stress range,cycles,failed", ("--stress-is=amplitude", "--stress=stress range"), "says"),
        ("stress,cycles,censored", ("--failed=censored",), "Name it with --run-out"),
    ],
)
def test_the_meaning_of_a_column_is_never_guessed(spinward, tmp_path, header, options, message):
    write_specimens(tmp_path, header)
    assert message in spinward(*FIT_LIFE, *options, code=2).err


def test_an_assumed_slope_makes_a_curve_of_one_level(spinward, tmp_path):
    write_csv(tmp_path / "t.csv", "stress [MPa],cycles", [(400, 5e3), (400, 1e4), (400, 2e4)])
    printed = spinward(*FIT_LIFE, *EXPORT, "--slope=-6", "--json", "--report=fit.html")
    curve = sn_curve_in(as_json(printed)["block"])
    assert outputs(with_curve(200, curve))["life.cycles"] == pytest.approx(64e4)
    assert "slope is assumed" in printed.err
    assert "Probability plot" in (tmp_path / "fit.html").read_text("utf-8")


def test_few_failures_and_a_flat_slope_get_warnings():
    stress = np.array([400.0, 400, 300, 300])
    data = LifeData(stress, np.array([9.0, 20, 10, 22]), np.ones(4, bool), np.ones(4))
    warnings = fit_warnings(fit_line(data, "lognormal"), slope_is_assumed=False, has_stress=True)
    codes = [warning.code for warning in warnings]
    assert codes == ["fit-few-failures", "fit-slope-not-significant"]


def test_plotting_positions_are_kaplan_and_meiers():
    life = np.array([5.0, 1, 2, 3, 3])
    failed = np.array([True, True, False, True, True])
    times, shares = kaplan_meier_positions(life, failed, np.ones(5))
    after = stats.ecdf(stats.CensoredData.right_censored(life, ~failed)).cdf
    assert_allclose(shares, (after.evaluate(times) + after.evaluate(times - 0.5)) / 2)
