"""The speed that is allowed with each load."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from spinward import examples
from tests.support import (
    as_json,
    example,
    outputs,
    sn_curve,
    with_curve,
    write,
)

BUCKET = examples.path("swing-bucket")
RPM = np.pi / 30


def test_derating_keeps_the_stress_of_the_rating(spinward):
    rows = as_json(spinward("derate", BUCKET, "--json"))["derating"]
    stresses = 29.77 + (116.18 - 29.77) * np.linspace(0, 2, 9)
    expected = 4700 * RPM * np.minimum(np.sqrt(116.18 / stresses), 1)
    assert_allclose([row["speed"] for row in rows], expected)
    assert [row["limited_by"] for row in rows] == ["top speed"] * 5 + ["life"] * 4
    assert "1 kg      4,310 rpm  life" in spinward("derate", BUCKET).out  # Down from 4,315.9.


def test_derating_for_a_stated_life_and_probability(spinward, tmp_path):
    write(tmp_path / "m.toml", with_curve(400, sn_curve()))
    options = ("--load=0.8 kg", "--life=50000", "--probability=1 %", "--json")
    (row,) = as_json(spinward("derate", "m.toml", *options))["derating"]
    weakest_of_four = stats.norm.ppf(1 - 0.99 ** (1 / 4))
    expected = 4700 * RPM * (0.2 * np.exp(0.5 * weakest_of_four)) ** (1 / 12)
    assert row["speed"] == pytest.approx(expected, rel=3e-4)


def test_derating_never_outruns_the_shell(spinward):
    options = ("--load=0.8 kg", "--life=1", "--set=containment.thickness=5 mm", "--json")
    (row,) = as_json(spinward("derate", BUCKET, *options))["derating"]
    machine = example("swing-bucket", containment={"thickness": "5 mm"})
    at_allowed_speed = outputs(
        machine, ["containment.margin"], **{"operation.speed": [row["speed"]]}
    )
    assert (at_allowed_speed["containment.margin"], row["limited_by"]) == (
        pytest.approx(1),
        "shell",
    )


def test_derating_warns_where_it_leaves_the_tests(spinward, tmp_path):
    write(
        tmp_path / "m.toml", with_curve(400, sn_curve(tested_from="350 MPa", tested_to="450 MPa"))
    )
    assert "outside" not in spinward("derate", "m.toml").err
    assert "read at 200 MPa, outside" in spinward("derate", "m.toml", "--life=640000").err
