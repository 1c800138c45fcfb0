"""Couplings and uneven pedestals, against machines that say the same with beams and bearings."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from spinward import InputError, SolveError, analyze, evaluate, load_machine, response
from tests.support import build, example, one, outputs, roots_at

OUTPUTS = [
    *("critical.first", "separation.margin", "stability.margin", "stability.log_decrement"),
    *("vibration.peak_displacement", "vibration.transmitted_force", "bearing.upper.force"),
    *("mounts.moment", "run_up.peak_displacement", "large_angle.period"),
]
BENDING = 210e9 * np.pi * 0.008**4 / 64


def machine(joint):
    """A motor and a spindle in a housing, with a section of 30 mm between them."""
    steel = {"diameter": "16 mm", "material": "42CrMo4"}
    inertias = {"diametral_inertia": "3000 kg*mm^2", "polar_inertia": "5000 kg*mm^2"}
    return {
        "format": 1,
        "operation": {"speed": "6000 rpm", "run_up": "3 s", "run_down": "3 s"},
        "materials": {"weightless": {"youngs_modulus": "210 GPa", "density": 0}},
        "shaft": [
            {"name": "motor", "length": "100 mm", **steel},
            {"name": "joint", "length": "30 mm", "diameter": "8 mm", **joint},
            {"name": "spindle", "length": "120 mm", **steel},
        ],
        "body": [
            {"name": "hub", "at": "joint.start", "mass": "0.2 kg"},
            {"at": "spindle.end", "mass": "2 kg", "eccentricity": "20 um", **inertias},
        ],
        "bearing": [
            {"name": "lower", "at": 0, "stiffness": "9000 N/mm", "damping": "300 N*s/m"},
            {"name": "middle", "at": "90 mm", "stiffness": "rigid"},
            {"name": "upper", "at": "200 mm", "stiffness": "900 N/mm", "damping": "500 N*s/m"},
        ],
        "housing": {"at": "80 mm", "mass": "9 kg", "diametral_inertia": "0.05 kg*m^2"},
        "mounts": {
            "at": "20 mm",
            "stiffness": "60 N/mm",
            "tilt_stiffness": "900 N*m/rad",
            "loss_factor": 0.15,
        },
    }


def coupled(**coupling):
    springs = {"stiffness": "5000 N/mm", "tilt_stiffness": "800 N*m/rad"}
    return machine({"coupling": springs | coupling})


def assert_same_outputs(first, second, names=OUTPUTS):
    actual, expected = (outputs(document, names) for document in (first, second))
    assert actual["reason"] == expected["reason"] == ""
    assert_allclose(actual[names].to_numpy(float), expected[names].to_numpy(float), rtol=1e-5)


@pytest.mark.parametrize(
    "keys",
    [{}, {"axial_force": "-3 kN"}, {"rotating_damping": "0.001 s"}, {"stiffness_damping": "1 ms"}],
)
def test_a_coupling_with_the_stiffnesses_of_a_weightless_beam_acts_as_that(keys):
    springs = {
        "stiffness": f"{12 * BENDING / 0.03**3} N/m",
        "tilt_stiffness": f"{BENDING / 0.03} N*m/rad",
    }
    beam = {"material": "weightless", "shear_deformation": False, "elements": 1}
    assert_same_outputs(machine({"coupling": springs} | keys), machine(beam | keys))


def test_a_rigid_coupling_is_the_limit_of_a_stiff_one():
    rigid = coupled(stiffness="rigid", tilt_stiffness="rigid")
    assert_same_outputs(rigid, coupled(stiffness="1e16 N/m", tilt_stiffness="1e13 N*m/rad"))


def test_a_pedestal_that_is_heavier_in_y_acts_as_an_added_mass_there():
    def on_pedestal(**masses):
        document = coupled()
        del document["housing"], document["mounts"]
        document["bearing"][2] = {"name": "upper", "at": "200 mm", "stiffness": "rigid", "on": "p"}
        spring = {"stiffness": "300 N/mm", "damping": "200 N*s/m"}
        return document | {"pedestal": [{"name": "p", "mass": "1 kg", **spring, **masses}]}

    with_added_mass = on_pedestal()
    with_added_mass["bearing"].append({"at": "200 mm", "added_mass_yy": "4 kg"})
    names = [*OUTPUTS[:5], "pedestal.p.force", "run_up.peak_displacement"]
    assert_same_outputs(on_pedestal(mass_y="5 kg"), with_added_mass, names)


def test_a_pedestal_in_a_housing_has_its_own_mass_in_each_plane():
    """At rest the planes are uncoupled, so each has the modes of an even pedestal."""

    def frequencies(count, **masses):
        document = coupled()
        document["mounts"]["loss_factor"] = 0
        document["bearing"][2]["on"] = "p"
        document["pedestal"] = [{"name": "p", "stiffness": "300 N/mm", **masses}]
        return abs(roots_at(one(document), 0, count).imag)

    by_plane = np.concatenate([frequencies(8, mass=mass)[::2] for mass in ("2 kg", "7 kg")])
    uneven = frequencies(6, mass="1 kg", mass_x="2 kg", mass_y="7 kg")
    assert_allclose(uneven, np.sort(by_plane)[:6], rtol=1e-4)


def test_a_hinge_fails_only_the_design_that_it_leaves_free():
    document = coupled()
    designs = pd.DataFrame(
        {
            "shaft.joint.coupling.stiffness": [5e6, 0, 5e6, 5e6],
            "shaft.joint.coupling.tilt_stiffness": [0, 0, 800, 800],
            "bearing.upper.at": [0.2, 0.2, 0.2, 0.11],
        }
    )
    reasons = evaluate(build(document), designs, ["separation.margin"])["reason"]
    assert reasons[0] == reasons[2] == ""
    assert "each side of a coupling" in reasons[1]
    assert "outside shaft.joint" in reasons[3]
    with pytest.raises(SolveError, match="within a coupling"):
        response(build(document), "110 mm")


@pytest.mark.parametrize(
    ("joint", "words"),
    [
        ({}, "shaft.joint.material: is missing"),
        ({"coupling": {"stiffness": "1 N/mm"}}, "tilt_stiffness: is missing"),
        (coupled()["shaft"][1] | {"material": "S355"}, "material: has no effect on a coupling"),
        (coupled()["shaft"][1] | {"mass_damping": "1 1/s"}, "a coupling has no mass"),
        (coupled(stiffness="rigid", stiffness_yy="1 N/mm")["shaft"][1], "stiffness_yy"),
    ],
)
def test_a_bad_coupling_is_named(joint, words):
    with pytest.raises(InputError, match=words):
        build(machine(joint))


def test_a_coupling_twists_in_series_with_the_shaft():
    """Two inertias on a spring C: one more flexibility 1/C adds in proportion to 1/ω²."""
    document = example("hydraulic-drive")
    drive = {key: value for key, value in document["drive"].items() if key != "stiffness"}
    joined = coupled(torsional_stiffness="500 N*m/rad")
    joined["body"][0] |= {"at": 0, "polar_inertia": "1000 kg*mm^2"}
    joined["drive"] = drive | {"motor": "hub", "load": "2"}
    stated = coupled() | {"body": joined["body"]}
    shaft = 0.22 / (210e9 / 2.6 * np.pi * 0.016**4 / 32)
    stated["drive"] = drive | {"motor": "hub", "stiffness": f"{1 / (shaft + 1 / 500)} N*m/rad"}
    assert_same_outputs(joined, stated, ["drive.first_frequency", "drive.second_frequency"])


def test_a_machine_with_a_coupling_is_weighed_drawn_saved_and_reloaded(tmp_path):
    document = coupled(damping="40 N*s/m", ignore_length=True)
    document["shaft"][2] |= {"axial_force": "-500 N", "stiffness_damping": "0.01 ms"}
    document["bearing"][2]["on"] = "p"
    document["pedestal"] = [{"name": "p", "mass": "1 kg", "stiffness": "9000 N/mm"}]
    changes = {"shaft.joint.coupling.tilt_stiffness": 300.0, "pedestal.p.mass_y": "3 kg"}
    changed = load_machine(document).replace(changes)
    changed.save(tmp_path / "saved.toml")
    reloaded = load_machine(tmp_path / "saved.toml")
    assert (reloaded.inputs, reloaded.choices) == (changed.inputs, changed.choices)
    assert reloaded["shaft.joint.coupling.tilt_stiffness_yy"] == 300
    mass = evaluate(reloaded, outputs=["rotor.mass"])["rotor.mass"][0]
    assert mass == pytest.approx(2.2 + 7850 * np.pi * 0.008**2 * 0.22)
    drawn = analyze(reloaded).figures()
    (drawing,) = [figure for name, figure in drawn.items() if "drawing" in name]
    assert [trace.text for trace in drawing.data if trace.name == "Couplings"] == ["shaft.joint"]
