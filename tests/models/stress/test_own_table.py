"""A user's own stress table, for a part without a shape."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook

from spinward import evaluate, load_machine, run_study
from spinward.errors import InputError
from spinward.models.batch import Batch
from spinward.models.evaluation import analyze
from tests.stress_support import (
    RATED_SPEED,
    RIB_HEADER,
    own_bucket,
    own_bucket_file,
    rib_rows,
    rib_stress,
)
from tests.support import as_json, example, outputs, study, write, write_csv

RIB = "bucket.parameters.rib"
PEAK = "bucket.peak_stress"


def results(path, names, **columns):
    return evaluate(load_machine(path), pd.DataFrame(columns) if columns else None, names)


def warnings(path):
    return {caveat.code: caveat.text for caveat in analyze(Batch(load_machine(path), {})).caveats}


def test_stress_follows_the_parameter_the_speed_the_load_and_the_scale(tmp_path):
    columns = {
        RIB: [0.0035, 0.007, 0.007, 0.007],
        "operation.speed": [RATED_SPEED, RATED_SPEED / 2, RATED_SPEED, RATED_SPEED],
        "bucket.load": [0.8, 0.8, 0.4, 0.8],
        "bucket.stress_scale": [1, 1, 1, 1.1],
    }
    peaks = results(own_bucket_file(tmp_path), [PEAK], **columns)[PEAK] / 1e6
    at_seven = rib_stress(7)
    assert list(peaks) == pytest.approx(
        [rib_stress(3.5), at_seven / 4, at_seven * 2 / 3, at_seven * 1.1]
    )


def test_rows_may_be_solved_at_different_speeds_loads_and_densities(tmp_path):
    rows = []
    for rib, rpm, load, density in [(3, 1000, 2, 2810), (5, 9000, 0.1, 8000), (8, 4700, 1, 1000)]:
        scale = rib_stress(rib) * (rpm / 4700) ** 2
        empty = scale / 3 * density / 2810
        rows.append((rib, rpm, load, empty + scale * 2 / 3 * load / 0.8, empty, density))
    path = own_bucket_file(tmp_path, f"{RIB_HEADER},density [kg/m^3]", rows)
    assert results(path, [PEAK])[PEAK][0] == pytest.approx(rib_stress(4) * 1e6)


@pytest.mark.parametrize(
    "life",
    [{}, {"notch_rule": "neuber"}, {"notch_stress": "relaxing"}, {"stress_state": "multiaxial"}],
)
def test_a_table_gives_the_life_of_the_same_stresses_as_reference_cases(tmp_path, life):
    """The notch yields, in a mix of runs."""
    duty = [{"share": 0.5}, {"share": 0.5, "speed_share": 0.9, "load_share": 0.5}]
    header = "speed [rpm],load [kg],lug.loaded [MPa],lug.empty [MPa],lug.nominal [MPa]"
    rows = [(4000, 0.5, 300, 120, 100)]
    path = own_bucket_file(tmp_path, header, rows, parameters={}, life=life, duty=duty)
    cases = {"speed": "4000 rpm", "load": "0.5 kg"}
    cases |= {"stress_empty": "40 MPa", "stress_loaded": "100 MPa"}
    bucket = {"concentration": 3, "reference": cases}
    names = ["life.cycles", "life.fatigue_cycles", "bucket.notch_stress", "bucket.strain_factor"]
    expected = outputs(example("swing-bucket", bucket=bucket, life=life, duty=duty), names)
    assert expected["bucket.strain_factor"] > 3
    assert list(results(path, names).loc[0, names]) == pytest.approx(list(expected[names]))


@pytest.mark.parametrize(
    "life", [{}, {"notch_rule": "glinka"}, {"notch_stress": "relaxing"}, {"damage_law": "none"}]
)
@pytest.mark.parametrize("duty", [None, [{"share": 0.01}, {"share": 0.99, "load_share": 0}]])
def test_the_rotor_lasts_as_long_as_its_weakest_hot_spot(tmp_path, life, duty):
    """Asked for the rotor's life alone, the model leaves out hot spots that cannot set it."""
    columns = [f"{name}.{key} [MPa]" for name in "abc" for key in ("loaded", "empty", "nominal")]
    header = ",".join(["rib [mm],speed [rpm],load [kg]", *columns])
    rows = [
        (rib, 4700, 0.8, 1500 / rib, 150 / rib, 300 / rib, 300, 270, 100, 55 * rib, 9, 50 * rib)
        for rib in (3, 5, 8)
    ]
    machine = load_machine(own_bucket_file(tmp_path, header, rows, life=life, duty=duty))
    spots = [f"bucket.hot_spot.{name}.cycles" for name in "abc"]
    for rib, share in product((0.003, 0.0052, 0.0056, 0.008), (0.8, 1, 1.2)):
        design = {RIB: [rib], "operation.speed": [share * RATED_SPEED]}
        weakest = evaluate(machine, design, spots)[spots].min(axis=1)[0]
        life_alone = evaluate(machine, design, ["life.cycles"])["life.cycles"][0]
        assert life_alone == pytest.approx(weakest, rel=1e-9)


