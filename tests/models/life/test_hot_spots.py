"""The hot spots: their nominal stress, their state of stress and their strength."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from spinward import InputError
from spinward.models.life.rotor import CREEP, FATIGUE
from tests.support import (
    at_stress,
    build,
    example,
    outputs,
)

FLOOR_HOT_SPOT = {
    "name": "floor",
    "concentration": 2,
    "stress_empty": "9 MPa",
    "stress_loaded": "240 MPa",
}


def test_nominal_stress_scales_with_speed_load_and_wall():
    design = {"operation.speed": [2350 * np.pi / 30], "bucket.load": 0.4, "bucket.wall_scale": 2}
    result = outputs(example("swing-bucket"), ["bucket.nominal_stress"], **design)
    assert result["bucket.nominal_stress"] == pytest.approx((29.77e6 + 86.41e6 / 4) / 4)


@pytest.mark.parametrize(
    ("second", "third", "chi"), [(0, 0, 1), (0.5, 0.2, 1), (-0.2, 0, 0.8), (1, 0, 1)]
)
def test_multiaxial_stress(second, third, chi):
    document = at_stress(440) | {"life": {"stress_state": "multiaxial"}}
    document["bucket"] |= {"second_stress_ratio": second, "third_stress_ratio": third}
    constants = {"yield_ratio": chi, "creep_fatigue": {"critical_damage": 0.01}}
    document["materials"]["7075-T73"] |= constants
    stresses = 440 * np.array([1, second, third])
    mises = np.sqrt(1.5 * ((stresses - stresses.mean()) ** 2).sum())
    equivalent = chi * mises + (1 - chi) * 440
    rv = 2 / 3 * 1.33 + 3 * 0.34 * (stresses.mean() / equivalent) ** 2
    critical, k = 0.01 * 513**2 / (equivalent**2 * rv), 54.1
    hours = (1 - (1 - critical) ** k) / k * (2 * 70175 * 1.53 / rv / equivalent**2) ** 19.2
    result = outputs(document, [CREEP, FATIGUE])
    assert result[CREEP] == pytest.approx(
        hours * (646 / equivalent) ** 14.7 * 3600 / (120 + 10 / k)
    )
    plain = max(440 * np.sqrt(1 - 0.33 * (second + third)), mises)  # It has the same σ ε.
    assert result[FATIGUE] == pytest.approx(outputs(at_stress(plain), [FATIGUE])[FATIGUE])


def test_each_hot_spot_has_its_own_life_and_the_worst_counts():
    both = outputs(example("swing-bucket", bucket={"hot_spot": [FLOOR_HOT_SPOT]}))
    alone = example("swing-bucket", bucket={"concentration": 2})
    alone["bucket"]["reference"] |= {"stress_empty": "9 MPa", "stress_loaded": "240 MPa"}
    floor = outputs(alone)
    assert both["bucket.hot_spot.floor.cycles"] == floor["life.cycles"] > 167.3
    assert both["bucket.hot_spot.floor.notch_stress"] == floor["bucket.notch_stress"]
    assert both["life.cycles"] == pytest.approx(167.26, rel=1e-4)
    weak = outputs(
        example("swing-bucket", bucket={"hot_spot": [FLOOR_HOT_SPOT | {"strength_factor": 0.8}]})
    )
    assert weak["life.cycles"] == weak["bucket.hot_spot.floor.cycles"] < 167
    assert weak["bucket.nominal_stress"] == pytest.approx(240e6)


def test_a_strength_factor_is_a_material_with_every_strength_scaled():
    weak = example("swing-bucket", bucket={"strength_factor": 0.9})
    keys = {"yield_strength": 447, "calibration_yield": 447, "youngs_modulus": 70175}
    laws = {
        "creep_fatigue": {"damage_strength": 1.53, "creep_strength": 646},
        "fatigue": {"strength_coefficient": 1466, "cyclic_strength": 977},
    }

    def scaled(values):
        return {key: f"{0.9 * value} MPa" for key, value in values.items()}

    material = scaled(keys) | {table: scaled(values) for table, values in laws.items()}
    names = [CREEP, FATIGUE, "bucket.notch_stress"]
    expected = outputs(example("swing-bucket", materials={"7075-T73": material}), names)
    assert_allclose(outputs(weak, names)[names].astype(float), expected[names].astype(float))


def test_a_bucket_may_have_further_hot_spots_alone():
    reference = {"speed": "4700 rpm", "load": "0.8 kg"}
    spots = {"hot_spot": [FLOOR_HOT_SPOT], "reference": reference}
    result = outputs(example("swing-bucket", bucket=spots | {"concentration": None}))
    assert result["life.cycles"] == result["bucket.hot_spot.floor.cycles"]
    with pytest.raises(InputError, match=r"bucket\.concentration: has no effect"):
        build(example("swing-bucket", bucket=spots))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"second_stress_ratio": 0.3}, 'only 0 while life.stress_state is "uniaxial"'),
        ({"hot_spot": [FLOOR_HOT_SPOT, FLOOR_HOT_SPOT]}, "duplicate name"),
        ({"hot_spot": [FLOOR_HOT_SPOT], "reference": None}, "bucket.reference: is missing"),
        (
            {"hot_spot": [FLOOR_HOT_SPOT | {"stress_empty": "241 MPa"}]},
            "floor.stress_loaded: found 240",
        ),
    ],
)
def test_contradictory_hot_spots_are_refused(changes, words):
    with pytest.raises(InputError, match=words):
        build(example("swing-bucket", bucket=changes))
