"""Published values, and those of independent solvers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from spinward import evaluate, load_machine
from spinward.models.batch import Batch
from spinward.models.dynamics.free.eigenvalues import log_decrement
from tests.support import DATA, critical_roots, example, expected, one, response_at, roots_at

HZ = 2 * np.pi


def whirls(roots):
    return ["forward" if root.imag > 0 else "backward" for root in roots]


@pytest.fixture(scope="module")
def pico():
    return one(example("pico21", mounts={"loss_factor": 0}))


@pytest.mark.parametrize(
    ("speed", "direction", "published", "within"),
    [
        (0, 1, [61.59425, 212.2085, 2059.098, 6682.813, 15472.44, 35329.82], 1e-4),
        (100, 1, [61.61096, 216.1525, 2135.111, 6691.815, 15488.29, 35387.73], 2e-3),
        (100, -1, [61.57709, 208.2848, 1986.167, 6674.265, 15456.56, 35272.12], 2e-3),
    ],
)
def test_pico21_frequencies_of_table_2_5(pico, speed, direction, published, within):
    frequencies = direction * roots_at(pico, speed, 12).imag
    assert_allclose(frequencies[frequencies > 0], published, rtol=within)


def test_pico21_criticals_of_table_2_6(pico):
    found = critical_roots(pico, 1100 * HZ).imag / HZ
    assert_allclose(found[found > 0], [9.8046, 35.164, 961.222], rtol=2e-3)
    assert_allclose(-found[found < 0], [9.8013, 32.5029, 211.623, 1029.815], rtol=2e-3)


def test_pico21_measurements_of_table_2_4(pico):
    assert_allclose(abs(roots_at(pico, 0, 6).imag[::2]) / HZ, [10, 34.375, 323.75], rtol=0.02)


def test_pico21_against_an_independent_solver(pico):
    wanted = expected("pico21")
    for case in wanted["modes_with_loss_factor_0"]:
        found = roots_at(pico, case["speed"], 12)
        assert_allclose(abs(found.imag), [mode["frequency"] for mode in case["modes"]], rtol=1e-4)
        assert whirls(found) == [mode["whirl"] for mode in case["modes"]]
    found, criticals = critical_roots(pico, 7000), wanted["criticals_with_loss_factor_0"]
    assert_allclose(abs(found.imag), [each["speed"] for each in criticals], rtol=1e-4)
    assert whirls(found) == [each["whirl"] for each in criticals]
    points = wanted["response_at_120_mm"]
    found = response_at(one(example("pico21")), 0.12, [point["speed"] for point in points])
    assert_allclose(found, [p["x_amplitude"] * np.exp(1j * p["x_phase"]) for p in points], 1e-4)


@pytest.mark.parametrize(
    ("name", "ross", "spacing"),
    [("rotor-a", "a_two_disk_undamped", 0.1), ("rotor-b", "b_overhung_centrifuge", 0.015)],
)
def test_against_ross(name, ross, spacing):
    machine, wanted = load_machine(DATA / f"{name}.toml"), expected(f"ross/{ross}")
    batch = Batch(machine, {})

    def compare(found, modes, key):
        assert_allclose(abs(found.imag), [mode[key] for mode in modes], rtol=1e-3)
        assert_allclose(log_decrement(found), [m["log_dec"] for m in modes], rtol=1e-3, atol=1e-8)
        assert all(m["whirl"] in (None, w) for m, w in zip(modes, whirls(found), strict=True))

    for case in wanted["modal"]:
        compare(roots_at(batch, case["speed"], len(case["modes"])), case["modes"], "wd")
    criticals = wanted["critical_speeds"]
    compare(critical_roots(batch, criticals["search_range"][1]), criticals["all"], "speed")
    for probe in wanted["unbalance_response"]["probes"]:
        found = response_at(batch, probe["node"] * spacing, wanted["unbalance_response"]["speeds"])
        assert_allclose(found, probe["x_amplitude"] * np.exp(1j * np.array(probe["x_phase"])), 1e-3)
    assert evaluate(machine)["rotor.mass"][0] == pytest.approx(wanted["mass"]["total"])


def two_masses(shaft, places, bearings):
    """A massless shaft of length 1 m, where 1 m of diameter has EI = 1, with two masses of 1 kg."""
    soft, stiff = ({"youngs_modulus": f"{e * 64 / np.pi} Pa"} for e in (1, 1e8))
    return {
        "format": 1,
        "beam": {"theory": "euler-bernoulli", "shaft_mass": False},
        "materials": {"soft": soft, "stiff": stiff},
        "shaft": shaft,
        "body": [{"at": f"{at} m", "mass": "1 kg"} for at in places],
        "bearing": bearings,
    }


@pytest.mark.parametrize(
    ("materials", "exact"),
    [
        (("soft", "soft", "soft"), [5.6921, 22.0454]),
        (("soft", "stiff", "soft"), [9, 27]),
        (("stiff", "soft", "stiff"), [7.3485, 38.1838]),
    ],
)
def test_stepped_shafts(materials, exact):
    shaft = [{"length": f"{1 / 3} m", "diameter": "1 m", "material": name} for name in materials]
    pins = [{"at": at, "stiffness": "rigid"} for at in ("0 m", "1 m")]
    found = roots_at(one(two_masses(shaft, [1 / 3, 2 / 3], pins)), 0, 4)
    assert_allclose(found.imag[1::2], exact, rtol=1e-3)


@pytest.mark.parametrize(
    ("taper", "exact"), [(0, [1.6513, 10.9864]), (0.5, [1.1946, 6.8144]), (0.9, [0.5465, 4.0517])]
)
def test_conical_shafts(taper, exact):
    cone = {
        "length": "1 m",
        "diameter": "1 m",
        "end_diameter": f"{1 - taper} m",
        "material": "soft",
    }
    clamp = {"at": 0, "stiffness": "rigid", "tilt_stiffness": "rigid"}
    found = roots_at(one(two_masses([cone], [0.5, 1], [clamp])), 0, 4)
    assert_allclose(found.imag[1::2], exact, rtol=1e-3)