def test_a_design_outside_the_table_fails_alone_and_keeps_its_other_outputs(tmp_path):
    names = ["life.cycles", "containment.mass"]
    table = results(own_bucket_file(tmp_path), names, **{RIB: [0.0029, 0.003, 0.008, 0.0081]})
    assert list(table.status) == ["failed", "ok", "ok", "failed"]
    assert f"{RIB} is 2.9 mm, but own.csv covers 3 to 8 mm" in table.reason[0]
    assert np.isnan(table["life.cycles"][3])
    assert table["containment.mass"].notna().all()


def test_a_design_off_the_diagonal_of_the_rows_fails(tmp_path):
    rows = [(*row, 2 * row[0]) for row in rib_rows()]
    parameters = {"rib": "4 mm", "web": "8 mm"}
    path = own_bucket_file(tmp_path, f"{RIB_HEADER},web [mm]", rows, parameters)
    table = results(path, [PEAK], **{RIB: [0.0045] * 2, "bucket.parameters.web": [0.009, 0.015]})
    assert table[PEAK][0] == pytest.approx(rib_stress(4.5) * 1e6)
    assert "far from any row of own.csv: bucket.parameters." in table.reason[1]
    assert " spans " in table.reason[1]


def test_the_surface_score_moves_the_stress_by_the_cross_validated_error(tmp_path):
    """Two rows at each rib lie 5 % to either side of a power law."""
    rows = [
        (rib, rpm, load, loaded * factor, empty * factor)
        for (rib, rpm, load, loaded, empty), factor in product(rib_rows(), np.exp([0.05, -0.05]))
    ]
    path = own_bucket_file(tmp_path, rows=rows)
    peaks = results(path, [PEAK], **{"bucket.surface_score": [0, 2]})[PEAK]
    assert list(peaks) == pytest.approx([300e6, 300e6 * np.exp(0.1)])
    assert "5 %" in warnings(path)["stress-surface-inaccurate"]


def test_a_table_may_give_the_mass_and_the_radius(tmp_path, spinward):
    rows = [(*row, 0.2 * row[0], 130) for row in rib_rows()]
    header = f"{RIB_HEADER},mass [kg],radius [mm]"
    path = own_bucket_file(tmp_path, header, rows, bucket={"mass": None, "radius": None})
    names = ["containment.energy", "critical.first"]
    expected = outputs(
        example("swing-bucket", bucket={"mass": "1.4 kg", "radius": "130 mm"}), names
    )
    table = results(path, names, **{RIB: [0.007, 0.009]})
    assert list(table.loc[0, names]) == pytest.approx(list(expected[names]))
    assert "covers 3 to 8 mm" in table.reason[1]
    assert "stress-table-without-mass" not in warnings(path)
    spinward("analyze", path, "--out", "report")
    assert (tmp_path / "report" / "own.csv").read_bytes() == (tmp_path / "own.csv").read_bytes()


def test_parameters_that_cost_no_mass_get_a_warning(tmp_path):
    assert RIB in warnings(own_bucket_file(tmp_path))["stress-table-without-mass"]


