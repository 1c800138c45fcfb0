"""Stress and life of a part with a shape: by a direct solve, by a table, and with neither."""

import numpy as np
import pandas as pd
import pytest

from spinward import evaluate, load_machine
from spinward.errors import InputError
from spinward.models.batch import Batch
from spinward.models.evaluation import analyze
from spinward.models.machine_file.build import build_machine
from spinward.studies.design.missing_inputs import missing_input_caveats
from tests.stress_support import (
    RATED_SPEED,
    FakeSolver,
    hide_fem,
    shaped_bucket,
    write_shape_table,
)
from tests.support import as_json, build, example, outputs, write, write_csv

WALL = "bucket.shape.wall"
PEAK = "bucket.peak_stress"


def with_table(folder, **table):
    write_shape_table(folder / "table.csv", **table)
    return load_machine(write(folder / "machine.toml", shaped_bucket(stress_table="table.csv")))


def test_one_solve_serves_every_speed_load_and_density(monkeypatch):
    solver = FakeSolver(monkeypatch)
    designs = pd.DataFrame(
        {
            "operation.speed": [RATED_SPEED, RATED_SPEED / 2, RATED_SPEED, RATED_SPEED],
            "bucket.load": [0.8, 0.8, 0.0, 0.8],
            "bucket.load_radius": [0.192, 0.192, 0.192, 0.160],
            "materials.7075-T73.density": [2810, 2810, 2 * 2810, 2810],
        }
    )
    peaks = evaluate(build(shaped_bucket()), designs, [PEAK])[PEAK]
    assert list(peaks / 255e6) == pytest.approx([1, 0.25, 0.8, 0.9])
    assert outputs(shaped_bucket(), ["life.cycles"])["life.cycles"] > 0
    assert solver.solved == [(5.5, 9)]


def test_a_machine_without_a_load_is_solved_with_one(monkeypatch):
    FakeSolver(monkeypatch)
    peaks = evaluate(build(shaped_bucket(load=0)), {"bucket.load": [0, 0.8]}, [PEAK])[PEAK]
    assert list(peaks / 255e6) == pytest.approx([0.4, 1])


def test_the_fillet_has_the_walls_mean_stress_as_nominal(monkeypatch):
    """The wall of 73 to 79 mm carries the load and the floor, which lies from 192 to 201 mm."""
    FakeSolver(monkeypatch)
    document = shaped_bucket()
    document["bucket"]["shape"] = document["bucket"]["shape"] | {"wall": "3 mm"}
    row = outputs(document, ["bucket.nominal_stress", "bucket.stress_factor"])
    floor_mass = 2810 * np.pi / 4 * 0.079**2 * 0.009
    force = (0.8 * 0.192 + floor_mass * 0.1965) * RATED_SPEED**2
    nominal = force / (np.pi / 4 * (0.079**2 - 0.073**2))
    assert row["bucket.nominal_stress"] == pytest.approx(nominal)
    assert row["bucket.stress_factor"] == pytest.approx(1000e6 / 3 / nominal)


@pytest.mark.parametrize("command", ["analyze", "life", "derate"])
def test_a_command_solves_once_and_says_so(tmp_path, monkeypatch, spinward, command):
    solver = FakeSolver(monkeypatch)
    text = " ".join(spinward(command, write(tmp_path / "m.toml", shaped_bucket())).out.split())
    assert "finite-element solve of this shape" in text
    assert '"seat" sets the life' in text
    assert len(solver.solved) == 1


def test_a_failed_solve_fails_the_stresses_and_is_not_tried_again(monkeypatch):
    solver = FakeSolver(monkeypatch, lambda wall, floor: None)
    analysis = analyze(Batch(build(shaped_bucket()), {}))
    assert analysis.reason == "The mesher crashed."
    assert np.isnan([analysis.values["life.cycles"], analysis.values[PEAK]]).all()
    assert analysis.values["containment.margin"] > 0
    assert len(solver.solved) == 1


def test_several_shapes_need_a_table_for_stress_alone(monkeypatch):
    solver = FakeSolver(monkeypatch)
    machine = build(shaped_bucket())
    assert "life.cycles" not in evaluate(machine, {WALL: [0.004, 0.005]})
    with pytest.raises(InputError, match="spinward stress-table"):
        evaluate(machine, {WALL: [0.004, 0.005]}, ["life.cycles"])
    assert solver.solved == []


def test_without_fem_analyze_gives_the_rest_and_life_the_cure(tmp_path, monkeypatch, spinward):
    hide_fem(monkeypatch)
    path = write(tmp_path / "m.toml", shaped_bucket())
    printed = spinward("analyze", path, "--json")
    assert as_json(printed)["bucket.mass"] == pytest.approx(0.830213, rel=0.002)
    assert "life.cycles" not in as_json(printed)
    assert "pip install" in " ".join(printed.err.split())
    for command in ("life", "derate"):
        assert "pip install" in " ".join(spinward(command, path, code=2).err.split())


