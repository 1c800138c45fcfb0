"""Axial forces, against closed forms and a dense solve, and the designs that buckle."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from spinward import SolveError, SpinwardWarning, criticals, evaluate, modes
from spinward.models.dynamics.diagrams.stiffness_map import stiffness_maps
from tests.models.dynamics.isotropic_oracle import IsotropicOracle
from tests.support import build, one, outputs, roots_at

LENGTH = 0.8
BENDING = 210e9 * np.pi * 0.02**4 / 64
MASS_PER_LENGTH = 7850 * np.pi * 0.02**2 / 4
EULER_LOAD = np.pi**2 * BENDING / LENGTH**2
STEEL = {"youngs_modulus": "210 GPa", "poisson_ratio": 0.3, "density": "7850 kg/m^3"}
PINNED = [{"at": 0, "stiffness": "rigid"}, {"at": "800 mm", "stiffness": "rigid"}]
CLAMPED = [{"at": 0, "stiffness": "rigid", "tilt_stiffness": "rigid"}]


def column(force, bearings=PINNED, **section):
    shaft = {"length": "800 mm", "diameter": "20 mm", "material": "steel"}
    return {
        "format": 1,
        "operation": {"speed": "100 rad/s"},
        "beam": {"theory": "euler-bernoulli"},
        "materials": {"steel": STEEL},
        "shaft": [shaft | {"axial_force": f"{force} N"} | section],
        "bearing": bearings,
    }


def on_spring(force, **spring):
    """A bar on a pin and a spring k, which tips over at a compression of k L, without bending."""
    return column(force, [PINNED[0], {"at": "800 mm", **spring}])


def reasons_under(document, forces, output="critical.first"):
    designs = pd.DataFrame({"shaft.1.axial_force": forces})
    return evaluate(build(document), designs, [output])


@pytest.mark.parametrize("share", [-0.95, -0.5, 0.5, 20])
@pytest.mark.parametrize("mesh", [{}, {"elements": 70}])
def test_the_pinned_beam_under_an_axial_force(share, mesh):
    n = np.array([1, 2, 3])
    unloaded = (n * np.pi / LENGTH) ** 2 * np.sqrt(BENDING / MASS_PER_LENGTH)
    exact = unloaded * np.sqrt(1 + share / n**2)
    document = column(share * EULER_LOAD, **mesh)
    assert_allclose(abs(roots_at(one(document), 0, 6)[::2]), exact, rtol=2e-4)
    assert outputs(document, ["critical.first"]).iloc[0] == pytest.approx(exact[0], rel=2e-4)


def test_the_forces_of_a_section_and_its_layers_add_up():
    sleeve = {"diameter": "24 mm", "material": "steel"}
    tied = column(9000, layer=[sleeve | {"axial_force": "-9000 N"}])
    assert_allclose(roots_at(one(tied), 0, 4), roots_at(one(column(0, layer=[sleeve])), 0, 4))


@pytest.mark.parametrize(
    ("document", "load"),
    [
        (column(0), EULER_LOAD),
        (column(0, CLAMPED), EULER_LOAD / 4),
        # A pinned cone buckles at the load of a cylinder with the geometric mean of its ends' EI.
        (column(0, end_diameter="10 mm"), EULER_LOAD / 4),
        # Engesser's load, with Cowper's κGA.
        (
            column(0, diameter="200 mm", shear_deformation=True),
            1 / (1e-4 / EULER_LOAD + 2.6 * 8.8 / 7.8 / (210e9 * np.pi * 0.01)),
        ),
        (on_spring(0, stiffness="5 N/mm"), 4000),
        (on_spring(0, stiffness_xx="500 N/mm", stiffness_yy="5 N/mm"), 4000),
        (on_spring(0, stiffness="8 N/mm", stiffness_xy="3 N/mm", stiffness_yx="3 N/mm"), 4000),
        (on_spring(0, stiffness=["5 N/mm", "90 N/mm"], frequencies=["1 Hz", "9 Hz"]), 4000),
        (on_spring(0, stiffness=["90 N/mm", "5 N/mm"], speeds=[0, "100 rad/s"]), 4000),
    ],
)
@pytest.mark.parametrize("output", ["critical.first", "separation.margin", "stability.margin"])
def test_a_design_fails_from_its_buckling_load_on_and_stops_no_other(document, load, output):
    table = reasons_under(document, np.array([-0.998, -1.002, 0, -30, 0.5]) * load, output)
    assert ["buckles" in reason for reason in table["reason"]] == [False, True, False, True, False]
    assert table[output].isna().tolist() == [False, True, False, True, False]


def test_the_reason_says_how_much_the_shaft_bears():
    with pytest.raises(SolveError, match=r"buckles .* at most 80 %"):
        modes(build(column(-1.25 * EULER_LOAD)))


def test_a_table_is_judged_at_the_running_speeds_and_not_by_its_mean():
    stiffness = ["10 N/mm", "10 N/mm", "1 N/mm", "1 N/mm", "1 N/mm", "1 N/mm"]
    speeds = [f"{speed} rad/s" for speed in (0, 100, 190, 300, 400, 500)]
    document = on_spring(-4000, stiffness=stiffness, speeds=speeds, interpolation="linear")
    # The stiffness falls to 5 N/mm at 150 rad/s.
    assert outputs(document, ["stability.stable_up_to"]).iloc[0] == pytest.approx(150, rel=1e-5)
    with pytest.raises(SolveError, match="buckles"):
        modes(build(document), 160)
    with pytest.warns(SpinwardWarning, match="buckles"):
        criticals(build(document))
    document["operation"]["speed"] = "170 rad/s"
    assert "buckles under its axial_force at 1432" in outputs(document)["reason"]


def test_a_support_that_pushes_is_not_blamed_on_the_axial_force():
    document = on_spring(-1, stiffness_xx="50 N/mm", stiffness_yy="50 N/mm")
    document["bearing"].append({"at": "800 mm", "stiffness_xx": "-60 N/mm", "stiffness_yy": 0})
    assert "unstable from rest" in outputs(document, ["separation.margin"])["reason"]


def test_proportional_damping_that_compression_makes_negative_is_an_instability():
    """The bar tips without bending, so βK is only β times the negative geometric stiffness."""
    document = on_spring(-2000, stiffness="5 N/mm")
    document["shaft"][0] |= {"diameter": "40 mm", "stiffness_damping": "0.001 s"}
    assert "unstable from rest" in outputs(document, ["separation.margin"])["reason"]


def test_the_stiffness_map_ends_where_the_shaft_buckles():
    stiffness_map = stiffness_maps(one(on_spring(-4100, stiffness="50 N/mm")), 100, 1e4)["bearing"]
    stands = stiffness_map["stiffness"] > 4100 / LENGTH
    assert (np.isfinite(stiffness_map["forward"][0]) == stands).all()


@pytest.mark.parametrize("share", [-0.6, 3])
def test_the_beam_column_with_a_mass_at_its_middle(share):
    """Under F, with u = kL/2 and k² = P/EI: δ = F (tan u − u)/2Pk, and M = F tan u/2k."""
    document = column(share * EULER_LOAD)
    document["beam"]["shaft_mass"] = False
    document["body"] = [{"at": "400 mm", "mass": "2 kg", "eccentricity": "0.1 mm"}]
    compression = -share * EULER_LOAD
    k = np.sqrt(compression / BENDING + 0j)
    u = k * LENGTH / 2
    flexibility = ((np.tan(u) - u) / (2 * compression * k)).real
    force = 2 * 100**2 * 1e-4 / (1 - 2 * 100**2 * flexibility)
    stress = force * (np.tan(u) / (2 * k)).real / (np.pi * 0.02**3 / 32)
    names = ["vibration.displacement", "vibration.bending_stress", "bearing.1.force"]
    actual = outputs(document, names)[names].to_numpy(float)
    assert_allclose(actual, np.abs([force * flexibility, stress, force / 2]), rtol=1e-3)


def test_the_largest_stress_of_a_beam_column_lies_within_a_span():
    """A moment M on one end of a pinned span grows to M / sin kL, once kL exceeds π/2."""
    document = column(-0.6 * EULER_LOAD, elements=7)
    document["beam"]["shaft_mass"] = False
    document["body"] = [{"at": 0, "mass": 0, "diametral_inertia": "1 kg*mm^2", "tilt": "1 rad"}]
    stress = 1e-6 * 100**2 / np.sin(np.pi * 0.6**0.5) / (np.pi * 0.02**3 / 32)
    actual = outputs(document, ["vibration.bending_stress"]).iloc[0]
    assert actual == pytest.approx(stress, rel=1e-3)


@pytest.mark.parametrize("elements", [4, 60])
@pytest.mark.parametrize("force", [-8000.0, 30000.0])
def test_rigid_bearings_in_a_housing_against_a_dense_solve(force, elements):
    spring = {"damping": 0, "tilt_stiffness": 0, "tilt_damping": 0, "loss_factor": 0}
    body = {"at": 0.8, "mass": 3, "diametral_inertia": 0.004, "polar_inertia": 0.006}
    oracle = IsotropicOracle(
        {
            "beam": {"theory": "euler-bernoulli", "shaft_mass": True},
            "shaft": [{"length": 0.8, "diameter": 0.02, "bore": 0, "elements": elements}],
            "body": [
                body | {"eccentricity": 1e-4, "eccentricity_phase": 0, "tilt": 0, "tilt_phase": 0}
            ],
            "bearing": [spring | {"at": at, "stiffness": np.inf} for at in (0, 0.2, 0.6)],
            "housing": {"at": 0.3, "mass": 20, "diametral_inertia": 0.5},
            "mounts": spring | {"at": 0.1, "stiffness": 5e4, "damping": 200, "tilt_stiffness": 3e3},
        }
    )
    # The textbook's geometric stiffness, on the motion relative to the housing.
    h = LENGTH / elements
    rows = [[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]
    geometric = force / (30 * h) * np.array(rows) * np.outer([1, h, 1, h], [1, h, 1, h])
    relative = np.eye(oracle.size)[:-2]
    relative[::2, -2] = relative[1::2, -1] = -1
    relative[::2, -1] = 0.3 - oracle.nodes
    for element in range(elements):
        ends = relative[2 * element : 2 * element + 4]
        oracle.k += ends.T @ geometric @ ends
    motion, forces = oracle.respond(100)

    bearings = [{"at": f"{at} m", "stiffness": "rigid"} for at in (0, 0.2, 0.6)]
    document = column(force, bearings, elements=elements)
    inertias = {"diametral_inertia": "0.004 kg*m^2", "polar_inertia": "0.006 kg*m^2"}
    document["body"] = [{"at": "0.8 m", "mass": "3 kg", "eccentricity": "0.1 mm", **inertias}]
    document["housing"] = {"at": "0.3 m", "mass": "20 kg", "diametral_inertia": "0.5 kg*m^2"}
    mounts = {"stiffness": "50 N/mm", "damping": "200 N*s/m", "tilt_stiffness": "3000 N*m/rad"}
    document["mounts"] = {"at": "0.1 m", **mounts}
    names = ["vibration.displacement", *(f"bearing.{n}.force" for n in (1, 2, 3))]
    actual = outputs(document, names)[names].to_numpy(float)
    assert_allclose(actual, np.abs([motion[-4], *forces[:6:2]]), rtol=1e-6)
