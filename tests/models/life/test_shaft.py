"""The shaft's life, on a rotor whose response is a closed form."""

import numpy as np
import pytest

from spinward.models.life.outputs.machine import MODEL as MACHINE_MODEL
from tests.models.caveat_support import caveats_by_code
from tests.support import (
    oscillator,
    outputs,
    sn_curve,
)

TIMES = {"run_up": "20 s", "hold": "60 s", "run_down": "40 s"}


def cantilever(speed, **support):
    """10 kg at the end of a massless shaft of two sections, below its critical speed."""
    document = oscillator(speed, **({"stiffness": "rigid"} | support))
    tube = {"length": "100 mm", "material": "42CrMo4"}
    document["shaft"] = [tube | {"diameter": "30 mm"}, tube | {"diameter": "25 mm"}]
    document["body"][0] |= {"at": "200 mm", "eccentricity": "1 mm"}
    document["operation"] |= TIMES
    return document


def sn_line(stress):
    """Through 900 MPa at a thousand cycles, and 300 MPa at a million."""
    return 1e6 * (stress / 300e6) ** (-3 / np.log10(3))


@pytest.mark.parametrize("factors", [(2, 2), (1, 3)])
def test_a_forward_circle_gives_two_cycles_a_run_at_the_worst_notch(factors):
    document = cantilever(300)
    for section, factor in zip(document["shaft"], factors, strict=True):
        section["notch_factor"] = factor
    result = outputs(document)
    load = 10 * 300**2 * (1e-3 + result["vibration.displacement"])
    stress = max(32 * load / np.pi * np.array([0.2 / 0.03**3, 0.1 / 0.025**3]) * factors)
    assert result["life.shaft_stress"] == pytest.approx(stress)
    assert result["life.shaft_cycles"] == pytest.approx(sn_line(stress) / 2)


def test_a_backward_part_adds_two_cycles_to_every_turn():
    document = cantilever(200, stiffness="2000 N/mm", stiffness_yy="9000 N/mm")
    document["operation"] |= {"run_up": 0, "run_down": 0}
    result = outputs(document)
    largest, backward = 2 * result[["vibration.bending_stress", "vibration.alternating_stress"]]
    damage = 2 / sn_line(largest) + 2 * 60 * 200 / (2 * np.pi) / sn_line(
        np.sqrt(largest * backward)
    )
    assert result["life.shaft_cycles"] == pytest.approx(1 / damage)
    assert result["life.shaft_cycles"] < sn_line(largest) / 4


def test_a_shaft_takes_the_fitted_curve_of_its_material():
    curve = sn_curve(stress_is="amplitude", stress_ratio=-1)
    result = outputs(cantilever(300) | {"materials": {"42CrMo4": {"sn_curve": curve}}})
    assert result["life.shaft_cycles"] == pytest.approx(
        5e3 * (result["life.shaft_stress"] / 4e8) ** -6
    )


def test_a_shaft_that_fails_at_once_gets_a_warning():
    document = cantilever(900)  # Nothing damps its critical.
    assert outputs(document, ["life.shaft_cycles"])["life.shaft_cycles"] == 0
    warning = caveats_by_code(document, MACHINE_MODEL)["shaft-low-cycle-fatigue"]
    assert "fails within a thousand cycles" in warning


@pytest.mark.parametrize(
    ("change", "mean"),
    [
        ({"axial_force": "100 kN"}, 1e5 / (np.pi / 4 * 0.025**2)),
        ({"axial_force": "100 kN", "end_bore": "15 mm"}, 1e5 / (np.pi / 4 * 0.02**2)),
        ({"axial_force": "-20 kN"}, 0),
    ],
)
def test_a_tension_is_a_mean_stress_on_goodmans_line(change, mean):
    document = cantilever(200)
    document["shaft"][1] |= change
    result = outputs(document)
    stress = result["life.shaft_stress"] / (1 - mean / 1000e6)
    assert result["life.shaft_cycles"] == pytest.approx(sn_line(stress) / 2)


def test_the_mean_stress_counts_for_the_cycles_of_every_turn_too():
    document = cantilever(200, stiffness="2000 N/mm", stiffness_yy="9000 N/mm")
    document["operation"] |= {"run_up": 0, "run_down": 0}
    document["shaft"][1]["axial_force"] = "50 kN"
    result = outputs(document)
    reserve = 1 - 5e4 / (np.pi / 4 * 0.025**2) / 1000e6
    largest, backward = 2 * result[["vibration.bending_stress", "vibration.alternating_stress"]]
    each_turn = np.sqrt(largest * backward) / reserve
    damage = 2 / sn_line(largest / reserve) + 2 * 60 * 200 / (2 * np.pi) / sn_line(each_turn)
    assert result["life.shaft_cycles"] == pytest.approx(1 / damage)


def test_a_tension_above_the_ultimate_strength_leaves_no_life_even_without_unbalance():
    document = cantilever(200)
    document["body"][0]["eccentricity"] = 0
    document["shaft"][1]["axial_force"] = "500 kN"
    assert outputs(document)["life.shaft_cycles"] == 0
