import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import spinward
from spinward import InputError, evaluate, examples, load_machine
from spinward.models import evaluation


@pytest.fixture(scope="module")
def machine():
    return load_machine(examples.path("swing-bucket"))


def test_every_public_name_exists():
    assert all(getattr(spinward, name) for name in spinward.__all__)


def test_rows_come_back_in_order_under_their_index(machine):
    designs = pd.DataFrame({"containment.thickness": [0.02, 0.01]}, index=["thick", "thin"])
    before = designs.copy()
    found = evaluate(machine, designs, ["containment.mass"])
    assert list(found.columns) == ["containment.mass", "status", "reason"]
    assert found.loc["thin", "containment.mass"] == pytest.approx(16.647, rel=1e-4)
    assert_frame_equal(designs, before)


@pytest.mark.parametrize("bad", [-0.01, 0, np.nan, np.inf])
def test_a_design_that_cannot_be_built_has_a_reason_and_no_numbers(machine, bad):
    found = evaluate(machine, {"shaft.neck.diameter": [0.02, bad, 0.02]})
    assert list(found["status"]) == ["ok", "failed", "ok"]
    assert "shaft.neck.diameter" in found["reason"][1]
    assert found.iloc[1, :-2].isna().all()
    assert found.iloc[[0, 2], :-2].notna().all(axis=None)


def test_a_design_does_not_depend_on_its_batch(machine, monkeypatch):
    random = np.random.default_rng(0)
    ranges = {"shaft.neck.length": (0.03, 0.1), "bearing.upper.at": (0.05, 0.24)}
    ranges["bucket.wall_scale"] = (0.5, 2.5)
    designs = pd.DataFrame({path: random.uniform(*ends, 20) for path, ends in ranges.items()})
    monkeypatch.setattr(evaluation, "CHUNK", 7)
    together = evaluate(machine, designs).drop(columns="reason")
    alone = pd.concat(evaluate(machine, designs.iloc[[row]]) for row in range(20))
    assert set(together["status"]) == {"ok", "failed"}
    assert_frame_equal(together, alone.drop(columns="reason"), rtol=1e-6, atol=0)


def test_an_empty_table(machine):
    assert evaluate(machine, pd.DataFrame({"bucket.load": []})).empty


def test_a_life_study_solves_no_eigenproblem(machine, monkeypatch):
    monkeypatch.delattr(np.linalg, "eigh")
    assert evaluate(machine, None, ["life.cycles", "containment.margin"])["status"][0] == "ok"
    with pytest.raises(AttributeError):
        evaluate(machine, None, ["critical.first"])


@pytest.mark.parametrize(
    ("designs", "outputs", "words"),
    [
        ({"bucket.lode": [1]}, None, 'Did you mean "bucket.load"'),
        ({"bucket.load [mm]": [1]}, None, 'found the unit "mm"'),
        ({"bucket.load": [1], "bucket.load [g]": [1]}, None, "more than one column"),
        ({"bucket.load": [1], "Speed (rpm)": [3000]}, None, r"operation\.speed \[rpm\]"),
        ({"bucket.load": [1], "alloy": ["S235"]}, None, "looks like an input"),
        ({"shaft.neck.lenght [mm]": [50]}, None, 'Did you mean "shaft.neck.length"'),
        ({"containment.material": ["304"]}, ["life.cycle"], 'Did you mean "life.cycles"'),
        ({"bucket.load": [1], "bucket.mass": [1, 2]}, None, "is no table"),
        (None, ["life.cycle"], 'Did you mean "life.cycles"'),
        (pd.DataFrame([[1, 2]], columns=["bucket.load"] * 2), None, "twice"),
    ],
)
def test_bad_arguments(machine, designs, outputs, words):
    with pytest.raises(InputError, match=words):
        evaluate(machine, designs, outputs)


def test_an_input_says_which_part_it_needs():
    with pytest.raises(InputError, match=r"has no \[bucket\]"):
        evaluate(load_machine(examples.path("pico21")), {"bucket.load": [1.0]})


def test_an_output_says_which_part_it_needs():
    with pytest.raises(InputError, match=r"needs \[containment\], \[bucket\]"):
        evaluate(load_machine(examples.path("pico21")), None, ["containment.margin"])


def ring_mass(density, thickness):
    return density * np.pi * 0.15 * thickness * (2 * 0.22 + thickness)


@pytest.mark.parametrize(
    "thickness",
    [
        {"containment.thickness": [0.008, 0.0125, 0.01]},
        {"containment.thickness [mm]": [8, 12.5, 10]},
        {"Containment.Thickness (mm)": [8, "1,25 cm", "10"]},
        {"containment.thickness": ["8 mm", 0.0125, "1 cm"]},
    ],
)
def test_units_and_materials_as_in_a_sweep(machine, thickness):
    columns = {"containment.material": ["304", "S355", 304], "drawing": ["a", "b", "c"]}
    designs = pd.DataFrame(thickness | columns, index=pd.Index([7, 2, 7], name="speed"))
    before = designs.copy()
    found = evaluate(machine, designs, "containment.mass")
    expected = [ring_mass(7900, 0.008), ring_mass(7850, 0.0125), ring_mass(7900, 0.01)]
    assert list(found["containment.mass"]) == pytest.approx(expected)
    assert found.index.equals(designs.index)
    assert_frame_equal(designs, before)
    assert "materials.304" not in machine.parts["materials"]


def test_a_row_that_cannot_be_read_fails_alone(machine):
    designs = {
        "containment.thickness": ["8 mm", "8 kg", None, "8 mm", "8 mm", "thick"],
        "containment.material": ["S235", "S235", None, "S356", "S355", "S355"],
        "bearing.lower.stiffness": ["rigid", 1e8, 1e8, 1e8, np.inf, 1e8],
    }
    found = evaluate(machine, designs, "containment.mass")
    assert list(found["status"] == "ok") == [True, False, False, False, True, False]
    assert list(found["containment.mass"].dropna()) == pytest.approx([ring_mass(7850, 0.008)] * 2)
    assert "index 1" in found["reason"][1]
    assert 'Did you mean "S355"' in found["reason"][3]


def test_a_row_whose_material_lacks_an_output_fails_alone(machine):
    found = evaluate(machine, {"bucket.material": ["polycarbonate", "7075-T73"]}, "life.cycles")
    assert list(found["status"]) == ["failed", "ok"]
    assert found["life.cycles"][1] == evaluate(machine, None, "life.cycles")["life.cycles"][0]


def test_a_column_of_numbers_that_sets_nothing_is_named(machine):
    with pytest.warns(UserWarning, match="set no input: foo"):
        evaluate(machine, {"bucket.load": [0.5], "foo": [1.5]}, "containment.mass")


def test_a_path_serves_as_the_machine_and_a_mapping_as_one_design():
    design = {"containment.thickness": "8 mm"}
    found = evaluate(examples.path("swing-bucket"), design, "containment.mass")
    assert list(found["containment.mass"]) == pytest.approx([ring_mass(7850, 0.008)])
