"""The three perforation laws, against their formulas and against published plate tests."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from spinward import InputError, evaluate
from spinward.models.containment.perforation import struck_plate
from spinward.models.containment.plate_tests import PLATE_TESTS, factor_outside
from tests.support import build, example, outputs

PLATE_LIMITS = Path(__file__).parents[4] / "shared/reference/impact/plate_limits.csv"
LAWS = ("envelope", "sri", "jowett")


def by_hand(law, is_steel, strength, d, h, t, velocity):
    if law == "envelope":
        strength = min(strength, 600e6 if is_steel else 340e6)
    sri = strength * d * (42.7 * t**2 + min(h, 8 * d) * t) / 10.3
    x = t / d
    jowett = strength * d**3 * min(h / d, 12) ** 0.61 * min(1.312 * x**1.74, 0.378 * x**0.84)
    if law != "envelope":
        return {"sri": sri, "jowett": jowett}[law]
    slow = min(sri, jowett)
    fast = min(slow, strength * d * t * max(0.907 * t, 0.8 * d))
    return np.interp(velocity, [122, 160], [slow, fast]) if is_steel else fast


def energy(law, is_steel, strength, d, h, t, velocity):
    plate = struck_plate(law, is_steel, *np.atleast_1d(strength, d, h, velocity))
    return plate.energy(np.atleast_1d(t))


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("is_steel", [True, False])
def test_each_law_follows_its_formulas(law, is_steel):
    random = np.random.default_rng(1)
    ranges = [(70e6, 1200e6), (0.01, 0.06), (0.06, 0.8), (0.0005, 0.07), (20, 250)]
    columns = [random.uniform(*ends, 300) for ends in ranges]
    wanted = [by_hand(law, is_steel, *row) for row in zip(*columns, strict=True)]
    assert energy(law, is_steel, *columns) == pytest.approx(wanted, rel=1e-12)


@pytest.mark.parametrize(
    ("changes", "capacity", "required_mm"),
    [
        ({}, 6177.3, 8.385),
        ({"material": "6061-T6"}, 2866.9, 18.30),
        ({"perforation_law": "sri"}, 1.4591 * 5245.5, 7.3136),
    ],
)
def test_the_check_values_of_the_published_bucket(changes, capacity, required_mm):
    names = ["containment.capacity", "containment.required_thickness"]
    found = outputs(example("swing-bucket", containment=changes), names)
    assert found[names[0]] == pytest.approx(capacity, rel=1e-4)
    assert 1e3 * found[names[1]] == pytest.approx(required_mm, rel=3e-4)


def test_an_unknown_law_is_refused():
    with pytest.raises(InputError, match=r"containment\.perforation_law.*envelope"):
        build(example("swing-bucket", containment={"perforation_law": "brl"}))


def test_the_fastest_run_sets_the_capacity_and_the_most_energetic_the_energy():
    # Empty, this bucket's centre lies farther out, so it leaves faster with less energy.
    document = example("swing-bucket", bucket={"load_radius": "100 mm"})
    document["containment"] |= {"overspeed": 2.2, "stretch_strain": 0.07, "active_share": 1}
    document["operation"].pop("hold")
    document["duty"] = [{"share": "100 %", "hold": "1 min", "load": "0 kg"}]
    found = outputs(document, ["containment.capacity", "containment.energy"])
    speed = 2.2 * 4700 * np.pi / 30
    wanted = by_hand("envelope", True, 470e6, 0.034, 0.15, 0.01, 0.1357 * speed)
    assert found["containment.capacity"] == pytest.approx(wanted)
    assert found["containment.energy"] == pytest.approx(
        ((0.82 * 0.1357 + 0.08) * speed) ** 2 / 3.24
    )


def test_without_a_fragment_the_capacity_is_that_against_a_fast_one():
    machine = build(example("swing-bucket", bucket=None))
    capacity = evaluate(machine, outputs=["containment.capacity"])["containment.capacity"][0]
    assert capacity == pytest.approx(by_hand("envelope", True, 470e6, 0.034, 0.15, 0.01, 500))


@pytest.fixture(scope="module")
def plates():
    if not PLATE_LIMITS.exists():
        pytest.skip("The published plate tests are not part of the project, and are absent here.")
    return pd.read_csv(PLATE_LIMITS)


def formula_over_test(plates, law):
    ratios = [
        energy(
            law,
            plate["family"] == "steel",
            plate["ultimate [MPa]"] * 1e6,
            plate["striker_diameter [mm]"] / 1e3,
            np.nan_to_num(plate["span [mm]"], nan=300) / 1e3,
            plate["thickness [mm]"] / 1e3,
            plate["limit_speed [m/s]"],
        )[0]
        / plate["limit_energy [J]"]
        for plate in plates.to_dict("records")
    ]
    return pd.Series(ratios)


def test_the_envelope_overrates_no_plate_test_and_stays_near_the_blunt_ones(plates):
    ratios = formula_over_test(plates, "envelope")
    assert ratios.max() <= 1
    assert ratios[plates["nose"] == "blunt"].median() >= 0.7


@pytest.mark.parametrize("law", ["sri", "jowett"])
def test_the_other_laws_overrate_most_of_them(plates, law):
    assert (formula_over_test(plates, law) > 1).mean() > 0.75


def test_the_stated_ranges_are_those_of_the_tests(plates):
    for plate in plates.to_dict("records"):
        ratio = plate["thickness [mm]"] / plate["striker_diameter [mm]"]
        (series,) = [
            series
            for series in PLATE_TESTS
            if series.family == plate["family"]
            and series.striker_mass == pytest.approx(plate["striker_mass [kg]"], rel=0.01)
        ]
        assert factor_outside(ratio, series.thickness_ratio) == pytest.approx(1, abs=0.02)
        speed = plate["limit_speed [m/s]"]
        assert factor_outside(speed, series.velocity) == pytest.approx(1, abs=0.02)
