import pytest

from spinward import load_results
from tests.studies.shell.support import THICKNESSES, run_shell
from tests.support import sn_curve, with_curve


@pytest.fixture(scope="session")
def lognormal_study(tmp_path_factory):
    """The stored results for four buckets of lognormal life, and a lognormal capacity."""
    folder = tmp_path_factory.mktemp("shell")
    machine = with_curve(400, sn_curve())
    out = folder / "out"
    run_shell(folder, machine, out=out, thicknesses=THICKNESSES, materials=["S355", "304"])
    return load_results(out)
