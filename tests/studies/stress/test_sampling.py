"""Sampling a study's shapes into a stress table."""

import numpy as np
import pandas as pd
import pytest

from spinward.studies.stress.sample_points import sample_shapes, shape_ranges
from tests.fem_support import bore_stress, needs_fem, plain_disc
from tests.stress_support import FakeSolver, closed_form_peaks, shaped_bucket
from tests.support import build, example, study, write_study

WALL = "bucket.shape.wall"
FLOOR = "bucket.shape.floor"
VARIABLES = {WALL: {"min": "2 mm", "max": "6 mm"}, FLOOR: {"min": "4 mm", "max": "10 mm"}}
SEARCH = {"minimize": ["bucket.mass"]}


def bucket_study(folder, machine=None, variables=VARIABLES):
    return write_study(folder, machine or shaped_bucket(), variables=variables, optimize=SEARCH)


def tabulate(spinward, path, samples, code=0, out="table.csv"):
    options = ["--out", out, "--samples", samples, "--jobs", 1]
    return spinward("stress-table", path, *options, code=code)


def test_the_ranges_take_in_the_start_the_variables_and_the_scatter(tmp_path):
    variables = {WALL: {"min": "2 mm", "max": "4 mm"}, FLOOR: {"min": "4 mm", "max": "10 mm"}}
    uncertain = {
        FLOOR: {"distribution": "uniform", "std": f"{0.5 / 3**0.5} mm"},
        "bucket.shape.fillet": {"distribution": "uniform", "min": "5 mm", "max": "7 mm"},
        "bucket.load": {"distribution": "normal", "cov": 0.02},
    }
    tables = {"variables": variables, "uncertain": uncertain, "optimize": SEARCH}
    ranges = shape_ranges(study(tmp_path, shaped_bucket(), **tables))
    assert list(ranges) == [WALL, FLOOR, "bucket.shape.fillet"]
    expected = [(2, 5.5), (3.5, 10.5), (5, 7)]
    assert 1e3 * np.array(list(ranges.values())) == pytest.approx(np.array(expected), rel=1e-5)


def test_the_shapes_fill_the_box_to_its_corners_and_a_longer_sample_extends_a_shorter():
    machine = build(shaped_bucket())
    ranges = {WALL: (0.002, 0.006), FLOOR: (0.004, 0.01), "bucket.shape.fillet": (0, 0.01)}
    shapes = sample_shapes(machine, ranges, 200)
    assert (sample_shapes(machine, ranges, 30) == shapes[:30]).all()
    assert len(np.unique(shapes, axis=0)) == 200
    low, high = np.array(list(ranges.values())).T
    shares = (shapes - low) / (high - low)
    assert np.isin(shares, (0, 1)).all(axis=1).sum() == 8
    counts, _ = np.histogramdd(shares, bins=3, range=[(0, 1)] * 3)
    assert counts.sum() == 200
    assert counts.min() > 0


def test_a_count_takes_whole_values_once_each():
    shapes = sample_shapes(build(example("shaped-rotor")), {"disc.cavities.count": (4, 8)}, 12)
    assert sorted(shapes[:, 0]) == [4, 5, 6, 7, 8]


def test_a_second_run_solves_only_what_is_missing(spinward, monkeypatch, tmp_path):
    solver = FakeSolver(monkeypatch)
    path = bucket_study(tmp_path)
    tabulate(spinward, path, 9, out="at_once.csv")
    whole = list(solver.solved)
    solver.solved.clear()
    for samples in (5, 5, 9, 3):
        tabulate(spinward, path, samples)
    assert solver.solved == whole
    assert (tmp_path / "table.csv").read_bytes() == (tmp_path / "at_once.csv").read_bytes()
    table = pd.read_csv(tmp_path / "table.csv")
    peaks = closed_form_peaks(table[f"{WALL} [mm]"], table[f"{FLOOR} [mm]"])
    assert list(table["floor.loaded [MPa]"]) == pytest.approx(list(peaks["floor"]), rel=1e-5)


