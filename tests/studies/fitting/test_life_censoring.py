"""Lives between inspections and tests stopped at a limit, against SciPy and direct likelihoods."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, optimize, stats

from spinward.studies.fitting.life.life_data import LifeData
from spinward.studies.fitting.life.plotting_positions import turnbull_positions
from tests.support import as_json, write_csv

HEADER = "last_seen_whole,found_cracked"
INSPECTED = ("fit-life", "t.csv", "--last-intact=last_seen_whole", "--first-failed=found_cracked")
BETWEEN = [(200, 400)] * 2 + [(400, 600)] * 3 + [(600, 800), (800, 1000)]
INSPECTIONS = [(0, 200), *BETWEEN, (1000, ""), (1000, "")]


@pytest.mark.parametrize("exact", [[], [350, 720]])
@pytest.mark.parametrize("distribution", ["weibull", "lognormal"])
def test_inspections_against_scipy(spinward, tmp_path, distribution, exact):
    write_csv(tmp_path / "t.csv", HEADER, INSPECTIONS + [(life, life) for life in exact])
    result = as_json(spinward(*INSPECTED, "--distribution", distribution, "--json"))
    data = stats.CensoredData(exact, left=[200], right=[1000, 1000], interval=BETWEEN)
    if distribution == "weibull":
        shape, _, life = stats.weibull_min.fit(data, 2, floc=0, scale=600)
        assert_allclose([result["shape"], result["characteristic_life"]], [shape, life], rtol=1e-4)
    else:
        scale, _, life = stats.lognorm.fit(data, floc=0)
        assert_allclose([result["scale"], result["median_life"]], [scale, life], rtol=1e-4)
    assert result["failures_between_inspections"] == 7
    assert result["failures_before_first_inspection"] == 1


def inspect(folder, stress, life, times):
    """Write what inspections at these times find, and return the two ends of each life."""
    ends = np.array([0, *times, np.inf])
    index = np.searchsorted(ends, life)
    rows = zip(stress, ends[index - 1], ends[index], strict=True)
    write_csv(folder / "t.csv", f"stress,{HEADER}", rows)
    with np.errstate(divide="ignore"):
        return np.log(ends[index - 1]), np.log(ends[index])


@pytest.mark.parametrize(("name", "law"), [("weibull", stats.gumbel_l), ("lognormal", stats.norm)])
def test_inspections_at_several_stresses(spinward, tmp_path, name, law):
    stress = np.resize([300.0, 350, 400], 30)
    x = np.log(stress / 350)
    life = np.exp(11 - 6 * x + 0.5 * law.rvs(size=30, random_state=1))
    low, high = inspect(tmp_path, stress, life, [2e4, 4e4, 8e4, 16e4])

    def cost(p):
        noise = law(p[0] + p[1] * x, abs(p[2]))
        return -np.log(noise.cdf(high) - noise.cdf(low)).sum()

    best = optimize.minimize(cost, [11, -6, 0.5], method="Nelder-Mead", tol=1e-6)
    options = ("--stress=stress", "--distribution", name, "--json", "--report=fit.html")
    result = as_json(spinward(*INSPECTED, *options))
    found = [result["slope"], result["scale"], -result["log_likelihood"]]
    assert_allclose(found, [*best.x[1:], best.fun], rtol=1e-4)
    assert "Failed between" in (tmp_path / "fit.html").read_text("utf-8")


def test_a_fatigue_limit_from_inspections(spinward, tmp_path):
    random = np.random.default_rng(4)
    stress = np.resize([230.0, 260, 320, 420], 60)
    excess = (stress - 200 * np.exp(0.05 * random.normal(size=60))).clip(1e-9)
    life = np.exp(22 - 2.5 * np.log(excess) + 0.2 * random.normal(size=60))
    low, high = inspect(tmp_path, stress, life, np.geomspace(4500, 2e6, 25).round())
    options = ("--stress=stress", "--distribution=random-fatigue-limit", "--json")
    fit = as_json(spinward(*INSPECTED, *options))

    limit = stress[:, None] * np.linspace(0.2, 1 - 1e-9, 2001)
    density = stats.lognorm.pdf(limit, fit["log_limit_std"], scale=fit["limit"])
    noise = stats.norm(
        fit["intercept"] + fit["slope"] * np.log(stress[:, None] - limit), fit["scale"]
    )
    by_low, by_high = (
        integrate.simpson(density * noise.cdf(end[:, None]), x=limit) for end in (low, high)
    )
    by_high[np.isinf(high)] = 1
    assert fit["log_likelihood"] == pytest.approx(np.log(by_high - by_low).sum(), abs=1e-3)
    assert fit["intervals"]["limit"][0] < 200 < fit["intervals"]["limit"][1]


def test_at_common_inspections_the_positions_are_the_shares_found_failed():
    last_intact = np.array([0.0, 200, 400, 600])
    failed = np.array([True, True, True, False])
    life = np.array([200.0, 400, 600, 600])
    data = LifeData(np.ones(4), life, failed, np.array([1.0, 2, 3, 4]), last_intact)
    assert_allclose(turnbull_positions(data), [[200, 400, 600], [0.1, 0.3, 0.6]])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([(0, 200), (0, 400), ("", 300)], "only failures before their first inspection"),
        ([(0, 200), (200, 400), (200, 400)], "too far apart to show the scatter"),
        ([(0, 200), (400, 300)], 'at least "last_seen_whole"'),
        ([(0, 200), (0, "")], "never failed"),
    ],
)
def test_inspections_that_fix_no_fit(spinward, tmp_path, rows, message):
    write_csv(tmp_path / "t.csv", HEADER, rows)
    assert message in spinward(*INSPECTED, "--distribution=weibull", code=2).err


@pytest.mark.parametrize("column", HEADER.split(","))
def test_one_end_of_the_intervals_is_not_taken_for_the_life(spinward, tmp_path, column):
    write_csv(tmp_path / "t.csv", HEADER, BETWEEN)
    printed = spinward("fit-life", "t.csv", "--cycles", column, "--distribution=weibull", code=2)
    assert "--last-intact" in printed.err


def test_tests_stopped_at_a_limit(spinward, tmp_path):
    stress = [300, 300, 280, 280, 260, 260, 250, 250]
    life = [180e3, 420e3, 610e3, 1.9e6, 3.4e6, 1e7, 1e7, 1e7]
    write_csv(tmp_path / "t.csv", "stress [MPa],cycles", zip(stress, life, strict=True))
    fit = ("fit-life", "t.csv", "--stress=stress", "--cycles=cycles", "--distribution=lognormal")
    warning = " ".join(spinward(*fit).err.split())
    assert "3 tests end at 10,000,000" in warning
    assert "--stopped-at 10000000" in warning

    def cost(p):
        noise = stats.norm(p[0] + p[1] * np.log(np.array(stress) / 280), abs(p[2]))
        return -noise.logpdf(np.log(life))[:5].sum() - noise.logsf(np.log(life))[5:].sum()

    best = optimize.minimize(cost, [14, -20, 0.5], method="Nelder-Mead", tol=1e-6)
    printed = spinward(*fit, "--stopped-at=1e7", "--json")
    assert_allclose([as_json(printed)["slope"], as_json(printed)["scale"]], best.x[1:], rtol=1e-4)
    assert "as a failure" not in printed.err
    assert "marks no run-out" in spinward(*fit, "--stopped-at=1e8").err
