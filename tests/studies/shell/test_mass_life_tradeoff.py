"""The shell's mass against the retirement limit, against closed forms."""

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import brentq

from tests.studies.shell.support import FACTOR_LOG_STD, breach_probability
from tests.support import example, outputs

LIFE_LOG_STD_BY_CASE = {"As stated": 0.5, "Half the scatter": 0.25, "No scatter": 0}


def ring_mass(thickness):
    """Of the shell of 304 that the study chooses: 150 mm high, its inner radius 220 mm."""
    return 7900 * np.pi * 0.15 * thickness * (0.44 + thickness)


def example_output(name, inputs):
    machine = example("swing-bucket", containment={"material": "304"})
    return outputs(machine, [name], **inputs).iloc[0]


def test_the_accident_basis_at_each_limit_and_scatter(lognormal_study):
    at_limits = lognormal_study.summary["shell"]["worth"]["at_limits"]
    low_factor = np.exp(FACTOR_LOG_STD * stats.norm.ppf(0.01) - FACTOR_LOG_STD**2 / 2)
    assert len(at_limits) == 4
    for designs in at_limits:
        for case, life_log_std in LIFE_LOG_STD_BY_CASE.items():
            life_quantile = 1e4 * np.exp(life_log_std * stats.norm.ppf(1 - 0.99**0.25))
            allowed_stress = 200 * (life_quantile / designs["limit"]) ** (1 / 6)
            wall_scale = (200 - 29.77) / (allowed_stress - 29.77)
            inputs = {"bucket.wall_scale": [wall_scale], "containment.model_factor": low_factor}
            thickness = example_output("containment.required_thickness", inputs)
            exact = {"mass": ring_mass(thickness), "size": wall_scale}
            assert designs["cases"][case] == pytest.approx(exact, rel=2e-3)


def test_the_risk_basis_keeps_the_allowed_risk(lognormal_study):
    curve = lognormal_study.summary["shell"]["worth"]["risk"]["As stated"]
    for limit, mass in zip(curve["limit"][8::4], curve["mass"][8::4], strict=True):
        fails_early = 1 - stats.norm.sf(np.log(limit / 1e4) / 0.5) ** 4
        thickness = brentq(lambda t, mass=mass: ring_mass(t) - mass, 0, 1)
        margin = example_output("containment.margin", {"containment.thickness": [thickness]})
        assert fails_early * breach_probability(margin) == pytest.approx(0.003, rel=0.2)
