"""Finite-element stresses against closed forms, and against two other solvers."""

import math
from dataclasses import replace

import pytest

from spinward import SolveError
from spinward.models.stress.finite_elements import solve_stress
from spinward.models.stress.finite_elements.child_process import solve_in_child
from spinward.models.stress.finite_elements.design import problem_of
from spinward.models.stress.finite_elements.validity import solution_caveats
from tests.fem_support import POISSON, RHO_OMEGA_SQUARED, bore_stress, needs_fem, plain_disc, turned
from tests.support import example, one

pytestmark = needs_fem


@pytest.mark.parametrize(
    ("bore", "rim", "thickness"), [(10, 100, 1), (1.5, 3, 0.05), (1960, 2000, 30)]
)
def test_a_thin_disc_of_any_size_has_its_closed_form(bore, rim, thickness):
    solution = solve_stress(one(plain_disc(bore, rim, thickness)))
    assert [spot.name for spot in solution.hot_spots] == ["bore", "body"]
    peak = solution.peak
    assert peak.name == "bore"
    assert peak.loaded == pytest.approx(bore_stress(bore, rim), rel=0.005)
    assert peak.empty == pytest.approx(peak.loaded)
    assert math.hypot(*peak.position[:2]) == pytest.approx(bore / 1e3, rel=1e-3)
    assert peak.second_stress_ratio == pytest.approx(0, abs=0.01)


def test_the_peak_of_a_solid_disc_is_found_inside_it():
    """A disc of half thickness c adds ν(1 + ν) c² / 6(1 − ν) at its middle, and 1 % here."""
    peak = solve_stress(one(plain_disc(0, 100, 40))).peak
    thin = (3 + POISSON) / 8 * 100**2
    of_thickness = POISSON * (1 + POISSON) / (6 * (1 - POISSON)) * 20**2
    assert peak.loaded == pytest.approx(RHO_OMEGA_SQUARED * (thin + of_thickness), rel=0.002)
    assert peak.position == pytest.approx((0, 0, 0.02), abs=0.003)
    assert peak.second_stress_ratio == pytest.approx(1, abs=0.01)


def test_a_peak_away_from_the_named_spots_is_found():
    """Two other solvers give this lighter bucket a peak of 267 MPa."""
    document = example("shaped-bucket", bucket={"stress_table": None})
    sizes = {"wall": 3, "floor": 8, "fillet": 12, "collar_wall": 11, "collar_length": 42}
    for key, size in (sizes | {"pin_diameter": 18}).items():
        document["bucket"]["shape"][key] = f"{size} mm"
    solution = solve_stress(one(document))
    assert solution.peak.loaded == pytest.approx(267e6, rel=0.015)
    assert solution.peak.name == "body"


def test_a_peak_without_a_limit_is_warned_of():
    design = one(turned((0, 0), (60, 0), (60, 50), (0, 15)))
    solution = solve_stress(design)
    assert solution.peak.position == pytest.approx((0, 0, 0.015), abs=1e-4)
    codes = [caveat.code for caveat in solution_caveats(design, solution)]
    assert codes == ["sharp-corner", "mesh-not-converged"]


def test_a_solid_of_the_wrong_volume_is_refused():
    problem = problem_of(one(plain_disc(10, 100, 2)))
    assert problem.volume == pytest.approx(math.pi * (0.1**2 - 0.01**2) * 0.002)
    with pytest.raises(SolveError, match=r"solid has 99\.50 % of the volume"):
        solve_in_child(replace(problem, volume=problem.volume / 0.995))
