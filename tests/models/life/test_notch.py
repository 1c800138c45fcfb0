"""The notch rules against the source's figures and their own definitions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

from spinward.models.life.notch import makhutov
from tests.support import (
    example,
    outputs,
)


def tensile_stress(strain):
    return 70175 * strain if strain < 447 / 70175 else 447 * (strain * 70175 / 447) ** 0.0672


def test_notch_factors_of_the_source():
    factors = makhutov(np.array([4.74]), np.array([116.18 / 447]), np.array([0.0672]))
    stress = factors.stress[0]
    assert_allclose([stress, factors.strain[0], stress * 116.18], [3.926, 5.217, 456.1], rtol=5e-4)


def test_an_elastic_notch_keeps_its_factor_up_to_yield():
    factors = makhutov(np.array([4.0]), np.array([0, 0.1, 0.25, 0.25 + 1e-9]), np.array([0.1]))
    assert_allclose([factors.stress, factors.strain], 4, rtol=1e-8)


@pytest.mark.parametrize("nominal", [80, 116.18, 300])
def test_neuber_keeps_the_product_and_glinka_the_energy(nominal):
    elastic, roots = 4.74 * nominal, {}
    for rule in ("neuber", "glinka"):
        document = example("swing-bucket", life={"notch_rule": rule})
        document["bucket"]["reference"]["stress_loaded"] = f"{nominal} MPa"
        result = outputs(document, ["bucket.strain_factor", "bucket.notch_stress"])
        roots[rule] = result["bucket.strain_factor"] * nominal / 70175
        assert result["bucket.notch_stress"] / 1e6 == pytest.approx(tensile_stress(roots[rule]))
    assert roots["neuber"] * tensile_stress(roots["neuber"]) == pytest.approx(elastic**2 / 70175)
    energy = quad(tensile_stress, 0, roots["glinka"], points=[447 / 70175])[0]
    assert energy == pytest.approx(elastic**2 / 2 / 70175)
