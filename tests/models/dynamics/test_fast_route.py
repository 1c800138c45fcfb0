"""The fast route against a plain dense solve, on seeded random machines."""

import copy

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar

from spinward import evaluate
from tests.models.dynamics.isotropic_oracle import IsotropicOracle
from tests.models.dynamics.random_machines import KINDS, as_document, random_machine
from tests.support import build, critical_roots, one, outputs, response_at, roots_at

TOLERANCE = 1e-6


@pytest.fixture(params=[(s, kind) for kind in KINDS for s in range(8)], ids="{0[1]} {0[0]}".format)
def machine(request):
    return random_machine(*request.param)


def orbit(oracle, machine, speed):
    highest = max(body["at"] for body in machine["body"])
    return oracle.on_shaft(highest)[0] @ oracle.respond(speed)[0]


def test_response(machine):
    oracle = IsotropicOracle(machine)
    speeds = np.geomspace(10, 3000, 25)
    actual = response_at(one(as_document(machine)), machine["body"][0]["at"], speeds)
    assert_allclose(actual, [orbit(oracle, machine, speed) for speed in speeds], rtol=TOLERANCE)


def test_forces(machine):
    forces = IsotropicOracle(machine).respond(machine["operation"]["speed"])[1]
    bearings = forces[: 2 * len(machine["bearing"]) : 2]
    names = [f"bearing.{number + 1}.force" for number in range(len(bearings))]
    of_mounts = ["mounts.moment"] if "mounts" in machine else []
    actual = outputs(as_document(machine), [*names, "vibration.transmitted_force", *of_mounts])
    assert_allclose(actual[names].astype(float), abs(bearings), rtol=TOLERANCE)
    into_frame = forces[-2] if "mounts" in machine else bearings.sum()
    assert actual["vibration.transmitted_force"] == pytest.approx(abs(into_frame), rel=TOLERANCE)
    if "mounts" in machine:
        assert actual["mounts.moment"] == pytest.approx(abs(forces[-1]), rel=TOLERANCE)


def test_critical_speeds(machine):
    oracle = IsotropicOracle(machine)
    actual = critical_roots(one(as_document(machine)), 4000).imag
    assert_allclose(actual[actual > 0], oracle.criticals(4000, 1), rtol=TOLERANCE)
    assert_allclose(-actual[actual < 0], oracle.criticals(4000, -1), rtol=TOLERANCE)


def test_each_mode_is_a_root_with_the_damper_of_its_own_frequency(machine):
    oracle = IsotropicOracle(machine)
    speed = machine["operation"]["speed"]
    actual = roots_at(one(as_document(machine)), speed, 4)
    assert len(actual) >= 2
    for root in actual:
        assert abs(oracle.roots(speed, abs(root.imag)) / root - 1).min() < TOLERANCE


def test_no_mode_is_missed(machine):
    for support in (*machine["bearing"], machine.get("mounts", {})):
        support["loss_factor"] = 0.0
    speed = machine["operation"]["speed"]
    roots = IsotropicOracle(machine).roots(speed, 1.0)
    actual = roots_at(one(as_document(machine)), speed, 4)
    assert_allclose(actual, roots[abs(roots.imag).argsort()][:4], rtol=TOLERANCE)


def test_peak_is_the_true_maximum(machine):
    oracle = IsotropicOracle(machine)
    top = machine["operation"]["speed"]
    actual = outputs(as_document(machine), ["vibration.peak_displacement"])[
        "vibration.peak_displacement"
    ]
    criticals = oracle.criticals(top, 1)
    if len(criticals) and not (oracle.c.any() or oracle.h.any()):
        assert actual == np.inf
        return
    speeds = np.union1d(np.geomspace(1, top, 500), criticals)
    values = np.array([abs(orbit(oracle, machine, speed)) for speed in speeds])
    best = values.max()
    for i in np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] > values[2:])) + 1:
        closer = minimize_scalar(
            lambda speed: -abs(orbit(oracle, machine, speed)), speeds[i - 1 : i + 2].tolist()
        )
        best = max(best, -closer.fun)
    assert actual == pytest.approx(best, rel=TOLERANCE)


@pytest.mark.parametrize("kind", ["plain", "massless shaft", "rigid bearings"])
@pytest.mark.parametrize("seed", range(3))
def test_a_batch_whose_stations_change_order(seed, kind):
    machine = random_machine(seed, kind)
    length = machine["body"][0]["at"]
    machine["body"].append(machine["body"][0] | {"mass": 1.0})
    path = f"body.{len(machine['body'])}.at"
    # It passes every bearing, step and other body, and also stands exactly on a bearing.
    places = np.append(np.linspace(0, length, 13), machine["bearing"][0]["at"])
    places = np.random.default_rng(seed).permutation(places)
    names = ["vibration.displacement", "bearing.1.force", "critical.first"]
    actual = evaluate(build(as_document(machine)), {path: places}, names)
    for place, (_, row) in zip(places, actual.iterrows(), strict=True):
        design = copy.deepcopy(machine)
        design["body"][-1]["at"] = place
        oracle = IsotropicOracle(design)
        speed = machine["operation"]["speed"]
        expected = abs(orbit(oracle, design, speed)), abs(oracle.respond(speed)[1][0])
        assert_allclose(
            [row["vibration.displacement"], row["bearing.1.force"]], expected, TOLERANCE
        )
        critical = row["critical.first"]
        assert abs(oracle.roots(critical, critical).imag / critical - 1).min() < TOLERANCE
