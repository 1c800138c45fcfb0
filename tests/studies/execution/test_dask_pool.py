"""A real Dask scheduler and workers, on loopback."""

import json
import socket
import subprocess
import sys
from contextlib import ExitStack
from copy import copy

import pytest

from spinward import InputError, run_study
from spinward.studies.execution.checkpoints import Checkpoints
from spinward.studies.execution.parallel import Workers
from tests.processes import SECTIONS, VARIABLES, chunks_in, differing, started, wait_for
from tests.support import study

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="It sends POSIX signals.")
LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def cluster(tmp_path):
    """The address, the scheduler, and two workers whose folder holds none of the study's files."""
    folder = tmp_path / "elsewhere"
    folder.mkdir()
    file = folder / "scheduler.json"
    with ExitStack() as stack:

        def start(*arguments):
            return stack.enter_context(started(folder, "dask", *arguments, *LOCAL))

        scheduler = start("scheduler", "--port", 0, "--scheduler-file", file)
        wait_for(lambda: file.exists() and file.read_text().endswith("}"), scheduler)
        address = json.loads(file.read_text())["address"]
        own = ("--no-nanny", "--nthreads", 1, "--local-directory", folder)
        workers = [start("worker", address, *own) for _ in range(2)]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=300)
        yield address, scheduler, workers


def test_killing_a_worker_and_then_the_scheduler_changes_nothing(tmp_path, cluster, capsys):
    address, scheduler, workers = cluster
    search = SECTIONS["optimize"] | {"generations": 4}
    plan = study(tmp_path, variables=VARIABLES, **SECTIONS | {"optimize": search})
    run_study(plan, tmp_path / "local", jobs=1)
    run = ("spinward", "run", "study.toml", "--scheduler", address, "--out")
    with started(tmp_path, *run, "out") as process:
        wait_for(lambda: chunks_in(tmp_path / "out") > 30, process)
        workers[0].kill()
        assert process.wait(300) == 0, (tmp_path / "log.txt").read_text()
    assert differing(tmp_path / "out", tmp_path / "local") == []

    with started(tmp_path, *run, "cut") as process:
        wait_for(lambda: chunks_in(tmp_path / "cut") > 20, process)
        scheduler.kill()
        assert process.wait(300) == 1
    assert "The connection to the scheduler was lost" in (tmp_path / "log.txt").read_text()
    kept = chunks_in(tmp_path / "cut")
    run_study(plan, tmp_path / "cut", jobs=1, progress=True)
    assert f"Chunks from the run that was interrupted: {kept}." in capsys.readouterr().err
    assert differing(tmp_path / "cut", tmp_path / "local") == []


BETWEEN_BATCHES = """
import os, pathlib, sys, time
from copy import copy
from spinward import SpinwardError
from spinward.studies.execution.checkpoints import Checkpoints
from spinward.studies.execution.parallel import Workers
from spinward.studies.execution import dask_pool, process_pool
dask_pool._CONNECT_SECONDS = 2
if sys.argv[4] == "the watcher":
    # As if the scheduler had died just after the check at the start of a batch.
    dask_pool.DaskPool.run = process_pool.ProcessPool.run
try:
    with Workers(scheduler=sys.argv[1]) as workers:
        workers.checkpoints = Checkpoints(pathlib.Path(sys.argv[3]), "run")
        print(list(workers.map(copy, [(1,), (2,)])), flush=True)
        os.kill(int(sys.argv[2]), 9)
        while workers._pool._client.status != "closed":  # Until Dask has given up reconnecting.
            time.sleep(0.05)
        list(workers.map(copy, [(3,), (4,)]))
except SpinwardError as error:
    print(error)
"""


@pytest.mark.parametrize("noticed_by", ["the next batch", "the watcher"])
def test_a_scheduler_that_dies_between_two_batches_stops_the_run(cluster, tmp_path, noticed_by):
    address, scheduler, _ = cluster
    arguments = [address, str(scheduler.pid), str(tmp_path), noticed_by]
    command = [sys.executable, "-c", BETWEEN_BATCHES, *arguments]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True)
    assert ended.stdout.splitlines() == ["[1, 2]", "The connection to the scheduler was lost."]
    assert "Traceback" not in ended.stderr

    with Workers(jobs=1) as workers:
        workers.checkpoints = Checkpoints(tmp_path, "run")
        assert list(workers.map(copy, [(1,), (2,), (3,), (4,)])) == [1, 2, 3, 4]
    assert workers.resumed_chunks == 2


def test_an_address_without_a_scheduler_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("spinward.studies.execution.dask_pool._CONNECT_SECONDS", 0.3)
    plan = study(tmp_path, monte_carlo=SECTIONS["monte_carlo"])
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            run_study(plan, tmp_path / "out", scheduler=f"127.0.0.1:{ours.getsockname()[1]}")
    assert not (tmp_path / "out").exists()


def test_a_tls_address_without_certificates_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("spinward.studies.execution.dask_pool._CONNECT_SECONDS", 0.3)
    plan = study(tmp_path, monte_carlo=SECTIONS["monte_carlo"])
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="needs the certificates"):
            run_study(plan, scheduler=f"tls://127.0.0.1:{ours.getsockname()[1]}")
