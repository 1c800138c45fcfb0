"""The stress table that ships with the demo is what the solver and the command give."""

import shutil

import numpy as np
import pytest

from spinward import examples
from spinward.models.batch import Batch
from spinward.models.stress.finite_elements import solve_stress
from spinward.models.stress.table_file import parse_stress_table
from tests.fem_support import needs_fem
from tests.stress_support import FakeSolver, shaped_bucket
from tests.support import build, write_study

FILE = examples.path("shaped-bucket").with_name("shaped-bucket-stress.csv")
RANGES = {
    "wall": (2, 6),
    "floor": (4, 10),
    "fillet": (4, 14),
    "collar_wall": (8, 15),
    "collar_length": (34, 50),
    "pin_diameter": (16, 22),
}


@pytest.fixture(scope="module")
def machine():
    return build(shaped_bucket())


@pytest.fixture(scope="module")
def table(machine):
    return parse_stress_table(FILE.read_bytes(), FILE.name, "bucket", machine.inputs)


def test_every_row_is_solved_and_converged(table):
    assert table.solved.all()
    assert table.span("mesh_error")[1] < 0.05


def test_its_rows_are_the_shapes_that_the_command_asks_for(spinward, monkeypatch, tmp_path, table):
    solver = FakeSolver(monkeypatch)
    variables = {
        f"bucket.shape.{key}": {"min": f"{low} mm", "max": f"{high} mm"}
        for key, (low, high) in RANGES.items()
    }
    search = {"minimize": ["bucket.mass"]}
    study = write_study(tmp_path, shaped_bucket(), variables=variables, optimize=search)
    shutil.copy(FILE, tmp_path)
    spinward("stress-table", study, "--out", FILE.name, "--workers", 1, "--samples", len(table))
    assert solver.solved == []


@needs_fem
@pytest.mark.parametrize("row", [5, 17])
def test_a_row_is_solved_again(machine, table, row):
    """Another version of the mesher gives another mesh, so they agree within its error."""
    shape = {path: np.array([table.columns[path][row]]) for path in table.varied}
    for spot in solve_stress(Batch(machine, shape)).hot_spots:
        assert spot.loaded == pytest.approx(table.columns[f"{spot.name}.loaded"][row], rel=0.02)
        assert spot.empty == pytest.approx(table.columns[f"{spot.name}.empty"][row], rel=0.02)
