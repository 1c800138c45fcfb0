"""A run goes on after a kill, Ctrl-C, a full disk or a dead worker, to the very same files."""

import os
import random
import signal
import sys
import time
from pathlib import Path

import numpy as np
import psutil
import pytest

from spinward import InputError, SpinwardError, load_results, load_study, run_study
from spinward.studies.execution.checkpoints import Checkpoints
from tests.processes import (
    SECTIONS,
    VARIABLES,
    chunks_in,
    contents,
    differing,
    started,
    wait_for,
)
from tests.support import study, write, write_study

posix = pytest.mark.skipif(sys.platform == "win32", reason="It sends POSIX signals.")
RUN = ("spinward", "run", "study.toml", "--out", "out", "--jobs", 1)
SMALL = {"variables": VARIABLES, "sweep": {"samples": 40, "outputs": ["mounts.sag"]}}


@pytest.fixture
def writes(monkeypatch):
    """Counts the chunks that are written. The disk is full after `room` more."""
    state, real = {"count": 0, "room": np.inf}, Checkpoints.write

    def counted(checkpoints, path, result):
        if state["room"] <= 0:
            raise OSError(28, "No space left on device")
        state.update(count=state["count"] + 1, room=state["room"] - 1)
        real(checkpoints, path, result)

    monkeypatch.setattr(Checkpoints, "write", counted)
    return state


