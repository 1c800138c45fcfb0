"""What a machine file may not say about supports, layers and grades."""

from pathlib import Path

import pytest
import tomli_w

from spinward import InputError, evaluate
from spinward.models.batch import Batch
from spinward.models.machine_file.load import parse_machine
from tests.support import build, example, oscillator

SPEEDS = ["100 rpm", "200 rpm"]
STIFFNESSES = ["1 N/mm", "2 N/mm"]
ONE_MOUNT = {"shear_stiffness": "40 N/mm", "axial_stiffness": "250 N/mm"}
BOLT_CIRCLE = {
    "stiffness": None,
    "tilt_stiffness": None,
    "count": 4,
    "bolt_circle_diameter": "0.2 m",
    "each": ONE_MOUNT,
}


@pytest.mark.parametrize(
    ("mounts", "words"),
    [
        (
            {"stiffness": STIFFNESSES},
            "mounts.stiffness: is a list, so mounts needs speeds or frequencies",
        ),
        ({"speeds": SPEEDS}, "mounts.speeds: has no list"),
        ({"speeds": SPEEDS, "stiffness": STIFFNESSES * 2}, "found 4 values; expected 2"),
        ({"speeds": SPEEDS, "stiffness": []}, "found 0 values; expected 2"),
        (
            {"speeds": SPEEDS[::-1], "stiffness": STIFFNESSES},
            'value 2: found "100 rpm"; the values must rise',
        ),
        ({"speeds": SPEEDS[:1], "stiffness": STIFFNESSES[:1]}, "of 2 or more"),
        (
            {"speeds": [100, 200], "stiffness": STIFFNESSES},
            "mounts.speeds: value 1: found 100, which has no unit",
        ),
        ({"speeds": SPEEDS, "stiffness": ["1 N/mm", "rigid"]}, "mounts.stiffness: value 2"),
        (
            {"speeds": SPEEDS, "frequencies": SPEEDS, "stiffness": STIFFNESSES},
            "can follow only one",
        ),
        ({"stiffness_xx": "1 N/mm", "stiffness_yy": "2 N/mm"}, "mounts.stiffness: has no effect"),
        ({"damping_xx": "1 N*s/m"}, "mounts.damping_yy: is missing"),
        ({"stiffness": "rigid", "stiffness_yy": "2 N/mm"}, 'while mounts.stiffness is "rigid"'),
        (BOLT_CIRCLE | {"stiffness": "1 N/mm"}, r"mounts.stiffness: follows from \[mounts.each\]"),
        (BOLT_CIRCLE | {"count": None}, "mounts.count: is missing"),
        (BOLT_CIRCLE | {"count": 2}, "at least 3"),
    ],
)
def test_bad_mounts(mounts, words):
    with pytest.raises(InputError, match=words):
        build(example("swing-bucket", mounts=mounts))


@pytest.mark.parametrize(
    ("on", "pedestals", "words"),
    [
        ("blok", [{"name": "block"}], 'bearing.1.on: "blok" is no .* Did you mean "block"'),
        ("a", [{"name": "a"}, {"name": "b"}], "pedestal.b: carries no bearing"),
        ("a", [{"name": "a", "on": "b"}, {"name": "b", "on": "a"}], "stand on itself"),
    ],
)
def test_bad_pedestals(on, pedestals, words):
    with pytest.raises(InputError, match=words):
        build(
            oscillator(on=on)
            | {"pedestal": [pedestal | {"mass": "1 kg"} for pedestal in pedestals]}
        )


def test_a_pedestal_without_a_spring_does_not_hold_the_shaft():
    loose = build(oscillator(on="a") | {"pedestal": [{"name": "a", "mass": "1 kg"}]})
    assert "not held" in evaluate(loose)["reason"][0]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"unbalance": [{"at": 0}]}, "Give an amount or a grade"),
        ({"unbalance": [{"at": 0, "grade": 2.5}]}, "has no unit"),
        ({"unbalance": [{"at": 0, "grade": "G1"}], "operation": {}}, "without an operation.speed"),
        ({"operation": {"orders": [2, 1]}}, "must rise"),
        ({"operation": {"orders": 2}}, "expected a list"),
    ],
)
def test_bad_unbalances_and_orders(changes, words):
    with pytest.raises(InputError, match=words):
        build(oscillator() | changes)


def test_a_layer_inside_the_shaft_needs_its_bore():
    document = oscillator()
    document["shaft"][0]["layer"] = [{"diameter": "10 mm", "material": "S355"}]
    with pytest.raises(InputError, match=r"shaft.1.layer.1.bore: found 20 mm"):
        build(document)


@pytest.mark.parametrize(
    "mounts",
    [
        BOLT_CIRCLE,
        {"stiffness": None, "stiffness_xx": "1 N/mm", "stiffness_yy": "2 N/mm"},
        {"speeds": SPEEDS, "stiffness": STIFFNESSES},
    ],
)
def test_an_input_without_effect_cannot_be_varied(mounts):
    with pytest.raises(InputError, match="is no numeric input"):
        evaluate(build(example("swing-bucket", mounts=mounts)), {"mounts.stiffness": [1.0]})


def test_settings_reach_lists_and_layers():
    document = oscillator(speeds=SPEEDS, stiffness=STIFFNESSES)
    document["shaft"][0]["layer"] = [{"diameter": "30 mm", "material": "S355"}]
    settings = {
        "bearing.1.stiffness.2": "5 N/mm",
        "bearing.1.stiffness_yy.1": "7 N/mm",
        "shaft.1.layer.1.diameter": "40 mm",
        "operation.orders": "[1, 2]",
    }
    machine = parse_machine(tomli_w.dumps(document).encode(), Path("machine.toml"), settings)
    batch = Batch(machine, {})
    assert batch.listed("bearing.1.stiffness_xx").tolist() == [[1e3, 5e3]]
    assert batch.listed("bearing.1.stiffness_yy").tolist() == [[7e3, 5e3]]
    assert batch["shaft.1.layer.1.diameter"] == 0.04
    assert machine.series("operation.orders") == (1, 2)
