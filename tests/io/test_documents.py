"""Machine and study files as editors save them, and slips that are refused by name."""

import errno
import math
from pathlib import Path

import pytest

from spinward import InputError, load_machine, load_study
from spinward.io.documents import write_new
from tests.support import example, study, write, write_csv, write_study


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings_and_windows_line_ends(tmp_path, encoding):
    variables = {"containment.thickness": {"min": "2000 µm", "max": "0.5 in"}}
    machine = example("swing-bucket", operation={"speed": "4800 1/min"})
    machine["mounts"]["tilt_stiffness"] = "900 N·m/rad"
    machine["body"][0]["polar_inertia"] = "50 kg·mm²"
    path = write_study(
        tmp_path, machine, variables=variables, optimize={"minimize": ["containment.mass"]}
    )
    clean = load_study(path)
    for file in tmp_path.iterdir():
        file.write_bytes(file.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    loaded = load_study(path)
    assert loaded.machine.inputs == clean.machine.inputs
    assert loaded.machine.inputs["mounts.tilt_stiffness"].value == pytest.approx(900)
    assert loaded.variables["containment.thickness"].reach[
        "containment.thickness"
    ] == pytest.approx([0.002, 0.0127])


@pytest.mark.parametrize(
    ("part", "key", "value", "words"),
    [
        ("body", "mass", math.nan, "body.yoke.mass: found nan"),
        ("body", "mass", "nan kg", 'body.yoke.mass: found "nan kg"'),
        ("body", "mass", math.inf, "body.yoke.mass: found inf"),
        ("body", "mass", "1e999 kg", 'body.yoke.mass: found "1e999 kg"; expected a finite mass'),
        ("body", "mass", "-1 kg", "body.yoke.mass: found -1 kg; allowed: a value of at least 0"),
        ("shaft", "bore", "1 m", "shaft.neck.bore: found 1000 mm; allowed: less than"),
        ("body", "at", "9 m", "body.yoke.at: found 9000 mm; allowed: a position on the shaft"),
        ("body", "name", "armature", "body.armature: is a duplicate name"),
    ],
)
def test_a_slip_in_a_machine_is_named(spinward, tmp_path, part, key, value, words):
    document = example("swing-bucket")
    document[part][-1][key] = value
    assert f"m.toml: {words}" in spinward("check", write(tmp_path / "m.toml", document), code=2).err


@pytest.mark.parametrize("table", ["variables", "uncertain", "calibrate"])
def test_reversed_bounds_are_named(tmp_path, table):
    bounds = {"min": "9 mm", "max": "3 mm"}
    measured = [{"of": "containment.mass", "value": "9 kg"}]
    tables = {
        "variables": {"containment.thickness": bounds},
        "uncertain": {"containment.thickness": {"distribution": "uniform", **bounds}},
        "calibrate": {"inputs": {"containment.thickness": bounds}, "measured": measured},
    }
    with pytest.raises(InputError, match=rf"{table}\..*containment.thickness.*(min|max)"):
        study(tmp_path, monte_carlo={"outputs": ["containment.mass"]}, **{table: tables[table]})


def test_a_catalogue_and_a_calibration_with_headings_in_any_case(tmp_path):
    write_csv(
        tmp_path / "c.csv", "NAME,Mounts.Tilt Stiffness [N*M/RAD]", [["soft", 15], ["firm", 40]]
    )
    write_csv(
        tmp_path / "m.csv", "Of,Value [kg],Containment.Height [mm]", [["containment.mass", 9, 200]]
    )
    span = {"containment.thickness": {"min": "3 mm", "max": "9 mm"}}
    loaded = study(
        tmp_path,
        variables={"mount": {"catalogue": "c.csv"}},
        optimize={"minimize": ["containment.mass"]},
    )
    assert loaded.variables["mount"].reach["mounts.tilt_stiffness"] == pytest.approx([15, 40])
    loaded = study(tmp_path, calibrate={"table": "m.csv", "inputs": span})
    assert loaded.calibrate.measured[0].settings == {"containment.height": pytest.approx(0.2)}


def test_stored_samples_go_through_the_one_reader(tmp_path):
    plan = {"method": "pawn", "stored": "s.csv", "outputs": ["y"]}
    rows = [[f"{n},5;{n}"] for n in range(600)]
    write_csv(tmp_path / "s.csv", "x;Y", [*rows, ["1;inf"]])
    stored = study(tmp_path, sensitivity=plan).sensitivity.stored
    assert (stored["x"][1], stored["y"][-1]) == (1.5, math.inf)
    write_csv(tmp_path / "s.csv", "x\ty", [[f"1.{n:03}\t{n}"] for n in range(600)])
    with pytest.raises(InputError, match="may mean 1000 or 1"):
        study(tmp_path, sensitivity=plan)


def test_a_dash_is_a_minus_sign_in_a_machine_file(tmp_path):
    machine = example("swing-bucket")
    machine["body"][0]["tilt_phase"] = "–90 deg"
    path = write(tmp_path / "m.toml", machine)
    path.write_bytes(path.read_text("utf-8").encode("cp1252"))
    assert load_machine(path).inputs["body.armature.tilt_phase"].value == pytest.approx(
        -math.pi / 2
    )


def test_a_full_disk_leaves_no_file_and_no_half_of_one(tmp_path, monkeypatch):
    def write_bytes(path, content, real=Path.write_bytes):
        real(path, content[:4])
        if len(content) > 4:
            raise OSError(errno.ENOSPC, "No space left on device")

    files = {tmp_path / "a.toml": b"fits", tmp_path / "b.toml": b"does not fit"}
    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", write_bytes)
        with pytest.raises(InputError, match=r"b\.toml: cannot be written: No space left"):
            write_new(files)
    assert list(tmp_path.iterdir()) == []
    write_new(files)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == files
