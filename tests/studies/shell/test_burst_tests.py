"""`spinward fit-shell` on tables of burst tests."""

import pytest
from numpy.testing import assert_allclose

from spinward import examples
from tests.support import as_json, write_csv

MACHINE = examples.path("swing-bucket")
# Of the example's own shell at its top speed.
MARGIN = 1.1776


def test_each_test_is_taken_as_it_was_run(spinward, tmp_path):
    rows = [
        ("S355", 10, 4700, "Held"),
        ("S355", 8.3848, 5170, "held"),
        ("304", 2, 4700, "breached"),
    ]
    write_csv(tmp_path / "t.csv", "material,thickness [mm],speed [rpm],result", rows)
    printed = spinward("fit-shell", MACHINE, "t.csv", "--json")
    steel = as_json(printed)["materials"]["S355"]
    assert_allclose(steel["demands"], [1 / MARGIN, 1.21], rtol=1e-4)
    assert steel["median"] == pytest.approx(1.21, rel=1e-4)  # No test shows more.
    assert "No shell of 304 held" in printed.err


def test_a_test_may_give_its_energy_in_place_of_its_speed(spinward, tmp_path):
    write_csv(tmp_path / "t.csv", "energy [kJ],result", [(5.2455, "held")])
    materials = as_json(spinward("fit-shell", MACHINE, "t.csv", "--json"))["materials"]
    assert_allclose(materials["S355"]["demands"], [1 / MARGIN], rtol=1e-4)


def test_an_unknown_result_is_refused(spinward, tmp_path):
    write_csv(tmp_path / "t.csv", "energy [kJ],result", [(5, "ok")])
    assert "allowed: held, contained" in spinward("fit-shell", MACHINE, "t.csv", code=2).err
