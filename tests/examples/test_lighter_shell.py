"""The demo's claim, checked from its recommended machine file alone."""

import shutil

import numpy as np
import pytest
from scipy.optimize import brentq

from spinward import evaluate, examples, load_machine, load_study, run_study
from tests.support import example, write

UNCHANGED = ["operation.speed", "bucket.load", "bucket.shape.bore", "bucket.shape.depth"]


def test_the_shell_is_a_tenth_lighter_at_the_same_margin_and_no_shorter_life(tmp_path):
    """With a shorter search. `.ci/run` runs it at full size."""
    examples.copy("lighter-shell", tmp_path)
    search = {"population": 30, "generations": 40}
    document = example("lighter-shell", optimize=search, sensitivity=None, monte_carlo=None)
    study = load_study(write(tmp_path / "short.toml", document))
    results = run_study(study, tmp_path / "out", jobs=1)
    assert results.problems == []
    assert (
        "it has the lowest containment.mass, the only"
        in results.summary["optimize"]["recommended"]["reason"]
    )

    moved = shutil.move(tmp_path / "out", tmp_path / "elsewhere" / "results")
    recommended = load_machine(moved / "recommended.toml")
    start = load_machine(tmp_path / "bench-centrifuge.toml")
    for path in UNCHANGED:
        assert recommended.inputs[path].value == pytest.approx(start.inputs[path].value)
    outputs = ["containment.mass", "containment.margin", "life.cycles"]
    new = evaluate(recommended, outputs=outputs).iloc[0]

    def resized(thickness):
        return evaluate(start, {"containment.thickness": np.array([thickness])}, outputs).iloc[0]

    def spare_margin(thickness):
        return resized(thickness)["containment.margin"] - new["containment.margin"]

    old = resized(brentq(spare_margin, 0.005, 0.03))
    assert new["containment.mass"] <= 0.9 * old["containment.mass"]
    assert new["life.cycles"] >= old["life.cycles"]


def test_it_still_brings_the_files_that_it_did(tmp_path):
    names = {path.name for path in examples.copy("lighter-shell", tmp_path)}
    assert names >= {"lighter-shell.toml", "swing-bucket.toml"}
