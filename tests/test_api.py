import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import spinward
from spinward import InputError, evaluate, examples, load_machine
from spinward.models import evaluation


@pytest.fixture(scope="module")
def machine():
    return load_machine(examples.path("swing-bucket"))


def test_every_public_name_exists():
    assert all(getattr(spinward, name) for name in spinward.__all__)


def test_rows_come_back_in_order_under_their_index(machine):
    designs = pd.DataFrame({"containment.thickness": [0.02, 0.01]}, index=["thick", "thin"])
    before = designs.copy()
    found = evaluate(machine, designs, ["containment.mass"])
    assert list(found.columns) == ["containment.mass", "status", "reason"]
    assert found.loc["thin", "containment.mass"] == pytest.approx(16.647, rel=1e-4)
    assert_frame_equal(designs, before)


@pytest.mark.parametrize("bad", [-0.01, 0, np.nan, np.inf])
def test_a_design_that_cannot_be_built_has_a_reason_and_no_numbers(machine, bad):
    found = evaluate(machine, {"shaft.neck.diameter": [0.02, bad, 0.02]})
    assert list(found["status"]) == ["ok", "failed", "ok"]
    assert "shaft.neck.diameter" in found["reason"][1]
    assert found.iloc[1, :-2].isna().all()
    assert found.iloc[[0, 2], :-2].notna().all(axis=None)


def test_a_design_does_not_depend_on_its_batch(machine, monkeypatch):
    random = np.random.default_rng(0)
    ranges = {"shaft.neck.length": (0.03, 0.1), "bearing.upper.at": (0.05, 0.24)}
    ranges["bucket.wall_scale"] = (0.5, 2.5)
    designs = pd.DataFrame({path: random.uniform(*ends, 20) for path, ends in ranges.items()})
    monkeypatch.setattr(evaluation, "CHUNK", 7)
    together = evaluate(machine, designs).drop(columns="reason")
    alone = pd.concat(evaluate(machine, designs.iloc[[row]]) for row in range(20))
    assert set(together["status"]) == {"ok", "failed"}
    assert_frame_equal(together, alone.drop(columns="reason"), rtol=1e-6, atol=0)


def test_an_empty_table(machine):
    assert evaluate(machine, pd.DataFrame({"bucket.load": []})).empty


def test_a_life_study_solves_no_eigenproblem(machine, monkeypatch):
    monkeypatch.delattr(np.linalg, "eigh")
    assert evaluate(machine, None, ["life.cycles", "containment.margin"])["status"][0] == "ok"
    with pytest.raises(AttributeError):
        evaluate(machine, None, ["critical.first"])


@pytest.mark.parametrize(
    ("designs", "outputs", "words"),
    [
        ({"bucket.lode": [1]}, None, 'Did you mean "bucket.load"'),
        ({"bucket.load": ["1 kg"]}, None, "expected numbers in kg"),
        (None, ["life.cycle"], 'Did you mean "life.cycles"'),
        (pd.DataFrame([[1, 2]], columns=["bucket.load"] * 2), None, "twice"),
    ],
)
def test_bad_arguments(machine, designs, outputs, words):
    with pytest.raises(InputError, match=words):
        evaluate(machine, designs, outputs)


def test_an_input_says_which_part_it_needs():
    with pytest.raises(InputError, match=r"has no \[bucket\]"):
        evaluate(load_machine(examples.path("pico21")), {"bucket.load": [1.0]})


def test_an_output_says_which_part_it_needs():
    with pytest.raises(InputError, match=r"needs \[containment\], \[bucket\]"):
        evaluate(load_machine(examples.path("pico21")), None, ["containment.margin"])
