"""A column that looks like an input is never skipped, and one that is plainly a note is."""

import json

import pytest

from spinward import InputError, examples, load_study, run_study
from spinward.io.spreadsheet.reader import parse_table
from spinward.studies.design.run_log import read_log
from tests.support import example, one, write

MACHINE = str(examples.path("swing-bucket"))


def load(folder, table, **sections):
    (folder / "t.csv").write_text(table, "utf-8")
    return load_study(write(folder / "study.toml", {"format": 1, "machine": MACHINE, **sections}))


def load_sweep(folder, heading, cell, **keys):
    table = f"containment.thickness (mm),{heading}\n12,{cell}\n14,{cell}\n"
    sweep = {"designs": "t.csv", "outputs": ["containment.margin"], **keys}
    return load(folder, table, sweep=sweep)


@pytest.mark.parametrize(
    ("heading", "cell", "advice"),
    [
        ("Speed (rpm)", 7000, "operation.speed [rpm]"),
        ("RPM", 7000, "operation.speed [rpm]"),
        ("Rotor speed", "7000 rpm", "operation.speed [rpm]"),
        ("Drehzahl [rpm]", 7000, "speed [rpm]"),
        ("Load per bucket [g]", 900, "bucket.load [g]"),
        ("HoldTime_min", 30, "operation.hold [min]"),
        ("wall scale", 1.2, "bucket.wall_scale"),
        ("Neck dia. [mm]", 18, "shaft.neck.diameter [mm]"),
        ("Stifness of the mounts [N/mm]", 90, "mounts.stiffness [N/mm]"),
        ("Shell material", "S235", "containment.material"),
        ("Werkstoff", "S235", ".material"),
        ("Alloy", 304, ".material"),
        ("Shell", "Aluminium 6061", ".material"),
        ("h [mm]", 120, "[mm]"),
    ],
)
def test_a_sweep_refuses_it_with_the_heading_to_use(tmp_path, heading, cell, advice):
    with pytest.raises(InputError, match=r"cell B1: .* looks like an input") as refusal:
        load_sweep(tmp_path, heading, cell)
    assert f'{advice}"' in str(refusal.value)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Design", "A"),
        ("Drawing no.", 4711),
        ("Load case", 3),
        ("#", 1),
        ("Price [EUR]", 120),
        ("Comment on speed", "7000 rpm"),
        ("Year", 2026),
        ("Issued", "2026-03-04"),
        ("Speed class", "fast"),
        ("containment.margin", 1.3),
        ("note: Speed (rpm)", 7000),
    ],
)
def test_a_plain_note_needs_no_naming(tmp_path, heading, cell):
    study = load_sweep(tmp_path, heading, cell)
    assert list(study.plans["sweep"].design_table.extra_columns) == [heading]
    assert not study.caveats


@pytest.mark.parametrize("heading", ["Measured force [N]", "score", "thickness [in]"])
def test_other_numbers_are_carried_along_with_a_warning(tmp_path, heading):
    (warning,) = load_sweep(tmp_path, heading, 2).caveats
    assert warning.code == "columns-not-read"
    assert heading in warning.text


@pytest.mark.parametrize("name", ["speed", "Speed (rpm)"])
def test_a_study_can_name_its_notes(tmp_path, name):
    study = load_sweep(tmp_path, "Speed (rpm)", 7000, notes=[name])
    assert list(study.plans["sweep"].design_table.designs) == ["containment.thickness"]
    assert not study.caveats


def test_a_column_that_only_an_own_model_gets_is_named(tmp_path):
    load_sweep(tmp_path, "Design", "A")
    (tmp_path / "t.csv").write_text("Speed (rpm)\n7000\n")
    study = load_study(tmp_path / "study.toml", lambda inputs: {"twice": 2 * inputs["Speed"]})
    (warning,) = study.caveats
    assert "It does not set operation.speed" in warning.text


def test_a_solver_may_write_its_status_and_units_as_a_table_would(tmp_path):
    def solver(designs):
        is_thin = designs["containment.thickness"] < 0.013
        status = is_thin.map({True: "failed", False: "OK"})
        return {"hoop (MPa)": 0 * is_thin + 250, "Status": status, "Reason": "mesh", "Log": "x"}

    load_sweep(tmp_path, "Design", "A")
    document = {"machine": MACHINE, "sweep": {"designs": "t.csv", "outputs": ["hoop"]}}
    study = load_study(write(tmp_path / "study.toml", {"format": 1, **document}), solver)
    rows = run_study(study, jobs=1).sweep
    assert list(rows["status"]) == ["failed", "ok"]
    assert rows["reason"][0].endswith("mesh")
    assert rows["hoop"][1] == 250e6
    (warning,) = study.machine.solver.caveats
    assert "are not read: Log." in warning.text


def read_runs(heading, cell):
    table = parse_table(f"speed [rpm],{heading}\n4000,{cell}\n".encode(), "log", ["speed"])
    return read_log(table, one(example("swing-bucket")))


@pytest.mark.parametrize(
    ("heading", "cell", "advice"),
    [
        ("Number of runs", 1040, "count"),
        ("No. of spins", 1040, "count"),
        ("Run count", 1040, "count"),
        ("Läufe", 1040, "count"),
        ("Sample weight [g]", 900, "load [g]"),
        ("Duration", "0:30:00", "hold [s]"),
        ("time [min]", 30, "hold [min]"),
    ],
)
def test_a_log_refuses_it(heading, cell, advice):
    with pytest.raises(InputError, match="looks like an input") as refusal:
        read_runs(heading, cell)
    assert f'"{advice}"' in str(refusal.value)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Run no.", 17), ("Run", 17), ("Temp", 4), ("Time", "14:30:00"), ("Operator", "AB")],
)
def test_a_log_names_its_other_columns(heading, cell):
    runs, warnings = read_runs(heading, cell)
    assert runs.weight.sum() == 1
    assert warnings[-1].text == f"log: these columns are not read: {heading}."


