"""Damping in the shaft and in seats, and the seats themselves, in modes and in steady running."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from spinward import evaluate
from spinward.errors import InputError
from tests.models.dynamics.damping_oracle import DampingOracle
from tests.models.dynamics.general_oracle import long_axis
from tests.models.dynamics.random_machines import (
    as_document,
    general_machine,
    random_machine,
    with_shaft_damping,
)
from tests.models.dynamics.simple_machines import jeffcott
from tests.support import build, critical_roots, example, one, outputs, response_at, roots_at

FIXED = ("mass_damping", "stiffness_damping")
ROTATING = ("rotating_damping",)
LOSS = ("rotating_loss_factor",)


def supports_of(machine):
    return [*machine["bearing"], *([machine["mounts"]] if "mounts" in machine else [])]


def machine_of(seed, kind, keys, seats=True):
    """On viscous supports, at a speed at which no section's damping is heavy."""
    make = general_machine if kind in ("uncoupled", "anisotropic") else random_machine
    machine = with_shaft_damping(make(seed, kind), seed, keys, seats)
    for support in supports_of(machine):
        support["loss_factor"] = 0.0
    return machine | {"operation": {"speed": 300.0}}


def upper(roots):
    return roots.real + 1j * abs(roots.imag)


@pytest.mark.parametrize("keys", [(), FIXED, ROTATING, FIXED + ROTATING])
@pytest.mark.parametrize(
    ("seed", "kind"), [(0, "plain"), (1, "massless shaft"), (2, "rigid bearings"), (1, "uncoupled")]
)
def test_modes_against_the_oracle(seed, kind, keys):
    machine = machine_of(seed, kind, keys)
    actual = upper(roots_at(one(as_document(machine)), 300, 6))
    actual = actual[abs(actual.real) < 0.3 * abs(actual)]
    assert len(actual) >= 3
    assert_allclose(actual, DampingOracle(machine).modes(300.0)[: len(actual)], rtol=1e-6)


@pytest.mark.parametrize(("keys", "tolerance"), [(ROTATING, 1e-6), (LOSS, 2e-3)])
@pytest.mark.parametrize(("seed", "kind"), [(2, "flat rotor"), (1, "uncoupled")])
def test_modes_with_loss_factors_against_the_oracle(seed, kind, keys, tolerance):
    machine = machine_of(seed, kind, keys)
    supports_of(machine)[-1]["loss_factor"] = 0.1
    actual = upper(roots_at(one(as_document(machine)), 300, 4))
    oracle = DampingOracle(machine)
    expected = np.array([oracle.root_near(300.0, root) for root in actual])
    assert len(actual) == 4
    assert_allclose(actual, expected, rtol=tolerance)


@pytest.mark.parametrize("keys", [FIXED, ROTATING])
@pytest.mark.parametrize(("seed", "kind"), [(2, "flat rotor"), (1, "plain"), (1, "uncoupled")])
def test_each_critical_speed_is_a_mode_at_that_speed(seed, kind, keys):
    machine = machine_of(seed, kind, keys)
    supports_of(machine)[-1]["loss_factor"] = 0.1
    document = as_document(machine)
    actual = critical_roots(one(document), 1500.0)
    oracle = DampingOracle(machine)
    expected = [oracle.root_near(root.imag, root) for root in upper(actual)]
    assert len(actual) >= 2
    assert_allclose(upper(actual), expected, rtol=1e-6)
    excited = actual if kind == "uncoupled" else actual[actual.imag > 0]
    first = outputs(document, ["critical.first"])["critical.first"]
    assert first == pytest.approx(abs(excited[0].imag), rel=1e-7)


@pytest.mark.parametrize("keys", [FIXED, ROTATING, LOSS])
@pytest.mark.parametrize(("seed", "kind"), [(0, "plain"), (1, "uncoupled"), (3, "anisotropic")])
def test_steady_orbits_against_the_oracle(seed, kind, keys):
    machine = machine_of(seed, kind, keys)
    oracle = DampingOracle(machine)
    at = machine["body"][0]["at"]
    speeds = [40.0, 130.0, 300.0, 900.0]
    expected = [oracle.bare.at(at, oracle.respond(speed)[0])[0] for speed in speeds]
    assert_allclose(response_at(one(as_document(machine)), at, speeds), expected, rtol=1e-4)


@pytest.mark.parametrize("keys", [FIXED, ROTATING, LOSS])
@pytest.mark.parametrize("ratio", [1, 3])
def test_the_force_in_a_rigid_bearing_against_the_oracle(keys, ratio):
    machine = machine_of(0, "plain", keys)
    first, second = machine["bearing"][:2]
    first |= {"stiffness": np.inf, "tilt_stiffness": 3e3}
    second |= {"stiffness_yy": ratio * 1e6, "stiffness": 1e6, "damping": 3e3}
    machine["mounts"] = machine.get("mounts") and machine["mounts"] | {"loss_factor": 0.5}
    machine = {key: value for key, value in machine.items() if value}
    expected = long_axis(DampingOracle(machine).respond(300.0)[1][:, 0])
    actual = outputs(as_document(machine), ["bearing.1.force"])["bearing.1.force"]
    assert actual == pytest.approx(expected, rel=2e-5)


