"""The modes of a shaft on no bearings, against closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from spinward import SolveError, SpinwardWarning, criticals, modes
from spinward.models.batch import Batch
from spinward.models.dynamics import analyses
from tests.support import as_json, build, outputs, write

# The roots βL of cos βL cosh βL = 1.
FREE_FREE = np.array([4.730040745, 7.853204624, 10.99560784])


def bar(**tables):
    shaft = {"length": "600 mm", "diameter": "20 mm", "material": "steel"}
    steel = {"youngs_modulus": "210 GPa", "poisson_ratio": 0.3, "density": "7850 kg/m^3"}
    parts = {"beam": {"theory": "euler-bernoulli"}, "materials": {"steel": steel}}
    return {"format": 1, "shaft": [shaft], **parts, **tables}


def free_modes(document, *arguments, **options):
    with pytest.warns(SpinwardWarning, match="not held"):
        return modes(build(document), *arguments, **options)


@pytest.mark.parametrize("bearings", [[], [{"at": 0, "stiffness": 0}]])
def test_the_free_free_beam(bearings):
    table = free_modes(bar(bearing=bearings), 0, count=6)
    assert table["rigid_body"].tolist() == [True] * 4 + [False] * 6
    exact = (FREE_FREE / 0.6) ** 2 * np.sqrt(210e9 / 7850) * 0.02 / 4
    assert_allclose(table["frequency"], [0, 0, 0, 0, *exact.repeat(2)], rtol=2e-4)


def test_rigid_body_shapes_are_straight_and_the_first_bend_has_its_nodes():
    *rigid, bend = free_modes(bar(), count=1, shapes=True)["shape"]
    for shape in rigid:
        motion = sum(shape[f"{a}_amplitude"] * np.cos(shape[f"{a}_phase"]) for a in "xy")
        line = np.interp(shape["positions"], [0, 0.6], motion[[0, -1]])
        assert_allclose(motion, line, atol=1e-7)
        assert abs(motion).max() == pytest.approx(1)
    node = bend["positions"][bend["x_amplitude"].argmin()]
    assert min(node, 0.6 - node) == pytest.approx(0.2242 * 0.6, abs=0.01)


@pytest.mark.parametrize("damping", [{}, {"rotating_loss_factor": 0.01}])
def test_a_spinning_free_rotor_nutates(damping):
    inertias = {"diametral_inertia": "0.02 kg*m^2", "polar_inertia": "0.03 kg*m^2"}
    document = bar(body=[{"at": "300 mm", "mass": "5 kg", **inertias}])
    document["shaft"][0] |= damping
    diametral = 0.02 + 7850 * np.pi * 0.01**2 * 0.6**3 / 12
    table = free_modes(document, 50, count=3)
    assert table["rigid_body"].tolist() == [True] * 4 + [False] * 2
    assert_allclose(table["frequency"][:4], [0, 0, 0, 50 * 0.03 / diametral], rtol=1e-3)
    assert table["whirl"][3] == "forward"


def test_a_shaft_that_hangs_from_one_pin_in_tension_is_a_pendulum():
    document = bar(bearing=[{"at": 0, "stiffness": "rigid"}])
    with pytest.raises(SolveError, match="not held"):
        modes(build(document), 0)
    document["shaft"][0]["axial_force"] = "10 N"
    inertia = 7850 * np.pi * 0.01**2 * 0.6**3 / 3
    table = free_modes(document, 0, count=2)
    assert_allclose(table["frequency"], np.sqrt(10 * 0.6 / inertia), rtol=1e-4)


def test_what_has_no_free_modes_says_why():
    compressed = bar()
    compressed["shaft"][0]["axial_force"] = "-100 N"
    with pytest.raises(SolveError, match="buckles"):
        modes(build(compressed))
    point_mass = bar(beam={"shaft_mass": False}, body=[{"at": "100 mm", "mass": "1 kg"}])
    with pytest.raises(SolveError, match="has no inertia"):
        modes(build(point_mass))


def test_a_machine_whose_bearings_were_forgotten_is_not_called_sound(spinward, tmp_path):
    document = bar(operation={"speed": "3000 rpm"})
    for name in ("critical.first", "separation.margin", "stability.log_decrement"):
        assert "not held" in outputs(document, [name])["reason"]
    with pytest.raises(SolveError, match="not held"):
        criticals(build(document))
    path = write(tmp_path / "bar.toml", document)
    printed = spinward("modes", path, "--count=2")
    assert printed.out.count("rigid-body mode") == 4
    assert "not held" in printed.err
    listed = as_json(spinward("modes", path, "--count=1", "--json"))["modes"]
    assert [mode["rigid_body"] for mode in listed] == [True] * 4 + [False]


def test_free_held_and_impossible_designs_share_a_batch():
    machine = build(bar(bearing=[{"at": 0}, {"at": "600 mm"}]))
    stiffness = np.array([0, np.inf, 0, 0])
    columns = {"bearing.1.stiffness": stiffness, "bearing.2.stiffness": stiffness}
    columns["shaft.1.length"] = np.array([0.6, 0.6, np.nan, 1.2])
    found = analyses.modes(Batch(machine, columns, 4), np.zeros(1), 1)
    wave_numbers = np.array([FREE_FREE[0], np.pi, np.nan, FREE_FREE[0] / 2]) / 0.6
    assert_allclose(
        abs(found.roots[:, 0]), wave_numbers**2 * np.sqrt(210e9 / 7850) / 200, rtol=2e-4
    )
    assert found.still_count.tolist() == [4, 0, 0, 4]