def read_rows(*lines):
    table = parse_table("\n".join(lines).encode(), "log", ["speed"])
    runs, warnings = read_log(table, one(example("swing-bucket")))
    return runs.weight.sum(), [warning.code for warning in warnings]


def test_all_such_columns_are_named_at_once_even_with_a_word_among_their_numbers():
    with pytest.raises(InputError, match=r'(?s)"Duration" looks like.*"Qty" looks like'):
        read_rows("speed [rpm],Duration,Qty", "4000,2 h,3", "4000,overnight,1")


def test_a_counter_is_no_count():
    with pytest.raises(InputError, match="changes by one in each row, as a counter"):
        read_rows("speed [rpm],Cycles", *(f"4000,{number}" for number in range(1201, 1209)))
    total, codes = read_rows("speed [rpm],runs", *(f"4000,{n}" for n in (10, 30, 70, 90, 200)))
    assert total == 400
    assert "log-count-rises" in codes
    assert "log-count-rises" not in read_rows("speed [rpm],runs", "4000,1", "3000,2", "2000,3")[1]


@pytest.mark.parametrize(("heading", "is_named"), [("Rotor", 1), ("Status", 1), ("No.", 0)])
def test_a_log_of_several_rotors_or_states_is_named(heading, is_named):
    _, codes = read_rows(f"speed [rpm],{heading}", "4000,A", "4000,B")
    assert codes.count("log-rows-differ") == is_named


def test_a_command_can_name_its_notes(spinward, tmp_path):
    (tmp_path / "log.csv").write_text("speed [rpm],Slot\n4000,7\n")
    assert "--notes" in spinward("life", MACHINE, "--log", "log.csv", code=2).err
    printed = spinward("life", MACHINE, "--log", "log.csv", "--notes", "slot", "--json")
    assert json.loads(printed.out)
    assert "Slot" not in printed.err


def test_catalogues_and_burst_tests_refuse_it(tmp_path):
    mounts = "name,mounts.loss_factor,Rated load [kg],{}\nsoft,0.1,20,80\n"
    study = {"variables": {"mount": {"catalogue": "t.csv"}}, "sweep": {"outputs": ["mounts.sag"]}}
    with pytest.raises(InputError, match=r'Head it "mounts.stiffness \[N/mm\]"'):
        load(tmp_path, mounts.format("Stiffness [N/mm]"), **study)
    assert "Rated load" in load(tmp_path, mounts.format("cost"), **study).caveats[0].text

    shells = "material,thickness [mm],Ring height [mm]\nS355,10,80\n"
    with pytest.raises(InputError, match=r'Head it "height \[mm\]"'):
        load(tmp_path, shells, shell={"catalogue": "t.csv"})
    with pytest.raises(InputError, match='Head it "material"'):
        load(tmp_path, "speed [rpm],result,Alloy\n5000,held,304\n", shell={"burst_tests": "t.csv"})
    tests = "speed [rpm],result,Wall [mm]\n5000,held,20\n"
    with pytest.raises(InputError, match=r'Head it "thickness \[mm\]"'):
        load(tmp_path, tests, shell={"burst_tests": "t.csv"})


LIVES = ["--cycles", "life", "--distribution", "weibull"]


@pytest.mark.parametrize(
    ("arguments", "table", "words"),
    [
        (["fit-life", *LIVES], "life,Qty\n100,2\n250,1\n400,3\n", 'Head it "count"'),
        (["fit-life", *LIVES], "life,S [MPa]\n100,90\n250,80\n400,80\n", 'Give --stress "S"'),
        (
            ["balance"],
            "trial_mass [g],trial_angle [deg],amplitude,Angle read [deg]\n"
            "-,-,5,0\n2,0,7,0\n2,120,4.36,20\n2,240,4.36,340\n",
            'Head it "phase [deg]"',
        ),
    ],
)
def test_fits_refuse_it_unless_it_is_named_as_a_note(spinward, tmp_path, arguments, table, words):
    (tmp_path / "t.csv").write_text(table)
    assert words in spinward(*arguments, "t.csv", code=2).err
    heading = table.partition("\n")[0].rpartition(",")[2]
    assert heading not in spinward(*arguments, "t.csv", "--notes", heading).err


def test_the_total_stiffness_of_mounts_on_a_bolt_circle_is_refused(tmp_path):
    one_mount = {"shear_stiffness": "40 N/mm", "axial_stiffness": "250 N/mm"}
    ring = {"count": 3, "bolt_circle_diameter": "160 mm", "each": one_mount}
    machine = example("swing-bucket", mounts={"stiffness": None, "tilt_stiffness": None, **ring})
    table = "bucket.load [kg],mounts.stiffness [N/mm]\n0.5,200\n"
    sweep = {"designs": "t.csv", "outputs": ["mounts.sag"]}
    with pytest.raises(InputError, match=r'"mounts\.stiffness" is no numeric input'):
        load(tmp_path, table, machine=str(write(tmp_path / "m.toml", machine)), sweep=sweep)
