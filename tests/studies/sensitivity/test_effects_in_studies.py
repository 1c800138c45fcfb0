"""Effects with machines, the other sections, workers and stored results."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from spinward import InputError, load_results, run_study
from tests.studies.sensitivity.test_effects import assert_near, stored
from tests.support import study, write_study

FORCE = "bucket.floor_force"
LOAD = {"bucket.load": {"distribution": "normal", "cov": 0.1}}
HIGH_FORCE = f"quantile({FORCE}, 0.99)"
HIGH_SCORE = norm.ppf(0.99)


def run(folder, outputs, jobs=1, keys=None, **tables):
    plan = {"outputs": outputs, "samples": 256, **(keys or {})}
    return run_study(study(folder, sensitivity=plan, **tables), jobs=jobs)


def test_the_life_of_a_machine_with_its_own_scatter(tmp_path):
    """Life goes as Rv^−19.2, and its logarithm scatters by ln(3) / 2 for each unit of the score."""
    life = "life.creep_fatigue_cycles"
    uncertain = {"bucket.triaxiality": {"distribution": "lognormal", "cov": 0.001}}
    results = run(tmp_path, [life, f"quantile({life}, 0.01)"], uncertain=uncertain)
    assert stored(results, life)["statistic"] == "median"
    for output in results.effects["output"]:
        assert stored(results, output)["inputs"]["bucket.triaxiality"]["elasticity"][
            "value"
        ] == pytest.approx(-19.2, rel=0.01)
    b1 = stored(results, f"quantile({life}, 0.01)")
    score = b1["inputs"]["bucket.creep_fatigue_score"]
    weakest_of_four = norm.ppf(1 - 0.99**0.25)
    assert_near(score["scatter_elasticity"], weakest_of_four * np.log(3) / 2)
    assert_near(score["halved_scatter"], b1["value"]["value"] * 3 ** (-weakest_of_four / 4))
    assert score["elasticity"] is None


def test_steps_have_slopes_and_choices_have_curves(tmp_path):
    variables = {
        "containment.height": {"min": "100 mm", "max": "400 mm", "step": "50 mm"},
        "containment.material": {"choices": ["304", "6061-T6"]},
    }
    results = run(tmp_path, ["containment.mass"], variables=variables)
    inputs = stored(results, "containment.mass")["inputs"]
    assert_near(inputs["containment.height"]["elasticity"], 1)
    material = inputs["containment.material"]
    assert material["slope"] is None
    assert "no values between" in material["note"]
    assert material["at_low"]["input"] == "6061-T6"
    assert material["at_high"]["output"] / material["at_low"]["output"] == pytest.approx(2.95, 0.02)


def test_effects_are_of_the_recommended_design_even_at_the_end_of_its_range(tmp_path):
    results = run(
        tmp_path,
        [FORCE, "half", "mean(half)"],
        keys={"over": "both", "groups": {"all": ["operation.speed", "bucket.load"]}},
        variables={"operation.speed": {"min": "2000 rpm", "max": "3000 rpm", "step": "500 rpm"}},
        uncertain=LOAD,
        derived={"half": f"{FORCE} / 2"},
        optimize={"minimize": [FORCE], "population": 8, "generations": 2},
    )
    speed = results.summary["sensitivity"]["effects"]["inputs"]["operation.speed"]
    assert speed["mean"] == pytest.approx(2000 * np.pi / 30)
    assert results.effects["elasticity"].to_numpy() == pytest.approx([2, 1] * 3, rel=1e-3)


def test_each_case_moves_by_the_same_share(tmp_path):
    cases = [
        {"name": "light", "set": {"bucket.load": "100 g"}},
        {"name": "full", "set": {"bucket.load": "300 g"}},
    ]
    outputs = [f"quantile(most({FORCE}), 0.99)", f"quantile(case.light.{FORCE}, 0.99)"]
    variables = {"operation.speed": {"min": "2000 rpm", "max": "6000 rpm"}}
    results = run(tmp_path, outputs, uncertain=LOAD, variables=variables, case=cases)
    for output in outputs:
        inputs = stored(results, output)["inputs"]
        assert_near(inputs["operation.speed"]["elasticity"], 2)
        assert_near(inputs["bucket.load"]["elasticity"], 1 / (1 + 0.1 * HIGH_SCORE))
        assert_near(inputs["bucket.load"]["scatter_elasticity"], 1 / (1 + 10 / HIGH_SCORE))


def test_effects_and_statistics_change_no_index(tmp_path):
    without = run(tmp_path, [FORCE], keys={"effects": False}, uncertain=LOAD)
    beside = run(tmp_path, [FORCE, "mean(life.cycles)"], uncertain=LOAD)
    assert without.sensitivity.equals(beside.sensitivity)
    with pytest.raises(InputError, match="effects = false"):
        _ = without.effects


@pytest.mark.parametrize("method", ["sobol", "pawn"])
def test_plain_outputs_take_less_than_half_as_many_evaluations_again(tmp_path, method):
    uncertain = LOAD | {"operation.speed": {"distribution": "normal", "cov": 0.01}}
    keys = {"samples": 2048, "method": method}
    results = run(tmp_path, [FORCE, "life.cycles"], keys=keys, uncertain=uncertain)
    summary = results.summary["sensitivity"]
    assert summary["effects"]["evaluations"] < summary["evaluations"] / 2


def test_the_table_is_the_same_with_workers_in_a_folder_and_exported(spinward, tmp_path):
    outputs = [FORCE, HIGH_FORCE, "probability(bucket.load < 150 g)"]
    serial = run(tmp_path, outputs, keys={"effect_samples": 128}, uncertain=LOAD)
    spinward("run", tmp_path / "study.toml", "--out", "out", "--jobs", 2)
    pd.testing.assert_frame_equal(load_results(tmp_path / "out").effects, serial.effects)
    spinward("export", "out", "effects.xlsx", "--table", "effects")
    assert list(pd.read_excel(tmp_path / "effects.xlsx")["output"]) == outputs


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ({"outputs": [HIGH_FORCE], "effects": False}, "would get nothing"),
        ({"outputs": [HIGH_FORCE], "stored": "samples.csv"}, "need a model"),
        ({"outputs": [FORCE], "effects": False, "effect_samples": 64}, "Leave it out"),
        ({"outputs": [f"median({FORCE})"]}, "is no statistic"),
        ({"outputs": [f"quantile({FORCE}, 1e-9)"]}, "too rare"),
        ({"outputs": [f"{FORCE} > 1 N"]}, "expected an output's name"),
    ],
)
def test_mistakes_are_refused(tmp_path, plan, words):
    path = write_study(tmp_path, uncertain=LOAD, sensitivity=plan)
    with pytest.raises(InputError, match=words):
        run_study(path)


def test_a_statistic_needs_scatter(tmp_path):
    variables = {"operation.speed": {"min": "2000 rpm", "max": "6000 rpm"}}
    with pytest.raises(InputError, match="nothing in this study scatters"):
        run(tmp_path, [HIGH_FORCE], variables=variables)