def test_an_interrupted_run_keeps_its_solves(spinward, monkeypatch, tmp_path):
    def stop_at_the_fourth(wall, floor):
        if len(solver.solved) == 4:
            raise KeyboardInterrupt
        return 1.0

    solver = FakeSolver(monkeypatch, stop_at_the_fourth)
    path = bucket_study(tmp_path)
    assert "goes on from here" in tabulate(spinward, path, 6, code=130).err
    assert len(pd.read_csv(tmp_path / "table.csv")) == 3
    assert "6 of 6 shapes" in tabulate(spinward, path, 6).out
    assert len(solver.solved) == 7


def test_a_failed_solve_keeps_its_row_until_that_is_deleted(spinward, monkeypatch, tmp_path):
    solver = FakeSolver(monkeypatch, lambda wall, floor: None if (wall, floor) == (2, 4) else 1.0)
    path = bucket_study(tmp_path)
    for _ in range(2):
        printed = tabulate(spinward, path, 6)
        assert "5 of 6 shapes" in printed.out
        assert "1 of the 6 shapes of table.csv have no stresses" in printed.err
    assert len(solver.solved) == 6
    file = tmp_path / "table.csv"
    header, failed, *others = file.read_text().splitlines()
    assert failed.endswith("The mesher crashed.")

    file.write_text("\n".join([header, *others]))
    solver = FakeSolver(monkeypatch)
    assert "6 of 6 shapes" in tabulate(spinward, path, 6).out
    assert solver.solved == [(2, 4)]


def test_no_table_is_written_if_every_solve_fails(spinward, monkeypatch, tmp_path):
    FakeSolver(monkeypatch, lambda wall, floor: None)
    assert "None of the 3 shapes" in tabulate(spinward, bucket_study(tmp_path), 3, code=1).err
    assert not (tmp_path / "table.csv").exists()


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"variables": VARIABLES | {WALL: {"min": "3 mm", "max": "6 mm"}}}, WALL),
        ({"machine": shaped_bucket(load="0.5 kg")}, "bucket.load"),
    ],
)
def test_the_table_of_another_study_is_kept(spinward, monkeypatch, tmp_path, changes, named):
    FakeSolver(monkeypatch)
    tabulate(spinward, bucket_study(tmp_path), 3)
    before = (tmp_path / "table.csv").read_bytes()
    printed = tabulate(spinward, bucket_study(tmp_path, **changes), 5, code=2)
    assert f"has another {named}." in printed.err
    assert (tmp_path / "table.csv").read_bytes() == before


def test_another_file_is_kept(spinward, monkeypatch, tmp_path):
    FakeSolver(monkeypatch)
    (tmp_path / "table.csv").write_text("my,notes\n1,2\n")
    assert "cannot be extended" in tabulate(spinward, bucket_study(tmp_path), 3, code=2).err
    assert (tmp_path / "table.csv").read_text() == "my,notes\n1,2\n"


def test_the_machine_may_name_the_table_before_it_exists(spinward, monkeypatch, tmp_path):
    FakeSolver(monkeypatch)
    path = bucket_study(tmp_path, shaped_bucket(stress_table="table.csv"))
    for samples in (2, 28):
        assert f"{samples} of {samples} shapes" in tabulate(spinward, path, samples).out
    assert "is a valid study" in spinward("check", path).out


@needs_fem
def test_workers_solve_the_same_table_as_one_process(spinward, tmp_path):
    """The disc's height varies until it has none, which is a shape that cannot exist."""
    variables = {"disc.shape.profile.3.height": {"min": "-1 mm", "max": "2 mm"}}
    search = {"minimize": ["disc.empty_mass"]}
    path = write_study(tmp_path, plain_disc(10, 100, 2), variables=variables, optimize=search)
    tabulate(spinward, path, 2, out="serial.csv")
    spinward("stress-table", path, "--out", "parallel.csv", "--samples", 2, "--jobs", 2)
    assert (tmp_path / "serial.csv").read_bytes() == (tmp_path / "parallel.csv").read_bytes()
    table = pd.read_csv(tmp_path / "parallel.csv")
    assert "crosses or touches itself" in table["reason"][0]
    assert 1e6 * table["bore.loaded [MPa]"][1] == pytest.approx(bore_stress(10, 100), rel=0.005)