@pytest.mark.parametrize("keys", [FIXED, ROTATING, LOSS])
def test_a_long_shaft_keeps_its_damping_in_its_small_basis(keys):
    machine = machine_of(1, "uncoupled", keys)
    for section in machine["shaft"]:
        section["elements"] = 100 // len(machine["shaft"])
    oracle = DampingOracle(machine)
    at = machine["body"][0]["at"]
    expected = oracle.bare.at(at, oracle.respond(250.0)[0])[0]
    assert_allclose(response_at(one(as_document(machine)), at, [250.0]), [expected], rtol=1e-4)


@pytest.mark.parametrize("speed", [0, 60, 250])
def test_a_jeffcott_rotor_has_the_roots_of_its_quadratic(speed):
    """m s² + (cn + cr) s + k − iΩ cr = 0, with cr = βk."""
    actual = roots_at(one(jeffcott(damping=40, rotating_damping="0.0005 s")), speed, 2)
    expected = np.roots([10, 40 + 50, 1e5 - 50j * speed])
    assert_allclose(np.sort_complex(1j * actual), np.sort_complex(1j * expected), rtol=1e-8)


def test_the_modes_with_a_rotating_loss_factor_are_never_lost_at_a_critical():
    batch = one(jeffcott(damping=100, rotating_loss_factor=0.1))
    for speed in np.linspace(99, 100.5, 7):
        assert_allclose(np.sort(roots_at(batch, speed, 4).imag), [-100, 100], rtol=0.01)


def test_the_relaxation_of_a_heavily_damped_shaft_is_no_mode_and_no_critical():
    """Seen from outside, it turns at the speed. With βΩ = 2 it would pass for a vibration."""
    document = jeffcott(damping=40, rotating_damping="0.001 s")
    assert len(roots_at(one(document), 2000, 8)) == 2
    assert_allclose(abs(critical_roots(one(document), 3000.0).imag), [100, 100], rtol=0.02)


def test_asking_for_more_modes_than_the_damping_leaves_gives_those_that_there_are():
    document = example("swing-bucket", mounts={"loss_factor": 0})
    for section in document["shaft"]:
        section["stiffness_damping"] = "0.001 s"
    roots = roots_at(one(document), 100, 30)
    assert 4 <= len(roots) < 30


def test_a_seat_is_a_spring_in_series_and_carries_the_uneven_loads():
    """10 kg on the shaft's 100 kN/m and a seat's 300 kN/m, which passes the force on in full."""
    document = jeffcott(speed=50)
    document["body"][0]["seat"] = {"stiffness": "300 N/mm"}
    actual = outputs(document, ["critical.first", "vibration.displacement"])
    force = 10 * 1e-4 * 50**2 / (1 - 50**2 / 7500)
    assert actual["critical.first"] == pytest.approx(7500**0.5)
    assert actual["vibration.displacement"] == pytest.approx(force / 1e5)

    # Far above its own resonance, a soft seat keeps the unbalance of uneven loads off the shaft.
    name = "vibration.transmitted_force"
    document = example("swing-bucket")
    for body in document["body"]:
        body["eccentricity"] = 0
    on_shaft = outputs(document, [name])[name]
    document["body"][1]["seat"] = {"stiffness": "1 N/mm"}
    assert outputs(document, [name])[name] < 0.01 * on_shaft


def test_designs_with_and_without_damping_or_seats_share_a_batch():
    document = jeffcott(speed=50)
    document["body"][0]["seat"] = {"stiffness": "300 N/mm"}
    columns = {
        "body.1.seat.stiffness": [3e5, np.inf, np.inf],
        "shaft.1.stiffness_damping": [0, 0, 0.002],
    }
    actual = evaluate(build(document), columns, ["critical.first"])["critical.first"]
    assert_allclose(actual, [7500**0.5, 100, 100 * (1 - 0.1**2) ** 0.5])


@pytest.mark.parametrize(
    ("seat", "message"),
    [
        ({"rotating_damping": "0.001 s"}, "seat.tilt_stiffness: is missing"),
        ({"stiffness": 0}, "seat.stiffness"),
        ({"stiffness": "1 N/mm", "rotating_loss_factor": 1.5}, "seat.rotating_loss_factor"),
        ({"stiffness": "1 N/mm", "rotating_damping": "5 N*s/m"}, "seat.rotating_damping"),
    ],
)
def test_a_seat_that_makes_no_sense_is_refused(seat, message):
    document = jeffcott()
    document["body"][0]["seat"] = seat
    with pytest.raises(InputError, match=message):
        build(document)