@posix
@pytest.mark.parametrize("section", SECTIONS)
def test_a_run_that_is_killed_at_random_moments(tmp_path, section, writes):
    plan = study(tmp_path, variables=VARIABLES, **{section: SECTIONS[section]})
    run_study(plan, tmp_path / "whole", jobs=1)
    total, out, draw = writes["count"], tmp_path / "out", random.Random(section)
    for how in (signal.SIGKILL, signal.SIGINT):
        enough = chunks_in(out) + draw.randint(1, total // 4)
        with started(tmp_path, *RUN) as process:
            wait_for(lambda: chunks_in(out) >= enough, process)  # noqa: B023
            time.sleep(draw.uniform(0, 0.02))
            process.send_signal(how)
            assert process.wait() in (-signal.SIGKILL, 130)
    assert "The same command goes on" in (tmp_path / "log.txt").read_text()
    with pytest.raises(InputError, match="not finished"):
        load_results(out)
    kept = chunks_in(out)
    run_study(plan, out, jobs=1)
    assert writes["count"] - total == total - kept
    assert differing(out, tmp_path / "whole") == []


def test_every_kind_of_study_goes_on_after_a_full_disk(tmp_path, writes):
    risk = "probability(containment.margin < 1) <= 1e-3"
    sections = {
        "variables": {"containment.thickness": {"min": "8 mm", "max": "16 mm"}},
        "uncertain": {"containment.model_factor": {"distribution": "lognormal", "cov": 0.15}},
        "calibrate": {
            "inputs": {"mounts.stiffness": {"min": "50 N/mm", "max": "300 N/mm"}},
            "measured": [{"of": "mounts.sag", "value": "1.5 mm", "error": "5 %"}],
        },
        "optimize": {"minimize": ["containment.mass"], "require": [risk], "cov": 0.1},
        "sweep": {"levels": 2, "export": ["parquet"]},
        "sensitivity": {"outputs": ["containment.margin"], "samples": 64},
        "monte_carlo": {"outputs": ["life.cycles"], "samples": 200},
        "reliability": {"failure": "containment.margin < 1", "cov": 0.2},
        "shell": {
            "thicknesses": ["14 mm"],
            "samples": 2000,
            "risk": 0.01,
            "failure_probability": 0.05,
        },
    }
    sections["optimize"] |= {"population": 4, "generations": 1, "samples": 256}
    plan, out = study(tmp_path, **sections), tmp_path / "out"
    run_study(plan, tmp_path / "whole", jobs=1)
    total = writes["count"]
    for room in (total // 2, total - total // 2 - 1):
        writes["room"] = room
        with pytest.raises(InputError, match=r"No space left on device\. Make room"):
            run_study(plan, out, jobs=1)
    writes["room"] = np.inf
    run_study(plan, out, jobs=1)
    assert writes["count"] == 2 * total
    assert differing(out, tmp_path / "whole") == []


def interrupted(plan, out, writes):
    writes["room"] = 3
    with pytest.raises(InputError):
        run_study(plan, out, jobs=1)
    writes.update(room=np.inf, count=0)
    return sorted(out.glob(".spinward-progress/*.npz"))


def test_damaged_chunks_are_done_again_and_a_pickle_is_not_loaded(tmp_path, writes):
    class Trap:
        def __reduce__(self):
            return Path.touch, (tmp_path / "sprung",)

    plan, out = study(tmp_path, **SMALL), tmp_path / "out"
    cut, flipped, trapped = interrupted(plan, out, writes)
    cut.write_bytes(cut.read_bytes()[:300])
    with np.load(flipped, allow_pickle=False) as arrays:
        values = arrays["0"].tobytes()
    flipped.write_bytes(flipped.read_bytes().replace(values, values[::-1]))
    np.savez(trapped, layout=np.array([Trap()]))
    run_study(plan, out, jobs=1)
    assert (writes["count"], (tmp_path / "sprung").exists()) == (5, False)
    run_study(plan, tmp_path / "whole", jobs=1)
    assert differing(out, tmp_path / "whole") == []


@pytest.mark.parametrize("name", ["designs.json", "sweep.csv", "summary.json", "report.html"])
def test_an_interruption_while_the_files_move_into_place(tmp_path, monkeypatch, name):
    def replace(path, target, real=Path.replace):
        if target.name == name:
            raise KeyboardInterrupt
        return real(path, target)

    plan, out = study(tmp_path, **SMALL), tmp_path / "out"
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", replace)
        with pytest.raises(KeyboardInterrupt):
            run_study(plan, out, jobs=1)
    assert (out / "summary.json").exists() == (name == "report.html")
    run_study(plan, out, jobs=1)
    run_study(plan, tmp_path / "whole", jobs=1)
    assert differing(out, tmp_path / "whole") == []


def test_a_finished_run_is_not_done_again_unless_a_file_is_missing(tmp_path, writes):
    plan, out = study(tmp_path, **SMALL), tmp_path / "out"
    for _ in range(2):
        run_study(plan, out, jobs=1)
    assert writes["count"] == 5
    before = contents(out)
    (out / "sweep.csv").unlink()
    run_study(plan, out, jobs=1)
    assert (writes["count"], contents(out)) == (10, before)


@pytest.mark.parametrize("name", ["sweep.csv", "sweep.xlsx"])
@pytest.mark.parametrize("is_interrupted", [False, True])
def test_a_table_that_the_user_has_edited_is_kept(tmp_path, writes, name, is_interrupted):
    sweep = SMALL["sweep"] | {"export": ["xlsx"]}
    plan, out = study(tmp_path, **SMALL | {"sweep": sweep}), tmp_path / "out"
    run_study(plan, out, jobs=1)
    if is_interrupted:
        (out / "designs.json").unlink()
        interrupted(plan, out, writes)
    (out / name).write_bytes(b"mine")
    with pytest.raises(InputError, match=f"{name}: has been edited"):
        run_study(plan, out, jobs=1)
    assert (out / name).read_bytes() == b"mine"
    (out / name).rename(tmp_path / name)
    assert len(run_study(plan, out, jobs=1).sweep) == 40


def test_an_unfinished_run_of_other_inputs_is_left_alone(tmp_path, writes):
    interrupted(study(tmp_path, **SMALL), out := tmp_path / "out", writes)
    before = contents(out)
    with pytest.raises(InputError, match="unfinished run of other input files"):
        run_study(study(tmp_path, seed=2, **SMALL), out)
    assert contents(out) == before


def test_chunks_of_a_solver_that_has_changed_are_not_used(tmp_path, writes):
    sweep = {"variables": {"x": {"min": 1, "max": 2}}, "sweep": {}}
    file, factor = write(tmp_path / "study.toml", {"format": 1, **sweep}), [2]

    def solver(table):
        return {"y": factor[0] * table["x"]}

    interrupted(load_study(file, solver), tmp_path / "out", writes)
    factor[0] = 3
    table = run_study(load_study(file, solver), tmp_path / "out", jobs=1).sweep
    assert list(table["y"]) == list(3 * table["x"])


@posix
def test_a_folder_in_use_is_refused(tmp_path):
    file = write_study(tmp_path, variables=VARIABLES, sweep=SECTIONS["sweep"])
    with started(tmp_path, *RUN) as process:
        wait_for(lambda: chunks_in(tmp_path / "out"), process)
        process.send_signal(signal.SIGSTOP)
        os.waitpid(process.pid, os.WUNTRACED)
        before = contents(tmp_path / "out")
        with pytest.raises(InputError, match="in use by another run"):
            run_study(load_study(file), tmp_path / "out")
        assert contents(tmp_path / "out") == before


SLOW = """
import multiprocessing, os, pathlib, time
def solve(table):
    if multiprocessing.parent_process():
        pathlib.Path(__file__).with_name(f"{os.getpid()}.pid").touch()
        time.sleep(600)
    return {"y": table["x"]}
"""


@posix
def test_sigterm_ends_the_workers_too(tmp_path):
    (tmp_path / "solver.py").write_text(SLOW)
    sweep = {"variables": {"x": {"min": 0, "max": 9, "integer": True}}, "sweep": {}}
    write(tmp_path / "study.toml", {"format": 1, **sweep})
    with started(tmp_path, *RUN[:-1], 2, "--model", "solver.py:solve") as process:
        wait_for(lambda: len(list(tmp_path.glob("*.pid"))) == 2, process)
        workers = [psutil.Process(int(path.stem)) for path in tmp_path.glob("*.pid")]
        process.terminate()
        exit_code = process.wait(60)
        _, alive = psutil.wait_procs(workers, timeout=10)
        for worker in alive:
            worker.kill()
    assert (exit_code, alive) == (128 + signal.SIGTERM, [])


MORTAL = """
import os, pathlib
def solve(table):
    mark = pathlib.Path(__file__).with_name("died")
    if (table["x"] == 7).any() and ({always} or not mark.exists()):
        mark.touch()
        os._exit(1)
    return {{"y": table["x"] ** 2}}
"""


@pytest.mark.parametrize("always", [False, True])
def test_a_worker_that_dies_costs_only_its_chunk(tmp_path, writes, always):
    (tmp_path / "solver.py").write_text(MORTAL.format(always=always))
    sweep = {"variables": {"x": {"min": 0, "max": 9, "integer": True}}, "sweep": {}}
    file = write(tmp_path / "study.toml", {"format": 1, **sweep})
    plan = load_study(file, f"{tmp_path / 'solver.py'}:solve")
    if always:
        with pytest.raises(SpinwardError, match="Workers died 4 times"):
            run_study(plan, tmp_path / "out", jobs=2)
        assert chunks_in(tmp_path / "out") >= 5
    else:
        assert list(run_study(plan, tmp_path / "out", jobs=2).sweep["y"]) == [
            x * x for x in range(10)
        ]
        assert (writes["count"], (tmp_path / "died").exists()) == (10, True)
