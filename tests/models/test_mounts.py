"""Mounts that are given one by one."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from spinward import evaluate
from tests.support import build, example, outputs


def test_mounts_on_a_bolt_circle_are_the_sum_of_their_springs():
    one_mount = {
        "shear_stiffness": "40 N/mm",
        "axial_stiffness": "250 N/mm",
        "axial_damping": "50 N*s/m",
    }
    ring = {"count": 3, "bolt_circle_diameter": "160 mm", "each": one_mount}
    on_circle = example("swing-bucket", mounts={"stiffness": None, "tilt_stiffness": None, **ring})
    squares = ((0.08 * np.sin(0.3 + 2 * np.pi * np.arange(3) / 3)) ** 2).sum()
    totals = {"tilt_stiffness": f"{250e3 * squares} N*m/rad", "axial_stiffness": "750 N/mm"}
    totals["tilt_damping"] = f"{50 * squares} N*m*s/rad"
    expected = (
        outputs(example("swing-bucket", mounts=totals)).drop(["status", "reason"]).astype(float)
    )
    actual = outputs(on_circle)
    assert_allclose(actual[expected.index].astype(float), expected, rtol=1e-6)
    assert actual["mounts.tilt_stiffness"] == pytest.approx(250e3 * squares)
    varied = evaluate(build(on_circle), {"mounts.count": [4, 6]}, ["mounts.stiffness"])
    assert list(varied["mounts.stiffness"]) == [160e3, 240e3]
