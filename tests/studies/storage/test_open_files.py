"""A wide table on disk and a long run, under a limit on open files."""

import numpy as np
import pandas as pd
import pytest

from spinward import load_results
from spinward.studies.storage import disk_table
from tests.processes import started
from tests.support import write

resource = pytest.importorskip("resource", reason="It sets a POSIX limit.")


@pytest.fixture
def few_open_files():
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (256, limits[1]))
    yield
    resource.setrlimit(resource.RLIMIT_NOFILE, limits)


def test_more_columns_than_files_may_be_open(tmp_path, monkeypatch, few_open_files):
    monkeypatch.setattr(disk_table, "_MOST_BYTES_IN_MEMORY", 1)
    whole = pd.DataFrame(np.random.default_rng(0).random((50, 300))).add_prefix("x")
    table = disk_table.DiskTable(tmp_path)
    for start, stop in ((0, 7), (7, 7), (7, 30), (30, 50)):
        table.append({name: whole[name].to_numpy()[start:stop] for name in whole})
    assert pd.concat(table.pieces(16), ignore_index=True).equals(whole)
    assert list(table.column("x299")) == list(whole["x299"])
    table.close()


LIMITED = """
import resource
from spinward.cli import main
from spinward.studies.monte_carlo import run
from spinward.studies.storage import disk_table

if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_NOFILE, (48, 48))
    run.CHUNK = 32
    disk_table._MOST_BYTES_IN_MEMORY = 1
    main(["run", "study.toml", "--model", "solver.py:solve", "--out", "out", "--jobs", "2"])
"""


def test_a_run_with_more_chunks_and_columns_than_files_may_be_open(tmp_path):
    uncertain = {f"x{n}": {"distribution": "uniform", "min": 0, "max": 1} for n in range(60)}
    sampling = {"outputs": ["y"], "samples": 32 * 150, "sampling": "random"}
    write(tmp_path / "study.toml", {"format": 1, "uncertain": uncertain, "monte_carlo": sampling})
    (tmp_path / "solver.py").write_text("def solve(table): return {'y': table.x0 + table.x59}")
    (tmp_path / "limited.py").write_text(LIMITED)
    with started(tmp_path, "limited") as process:
        assert process.wait(300) == 0, (tmp_path / "log.txt").read_text()
    samples = load_results(tmp_path / "out").samples
    assert len(samples) == 32 * 150
    assert samples["y"].equals(samples["x0"] + samples["x59"])
