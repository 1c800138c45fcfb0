import gc
import os

import pytest
import scipy.linalg  # noqa: F401  It loads a BLAS of its own.
from hypothesis import settings
from threadpoolctl import threadpool_limits

from spinward import run_study
from spinward.cli import main
from tests.support import small_demo, study

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
# The tests run on every core already.
threadpool_limits(1)
os.environ["LOKY_MAX_CPU_COUNT"] = "1"
# Each collection walks through all that the libraries have loaded.
gc.set_threshold(50_000)


@pytest.fixture(scope="session")
def demo_folder(tmp_path_factory):
    """The results of a small search, with its other sections. Tests that change it take a copy."""
    folder = tmp_path_factory.mktemp("demo")
    run_study(study(folder, **small_demo()), folder / "results", jobs=1)
    return folder / "results"


@pytest.fixture
def spinward(capsys, tmp_path, monkeypatch):
    """Run a command in an empty folder, check its exit code, and return what it printed."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments, code=0):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert stop.value.code == code, printed.err
        return printed

    return call
