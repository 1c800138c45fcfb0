"""A solve that cannot start, crashes or hangs gives an error that says so."""

import sys

import numpy as np
import psutil
import pytest

from spinward import InputError, SolveError
from spinward.models.batch import Batch
from spinward.models.stress.finite_elements import child_process, solve_stress
from spinward.models.stress.finite_elements.design import problem_of
from tests.fem_support import plain_disc
from tests.support import build, example, one, write


def solve_with(monkeypatch, script):
    """Solve a disc with this script in the solver's place."""
    monkeypatch.setattr(child_process, "COMMAND", (sys.executable, "-c", script))
    return child_process.solve_in_child(problem_of(one(plain_disc(10, 100, 2))))


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("import os; os.kill(os.getpid(), 9)", r"crashed with (signal|exit code) 9"),
        ("raise MemoryError('no room')", r"exit code 1 \(MemoryError: no room\)"),
        ("pass", "crashed with exit code 0"),
    ],
)
def test_a_crash_is_an_error(monkeypatch, script, message):
    with pytest.raises(SolveError, match=message):
        solve_with(monkeypatch, script)


def test_a_solve_that_hangs_is_ended(monkeypatch):
    monkeypatch.setattr(child_process, "TIME_LIMIT", 0.3)
    before = set(psutil.Process().children())
    with pytest.raises(SolveError, match=r"stopped after 0\.3 s"):
        solve_with(monkeypatch, "import time; time.sleep(600)")
    assert set(psutil.Process().children()) <= before


def test_an_installation_that_does_not_load(monkeypatch, tmp_path):
    (tmp_path / "ngsolve.py").write_text("raise ImportError('libngstd.so is missing')")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(InputError, match=r"libngstd\.so is missing.*pip install"):
        solve_stress(one(plain_disc(10, 100, 2)))


def test_without_ngsolve_the_error_has_the_command(spinward, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "ngsolve", None)
    machine = write(tmp_path / "disc.toml", plain_disc(10, 100, 2))
    assert 'python -m pip install "ngsolve>=' in spinward("stress", machine, code=2).err


def test_a_machine_without_a_shape(spinward, tmp_path):
    machine = write(tmp_path / "plain.toml", example("swing-bucket"))
    assert "has no [bucket.shape] or [disc.shape]" in spinward("stress", machine, code=2).err


def test_a_shape_that_cannot_exist_is_not_meshed():
    machine = build(example("shaped-bucket", bucket={"stress_table": None}))
    with pytest.raises(SolveError, match="fillet is wider than the bore"):
        problem_of(Batch(machine, {"bucket.shape.fillet": np.array([0.04])}))
