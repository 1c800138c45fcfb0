"""No command leaves half a file. A limit on the size of files cuts each write short."""

import errno
import shutil
import sys
from contextlib import contextmanager

import pytest

from spinward import examples
from tests.processes import contents
from tests.support import write_csv

resource = pytest.importorskip("resource", reason="It sets a POSIX limit.")
FIT = ("fit-life", "tests.csv", "--stress=stress", "--cycles=cycles", "--distribution=lognormal")
ROTOR = """
[ShaftElement_0]
n = 0
L = 0.5
idl = 0.0
odl = 0.05
idr = 0.0
odr = 0.05
[ShaftElement_0.material]
name = "steel"
rho = 7810.0
E = 211e9
G_s = 81.2e9
[BearingElement_0]
n = 0
kxx = [1e6]
cxx = [0.0]
[BearingElement_1]
n = 1
kxx = [1e6]
cxx = [0.0]
"""
COMMANDS = [
    ("example", "lighter-shell"),
    ("report", "results"),
    ("export", "results", "new.csv"),
    ("export", "results", "new.parquet"),
    ("export", "results", "new.xlsx"),
    ("import", "ross", "rotor.toml", "--out", "new.toml"),
    (*FIT, "--report=new.html"),
    ("balance", "balance-two-planes.csv", "--report=new.html"),
    ("fit-mount", "shaker-test.csv", "--mass=2 kg", "--report=new.html"),
]


@contextmanager
def files_of_at_most(size):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.mark.parametrize("command", COMMANDS, ids=" ".join)
def test_nothing_changes_and_the_command_can_be_given_again(
    spinward, tmp_path, demo_folder, monkeypatch, command
):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    shutil.copytree(demo_folder, tmp_path / "results")
    for name in ("balance-two-planes", "shaker-test"):
        examples.copy(name, tmp_path)
    lives = [(300, 9e5), (300, 7e5), (350, 2e5), (350, 3e5), (400, 8e4), (400, 6e4)]
    write_csv(tmp_path / "tests.csv", "stress [MPa],cycles", lives)
    (tmp_path / "rotor.toml").write_text(ROTOR)
    before = contents(tmp_path)
    with files_of_at_most(64):
        refused = spinward(*command, code=2)
    assert "cannot be written" in refused.err
    assert contents(tmp_path) == before
    spinward(*command)


def test_a_schema_that_is_sent_to_a_full_disk(spinward, monkeypatch):
    def write(stream, text):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("spinward.cli.printing.EscapingStream.write", write)
    assert "No space left on device. Make room" in spinward("schema", "study", code=2).err
