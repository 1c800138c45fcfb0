"""Ordinary fatigue against plain solutions of the strain-life equation."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from spinward.models.life.rotor import FATIGUE
from tests.support import (
    at_stress,
    example,
    outputs,
)


@pytest.mark.parametrize("nominal", [40, 150, 250])
def test_fatigue_solves_the_strain_life_equation(nominal):
    document = example("swing-bucket")
    document["bucket"]["reference"]["stress_loaded"] = f"{nominal} MPa"
    result = outputs(document, [FATIGUE, "bucket.notch_stress"])
    elastic = 4.74 * nominal

    def strain_range(stress):
        return stress / 70175 + 2 * (stress / (2 * 977)) ** (1 / 0.106)

    strain = elastic / 70175
    if elastic > 2 * 447:
        strain = strain_range(brentq(lambda s: s * strain_range(s) - elastic**2 / 70175, 1, 2000))
    reversals = 2 * result["life.fatigue_cycles"]
    curve = 1466**2 / 70175 * reversals**-0.286 + 1466 * 0.262 * reversals**-0.762
    assert result["bucket.notch_stress"] / 1e6 * strain / 2 == pytest.approx(curve)


def test_glinka_on_the_cyclic_curve():
    document = example("swing-bucket", life={"notch_rule": "glinka"})
    document["bucket"]["reference"]["stress_loaded"] = "250 MPa"

    def strain(stress):
        return stress / 70175 + (stress / 977) ** (1 / 0.106)

    def energy(stress):
        return stress * strain(stress) - quad(strain, 0, stress)[0]

    amplitude = strain(brentq(lambda s: energy(s) - (4.74 * 125) ** 2 / 2 / 70175, 1, 900))
    result = outputs(document, [FATIGUE, "bucket.notch_stress"])
    curve = 1466**2 / 70175 * (2 * result[FATIGUE]) ** -0.286
    curve += 1466 * 0.262 * (2 * result[FATIGUE]) ** -0.762
    assert result["bucket.notch_stress"] / 1e6 * amplitude == pytest.approx(curve)


@pytest.mark.parametrize("stress", [300, 346, 420])
def test_strain_life_is_near_the_handbook_curve(stress):
    handbook = 14.86 - 5.80 * np.log10(stress / 6.895)
    life = outputs(at_stress(stress), [FATIGUE])[FATIGUE]
    assert np.log10(life) == pytest.approx(handbook, abs=0.41)
