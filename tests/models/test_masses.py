"""Masses and the sag of the mounts, against sums by hand."""

import numpy as np
import pytest
from scipy.integrate import quad

from spinward.models.evaluation import analyze
from tests.models.caveat_support import caveats_by_code
from tests.support import example, one, outputs


def test_sag_is_the_carried_weight_over_the_axial_stiffness():
    mass = 7850 * np.pi / 4 * (0.025**2 * 0.16 + 0.02**2 * 0.06) + 2.5 + 3.5 + 9 + 4 * 1.62
    assert outputs(example("swing-bucket"))["mounts.sag"] == pytest.approx(mass * 9.80665 / 120e3)
    stiffer = example("swing-bucket", mounts={"axial_stiffness": "600 N/mm"})
    assert outputs(stiffer)["mounts.sag"] == pytest.approx(mass * 9.80665 / 600e3)


def test_mass_of_a_hollow_cone():
    document = example("swing-bucket")
    solid = outputs(document)["rotor.mass"]
    document["shaft"][1] |= {"end_diameter": "12 mm", "bore": "10 mm", "end_bore": "4 mm"}
    lost = quad(lambda x: 20**2 - (20 - 8 * x) ** 2 + (10 - 6 * x) ** 2, 0, 1)[0] * 1e-6
    assert solid - outputs(document)["rotor.mass"] == pytest.approx(7850 * np.pi / 4 * 0.06 * lost)


def test_an_impossible_inertia_is_named_with_both_values():
    document = example("pico21")
    document["operation"]["speed"] = "5 Hz"  # Under its first critical, nothing else is in doubt.
    assert not caveats_by_code(document)
    document["body"][0] |= {"polar_inertia": "425 kg*mm^2", "diametral_inertia": "93 kg*mm^2"}
    (caveat,) = analyze(one(document)).caveats
    assert caveat.code == "impossible-inertia"
    assert all(part in caveat.text for part in ("body.armature", "425", "93"))
