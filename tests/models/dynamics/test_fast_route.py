"""The fast route against a plain dense solve, on seeded random machines."""

import copy

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar

from spinward import evaluate
from tests.models.dynamics.dense import Dense
from tests.models.dynamics.random_machines import KINDS, as_document, random_machine
from tests.support import build, critical_roots, one, outputs, response_at, roots_at

TOLERANCE = 1e-6


@pytest.fixture(params=[(s, kind) for kind in KINDS for s in range(8)], ids="{0[1]} {0[0]}".format)
def machine(request):
    return random_machine(*request.param)


def orbit(dense, machine, speed):
    highest = max(body["at"] for body in machine["body"])
    return dense.on_shaft(highest)[0] @ dense.respond(speed)[0]


def test_response(machine):
    dense, speeds = Dense(machine), np.geomspace(10, 3000, 25)
    found = response_at(one(as_document(machine)), machine["body"][0]["at"], speeds)
    assert_allclose(found, [orbit(dense, machine, speed) for speed in speeds], rtol=TOLERANCE)


def test_forces(machine):
    forces = Dense(machine).respond(machine["operation"]["speed"])[1]
    found = outputs(as_document(machine))
    bearings = forces[: 2 * len(machine["bearing"]) : 2]
    names = [f"bearing.{number + 1}.force" for number in range(len(bearings))]
    assert_allclose(found[names].astype(float), abs(bearings), rtol=TOLERANCE)
    into_frame = forces[-2] if "mounts" in machine else bearings.sum()
    assert found["vibration.transmitted_force"] == pytest.approx(abs(into_frame), rel=TOLERANCE)
    if "mounts" in machine:
        assert found["mounts.moment"] == pytest.approx(abs(forces[-1]), rel=TOLERANCE)


def test_critical_speeds(machine):
    dense, found = Dense(machine), critical_roots(one(as_document(machine)), 4000).imag
    assert_allclose(found[found > 0], dense.criticals(4000, 1), rtol=TOLERANCE)
    assert_allclose(-found[found < 0], dense.criticals(4000, -1), rtol=TOLERANCE)


def test_each_mode_is_a_root_with_the_damper_of_its_own_frequency(machine):
    dense, speed = Dense(machine), machine["operation"]["speed"]
    found = roots_at(one(as_document(machine)), speed, 4)
    assert len(found) >= 2
    for root in found:
        assert abs(dense.roots(speed, abs(root.imag)) / root - 1).min() < TOLERANCE


def test_no_mode_is_missed(machine):
    for support in (*machine["bearing"], machine.get("mounts", {})):
        support["loss_factor"] = 0.0
    speed = machine["operation"]["speed"]
    roots = Dense(machine).roots(speed, 1.0)
    found = roots_at(one(as_document(machine)), speed, 4)
    assert_allclose(found, roots[abs(roots.imag).argsort()][:4], rtol=TOLERANCE)


def test_peak_is_the_true_maximum(machine):
    dense, top = Dense(machine), machine["operation"]["speed"]
    found = outputs(as_document(machine))["vibration.peak_displacement"]
    criticals = dense.criticals(top, 1)
    if len(criticals) and not (dense.c.any() or dense.h.any()):
        assert found == np.inf
        return
    speeds = np.union1d(np.geomspace(1, top, 500), criticals)
    values = np.array([abs(orbit(dense, machine, speed)) for speed in speeds])
    best = values.max()
    for i in np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] > values[2:])) + 1:
        closer = minimize_scalar(
            lambda speed: -abs(orbit(dense, machine, speed)), speeds[i - 1 : i + 2].tolist()
        )
        best = max(best, -closer.fun)
    assert found == pytest.approx(best, rel=TOLERANCE)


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
    found = evaluate(build(as_document(machine)), {path: places})
    for place, (_, row) in zip(places, found.iterrows(), strict=True):
        design = copy.deepcopy(machine)
        design["body"][-1]["at"] = place
        dense, speed = Dense(design), machine["operation"]["speed"]
        wanted = abs(orbit(dense, design, speed)), abs(dense.respond(speed)[1][0])
        assert_allclose([row["vibration.displacement"], row["bearing.1.force"]], wanted, TOLERANCE)
        critical = row["critical.first"]
        assert abs(dense.roots(critical, critical).imag / critical - 1).min() < TOLERANCE