def test_a_plain_disc_takes_its_peak_from_a_table(tmp_path):
    header = "speed [rpm],load [kg],key.loaded [MPa],key.empty [MPa]"
    write_csv(tmp_path / "own.csv", header, [(10_000, 0.5, 100, 80)])
    disc = {"stress_table": "own.csv", "concentration": None, "load": "0.25 kg"}
    document = example("fixed-angle", disc=disc, operation={"speed": "15000 rpm"})
    table = results(write(tmp_path / "machine.toml", document), ["disc.peak_stress", "life.cycles"])
    assert table["disc.peak_stress"][0] == pytest.approx(90e6 * 1.5**2)
    assert table["life.cycles"][0] > 0


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rows": rib_rows((3, 8))}, "2 different designs, which are too few .* at least 3"),
        ({"rows": rib_rows((3, 3, 8, 8))}, "2 different designs"),
        ({"header": RIB_HEADER.replace("load [kg]", "note")}, r'needs a column "load \[kg\]"'),
        ({"bucket": {"concentration": 2}}, "concentration: has no effect beside"),
        ({"bucket": {"stress_table": "other.csv"}}, "stress_table: .*other.csv: cannot be read"),
        ({"bucket": {"stress_table": None}}, "parameters: have no effect"),
        ({"parameters": {"rib": "4 kg"}}, "rib .*expected a mass"),
        ({"parameters": {"a.b": 1}}, "only letters"),
        ({"parameters": {}}, r"not read: rib .* declare it .* differ by 170 % at lug"),
        (
            {"header": f"{RIB_HEADER},mass [kg]", "rows": [(*row, 1) for row in rib_rows()]},
            'bucket.mass: has no effect beside the column "mass"',
        ),
    ],
)
def test_a_faulty_setup_is_refused(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        load_machine(own_bucket_file(tmp_path, **changes))


def test_the_commands_name_the_source_and_the_hot_spot(tmp_path, spinward):
    path = own_bucket_file(tmp_path)
    for command in ("analyze", "life", "derate"):
        text = " ".join(spinward(command, path).out.split())
        assert "5 solves in own.csv" in text
        assert '"lug" sets the life' in text
    origin = as_json(spinward("life", path, "--json"))["stress"]
    assert (origin["source"], origin["hot_spot"]) == ("table", "lug")


def test_derating_keeps_the_peak_stress(tmp_path, spinward):
    """With twice the load the stress is 1/3 + 4/3 of that at the rating."""
    printed = spinward("derate", own_bucket_file(tmp_path), "--load", "1.6 kg", "--json")
    (row,) = as_json(printed)["derating"]
    assert row["by_life"] == pytest.approx(RATED_SPEED * np.sqrt(3 / 5))
    assert row["hot_spot"] == "lug"
    assert "follows from that with 0.8 kg" in " ".join(printed.err.split())


def test_a_log_uses_the_stress_of_each_run(tmp_path, spinward):
    """Runs without a load at √3 times the speed have the rated stress, and the rest have none."""
    path = own_bucket_file(tmp_path)
    log = [(4700 * np.sqrt(3), 0, 30), (0, 0.8, 1000)]
    write_csv(tmp_path / "log.csv", "speed [rpm],load [kg],count", log)
    document = as_json(spinward("life", path, "--log", "log.csv", "--json"))
    new = document["life.cycles"]["without_scatter"]["cycles"]
    assert document["remaining"]["without_scatter"]["cycles"] == pytest.approx(new - 30, abs=1e-3)


@pytest.mark.parametrize("command", [["life"], ["life", "--curve"], ["derate", "--life", "100"]])
def test_no_command_gives_a_life_outside_the_table(tmp_path, spinward, command):
    printed = spinward(*command, own_bucket_file(tmp_path), "--set", f"{RIB}=9 mm", code=1)
    assert "covers 3 to 8 mm" in " ".join(printed.err.split())
    assert printed.out == ""


def test_a_workbooks_sheet_serves_a_study_and_its_recommended_file(tmp_path):
    workbook = Workbook()
    for title, factor in (("old", 2), ("new", 1)):
        sheet = workbook.create_sheet(title)
        sheet.append(RIB_HEADER.split(","))
        for *conditions, loaded, empty in rib_rows():
            sheet.append([*conditions, factor * loaded, factor * empty])
    (tmp_path / "solves").mkdir()
    workbook.save(tmp_path / "solves" / "ribs.xlsx")
    machine = own_bucket(tmp_path, bucket={"stress_table": "solves\\ribs.xlsx#new"})
    variables = {RIB: {"choices": ["4 mm", "6 mm"]}}
    loaded = study(tmp_path, machine, variables=variables, optimize={"minimize": [PEAK]})
    run_study(loaded, tmp_path / "out", jobs=1)
    assert results(tmp_path / "out" / "recommended.toml", [PEAK])[PEAK][0] == pytest.approx(200e6)
