"""Balance grades, unknown phases, bending stress, and mounts on a bolt circle."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

from spinward import evaluate
from tests.models.dynamics.dense_xy import DenseXY, long_axis
from tests.models.dynamics.random_machines import as_document, general_machine, random_machine
from tests.support import build, example, oscillator, outputs


@pytest.mark.parametrize("grade", ["G 6.3", "G6.3", "6.3 mm/s"])
def test_a_grade_is_the_eccentricity_times_the_top_speed(grade):
    on_body, on_rotor = oscillator(stiffness="rigid"), oscillator(stiffness="rigid")
    on_body["body"][0] |= {"eccentricity": 0, "grade": grade}
    on_rotor["body"][0]["eccentricity"] = 0
    on_rotor["unbalance"] = [{"at": 0, "grade": grade, "share": share} for share in (0.25, "75 %")]
    for found in map(outputs, (on_body, on_rotor)):
        assert found["bearing.1.force"] == pytest.approx(10 * 6.3e-3 * 300)
        assert found["rotor.balance_grade"] == pytest.approx(6.3e-3)


@pytest.mark.parametrize("machine", [random_machine(3, "plain"), general_machine(0, "anisotropic")])
def test_the_worst_case_is_the_maximum_over_all_phases(machine):
    speed, at, orbits = machine["operation"]["speed"], machine["body"][0]["at"], []
    for index in range(len(machine["body"])):
        for key in ("eccentricity", "tilt"):
            bodies = [body | {"eccentricity": 0, "tilt": 0} for body in machine["body"]]
            bodies[index][key] = machine["body"][index][key]
            dense = DenseXY(machine | {"body": bodies})
            orbits.append(dense.at(at, dense.respond(speed)[0]))
    scale = long_axis(sum(orbits))
    starts = np.random.default_rng(0).uniform(-3, 3, (6, len(orbits)))
    best = min(
        minimize(lambda p: -long_axis(np.exp(1j * p) @ orbits) / scale, s).fun for s in starts
    )
    found = outputs(as_document(machine))
    assert found["vibration.worst_displacement"] == pytest.approx(-best * scale, rel=1e-5)
    assert found["vibration.worst_displacement"] > 1.01 * found["vibration.displacement"]


def test_opposed_unbalances_cancel_but_not_in_the_worst_case():
    document = oscillator(damping="100 N*s/m")
    alone = outputs(document)
    document["unbalance"] = [{"at": 0, "amount": "1000 g*mm", "phase": "180 deg"}]
    found = outputs(document)
    assert found["vibration.peak_displacement"] < 1e-15
    for name in ("displacement", "peak_displacement", "peak_transmitted_force"):
        assert found[f"vibration.worst_{name}"] == pytest.approx(2 * alone[f"vibration.{name}"])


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
    wanted = 1e-4 * speed**2 / (4 * beta) * abs(shape).max() / (np.pi * 0.02**3 / 32)
    found = outputs(pinned(speed))
    assert found["vibration.bending_stress"] == pytest.approx(wanted, rel=2e-3)
    assert found["vibration.alternating_stress"] == 0


def test_a_sleeve_shares_the_moment_by_its_stiffness():
    document = pinned(100, layer=[{"diameter": "30 mm", "material": "soft"}])
    document["beam"]["shaft_mass"] = False
    for young, strained in ((70e9, 210e9 * 0.01), (200e9, 200e9 * 0.015)):
        document["materials"] = {"soft": {"youngs_modulus": f"{young} Pa"}}
        bending = np.pi / 64 * (210e9 * 0.02**4 + young * (0.03**4 - 0.02**4))
        found = outputs(document)["vibration.bending_stress"]
        assert found == pytest.approx(0.25 * strained / bending)


def test_stress_alternates_on_anisotropic_supports():
    """A mass between two springs on a massless shaft: M is a spring's force times half a span."""
    document = pinned(150) | {"body": [{"at": "0.5 m", "mass": "1 kg"}]}
    document["beam"]["shaft_mass"] = False
    for bearing in document["bearing"]:
        bearing |= {"stiffness": "20 N/mm", "stiffness_yy": "60 N/mm"}
    stiffness = 1 / (1 / (48 * 210e9 * np.pi * 0.02**4 / 64) + 1 / np.array([4e4, 12e4]))
    x, y = 1e-4 * 150**2 * stiffness / (stiffness - 150**2) / 4 / (np.pi * 0.02**3 / 32)
    found = outputs(document)
    assert found["vibration.bending_stress"] == pytest.approx(max(abs(x), abs(y)))
    assert found["vibration.alternating_stress"] == pytest.approx(abs(x - y) / 2)


def test_mounts_on_a_bolt_circle_are_the_sum_of_their_springs():
    each = {
        "shear_stiffness": "40 N/mm",
        "axial_stiffness": "250 N/mm",
        "axial_damping": "50 N*s/m",
    }
    ring = {"count": 3, "bolt_circle_diameter": "160 mm", "each": each}
    on_circle = example("swing-bucket", mounts={"stiffness": None, "tilt_stiffness": None, **ring})
    squares = ((0.08 * np.sin(0.3 + 2 * np.pi * np.arange(3) / 3)) ** 2).sum()
    totals = {"tilt_stiffness": f"{250e3 * squares} N*m/rad", "axial_stiffness": "750 N/mm"}
    totals["tilt_damping"] = f"{50 * squares} N*m*s/rad"
    wanted = (
        outputs(example("swing-bucket", mounts=totals)).drop(["status", "reason"]).astype(float)
    )
    found = outputs(on_circle)
    assert_allclose(found[wanted.index].astype(float), wanted, rtol=1e-6)
    assert found["mounts.tilt_stiffness"] == pytest.approx(250e3 * squares)
    varied = evaluate(build(on_circle), {"mounts.count": [4, 6]}, ["mounts.stiffness"])
    assert list(varied["mounts.stiffness"]) == [160e3, 240e3]


def test_a_scale_and_each_entry_of_a_table_can_be_varied():
    table = {"frequencies": ["5 Hz", "50 Hz", "90 Hz"], "stiffness": ["120 N/mm"] * 3}
    names = ["critical.first", "mounts.sag", "vibration.transmitted_force"]
    tabled = build(example("swing-bucket", mounts=table))
    wanted = outputs(
        example("swing-bucket", mounts={"stiffness": "240 N/mm", "tilt_stiffness": "5000 N*m/rad"})
    )
    entries = {f"mounts.stiffness.{n}": [240e3] for n in (1, 2, 3)} | {
        "mounts.tilt_stiffness": [5000]
    }
    for designs in ({"mounts.stiffness_scale": [2]}, entries):
        assert_allclose(
            evaluate(tabled, designs, names)[names].iloc[0], wanted[names].astype(float), 1e-6
        )
