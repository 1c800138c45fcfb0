"""The automatic mesh against closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq
from scipy.special import iv, jv, kv, yv

from spinward import evaluate
from spinward.models.dynamics import analyses
from tests.support import build, critical_roots, example, one, outputs, roots_at

YOUNG = 210e9
SHEAR = 210e9 / 2.6
DENSITY = 7850
PINS = [{"at": at, "stiffness": "rigid"} for at in ("bar.start", "bar.end")]


def bar(theory, bearings=PINS, **section):
    shaft = [{"name": "bar", "length": "400 mm", "material": "S355", **section}]
    return {"format": 1, "beam": {"theory": theory}, "shaft": shaft, "bearing": bearings}


def pinned_timoshenko(order, diameter, bore, rotary):
    """The frequency of a pinned tube. `rotary` is 1 at rest, −1 and 3 at its two criticals."""
    area = np.pi / 4 * (diameter**2 - bore**2)
    moment = np.pi / 64 * (diameter**4 - bore**4)
    m = (bore / diameter) ** 2
    wave = order * np.pi / 0.4
    shear = 7.8 / (8.8 + 23.6 * m / (1 + m) ** 2) * SHEAR * area
    mass = DENSITY * area
    inertia = rotary * DENSITY * moment
    tilting = YOUNG * moment * wave**2 + shear
    middle = mass * tilting + inertia * shear * wave**2
    squares = np.roots([mass * inertia, -middle, shear * YOUNG * moment * wave**4])
    return np.sqrt(squares[squares > 0].min())


@pytest.mark.parametrize(("diameter", "bore"), [(0.01, 0), (0.04, 0), (0.04, 0.032)])
def test_pinned_timoshenko_shaft(diameter, bore):
    batch = one(bar("timoshenko", diameter=f"{diameter} m", bore=f"{bore} m"))

    def exact(rotary):
        return [pinned_timoshenko(order, diameter, bore, rotary) for order in (1, 2)]

    assert_allclose(roots_at(batch, 0, 4).imag[1::2], exact(1), rtol=3e-4)
    actual = critical_roots(batch, 1.05 * exact(-1)[1]).imag
    assert_allclose(actual[actual > 0], exact(-1), rtol=3e-4)
    assert_allclose(-actual[actual < 0], exact(3), rtol=3e-4)


def test_euler_bernoulli_error_falls_with_the_fourth_power_of_the_element_length():
    exact = (np.pi / 0.4) ** 2 * np.sqrt(YOUNG / DENSITY) * 0.02 / 4
    shafts = [one(bar("euler-bernoulli", diameter="20 mm", elements=n)) for n in (4, 8, 16)]
    errors = np.array([roots_at(shaft, 0, 2).imag[1] / exact - 1 for shaft in shafts])
    assert_allclose(np.log2(errors[:-1] / errors[1:]), 4, atol=0.05)


@pytest.mark.parametrize("tip", [0.1, 0.5, 2])
def test_a_heavy_cone_against_bessel_functions(tip):
    """Its deflection is Z₂(z)/z², with z = 2√(λx) and x measured from the apex (Kirchhoff)."""
    root = 0.03
    apex = 0.4 / abs(1 - tip)

    def determinant(frequency):
        scale = frequency / (np.sqrt(YOUNG / DENSITY) * root / apex / 4)
        clamped = 2 * np.sqrt(scale * apex)
        free = 2 * np.sqrt(scale * apex * tip)
        rows = [
            [sign**n * kind(2 + n, z) for kind, sign in ((jv, -1), (yv, -1), (iv, 1), (kv, -1))]
            for n, z in enumerate((clamped, clamped, free, free))
        ]
        return np.linalg.det(rows)

    grid = np.geomspace(100, 2e4, 200)
    changes = np.flatnonzero(np.diff(np.sign([determinant(item) for item in grid])))[:2]
    exact = [brentq(determinant, grid[i], grid[i + 1]) for i in changes]
    clamp = [{"at": 0, "stiffness": "rigid", "tilt_stiffness": "rigid"}]
    cone = bar("euler-bernoulli", clamp, diameter=f"{root} m", end_diameter=f"{root * tip} m")
    assert_allclose(roots_at(one(cone), 0, 4).imag[1::2], exact, rtol=3e-4)


def test_the_first_critical_is_found_far_above_the_running_speed():
    document = bar("timoshenko", diameter="40 mm") | {"operation": {"speed": "10 rad/s"}}
    actual = outputs(document)
    exact = pinned_timoshenko(1, 0.04, 0, -1)
    assert actual["critical.first"] == pytest.approx(exact, rel=3e-4)
    assert actual["separation.margin"] == pytest.approx(exact / 10 - 1, rel=3e-4)


def test_results_are_smooth_while_a_bearing_passes_a_step():
    gaps = np.array([0, *np.geomspace(1e-12, 1e-6, 13), *-np.geomspace(1e-12, 1e-6, 13)])
    names = ["critical.first", "vibration.peak_displacement", "bearing.upper.force"]
    actual = evaluate(build(example("swing-bucket")), {"bearing.upper.at": 0.16 + gaps}, names)
    assert_allclose(actual[names] / actual[names].iloc[0], 1, rtol=1e-4)


def test_a_mesh_that_would_be_too_large_is_refused():
    actual = analyses.criticals_and_response(one(bar("timoshenko", diameter="20 mm")), 1e8)
    assert "more than 1000 elements" in actual.reasons[0]


@pytest.mark.parametrize(("theory", "rate"), [("euler-bernoulli", 4), ("timoshenko", 2)])
@pytest.mark.parametrize(
    "supports", [{}, {"stiffness_yy": "30000 N/mm", "stiffness_xy": "2000 N/mm"}]
)
def test_refinement_converges_at_the_theoretical_rate(theory, rate, supports):
    """Timoshenko's element has a constant shear strain, so its rate falls to 2 once it is short."""
    spring = {"stiffness": "80000 N/mm", "damping": "3000 N*s/m", **supports}
    bearings = [spring | {"at": at} for at in ("bar.start", "bar.end")]
    counts = (4, 8, 16) if rate == 4 else (32, 64, 128)
    shafts = [one(bar(theory, bearings, diameter="40 mm", elements=n)) for n in counts]
    for result in (
        lambda shaft: roots_at(shaft, 2000, 1)[0],
        lambda shaft: critical_roots(shaft, 4000)[0],
    ):
        changes = abs(np.diff([result(shaft) for shaft in shafts]))
        assert np.log2(changes[0] / changes[1]) == pytest.approx(rate, abs=0.15)


