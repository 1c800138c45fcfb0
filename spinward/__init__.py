"""Design optimisation and reliability of high-speed centrifuges.

What `__all__` lists is public, as are the few modules that an added model imports. Everything else
may change. CONTRIBUTING.md lists those modules, and has a map of the package.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from spinward.errors import InputError, SolveError, SpinwardError
from spinward.version import __version__

if TYPE_CHECKING:
    from spinward.api import evaluate, figures, run_study
    from spinward.models.machine import Machine
    from spinward.models.machine_file.load import load_machine
    from spinward.studies.problem.study import Study
    from spinward.studies.storage.folder import load_results
    from spinward.studies.storage.results import Results
    from spinward.studies.study_file.load import load_study

__all__ = [
    "InputError",
    "Machine",
    "Results",
    "SolveError",
    "SpinwardError",
    "Study",
    "__version__",
    "evaluate",
    "figures",
    "load_machine",
    "load_results",
    "load_study",
    "run_study",
]

# Imported on first use, so that the command line and the workers start quickly.
_HOMES = {
    "Machine": "models.machine",
    "Results": "studies.storage.results",
    "Study": "studies.problem.study",
    "evaluate": "api",
    "figures": "api",
    "load_machine": "models.machine_file.load",
    "load_results": "studies.storage.folder",
    "load_study": "studies.study_file.load",
    "run_study": "api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'spinward' has no attribute '{name}'")
    return getattr(import_module(f"spinward.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
