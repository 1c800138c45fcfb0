"""What must hold for every choice of laws, whatever the numbers."""

from functools import cache
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spinward import evaluate
from tests.support import build, example, sn_curve

MATERIAL = "materials.7075-T73"
LIVES = ["life.cycles", "life.fatigue_cycles", "life.creep_fatigue_cycles"]
CHOICES = list(
    product(
        ["swing-bucket", "fixed-angle"],
        ["makhutov", "neuber", "glinka"],
        [("coupled", "constant"), ("coupled", "relaxing"), ("summed", "constant")],
        ["uniaxial", "multiaxial"],
        [None, "weibull", "random-fatigue-limit"],
    )
)


@cache
def machine(name, rule, damage, state, distribution):
    life = {"notch_rule": rule, "damage_law": damage[0], "notch_stress": damage[1]}
    duty = [{"share": 0.4}, {"share": 0.6, "speed_share": 0.9, "load_share": 1.2}]
    document = example(name, life=life | {"stress_state": state}, duty=duty, containment=None)
    document["operation"]["hold"] = "120 s"
    if "bucket" in document:
        spot = {"concentration": 2, "stress_empty": "60 MPa", "stress_loaded": "200 MPa"}
        ratios = {"second_stress_ratio": 0.4, "third_stress_ratio": -0.1}
        document["bucket"]["hot_spot"] = [spot | (ratios if state == "multiaxial" else {})]
    laws = {"creep_fatigue": {"critical_damage": 0.05}}
    if distribution:
        limit = {"limit": "150 MPa", "limit_scale": 0.1} if "limit" in distribution else {}
        laws["sn_curve"] = sn_curve(distribution=distribution, **limit)
    return build(document | {"materials": {"7075-T73": laws}})


def lives_along(built, path, factors, design):
    values = design.get(path, built.inputs[path].value or 1) * factors
    result = evaluate(built, design | {path: values}, LIVES)
    assert (result["status"] == "ok").all(), result["reason"].max()
    return result[LIVES].to_numpy()


@settings(max_examples=80)
@given(
    st.sampled_from(CHOICES),
    st.floats(0.5, 1.9),
    st.floats(0.05, 2),
    st.sampled_from([0.0, 1.0, 5000.0]),
    st.floats(-4, 2),
)
def test_life_never_rises_with_use_and_never_falls_with_strength(choice, speed, load, hold, score):
    built = machine(*choice)
    design = {
        "operation.speed": built.inputs["operation.speed"].value * speed,
        f"{built.carrier}.load": load,
        "operation.hold": hold,
        f"{built.carrier}.creep_fatigue_score": score,
    }
    factors = np.geomspace(0.3, 3, 60)
    uses = ["operation.speed", f"{built.carrier}.load", "operation.hold", "operation.run_up"]
    for path in (*uses, "duty.2.load_share", "duty.2.hold"):
        lives = lives_along(built, path, factors, design)
        assert (lives[1:] <= lives[:-1] * (1 + 1e-6)).all(), path
    strengths = ["yield_strength", "ultimate_strength", "fatigue.strength_coefficient"]
    strengths += ["creep_fatigue.creep_strength", "creep_fatigue.damage_strength"]
    for path in (*(f"{MATERIAL}.{key}" for key in strengths), f"{built.carrier}.strength_factor"):
        lives = lives_along(built, path, factors, design)
        assert (lives[1:] >= lives[:-1] * (1 - 1e-6)).all(), path


def test_nothing_overflows_from_1_rpm_to_far_beyond_burst():
    speeds = np.geomspace(1, 1e8, 300) * np.pi / 30
    for choice in CHOICES:
        names = [*LIVES, "life.running_time", f"{machine(*choice).carrier}.notch_stress"]
        result = evaluate(machine(*choice), {"operation.speed": speeds}, names)
        assert np.isfinite(result[names].to_numpy()).all(), choice
        assert (result["life.cycles"].iloc[0] > 1e20, result["life.cycles"].iloc[-1]) == (True, 0)


@pytest.mark.parametrize("notch", ["constant", "relaxing"])
def test_a_bucket_without_any_stress_never_fails(notch):
    document = example("swing-bucket", bucket={"load": 0}, life={"notch_stress": notch})
    document["bucket"]["reference"]["stress_empty"] = 0
    assert (evaluate(build(document), None, LIVES)[LIVES] > 1e299).all(axis=None)


@settings(max_examples=30)
@given(
    st.sampled_from(["swing-bucket", "fixed-angle"]),
    st.sampled_from(["S235", "304", "5083-H111", "polycarbonate"]),
    st.floats(0.002, 0.3),
    st.floats(-1, 6),
)
def test_margin_rises_with_thickness(name, material, contact, log_speed):
    built = build(example(name, containment={"material": material}))
    designs = {"containment.thickness": np.geomspace(1e-4, 0.3, 80)}
    designs |= {"containment.contact_diameter": contact, "operation.speed": 10**log_speed}
    designs |= {"containment.height": 0.35}  # It covers the widest contact.
    margins = evaluate(built, designs, ["containment.margin"])["containment.margin"]
    assert np.isfinite(margins).all()
    assert (np.diff(margins) > 0).all()
