"""Axial forces, damping, gears, couplings, pedestals, composites and free shafts of ROSS.

ROSS built and saved each rotor. The expected values come from a dense solve of its own matrices.
"""

import tomllib

import numpy as np
import pytest
from numpy.testing import assert_allclose

from spinward import InputError
from spinward.models.ross_import.convert import import_ross
from tests.models.ross_import.test_saved_rotor import saved_rotor
from tests.models.ross_import.test_workbook import write_workbook
from tests.support import DATA, as_json, expected, one, response_at, roots_at, write

FOLDER = DATA / "ross" / "elements"
EXPECTED = expected("ross/elements")


def imported(file):
    return tomllib.loads(import_ross(str(file))[0])


@pytest.mark.parametrize("file", EXPECTED)
def test_modes_and_response_match_ross(file):
    document = imported(FOLDER / file)
    for case in EXPECTED[file]["modal"]:
        roots = roots_at(one(document), case["speed"], 8)
        assert_allclose(abs(roots.imag), case["wd"], rtol=1e-5)
        assert_allclose(
            roots.real / case["wd"], np.divide(case["real_part"], case["wd"]), atol=1e-6
        )
    response = EXPECTED[file].get("response")
    if response:
        amount = f"{response['unbalance']} kg*m"
        document["unbalance"] = [{"at": f"{response['unbalance_at']} m", "amount": amount}]
        x = response_at(one(document), response["at"], response["speeds"])
        assert_allclose(x, np.array(response["x"]) @ [1, 1j], rtol=1e-6)


@pytest.mark.parametrize(
    ("name", "hertz", "decrement", "warning"),
    [
        ("axial-force", [39.741, 39.754, 208.978, 266.583], 0.0003, ""),
        ("proportional-damping", [60.765, 60.797, 320.485, 355.480], 0.0277, ""),
        ("gear-on-one-shaft", [67.418, 67.457, 352.333, 377.729], 0.0014, ""),
        ("coupling", [155.662, 156.018, 361.578, 365.353], 0.0141, "ignore_length"),
        ("pedestal-mass-xy", [55.085, 57.517, 97.670, 100.590], 0.0122, ""),
        ("low-shear-modulus", [81.111, 81.135, 600.517, 658.300], 0.0021, "no metal has"),
        ("free-free", [0, 0, 0, 0, 207.733, 207.733, 524.044, 524.044], 0, "no bearings"),
    ],
)
def test_through_the_commands(spinward, name, hertz, decrement, warning):
    assert warning in spinward("import", "ross", FOLDER / f"{name}.toml", "--out", "m.toml").err
    speed = ["--speed=3000 rpm"] if hertz[0] else []
    modes = as_json(spinward("modes", "m.toml", "--count=4", "--json", *speed))["modes"]
    assert_allclose([mode["frequency"] / (2 * np.pi) for mode in modes], hertz, atol=6e-4)
    assert modes[0]["log_decrement"] == pytest.approx(decrement, abs=6e-5)


def test_a_coupling_without_a_length_has_the_same_modes(tmp_path):
    saved = tomllib.loads((FOLDER / "coupling.toml").read_text("utf-8"))
    saved["CouplingElement_Coupling 2"]["L"] = 0
    roots = roots_at(one(imported(write(tmp_path / "rotor.toml", saved))), 0, 8)
    assert_allclose(abs(roots.imag), EXPECTED["coupling.toml"]["modal"][0]["wd"], rtol=1e-7)


def test_a_point_mass_on_the_shaft_has_its_own_mass_in_each_plane(tmp_path):
    def frequencies(mass_x, mass_y):
        saved = saved_rotor(PointMass_p={"n": 6, "mx": mass_x, "my": mass_y})
        return abs(roots_at(one(imported(write(tmp_path / "rotor.toml", saved))), 0, 2).imag)

    assert_allclose(frequencies(1.0, 2.0), [frequencies(2.0, 2.0)[0], frequencies(1.0, 1.0)[0]])


def test_a_slip_in_a_steels_shear_modulus_is_refused(tmp_path):
    saved = saved_rotor()
    saved["ShaftElement_Shaft Element 2"]["material"]["G_s"] = 81.2e6
    with pytest.raises(InputError, match=r"shear_modulus: .* Check its unit"):
        imported(write(tmp_path / "rotor.toml", saved))


@pytest.mark.parametrize(
    ("headings", "values"),
    [
        (["length", "odl", "axial force", "alpha", "beta"], [0.2, 0.03, -2000, 2, 1e-5]),
        (["length (mm)", "odl (mm)", "axial (kN)", "alpha", "beta (ms)"], [200, 30, -2, 2, 0.01]),
        (
            ["length (in)", "odl (in)", "axial_force (lbf)", "alpha (1/s)", "beta"],
            [8, 1.25, -449.6178862, 2, 1e-5],
        ),
    ],
)
def test_a_workbook_gives_axial_forces_and_damping(tmp_path, headings, values):
    rows = [[*headings, "material"], *[[*values, "Steel"]] * 3]
    machine = one(imported(write_workbook(tmp_path / "shaft.xlsx", Sheet1=rows))).machine
    keys = ("axial_force", "mass_damping", "stiffness_damping")
    assert_allclose([machine[f"shaft.nodes-0-3.{key}"] for key in keys], [-2000, 2, 1e-5])


def test_a_column_of_zeros_needs_no_unit(tmp_path):
    rows = [["length", "odl", "axial", "beta", "material"], ["mm", "mm", "-", "#", "-"]]
    rows.append([200, 30, 0, 0, "Steel"])
    (section,) = imported(write_workbook(tmp_path / "shaft.xlsx", Sheet1=rows))["shaft"]
    assert section["length"] == "200 mm"
