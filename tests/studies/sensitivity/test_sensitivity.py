import numpy as np
import pytest

from spinward import run_study
from tests.support import study

FORCE = "bucket.floor_force"


def run(folder, outputs, uncertain, samples=4096, **tables):
    plan = {"outputs": outputs, "samples": samples}
    return run_study(study(folder, sensitivity=plan, uncertain=uncertain, **tables), jobs=1)


def test_indices_of_a_product(tmp_path):
    """The floor force is load times radius, whose variance is c₁² + c₂² + c₁²c₂² of its mean²."""
    uncertain = {
        "bucket.load": {"distribution": "uniform", "cov": 0.55},
        "bucket.load_radius": {"distribution": "uniform", "cov": 0.4},
        "mounts.stiffness": {"distribution": "normal", "cov": 0.1},
    }
    table = run(tmp_path, [FORCE], uncertain).sensitivity
    own, both = np.array([0.55, 0.4, 0]) ** 2, (0.55 * 0.4) ** 2 * np.array([1, 1, 0])
    variance = own.sum() + both[0]
    assert list(table["input"]) == list(uncertain)
    assert table["S1"].to_numpy() == pytest.approx(own / variance, abs=0.01)
    assert table["ST"].to_numpy() == pytest.approx((own + both) / variance, abs=0.01)
    assert table["ST_conf"][:2].between(0.001, 0.06).all()


def test_life_is_analysed_by_its_logarithm_and_a_seed_of_zero_is_a_seed(tmp_path):
    """ln life is −19.2 ln Rv plus the material's scatter, which is normal for a single bucket."""
    uncertain = {
        "bucket.triaxiality": {"distribution": "lognormal", "cov": 0.05},
        "bucket.creep_fatigue_score": {"distribution": "normal", "std": 1},
    }
    first, again = (run(tmp_path, ["life.creep_fatigue_cycles"], uncertain, seed=0) for _ in "12")
    parts = np.array([19.2**2 * np.log(1 + 0.05**2), (np.log(3) / 2) ** 2])
    assert first.sensitivity["S1"].to_numpy() == pytest.approx(parts / parts.sum(), abs=0.01)
    assert first.sensitivity.equals(again.sensitivity)


def test_a_single_input_has_all_the_variance(tmp_path):
    table = run(
        tmp_path, [FORCE], {"bucket.load": {"distribution": "normal", "cov": 0.1}}
    ).sensitivity
    assert table[["S1", "ST"]].to_numpy() == pytest.approx(1, abs=0.01)


def test_failed_samples_give_no_indices(tmp_path):
    results = run(tmp_path, [FORCE], {"bucket.load": {"distribution": "normal", "cov": 0.5}})
    assert results.sensitivity.empty
    assert "bucket.load: found -" in results.problems[0]


def test_a_constant_output_and_too_few_samples_are_reported(tmp_path):
    uncertain = {"bucket.load": {"distribution": "normal", "cov": 0.1}}
    results = run(tmp_path, ["containment.mass", FORCE], uncertain, samples=20)
    assert list(results.sensitivity["output"]) == [FORCE]
    assert results.summary["sensitivity"]["samples"] == 32
    for words in ("does not move it", "Raise sensitivity.samples"):
        assert any(words in text for text in results.warnings)