def test_a_shaft_cut_into_layers_is_the_same_shaft():
    whole = bar("euler-bernoulli", diameter="40 mm", end_diameter="30 mm")
    layers = [{"diameter": "40 mm", "end_diameter": "30 mm", "material": "S355"}]
    for mesh in ({}, {"elements": 6}):
        cut = bar("euler-bernoulli", diameter="25 mm", end_diameter="10 mm", layer=layers, **mesh)
        whole["shaft"][0] |= mesh
        assert_allclose(roots_at(one(cut), 0, 4), roots_at(one(whole), 0, 4), rtol=1e-8)
        assert outputs(cut)["rotor.mass"] == pytest.approx(outputs(whole)["rotor.mass"])


def test_a_sleeve_of_another_material():
    sleeve = [{"diameter": "50 mm", "material": "6061-T6"}]
    machine = one(bar("euler-bernoulli", diameter="20 mm", layer=sleeve))
    young = machine["materials.6061-T6.youngs_modulus"][0]
    bending = np.pi / 64 * (YOUNG * 0.02**4 + young * (0.05**4 - 0.02**4))
    mass = np.pi / 4 * (DENSITY * 0.02**2 + 2700 * (0.05**2 - 0.02**2))
    exact = (np.pi / 0.4) ** 2 * np.sqrt(bending / mass)
    assert roots_at(machine, 0, 2)[1].imag == pytest.approx(exact, rel=2e-4)


def test_each_effect_of_the_beam_can_be_switched_off():
    """Rayleigh's beam: rotary inertia without shear. Its gyroscopic term is twice as large."""
    exact = (np.pi / 0.4) ** 2 * np.sqrt(YOUNG / DENSITY) * 0.04 / 4
    rotary = (np.pi / 0.4 * 0.04 / 4) ** 2
    for switches, factor in (
        ({}, -1),
        ({"gyroscopic": False}, 1),
        ({"rotary_inertia": False}, -2),
    ):
        shaft = bar("timoshenko", diameter="40 mm", shear_deformation=False, **switches)
        actual = outputs(shaft)["critical.first"]
        assert actual == pytest.approx(exact / np.sqrt(1 + factor * rotary), rel=2e-4)
