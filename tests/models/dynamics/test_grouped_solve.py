"""One design's failure within a batch."""

import pytest

from spinward import evaluate
from tests.support import build, example, one, outputs


@pytest.mark.parametrize(
    ("path", "value", "reason"),
    [
        ("bearing.upper.stiffness", 0, "not held"),
        ("bearing.upper.at", 0, "not held"),
        ("mounts.tilt_stiffness", 0, "not held"),
        ("mounts.stiffness", 1e-12, "all but not held"),
        ("body.armature.mass", 1e308, "all but not held"),
        ("shaft.neck.end_diameter", 1e-9, "more than 1000 elements"),
    ],
)
def test_a_design_that_cannot_be_solved_stops_no_other(path, value, reason):
    document = example("swing-bucket")
    good = one(document)[path][0]
    actual = evaluate(build(document), {path: [good, value, good]})
    assert list(actual["status"]) == ["ok", "failed", "ok"]
    assert reason in actual["reason"][1]
    assert actual.loc[1, ["separation.margin", "vibration.displacement"]].isna().all()
    assert actual["separation.margin"][2] == pytest.approx(outputs(document)["separation.margin"])