def test_a_table_needs_no_fem_and_the_governing_hot_spot_moves(tmp_path, monkeypatch):
    hide_fem(monkeypatch)
    peaks = evaluate(with_table(tmp_path), {WALL: [0.0032, 0.0065]}, [PEAK])[PEAK]
    assert list(peaks) == pytest.approx([1000e6 / 3.2, 265e6], rel=1e-3)


def test_a_table_of_another_part_is_not_used(tmp_path):
    table = evaluate(with_table(tmp_path), {"bucket.shape.bore": [0.073, 0.074]}, [PEAK])
    assert table.status[0] == "ok"
    assert "bucket.shape.bore is 74 mm, but table.csv holds for 73 mm alone" in table.reason[1]


def test_a_table_of_another_material_warns_or_fails(tmp_path):
    near = analyze(Batch(with_table(tmp_path, poisson=0.3), {}))
    assert "stress-table-other-material" in [caveat.code for caveat in near.caveats]
    far = analyze(Batch(with_table(tmp_path, poisson=0.2), {}))
    assert "poisson_ratio is 0.33, but table.csv is for 0.2" in far.reason
    assert np.isnan(far.values["life.cycles"])


def rotor_file(folder, **changes):
    header = "speed [rpm],fill_density [kg/m^3],cavity.loaded [MPa],cavity.empty [MPa]"
    write_csv(folder / "table.csv", header, [(10_000, 600, 50, 40)])
    disc = {"stress_table": "table.csv", **changes.pop("disc", {})}
    return write(folder / "machine.toml", example("shaped-rotor", disc=disc, **changes))


def test_a_rotors_stress_follows_its_filling_in_each_run(tmp_path):
    """At 20,000 rpm, a filling of 1200 kg/m³ gives 4 × (40 + 20) MPa."""
    full = load_machine(rotor_file(tmp_path, duty=[{"share": 1, "hold": "5 min"}]))
    names = ["disc.peak_stress", "life.cycles"]
    table = evaluate(full, {"disc.cavities.fill_density": [1200, 600]}, names)
    assert list(table["disc.peak_stress"]) == pytest.approx([240e6, 200e6])
    half = rotor_file(tmp_path, duty=[{"share": 1, "hold": "5 min", "load_share": 0.5}])
    life = evaluate(load_machine(half), None, names)["life.cycles"][0]
    assert life == pytest.approx(table["life.cycles"][1])
    codes = [caveat.code for caveat in analyze(Batch(full, {})).caveats]
    assert "stress-table-omits-dimensions" in codes


def test_a_titanium_rotor_has_a_fatigue_life_and_a_warning_of_creep(tmp_path, spinward):
    titanium = {"material": "Ti-6Al-4V"}
    printed = spinward("life", rotor_file(tmp_path, disc=titanium), "--json")
    assert "Creep was not assessed" in " ".join(printed.err.split())
    median = as_json(printed)["life.cycles"]["median"]["cycles"]
    assert median > 1e6
    path = rotor_file(tmp_path, disc=titanium, life={"damage_law": "none"})
    assert as_json(spinward("life", path, "--json"))["life.cycles"]["median"]["cycles"] == median


@pytest.mark.parametrize("life", [{"damage_law": "coupled"}, {"notch_stress": "relaxing"}])
def test_a_creep_law_that_is_asked_for_is_never_dropped(tmp_path, spinward, life):
    path = rotor_file(tmp_path, disc={"material": "Ti-6Al-4V"}, life=life)
    assert 'damage_law = "none"' in " ".join(spinward("life", path, code=2).err.split())


@pytest.mark.parametrize(
    ("material", "spare", "law"),
    [("Ti-6Al-4V", [], "none"), ("Ti-6Al-4V", ["7075-T73"], "coupled"), ("S355", [], "coupled")],
)
def test_creep_is_left_out_only_where_no_material_has_its_constants(material, spare, law):
    document = example("fixed-angle", disc={"material": material})
    assert build_machine(document, "disc.toml", spare).choices["life.damage_law"] == law


def test_outputs_that_need_no_stress_are_not_said_to_be_missing(tmp_path, monkeypatch):
    hide_fem(monkeypatch)
    machine = load_machine(write(tmp_path / "bucket.toml", shaped_bucket()))
    texts = [caveat.text for caveat in missing_input_caveats(Batch(machine, {}))]
    (text,) = [text for text in texts if "stress_table" in text]
    assert "there is no bucket.*" not in text
    assert "more of bucket.*" in text
