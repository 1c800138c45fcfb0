"""How much rotating damping a machine bears, and the warning where it gives none."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from spinward import evaluate
from spinward.models.dynamics.outputs import stability
from spinward.models.evaluation import analyze
from tests.models.dynamics.damping_oracle import DampingOracle
from tests.models.dynamics.random_machines import (
    as_document,
    general_machine,
    random_machine,
    with_shaft_damping,
)
from tests.models.dynamics.simple_machines import cross_coupled_oscillator, jeffcott
from tests.support import build, example, one, oscillator, outputs

TIME = "stability.bearable_rotating_damping"
LOSS = "stability.bearable_rotating_loss_factor"
ONSET = "stability.stable_up_to"
CODE = "rotating-damping-not-given"


def bearable(document):
    return outputs(document, [TIME, LOSS])[[TIME, LOSS]].to_numpy(float)


def unproven(document):
    caveats = analyze(one(document), [stability.MODEL]).caveats
    return [caveat for caveat in caveats if caveat.code == CODE]


@pytest.mark.parametrize("fixed", [0, 5, 400, 3000])
@pytest.mark.parametrize("speed", [101, 300, 5000])
def test_a_jeffcott_rotor_bears_what_the_closed_form_says(fixed, speed):
    """From Ω = ωn (1 + cn/cr), with cr = βk or ηk/(Ω − ωn)."""
    expected = [fixed / 1e5 / (speed / 100 - 1), fixed * 100 / 1e5]
    assert_allclose(bearable(jeffcott(speed, fixed)), expected, rtol=1e-6)


@pytest.mark.parametrize(
    "table",
    [
        {"speeds": ["0 rad/s", "1000 rad/s"], "damping": ["40 N*s/m", "40 N*s/m"]},
        {"frequencies": ["0 rad/s", "200 rad/s"], "damping": ["20 N*s/m", "60 N*s/m"]},
        {"damping_xx": "40 N*s/m", "damping_yy": "40.000001 N*s/m"},
        {"damping": "50 N*s/m", "stiffness_xy": "1 N/mm", "stiffness_yx": "-1 N/mm"},
    ],
)
def test_the_closed_form_holds_on_the_general_routes(table):
    document = jeffcott(300)
    document["bearing"][2] = {"at": "200 mm", **table}
    assert_allclose(bearable(document), [2e-4, 0.04], rtol=1e-4)


def test_the_worst_speed_need_not_be_the_top():
    """The fixed damper is weakest at 200 rad/s, where it bears c ωn/k."""
    document = jeffcott(400)
    speeds = [f"{speed} rad/s" for speed in (0, 200, 400)]
    damping = [f"{value} N*s/m" for value in (60, 20, 60)]
    document["bearing"][2] = {"at": "200 mm", "speeds": speeds, "damping": damping}
    assert bearable(document)[1] == pytest.approx(0.02, rel=1e-3)


@pytest.mark.parametrize("fixed", [0, 40])
def test_below_the_first_forward_critical_it_bears_any(fixed):
    assert np.isposinf(bearable(jeffcott(99, fixed))).all()
    assert unproven(jeffcott(99, fixed)) == []


def test_a_shaft_that_does_not_bend_bears_any():
    assert np.isposinf(bearable(oscillator())).all()


def test_a_machine_that_is_unstable_as_it_is_bears_none():
    assert (bearable(cross_coupled_oscillator(600, (0, 50))) == 0).all()
    assert unproven(cross_coupled_oscillator(600, (0, 50))) == []


def test_it_does_not_depend_on_the_rotating_damping_that_the_file_gives():
    """So a search still has its slope where that damping makes the design unstable."""
    document = jeffcott(300, 40, rotating_damping="0.01 s", stiffness_damping="0.0001 s")
    assert_allclose(bearable(document), [2.5e-4, 0.05], rtol=1e-6)
    assert unproven(document) == []


@pytest.mark.parametrize("ratio", [1, 1.05])
@pytest.mark.parametrize("seed", [0, 2, 4])
def test_the_oracle_is_stable_with_a_little_less_and_unstable_with_a_little_more(seed, ratio):
    machine = with_shaft_damping(random_machine(seed, "plain"), seed, (), seats=True)
    machine["housing"] = {"at": 0.05, "mass": 8.0, "diametral_inertia": 0.05}
    machine["mounts"] = {
        **{"at": 0.02, "stiffness": 2e5, "stiffness_yy": ratio * 2e5, "tilt_stiffness": 2e4},
        **{"damping": 10.0, "tilt_damping": 0.0, "loss_factor": 0.01},
    }
    machine["operation"] = {"speed": 900.0}

    def with_damping(key, value):
        shaft = [section | {key: value} for section in machine["shaft"]]
        bodies = [
            body | {"seat": body["seat"] | {key: value}} if "seat" in body else body
            for body in machine["body"]
        ]
        return machine | {"shaft": shaft, "body": bodies}

    time, loss_factor = bearable(as_document(machine))
    for key, value in (("rotating_damping", time), ("rotating_loss_factor", loss_factor)):
        more = with_damping(key, 1.02 * value)
        # The unstable range may be narrow, so the oracle is told where to look.
        worst_speed = 1.002 * outputs(as_document(more), [ONSET])[ONSET]
        assert worst_speed < 900
        assert DampingOracle(more).grows(worst_speed)
        less = DampingOracle(with_damping(key, 0.99 * value))
        assert not any(less.grows(speed) for speed in (worst_speed, *np.geomspace(50, 900, 10)))


def test_on_anisotropic_supports_a_mode_that_the_damping_stiffens_is_not_missed():
    """Its frequency rises by 5 % on the way to its threshold, in a narrow range of speeds."""
    machine = with_shaft_damping(general_machine(27, "uncoupled"), 27, (), seats=True)
    time, _ = bearable(as_document(machine))
    for factor, is_stable in ((0.98, True), (1.03, False)):
        for part in (*machine["shaft"], *(body["seat"] for body in machine["body"][:2])):
            part["rotating_damping"] = factor * time
        oracle = DampingOracle(machine)
        speeds = np.linspace(850, machine["operation"]["speed"], 12)
        assert any(oracle.grows(speed) for speed in speeds) != is_stable


def test_it_rises_smoothly_with_the_mounts_damping_and_puts_the_onset_at_the_speed():
    machine = build(example("swing-bucket"))
    columns = {"mounts.loss_factor": np.linspace(0, 0.2, 11)}
    table = evaluate(machine, columns, [TIME, LOSS])
    for name in (TIME, LOSS):
        steps = np.diff(table[name])
        assert table[name][0] == 0
        assert_allclose(steps, steps.mean(), rtol=0.1)
    columns |= {f"shaft.{name}.rotating_damping": table[TIME] for name in ("motor", "neck")}
    margins = evaluate(machine, columns, ["stability.margin"])["stability.margin"]
    assert_allclose(margins[1:], 0, atol=1e-6)


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (jeffcott(300, 40), "rotating_damping up to 0.0002 s, or rotating_loss_factor up to 0.04."),
        (jeffcott(300), "It bears none"),
        (oscillator(), "it bears any"),
    ],
)
def test_above_a_critical_one_warning_says_that_stability_is_not_proven(document, words):
    (caveat,) = unproven(document)
    assert "not proven" in caveat.text
    assert words in caveat.text
    assert set(caveat.outputs) == {
        f"stability.{name}" for name in ("margin", "stable_up_to", "log_decrement")
    }


@pytest.mark.parametrize(("stiffness", "count"), [("rigid", 1), ("5000 N/mm", 0)])
def test_damping_in_a_rigid_seat_proves_nothing(stiffness, count):
    document = jeffcott(300, 400)
    document["body"][0]["seat"] = {"stiffness": stiffness, "rotating_loss_factor": 0.05}
    assert len(unproven(document)) == count


@pytest.mark.parametrize(("stiffness", "count"), [("rigid", 1), ("5000 N*m/rad", 0)])
def test_nor_does_damping_in_a_rigid_coupling(stiffness, count):
    document = jeffcott(300, 400)
    joint = {"length": "20 mm", "diameter": "10 mm", "rotating_loss_factor": 0.05}
    joint["coupling"] = {"stiffness": "rigid", "tilt_stiffness": stiffness}
    document["shaft"].append(joint)
    document["body"].append({"at": "420 mm", "mass": "0.1 kg"})
    assert len(unproven(document)) == count
