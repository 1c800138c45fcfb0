import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.special import gamma

from benchmarks.running import run
from spinward import InputError, run_study
from tests.support import study, write_csv

SCORES = np.array([-6, -3, -0.5, 0, 1, 4, 6.0])
GUMBEL = 0.05 * np.sqrt(6) / np.pi
WEIBULL_MEAN, WEIBULL_COV = gamma(1.25), np.sqrt(gamma(1.5) / gamma(1.25) ** 2 - 1)


def law(folder, **entry):
    """The distribution of the bucket's load, which is 0.8 kg in the machine file."""
    tables = {"uncertain": {"bucket.load": entry}, "monte_carlo": {"outputs": ["rotor.mass"]}}
    return study(folder, **tables).uncertainty.inputs["bucket.load"]


def quantiles(exact):
    return np.where(SCORES < 0, exact.ppf(stats.norm.cdf(SCORES)), exact.isf(stats.norm.sf(SCORES)))


@pytest.mark.parametrize(
    ("name", "entry", "exact"),
    [
        ("gumbel", {"std": "50 g"}, stats.gumbel_r(0.8 - np.euler_gamma * GUMBEL, GUMBEL)),
        ("weibull", {"shape": 4, "scale": "900 g"}, stats.weibull_min(4, scale=0.9)),
        ("weibull", {"cov": WEIBULL_COV}, stats.weibull_min(4, scale=0.8 / WEIBULL_MEAN)),
        ("triangular", {"min": 0, "mode": "250 g", "max": "1 kg"}, stats.triang(0.25)),
        ("triangular", {"std": f"{0.1 / 6**0.5} kg"}, stats.triang(0.5, 0.7, 0.2)),
        ("normal", {"std": "0.1 kg", "min": "0.7 kg"}, stats.truncnorm(-1, np.inf, 0.8, 0.1)),
        (
            "normal",
            {"std": "10 g", "min": "0.9 kg", "max": "1 kg"},
            stats.truncnorm(10, 20, 0.8, 0.01),
        ),
        (
            "weibull",
            {"shape": 4, "scale": "1 kg", "min": "0.5 kg", "max": "1.2 kg"},
            stats.truncweibull_min(4, 0.5, 1.2),
        ),
    ],
)
def test_quantiles_far_into_both_tails(tmp_path, name, entry, exact):
    found = law(tmp_path, distribution=name, **entry).values(SCORES, np.array([0.8]))
    assert_allclose(found, quantiles(exact), rtol=1e-6)


def test_a_measured_table_as_it_is_or_with_a_family(tmp_path):
    grams = [790, 812, 801, 785, 830]
    write_csv(tmp_path / "loads.csv", "tube,load [g]", enumerate(grams))
    given = {"table": "loads.csv", "column": "load"}
    middles = stats.norm.ppf([0.1, 0.3, 0.5, 0.7, 0.9])
    own = law(tmp_path, distribution="table", **given)
    assert_allclose(own.values(middles, None), np.sort(grams) / 1000)
    fitted = law(tmp_path, distribution="normal", **given).values(np.array([0, 1.0]), None)
    assert_allclose(1000 * fitted, np.mean(grams) + np.array([0, np.std(grams, ddof=1)]))


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        (
            {"distribution": "triangular", "min": 0, "max": "1 kg", "mode": "2 kg"},
            "from min to max",
        ),
        ({"distribution": "weibull", "shape": 2}, "shape, scale"),
        ({"distribution": "uniform", "std": "1 g", "min": "2 kg"}, "no values between"),
        ({"distribution": "table", "table": "absent.csv"}, "cannot be read"),
    ],
)
def test_a_distribution_that_is_none(tmp_path, entry, words):
    with pytest.raises(InputError, match=words):
        law(tmp_path, **entry)


def sampled(*correlation):
    uncertain = {
        "a": {"distribution": "lognormal", "mean": 1, "cov": 1},
        "b": {"distribution": "uniform", "min": 0, "max": 1},
        "c": {"distribution": "gumbel", "mean": 0, "std": 1},
    }
    plan = {"outputs": ["y"], "samples": 20_000, "sampling": "sobol"}
    tables = {"uncertain": uncertain, "correlation": list(correlation), "monte_carlo": plan}
    return run(lambda table: {"y": table["a"] + 1}, tables).samples


def test_a_copula_sets_the_rank_correlation_and_keeps_each_distribution():
    samples = sampled(
        {"inputs": ["c", "a"], "rank": -0.7}, {"inputs": ["a", "b"], "coefficient": 0.5}
    )
    ranks = samples[["a", "b", "c"]].corr("spearman").to_numpy()
    assert_allclose(
        ranks[np.triu_indices(3, 1)], [6 / np.pi * np.arcsin(0.25), -0.7, 0], atol=0.005
    )
    assert stats.kstest(samples["b"], "uniform").statistic < 0.005


@pytest.mark.parametrize(
    ("correlation", "words"),
    [
        ({"inputs": ["a", "b", "c"], "coefficient": -0.6}, "all these coefficients"),
        ({"inputs": ["a", "d"], "coefficient": 0.1}, '"d" is not in'),
        ({"inputs": ["a", "b"], "coefficient": 1}, "below 1"),
        ({"inputs": ["a", "b"]}, "one of coefficient and rank"),
    ],
)
def test_impossible_correlations(correlation, words):
    with pytest.raises(InputError, match=words):
        sampled(correlation)


def test_truncation_keeps_samples_within_an_inputs_limits(tmp_path):
    uncertain = {"bucket.load": {"distribution": "normal", "cov": 1, "min": 0}}
    plan = {"outputs": ["rotor.mass"], "samples": 2000}
    results = run_study(study(tmp_path, uncertain=uncertain, monte_carlo=plan), jobs=1)
    assert results.summary["monte_carlo"]["failed_samples"] == 0
    assert results.samples["bucket.load"].min() < 0.01
