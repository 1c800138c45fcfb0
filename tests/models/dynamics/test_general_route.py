"""General supports against a full-size dense solve, and against the fast route."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from spinward import evaluate
from spinward.models.dynamics import analyses, operability
from spinward.models.dynamics.structure.springs import Route
from spinward.models.dynamics.structure.supports import gather_supports
from tests.models.dynamics.general_oracle import GeneralOracle, long_axis
from tests.models.dynamics.random_machines import (
    GENERAL_KINDS,
    KINDS,
    as_document,
    general_machine,
    random_machine,
)
from tests.support import build, critical_roots, example, one, outputs, response_at, roots_at

TOLERANCE = 1e-5
SEEDS = range(4)


@pytest.fixture(params=[(s, k) for k in GENERAL_KINDS for s in SEEDS], ids="{0[1]} {0[0]}".format)
def machine(request):
    return general_machine(*request.param)


def test_response(machine):
    oracle = GeneralOracle(machine)
    speeds = np.geomspace(10, 3000, 12)
    at = machine["body"][0]["at"]
    actual = analyses.criticals_and_response(
        one(as_document(machine)), at=np.array([at]), speeds=speeds
    )
    expected = np.array([oracle.at(at, oracle.respond(speed)[0]) for speed in speeds]).T
    assert (abs([actual.x[0], actual.y[0]] - expected) < TOLERANCE * abs(expected).max(0)).all()


def test_stability_and_forces(machine):
    oracle = GeneralOracle(machine)
    speed = machine["operation"]["speed"]
    batch = one(as_document(machine))
    onset = operability.stability_between(
        batch, np.zeros(1), np.array([speed]), np.array([speed])
    ).onset[0]

    def decrement(spin):
        """The least, of the lowest modes, each with the supports at its own frequency."""
        least = []
        for root in roots_at(batch, spin, 14):
            roots = oracle.modes(spin, abs(root.imag))[0]
            nearest = roots[abs(roots - complex(root.real, abs(root.imag))).argmin()]
            least.append(-nearest.real / nearest.imag)
        return min(least)

    if np.isfinite(onset):
        assert decrement(1.001 * onset) < 0
        assert onset == 0 or decrement(0.999 * onset) > 0
        return
    assert decrement(speed) > -1e-7
    parts = [f"bearing.{n + 1}" for n in range(len(machine["bearing"]))]
    parts += [f"pedestal.{item['name']}" for item in machine.get("pedestal", [])]
    forces = oracle.respond(speed)[1][::2]
    grounded = [n for n, support in enumerate(oracle.supports) if "on" not in support.table]
    into_frame = forces[-1] if "mounts" in machine else forces[grounded].sum(0)
    names = [*(f"{part}.force" for part in parts), "vibration.transmitted_force"]
    expected = [*map(long_axis, forces[: len(parts)]), long_axis(into_frame)]
    assert_allclose(outputs(as_document(machine), names)[names].astype(float), expected, TOLERANCE)


def test_modes(machine):
    oracle = GeneralOracle(machine)
    speed = machine["operation"]["speed"]
    actual = analyses.modes(one(as_document(machine)), np.array([speed]), 4)
    assert np.isfinite(actual.roots[0, :2]).all()
    for rank, (root, whirl) in enumerate(zip(actual.roots[0], actual.whirl[0], strict=True)):
        if np.isfinite(root):
            roots, whirls = oracle.modes(speed, abs(root.imag))
            errors = abs(roots / complex(root.real, abs(root.imag)) - 1)
            assert errors.min() < TOLERANCE
            assert whirl == pytest.approx(whirls[errors.argmin()], abs=1e-3)
            lossy = any(support.table.get("loss_factor") for support in oracle.supports)
            assert lossy or errors.argmin() == rank


def test_critical_speeds(machine):
    order = (1, 2, 0.5)[round(machine["operation"]["speed"]) % 3]
    speeds, whirls = GeneralOracle(machine).criticals(2500, order)
    actual = analyses.criticals_and_response(one(as_document(machine)), 2500, order=order)
    assert_allclose(abs(actual.criticals[0].imag) / order, speeds, rtol=TOLERANCE)
    assert_allclose(actual.whirl[0], whirls, atol=1e-3)


@pytest.mark.parametrize("route", [Route.CIRCULAR, Route.ELLIPTIC], ids=lambda route: route.name)
@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "undamped"])
def test_an_isotropic_machine_is_the_same_on_the_general_and_the_fast_route(kind, route):
    machine = random_machine(1, kind) | {"operation": {"speed": 1500.0}}
    fast = as_document(machine)
    fast["operation"] |= {"run_up": "2 s", "orders": [1, 2]}
    support = machine.get("mounts") or min(machine["bearing"], key=lambda item: item["stiffness"])
    if route == Route.CIRCULAR:
        support |= {"speeds": [0.0, 1e4], "stiffness": [support["stiffness"]] * 2}
    else:
        support["stiffness_yy"] = support["stiffness"] * (1 + 1e-12)
    general = as_document(machine) | {"operation": fast["operation"]}
    batches = one(fast), one(general)
    assert [gather_supports(batch).springs.route[0] for batch in batches] == [Route.FAST, route]

    at = machine["body"][0]["at"]
    speeds = np.geomspace(10, 3000, 20)
    assert_allclose(*(response_at(batch, at, speeds) for batch in batches), rtol=1e-5)
    assert_allclose(*(roots_at(batch, 1500, 4) for batch in batches), rtol=1e-6)
    assert_allclose(*(critical_roots(batch, 3000) for batch in batches), rtol=1e-6)
    actual = [outputs(item).drop(["status", "reason"]).astype(float) for item in (fast, general)]
    steady = [n for n in actual[0].index if not n.startswith("run_up") and "peak_speed" not in n]
    if route == Route.ELLIPTIC:  # Any anisotropy at all makes the backward criticals count.
        steady = [n for n in steady if not n.startswith(("separation", "api684", "critical"))]
        steady.remove("vibration.alternating_stress")
    assert_allclose(actual[0][steady], actual[1][steady], rtol=1e-5)
    passage = ["run_up.peak_displacement", "run_up.peak_transmitted_force"]
    assert_allclose(actual[0][passage], actual[1][passage], rtol=5e-3)


def test_a_backward_critical_shows_in_the_response_only_with_anisotropy():
    """The Pico 21 has one at 212 Hz, under its top speed."""
    heights = []
    margins = []
    for change in ({}, {"stiffness_yy": "30000 N/mm"}):
        document = example("pico21")
        document["bearing"][1] |= change
        backward = -critical_roots(one(document), 1500).imag.min()
        assert 200 < backward / (2 * np.pi) < 215
        below, on, above = abs(
            response_at(one(document), 0.12, backward * np.array([0.99, 1, 1.01]))
        )
        heights.append(2 * on / (below + above))
        margins.append(outputs(document, ["separation.margin"])["separation.margin"])
    assert heights[0] == pytest.approx(1, rel=1e-3)
    assert heights[1] > 3
    assert margins == pytest.approx([1 - 35.06 / 246.67, 1 - backward / (2 * np.pi * 246.67)], 1e-3)


def test_a_batch_may_mix_the_routes():
    machine = build(example("swing-bucket"))
    designs = {
        "mounts.stiffness_yy": [1.2e5, 2e5, 1.2e5, 3e5, 1.2e5],
        "mounts.damping_xy": [0, 0, 5, 0, 0],
        "mounts.damping_yx": [0, 0, -5, 0, 0],
    }
    names = ["separation.margin", "vibration.worst_peak_displacement", "api684.margin"]
    together = evaluate(machine, designs, names)
    assert set(together["status"]) == {"ok"}
    for row in range(5):
        alone = evaluate(machine, {path: [c[row]] for path, c in designs.items()}, names)
        assert_allclose(together[names].iloc[row], alone[names].iloc[0], rtol=1e-6)
