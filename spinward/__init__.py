"""Design optimisation and reliability of high-speed centrifuges.

What `__all__` lists is public, as are the few modules that an added model imports. Everything else
may change. CONTRIBUTING.md lists those modules, and has a map of the package.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from spinward.errors import InputError, SolveError, SpinwardError, SpinwardWarning
from spinward.version import __version__

if TYPE_CHECKING:
    from spinward.analyses.balancing_runs import Balancing, balance
    from spinward.analyses.burst_tests import FittedShell, fit_shell
    from spinward.analyses.damage_tests import FittedDamageLaw, damage, fit_damage
    from spinward.analyses.design import DesignAnalysis, analyze
    from spinward.analyses.devices import BalancerBands, balancer
    from spinward.analyses.dynamics import criticals, modes, response, zones
    from spinward.analyses.importing import ImportedRotor, import_ross
    from spinward.analyses.life_tests import FittedLife, fit_life
    from spinward.analyses.service import AllowedSpeeds, ServiceLife, derate, life
    from spinward.analyses.shaker_tests import FittedMount, fit_mount
    from spinward.analyses.stresses import PartStress, stress, stress_table
    from spinward.api.designs import evaluate
    from spinward.api.studies import figures, run_study, to_pymoo
    from spinward.models.machine import Machine
    from spinward.models.machine_file.load import load_machine
    from spinward.studies.problem.study import Study
    from spinward.studies.storage.folder import load_results
    from spinward.studies.storage.results import Results
    from spinward.studies.study_file.load import load_study

__all__ = [
    "AllowedSpeeds",
    "BalancerBands",
    "Balancing",
    "DesignAnalysis",
    "FittedDamageLaw",
    "FittedLife",
    "FittedMount",
    "FittedShell",
    "ImportedRotor",
    "InputError",
    "Machine",
    "PartStress",
    "Results",
    "ServiceLife",
    "SolveError",
    "SpinwardError",
    "SpinwardWarning",
    "Study",
    "__version__",
    "analyze",
    "balance",
    "balancer",
    "criticals",
    "damage",
    "derate",
    "evaluate",
    "figures",
    "fit_damage",
    "fit_life",
    "fit_mount",
    "fit_shell",
    "import_ross",
    "life",
    "load_machine",
    "load_results",
    "load_study",
    "modes",
    "response",
    "run_study",
    "stress",
    "stress_table",
    "to_pymoo",
    "zones",
]

# Imported on first use, so that the command line and the workers start quickly.
_HOMES = {
    "AllowedSpeeds": "analyses.service",
    "BalancerBands": "analyses.devices",
    "Balancing": "analyses.balancing_runs",
    "DesignAnalysis": "analyses.design",
    "FittedDamageLaw": "analyses.damage_tests",
    "FittedLife": "analyses.life_tests",
    "FittedMount": "analyses.shaker_tests",
    "FittedShell": "analyses.burst_tests",
    "ImportedRotor": "analyses.importing",
    "Machine": "models.machine",
    "PartStress": "analyses.stresses",
    "Results": "studies.storage.results",
    "ServiceLife": "analyses.service",
    "Study": "studies.problem.study",
    "analyze": "analyses.design",
    "balance": "analyses.balancing_runs",
    "balancer": "analyses.devices",
    "criticals": "analyses.dynamics",
    "damage": "analyses.damage_tests",
    "derate": "analyses.service",
    "evaluate": "api.designs",
    "figures": "api.studies",
    "fit_damage": "analyses.damage_tests",
    "fit_life": "analyses.life_tests",
    "fit_mount": "analyses.shaker_tests",
    "fit_shell": "analyses.burst_tests",
    "import_ross": "analyses.importing",
    "life": "analyses.service",
    "load_machine": "models.machine_file.load",
    "load_results": "studies.storage.folder",
    "load_study": "studies.study_file.load",
    "modes": "analyses.dynamics",
    "response": "analyses.dynamics",
    "run_study": "api.studies",
    "stress": "analyses.stresses",
    "stress_table": "analyses.stresses",
    "to_pymoo": "api.studies",
    "zones": "analyses.dynamics",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'spinward' has no attribute '{name}'")
    return getattr(import_module(f"spinward.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
