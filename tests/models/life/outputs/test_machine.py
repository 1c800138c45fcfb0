"""The machine's life as that of the first part to fail."""

import numpy as np
from numpy.testing import assert_allclose

from spinward import evaluate
from tests.support import (
    build,
    example,
    outputs,
)


def test_mounts_and_shaft_bear_on_the_machine_but_not_on_the_rotor():
    designs = {
        "mounts.loss_factor": [0.15, 0.01, 0.15],
        "shaft.neck.diameter": [16e-3, 16e-3, 11e-3],
    }
    names = ["life.cycles", "life.shaft_cycles", "bearing.lower.cycles", "bearing.upper.cycles"]
    built = build(example("fixed-angle"))
    result = evaluate(built, designs, [*names, "life.machine_cycles"])
    assert result["life.cycles"].nunique() == 1
    assert (result[names[1:]].iloc[1:] < result[names[1:]].iloc[0]).all(axis=None)
    assert list(result["life.machine_cycles"]) == list(result[names].min(axis=1))
    for row in range(3):
        alone = evaluate(built, {path: [c[row]] for path, c in designs.items()}, names)
        assert_allclose(alone[names].iloc[0], result[names].iloc[row], rtol=1e-6)


def test_a_machine_that_cannot_run_has_no_life_but_its_rotor_has():
    skew = {"stiffness_xy": "200 N/mm", "stiffness_yx": "-200 N/mm"}
    result = outputs(example("fixed-angle", mounts=skew), ["life.machine_cycles", "life.cycles"])
    assert np.isnan(result["life.machine_cycles"])
    assert result["life.cycles"] > 0
    assert "unstable" in result["reason"]
