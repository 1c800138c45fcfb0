import pytest
from hypothesis import settings

from spinward import run_study
from tests.support import small_demo, study

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def demo_folder(tmp_path_factory):
    """The results of a small lighter-shell study. Tests that change it take a copy."""
    folder = tmp_path_factory.mktemp("demo")
    run_study(study(folder, **small_demo()), folder / "results", jobs=1)
    return folder / "results"
