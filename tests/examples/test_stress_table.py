"""The stress table that ships with the demo is what the solver and the command give."""

import numpy as np
import pytest

from spinward import examples
from spinward.models.batch import Batch
from spinward.models.stress.finite_elements import solve_stress
from spinward.models.stress.table_file import parse_stress_table
from tests.fem_support import needs_fem
from tests.stress_support import FakeSolver, shaped_bucket
from tests.support import build

FILE = examples.path("shaped-bucket").with_name("shaped-bucket-stress.csv")


@pytest.fixture(scope="module")
def machine():
    return build(shaped_bucket())


@pytest.fixture(scope="module")
def table(machine):
    return parse_stress_table(FILE.read_bytes(), FILE.name, "bucket", machine.inputs)


def test_every_row_is_solved_and_converged(table):
    assert table.solved.all()
    assert table.span("mesh_error")[1] < 0.05


def test_the_command_finds_nothing_missing_for_the_demo(spinward, monkeypatch, tmp_path):
    solver = FakeSolver(monkeypatch)
    examples.copy("lighter-shell", tmp_path)
    printed = spinward("stress-table", "lighter-shell.toml", "--out", FILE.name, "--jobs", 1)
    assert "252 of 252 shapes" in printed.out
    assert solver.solved == []


@needs_fem
@pytest.mark.parametrize("row", [5, 17])
def test_a_row_is_solved_again(machine, table, row):
    """Another version of the mesher gives another mesh, so they agree within its error."""
    shape = {path: np.array([table.columns[path][row]]) for path in table.varied}
    for spot in solve_stress(Batch(machine, shape)).hot_spots:
        assert spot.loaded == pytest.approx(table.columns[f"{spot.name}.loaded"][row], rel=0.02)
        assert spot.empty == pytest.approx(table.columns[f"{spot.name}.empty"][row], rel=0.02)
