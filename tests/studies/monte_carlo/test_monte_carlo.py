import numpy as np
import pytest
from scipy import stats

from benchmarks import running
from spinward import run_study
from spinward.studies.monte_carlo.sample_statistics import describe_sample
from tests.support import example, study

SIGMA = np.log(3) / 2


def run(folder, outputs, machine=None, samples=20_000, **tables):
    plan = {"outputs": outputs, "samples": samples}
    return run_study(study(folder, machine, monte_carlo=plan, **tables), jobs=1)


@pytest.mark.parametrize(
    ("entry", "exact"),
    [
        ({"distribution": "normal", "cov": 0.1}, stats.norm(0.8, 0.08)),
        ({"distribution": "normal", "mean": "500 g", "std": "20 g"}, stats.norm(0.5, 0.02)),
        ({"distribution": "lognormal", "cov": 1}, stats.lognorm(np.log(2) ** 0.5, 0, 0.8 / 2**0.5)),
        ({"distribution": "uniform", "min": "200 g", "max": "1 kg"}, stats.uniform(0.2, 0.8)),
        ({"distribution": "uniform", "std": f"{0.2 / 3**0.5} kg"}, stats.uniform(0.6, 0.4)),
    ],
)
def test_distributions_have_the_moments_of_the_quantity_itself(tmp_path, entry, exact):
    samples = run(tmp_path, ["containment.energy"], uncertain={"bucket.load": entry}).samples
    assert samples["bucket.load"].nunique() == 20_000
    assert stats.kstest(samples["bucket.load"], exact.cdf).pvalue > 0.01


@pytest.mark.parametrize("count", [1, 4, 6])
def test_the_rotor_lasts_as_long_as_its_first_bucket(tmp_path, count):
    machine, name = example("swing-bucket", bucket={"count": count}), "life.creep_fatigue_cycles"
    found = run(tmp_path, [name], machine, 100_000).summary["monte_carlo"]["outputs"][name]
    for key, level in (("B1", 0.01), ("B10", 0.1), ("median", 0.5)):
        exact = 167.26 * np.exp(SIGMA * stats.norm.ppf(1 - (1 - level) ** (1 / count)))
        low, high = found[key]["interval"]
        assert abs(found[key]["value"] - exact) < high - low < 0.03 * exact


def test_life_scatter_can_be_turned_off(tmp_path):
    unrelated = {"mounts.stiffness": {"distribution": "normal", "cov": 0.1}}
    samples = run(tmp_path, ["life.cycles"], uncertain=unrelated, life_scatter=False).samples
    assert samples["life.cycles"].to_numpy() == pytest.approx(167.26, rel=1e-4)


def test_intervals_cover_the_true_quantile():
    random = np.random.default_rng(0)
    runs = [describe_sample(random.random(1000), True) for _ in range(300)]
    for key, level in (("B1", 0.01), ("B10", 0.1), ("median", 0.5)):
        covered = [run[key]["interval"][0] <= level <= run[key]["interval"][1] for run in runs]
        assert 0.92 <= np.mean(covered) < 1


def test_too_few_samples_give_no_quantile():
    found = describe_sample(np.arange(50.0), True)
    assert np.isnan([found["B1"]["value"], found["B1"]["interval"][0]]).all()
    assert found["median"]["value"] == 24


@pytest.mark.parametrize(("higher_is_better", "median"), [(True, 450), (False, 500)])
def test_failed_samples_rank_as_the_worst(higher_is_better, median):
    found = describe_sample(np.append(np.arange(1.0, 951), np.full(50, np.nan)), higher_is_better)
    assert found["median"]["value"] == median
    assert np.isnan([found["mean"], found["B1" if higher_is_better else "B99"]["value"]]).all()
    low, high = found["median"]["interval"]
    assert low < 450 < 500 < high


def test_failed_samples_are_kept_and_counted(tmp_path):
    wide = {"bucket.load": {"distribution": "normal", "cov": 0.5}}
    results = run(tmp_path, ["containment.margin"], uncertain=wide)
    failed = results.samples.query("status == 'failed'")
    assert len(results.samples) == 20_000
    assert len(failed) == (results.samples["bucket.load"] < 0).sum() > 300
    assert results.summary["monte_carlo"]["failed_samples"] == len(failed)
    assert failed["containment.margin"].isna().all()
    assert any(f"{len(failed)} of 20000 samples failed" in text for text in results.warnings)


def lognormal_run(seed=1, **plan):
    uncertain = {name: {"distribution": "normal", "mean": 0, "std": 0.5} for name in "ab"}
    tables = {"uncertain": uncertain, "monte_carlo": {"outputs": ["y"], **plan}}
    return running.run(lambda table: {"y": np.exp(table["a"] + table["b"])}, tables, seed=seed)


@pytest.mark.parametrize(("sampling", "narrower"), [("sobol", 0.6), ("lhs", 0.95)])
def test_balanced_points_give_narrower_intervals_that_still_cover(sampling, narrower):
    def intervals(sampling):
        runs = (lognormal_run(seed, samples=5000, sampling=sampling).summary for seed in range(40))
        return np.array([each["monte_carlo"]["outputs"]["y"]["B10"]["interval"] for each in runs]).T

    (low, high), exact = intervals(sampling), np.exp(0.5**0.5 * stats.norm.ppf(0.1))
    assert ((low <= exact) & (exact <= high)).sum() >= 35
    assert (high - low).mean() < narrower * np.diff(intervals("random"), axis=0).mean()


def test_sampling_stops_at_the_precision_or_says_that_it_did_not():
    results = lognormal_run(precision="2 %")
    found = results.summary["monte_carlo"]
    # B1 needs (1.96 σ √(p (1 − p)) / (φ(z) · 2 %))² = 67,000 samples.
    assert found["samples"] in (2**16, 2**17)
    assert (found["precision"] <= 0.02, results.samples["y"].nunique()) == (True, found["samples"])
    assert "±2 % is asked for" in lognormal_run(precision=0.02, samples=10_000).warnings[0]
