"""Unknown phases of the unbalances, and bending stress in the shaft."""

import numpy as np
import pytest
from scipy.optimize import minimize

from tests.models.dynamics.general_oracle import GeneralOracle, long_axis
from tests.models.dynamics.random_machines import as_document, general_machine, random_machine
from tests.support import example, oscillator, outputs, warnings_of


@pytest.mark.parametrize("machine", [random_machine(3, "plain"), general_machine(0, "anisotropic")])
def test_the_worst_case_is_the_maximum_over_all_phases(machine):
    speed = machine["operation"]["speed"]
    at = machine["body"][0]["at"]
    orbits = []
    for index in range(len(machine["body"])):
        for key in ("eccentricity", "tilt"):
            bodies = [body | {"eccentricity": 0, "tilt": 0} for body in machine["body"]]
            bodies[index][key] = machine["body"][index][key]
            oracle = GeneralOracle(machine | {"body": bodies})
            orbits.append(oracle.at(at, oracle.respond(speed)[0]))
    scale = long_axis(sum(orbits))
    starts = np.random.default_rng(0).uniform(-3, 3, (6, len(orbits)))
    best = min(
        minimize(lambda p: -long_axis(np.exp(1j * p) @ orbits) / scale, s).fun for s in starts
    )
    actual = outputs(
        as_document(machine), ["vibration.worst_displacement", "vibration.displacement"]
    )
    assert actual["vibration.worst_displacement"] == pytest.approx(-best * scale, rel=1e-5)
    assert actual["vibration.worst_displacement"] > 1.01 * actual["vibration.displacement"]


def test_opposed_unbalances_cancel_but_not_in_the_worst_case():
    document = oscillator(damping="100 N*s/m")
    alone = outputs(document)
    document["unbalance"] = [{"at": 0, "amount": "1000 g*mm", "phase": "180 deg"}]
    actual = outputs(document)
    assert actual["vibration.peak_displacement"] < 1e-15
    for name in ("displacement", "peak_displacement", "peak_transmitted_force"):
        assert actual[f"vibration.worst_{name}"] == pytest.approx(2 * alone[f"vibration.{name}"])


def pinned(speed, **section):
    return {
        "format": 1,
        "operation": {"speed": f"{speed} rad/s"},
        "beam": {"theory": "euler-bernoulli"},
        "shaft": [{"length": "1 m", "diameter": "20 mm", "material": "S355", **section}],
        "unbalance": [{"at": "0.5 m", "amount": "100 g*mm"}],
        "bearing": [{"at": at, "stiffness": "rigid"} for at in ("0 m", "1 m")],
    }


@pytest.mark.parametrize("speed", [100, 600, 1700])
def test_stress_in_a_heavy_shaft(speed):
    """M = F/4β (sin βx / cos βa + sinh βx / cosh βa). At the fastest, it peaks between nodes."""
    beta = (speed**2 * 7850 / 210e9 * 16 / 0.02**2) ** 0.25
    x = beta * np.linspace(0, 0.5, 2001)
    shape = np.sin(x) / np.cos(x[-1]) + np.sinh(x) / np.cosh(x[-1])
    expected = 1e-4 * speed**2 / (4 * beta) * abs(shape).max() / (np.pi * 0.02**3 / 32)
    actual = outputs(pinned(speed))
    assert actual["vibration.bending_stress"] == pytest.approx(expected, rel=2e-3)
    assert actual["vibration.alternating_stress"] == 0


def test_a_sleeve_shares_the_moment_by_its_stiffness():
    document = pinned(100, layer=[{"diameter": "30 mm", "material": "soft"}])
    document["beam"]["shaft_mass"] = False
    for young, strained in ((70e9, 210e9 * 0.01), (200e9, 200e9 * 0.015)):
        document["materials"] = {"soft": {"youngs_modulus": f"{young} Pa"}}
        bending = np.pi / 64 * (210e9 * 0.02**4 + young * (0.03**4 - 0.02**4))
        actual = outputs(document)["vibration.bending_stress"]
        assert actual == pytest.approx(0.25 * strained / bending)


def test_stress_alternates_on_anisotropic_supports():
    """A mass between two springs on a massless shaft: M is a spring's force times half a span."""
    document = pinned(150) | {"body": [{"at": "0.5 m", "mass": "1 kg"}]}
    document["beam"]["shaft_mass"] = False
    for bearing in document["bearing"]:
        bearing |= {"stiffness": "20 N/mm", "stiffness_yy": "60 N/mm"}
    stiffness = 1 / (1 / (48 * 210e9 * np.pi * 0.02**4 / 64) + 1 / np.array([4e4, 12e4]))
    x, y = 1e-4 * 150**2 * stiffness / (stiffness - 150**2) / 4 / (np.pi * 0.02**3 / 32)
    actual = outputs(document)
    assert actual["vibration.bending_stress"] == pytest.approx(max(abs(x), abs(y)))
    assert actual["vibration.alternating_stress"] == pytest.approx(abs(x - y) / 2)


@pytest.mark.parametrize(("strength", "warns"), [("0.01 MPa", True), ("900 MPa", False)])
def test_the_strength_of_a_layer_counts_against_yield(strength, warns):
    document = example("swing-bucket")
    sleeve = {"youngs_modulus": "200 GPa", "density": "7800 kg/m^3", "poisson_ratio": 0.3}
    document["materials"] = {"sleeve": sleeve | {"yield_strength": strength}}
    document["shaft"][1]["layer"] = [{"diameter": "24 mm", "material": "sleeve"}]
    assert ("materials.sleeve.yield_strength, the least" in warnings_of(document)) == warns
