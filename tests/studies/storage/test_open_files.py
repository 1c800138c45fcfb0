"""A wide table on disk, under a limit on open files."""

import numpy as np
import pandas as pd
import pytest

from spinward.studies.storage import disk_table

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
