"""The lock of a results folder, on a file system without `flock`."""

import errno
import os
import time

import pytest

from spinward import InputError
from spinward.studies.storage import owner_lock
from spinward.studies.storage.file_names import PROGRESS
from spinward.studies.storage.folder_lock import lock_folder
from tests.processes import started, wait_for

fcntl = pytest.importorskip("fcntl")
HOLDER = """
import fcntl, pathlib, sys, time
def flock(*arguments):
    raise OSError(int(sys.argv[1]), "No locks")
fcntl.flock = flock
from spinward.studies.storage.folder_lock import lock_folder
with lock_folder(pathlib.Path("out"), {}, {}):
    pathlib.Path("held").touch()
    time.sleep(600)
"""


def without_flock(monkeypatch, number=errno.ENOSYS):
    def flock(*arguments):
        raise OSError(number, "No locks")

    monkeypatch.setattr(fcntl, "flock", flock)


def take(folder):
    with lock_folder(folder, {}, {}) as progress:
        return len(list(progress.glob("lock*")))


@pytest.mark.parametrize("name", ["ENOSYS", "ENOLCK", "EOPNOTSUPP"])
def test_a_live_run_blocks_and_a_killed_one_does_not(tmp_path, monkeypatch, name):
    without_flock(monkeypatch, getattr(errno, name))
    (tmp_path / "holder.py").write_text(HOLDER)
    with started(tmp_path, "holder", getattr(errno, name)) as process:
        wait_for((tmp_path / "held").exists, process)
        for _ in range(2):
            with pytest.raises(InputError, match="in use by another run"):
                take(tmp_path / "out")
    assert take(tmp_path / "out") == 1
    assert list((tmp_path / "out").iterdir()) == []


def test_a_run_on_another_computer_blocks_until_it_falls_silent(tmp_path, monkeypatch):
    without_flock(monkeypatch)
    (tmp_path / PROGRESS).mkdir()
    other = tmp_path / PROGRESS / "lock-elsewhere-1-1-token"
    other.touch()
    with pytest.raises(InputError, match="on another computer"):
        take(tmp_path)
    os.utime(other, (time.time() - 200,) * 2)
    assert take(tmp_path) == 1


def test_a_run_keeps_touching_its_file(tmp_path, monkeypatch):
    monkeypatch.setattr(owner_lock, "_TOUCH_SECONDS", 0.01)
    with owner_lock.owner_lock(tmp_path, tmp_path):
        (own,) = tmp_path.iterdir()
        os.utime(own, (0, 0))
        end = time.monotonic() + 60  # It only ends a hang.
        while own.stat().st_mtime == 0 and time.monotonic() < end:
            time.sleep(0.01)
        assert own.stat().st_mtime > 0
