"""The shell against its formulas, written out by hand."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from spinward.models.containment import MODEL
from spinward.models.evaluation import analyze
from tests.support import example, one, outputs


def shell(**changes):
    """Every containment output of the example with these changes to its shell."""
    analysis = analyze(one(example("swing-bucket", containment=changes)), [MODEL])
    return pd.Series(analysis.values)


def test_swing_bucket_figures():
    names = [f"containment.{key}" for key in ("energy", "margin", "mass", "required_thickness")]
    assert_allclose(shell()[names].astype(float), [5245.5, 1.1776, 16.647, 8.385e-3], rtol=1e-3)


@pytest.mark.parametrize(
    ("material", "strength", "ultimate", "density"),
    [
        ("S235", 235, 360, 7850),
        ("S355", 355, 470, 7850),
        ("304", 205, 515, 7900),
        ("5083-H111", 110, 270, 2660),
        ("6061-T6", 276, 310, 2700),
        ("polycarbonate", 63, 70, 1200),
    ],
)
@pytest.mark.parametrize("contact", [0.01, 0.06])
def test_both_capacities(material, strength, ultimate, density, contact):
    changes = {"material": material, "contact_diameter": f"{contact} m", "model_factor": 0.8}
    changes["perforation_law"] = "sri"
    result = shell(**changes)
    volume = np.pi * (0.23**2 - 0.22**2) * 0.15
    perforation = ultimate * 1e6 * contact * (42.7e-4 + min(0.15, 8 * contact) * 0.01) / 10.3
    stretching = (strength + ultimate) / 2 * 1e6 * 0.035 * 0.25 * volume
    assert result["containment.capacity"] == pytest.approx(0.8 * min(perforation, stretching))
    assert result["containment.mass"] == pytest.approx(density * volume)
    thickness = f"{result['containment.required_thickness']} m"
    assert shell(**changes, thickness=thickness)["containment.margin"] == pytest.approx(1)


def test_the_stretch_is_at_most_a_third_of_the_elongation():
    name = "containment.stretching_capacity"
    assert shell(stretch_strain=0.5)[name] / shell()[name] == pytest.approx(0.22 / 3 / 0.035)


def test_a_shell_in_the_path_of_the_buckets_has_no_numbers():
    result = outputs(example("swing-bucket"), **{"containment.inner_radius": [0.19]})
    assert result.filter(like="containment.").isna().all()
    assert "buckets' path" in result["reason"]


def test_overspeed_squares_into_the_energy():
    assert shell(overspeed=1.2)["containment.energy"] == pytest.approx(1.44 * 5245.5, rel=1e-4)


def test_the_comparison_formulas_are_for_steel():
    result = shell()
    assert result["containment.brl_margin"] * 5245.5 == pytest.approx(1.44e9 * 34e-5**1.5, rel=1e-4)
    plug = np.pi * 0.034 * 1300e6 * 1e-4
    assert result["containment.shear_plug_margin"] * 5245.5 == pytest.approx(plug, rel=1e-4)
    assert "containment.brl_margin" not in shell(material="6061-T6")
